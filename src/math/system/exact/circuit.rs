//! The functions as sums and products of the chances that the chains give.
//!
//! The units of a stock are dependent, so a path of the decision diagram cannot multiply their chances one by one.
//! It carries what it has seen of the stock (how many units up and down in each class, which is all that matters for
//! interchangeable units) and is weighted by the chance of that once it has passed the stock's last unit.

use rustc_hash::FxHashMap;

use super::chain::Pool;
use super::{Budget, NotExact, Role};
use crate::math::system::Condition;
use crate::math::system::bdd::{Diagram, NO, NODE_LIMIT, YES};
use crate::math::system::gates::Gates;

const MAX_SIZE: usize = 2_000_000;
/// Both orders of the units are first tried within this size, so that a bad one is dropped early.
const SMALL_SIZE: usize = 50_000;
const WORK_TO_BUILD_A_STEP: usize = 300;

pub struct Circuit {
    /// 0 and 1, each unit down and up, the patterns of each pool, then the result of each step.
    values: Vec<f64>,
    /// The step `[a, b, c, d]` is `values[a]·values[b] + values[c]·values[d]`.
    steps: Vec<[u32; 4]>,
    outputs: Vec<u32>,
    /// For each pattern of each pool, the share of one set of units in it.
    shares: Vec<f64>,
}

impl Circuit {
    pub fn new(
        functions: &[Condition],
        roles: &[Role],
        pools: &[(usize, Pool)],
        budget: &mut Budget,
    ) -> Result<Self, NotExact> {
        let pools: Vec<&Pool> = pools.iter().map(|(_, pool)| pool).collect();
        let gates = Gates::of_all(functions);
        // The order of the conditions keeps the diagram small; the order by stock keeps what a path carries small.
        let mut orders = vec![gates.units()];
        orders.push(grouped_by_pool(&orders[0], roles));
        orders.dedup();
        for size in [SMALL_SIZE, MAX_SIZE] {
            for order in &orders {
                let mut room = size.min(NODE_LIMIT);
                let diagram = Diagram::new(&gates, order, &mut room);
                budget.spend((size - room) * WORK_TO_BUILD_A_STEP / 3)?;
                room = size;
                let circuit = diagram.and_then(|diagram| Compiler::new(&diagram, order, roles, &pools)?.run(&mut room));
                budget.spend((size - room) * WORK_TO_BUILD_A_STEP)?;
                if let Some(circuit) = circuit {
                    return Ok(circuit);
                }
            }
        }
        Err(NotExact::TooMuchWork)
    }

    /// The availability of each function, from the chances `[down, up]` of each unit and those of each pool's patterns.
    pub fn evaluate(
        &mut self,
        units: impl Iterator<Item = [f64; 2]>,
        patterns: &[Vec<f64>],
        budget: &mut Budget,
    ) -> Result<Vec<f64>, NotExact> {
        let values = &mut self.values;
        values.clear();
        values.extend([0.0, 1.0].into_iter().chain(units.flatten()));
        values.extend(patterns.iter().flatten().zip(&self.shares).map(|(chance, share)| chance * share));
        budget.spend(8 * values.len() + 3 * self.steps.len() + self.outputs.len())?;
        for step in &self.steps {
            let [a, b, c, d] = step.map(|slot| values[slot as usize]);
            values.push(a * b + c * d);
        }
        let output = |&slot: &u32| Some(values[slot as usize].clamp(0.0, 1.0)).filter(|value| !value.is_nan());
        self.outputs.iter().map(output).collect::<Option<_>>().ok_or(NotExact::TooMuchWork)
    }
}

/// Moves the units of each pool next to its first one.
fn grouped_by_pool(order: &[usize], roles: &[Role]) -> Vec<usize> {
    let mut firsts = FxHashMap::default();
    let place = |(position, &unit): (usize, &usize)| match roles.get(unit) {
        Some(Role::Pooled { pool, .. }) => (*firsts.entry(*pool).or_insert(position), position, unit),
        _ => (position, position, unit),
    };
    let mut places: Vec<_> = order.iter().enumerate().map(place).collect();
    places.sort_unstable();
    places.into_iter().map(|(_, _, unit)| unit).collect()
}

/// The patterns of the units of a pool that are known to be down and up.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Seen {
    pool: u32,
    down: u32,
    up: u32,
}

impl Seen {
    /// With one more unit down, and with one more up.
    fn branches(self, stride: usize) -> [Self; 2] {
        [Self { down: self.down + stride as u32, ..self }, Self { up: self.up + stride as u32, ..self }]
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Chance {
    Input(u32),
    /// That given units are as seen, whatever the others of the pool.
    Of(Seen),
    /// That given units are as seen, and that the diagram leads from this node to "up".
    From(u32, Box<[Seen]>),
}

const ZERO: Chance = Chance::Input(0);
const ONE: Chance = Chance::Input(1);

struct Compiler<'a> {
    diagram: &'a Diagram,
    /// The unit at each level from 1, with its role.
    tested: Vec<(usize, Role)>,
    pools: &'a [&'a Pool],
    lowest_levels: Vec<u32>,
    /// Where the patterns of each pool start among the values, then where the steps do.
    offsets: Vec<u32>,
}

