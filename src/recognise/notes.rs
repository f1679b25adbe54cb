//! Words that may change what a table's figures mean: a note near it, a remark on a row, a comment on a cell.

use super::doubtful_rows::YES;
use super::field::Measure;
use super::harmless::Content;
use super::layout::Layout;
use super::reading::Reading;
use super::scan::{Scan, holds_figure, sample};
use super::units::{self, Unit};
use super::words::{folded, holds, known_phrases, tokens};
use super::{dates, harmless, numbers};
use crate::sheet::{Area, At, Cell, Place};

/// How many used rows above a table, and how many rows under it, are read for notes.
const NEAR: u32 = 12;
/// The key of how many of a row's units must work.
const REQUIRED: &str = "required";
/// Round the clock is what is assumed anyway.
const USUAL: [f64; 4] = [24.0, 7.0, 365.0, 8760.0];

known_phrases! {
    NUMBERS: "one|two|three|four|five|six|seven|eight|nine|ten|twelve|half|twice|double|un|une|deux|trois|quatre|cinq|sept|huit|neuf|dix|douze|moitié";
    /// With a number, they say how hard the equipment works or how far its figures can be trusted.
    OF_USE: "per day|per week|per month|per year|a day|a week|a month|a year|per jour|per semaine|per mois|per an|per j|duty|utilisation|\
        utilization|scrap|rebut|nff|multiply|multiplier|divide|diviser|factor|facteur|coefficient|of the time|du temps";
    /// A number of them multiplies the demand.
    COUNTED: "shift|équipe|depot|dépôt|site|base";
    /// They say so with no number.
    TELLING: "single shift|day shift|weekday|part time|seasonal|saisonnier|en semaine|jour ouvré|working day|business day|derate|derated|derating|\
        no fault found|in cycle|en cycle|in landing|in km|en km|flight hour|heure de vol|in thousand|en millier|in million|en million|\
        share this|shared with|shared by|mutualisé|partagé avec|partagé entre|per site|per depot|per dépôt|per base|quarantine|quarantaine|unserviceable|\
        for repair|en réparation|hors service|on loan|reserved for|réservé";
    BEFORE_A_UNIT: "in|en|is|are|est|sont|as";
    NOT_ACTIVE: "standby|stand by|passive|cold|froide|secours|en veille";
    REDUNDANT: "redundant|redundancy|redondant|redondante|redondance|in parallel|en parallèle|duty standby|duty stand by|normal secours";
 OF_REMARKS: "comment|commentaire|remark|remarque|note|observation|bemerkung|kommentar|comentario|nota";
}

/// `word` is a token, so "mois" has lost its last letter.
fn is_time(word: &str) -> bool {
    let is_whole_word = word.len() > 2 || ["h", "j", "an"].contains(&word);
    word == "moi" || is_whole_word && matches!(units::parse(word), Some(Unit::Time(hours)) if hours >= 1.0 / 60.0)
}

/// `stated` are the units of time that the table's columns have. A note that gives another may be about one of them.
fn bears_on_results(text: &str, stated: &[Unit]) -> bool {
    let words = words_and_numbers(text);
    let is_number = |word: &String| {
        word.parse::<u32>().is_ok_and(|number| !USUAL.contains(&number.into()) && !(1990..2100).contains(&number))
            || NUMBERS.are(std::slice::from_ref(word))
    };
    let unit_after = |pair: &[String]| is_number(&pair[0]) && (is_time(&pair[1]) || COUNTED.are(&pair[1..]));
    let gives_another_unit = |pair: &[String]| {
        let unit = units::parse(if pair[1] == "moi" { "mois" } else { &pair[1] });
        BEFORE_A_UNIT.are(&pair[..1]) && is_time(&pair[1]) && unit.is_some_and(|unit| !stated.contains(&unit))
    };
    TELLING.are_in(&words)
        || words.windows(2).any(unit_after)
        || words.iter().any(is_number) && OF_USE.are_in(&words)
        || words.windows(2).any(gives_another_unit)
}

