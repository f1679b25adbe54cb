//! Keeps the conditions up to date as units change, at the cost of the gates that change with them.

use crate::math::system::System;
use crate::math::system::gates::{Gate, Gates, TRUE};

/// What follows the value of a gate.
#[derive(Clone, Copy)]
pub enum Watcher {
    Function(usize),
    /// A unit that rests while the gate holds.
    Standby(usize),
}

/// What does not change during a history.
pub struct Wiring {
    /// For each gate, those that it feeds, with what its becoming true adds to their margins.
    outputs: Vec<Vec<(u32, i32)>>,
    pub watchers: Vec<Vec<Watcher>>,
    /// With every unit up, how many inputs each gate can lose and still hold. It is negative for a false gate.
    margins: Vec<i32>,
    unit_gates: Vec<Option<usize>>,
    pub function_gates: Vec<usize>,
    pub standby_gates: Vec<Option<usize>>,
    /// The units that the last function depends on.
    pub last_units: Vec<usize>,
}

impl Wiring {
    /// Fails if a condition names a unit that does not exist.
    pub fn new(system: &System) -> Option<Self> {
        let mut gates = Gates::of_all(&system.functions);
        let standby_gates: Vec<_> =
            system.units.iter().map(|unit| unit.rests_when.as_ref().map(|condition| gates.add(condition))).collect();
        let mut outputs = vec![Vec::new(); gates.list.len()];
        let mut margins: Vec<i32> = Vec::new();
        let mut unit_gates = vec![None; system.units.len()];
        for (index, gate) in gates.list.iter().enumerate() {
            let holding = gate.inputs().iter().filter(|&&input| margins[input] >= 0).count() as i32;
            let (margin, effect) = match gate {
                Gate::Unit(unit) => {
                    *unit_gates.get_mut(*unit)? = Some(index);
                    (0, 0)
                }
                Gate::Not(_) => (-holding, -1),
                Gate::AtLeast(needed, _) => (holding - *needed as i32, 1),
            };
            margins.push(margin);
            gate.inputs().iter().for_each(|&input| outputs[input].push((index as u32, effect)));
        }
        let mut watchers = vec![Vec::new(); gates.list.len()];
        for (function, &gate) in gates.functions.iter().enumerate() {
            watchers[gate].push(Watcher::Function(function));
        }
        for (unit, gate) in standby_gates.iter().enumerate() {
            gate.iter().for_each(|&gate| watchers[gate].push(Watcher::Standby(unit)));
        }
        let under_last = gates.under(gates.functions.last().copied().unwrap_or(TRUE));
        let last_units = under_last.into_iter().filter_map(|gate| gates.unit(gate)).collect();
        let function_gates = gates.functions;
        Some(Self { outputs, watchers, margins, unit_gates, function_gates, standby_gates, last_units })
    }

    pub fn holds_at_start(&self, gate: usize) -> bool {
        self.margins[gate] >= 0
    }
}

pub struct Logic<'a> {
    wiring: &'a Wiring,
    margins: Vec<i32>,
    /// The value that the outputs of each gate have been told.
    values: Vec<bool>,
    pending: Vec<usize>,
    /// The watched gates that changed. One that is negated on the way may have changed back.
    pub changed: Vec<usize>,
    /// The gates updated or reset since the history began.
    pub updates: u64,
}

impl<'a> Logic<'a> {
    pub fn new(wiring: &'a Wiring) -> Self {
        let (margins, values) = (wiring.margins.clone(), vec![true; wiring.margins.len()]);
        Self { wiring, margins, values, pending: Vec::new(), changed: Vec::new(), updates: 0 }
    }

    pub fn reset(&mut self) {
        self.margins.copy_from_slice(&self.wiring.margins);
        self.values.iter_mut().zip(&self.margins).for_each(|(value, &margin)| *value = margin >= 0);
        self.updates = self.margins.len() as u64 / 8;
    }

    pub fn holds(&self, gate: usize) -> bool {
        self.values[gate]
    }

    /// Gives up, leaving the gates unsettled, once `updates` passes `limit`.
    #[inline(always)]
    pub fn set_unit(&mut self, unit: usize, up: bool, limit: u64) {
        let Some(gate) = self.wiring.unit_gates[unit] else { return };
        self.announce(gate, up);
        while let Some(gate) = self.pending.pop() {
            let value = self.margins[gate] >= 0;
            if value != self.values[gate] && self.updates <= limit {
                self.announce(gate, value);
            }
        }
    }

    #[inline(always)]
    fn announce(&mut self, gate: usize, value: bool) {
        self.values[gate] = value;
        if !self.wiring.watchers[gate].is_empty() {
            self.changed.push(gate);
        }
        let sign = if value { 1 } else { -1 };
        let outputs = &self.wiring.outputs[gate];
        self.updates += outputs.len() as u64;
        for &(output, effect) in outputs {
            let margin = &mut self.margins[output as usize];
            let before = std::mem::replace(margin, *margin + sign * effect);
            if (before < 0) != (*margin < 0) {
                self.pending.push(output as usize);
            }
        }
    }
}
