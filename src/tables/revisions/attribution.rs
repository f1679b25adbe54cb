//! Makes the changes one at a time, and notes how far each moves the headline results.
//!
//! An effect depends on the changes made before it. Each is therefore the mean of two orders, one the other's reverse,
//! which splits evenly what two changes do together. The effects of either order add up to the whole change.

use std::collections::BTreeSet;
use std::ops::Range;

use super::matching::Matched;
use super::{Change, Compared, Effects, What};
use crate::finding::Findings;
use crate::recognise::Reading;
use crate::sheet::Value;
use crate::tables::{Context, Links, Results, Settings, Table, resolve};
use crate::wording::Lang;

/// Past either, only lots are tried. The second counts rows computed.
const MOST_CHANGES: usize = 500;
const MOST_WORK: usize = 1_000_000;

struct Trials<'a> {
    compared: &'a Compared<'a>,
    matched: &'a [Matched],
}

pub fn share_out(compared: &mut Compared, matched: &[Matched]) {
    let rows: usize = compared.tables.iter().flatten().map(|table| table.reading.count()).sum();
    let count = compared.changes.len();
    let tries_each = count <= MOST_CHANGES && count * rows <= MOST_WORK;
    let steps: Vec<Range<usize>> = match tries_each {
        true => (0..count).map(|change| change..change + 1).collect(),
        false => compared.lots.iter().map(|lot| lot.changes.clone()).collect(),
    };
    let effects = Trials { compared, matched }.effects(&steps);
    if !tries_each {
        return compared.lots.iter_mut().zip(effects).for_each(|(lot, effects)| lot.effects = effects);
    }
    for lot in &mut compared.lots {
        let sum =
            |headline: usize| effects[lot.changes.clone()].iter().filter_map(|own| own[headline]).reduce(|a, b| a + b);
        lot.effects = (0..compared.headlines.len()).map(sum).collect();
    }
    compared.changes.iter_mut().zip(effects).for_each(|(change, effects)| change.effects = effects);
}

impl Trials<'_> {
    fn effects(&self, steps: &[Range<usize>]) -> Vec<Effects> {
        let (changes, headlines) = (&self.compared.changes, &self.compared.headlines);
        // A simulated result is not what a brief trial gives, and is not shared out.
        let ends = [(0, false), (2, true)].map(|(stage, is_made)| self.results(stage, &vec![is_made; changes.len()]));
        let is_reproduced = |headline: usize| {
            ends.iter().zip(&headlines[headline].values).all(|(end, own)| {
                end[headline].zip(own.number()).is_some_and(|(end, own)| (end - own).abs() <= 1e-9 * own.abs())
            })
        };
        let mut all = Vec::new();
        for steps in steps.chunk_by(|one, other| changes[one.start].what.stage() == changes[other.start].what.stage()) {
            let forward = self.walk(steps.iter());
            let backward = if steps.len() > 1 { self.walk(steps.iter().rev()) } else { forward.clone() };
            all.extend(forward.iter().zip(backward.iter().rev()).map(|(one, other)| {
                let mean = |headline: usize| {
                    Some((one[headline]? + other[headline]?) / 2.0).filter(|_| is_reproduced(headline))
                };
                (0..headlines.len()).map(mean).collect()
            }));
        }
        all
    }

    /// The steps are all of one stage.
    fn walk<'s>(&self, steps: impl Iterator<Item = &'s Range<usize>>) -> Vec<Effects> {
        let (mut made, mut before) = (vec![false; self.compared.changes.len()], None);
        let take = |step: &Range<usize>| {
            let stage = self.compared.changes[step.start].what.stage();
            let old = before.take().unwrap_or_else(|| self.results(stage, &made));
            made[step.clone()].fill(true);
            let new = before.insert(self.results(stage, &made));
            old.iter().zip(new).map(|(old, new)| Some((*new)? - (*old)?)).collect()
        };
        steps.map(take).collect()
    }

    /// The headline results once the earlier stages are done, and the changes of this one that are `made`.
    fn results(&self, stage: u8, made: &[bool]) -> Vec<Option<f64>> {
        let Compared { tables, changes, headlines, .. } = self.compared;
        let mut computed: Vec<(Reading, Results)> = Vec::new();
        for (index, [old, _]) in tables.iter().enumerate() {
            let own =
                changes.iter().zip(made).filter(|(change, _)| change.table == index && change.what.stage() == stage);
            let reading = self.hybrid(index, stage, own);
            let link = |(link, id): &(&'static crate::recognise::field::Link, usize)| {
                let slot = tables.iter().position(|[table, _]| table.id == *id)?;
                let (reading, results) = computed.get(slot)?;
                Some((link.name, Table { reading, results, ..tables[slot][0] }))
            };
            let links = Links(old.reading.outline().links.iter().filter_map(link).collect());
            let context = Context { settings: Settings::BRIEF, links };
            let results =
                (reading.count() > 0).then(|| (old.kind.compute)(&reading, &context, &mut Findings::new(Lang::En)));
            let is_resolved = |results: &Results| {
                index + 1 == tables.len()
                    || resolve::all(Table { reading: &reading, results, ..*old }, &context.links).is_ok()
            };
            let Some(results) = results.filter(is_resolved) else { return vec![None; headlines.len()] };
            computed.push((reading, results));
        }
        let total = |key: &str| computed.last()?.1.total(key).map(|total| &total.value).and_then(Value::number);
        headlines.iter().map(|headline| total(headline.field.key)).collect()
    }

    fn hybrid<'c>(&self, table: usize, stage: u8, changes: impl Iterator<Item = (&'c Change, &'c bool)>) -> Reading {
        let (readings, pairs) = (self.compared.tables[table].map(|table| table.reading), &self.matched[table].pairs);
        if stage != 1 {
            let side = usize::from(stage > 0);
            let gone = changes.filter(|(_, is_made)| **is_made == (side == 0));
            let gone: BTreeSet<usize> = gone.filter_map(|(change, _)| change.items[side]).collect();
            let kept: Vec<usize> = (0..readings[side].count()).filter(|item| !gone.contains(item)).collect();
            return readings[side].keeping(&kept);
        }
        let [mut hybrid, new] =
            [0, 1].map(|side| readings[side].keeping(&pairs.iter().map(|pair| pair[side]).collect::<Vec<_>>()));
        for (change, _) in changes.filter(|(_, is_made)| **is_made) {
            let What::Changed(field) = change.what else { continue };
            let rank = change.items[1].and_then(|item| pairs.binary_search_by_key(&item, |pair| pair[1]).ok());
            match (rank, new.column(field.key), hybrid.column_mut(field.key)) {
                (Some(rank), Some(from), Some(to)) => {
                    to.values.all[rank * from.width()..][..from.width()].clone_from_slice(from.of_item(rank));
                    to.values.worn.remove(&rank);
                    to.values.worn.extend(from.values.worn.get(&rank).map(|counter| (rank, *counter)));
                }
                (_, column, _) => {
                    hybrid.set_aside(field.key, Lang::En);
                    hybrid.inputs.columns.extend(column.cloned());
                    hybrid.inputs.parameters.extend(new.parameter(field.key).cloned());
                }
            }
        }
        hybrid
    }
}
