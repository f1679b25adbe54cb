//! Traces a cell that is off by no fault of its own back to the cells at fault.

use std::collections::{BTreeMap, BTreeSet};

use super::declared::Declared;
use super::judge::Judged;
use super::known::Known;
use super::series::Series;
use crate::finding::{Finding, Findings};
use crate::recognise::rules::BAD_INPUT;
use crate::sheet::formula::{Evaluator, Expr, Span, Variable};
use crate::sheet::{Area, Place};
use crate::tables::Meaning;

/// How many cells that are neither inputs nor results a trace goes through.
const HELPERS_FOLLOWED: usize = 4;
const MOST_CELLS_FOLLOWED: usize = 30;

#[derive(Clone, Copy)]
pub enum Link {
    /// At fault, or suspected of it.
    Root,
    /// The judged cell of this index, which is off because of what it reads.
    Follower(usize),
}

pub struct Tracer<'a> {
    pub known: &'a Known<'a>,
    pub declared: &'a Declared<'a>,
    pub series: &'a [Series<'a>],
    pub judged: &'a [Judged],
    pub links: BTreeMap<Place, Link>,
}

impl Tracer<'_> {
    pub fn roots(&self, follower: &Judged) -> BTreeSet<Place> {
        let evaluator = &self.known.evaluator;
        let (mut roots, mut seen) = (BTreeSet::new(), BTreeSet::from([follower.place]));
        let mut pending: Vec<(Vec<(usize, Area)>, usize)> = vec![(self.read_by(follower, evaluator), 0)];
        while let Some((areas, depth)) = pending.pop() {
            for (sheet, area) in areas {
                let span = Place { sheet, at: area.first }..=Place { sheet, at: area.last };
                for (&place, link) in self.links.range(span).filter(|(place, _)| area.contains(place.at)) {
                    match link {
                        Link::Root => _ = roots.insert(place),
                        Link::Follower(index) if seen.insert(place) => {
                            pending.push((self.read_by(&self.judged[*index], evaluator), depth))
                        }
                        _ => {}
                    }
                }
                let formulas = self.known.book.sheets[sheet]
                    .cells
                    .within(area)
                    .filter(|(_, cell)| cell.formula.is_some() && depth < HELPERS_FOLLOWED);
                let helpers = formulas
                    .map(|(at, _)| Place { sheet, at })
                    .filter(|place| !self.links.contains_key(place) && !self.known.has(*place) && seen.insert(*place));
                pending.extend(helpers.map(|place| (evaluator.precedents_at(place), depth + 1)));
            }
        }
        roots
    }

    /// What a formula reads. For a pasted value, what its declared formula would.
    fn read_by(&self, cell: &Judged, evaluator: &Evaluator) -> Vec<(usize, Area)> {
        if cell.is_formula && cell.precision.is_none() {
            return evaluator.precedents_at(cell.place);
        }
        let series = &self.series[cell.series];
        let expr = series.formula.of(cell.index).map(|formula| self.declared.spelt_out(formula, cell.index));
        let area = |variable: Variable| {
            if let Meaning::Parameter(parameter) = self.declared.meaning(variable)? {
                return parameter.displaced.as_ref()?.source.place().map(|place| (place.sheet, Area::cell(place.at)));
            }
            let places = &self.declared.shown(variable)?.places;
            let items = if variable.span == Span::All {
                series.section.clone().unwrap_or(0..places.len())
            } else {
                variable.index(cell.index)..variable.index(cell.index) + 1
            };
            let (first, last) = (places.get(items.start)?, places.get(items.end.checked_sub(1)?)?);
            Some((first.sheet, Area::new(first.at, last.at)))
        };
        expr.iter().flat_map(Expr::variables).filter_map(area).collect()
    }
}

/// An input that fails only because it reads a cell at fault is a consequence of that cell, and no error of its own.
/// The indices of `roots` do not outlast this.
pub fn fold_bad_inputs(known: &Known, roots: &BTreeMap<Place, usize>, findings: &mut Findings) {
    let root_of = |place: Place| {
        let (mut cells, mut next) = (vec![place], 0);
        while let Some(&cell) = cells.get(next).filter(|_| next < MOST_CELLS_FOLLOWED) {
            let read = known.evaluator.precedents_at(cell).into_iter().filter(|(_, area)| area.first == area.last);
            cells.extend(read.map(|(sheet, area)| Place { sheet, at: area.first }));
            next += 1;
        }
        cells.iter().find_map(|cell| roots.get(cell)).filter(|_| !roots.contains_key(&place))
    };
    let is_bad = |finding: &Finding| finding.rule.name == BAD_INPUT.name && !roots.is_empty();
    let bad = findings.list.iter().filter(|finding| is_bad(finding)).filter_map(|finding| finding.place);
    let folded: BTreeMap<Place, usize> = bad.filter_map(|place| Some((place, *root_of(place)?))).collect();
    folded.iter().for_each(|(place, root)| findings.list[*root].consequences.push(*place));
    findings.list.retain(|finding| !is_bad(finding) || finding.place.is_none_or(|place| !folded.contains_key(&place)));
}
