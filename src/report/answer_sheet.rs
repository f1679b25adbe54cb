//! The Questions sheet: a line for each question and each column, with drop-downs, and what the user typed there.
//!
//! Its layout is described in `docs/architecture.md`, and every release must go on reading it.

use super::for_readers::without_commands;
use crate::annotate::looks;
use crate::recognise::field::Field;
use crate::recognise::{CONFIRM, IGNORE, OFFERED_UNITS, folded, parse_unit, plain_text};
use crate::sheet::formula::{self, Expr};
use crate::sheet::marks::{Mark, Origin, QUESTIONS, Role};
use crate::sheet::plan::{Allowed, Content, NewCell, NewSheet, Validation};
use crate::sheet::style::{Align, Style};
use crate::sheet::{Area, At, MAX_ROWS, Place, Value, Workbook, quoted_sheet};
use crate::tables::VOCABULARY;
use crate::wording::{Lang, Phrase, phrases, say};

const CELL: u32 = 0;
const TEXT: u32 = 1;
const READ_AS: u32 = 2;
const MEANING: u32 = 3;
const UNIT: u32 = 4;
const QUESTION: u32 = 5;
/// The lists of the drop-downs start here, off the printed page.
const LISTS: u32 = 26;
const WIDTHS: [f64; 6] = [18.0, 26.0, 26.0, 28.0, 15.0, 70.0];

/// One cell of the user's that may be answered for.
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub place: Place,
    pub field: Option<&'static Field>,
    pub unit: &'static str,
    /// It is counted or used as it is, and is no heading.
    pub is_kept: bool,
    pub questions: Vec<String>,
    /// What it could be.
    pub fields: Vec<&'static Field>,
    pub can_be_ignored: bool,
    /// In the words of `--map`.
    pub answer: Option<String>,
}

impl Line {
    pub(super) fn read_as(&self, lang: Lang, name: impl Fn(&Field) -> String) -> String {
        let what = self.field.map_or(say!(lang, if self.is_kept { KEPT } else { NOT_USED }), name);
        format!("{what} {}", self.unit).trim_end().to_owned()
    }

    /// The answers that name no field, each with its key.
    pub(super) fn verdicts(&self) -> impl Iterator<Item = (&'static str, Phrase)> {
        [(CONFIRM, CONFIRMED)].into_iter().chain(self.can_be_ignored.then_some((IGNORE, IGNORED)))
    }
}

/// Its name on the command line, its value, and its choices if it is no number.
pub type KeptOption = (&'static str, Option<String>, Vec<&'static str>);

/// The name in words, then the key, which is what a later run reads.
fn label(field: &Field, lang: Lang) -> String {
    format!("{} [{}]", field.name(lang), field.key)
}

/// An answer in the words of `--map`, as the two drop-downs would give it.
pub fn spoken(answer: &str, lang: Lang) -> (String, String) {
    let (name, unit) = answer.split_once(" (").map_or((answer, ""), |(name, unit)| (name, unit.trim_end_matches(')')));
    let unit = OFFERED_UNITS.iter().find(|offered| offered.en == unit).map_or(unit, |offered| offered.of(lang));
    let field = VOCABULARY.schemas.iter().flat_map(|schema| schema.fields()).find(|field| field.key == name);
    let meaning = match name {
        IGNORE => say!(lang, IGNORED),
        CONFIRM => say!(lang, CONFIRMED),
        _ => field.map_or(name.to_owned(), |field| label(field, lang)),
    };
    (meaning, unit.to_owned())
}

struct Writer {
    sheet: NewSheet,
    row: u32,
    lists: Vec<Vec<String>>,
}

impl Writer {
    fn put(&mut self, col: u32, text: impl Into<String>, style: Style) {
        let text: String = text.into();
        let content = Content::Value(if text.is_empty() { Value::Empty } else { text.into() });
        self.sheet.cells.push(NewCell { at: At::new(self.row, col), content, style });
    }

