//! Conditions as one graph of gates, with shared parts merged and constants folded.
//!
//! A gate comes after its inputs, so the methods need no recursion however the functions are chained.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Condition;
use super::check::post_order;

pub const FALSE: usize = 0;
pub const TRUE: usize = 1;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    Unit(usize),
    Not(usize),
    /// Also stands for "any" and "all".
    AtLeast(usize, Vec<usize>),
}

impl Gate {
    pub fn inputs(&self) -> &[usize] {
        match self {
            Self::Unit(_) => &[],
            Self::Not(input) => std::slice::from_ref(input),
            Self::AtLeast(_, inputs) => inputs,
        }
    }
}

pub struct Gates {
    pub list: Vec<Gate>,
    /// The gate of each function, or `TRUE` for one that was left out.
    pub functions: Vec<usize>,
    known: FxHashMap<Gate, usize>,
}

impl Gates {
    /// Starts from the last function, which is usually the whole system, so that units that work together are near
    /// each other in the list.
    pub fn of_all(functions: &[Condition]) -> Self {
        Self::of(functions, (0..functions.len()).rev())
    }

    /// The graph of the `wanted` functions and of those that they name.
    pub fn of(functions: &[Condition], wanted: impl IntoIterator<Item = usize>) -> Self {
        let list = vec![Gate::AtLeast(1, Vec::new()), Gate::AtLeast(0, Vec::new())];
        let mut gates = Self { list, functions: vec![TRUE; functions.len()], known: FxHashMap::default() };
        let mut seen = vec![false; functions.len()];
        for start in wanted {
            for function in post_order(start, &mut seen, |function| functions[function].functions()) {
                gates.functions[function] = gates.add(&functions[function]);
            }
        }
        gates
    }

    pub fn add(&mut self, condition: &Condition) -> usize {
        let (needed, parts) = match condition {
            Condition::Unit(unit) => return self.merged(Gate::Unit(*unit)),
            Condition::Function(function) => return self.functions.get(*function).copied().unwrap_or(TRUE),
            Condition::Not(inner) => {
                let input = self.add(inner);
                return self.not(input);
            }
            Condition::All(parts) => (parts.len(), parts),
            Condition::Any(parts) => (1, parts),
            Condition::AtLeast(needed, parts) => (*needed, parts),
        };
        let inputs = parts.iter().map(|part| self.add(part)).collect();
        self.at_least(needed, inputs)
    }

    pub fn not(&mut self, input: usize) -> usize {
        match (input, &self.list[input]) {
            (FALSE, _) => TRUE,
            (TRUE, _) => FALSE,
            (_, Gate::Not(inner)) => *inner,
            _ => self.merged(Gate::Not(input)),
        }
    }

    pub fn at_least(&mut self, needed: usize, mut inputs: Vec<usize>) -> usize {
        let needed = needed.saturating_sub(inputs.iter().filter(|&&input| input == TRUE).count());
        inputs.retain(|&input| input > TRUE);
        match inputs[..] {
            _ if needed == 0 => TRUE,
            _ if needed > inputs.len() => FALSE,
            [only] => only,
            _ => self.merged(Gate::AtLeast(needed, inputs)),
        }
    }

    fn merged(&mut self, gate: Gate) -> usize {
        *self.known.entry(gate).or_insert_with_key(|gate| {
            self.list.push(gate.clone());
            self.list.len() - 1
        })
    }

    /// `top` and every gate under it, inputs first.
    pub fn under(&self, top: usize) -> Vec<usize> {
        let mut seen = FxHashSet::from_iter([top]);
        let mut found = vec![top];
        let mut next = 0;
        while let Some(&gate) = found.get(next) {
            found.extend(self.list[gate].inputs().iter().filter(|&&input| seen.insert(input)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    pub fn unit(&self, gate: usize) -> Option<usize> {
        if let Gate::Unit(unit) = self.list[gate] { Some(unit) } else { None }
    }

    /// The units of the graph, in the order in which they were met.
    pub fn units(&self) -> Vec<usize> {
        (0..self.list.len()).filter_map(|gate| self.unit(gate)).collect()
    }
}
