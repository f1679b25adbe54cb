//! The comparison of two revisions, in words and figures that the terminal, the JSON and the workbook share.

pub mod json;
pub mod sheet;
#[cfg(not(target_family = "wasm"))]
pub mod terminal;

use super::Figure;
use crate::recognise::field::{Field, NAME};
use crate::recognise::{Reading, Scale};
use crate::sheet::{Place, Value};
use crate::tables::revisions::{self, Both, Compared, Effects, Headline, What};
use crate::tables::{Kind, Prominence, Table};
use crate::wording::{Lang, Shown, figure, phrases, say, shortened};

/// A table in one revision.
pub struct Side {
    kind: &'static Kind,
    sheet: String,
    scenario: Option<String>,
    title: String,
    currency: Option<String>,
}

pub struct Revised {
    sides: Both<Option<Side>>,
    headlines: Vec<Headline>,
    changes: Vec<Change>,
    lots: Vec<Lot>,
    /// What the comparison takes for granted, or cannot say.
    notes: Vec<String>,
}

struct Change {
    inner: revisions::Change,
    /// The kind of its table, if that is one that the compared table reads.
    linked: Option<&'static str>,
    item: Option<String>,
    input: String,
    /// In the unit of the new revision's column.
    shown: Both<String>,
    cells: Both<Option<String>>,
}

struct Lot {
    inner: revisions::Lot,
    label: String,
}

/// A line of an account of the headlines' changes.
struct Step<'a> {
    label: String,
    effects: &'a Effects,
}

impl Side {
    pub fn of(table: Table, (sheet, scenario): (&str, Option<&str>), lang: Lang) -> Self {
        let title = format!("{} ({sheet})", table.reading.with_scenario(table.kind.title.of(lang)));
        let (sheet, scenario) = (sheet.to_owned(), scenario.map(str::to_owned));
        Self { kind: table.kind, sheet, scenario, title, currency: table.reading.currency() }
    }
}

fn text_of(field: &'static Field, value: &Value, date_offset: f64, lang: Lang) -> String {
    let values = vec![value.clone()];
    Figure { field, heading: String::new(), values, prominence: Prominence::Quiet, date_offset }.text(0, lang)
}

impl Change {
    fn new(inner: revisions::Change, compared: &Compared, cells: Both<Option<String>>, lang: Lang) -> Self {
        let tables = compared.tables[inner.table];
        let readings = tables.map(|table| table.reading);
        let item = [1, 0].into_iter().find_map(|side| Some(readings[side].title(inner.items[side]?)));
        let (input, shown) = match inner.what {
            What::Removed => (say!(lang, REMOVED), Default::default()),
            What::Added => (say!(lang, ADDED), Default::default()),
            What::Changed(field) => Self::of_input(field, &inner, readings, lang),
        };
        let linked = (inner.table + 1 < compared.tables.len()).then_some(tables[0].kind.schema.kind);
        Self { inner, linked, item, input, shown, cells }
    }

    fn of_input(
        field: &'static Field,
        change: &revisions::Change,
        readings: Both<&Reading>,
        lang: Lang,
    ) -> (String, Both<String>) {
        let column =
            readings[1].column(field.key).filter(|column| change.items[1].is_some() && column.unit_col.is_none());
        let scale = column.map_or(Scale::SAME, |column| column.values.scale);
        let shown = |side: usize| match (&change.values[side], readings[side].column(field.key)) {
            (Value::Empty, Some(column)) if change.items[side].is_none() => {
                say!(lang, A_COLUMN, shortened(&column.heading))
            }
            (Value::Empty, _) => say!(lang, NONE),
            (Value::Number(number), _) if scale != Scale::SAME => figure(lang, scale.number(*number), Shown::Plain),
            (Value::Number(number), _) if field.shown == Shown::Amount => figure(lang, *number, Shown::Plain),
            (value, _) => text_of(field, value, readings[side].outline().date_offset, lang),
        };
        (
            column.map_or_else(|| field.heading.of(lang).to_owned(), |column| shortened(&column.heading)),
            [0, 1].map(shown),
        )
    }

    fn label(&self) -> String {
        self.item.as_ref().map_or_else(|| self.input.clone(), |item| format!("{} – {}", shortened(item), self.input))
    }
}

impl Revised {
    /// A table that only one revision has.
    pub fn alone(sides: Both<Option<Side>>) -> Self {
        Self { sides, headlines: Vec::new(), changes: Vec::new(), lots: Vec::new(), notes: Vec::new() }
    }

    /// `address` names a cell of the old revision (0) or of the new.
    pub fn new(
        sides: Both<Side>,
        mut compared: Compared,
        address: &dyn Fn(usize, Place) -> String,
        lang: Lang,
    ) -> Self {
        let describe = |change: revisions::Change, compared: &Compared| {
            let cells = [0, 1].map(|side| change.places[side].map(|place| address(side, place)));
            Change::new(change, compared, cells, lang)
        };
        let changes: Vec<Change> =
            std::mem::take(&mut compared.changes).into_iter().map(|change| describe(change, &compared)).collect();
        let lot = |inner: revisions::Lot| {
            let (first, count) = (&changes[inner.changes.start], inner.changes.len());
            let list = compared.tables[first.inner.table][0].kind.title.of(lang);
            let label = match first.inner.what {
                What::Removed => say!(lang, ROWS_REMOVED),
                What::Added => say!(lang, ROWS_ADDED),
                What::Changed(_) => first.input.clone(),
            };
            let label = if first.linked.is_some() { format!("{list} – {label}") } else { label };
            Lot { label: if first.item.is_some() { format!("{label} × {count}") } else { label }, inner }
        };
        let lots = std::mem::take(&mut compared.lots).into_iter().map(lot).collect();
        let mut notes = Vec::from_iter(compared.is_by_order.then(|| say!(lang, BY_ORDER)));
        if sides[0].currency != sides[1].currency {
            let [old, new] = sides.each_ref().map(|side| side.currency.clone().unwrap_or_else(|| say!(lang, NONE)));
            notes.push(say!(lang, OTHER_CURRENCY, old, new));
        }
        if changes.iter().any(|change| matches!(change.inner.what, What::Changed(field) if field.key == NAME)) {
            notes.push(say!(lang, RENAMED));
        }
        Self { sides: sides.map(Some), headlines: compared.headlines, changes, lots, notes }
    }