    fn across(&mut self, text: &str, style: Style, height: f64) {
        self.put(CELL, text, style);
        self.sheet.merged.push(Area::new(At::new(self.row, CELL), At::new(self.row, QUESTION)));
        self.end_row(height);
    }

    fn end_row(&mut self, height: f64) {
        self.sheet.heights.push((self.row, height.min(409.0)));
        self.row += 1;
    }

    fn choose(&mut self, col: u32, typed: String, choices: Vec<String>, help: &str) {
        self.put(col, typed, Style { align: Align::Left, wrap: true, ..looks::INPUT });
        let count = choices.len() as u32;
        let allowed = if count == 0 {
            Allowed::WholeFrom(0)
        } else {
            let known = self.lists.iter().position(|list| *list == choices);
            let index = known.unwrap_or_else(|| {
                self.lists.push(choices);
                self.lists.len() - 1
            });
            Allowed::ListedIn(Area::column(LISTS + index as u32, 0, count - 1))
        };
        self.sheet.validations.push(Validation {
            area: Area::cell(At::new(self.row, col)),
            allowed,
            help: help.to_owned(),
        });
    }

    fn line(&mut self, book: &Workbook, line: &Line, lang: Lang) {
        let (name, at) = (&book.sheets[line.place.sheet].name, line.place.at);
        let reference = format!("{}!{}", quoted_sheet(name), at.anchored());
        // The reference follows its cell when rows are inserted or the sheet is renamed.
        let text = format!("\"{}!\"&ADDRESS(ROW({reference}),COLUMN({reference}),4)", name.replace('"', "\"\""));
        let (wrapped, own) = (Style { wrap: true, ..looks::CELL }, At::new(self.row, CELL));
        let style = Style { underline: true, colour: Some(looks::SERIES[0]), ..wrapped };
        self.sheet.cells.push(NewCell {
            at: own,
            content: Content::Formula { text, cached: format!("{name}!{at}").into() },
            style,
        });
        self.sheet.links.push((own, name.clone(), at));
        let text = book.cell(line.place).map(|cell| plain_text(&cell.value).trim().to_owned()).unwrap_or_default();
        self.put(TEXT, &text, wrapped);
        let read_as = line.read_as(lang, |field| label(field, lang));
        self.put(READ_AS, &read_as, wrapped);
        let (meaning, unit) = line.answer.as_ref().map(|answer| spoken(answer, lang)).unwrap_or_default();
        let verdicts = line.verdicts().map(|(_, word)| say!(lang, word));
        let choices = verdicts.chain(line.fields.iter().map(|field| label(field, lang))).collect();
        self.choose(MEANING, meaning, choices, MEANING_HELP.of(lang));
        if line.fields.is_empty() {
            self.put(UNIT, "", looks::CELL);
        } else {
            self.choose(UNIT, unit, OFFERED_UNITS.map(|unit| say!(lang, unit)).into(), UNIT_HELP.of(lang));
        }
        let question = without_commands(&line.questions.join(" ")).into_owned();
        let (colour, fill) = looks::DOUBTFUL;
        let lines = (question.chars().count() as f64 / (WIDTHS[5] - 4.0))
            .max(text.chars().count() as f64 / 24.0)
            .max(read_as.len() as f64 / 20.0);
        let style =
            if question.is_empty() { wrapped } else { Style { colour: Some(colour), fill: Some(fill), ..wrapped } };
        self.put(QUESTION, question, style);
        self.end_row(15.0 * lines.ceil().max(1.0) + 4.0);
    }
}

