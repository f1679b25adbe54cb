//! Which of two columns gives an input, where the headings of both name it.

use super::column_cells::Cells;
use super::field::{Measure, NAME};
use super::harmless::Content;
use super::header::HeaderColumn;
use super::rules::{GUESSED_HEADING, TOLD_BY_FORMULA};
use super::scan::{IGNORE, sample};
use super::values::{Context, Values};
use super::vocabulary::{Level, Sense};
use crate::finding::Findings;
use crate::sheet::{Area, At, Place, Value};
use crate::wording::{phrases, say, shortened};

impl Cells<'_> {
    /// Of an MTBF and an MTBUR, the input is the one that the sheet's results read.
    pub fn prefer_what_formulas_read(&self, headed: &mut HeaderColumn, findings: &mut Findings) {
        let (header, field) = (&self.layout.header, headed.sense.field);
        let rival = header.unread.iter().find_map(|heading| {
            let sense = heading.senses.iter().find(|sense| sense.field == field && sense.level > Level::Loose)?;
            Some(HeaderColumn::new(heading.col, &heading.text, *sense))
        });
        let is_open = field.measure == Measure::Time && headed.sense.level < Level::Mapped;
        let Some(rival) = rival.filter(|_| is_open) else { return };
        // The other is read, and this one at most through it.
        let reads_rival = |row: &u32| {
            let (mut cells, mut found) = (
                header.results.iter().map(|result| Place::new(header.sheet, *row, result.col)).collect::<Vec<_>>(),
                Vec::new(),
            );
            for _ in 0..4 {
                let read = cells
                    .iter()
                    .flat_map(|place| self.scan.precedents(*place))
                    .map(|(sheet, area)| Place { sheet, at: area.first });
                cells = read.filter(|place| (place.sheet, place.at.row) == (header.sheet, *row)).take(50).collect();
                found.extend(
                    cells
                        .extract_if(.., |place| [headed.col, rival.col].contains(&place.at.col))
                        .map(|place| place.at.col),
                );
            }
            !found.is_empty() && !found.contains(&headed.col)
        };
        let rows = || self.layout.body.rows.iter().copied().take(5);
        if 2 * rows().filter(reads_rival).count() > rows().count() {
            let message = say!(findings.lang, READ_BY_FORMULAS, shortened(&rival.text), shortened(&headed.text));
            findings.add(&TOLD_BY_FORMULA, self.heading_place(rival.col), message);
            *headed = HeaderColumn { sense: Sense { level: Level::Strong, ..rival.sense }, ..rival };
        }
    }

    /// "Type" names no row beside a column of words that are all different.
    pub fn prefer_distinct_names(&self, inputs: &mut [HeaderColumn]) {
        let (header, rows) = (&self.layout.header, &self.layout.body.rows);
        let is_free = |headed: &&mut HeaderColumn| {
            headed.sense.field.key == NAME
                && headed.sense.field.optional
                && headed.sense.level < Level::Mapped
                && self.layout.links.is_empty()
        };
        let Some(names) = inputs.iter_mut().find(is_free) else { return };
        let distinct = |col: u32| match Content::of(self.scan, header.sheet, col, rows, false) {
            Content::Words(words, count) => Some((words.len(), count)),
            _ => None,
        };
        let all = sample(rows).count();
        let most = if names.sense.level == Level::Strong { all / 2 } else { all - 1 };
        let better = header
            .unread
            .iter()
            .find(|heading| distinct(heading.col) == Some((all, all)) && heading.col <= names.col + 1);
        if let Some(better) = better.filter(|_| distinct(names.col).is_some_and(|(count, _)| count <= most)) {
            (names.col, names.text) = (better.col, better.text.clone());
        }
    }

    /// A column that formulas work out from its rival restates it, or else refines it.
    pub fn prefer_by_derivation(&self, headed: &mut HeaderColumn, findings: &mut Findings) {
        let ([rival], true) = (&headed.rivals[..], headed.sense.field.measure == Measure::Time) else { return };
        let (own, sheet) = (HeaderColumn { rivals: Vec::new(), ..headed.clone() }, self.layout.header.sheet);
        let is_derived = |one: &HeaderColumn, from: &HeaderColumn| {
            let reads = |row: &u32| {
                self.scan
                    .sources([Place::new(sheet, *row, one.col)])
                    .contains(&(sheet, Area::cell(At::new(*row, from.col))))
            };
            let rows = || self.layout.body.rows.iter().copied().take(9);
            2 * rows().filter(reads).count() > rows().count()
        };
        let Some([derived, source]) =
            [[&own, rival], [rival, &own]].into_iter().find(|[one, from]| is_derived(one, from))
        else {
            return;
        };
        let values = Values::read(self.scan, source.sense, &self.of(source.col), Context::default());
        let restates = 2 * self.disagreements(&values, derived, Context::default()) < values.all.len();
        if !restates {
            let [place, other] = [derived, source].map(|headed| self.heading_place(headed.col));
            let message = say!(findings.lang, WORKED_OUT, shortened(&derived.text), shortened(&source.text));
            findings.add(&GUESSED_HEADING, place, message).ask_or(place, IGNORE).covers = vec![other];
        }
        *headed = if restates { source } else { derived }.clone();
    }

    /// An MTBF beside its own failure rate is one input said twice, the second time rounded.
    pub fn disagreements(&self, values: &Values, rival: &HeaderColumn, context: Context) -> usize {
        let others = Values::read(self.scan, rival.sense, &self.of(rival.col), context);
        let slack = if others.scale == values.scale { 1e-9 } else { 0.02 };
        let agree = |pair: &(&Value, &Value)| match *pair {
            (Value::Number(one), Value::Number(other)) => (one - other).abs() <= slack * one.abs(),
            (one, other) => {
                one == other || matches!(other, Value::Empty | Value::Error(_)) || matches!(one, Value::Error(_))
            }
        };
        values.all.iter().zip(&others.all).filter(|pair| !agree(pair)).count()
    }
}

phrases! {
    READ_BY_FORMULAS: "“{0}” is used in place of “{1}”, since it is the one that the sheet's formulas read.", "« {0} » est utilisé à la place de « {1} », car c'est lui que lisent les formules de la feuille.";
    WORKED_OUT: "“{0}” is used, since its formulas work it out from “{1}”. If that one is the input, ignore this one. Otherwise confirm.",
        "« {0} » est utilisé, car ses formules le calculent à partir de « {1} ». Si c'est ce dernier qui est la donnée, ignorez celui-ci. Sinon, confirmez.";
}
