//! Highlights, as conditional formats that a later run can tell from the user's own.

use std::collections::BTreeSet;

use super::cells::fits;
use super::schema::WORKSHEET;
use super::styles::Styles;
use super::xml::Element;
use crate::sheet::Area;
use crate::sheet::formula;
use crate::sheet::plan::Highlight;

/// Always true. Unlike an attribute of our own, it survives a save by any spreadsheet program.
const MARKER: &str = "ISTEXT(\"sparesheet\")";
/// Keeps a list of areas under 8,192 characters.
const AREAS_PER_RULE: usize = 350;
const HOLDERS_OF_RULES: [&str; 4] = ["conditionalFormatting", "conditionalFormattings", "ext", "extLst"];

/// Replaces the highlights of an earlier run. Returns whether `sheet` changed.
pub fn replace(sheet: &mut Element, highlights: &[Highlight], styles: &mut Styles) -> bool {
    let removed = remove_ours(sheet);
    let mut ours = Vec::new();
    for highlight in highlights {
        for (areas, condition) in rules(highlight) {
            let rule = Element::new("cfRule")
                .with("type", "expression")
                .with("dxfId", styles.highlight(highlight.colour, highlight.fill))
                .with("priority", ours.len() + 1)
                .with_children([Element::new("formula").with_text(&condition)]);
            ours.push(
                Element::new("conditionalFormatting").with("sqref", areas).with_children([rule]).under(sheet.prefix()),
            );
        }
    }
    if !removed && ours.is_empty() {
        return false;
    }
    renumber(sheet, ours.len() + 1);
    let position = sheet.position_for("conditionalFormatting", WORKSHEET);
    sheet.children.splice(position..position, ours);
    true
}

/// The list of areas and the formula of each rule.
fn rules(highlight: &Highlight) -> Vec<(String, String)> {
    let Some(origin) = highlight.areas.first().map(|area| area.first) else { return Vec::new() };
    let mut areas: Vec<_> = highlight.areas.iter().copied().filter(|area| fits(area.last)).collect();
    areas.sort_unstable_by_key(|area| (area.first.col, area.first.row, area.last));
    areas.dedup();
    // Programs disagree on the cell that a formula is relative to, unless the first is both topmost and leftmost.
    let groups = areas.chunk_by(|one, other| highlight.when.is_none() || one.first.col == other.first.col);
    let rule = |areas: &[Area]| {
        let condition = match &highlight.when {
            Some(when) => format!("AND({MARKER},{})", formula::stored(&formula::moved(when, origin, areas[0].first))),
            None => MARKER.to_owned(),
        };
        (areas.iter().map(Area::to_string).collect::<Vec<_>>().join(" "), condition)
    };
    groups.flat_map(|group| group.chunks(AREAS_PER_RULE)).map(rule).collect()
}

/// Looks in the extension list too, where Excel moves the rules that refer to another sheet.
fn remove_ours(parent: &mut Element) -> bool {
    let mut removed = false;
    parent.children.retain_mut(|child| {
        let is_spent = if HOLDERS_OF_RULES.contains(&child.local_name()) && remove_ours(child) {
            removed = true;
            child.children.iter().all(|rest| rest.local_name() == "sqref")
        } else {
            child.local_name() == "cfRule" && child.children.iter().any(|formula| formula.text().contains(MARKER))
        };
        removed |= is_spent;
        !is_spent
    });
    removed
}

/// Numbers the user's rules from `first`, in the order that they had.
fn renumber(sheet: &mut Element, first: usize) {
    let priority = |rule: &Element| rule.number::<i64>("priority").filter(|_| rule.local_name() == "cfRule");
    let mut priorities = BTreeSet::new();
    sheet.visit(&mut |element| priorities.extend(priority(element)));
    let priorities = Vec::from_iter(priorities);
    sheet.visit(&mut |element| {
        if let Some(old) = priority(element) {
            element.set("priority", first + priorities.partition_point(|&other| other < old));
        }
    });
}
