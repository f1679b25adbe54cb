//! Joins each table to those that it reads, and orders them so that those come first.

use std::cmp::Reverse;

use super::detect::Detector;
use super::field::{Field, Join, Link, Measure, NAME};
use super::header::Header;
use super::keys;
use super::kind_by_values;
use super::layout::{Layout, Survey, lay_out};
use super::scan::Scan;
use super::vocabulary::{Level, Sense};
use super::words::{holds, tokens};
use crate::sheet::Place;

pub(super) struct Linker<'a> {
    pub scan: &'a Scan<'a>,
    shared: &'a [Sense],
    /// `None` for a table whose cells turned out to be part of another.
    pub tables: Vec<Option<Layout>>,
    pub linkable: Vec<Header>,
    /// Lists that no table reads yet.
    lists: Vec<Layout>,
}

pub fn join(scan: &Scan, shared: &[Sense], survey: Survey) -> Survey {
    let Survey { mut tables, linkable, mut near_misses } = survey;
    // Beside another table, a list of MTBFs is more likely its data than a parts count.
    if tables.iter().any(|table| !table.header.schema.is_last_resort)
        || scan.hints.kind.is_none() && has_reader(&linkable)
    {
        tables.retain(|table| {
            !table.header.schema.is_last_resort || table.header.has_rates() && !feeds_another_sheet(scan, table)
        });
    }
    // Failures with no duration are the demand of a spares table, where one wants some.
    let is_wanted = |log: &Layout| {
        linkable.iter().any(|header| header.schema.is_default && !log.overlaps(header))
            && linkable.iter().any(|header| !header.schema.is_default && log.overlaps(header))
    };
    tables.retain(|table| !(kind_by_values::is_bare(&table.header) && is_wanted(table)));
    let mut linker =
        Linker { scan, shared, tables: tables.into_iter().map(Some).collect(), linkable, lists: Vec::new() };
    linker.join_members();
    for index in 0..linker.tables.len() {
        let links = linker.tables[index].as_ref().map_or(&[][..], |table| table.header.schema.links);
        links.iter().filter(|link| link.by == Join::Position).for_each(|link| linker.join_nearest(index, link));
    }
    while let Some(mut table) = linker.next_reader() {
        if linker.join_by_key(&mut table) {
            linker.tables.push(Some(table));
        }
    }
    let tables = in_dependency_order(linker.tables);
    let accounts_for = |table: &Layout, miss: &Header| {
        table.overlaps(miss)
            || table.passed_over.iter().any(|(sheet, area)| *sheet == miss.sheet && area.overlaps(miss.area))
    };
    near_misses.retain(|miss| !tables.iter().any(|table| accounts_for(table, miss)));
    near_misses.sort_by_key(|miss| Reverse(miss.likelihood));
    let is_asked = |header: &Header| scan.hints.kind.as_ref().is_none_or(|kind| kind == header.schema.kind);
    if !tables.iter().any(|table| is_asked(&table.header)) {
        near_misses.retain(is_asked);
    }
    if !tables.iter().any(|table| is_asked(&table.header)) && near_misses.is_empty() {
        near_misses
            .extend((0..scan.book.sheets.len()).find_map(|sheet| Detector::new(scan, sheet, shared).any_header()));
    }
    Survey { tables, linkable: Vec::new(), near_misses }
}

fn has_reader(linkable: &[Header]) -> bool {
    linkable.iter().any(|header| header.schema.is_default)
}

/// Whether a formula near the top of another sheet reads the sheet of a table.
fn feeds_another_sheet(scan: &Scan, table: &Layout) -> bool {
    let others = (0..scan.book.sheets.len()).filter(|sheet| *sheet != table.header.sheet);
    let mut cells = others.flat_map(|sheet| scan.grid(sheet).iter().take(500).map(move |(at, _)| Place { sheet, at }));
    cells.any(|place| {
        scan.precedents(place).iter().any(|(sheet, area)| *sheet == table.header.sheet && area.overlaps(table.area()))
    })
}