pub fn sheet(book: &Workbook, lines: &[Line], options: &[KeptOption], lang: Lang) -> NewSheet {
    let mut writer = Writer { sheet: NewSheet { landscape: true, ..NewSheet::default() }, row: 0, lists: Vec::new() };
    writer.across(NAME.of(lang), looks::TITLE, 30.0);
    writer.across(HOW.of(lang), Style { wrap: true, ..Style::PLAIN }, 36.0);
    let (open, others): (Vec<&Line>, Vec<&Line>) = lines.iter().partition(|line| !line.questions.is_empty());
    for (title, lines) in [(OPEN, open), (OTHERS, others)].into_iter().filter(|(_, lines)| !lines.is_empty()) {
        writer.across(title.of(lang), looks::SECTION, 30.0);
        for (col, heading) in (0..).zip([H_CELL, H_TEXT, H_READ_AS, H_MEANING, H_UNIT, H_QUESTION]) {
            writer.put(col, heading.of(lang), looks::HEADING);
        }
        writer.end_row(20.0);
        lines.iter().for_each(|line| writer.line(book, line, lang));
    }
    writer.across(OPTIONS.of(lang), looks::SECTION, 30.0);
    for ((name, value, choices), about) in options.iter().zip([KIND, DATES, DECIMAL, HOLDOUT, RUNS, SEED]) {
        writer.put(CELL, format!("[{name}]"), looks::CELL);
        writer.put(TEXT, about.of(lang), looks::CELL);
        writer.sheet.merged.push(Area::new(At::new(writer.row, TEXT), At::new(writer.row, READ_AS)));
        writer.choose(
            MEANING,
            value.clone().unwrap_or_default(),
            choices.iter().map(|choice| (*choice).to_owned()).collect(),
            about.of(lang),
        );
        writer.end_row(19.0);
    }
    let Writer { mut sheet, row, lists } = writer;
    for (col, list) in (LISTS..).zip(lists) {
        let cell = |(row, text): (u32, String)| NewCell {
            at: At::new(row, col),
            content: Content::Value(text.into()),
            style: looks::REMARK,
        };
        sheet.cells.extend((0..).zip(list).map(cell));
    }
    sheet.widths = (0..).zip(WIDTHS).collect();
    sheet.print_area = Some(Area::new(At::default(), At::new(row - 1, QUESTION)));
    sheet
}

/// What the user typed on the sheet.
pub struct Typed {
    pub sheet: usize,
    pub answers: Vec<Answered>,
    /// Each one's cell, name and value.
    pub options: Vec<(Place, String, String)>,
}

pub struct Answered {
    pub own_place: Place,
    /// `None` if that cell was deleted.
    pub about: Option<Place>,
    /// What that cell held when the question was asked.
    pub text: String,
    pub typed: String,
    /// In the words of `--map`, if it is understood.
    pub meaning: Option<String>,
}

impl Answered {
    pub fn names_a_field(&self) -> bool {
        self.meaning.as_ref().is_some_and(|meaning| ![IGNORE, CONFIRM].contains(&meaning.as_str()))
    }
}

/// In the words of `--map`, from what the two drop-downs say.
pub fn understood(meaning: &str, read_as: &str, unit: &str) -> Option<String> {
    let is = |word: Phrase| [word.en, word.fr].contains(&folded(meaning).as_str());
    if is(IGNORED) || is(CONFIRMED) && unit.is_empty() {
        return Some(if is(IGNORED) { IGNORE } else { CONFIRM }.to_owned());
    }
    // A unit alone is that of what the cell is read as.
    let named = if meaning.is_empty() || is(CONFIRMED) { read_as } else { meaning };
    let name = named.rsplit_once('[').and_then(|(_, rest)| rest.split(']').next()).unwrap_or(named);
    let is_unit = unit.is_empty() || parse_unit(unit).is_some();
    (VOCABULARY.knows(name) && is_unit)
        .then(|| if unit.is_empty() { name.to_owned() } else { format!("{name} ({unit})") })
}

