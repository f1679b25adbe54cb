//! Joins a list of members, such as sites, to the tables whose headings name them.

use std::cmp::Reverse;

use super::field::{Field, Link, Measure, MemberRoles, NAME};
use super::harmless::{self, Content};
use super::header::{Header, HeaderColumn, Probe};
use super::headings::{self, Heading};
use super::layout::Layout;
use super::links::Linker;
use super::member_fields::member_key;
use super::period_runs::RecentRuns;
use super::scan::{Scan, plain_text};
use super::values::Raw;
use super::vocabulary::{Level, Sense, unit_of};
use super::words::{generalised, tokens};
use crate::sheet::{Area, At, MAX_ROWS, Place};

/// Words that stand between a field's name and a member's.
const LINKING: [&str; 14] =
    ["at", "in", "for", "on", "a", "au", "aux", "en", "sur", "pour", "du", "de", "site", "base"];

/// How many rows that hold only a name are looked at, under the last that has figures.
const MOST_BARE_ROWS: u32 = 8;

/// A list whose rows may be members.
struct List {
    layout: Layout,
    link: &'static Link,
    roles: &'static MemberRoles,
    /// Of every row: a member with no figures looks like a title, and is one only if something names it.
    names: Vec<Name>,
    /// Its index among the tables, once one reads it.
    placed: Option<usize>,
}

struct Name {
    row: u32,
    text: String,
    words: Vec<String>,
}

/// A header, read with a list's names.
struct Match {
    header: Header,
    list: usize,
    /// The rows of the members that its headings name.
    named: Vec<u32>,
}