impl Linker<'_> {
    pub fn lay_out(&self, header: Header) -> Layout {
        lay_out(&Detector::new(self.scan, header.sheet, self.shared), header)
    }

    /// Takes out every reading of the same cells as the same kind, and returns the best.
    pub fn take_best(&mut self, header: Header) -> Header {
        let is_same = |other: &mut Header| {
            other.schema == header.schema && other.sheet == header.sheet && other.area.overlaps(header.area)
        };
        let readings = self.linkable.extract_if(.., is_same);
        readings.reduce(|best, next| if next.score > best.score { next } else { best }).unwrap_or(header)
    }

    /// The table that it gets is no table of its own any more.
    fn join_nearest(&mut self, index: usize, link: &'static Link) {
        let Some(table) = &self.tables[index] else { return };
        let (own, own_schema) = (&table.header, table.header.schema);
        let distance = |header: &&Header| match header.sheet == own.sheet {
            true => (
                0,
                u32::from(header.area.first.row > own.area.last.row),
                header.area.last.row.abs_diff(own.area.first.row),
            ),
            false => (1, 0, header.sheet.abs_diff(own.sheet) as u32 * 100 - header.score.min(99)),
        };
        let fitting = self.linkable.iter().filter(|header| header.schema == link.to && !table.overlaps(header));
        let Some(nearest) = fitting.min_by_key(distance).cloned() else { return };
        let header = self.take_best(nearest);
        let part = self.lay_out(header);
        let is_replaced = |other: &Layout| other.header.schema != own_schema && part.overlaps(&other.header);
        if let Some(replaced) = self.tables.iter_mut().find(|other| other.as_ref().is_some_and(is_replaced)) {
            *replaced = None;
        }
        let target = self.tables.len();
        self.tables.push(Some(part));
        self.tables[index].iter_mut().for_each(|table| table.links.push((link, target)));
    }

    /// The first header of this sort that no table has taken the cells of, with its rows.
    fn take_free(&mut self, is_wanted: impl Fn(&Header) -> bool) -> Option<Layout> {
        while let Some(header) = self.linkable.iter().find(|header| is_wanted(header)).cloned() {
            let header = self.take_best(header);
            let is_free = !self.tables.iter().flatten().any(|table| table.overlaps(&header));
            if let Some(table) = is_free.then(|| self.lay_out(header)).filter(|table| !table.body.rows.is_empty()) {
                self.linkable.retain(|other| other.schema != table.header.schema || !table.overlaps(other));
                return Some(table);
            }
        }
        None
    }

    /// The next list of items that would be a table if some records named them.
    fn next_reader(&mut self) -> Option<Layout> {
        self.take_free(|header| header.schema.keys().next().is_some())
    }

    /// Returns whether some list names its items.
    pub fn join_by_key(&mut self, table: &mut Layout) -> bool {
        let (scan, schema) = (self.scan, table.header.schema);
        while let Some(list) = self.take_free(|header| schema.links.iter().any(|link| link.to == header.schema)) {
            self.lists.push(list);
        }
        let known = self.tables.iter().enumerate().filter_map(|(index, list)| Some((Ok(index), list.as_ref()?)));
        let lists = known.chain(self.lists.iter().enumerate().map(|(index, list)| (Err(index), list)));
        let mut matches: Vec<_> = lists
            .filter(|(_, list)| !list.overlaps(&table.header) && sheet_says(scan, &list.header) != Some(false))
            .filter_map(|(index, list)| {
                let link = schema.links.iter().find(|link| link.to == list.header.schema)?;
                let Join::Key(key) = link.by else { return None };
                Some((index, list, link, key, keys::matching_columns(scan, table, list, key)?))
            })
            .collect();
        matches.sort_by_key(|(_, list, ..)| {
            let header = &list.header;
            Reverse((is_sure(scan, header), header.sheet == table.header.sheet, list.body.rows.len(), header.score))
        });
        let mut matches = matches.into_iter();
        let Some((index, list, link, key, (own, theirs))) = matches.next() else { return false };
        let others = matches.filter(|(_, other, ..)| !list.overlaps(&other.header));
        table.passed_over = others.map(|(_, other, ..)| (other.header.sheet, other.area())).collect();
        let target = index.unwrap_or_else(|index| {
            let list = self.lists.remove(index);
            self.lists.retain(|other| !list.overlaps(&other.header));
            self.tables.push(Some(list));
            self.tables.len() - 1
        });
        if let Some(list) = &mut self.tables[target] {
            keys::assign(list, key, &theirs);
            list.key = Some(key);
        }
        schema.inputs.iter().filter(|field| field.key == NAME).for_each(|name| keys::assign(table, name, &own));
        table.links.push((link, target));
        true
    }
}

/// Whether the name of a list's sheet confirms its kind or rules it out.
fn sheet_says(scan: &Scan, header: &Header) -> Option<bool> {
    let name = tokens(&scan.book.sheets[header.sheet].name);
    let said = header.schema.sheet_words.split('|').find(|phrase| holds(&name, &tokens(phrase)))?;
    Some(!said.starts_with('!'))
}

/// "Date" and "Quantity" could head orders as well as issues.
pub fn is_sure(scan: &Scan, header: &Header) -> bool {
    let is_telling = |field: &Field| header.schema.is_needed(field.key) || matches!(field.measure, Measure::Choice(_));
    !header.schema.needs.is_empty()
        || sheet_says(scan, header) == Some(true)
        || header.inputs.iter().any(|headed| headed.sense.level >= Level::Strong && is_telling(headed.sense.field))
}

/// In their order on the sheets, but with each table after those that it reads.
fn in_dependency_order(mut tables: Vec<Option<Layout>>) -> Vec<Layout> {
    fn place(index: usize, tables: &mut [Option<Layout>], ranks: &mut [usize], ordered: &mut Vec<Layout>) {
        let Some(mut table) = tables[index].take() else { return };
        for (_, target) in &mut table.links {
            place(*target, tables, ranks, ordered);
            *target = ranks[*target];
        }
        ranks[index] = ordered.len();
        ordered.push(table);
    }
    let (mut ranks, mut ordered) = (vec![0; tables.len()], Vec::new());
    (0..tables.len()).for_each(|index| place(index, &mut tables, &mut ranks, &mut ordered));
    ordered
}