pub fn read(book: &Workbook, marks: &[Mark]) -> Option<Typed> {
    // One that has just become the user's still has answers to hand on.
    let asks = |mark: &&Mark| mark.key == QUESTIONS && (mark.role == Role::Sheet || mark.origin == Origin::JustKept);
    let sheet = marks.iter().filter(asks).min_by_key(|mark| mark.role != Role::Sheet)?.sheet;
    let (cells, mut typed) = (&book.sheets[sheet].cells, Typed { sheet, answers: Vec::new(), options: Vec::new() });
    for (row, _) in cells.rows(0..=MAX_ROWS) {
        let text = |col: u32| plain_text(cells.value(At::new(row, col))).trim().to_owned();
        let (own_place, meaning, unit) = (Place::new(sheet, row, MEANING), text(MEANING), text(UNIT));
        let locator = cells.get(At::new(row, CELL)).and_then(|cell| cell.formula.as_ref());
        let first = text(CELL);
        match (locator, first.strip_prefix("--").or_else(|| first.strip_prefix('[')?.strip_suffix(']'))) {
            _ if meaning.is_empty() && unit.is_empty() => {}
            (Some(locator), _) => typed.answers.push(Answered {
                own_place,
                about: first_cell_in(book, locator),
                text: text(TEXT),
                meaning: understood(&meaning, &text(READ_AS), &unit),
                typed: format!("{meaning} {unit}").trim().to_owned(),
            }),
            (_, Some(name)) => typed.options.push((own_place, name.to_owned(), meaning)),
            _ => {}
        }
    }
    Some(typed)
}

fn first_cell_in(book: &Workbook, text: &str) -> Option<Place> {
    let mut found = None;
    formula::parse(text).ok()?.walk(&mut |node| {
        if let Expr::Reference(reference) = node {
            let sheet = reference.sheet.as_ref().and_then(|name| book.sheet_index(name));
            found = found.or(sheet.map(|sheet| Place { sheet, at: reference.area.first }));
        }
    });
    found
}

phrases! {
    pub NAME: "Questions", "Questions";
    HOW: "Choose an answer in the yellow cells, save, and run sparesheet on this workbook again. It obeys these answers and keeps them. “confirm” keeps the reading as it is, and “ignore” leaves the column, the row or the number out.",
        "Choisissez une réponse dans les cellules jaunes, enregistrez, puis relancez sparesheet sur ce classeur. Il suit ces réponses et les conserve. « confirmer » garde la lecture telle quelle, et « ignorer » écarte la colonne, la ligne ou le nombre.";
    OPEN: "Open questions", "Questions ouvertes";
    OTHERS: "How the rest is read", "Lecture du reste";
    OPTIONS: "Options", "Options";
    H_CELL: "Cell", "Cellule";
    H_TEXT: "It says", "Contenu";
    H_READ_AS: "Read as", "Lue comme";
    H_MEANING: "Your answer", "Votre réponse";
    H_UNIT: "Its unit", "Son unité";
    H_QUESTION: "Question", "Question";
    IGNORED: "ignore", "ignorer";
    CONFIRMED: "confirm", "confirmer";
    KEPT: "used as it is", "pris tel quel";
    NOT_USED: "not used", "non utilisé";
    MEANING_HELP: "Choose from the list, or leave empty.", "Choisissez dans la liste, ou laissez vide.";
    UNIT_HELP: "The unit of its numbers, if the sheet does not say.", "L'unité de ses nombres, si la feuille ne la donne pas.";
    KIND: "The kind of table, where two fit", "Le type de tableau, si deux conviennent";
    DATES: "Day first (dmy), or month first (mdy)", "Le jour d'abord (dmy), ou le mois (mdy)";
    DECIMAL: "The decimal mark", "Le séparateur décimal : point ou virgule (comma)";
    HOLDOUT: "Periods held out by the back-test", "Périodes réservées au test rétrospectif";
    RUNS: "Histories to simulate", "Histoires à simuler";
    SEED: "The seed of the simulation", "La graine de la simulation";
}
