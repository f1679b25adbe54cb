//! Joins a list of members, such as sites, to the tables whose headings name them.

use std::cmp::Reverse;

use super::field::{Link, MemberRoles, NAME};
use super::header::{Header, HeaderColumn};
use super::headings::Heading;
use super::layout::Layout;
use super::links::Linker;
use super::member_columns::{Name, Names, take_strays, text_at};
use super::member_fields::member_key;
use super::probe::Probe;
use super::scan::Scan;
use super::vocabulary::{Level, Sense};
use super::words::{generalised, holds, tokens};
use crate::sheet::{At, MAX_ROWS};

/// How many rows that hold only a name are looked at, under the last that has figures.
const MOST_BARE_ROWS: u32 = 8;
/// How many rows are looked at to find the column of names.
const ROWS_SAMPLED: u32 = 40;

/// A list whose rows may be members.
struct List {
    layout: Layout,
    link: &'static Link,
    /// Of every row: a member with no figures looks like a title, and is one only if something names it.
    names: Names,
    /// Its index among the tables, once one reads it.
    placed: Option<usize>,
}

/// A header, read with a list's names.
struct Match {
    header: Header,
    list: usize,
    /// The rows of the members that its headings name.
    named: Vec<u32>,
}

impl Linker<'_> {
    pub(super) fn join_members(&mut self) {
        let schemas = self.scan.vocabulary.schemas.iter();
        for (schema, (link, roles)) in schemas.filter_map(|schema| Some((*schema, schema.members()?))) {
            let mut readers: Vec<Header> = self.linkable.extract_if(.., |header| header.schema == schema).collect();
            readers.retain(|_| self.scan.hints.kind.as_ref().is_none_or(|kind| kind == schema.kind));
            let mut lists = Vec::new();
            while let Some(header) = self.linkable.iter().find(|header| header.schema == link.to).cloned() {
                let header = self.take_best(header);
                let is_apart = |reader: &Header| reader.sheet != header.sheet || !reader.area.overlaps(header.area);
                lists.extend(
                    (!header.excluded && readers.iter().any(is_apart))
                        .then(|| self.list(header, &readers, link, roles))
                        .flatten(),
                );
            }
            let pairs = readers.iter().flat_map(|header| lists.iter().enumerate().map(move |list| (header, list)));
            let apart = pairs.filter(|(header, (_, list))| !list.layout.overlaps(header));
            let mut matches: Vec<Match> = apart
                .map(|(header, (index, list))| {
                    let (header, named) = list.names.read(self.scan, header);
                    Match { header, list: index, named }
                })
                .collect();
            matches.sort_by_key(|Match { header, list, named }| {
                let other = &lists[*list].layout.header;
                let distance =
                    (header.sheet.abs_diff(other.sheet), header.area.first.row.abs_diff(other.area.first.row));
                (Reverse(named.len()), Reverse(header.score), distance)
            });
            for found in matches {
                let list = &mut lists[found.list];
                let is_taken = |table: &Layout| table.header.schema == schema && table.overlaps(&found.header);
                if !self.tables.iter().flatten().any(is_taken) && list.belongs_to(self.scan, &found) {
                    self.join_list(list, found);
                }
            }
        }
    }

    fn list(
        &self,
        mut header: Header,
        readers: &[Header],
        link: &'static Link,
        roles: &'static MemberRoles,
    ) -> Option<List> {
        take_count(self.scan, &mut header);
        let (cols, layout) = (take_names(self.scan, &mut header, readers, roles), self.lay_out(header));
        let (text, &col) = (|row: u32, col: u32| text_at(self.scan, layout.header.sheet, row, col), cols.first()?);
        let last = *layout.body.rows.last()?;
        let rows = (layout.header.area.last.row + 1..MAX_ROWS)
            .take_while(|&row| row <= last || row <= last + MOST_BARE_ROWS && !text(row, col).is_empty());
        let is_total = |row: u32| layout.body.total_rows.iter().any(|total| total.row == row && total.is_labelled);
        let rows: Vec<u32> = rows.filter(|row| !is_total(*row) && !layout.body.ignored_rows.contains(row)).collect();
        let name = |(row, other): (u32, u32)| Name {
            row,
            member: text(row, col),
            words: tokens(&text(row, other)),
            text: text(row, other),
        };
        let all = cols.iter().flat_map(|col| rows.iter().map(move |row| (*row, *col))).map(name);
        let all = all.filter(|name| !name.text.is_empty() && !name.member.is_empty()).collect();
        Some(List { layout, link, names: Names { all, roles }, placed: None })
    }

    fn join_list(&mut self, list: &mut List, Match { header, named, .. }: Match) {
        let mut table = self.lay_out(header);
        if table.body.rows.is_empty() {
            return;
        }
        take_strays(self.scan, &mut table, list.names.roles.inputs[0]);
        let target = list.placed.unwrap_or_else(|| {
            let members = [named, list.parents(self.scan)].concat();
            list.layout.body.take_as_items(&members);
            self.make_room_for(&list.layout);
            self.tables.push(Some(list.layout.clone()));
            self.tables.len() - 1
        });
        list.placed = Some(target);
        table.links.push((list.link, target));
        table.added_inputs =
            list.names.all.iter().map(|name| list.names.roles.inputs[0].of_member(&name.member)).collect();
        self.make_room_for(&table);
        self.join_by_key(&mut table);
        self.tables.push(Some(table));
    }

    /// Drops the other readings of a table's cells.
    fn make_room_for(&mut self, table: &Layout) {
        self.tables.iter_mut().for_each(|other| _ = other.take_if(|other| table.overlaps(&other.header)));
        self.linkable.retain(|other| !table.overlaps(other));
    }
}

