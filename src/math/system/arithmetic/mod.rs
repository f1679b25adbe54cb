//! The probability of a function as plain arithmetic, for a live formula.
//!
//! Parts with no unit in common combine by the rules of series, parallel and k-of-n. The others are split on a unit
//! that they share: P = a·P(a up) + (1 − a)·P(a down).

mod text;

#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use statrs::function::factorial::binomial;

use self::text::{Joiner, Text};
use super::Condition;
use super::gates::{FALSE, Gate, Gates, TRUE};

/// Far above what a cell holds; it bounds the memory whatever the caller allows.
const LONGEST: usize = 100_000;
const MAX_RECURSION: usize = 200;
const MAX_GATE_VISITS: usize = 1_000_000;
/// Up to here the binomial coefficients are exact in the 15 digits of a spreadsheet.
const LARGEST_BINOMIAL: usize = 40;

/// Uses only `+ - * ^`, parentheses, numbers and the symbols, each of which must read as one operand. The result may
/// be a sum. There is none if it would pass `max_length` bytes or 60 levels of parentheses.
pub fn arithmetic(
    functions: &[Condition],
    function: usize,
    symbol: &dyn Fn(usize) -> String,
    max_length: usize,
) -> Option<String> {
    let gates = Gates::of(functions, [function]);
    let top = *gates.functions.get(function)?;
    let joiner = Joiner { max_length: max_length.min(LONGEST) };
    let text = Writer { gates, symbol, joiner, visits_left: MAX_GATE_VISITS }.write(top, 0)?;
    Some(text.written)
}

struct Writer<'a> {
    gates: Gates,
    symbol: &'a dyn Fn(usize) -> String,
    joiner: Joiner,
    visits_left: usize,
}

impl Writer<'_> {
    fn write(&mut self, gate: usize, depth: usize) -> Option<Text> {
        if depth > MAX_RECURSION {
            return None;
        }
        let text = match self.gates.list[gate].clone() {
            _ if gate <= TRUE => Text::atom(u8::from(gate == TRUE).to_string()),
            Gate::Unit(unit) => Text::atom((self.symbol)(unit)),
            Gate::Not(input) => self.write(input, depth + 1)?.complement(),
            Gate::AtLeast(needed, inputs) if needed == 1 || needed == inputs.len() => {
                self.series_or_parallel(gate, needed > 1, depth)?
            }
            Gate::AtLeast(needed, inputs) => match self.overlap(&inputs)?.most_shared {
                Some(unit) => self.pivot(gate, unit, depth)?,
                None => at_least(self.joiner, needed, &self.write_each(&inputs, depth)?)?,
            },
        };
        self.joiner.fit(text)
    }

    fn write_each(&mut self, gates: &[usize], depth: usize) -> Option<Vec<Text>> {
        let mut room = self.joiner.max_length;
        let write = |&gate: &usize| {
            let text = self.write(gate, depth + 1)?;
            room = room.checked_sub(text.written.len())?;
            Some(text)
        };
        gates.iter().map(write).collect()
    }

    fn series_or_parallel(&mut self, gate: usize, series: bool, depth: usize) -> Option<Text> {
        let Overlap { groups, most_shared } = self.overlap(&self.flattened(gate, series))?;
        if let (Some(unit), 1) = (most_shared, groups.len()) {
            return self.pivot(gate, unit, depth);
        }
        let needed = |count| if series { count } else { 1 };
        let parts: Vec<_> = groups.into_iter().map(|group| self.gates.at_least(needed(group.len()), group)).collect();
        at_least(self.joiner, needed(parts.len()), &self.write_each(&parts, depth)?)
    }

    /// The distinct inputs of a series of series, or of a parallel of parallels.
    fn flattened(&self, gate: usize, series: bool) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        let mut flat = Vec::new();
        let mut pending = vec![gate];
        while let Some(next) = pending.pop() {
            match &self.gates.list[next] {
                _ if !seen.insert(next) => {}
                Gate::AtLeast(needed, inputs) if *needed == if series { inputs.len() } else { 1 } => {
                    pending.extend(inputs.iter().rev());
                }
                _ => flat.push(next),
            }
        }
        flat
    }

    fn overlap(&mut self, inputs: &[usize]) -> Option<Overlap> {
        let mut users: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (position, &input) in inputs.iter().enumerate() {
            for gate in self.visit(input)?.into_iter().filter(|&gate| self.gates.unit(gate).is_some()) {
                users.entry(gate).or_default().push(position);
            }
        }
        let mut leaders: Vec<usize> = (0..inputs.len()).collect();
        for pair in users.values().flat_map(|positions| positions.windows(2)) {
            let (one, other) = (leader(&mut leaders, pair[0]), leader(&mut leaders, pair[1]));
            leaders[one.max(other)] = one.min(other);
        }
        let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (position, &input) in inputs.iter().enumerate() {
            groups.entry(leader(&mut leaders, position)).or_default().push(input);
        }
        let shared = users.iter().filter(|(_, positions)| positions.len() > 1);
        let most_shared = shared.min_by_key(|(_, positions)| Reverse(positions.len())).map(|(&unit, _)| unit);
        Some(Overlap { groups: groups.into_values().collect(), most_shared })
    }

    fn pivot(&mut self, gate: usize, unit: usize, depth: usize) -> Option<Text> {
        let (if_up, if_down) = (self.given(gate, unit, TRUE)?, self.given(gate, unit, FALSE)?);
        if if_up == if_down {
            return self.write(if_up, depth + 1);
        }
        let up = self.write(unit, depth)?;
        let joiner = self.joiner;
        let cases = [(up.clone(), if_up), (up.complement(), if_down)].into_iter().filter(|(_, rest)| *rest != FALSE);
        joiner.sum(cases.map(|(chance, rest)| match rest {
            TRUE => Some(chance),
            _ => joiner.product([Some(chance), self.write(rest, depth + 1)]),
        }))
    }

    /// What `top` becomes once the gate `unit` is a constant.
    fn given(&mut self, top: usize, unit: usize, constant: usize) -> Option<usize> {
        let mut replaced = FxHashMap::default();
        for gate in self.visit(top)? {
            let inputs: Vec<usize> = self.gates.list[gate].inputs().iter().map(|input| replaced[input]).collect();
            let replacement = match self.gates.list[gate] {
                _ if gate == unit => constant,
                Gate::Unit(_) => gate,
                Gate::Not(_) => self.gates.not(inputs[0]),
                Gate::AtLeast(needed, _) => self.gates.at_least(needed, inputs),
            };
            replaced.insert(gate, replacement);
        }
        replaced.get(&top).copied()
    }

    fn visit(&mut self, top: usize) -> Option<Vec<usize>> {
        let gates = self.gates.under(top);
        let visits = gates.iter().map(|&gate| 1 + self.gates.list[gate].inputs().len()).sum();
        self.visits_left = self.visits_left.checked_sub(visits)?;
        Some(gates)
    }
}

