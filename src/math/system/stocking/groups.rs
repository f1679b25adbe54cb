//! What a function's condition says of its stocks, whatever their spares.

use crate::math::system::{Condition, System};

/// Calls `visit` with every part of a condition, through the functions that it names, each of them once.
fn walk(system: &System, condition: &Condition, mut visit: impl FnMut(&Condition)) {
    let (mut pending, mut is_seen) = (vec![condition], vec![false; system.functions.len()]);
    while let Some(part) = pending.pop() {
        visit(part);
        match part {
            Condition::Function(named) if !std::mem::replace(&mut is_seen[*named], true) => {
                pending.push(&system.functions[*named])
            }
            Condition::Unit(_) | Condition::Function(_) => {}
            Condition::Not(inner) => pending.push(inner),
            Condition::All(parts) | Condition::Any(parts) | Condition::AtLeast(_, parts) => pending.extend(parts),
        }
    }
}

/// With no negation, a unit that comes back sooner never brings the function down.
pub fn is_monotone(system: &System, function: usize) -> bool {
    let mut has_negation = false;
    walk(system, &system.functions[function], |part| has_negation |= matches!(part, Condition::Not(_)));
    !has_negation
}

/// The conditions that must all hold.
fn in_series(system: &System, function: usize) -> Vec<&Condition> {
    let (mut pending, mut found) = (vec![&system.functions[function]], Vec::new());
    let mut is_seen = vec![false; system.functions.len()];
    while let Some(part) = pending.pop() {
        match part {
            Condition::All(parts) => pending.extend(parts),
            Condition::Function(named) => {
                pending.extend((!std::mem::replace(&mut is_seen[*named], true)).then(|| &system.functions[*named]))
            }
            _ => found.push(part),
        }
    }
    found
}

/// Groups of stocks such that the availability is a product with one factor for each. Parts in series are
/// independent if they share no unit and no stock.
pub fn independent(system: &System, function: usize) -> Vec<Vec<usize>> {
    // A unit with no stock ties the parts that name it as a stock would.
    let stocks = system.stocks.len();
    let mut group_of: Vec<usize> = (0..stocks + system.units.len()).collect();
    for part in in_series(system, function) {
        let mut tied = Vec::new();
        walk(system, part, |part| {
            if let Condition::Unit(unit) = part {
                tied.push(group_of[system.units[*unit].stock.unwrap_or(stocks + unit)]);
            }
        });
        tied.sort_unstable();
        tied.dedup();
        group_of.iter_mut().filter(|group| tied.binary_search(group).is_ok()).for_each(|group| *group = tied[0]);
    }
    let members = |group: usize| (0..stocks).filter(|stock| group_of[*stock] == group).collect::<Vec<_>>();
    (0..stocks).map(members).filter(|members| !members.is_empty()).collect()
}
