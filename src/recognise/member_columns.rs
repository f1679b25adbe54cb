//! Which of a table's columns belong to one member of a list, by the names in their headings.

use super::field::{Field, Measure, MemberRoles};
use super::harmless::{self, Content};
use super::header::{Header, HeaderColumn};
use super::headings::{self, Heading};
use super::layout::Layout;
use super::period_runs::RecentRuns;
use super::probe::Probe;
use super::scan::{Scan, plain_text};
use super::values::Raw;
use super::vocabulary::{Level, Sense, unit_of};
use super::words::tokens;
use crate::sheet::{Area, At, Place};

/// Words that stand between a field's name and a member's, or that only say that members follow.
const LINKING: [&str; 18] = [
    "at", "in", "for", "on", "by", "per", "a", "au", "aux", "en", "sur", "pour", "du", "de", "site", "base",
    "location", "lieu",
];

/// What a member is called in one column of its list.
pub struct Name {
    pub row: u32,
    /// What its fields are named after, which is the same for all its names.
    pub member: String,
    pub text: String,
    pub words: Vec<String>,
}

pub struct Names {
    pub all: Vec<Name>,
    pub roles: &'static MemberRoles,
}

pub fn text_at(scan: &Scan, sheet: usize, row: u32, col: u32) -> String {
    plain_text(&Raw::input(scan, Place::new(sheet, row, col)).value).trim().to_owned()
}

fn are_linking(words: &[String]) -> bool {
    words.iter().all(|word| LINKING.contains(&word.as_str()))
}

/// The words over a heading, unless they start at the table's edge, as its title does.
fn group_over(scan: &Scan, header: &Header, at: At) -> Option<String> {
    let (row, first) = (at.row.checked_sub(1)?, header.area.first.col);
    let window = Area { first: At::new(row, first + 1), ..header.area };
    if scan.merged_at(header.sheet, At::new(row, at.col)).is_some_and(|merged| merged.first.col <= first) {
        return None;
    }
    let above = scan.words(header.sheet, At::new(row, at.col)).map(|text| text.trim().to_owned());
    above.or_else(|| Some(headings::group_above(scan, header.sheet, window, at)?.0))
}

impl Names {
    /// The header with its members' columns, and the rows of the members that it names.
    pub fn read(&self, scan: &Scan, header: &Header) -> (Header, Vec<u32>) {
        let (schema, sheet, area) = (header.schema, header.sheet, header.area);
        let (mut others, mut own) = (Vec::new(), Vec::new());
        for heading in headings::within(scan, &RecentRuns::default(), sheet, area) {
            match self.column(scan, header, &heading) {
                Some(column) => own.push(column),
                None => others.push(heading),
            }
        }
        let mut read =
            Header::read(schema, schema.needs_if_linked, &others, area, &Probe::under(scan, sheet, area), &|_| None);
        let mut named: Vec<u32> = own.iter().map(|(row, _)| *row).collect();
        named.sort_unstable();
        named.dedup();
        own.sort_by_key(|(_, headed)| headed.sense.level == Level::Loose);
        for (_, headed) in own {
            let is_input = self.roles.inputs.contains(&headed.sense.field.base());
            let columns = if is_input { &mut read.inputs } else { &mut read.results };
            match columns.iter_mut().find(|first| first.sense.field.key == headed.sense.field.key) {
                Some(first) if is_input && (headed.sense.level > Level::Loose || first.sense.level == Level::Loose) => {
                    first.rivals.push(headed)
                }
                Some(_) => read.unread.push(Heading::unknown(headed.col, headed.text)),
                None => columns.push(headed),
            }
        }
        (read, named)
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
        let found = self.all.iter().rev().filter_map(|name| Some((name, start(name)?)));
        let run_together =
            || self.all.iter().find(|name| name.words.len() > 1 && name.words.concat() == words.concat());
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
        let (own, group) = (text_at(scan, header.sheet, place.at.row, heading.col), group_over(scan, header, place.at));
        let both = group.as_ref().map_or(own.clone(), |group| format!("{group} {own}"));
        let is_bare = |text: &str| self.named_in(text).filter(|(_, words)| are_linking(words)).map(|(name, _)| name);
        let named = self.named_in(&own).filter(|(_, words)| self.sense(scan, words).is_some());
        let (name, words, text, is_alone) = match (is_bare(&own), named.or_else(|| self.named_in(&heading.text))) {
            (Some(name), _) => (name, tokens(group.as_deref().unwrap_or_default()), both, true),
            (_, Some((name, words))) => {
                (name, words, heading.text.clone(), is_bare(own.split(['(', '[']).next()?).is_some())
            }
            _ => (is_bare(&group?)?, tokens(&own), both, false),
        };
        let plain = Sense { field: self.roles.inputs[0], level: Level::Strong, inverse: false, unit: None };
        // “Qty North” may count the units fitted there, and “North” under other words may hold anything.
        let may_be_plain = is_alone || words == ["quantity"] || words == ["quantite"];
        let sense = match scan.mapped(&own, place) {
            Some(meaning) => Sense { level: Level::Mapped, ..self.sense(scan, &tokens(&meaning.replace('_', " ")))? },
            None if are_linking(&words) => plain,
            None => self.sense(scan, &words).or(may_be_plain.then_some(Sense { level: Level::Loose, ..plain }))?,
        };
        let unit = sense.unit.or(unit_of(&text).filter(|_| sense.field.measure != Measure::Count));
        Some((
            name.row,
            HeaderColumn::new(heading.col, &text, Sense { field: sense.field.of_member(&name.member), unit, ..sense }),
        ))
    }
}

/// Typed whole numbers that stand among the members' columns, or under the field's name, are taken for the column of a
/// member that is not listed. The kind reports it.
pub fn take_strays(scan: &Scan, table: &mut Layout, field: &'static Field) {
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
                && group_over(scan, header, header.heading_place(scan, heading.col).at)
                    .is_none_or(|group| tokens(&group).iter().any(names_it))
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
