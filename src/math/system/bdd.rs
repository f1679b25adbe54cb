//! Binary decision diagrams, on which a unit counts once however often a condition names it.
//!
//! No crate fits. biodivine-lib-bdd copies a whole diagram at each operation, and a k-of-n takes k·(n − k) of them;
//! OxiDD is a concurrent framework of many crates, for the one operation needed here.

use rustc_hash::FxHashMap;

use super::gates::{FALSE, Gate, Gates, TRUE};

/// How many nodes may be visited to build one diagram.
pub const NODE_LIMIT: usize = 2_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Node {
    /// The unit tested is `order[level - 1]`. The two constants are at level 0.
    pub level: u32,
    pub down: u32,
    pub up: u32,
}

pub struct Diagram {
    /// The constants at `FALSE` and `TRUE`, then each node after its branches.
    pub nodes: Vec<Node>,
    /// The node of each function.
    pub roots: Vec<u32>,
}

impl Diagram {
    /// `order` lists the units of `gates` from the leaves to the roots. Each node visited is taken from `allowance`.
    pub fn new(gates: &Gates, order: &[usize], allowance: &mut usize) -> Option<Self> {
        let levels: FxHashMap<usize, u32> = order.iter().copied().zip(1..).collect();
        let nodes = [NO, YES].map(|constant| Node { level: 0, down: constant, up: constant }).to_vec();
        let mut builder = Builder { nodes, known: FxHashMap::default(), choices: FxHashMap::default(), allowance };
        let mut built: Vec<u32> = Vec::with_capacity(gates.list.len());
        for gate in &gates.list {
            built.push(match gate {
                Gate::Unit(unit) => builder.node(Node { level: *levels.get(unit)?, down: NO, up: YES }),
                Gate::Not(input) => builder.choose([built[*input], NO, YES])?,
                Gate::AtLeast(needed, inputs) => {
                    builder.at_least(*needed, inputs.iter().map(|&input| built[input]).collect())?
                }
            });
        }
        Some(Self { nodes: builder.nodes, roots: gates.functions.iter().map(|&gate| built[gate]).collect() })
    }
}

pub const NO: u32 = FALSE as u32;
pub const YES: u32 = TRUE as u32;

/// If the first, then the second, else the third.
type Choice = [u32; 3];

struct Builder<'a> {
    nodes: Vec<Node>,
    known: FxHashMap<Node, u32>,
    choices: FxHashMap<Choice, u32>,
    allowance: &'a mut usize,
}

impl Builder<'_> {
    fn node(&mut self, node: Node) -> u32 {
        if node.down == node.up {
            return node.up;
        }
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() as u32 - 1
        })
    }

    fn at_least(&mut self, needed: usize, mut inputs: Vec<u32>) -> Option<u32> {
        // From the leaves up, each input sits on top of what is built, which is then not walked again.
        inputs.sort_by_key(|&input| self.nodes[input as usize].level);
        let mut reached = vec![NO; needed + 1];
        reached[0] = YES;
        for (done, &input) in inputs.iter().enumerate() {
            let fewest_useful = needed.saturating_sub(inputs.len() - done - 1).max(1);
            for count in (fewest_useful..=needed.min(done + 1)).rev() {
                reached[count] = self.choose([input, reached[count - 1], reached[count]])?;
            }
        }
        Some(reached[needed])
    }

    /// Keeps its own stack, as a diagram is as deep as it has units.
    fn choose(&mut self, choice: Choice) -> Option<u32> {
        *self.allowance = self.allowance.checked_sub(1)?;
        let mut pending = vec![choice];
        while let Some(&next) = pending.last() {
            if self.chosen(next).is_some() {
                pending.pop();
                continue;
            }
            let nodes = next.map(|id| (id, self.nodes[id as usize]));
            let level = nodes.iter().map(|(_, node)| node.level).max()?;
            let down = nodes.map(|(id, node)| if node.level == level { node.down } else { id });
            let up = nodes.map(|(id, node)| if node.level == level { node.up } else { id });
            if let (Some(down), Some(up)) = (self.chosen(down), self.chosen(up)) {
                *self.allowance = self.allowance.checked_sub(1)?;
                let node = self.node(Node { level, down, up });
                self.choices.insert(next, node);
            } else {
                pending.extend([down, up]);
            }
        }
        self.chosen(choice)
    }

    fn chosen(&self, choice: Choice) -> Option<u32> {
        match choice {
            [YES, result, _] | [NO, _, result] | [result, YES, NO] => Some(result),
            [_, then, otherwise] if then == otherwise => Some(then),
            _ => self.choices.get(&choice).copied(),
        }
    }
}