impl<'a> Compiler<'a> {
    fn new(diagram: &'a Diagram, order: &[usize], roles: &[Role], pools: &'a [&'a Pool]) -> Option<Self> {
        let tested: Vec<_> = order.iter().map(|&unit| Some((unit, *roles.get(unit)?))).collect::<Option<_>>()?;
        let mut lowest_levels = vec![u32::MAX; pools.len()];
        for (&(_, role), level) in tested.iter().zip(1..) {
            if let Role::Pooled { pool, .. } = role {
                lowest_levels[pool] = lowest_levels[pool].min(level);
            }
        }
        let mut offsets = vec![2 + 2 * roles.len() as u32];
        pools.iter().enumerate().for_each(|(index, pool)| offsets.push(offsets[index] + pool.patterns() as u32));
        Some(Self { diagram, tested, pools, lowest_levels, offsets })
    }

    fn run(&self, room: &mut usize) -> Option<Circuit> {
        let first_step = self.offsets[self.pools.len()];
        let mut slots: FxHashMap<Chance, u32> = FxHashMap::default();
        let slot = |slots: &FxHashMap<Chance, u32>, chance: &Chance| match chance {
            Chance::Input(slot) => Some(*slot),
            _ => slots.get(chance).copied(),
        };
        let mut steps = Vec::new();
        let roots: Vec<Chance> = self.diagram.roots.iter().map(|&root| from(root, &[])).collect();
        let mut pending = roots.clone();
        while let Some(chance) = pending.pop() {
            if slot(&slots, &chance).is_some() {
                continue;
            }
            let operands = self.operands(&chance);
            if let [Some(a), Some(b), Some(c), Some(d)] = operands.each_ref().map(|operand| slot(&slots, operand)) {
                slots.insert(chance, first_step + steps.len() as u32);
                steps.push([a, b, c, d]);
            } else {
                let carried = if let Chance::From(_, seen) = &chance { seen.len() } else { 0 };
                *room = room.checked_sub(1 + carried / 2)?;
                pending.push(chance);
                pending.extend(operands);
            }
        }
        let outputs = roots.iter().map(|root| slot(&slots, root)).collect::<Option<_>>()?;
        let shares = self.pools.iter().flat_map(|pool| (0..pool.patterns()).map(|pattern| pool.ways(pattern).recip()));
        Some(Circuit { values: Vec::new(), steps, outputs, shares: shares.collect() })
    }

    fn operands(&self, chance: &Chance) -> [Chance; 4] {
        match chance {
            Chance::Input(_) => [chance.clone(), ONE, ZERO, ZERO],
            Chance::Of(seen) => self.completions(*seen),
            Chance::From(node, seen) => self.paths(*node, seen),
        }
    }

    /// Sums over the two states of a unit that was not seen, until the whole pool is known.
    fn completions(&self, seen: Seen) -> [Chance; 4] {
        let pool = self.pools[seen.pool as usize];
        let known = (seen.down + seen.up) as usize;
        match (0..pool.classes.len()).find(|&class| pool.count(known, class) < pool.classes[class].units) {
            Some(class) => {
                let [down, up] = seen.branches(pool.stride(class)).map(Chance::Of);
                [down, ONE, up, ONE]
            }
            None => [Chance::Input(self.offsets[seen.pool as usize] + seen.down), ONE, ZERO, ZERO],
        }
    }

    fn paths(&self, id: u32, seen: &[Seen]) -> [Chance; 4] {
        let node = self.diagram.nodes[id as usize];
        let mut seen = seen.to_vec();
        if let Some(passed) = seen.iter().position(|seen| self.lowest_levels[seen.pool as usize] > node.level) {
            return [Chance::Of(seen.remove(passed)), from(id, &seen), ZERO, ZERO];
        }
        match self.tested[node.level as usize - 1] {
            (unit, Role::Alone { .. }) => {
                let down = 2 + 2 * unit as u32;
                [Chance::Input(down), from(node.down, &seen), Chance::Input(down + 1), from(node.up, &seen)]
            }
            (_, Role::Pooled { pool, class }) => {
                let index = seen.binary_search_by_key(&(pool as u32), |seen| seen.pool).unwrap_or_else(|index| {
                    seen.insert(index, Seen { pool: pool as u32, down: 0, up: 0 });
                    index
                });
                let [down, up] = seen[index].branches(self.pools[pool].stride(class));
                let [down, up] = [(node.down, down), (node.up, up)].map(|(branch, updated)| {
                    seen[index] = updated;
                    from(branch, &seen)
                });
                [down, ONE, up, ONE]
            }
        }
    }
}

fn from(node: u32, seen: &[Seen]) -> Chance {
    match (node, seen) {
        (NO, _) => ZERO,
        (YES, []) => ONE,
        _ => Chance::From(node, seen.into()),
    }
}