/// A number that counts something, as in "plus 8 on order", and not one that names, as in "Phase 2 review" or a date.
fn counts_something(text: &str, known: &[f64]) -> bool {
    let words: Vec<&str> =
        text.split(|c: char| c.is_whitespace() || "()+".contains(c)).filter(|word| !word.is_empty()).collect();
    let is_word =
        |word: &str| word.chars().next().is_some_and(char::is_lowercase) && dates::month_named(&folded(word)).is_none();
    (0..words.len().saturating_sub(1)).any(|index| {
        let is_new =
            |number: f64| !known.contains(&number) && !USUAL.contains(&number) && !(1900.0..2100.0).contains(&number);
        let is_page = words.len() == 3 && words[2].parse::<u32>().is_ok();
        let names = index > 0
            && !text.contains(&format!("({}", words[index]))
            && (!is_word(words[index - 1]) || harmless::describes(words[index - 1]));
        words[index].parse::<u32>().is_ok_and(|number| is_new(number.into()))
            && is_word(words[index + 1])
            && !names
            && !is_page
    })
}

/// "2 off" in a name, or "3 x 50 %" and "2oo3" in any other cell.
fn gives_a_count(text: &str, is_name: bool) -> bool {
    let words = words_and_numbers(text);
    let is_digit = |word: &String| word.parse::<u8>().is_ok();
    let follows =
        |word: &str| ["off", "exemplaire"].contains(&word) || !is_name && ["x", "oo", "parmi"].contains(&word);
    words.windows(2).any(|pair| is_digit(&pair[0]) && follows(&pair[1]))
        || text.contains("(x")
        || !is_name && folded(text).contains("n+1")
}

/// "2oo3", "3 x 50 %", "N+1" or "duty/standby".
fn speaks_of_redundancy(text: &str) -> bool {
    let (words, is_digit) = (words_and_numbers(text), |word: &String| word.parse::<u8>().is_ok());
    let is_vote = |three: &[String]| {
        is_digit(&three[0])
            && is_digit(&three[2])
            && (["oo", "parmi"].contains(&&*three[1]) || three[1] == "x" && text.contains('%'))
    };
    let has_spare = |plus: (usize, &str)| {
        let (before, after) = (text[..plus.0].trim_end(), text[plus.0 + 1..].trim_start());
        before.rsplit([' ', '(']).next().is_some_and(|word| word.len() == 1 && "nN123456789".contains(word))
            && after.starts_with(['1', '2'])
    };
    words.windows(3).any(is_vote) || text.match_indices('+').any(has_spare) || REDUNDANT.are_in(&words)
}

/// The cells whose words may change what an input means.
fn qualifying(scan: &Scan, layout: &Layout, reading: &Reading) -> Vec<Place> {
    let says = |place: &Place, phrases: &str| {
        let words = scan.words(place.sheet, place.at).map(tokens).unwrap_or_default();
        phrases.split('|').any(|phrase| holds(&words, &tokens(phrase)))
    };
    let (outline, mut places) = (&reading.outline, Vec::new());
    for parameter in
        reading.inputs.parameters.iter().filter(|parameter| !parameter.values.field.qualifiers[0].is_empty())
    {
        let beside = parameter
            .source
            .place()
            .into_iter()
            .flat_map(|own| [1, 2].map(|step| Place::new(own.sheet, own.at.row, own.at.col + step)));
        places.extend(beside.filter(|place| says(place, parameter.values.field.qualifiers[0])));
    }
    let fields = outline.schema.fields().filter(|field| !field.qualifiers[1].is_empty() && reading.has(field.key));
    for (field, (col, _)) in fields.flat_map(|field| outline.unread.iter().map(move |column| (field, column))) {
        let (heading, cells) = (
            layout.header.heading_place(scan, *col),
            sample(&outline.rows).map(|row| Place::new(outline.sheet, row, *col)),
        );
        let is_short = |place: &Place| scan.words(place.sheet, place.at).is_some_and(|text| text.len() < 20);
        let sorts = Content::of(scan, outline.sheet, *col, &outline.rows, false);
        if matches!(sorts, Content::Words(..))
            && [heading].into_iter().chain(cells.filter(is_short)).any(|place| says(&place, field.qualifiers[1]))
        {
            places.push(heading);
        }
    }
    places
}

