//! Two revisions of a workbook, each read as `audit` reads it, and their tables paired.

use super::answers::Settled;
use super::compute::{self, Computed, Input};
use super::{Error, Options, upright};
use crate::read;
use crate::report::revisions::{Revised, Side};
use crate::sheet::marks::Mark;
use crate::sheet::transposition::Transposition;
use crate::sheet::{Place, Workbook};
use crate::tables::revisions::{self, Both};
use crate::tables::{Settings, Table};
use crate::wording::Lang;

pub struct Revision {
    book: Workbook,
    transposition: Option<Transposition>,
    tables: Vec<Computed>,
}

impl Revision {
    pub fn read(bytes: &[u8], given: &Options, lang: Lang) -> Result<Self, Error> {
        let original = read::workbook(bytes).map_err(|error| Error::unreadable(error, lang))?;
        let (transposition, book) = upright::view(&original).unzip();
        let book = book.unwrap_or(original);
        let marks = Mark::all(&book);
        let Settled { options, hints, .. } = &Settled::of(&book, &marks, given, transposition.as_ref());
        let settings = Settings { runs: options.runs, seed: options.seed, holdout: options.holdout, ..Settings::BRIEF };
        let tables = compute::all(Input { book: &book, marks: &marks, options, hints }, settings)?.tables;
        Ok(Self { book, transposition, tables })
    }

    fn address(&self, place: Place) -> String {
        let Place { sheet, at } = self.transposition.as_ref().map_or(place, |view| view.place(place));
        format!("{}!{at}", self.book.sheets[sheet].name)
    }

    /// Its sheet and its scenario.
    fn home<'a>(&'a self, table: Table<'a>) -> (&'a str, Option<&'a str>) {
        let outline = table.reading.outline();
        (&self.book.sheets[outline.sheet].name, outline.scenario.as_ref().map(|scenario| scenario.name.as_str()))
    }
}

/// Tables of one kind are paired by their sheet and scenario, then by the items that they share, then in order.
pub fn compare(revisions: Both<&Revision>, lang: Lang) -> Vec<Revised> {
    let all = revisions.map(|revision| Computed::tables(&revision.tables));
    let [mut old, new] = all
        .each_ref()
        .map(|tables| tables.iter().copied().filter(|table| !table.kind.schema.is_part).collect::<Vec<_>>());
    let mut fits: Vec<_> = old.iter().flat_map(|one| new.iter().map(|other| [*one, *other])).collect();
    fits.retain(|[one, other]| one.kind.schema == other.kind.schema);
    fits.sort_by_cached_key(|&[one, other]| {
        let (own, others) = (revisions[0].home(one), revisions[1].home(other));
        (own != others, own.1 != others.1, std::cmp::Reverse(shared_names([one, other])))
    });
    let mut pairs: Vec<Both<Table>> = Vec::new();
    for fit in fits {
        if pairs.iter().all(|pair| pair[0].id != fit[0].id && pair[1].id != fit[1].id) {
            pairs.push(fit);
        }
    }
    old.retain(|table| pairs.iter().all(|pair| pair[0].id != table.id));
    let side = |index: usize, table: Table| Side::of(table, revisions[index].home(table), lang);
    let of_new = new.iter().map(|&table| match pairs.iter().find(|pair| pair[1].id == table.id) {
        Some(&pair) => {
            let compared = revisions::compare(pair, [&all[0], &all[1]]);
            Revised::new(
                [0, 1].map(|index| side(index, pair[index])),
                compared,
                &|index, place| revisions[index].address(place),
                lang,
            )
        }
        None => Revised::alone([None, Some(side(1, table))]),
    });
    of_new.chain(old.into_iter().map(|table| Revised::alone([Some(side(0, table)), None]))).collect()
}

fn shared_names(pair: Both<Table>) -> usize {
    let [old, new] = pair.map(|Table { reading, .. }| {
        (0..reading.count()).filter_map(|item| reading.name(item)).collect::<std::collections::HashSet<_>>()
    });
    old.intersection(&new).count()
}
