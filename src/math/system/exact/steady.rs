//! The long-run availability of one function, for many stocks in turn. Each chain is solved once.

use rustc_hash::FxHashMap;

use super::chain::{Chain, Pool};
use super::circuit::Circuit;
use super::{Budget, Layout, MAX_STORED, MAX_WORK, NotExact};
use crate::math::system::System;

pub struct Steady {
    layout: Layout,
    circuit: Circuit,
    function: usize,
    /// The chances of a pool's patterns, by its index and its spares.
    known: FxHashMap<(usize, u64), Vec<f64>>,
    /// What is left for the chains.
    budget: Budget,
}

impl Steady {
    pub fn new(system: &System, function: usize) -> Result<Self, NotExact> {
        // With no spares, every stock that can run out is a pool.
        let layout = Layout::of(&system.with_spares(&vec![0; system.stocks.len()]))?;
        let mut budget = Budget { work: 4 * MAX_WORK, stored: MAX_STORED };
        layout.pools.iter().try_for_each(|(_, pool)| pool.building_cost().map(drop))?;
        let circuit = Circuit::new(&system.functions, &layout.roles, &layout.pools, &mut budget)?;
        Ok(Self { layout, circuit, function, known: FxHashMap::default(), budget })
    }

    pub fn availability(&mut self, spares: &[u64]) -> Result<f64, NotExact> {
        let mut patterns = Vec::new();
        for (index, (stock, pool)) in self.layout.pools.iter().enumerate() {
            let key = (index, spares[*stock]);
            if !self.known.contains_key(&key) {
                let pool = Pool { classes: pool.classes.clone(), spares: key.1, ..*pool };
                self.budget.spend(pool.building_cost()?)?;
                self.budget.store(pool.patterns())?;
                let chain = Chain::new(&pool);
                self.known.insert(key, chain.by_pattern(&chain.generator.steady_state(&mut self.budget)?));
            }
            patterns.push(self.known[&key].clone());
        }
        let units = self.layout.roles.iter().map(|role| role.chances(f64::INFINITY));
        Ok(self.circuit.evaluate(units, &patterns, &mut Budget { work: MAX_WORK, stored: 0 })?[self.function])
    }
}
