//! Joins each table to those that it reads, and orders them so that those come first.

use super::detect::Detector;
use super::field::{Join, Link};
use super::header::Header;
use super::layout::{Layout, Survey, lay_out};
use super::scan::Scan;
use super::vocabulary::Sense;

struct Linker<'a> {
    scan: &'a Scan<'a>,
    shared: &'a [Sense],
    /// `None` for a table whose cells turned out to be part of another.
    tables: Vec<Option<Layout>>,
    linkable: Vec<Header>,
}

pub fn join(scan: &Scan, shared: &[Sense], survey: Survey) -> Survey {
    let Survey { tables, linkable, mut near_misses } = survey;
    let mut linker = Linker { scan, shared, tables: tables.into_iter().map(Some).collect(), linkable };
    for index in 0..linker.tables.len() {
        let links = linker.tables[index].as_ref().map_or(&[][..], |table| table.header.schema.links);
        links.iter().filter(|link| link.by == Join::Position).for_each(|link| linker.join_nearest(index, link));
    }
    let tables = in_dependency_order(linker.tables);
    near_misses.retain(|miss| !tables.iter().any(|table| table.overlaps(miss)));
    near_misses.sort_by_key(|miss| std::cmp::Reverse(miss.score));
    if tables.is_empty() && near_misses.is_empty() {
        near_misses.extend((0..scan.book.sheets.len()).find_map(|sheet| Detector { scan, sheet, shared }.any_header()));
    }
    Survey { tables, linkable: Vec::new(), near_misses }
}

impl Linker<'_> {
    fn lay_out(&self, header: Header) -> Layout {
        lay_out(&Detector { scan: self.scan, sheet: header.sheet, shared: self.shared }, header)
    }

    /// Takes out every reading of the same cells as the same kind, and returns the best.
    fn take_best(&mut self, header: Header) -> Header {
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
