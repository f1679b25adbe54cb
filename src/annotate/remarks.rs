//! Shows the findings on the user's sheets: a highlight on each cell, and a short remark on its row.

use std::collections::BTreeMap;

use super::binding::Location;
use super::{Annotation, looks};
use crate::finding::{Finding, Severity};
use crate::recognise::{Reading, plain_text};
use crate::sheet::formula::Expr;
use crate::sheet::marks::Role;
use crate::sheet::plan::{Content, Highlight, Look};
use crate::sheet::{Area, At, Place, Value, column_name};
use crate::wording::{LABELLED, Lang, say, shortened};

/// What starts a remark of ours, for an error and for a warning, and what parts two.
const SIGNS: [&str; 2] = ["✗ ", "⚠ "];
const BETWEEN: &str = " · ";
const LONGEST_LABEL: usize = 110;

pub struct Remark {
    col: u32,
    severity: Severity,
    brief: &'static str,
}

/// The remarks of each item that has any, by row.
pub fn of(reading: &Reading, findings: &[Finding], lang: Lang) -> BTreeMap<u32, Vec<Remark>> {
    let mut remarks = BTreeMap::<u32, Vec<Remark>>::new();
    for finding in findings.iter().filter(|finding| finding.severity < Severity::Note) {
        let is_here = |place: &Place| {
            place.sheet == reading.outline().sheet
                && reading.outline().area.contains(place.at)
                && reading.outline().rows.binary_search(&place.at.row).is_ok()
        };
        let Some(Place { at, .. }) = finding.place.filter(is_here) else { continue };
        let remark = Remark { col: at.col, severity: finding.severity, brief: finding.brief(lang) };
        remarks.entry(at.row).or_default().push(remark);
    }
    remarks
}

/// What the user added to a remark: all but a sign, a label and one of `briefs`, as many times as they come.
pub fn typed_in(text: &str, briefs: &[&str]) -> String {
    let (mut typed, mut rest, mut follows_ours) = (String::new(), text, false);
    let length_of_ours = |text: &str| {
        let label = text.split(BETWEEN).next().unwrap_or_default();
        label.match_indices(": ").take_while(|(colon, _)| *colon <= 2 * LONGEST_LABEL).find_map(|(colon, _)| {
            let found = briefs.iter().filter(|brief| text[colon + 2..].starts_with(**brief));
            found.map(|brief| colon + 2 + brief.len()).max()
        })
    };
    while let Some(next) = rest.chars().next() {
        let joined = rest.strip_prefix(BETWEEN).filter(|_| follows_ours);
        let piece = joined.or(SIGNS.iter().any(|sign| rest.starts_with(sign)).then_some(rest));
        let after = piece.and_then(|piece| Some(&piece[length_of_ours(piece)?..]));
        follows_ours = after.is_some();
        rest = after.unwrap_or_else(|| {
            typed.push(next);
            &rest[next.len_utf8()..]
        });
    }
    typed.trim().to_owned()
}