struct Overlap {
    /// The inputs, in groups that have no unit in common.
    groups: Vec<Vec<usize>>,
    /// The gate of the unit under the most inputs, if any is under two.
    most_shared: Option<usize>,
}

/// The "find" of a union-find.
fn leader(leaders: &mut [usize], mut member: usize) -> usize {
    while leaders[member] != member {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    member
}

/// At least `needed` of independent parts. Halving the list keeps the text far shorter than a sum over subsets.
fn at_least(joiner: Joiner, needed: usize, parts: &[Text]) -> Option<Text> {
    if needed == parts.len() {
        return exactly(joiner, needed, parts);
    }
    if needed == 1 {
        return Some(exactly(joiner, 0, parts)?.complement());
    }
    if are_alike(parts) {
        return joiner.sum((needed..=parts.len()).map(|up| exactly(joiner, up, parts)));
    }
    let (left, right) = parts.split_at(parts.len() / 2);
    let left_alone = (needed <= left.len()).then(|| at_least(joiner, needed, left));
    let with_right = (needed.saturating_sub(right.len())..=left.len().min(needed - 1))
        .rev()
        .map(|up| joiner.product([Some(exactly(joiner, up, left)?), at_least(joiner, needed - up, right)]));
    joiner.sum(left_alone.into_iter().chain(with_right))
}

fn exactly(joiner: Joiner, up: usize, parts: &[Text]) -> Option<Text> {
    let down = parts.len() - up;
    if are_alike(parts) {
        let ways = binomial(parts.len() as u64, up as u64);
        let factors = [
            (ways > 1.0).then(|| Text::atom(ways.to_string())),
            (up > 0).then(|| parts[0].power(up)),
            (down > 0).then(|| parts[0].complement().power(down)),
        ];
        return joiner.product(factors.into_iter().filter(Option::is_some));
    }
    if up == 0 || down == 0 {
        return joiner.product(parts.iter().map(|part| Some(if up == 0 { part.complement() } else { part.clone() })));
    }
    let (left, right) = parts.split_at(parts.len() / 2);
    let splits = (up.saturating_sub(right.len())..=left.len().min(up)).rev();
    joiner
        .sum(splits.map(|here| joiner.product([Some(exactly(joiner, here, left)?), exactly(joiner, up - here, right)])))
}

fn are_alike(parts: &[Text]) -> bool {
    parts.len() <= LARGEST_BINOMIAL && parts.windows(2).all(|pair| pair[0] == pair[1])
}
