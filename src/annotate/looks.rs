//! The colours and styles of everything that we add.

use crate::sheet::plan::Highlight;
use crate::sheet::style::{Align, Colour, Style};
use crate::sheet::{Area, Value};
use crate::wording::{Lang, NO, YES};

pub const INK: Colour = 0x1F3864;
pub const GREY: Colour = 0x595959;
pub const RULE: Colour = 0xD0D5DD;
pub const PALE: Colour = 0xEEF2F8;
/// Text and fill.
pub const BAD: (Colour, Colour) = (0x9C0006, 0xFFC7CE);
pub const DOUBTFUL: (Colour, Colour) = (0x7F5200, 0xFFEB9C);
pub const GOOD: (Colour, Colour) = (0x006100, 0xC6EFCE);
/// Told apart by the colour-blind too.
pub const SERIES: [Colour; 4] = [0x2F5597, 0xE07B00, 0x009E73, 0x7F7F7F];

pub const TITLE: Style = Style { bold: true, font_size: Some(16), colour: Some(INK), ..Style::PLAIN };
pub const SECTION: Style = Style { bold: true, font_size: Some(12), colour: Some(INK), ..Style::PLAIN };
pub const HEADING: Style = Style {
    bold: true,
    colour: Some(0xFFFFFF),
    fill: Some(INK),
    border: Some(RULE),
    align: Align::Centre,
    wrap: true,
    ..Style::PLAIN
};
pub const CELL: Style = Style { border: Some(RULE), ..Style::PLAIN };
pub const LABEL: Style = Style { align: Align::Right, ..Style::PLAIN };
pub const TOTAL: Style =
    Style { bold: true, fill: Some(PALE), border: Some(RULE), align: Align::Right, ..Style::PLAIN };
/// A cell that the user may type in.
pub const INPUT: Style = Style { fill: Some(0xFFF9E5), border: Some(RULE), unlocked: true, ..Style::PLAIN };
/// Sets a word off from the figure on its left. The plain text format would turn a formula into text.
pub const INDENTED: &str = "General;-General;General;\"  \"@";
pub const REMARK: Style = Style { italic: true, colour: Some(GREY), ..Style::PLAIN };

/// Green for yes and red for no, so that the colour follows edits as the verdict does.
pub fn verdict(area: Area, lang: Lang) -> [Highlight; 2] {
    [(YES, GOOD), (NO, BAD)].map(|(word, (colour, fill))| Highlight {
        areas: vec![area],
        when: Some(format!("{}=\"{}\"", area.first, word.of(lang))),
        colour,
        fill,
    })
}

/// The width, in characters, under which none of `values` shows as ####. It leaves room for edits.
pub fn width_for<'a>(values: impl IntoIterator<Item = &'a Value>, number_format: &str) -> f64 {
    let (mut largest, mut longest) = (0f64, 0);
    for value in values {
        largest = largest.max(value.number().map_or(0.0, f64::abs));
        longest = longest.max(value.text().map_or(0, |text| text.chars().count()));
    }
    let whole_digits =
        if number_format.contains(['E', 'y']) { 0.0 } else { (largest.max(1.0).log10().floor() + 1.0) * 4.0 / 3.0 };
    let number_format = if number_format == INDENTED { "" } else { number_format };
    let fixed = number_format.trim_start_matches(['#', ',']).len() + usize::from(number_format.ends_with('%'));
    (whole_digits + fixed as f64 + 1.5).max(longest.min(40) as f64 + 3.0)
}