impl Annotation<'_> {
    /// `earlier` is the column as the last run left it.
    pub(super) fn write_remarks(
        &mut self,
        reading: &Reading,
        location: Location,
        earlier: Option<Area>,
        remarks: &BTreeMap<u32, Vec<Remark>>,
    ) {
        let (book, outline, lang) = (self.book, reading.outline(), self.lang);
        let goes_with_rows = self.goes_with_rows(reading, location);
        // An address would be wrong after a sort, so a remark names its column, and its item if a sort leaves it behind.
        let start = |remark: &Remark, row: u32| {
            let headings =
                outline.header.rows().rev().map(|row| book.sheets[outline.sheet].cells.value(At::new(row, remark.col)));
            let heading = headings
                .filter_map(Value::text)
                .find(|text| text.contains(char::is_alphabetic) && !text.starts_with('('));
            let heading = heading
                .map_or_else(|| column_name(remark.col), |text| text.split_whitespace().collect::<Vec<_>>().join(" "));
            let item = outline.rows.binary_search(&row).ok().filter(|_| !goes_with_rows);
            let item = item.map_or(String::new(), |item| shortened(&reading.title(item)) + ", ");
            let label = format!("{item}{}", shortened(&heading)).replace(BETWEEN, " ");
            SIGNS[usize::from(remark.severity != Severity::Error)].to_owned() + &say!(lang, LABELLED, label, "")
        };
        let mut texts = BTreeMap::<u32, String>::new();
        for (&row, remarks) in remarks {
            let starts: Vec<String> = remarks.iter().map(|remark| start(remark, row)).collect();
            let pieces: Vec<String> =
                remarks.iter().zip(&starts).map(|(remark, start)| format!("{start}{}", remark.brief)).collect();
            texts.insert(row, pieces.join(BETWEEN));
            for (remark, start) in remarks.iter().zip(starts).filter(|_| goes_with_rows) {
                self.remarked
                    .insert((Place::new(outline.sheet, row, remark.col), remark.severity), (location.col, start));
            }
        }
        let longest = texts.values().map(|text| text.chars().count()).max().unwrap_or(0);
        self.widen(location.sheet, location.col, longest.min(70) as f64 + 2.0);
        let earlier = earlier
            .map(|area| Area::column(area.first.col, area.first.row + 1, area.last.row.max(outline.area.last.row)));
        for (at, cell) in earlier.into_iter().flat_map(|area| book.sheets[outline.sheet].cells.within(area)) {
            let Some(old) = cell.value.text().filter(|_| cell.formula.is_none()) else {
                // A number or a formula of the user's cannot share its cell.
                texts.remove(&at.row);
                self.remarked.retain(|(place, _), _| (place.sheet, place.at.row) != (outline.sheet, at.row));
                continue;
            };
            let typed = typed_in(&plain_text(&cell.value), self.briefs);
            let ours = texts.remove(&at.row).unwrap_or_default();
            let new = format!("{ours} {typed}").trim().to_owned();
            texts.extend((new != old.trim()).then_some((at.row, new)));
        }
        for (row, text) in texts {
            let content = Content::Value(if text.is_empty() { Value::Empty } else { text.into() });
            self.put(
                Place::new(location.sheet, row, location.col),
                content,
                Look::Own(looks::REMARK.formatted(looks::INDENTED)),
            );
        }
    }

    pub(super) fn highlight(&mut self, findings: &[Finding]) {
        let mut worst = BTreeMap::<(usize, u32, u32), Severity>::new();
        for finding in findings.iter().filter(|finding| finding.severity < Severity::Note) {
            // A mere doubt is no reason to touch a sheet that holds no table.
            let is_worth_it =
                |place: &Place| finding.severity == Severity::Error || self.edits.contains_key(&place.sheet);
            let Some(Place { sheet, at }) = finding.place.filter(is_worth_it) else { continue };
            worst
                .entry((sheet, at.col, at.row))
                .and_modify(|known| *known = finding.severity.min(*known))
                .or_insert(finding.severity);
        }
        // A highlight stays where it is in a sort, so it shows only while its remark is beside it.
        let mut runs = BTreeMap::<(usize, Severity, Option<(u32, String)>), Vec<Area>>::new();
        for ((sheet, col, row), severity) in worst {
            let remark = self.remarked.remove(&(Place::new(sheet, row, col), severity));
            let areas = runs.entry((sheet, severity, remark)).or_default();
            match areas.last_mut().filter(|area| area.last.col == col && area.last.row + 1 == row) {
                Some(area) => area.last.row = row,
                None => areas.push(Area::cell(At::new(row, col))),
            }
        }
        for ((sheet, severity, remark), areas) in runs {
            let when = remark.map(|(col, start)| {
                let cell = Expr::Name(format!("${}", At { col, ..areas[0].first }));
                Expr::call("ISNUMBER", [Expr::call("FIND", [Expr::Constant(start.into()), cell])]).to_string()
            });
            let (colour, fill) = if severity == Severity::Error { looks::BAD } else { looks::DOUBTFUL };
            self.edit(sheet).highlights.push(Highlight { areas, when, colour, fill });
        }
        for mark in self.old.iter().filter(|mark| mark.role == Role::Highlighted) {
            self.edit(mark.sheet);
        }
        let highlighted: Vec<usize> =
            self.edits.values().filter(|edit| !edit.highlights.is_empty()).map(|edit| edit.sheet).collect();
        for sheet in highlighted {
            self.mark(0, Role::Highlighted, &format!("sheet_{sheet}"), sheet, Area::default(), "");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::typed_in;

    #[test]
    fn only_our_own_words_are_taken_out_of_a_remark() {
        for (text, typed) in [
            ("✗ E5: empty cell · F5: zero value", ""),
            (
                "✗ MTBF: h: empty cell · ⚠ TAT : zero value – asked the supplier · by mail",
                "– asked the supplier · by mail",
            ),
            ("seen ✗ MTBF: empty cell", "seen"),
            ("⚠ Paul: check this", "⚠ Paul: check this"),
        ] {
            assert_eq!(typed_in(text, &["empty cell", "empty", "zero value"]), typed);
        }
    }
}