/// "12h" is two words.
fn words_and_numbers(text: &str) -> Vec<String> {
    let pairs = text.chars().zip(text.chars().skip(1).chain([' ']));
    let spaced = pairs.flat_map(|(c, next)| {
        [Some(c), (c.is_ascii_digit() && next.is_alphabetic() || c == 'x' && next.is_ascii_digit()).then_some(' ')]
    });
    tokens(&spaced.flatten().collect::<String>().replace(", ", " and ").replace('×', " x ").replace(" oo", " oo "))
}

/// “12 h a day” is a figure only beside a label.
fn note_in(cell: &Cell) -> Option<&str> {
    let is_usage = |text: &str| numbers::parse(text).is_some_and(|typed| matches!(typed.unit, Some(Unit::Usage(_))));
    cell.value.text().filter(|text| !cell.is_blank() && (!holds_figure(cell) || is_usage(text)))
}

/// Each one's cell and text. `far` are the sheets of assumptions.
pub fn of<'a>(
    scan: &'a Scan,
    tables: &[Layout],
    layout: &Layout,
    reading: &Reading,
    far: &[usize],
) -> Vec<(Place, &'a str)> {
    let (outline, sheet) = (&reading.outline, reading.outline.sheet);
    let (grid, area) = (scan.grid(sheet), outline.area);
    let sure = reading.inputs.columns.iter().filter(|column| column.doubts.is_empty());
    let stated: Vec<Unit> = sure.filter_map(|column| column.values.unit).collect();
    let is_parameter =
        |place| reading.inputs.parameters.iter().any(|parameter| parameter.source.place() == Some(place));
    let words =
        |place: Place| Some((place, note_in(scan.grid(place.sheet).get(place.at)?).filter(|_| !is_parameter(place))?));
    let above = grid.rows(0..=area.first.row).rev().skip(1).take(NEAR as usize);
    let rows = above.chain(grid.rows(area.last.row + 1..=area.last.row + NEAR));
    let around = rows.flat_map(|(row, cells)| cells.iter().map(move |cell| Place::new(sheet, row, cell.col)));
    let is_outside = |place: &Place| {
        !tables.iter().any(|table| table.header.sheet == place.sheet && table.area().contains(place.at))
    };
    let parameters = || reading.inputs.parameters.iter().filter_map(|parameter| parameter.source.place());
    let beside =
        parameters().flat_map(|place| [1, 2].map(|step| Place::new(place.sheet, place.at.row, place.at.col + step)));
    let on_far =
        far.iter().flat_map(|&sheet| scan.grid(sheet).iter().take(200).map(move |(at, _)| Place { sheet, at }));
    let titles = layout
        .body
        .titles
        .iter()
        .take(200)
        .flat_map(|&row| grid.row(row).iter().map(move |cell| Place::new(sheet, row, cell.col)));
    let mut notes: Vec<_> =
        around.chain(beside).chain(on_far).filter(is_outside).chain(titles).filter_map(words).collect();
    let comments = scan.book.sheets.iter().enumerate().flat_map(|(index, sheet)| {
        sheet.comments.iter().map(move |(at, text)| (Place { sheet: index, at: *at }, text.as_str()))
    });
    let is_on_a_parameter =
        |place: Place| parameters().any(|own| own.sheet == place.sheet && own.at.row == place.at.row);
    notes.extend(
        comments.filter(|(place, _)| place.sheet == sheet && area.contains(place.at) || is_on_a_parameter(*place)),
    );
    // The remarks of a log tell of its events, and not of its figures.
    let has_lives = outline.schema.inputs.iter().any(|field| field.is_usually_in_hours);
    let known = reading.inputs.parameters.iter().filter_map(|parameter| parameter.value().number());
    let known: Vec<f64> = known.chain([reading.count() as f64]).collect();
    notes.retain(|(_, text)| {
        (bears_on_results(text, &stated) || has_lives && counts_something(text, &known)) && units::parse(text).is_none()
    });
    notes.extend(qualifying(scan, layout, reading).into_iter().filter_map(words));
    let has_counts = reading.inputs.columns.iter().any(|column| {
        outline.schema.inputs.first() == Some(&column.values.field) && column.values.field.measure == Measure::Count
    });
    let lacks_k = !outline.schema.is_default
        && !outline.schema.inputs.iter().any(|field| field.unless == [REQUIRED] && reading.has(field.key))
        && !reading.has(REQUIRED);
    let counted = sample(&outline.rows)
        .filter_map(|row| words(layout.header.row_place(row)))
        .filter(|(_, name)| !has_counts && gives_a_count(name, true) || lacks_k && speaks_of_redundancy(name));
    notes.extend(counted.take(usize::from(has_lives)));
    for (col, heading) in outline.unread.iter().filter(|_| has_lives) {
        let is_remarks = OF_REMARKS.are_in(&tokens(heading));
        let bears = |text: &str| match is_remarks {
            true if bears_on_results(text, &stated) || counts_something(text, &known) => true,
            _ if !outline.schema.is_default && gives_a_count(text, false) => true,
            _ if lacks_k && ["parallel", "parallele"].contains(&folded(text).trim()) => true,
            _ if lacks_k && (speaks_of_redundancy(text) || speaks_of_redundancy(heading) && YES.are(&tokens(text))) => {
                true
            }
            _ => Some(tokens(text))
                .is_some_and(|words| TELLING.are_in(&words) || !outline.schema.is_default && NOT_ACTIVE.are_in(&words)),
        };
        let is_ignored = scan.is_column_ignored(sheet, outline.header, *col);
        let cells = grid
            .within(Area::new(At::new(outline.rows[0], *col), At::new(area.last.row, *col)))
            .take(if is_ignored { 0 } else { 2000 });
        let texts =
            cells.filter_map(|(at, cell)| Some((Place { sheet, at }, note_in(cell).filter(|text| bears(text))?)));
        notes.extend(texts.take(20));
    }
    notes.sort();
    notes.dedup();
    notes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_note_bears_on_results_by_a_quantity_or_a_word_of_use() {
        for text in [
            "Runs 12h/day",
            "now six months",
            "Délai porté à 3 mois",
            "single shift",
            "per depot",
            "Values in cycles",
            "2 équipes",
        ] {
            assert!(bears_on_results(text, &[Unit::Time(24.0)]), "{text}");
        }
        for text in [
            "Spares 2026, rev 3",
            "In service 24 h a day",
            "Checked by quality",
            "Ligne 2, mois de mars",
            "Site 2",
            "Times in days",
        ] {
            assert!(!bears_on_results(text, &[Unit::Time(24.0)]), "{text}");
        }
        assert!(bears_on_results("This one is weeks", &[Unit::Time(24.0)]));
    }

    #[test]
    fn a_number_counts_or_names() {
        for text in ["plus 8 delivered in March", "Site de Toulon (5 équipements)", "3 of these are lent out"] {
            assert!(counts_something(text, &[20.0]), "{text}");
        }
        for text in [
            "Spares for 20 trams",
            "Phase 2 review",
            "issued on 12 march 2026",
            "see page 4 of the plan",
            "1. spares",
            "1 of 3",
        ] {
            assert!(!counts_something(text, &[20.0]), "{text}");
        }
        assert!(gives_a_count("Pump (2 off)", true) && gives_a_count("2oo3", false) && gives_a_count("3 × 50%", false));
        assert!(!gives_a_count("Bolt M8 x 20", true) && !gives_a_count("Room 2", false));
    }
}