fn text_at(scan: &Scan, sheet: usize, row: u32, col: u32) -> String {
    plain_text(&Raw::input(scan, Place::new(sheet, row, col)).value).trim().to_owned()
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
                        .then(|| self.list(header, link, roles))
                        .flatten(),
                );
            }
            let pairs = readers.iter().flat_map(|header| lists.iter().enumerate().map(move |list| (header, list)));
            let apart = pairs.filter(|(header, (_, list))| !list.layout.overlaps(header));
            let mut matches: Vec<Match> =
                apart.map(|(header, (index, list))| list.read(self.scan, header, index)).collect();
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

    fn list(&self, mut header: Header, link: &'static Link, roles: &'static MemberRoles) -> Option<List> {
        take_count(self.scan, &mut header);
        let (col, layout) = (header.input(NAME)?.col, self.lay_out(header));
        let name = |row: u32| {
            let text = text_at(self.scan, layout.header.sheet, row, col);
            Name { row, words: tokens(&text), text }
        };
        let names = (layout.header.area.last.row + 1..MAX_ROWS).map(name);
        let last = *layout.body.rows.last()?;
        let names =
            names.take_while(|name| name.row <= last || !name.text.is_empty() && name.row <= last + MOST_BARE_ROWS);
        let is_total = |row: u32| layout.body.total_rows.iter().any(|total| total.row == row && total.is_labelled);
        let is_left_out = |row: u32| is_total(row) || layout.body.ignored_rows.contains(&row);
        let names = names.filter(|name| !name.text.is_empty() && !is_left_out(name.row)).collect();
        Some(List { layout, link, roles, names, placed: None })
    }

    fn join_list(&mut self, list: &mut List, Match { header, named, .. }: Match) {
        let mut table = self.lay_out(header);
        if table.body.rows.is_empty() {
            return;
        }
        take_strays(self.scan, &mut table, list.roles.inputs[0]);
        let target = list.placed.unwrap_or_else(|| {
            let members = [named, list.parents(self.scan)].concat();
            list.layout.body.take_as_items(&members);
            self.make_room_for(&list.layout);
            self.tables.push(Some(list.layout.clone()));
            self.tables.len() - 1
        });
        list.placed = Some(target);
        table.links.push((list.link, target));
        table.added_inputs = list.names.iter().map(|name| list.roles.inputs[0].of_member(&name.text)).collect();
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

/// Typed whole numbers that stand among the members' columns, or under the field's name, are taken for the column of a
/// member that is not listed. The kind reports it.
fn take_strays(scan: &Scan, table: &mut Layout, field: &'static Field) {
    let (header, rows) = (&mut table.header, &table.body.rows);
    loop {
        let is_beside = |col: u32| {
            header.inputs.iter().any(|headed| headed.sense.field.base() == field && headed.col.abs_diff(col) == 1)
        };
        let is_stray = |heading: &Heading| {
            let are_counts = matches!(Content::of(scan, header.sheet, heading.col, rows, false),
                Content::Quantities(numbers) if numbers.iter().all(|number| *number >= 0.0 && number.fract() == 0.0));
            let names_it =
                |word: &String| word.len() > 1 && scan.vocabulary.senses(word).iter().any(|sense| sense.field == field);
            are_counts
                && (is_beside(heading.col) || tokens(&heading.text).iter().any(names_it))
                && heading.senses.iter().all(|sense| sense.field.measure == Measure::Text)
                && unit_of(&heading.text).is_none()
                && !harmless::by_words(&heading.text)
                && scan.precedents(Place::new(header.sheet, rows[0], heading.col)).is_empty()
                && !scan.is_column_ignored(header.sheet, header.area, heading.col)
        };
        let Some(position) = header.unread.iter().position(is_stray) else { return };
        let Heading { col, text, .. } = header.unread.remove(position);
        let sense = Sense { field: field.of_member(&text), level: Level::Strong, inverse: false, unit: None };
        header.inputs.push(HeaderColumn::new(col, &text, sense));
    }
}

impl List {
    /// The rows that another names as its parent.
    fn parents(&self, scan: &Scan) -> Vec<u32> {
        let Layout { header, body, .. } = &self.layout;
        let Some(column) = header.input(self.roles.parent.key) else { return Vec::new() };
        let said: Vec<String> =
            body.rows.iter().map(|row| member_key(&text_at(scan, header.sheet, *row, column.col))).collect();
        let is_named = |name: &&Name| !name.words.is_empty() && said.contains(&name.words.concat());
        self.names.iter().filter(is_named).map(|name| name.row).collect()
    }

    /// A register of sites beside a table with one stock of its own is no network.
    fn belongs_to(&self, scan: &Scan, found: &Match) -> bool {
        let is_sure =
            |key: &str| self.layout.header.input(key).is_some_and(|headed| headed.sense.level >= Level::Strong);
        let signs = [is_sure(NAME), is_sure(self.roles.parent.key), !self.parents(scan).is_empty()];
        let signs = signs.into_iter().filter(|sign| *sign).count();
        let has_its_own = found.header.input(self.roles.inputs[0].key).is_some();
        match found.named.len() {
            2.. => signs > 0,
            _ if scan.hints.kind.is_some() => self.placed.is_none() || !found.named.is_empty(),
            1 => signs > 1,
            _ => signs > 1 && self.placed.is_none() && !has_its_own,
        }
    }

    fn read(&self, scan: &Scan, header: &Header, list: usize) -> Match {
        let (schema, sheet, area) = (header.schema, header.sheet, header.area);
        let probe = Probe::under(scan, sheet, area);
        let (mut others, mut own) = (Vec::new(), Vec::new());
        for heading in headings::within(scan, &RecentRuns::default(), sheet, area) {
            match self.column(scan, header, &heading) {
                Some(column) => own.push(column),
                None => others.push(heading),
            }
        }
        let mut read = Header::read(schema, schema.needs_if_linked, &others, area, &probe, &|_| None);
        let mut named: Vec<u32> = own.iter().map(|(row, _)| *row).collect();
        named.sort_unstable();
        named.dedup();
        for (_, headed) in own {
            let is_input = self.roles.inputs.contains(&headed.sense.field.base());
            let columns = if is_input { &mut read.inputs } else { &mut read.results };
            match columns.iter_mut().find(|first| first.sense.field.key == headed.sense.field.key) {
                Some(first) if is_input => first.rivals.push(headed),
                Some(_) => read.unread.push(Heading::unknown(headed.col, headed.text)),
                None => columns.push(headed),
            }
        }
        Match { header: read, list, named }
    }

    /// The longest name in `text`, and the words that are left.
    fn named_in(&self, text: &str) -> Option<(&Name, Vec<String>)> {
        let words = tokens(text);
        let start = |name: &Name| {
            // Beside a site “N”, “n” is still the quantity.
            let is_spelt = name.text.chars().count() > 1
                || text.split(|c: char| !c.is_alphanumeric()).any(|word| word == name.text);
            words.windows(name.words.len().max(1)).rposition(|window| window == name.words).filter(|_| is_spelt)
        };
        let found = self.names.iter().rev().filter_map(|name| Some((name, start(name)?)));
        let run_together =
            || self.names.iter().find(|name| name.words.len() > 1 && name.words.concat() == words.concat());
        match found.max_by_key(|(name, _)| name.words.len()) {
            Some((name, start)) => Some((name, [&words[..start], &words[start + name.words.len()..]].concat())),
            None => Some((run_together()?, Vec::new())),
        }
    }

    /// The field that some words name for a member.
    fn sense(&self, scan: &Scan, words: &[String]) -> Option<Sense> {
        let telling: Vec<&str> = words.iter().map(String::as_str).filter(|word| !LINKING.contains(word)).collect();
        let is_ours = |sense: &Sense| {
            sense.level > Level::Loose
                && self.roles.inputs.iter().chain(self.roles.results).any(|field| *field == sense.field)
        };
        let of = |text: String| {
            scan.vocabulary.senses(&text).iter().copied().filter(is_ours).max_by_key(|sense| sense.level)
        };
        of(words.join(" ")).or_else(|| of(telling.join(" ")))
    }

    /// A heading that names a member: alone, with a field's name, or under or over one. Returns the member's row too.
    fn column(&self, scan: &Scan, header: &Header, heading: &Heading) -> Option<(u32, HeaderColumn)> {
        let place = header.heading_place(scan, heading.col);
        let own = text_at(scan, header.sheet, place.at.row, heading.col);
        let with_row_above =
            Area { first: At::new(header.area.first.row.saturating_sub(1), header.area.first.col), ..header.area };
        let above = place.at.row.checked_sub(1).and_then(|row| scan.words(header.sheet, At::new(row, heading.col)));
        let group = above
            .map(str::to_owned)
            .or_else(|| Some(headings::group_above(scan, header.sheet, with_row_above, place.at)?.0));
        let group = group.unwrap_or_default();
        let (name, words, text) = match self.named_in(&heading.text).or_else(|| self.named_in(&own)) {
            Some((name, words)) if words.is_empty() && self.sense(scan, &tokens(&group)).is_some() => {
                (name, tokens(&group), format!("{group} {own}"))
            }
            Some((name, words)) => (name, words, heading.text.clone()),
            None => {
                let (name, _) = self
                    .named_in(&group)
                    .filter(|(_, words)| words.iter().all(|word| LINKING.contains(&word.as_str())))?;
                (name, tokens(&own), format!("{group} {own}"))
            }
        };
        let plain = Sense { field: self.roles.inputs[0], level: Level::Strong, inverse: false, unit: None };
        let sense = match scan.mapped(&own, place) {
            Some(meaning) => Sense { level: Level::Mapped, ..self.sense(scan, &tokens(&meaning.replace('_', " ")))? },
            None if words.iter().all(|word| LINKING.contains(&word.as_str())) => plain,
            // “Qty North” may count the units fitted there.
            None if words == ["quantity"] || words == ["quantite"] => Sense { level: Level::Loose, ..plain },
            None => self.sense(scan, &words)?,
        };
        let unit = sense.unit.or(unit_of(&text).filter(|_| sense.field.measure != Measure::Count));
        Some((
            name.row,
            HeaderColumn::new(heading.col, &text, Sense { field: sense.field.of_member(&name.text), unit, ..sense }),
        ))
    }
}