/// Beside the names of sites, “Aircraft” is how many each has.
fn take_count(scan: &Scan, header: &mut Header) {
    let (field, probe) = (header.schema.inputs[0], Probe::under(scan, header.sheet, header.area));
    let counts = |heading: &Heading| {
        let words = tokens(&heading.text);
        generalised(&words).next().is_some()
            && !words.iter().any(|word| word == "per")
            && probe.has_suiting(field, heading.col)
            && !scan.is_column_ignored(header.sheet, header.area, heading.col)
    };
    if let Some(position) = header.unread.iter().position(counts).filter(|_| header.input(field.key).is_none()) {
        let Heading { col, text, .. } = header.unread.remove(position);
        let level = if tokens(&text).len() == 1 { Level::Weak } else { Level::Loose };
        header.inputs.push(HeaderColumn::new(col, &text, Sense { field, level, inverse: false, unit: None }));
    }
}

/// The members are named in the column that their parents quote, or else in the one that headings do, whatever its own
/// heading. Returns it, and then any other that headings quote more.
fn take_names(scan: &Scan, header: &mut Header, readers: &[Header], roles: &MemberRoles) -> Vec<u32> {
    let (sheet, top) = (header.sheet, header.area.last.row + 1);
    let column = |col: u32| {
        let mut all: Vec<_> =
            (top..top + ROWS_SAMPLED).filter_map(|row| scan.words(sheet, At::new(row, col))).map(tokens).collect();
        all.sort();
        all.dedup();
        all
    };
    let parents = header.input(roles.parent.key).map_or(Vec::new(), |parent| column(parent.col));
    let apart = readers.iter().filter(|reader| reader.sheet != sheet || !reader.area.overlaps(header.area));
    let cells = apart.flat_map(|reader| scan.grid(reader.sheet).within(reader.area));
    let headings: Vec<_> = cells.filter_map(|(_, cell)| cell.value.text()).map(tokens).collect();
    let quotes = |col: u32| {
        let names = column(col);
        (
            names.iter().any(|name| parents.contains(name)),
            names.iter().filter(|name| headings.iter().any(|heading| holds(heading, name))).count(),
        )
    };
    let usual = header.input(NAME).map(|names| names.col);
    let others =
        header.unread.iter().map(|heading| heading.col).filter(|col| !scan.is_column_ignored(sheet, header.area, *col));
    let mut cols: Vec<_> = usual.into_iter().chain(others).map(|col| (col, quotes(col))).collect();
    cols.retain(|(col, (by_parents, by_headings))| Some(*col) == usual || *by_parents || *by_headings > 1);
    cols.sort_by_key(|(_, quotes)| Reverse(*quotes));
    let Some(&(col, (_, by_headings))) = cols.first() else { return Vec::new() };
    let (position, field) = (
        header.unread.iter().position(|heading| heading.col == col),
        header.schema.inputs.iter().find(|field| field.key == NAME),
    );
    if let Some((position, &field)) = position.zip(field) {
        let heading = header.unread.remove(position);
        let old = header.inputs.extract_if(.., |headed| headed.sense.field == field);
        header.unread.extend(old.map(|old| Heading::unknown(old.col, old.text)));
        header.inputs.push(HeaderColumn::new(
            col,
            &heading.text,
            Sense { field, level: Level::Strong, inverse: false, unit: None },
        ));
    }
    cols.into_iter().filter(|(other, (_, quoted))| *other == col || *quoted > by_headings).map(|(col, _)| col).collect()
}

impl List {
    /// The rows that another names as its parent.
    fn parents(&self, scan: &Scan) -> Vec<u32> {
        let Layout { header, body, .. } = &self.layout;
        let Some(column) = header.input(self.names.roles.parent.key) else { return Vec::new() };
        let said: Vec<String> =
            body.rows.iter().map(|row| member_key(&text_at(scan, header.sheet, *row, column.col))).collect();
        let is_named = |name: &&Name| !name.words.is_empty() && said.contains(&name.words.concat());
        self.names.all.iter().filter(is_named).map(|name| name.row).collect()
    }

    /// A register of sites beside a table with one stock of its own is no network.
    fn belongs_to(&self, scan: &Scan, Match { header, named, .. }: &Match) -> bool {
        let (roles, schema) = (self.names.roles, header.schema);
        let is_sure =
            |key: &str| self.layout.header.input(key).is_some_and(|headed| headed.sense.level >= Level::Strong);
        let signs = [is_sure(NAME), is_sure(roles.parent.key), !self.parents(scan).is_empty()];
        let signs = signs.into_iter().filter(|sign| *sign).count();
        let mut needed = header.inputs.iter().filter(|headed| schema.is_needed(headed.sense.field.base().key));
        let has_a_demand = needed.any(|headed| !headed.sense.field.is_incidental);
        has_a_demand
            && match named.len() {
                2.. => signs > 0,
                _ if scan.hints.kind.is_some() => self.placed.is_none() || !named.is_empty(),
                1 => signs > 1,
                _ => signs > 1 && self.placed.is_none() && header.input(roles.inputs[0].key).is_none(),
            }
    }
}
