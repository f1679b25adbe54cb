//! Shows the findings on the user's sheets: a highlight on each cell, and a short remark on its row.

use std::collections::BTreeMap;

use super::binding::Location;
use super::{Annotation, looks};
use crate::finding::{Finding, Severity};
use crate::recognise::Reading;
use crate::sheet::marks::Role;
use crate::sheet::plan::{Content, Highlight, Look};
use crate::sheet::{Area, At, Cell, Place};
use crate::wording::{LABELLED, Lang, say};

/// What starts a remark of ours, for an error and for a warning. Any other text in that column is the user's.
const SIGNS: [&str; 2] = ["✗ ", "⚠ "];

pub fn is_ours(cell: &Cell) -> bool {
    cell.value.text().is_some_and(|text| SIGNS.iter().any(|sign| text.starts_with(sign)))
}

/// The remark of each item that has one, by row.
pub fn of(reading: &Reading, findings: &[Finding], lang: Lang) -> BTreeMap<u32, String> {
    let mut remarks = BTreeMap::<u32, String>::new();
    for finding in findings.iter().filter(|finding| finding.severity < Severity::Note) {
        let is_here = |place: &Place| {
            place.sheet == reading.outline().sheet
                && reading.outline().area.contains(place.at)
                && reading.outline().rows.binary_search(&place.at.row).is_ok()
        };
        let Some(Place { at, .. }) = finding.place.filter(is_here) else { continue };
        let remark = remarks.entry(at.row).or_default();
        remark.push_str(if remark.is_empty() {
            SIGNS[usize::from(finding.severity != Severity::Error)]
        } else {
            " · "
        });
        remark.push_str(&say!(lang, LABELLED, at, finding.brief(lang)));
    }
    remarks
}

impl Annotation<'_> {
    pub(super) fn write_remarks(&mut self, location: Location, remarks: &BTreeMap<u32, String>) {
        for (&row, remark) in remarks {
            let place = Place::new(location.sheet, row, location.col);
            if self.is_own_sheet(location.sheet)
                || self.book.cell(place).is_none_or(|cell| cell.is_blank() || is_ours(cell))
            {
                self.put(
                    place,
                    Content::Value(remark.as_str().into()),
                    Look::Own(looks::REMARK.formatted(looks::INDENTED)),
                );
            }
        }
        let longest = remarks.values().map(|remark| remark.chars().count()).max().unwrap_or(0);
        self.widen(location.sheet, location.col, longest.min(70) as f64 + 2.0);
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
        let mut runs = BTreeMap::<(usize, Severity), Vec<Area>>::new();
        for ((sheet, col, row), severity) in worst {
            let areas = runs.entry((sheet, severity)).or_default();
            match areas.last_mut().filter(|area| area.last.col == col && area.last.row + 1 == row) {
                Some(area) => area.last.row = row,
                None => areas.push(Area::cell(At::new(row, col))),
            }
        }
        for ((sheet, severity), areas) in runs {
            let (colour, fill) = if severity == Severity::Error { looks::BAD } else { looks::DOUBTFUL };
            self.edit(sheet).highlights.push(Highlight { areas, when: None, colour, fill });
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