    fn side(&self) -> Option<&Side> {
        self.sides.iter().flatten().last()
    }

    fn title(&self) -> &str {
        self.side().map_or("", |side| &side.title)
    }

    /// What there is to say where there is no list of changes.
    fn verdict(&self, lang: Lang) -> Option<String> {
        match self.sides {
            [None, _] => Some(say!(lang, ONLY_IN_NEW)),
            [_, None] => Some(say!(lang, ONLY_IN_OLD)),
            _ => self.changes.is_empty().then(|| say!(lang, NO_CHANGE)),
        }
    }

    fn heading(&self, field: &Field, lang: Lang) -> String {
        let currency = self
            .side()
            .and_then(|side| side.currency.as_ref())
            .filter(|_| field.measure == crate::recognise::field::Measure::Money);
        currency.map_or_else(|| field.title(lang).to_owned(), |currency| format!("{} ({currency})", field.title(lang)))
    }

    /// The headlines that moved, by their index, with their two values.
    fn moved(&self) -> Vec<(usize, &Headline, Both<f64>)> {
        let has_effect = |index: usize| {
            self.lots.iter().any(|lot| {
                lot.inner.effects.get(index).is_some_and(|effect| effect.is_some_and(|effect| effect != 0.0))
            })
        };
        let moved = self.headlines.iter().enumerate().filter_map(|(index, headline)| {
            Some((index, headline, [headline.values[0].number()?, headline.values[1].number()?]))
        });
        moved.filter(|(index, _, [old, new])| (new - old).abs() > 1e-11 * old.abs() || has_effect(*index)).collect()
    }

    fn lot_steps(&self) -> Vec<Step<'_>> {
        self.lots.iter().map(|lot| Step { label: lot.label.clone(), effects: &lot.inner.effects }).collect()
    }

    /// Each change if each was tried, and otherwise each lot.
    fn finest_steps(&self) -> Vec<Step<'_>> {
        match self.changes.first().is_some_and(|change| !change.inner.effects.is_empty()) {
            true => self
                .changes
                .iter()
                .map(|change| Step { label: change.label(), effects: &change.inner.effects })
                .collect(),
            false => self.lot_steps(),
        }
    }

    /// The changes, those with the largest share of any headline's change first.
    fn by_weight(&self) -> Vec<&Change> {
        let effect =
            |change: &Change, index: usize| change.inner.effects.get(index).copied().flatten().unwrap_or(0.0).abs();
        let sums: Vec<f64> = (0..self.headlines.len())
            .map(|index| self.changes.iter().map(|change| effect(change, index)).sum())
            .collect();
        let weight = |change: &Change| {
            sums.iter().enumerate().map(|(index, sum)| effect(change, index) / sum).fold(0.0, f64::max)
        };
        let mut changes: Vec<&Change> = self.changes.iter().collect();
        changes.sort_by(|one, other| weight(other).total_cmp(&weight(one)));
        changes
    }
}

phrases! {
    REMOVED: "removed", "retrait";
    ADDED: "added", "ajout";
    NONE: "none", "néant";
    A_COLUMN: "column “{0}”", "colonne « {0} »";
    BY_ORDER: "The items have no name, so they are matched by their figures, and then by their order.",
        "Les articles n'ont pas de nom : ils sont appariés par leurs valeurs, puis par leur ordre.";
    RENAMED: "Items with other names and all the same figures are taken to be renamed.",
        "Les articles qui ont un autre nom et toutes les mêmes valeurs sont tenus pour renommés.";
    OTHER_CURRENCY: "The unit of the prices changes from {0} to {1}. The amounts are compared as they are typed.",
        "L'unité des prix passe de {0} à {1}. Les montants sont comparés tels qu'ils sont saisis.";
    ONLY_IN_NEW: "Only the new revision has this table.", "Seule la nouvelle révision a ce tableau.";
    ONLY_IN_OLD: "Only the old revision has this table.", "Seule l'ancienne révision a ce tableau.";
    NO_CHANGE: "No input has changed.", "Aucune donnée n'a changé.";
    OLD: "Old", "Avant";
    NEW: "New", "Après";
    DIFFERENCE: "Change", "Écart";
    RESULT: "Result", "Résultat";
    BY_INPUT: "Effect of each input", "Effet de chaque donnée";
    BY_CHANGE: "Each change, and its effect", "Chaque modification, et son effet";
    REST: "Not told apart", "Non réparti";
    METHOD: "The results are computed from each revision's inputs. Items are removed at their old inputs and added at their new ones. What two changes do together is split evenly.",
        "Les résultats sont calculés à partir des données de chaque révision. Les articles sont retirés avec leurs anciennes données et ajoutés avec les nouvelles. L'effet conjoint de deux modifications est partagé à égalité.";
    ROWS_REMOVED: "Rows removed", "Lignes retirées";
    ROWS_ADDED: "Rows added", "Lignes ajoutées";
}
