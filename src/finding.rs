//! What there is to say about a workbook, and the rules that say it.

use crate::sheet::Place;
use crate::wording::{Lang, Phrase};

/// How much a finding matters. The worst sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// A number is wrong, or cannot be computed.
    Error,
    /// An assumption, a fragile cell or a missed target.
    Warning,
    /// Something worth knowing about how the sheet was read.
    Note,
}

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// A rule is declared beside its check. `explain` and the docs are made from these fields.
#[derive(Debug)]
pub struct Rule {
    pub name: &'static str,
    pub severity: Severity,
    pub title: Phrase,
    pub about: Phrase,
    pub example: Phrase,
}

/// Declares rules, and `RULES`, the list of them.
macro_rules! rules {
    ($($rule:ident $name:literal $severity:ident {
        title: $title_en:expr, $title_fr:expr;
        about: $about_en:expr, $about_fr:expr;
        example: $example_en:expr, $example_fr:expr;
    })*) => {
        $(pub static $rule: $crate::finding::Rule = $crate::finding::Rule {
            name: $name,
            severity: $crate::finding::Severity::$severity,
            title: $crate::wording::Phrase::new($title_en, $title_fr),
            about: $crate::wording::Phrase::new($about_en, $about_fr),
            example: $crate::wording::Phrase::new($example_en, $example_fr),
        };)*
        pub static RULES: &[&$crate::finding::Rule] = &[$(&$rule),*];
    };
}

pub(crate) use rules;

/// Why a rule fired, where it has several reasons to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cause {
    pub name: &'static str,
    pub brief: Phrase,
}

/// Declares causes, and `CAUSES`, the list of them.
macro_rules! causes {
    ($($cause:ident $name:literal: $en:literal, $fr:literal;)*) => {
        $(pub static $cause: $crate::finding::Cause = $crate::finding::Cause { name: $name, brief: $crate::wording::Phrase::new($en, $fr) };)*

        pub static CAUSES: &[&$crate::finding::Cause] = &[$(&$cause),*];
    };
}

pub(crate) use causes;

#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: &'static Rule,
    pub severity: Severity,
    /// `None` for the workbook as a whole.
    pub place: Option<Place>,
    pub message: String,
    pub cause: Option<&'static Cause>,
    pub found: Option<f64>,
    pub expected: Option<f64>,
    /// Cells that are off only because this one is.
    pub consequences: Vec<Place>,
    /// It is a guess that could move a result, and stays open until the user answers it.
    pub question: Option<Box<Question>>,
    /// The index of the table that it is about, once that is known.
    pub table: Option<usize>,
}

/// What a cell is to be read as, in the words of `--map`.
pub type Answer = (Place, String);

#[derive(Clone, Debug, Default)]
pub struct Question {
    /// The answers that give the likeliest other reading, if there is one.
    pub other: Vec<Answer>,
    /// The cells that it asks about, other than its own.
    pub covers: Vec<Place>,
    /// Its cells stand for their rows.
    pub is_about_rows: bool,
    /// The keys that its cells may be answered with, where they are values of a column.
    pub choices: Vec<&'static str>,
    /// It is only a note if its other reading gives the same results.
    pub only_if_it_matters: bool,
}

impl Finding {
    /// Makes it an open question.
    pub fn ask(&mut self) -> &mut Question {
        self.severity = self.severity.min(Severity::Warning);
        self.question.get_or_insert_default()
    }

    /// Makes it an open question, whose other reading gives `meaning` to the cell at `place`.
    pub fn ask_or(&mut self, place: Place, meaning: impl Into<String>) -> &mut Question {
        let question = self.ask();
        question.other.push((place, meaning.into()));
        question
    }

    pub fn brief(&self, lang: Lang) -> &'static str {
        self.cause.map_or(&self.rule.title, |cause| &cause.brief).of(lang)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub lang: Lang,
    pub list: Vec<Finding>,
}

impl Findings {
    pub fn new(lang: Lang) -> Self {
        Self { lang, list: Vec::new() }
    }

    pub fn add(&mut self, rule: &'static Rule, place: impl Into<Option<Place>>, message: String) -> &mut Finding {
        self.list.push_mut(Finding {
            rule,
            severity: rule.severity,
            place: place.into(),
            message,
            cause: None,
            found: None,
            expected: None,
            consequences: Vec::new(),
            question: None,
            table: None,
        })
    }

    /// Gives a table the findings that were added since there were `count`.
    pub fn assign_since(&mut self, count: usize, table: usize) {
        self.list[count..].iter_mut().for_each(|finding| finding.table = Some(table));
    }
}
