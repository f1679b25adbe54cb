//! What can be wrong with an input cell, and what to do about it.

use super::field::{Class, Field, Measure};
use super::rules::BAD_INPUT;
use super::scan::plain_text;
use crate::finding::{Cause, Finding, Findings, causes};
use crate::sheet::{At, Place, Value};
use crate::wording::{Phrase, Shown, figure, phrases, say, shortened};

#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    Empty,
    Placeholder,
    Text,
    ExcelError,
    NotEvaluated(String),
    Negative,
    Zero,
    Huge,
    Fractional,
    NotAProbability,
    NotAShare,
    MoreThanAll,
    AmbiguousNumber,
    Date,
    NotAMoment,
    AmbiguousDate,
    UnknownClass(&'static [Class]),
    NoUnit,
    CellUnit,
    TwoUnits,
    /// A life in cycles or kilometres, with nothing to turn it into hours.
    NoUsage,
    /// Reported once, at the heading.
    HeadingUnit,
}

/// A cell that could not be read.
#[derive(Clone, Debug)]
pub struct Refusal {
    /// Among the values of its column.
    pub index: usize,
    pub place: Place,
    pub content: Value,
    pub fault: Fault,
}

impl Refusal {
    /// The cell is empty, or says that it has no value.
    pub fn is_blank(&self) -> bool {
        matches!(self.fault, Fault::Empty | Fault::Placeholder)
    }

    /// `cell` gives the address and the content of a value, by its index.
    pub fn of_each(faults: &[(usize, Fault)], sheet: usize, cell: impl Fn(usize) -> (At, Value)) -> Vec<Self> {
        let refusal = |(index, fault): &(usize, Fault)| {
            let (at, content) = cell(*index);
            Self { index: *index, place: Place { sheet, at }, content, fault: fault.clone() }
        };
        faults.iter().map(refusal).collect()
    }
}

impl Fault {
    fn wording(&self, field: &Field) -> (&'static Cause, Phrase) {
        match self {
            Self::Empty => (&BY_EMPTY, EMPTY),
            Self::Placeholder => (&BY_NO_VALUE, PLACEHOLDER),
            Self::Text => (&BY_TEXT, TEXT),
            Self::ExcelError => (&BY_EXCEL_ERROR, EXCEL_ERROR),
            Self::NotEvaluated(_) => (&BY_NOT_EVALUATED, NOT_EVALUATED),
            Self::Negative => (&BY_NEGATIVE, NEGATIVE),
            Self::Zero => (&BY_ZERO, ZERO),
            Self::Huge => (&BY_OUT_OF_RANGE, HUGE),
            Self::Fractional => (&BY_FRACTIONAL, FRACTIONAL),
            Self::NotAProbability => (&BY_NOT_A_PROBABILITY, PROBABILITY),
            Self::NotAShare => (&BY_OUT_OF_RANGE, NOT_A_SHARE),
            Self::MoreThanAll => (&BY_OUT_OF_RANGE, MORE_THAN_ALL),
            Self::NoUsage => (&BY_UNIT, NO_USAGE),
            Self::AmbiguousNumber => (&BY_AMBIGUOUS_NUMBER, AMBIGUOUS_NUMBER),
            Self::Date => (&BY_DATE, DATE),
            Self::NotAMoment if field.measure == Measure::Date => (&BY_NOT_A_DATE, NOT_A_DATE),
            Self::NotAMoment => (&BY_NOT_A_TIME, NOT_A_TIME),
            Self::AmbiguousDate => (&BY_AMBIGUOUS_DATE, AMBIGUOUS_DATE),
            Self::UnknownClass(_) => (&BY_UNKNOWN_WORD, UNKNOWN_CLASS),
            Self::NoUnit => (&BY_NO_UNIT, NO_UNIT),
            Self::CellUnit => (&BY_UNIT, CELL_UNIT),
            Self::TwoUnits => (&BY_TWO_UNITS, TWO_UNITS),
            Self::HeadingUnit => (&BY_UNIT, HEADING_UNIT),
        }
    }

    /// `heading` is the user's own name for the field, and `content` what the cell holds.
    pub fn report<'f>(
        &self,
        findings: &'f mut Findings,
        place: Place,
        field: &Field,
        heading: &str,
        content: &Value,
    ) -> &'f mut Finding {
        let lang = findings.lang;
        let detail = match self {
            Self::NotEvaluated(reason) => reason.clone(),
            Self::UnknownClass(classes) => {
                classes.iter().map(|class| class.name.of(lang)).collect::<Vec<_>>().join(", ")
            }
            _ => String::new(),
        };
        let (cause, phrase) = self.wording(field);
        let content_text = content
            .number()
            .map_or_else(|| shortened(&plain_text(content)), |number| figure(lang, number, Shown::Plain));
        let heading = shortened(heading.trim_end_matches([' ', ':', '=', '\u{a0}']));
        let finding = findings.add(&BAD_INPUT, place, say!(lang, phrase, heading, content_text, detail));
        (finding.cause, finding.found) = (Some(cause), content.number());
        finding
    }
}

causes! {
    BY_EMPTY "empty": "empty cell", "cellule vide";
    BY_NO_VALUE "empty": "no value", "pas de valeur";
    BY_TEXT "text": "text in place of a number", "texte à la place d'un nombre";
    BY_EXCEL_ERROR "excel-error": "Excel error", "erreur Excel";
    BY_NOT_EVALUATED "not-evaluated": "formula with no value", "formule sans valeur";
    BY_NEGATIVE "negative": "negative value", "valeur négative";
    BY_ZERO "zero": "zero value", "valeur nulle";
    BY_OUT_OF_RANGE "out-of-range": "value out of range", "valeur hors limites";
    BY_FRACTIONAL "fractional": "not a whole number", "nombre non entier";
    BY_NOT_A_PROBABILITY "not-a-probability": "not a probability", "pas une probabilité";
    BY_AMBIGUOUS_NUMBER "ambiguous-number": "ambiguous number", "nombre ambigu";
    BY_DATE "date": "date in place of a number", "date à la place d'un nombre";
    BY_NOT_A_DATE "not-a-date": "not a date", "pas une date";
    BY_NOT_A_TIME "not-a-time": "not a time of day", "pas une heure";
    BY_AMBIGUOUS_DATE "ambiguous-date": "day or month first?", "jour ou mois d'abord ?";
    BY_UNKNOWN_WORD "unknown-word": "unknown word", "mot inconnu";
    BY_NO_UNIT "no-unit": "unit missing", "unité manquante";
    BY_UNIT "unit": "unit that does not fit", "unité inadaptée";
    BY_TWO_UNITS "two-units": "two units", "deux unités";
}

phrases! {
    EMPTY: "“{0}” is empty. Type its value, or delete the row.",
        "« {0} » est vide. Saisissez sa valeur, ou supprimez la ligne.";
    PLACEHOLDER: "“{0}” holds “{1}”, which is no value. Type the value, or 0 if zero is meant.",
        "« {0} » contient « {1} », qui n'est pas une valeur. Saisissez la valeur, ou 0 s'il s'agit de zéro.";
    TEXT: "“{0}” holds the text “{1}”. Type a number.", "« {0} » contient le texte « {1} ». Saisissez un nombre.";
    EXCEL_ERROR: "“{0}” holds the error {1}. Mend its formula, or type a value.",
        "« {0} » contient l'erreur {1}. Corrigez sa formule, ou saisissez une valeur.";
    NOT_EVALUATED: "“{0}” is a formula with no saved value, and it was not evaluated ({2}). Open the workbook in Excel and save it.",
        "« {0} » est une formule sans valeur enregistrée, et elle n'a pas été évaluée ({2}). Ouvrez le classeur dans Excel et enregistrez-le.";
    NEGATIVE: "“{0}” is negative ({1}). Correct its sign or its value.",
        "La valeur de « {0} » est négative ({1}). Corrigez son signe ou sa valeur.";
    ZERO: "“{0}” is zero. Type a value above zero.", "La valeur de « {0} » est nulle. Saisissez une valeur supérieure à zéro.";
    HUGE: "“{0}” is {1}, outside 1e-15 to 1e15. Check the value and its unit.",
        "« {0} » vaut {1}, hors de la plage de 1e-15 à 1e15. Vérifiez la valeur et son unité.";
    FRACTIONAL: "“{0}” is {1}. Type a whole number.", "« {0} » vaut {1}. Saisissez un nombre entier.";
    PROBABILITY: "“{0}” is {1}. Type a probability between 0 and 1, or a percentage with its % sign.",
        "« {0} » vaut {1}. Saisissez une probabilité entre 0 et 1, ou un pourcentage avec son signe %.";
    AMBIGUOUS_NUMBER: "“{0}” holds “{1}”, whose separator may mark thousands or decimals, and its column does not say which. Retype it as a number, or pass --decimal point or --decimal comma.",
        "« {0} » contient « {1} », dont le séparateur peut marquer les milliers ou les décimales, et sa colonne ne tranche pas. Ressaisissez-le comme nombre, ou passez --decimal point ou --decimal comma.";
    DATE: "“{0}” is formatted as a date or a time (stored as {1}), as Excel does to entries like 1/2. Give the cell a number format and retype it.",
        "« {0} » a un format de date ou d'heure (valeur stockée : {1}), comme Excel le fait d'une saisie telle que 1/2. Donnez-lui un format de nombre et ressaisissez-la.";
    NOT_A_DATE: "“{0}” holds “{1}”, which is not a date. Type one such as 2025-01-31 14:30.",
        "« {0} » contient « {1} », qui n'est pas une date. Saisissez par exemple 2025-01-31 14:30.";
    NOT_A_TIME: "“{0}” holds “{1}”, which is not a time of day. Type one such as 14:30.",
        "« {0} » contient « {1} », qui n'est pas une heure. Saisissez par exemple 14:30.";
    AMBIGUOUS_DATE: "“{0}” holds “{1}”, and nothing settles whether the day or the month comes first. Pass --dates dmy or --dates mdy.",
        "« {0} » contient « {1} », et rien n'indique si le jour ou le mois vient d'abord. Passez --dates dmy ou --dates mdy.";
    UNKNOWN_CLASS: "“{0}” holds “{1}”, which is not known. Use one of: {2}.",
        "« {0} » contient « {1} », qui est inconnu. Utilisez l'un de : {2}.";
    NO_UNIT: "“{0}” is {1} with no unit, while other cells of its column have one. Put the unit in the cell or in the heading.",
        "« {0} » vaut {1} sans unité, alors que d'autres cellules de sa colonne en ont une. Indiquez l'unité dans la cellule ou dans l'en-tête.";
    CELL_UNIT: "“{0}” holds “{1}”, in a unit that does not fit its column or cannot be converted. Convert it.",
        "« {0} » contient « {1} », dans une unité qui ne convient pas à sa colonne ou ne se convertit pas. Convertissez-la.";
    TWO_UNITS: "“{0}” gives one unit, and this cell ({1}) is written or formatted in another. Make them agree.",
        "« {0} » indique une unité, et cette cellule ({1}) est écrite ou formatée dans une autre. Accordez-les.";
    HEADING_UNIT: "The unit of “{0}” does not fit this quantity or cannot be converted, as with working days or a lone “m”. Convert the values, and state a unit such as h, min, days, months or /year.",
        "L'unité de « {0} » ne convient pas à cette grandeur ou ne se convertit pas (jours ouvrés, « m » seul). Convertissez les valeurs, et indiquez une unité telle que h, min, jours, mois ou /an.";
    NOT_A_SHARE: "“{0}” is {1}. Type a share under 100 %, as 0.2 or 20 %.", "« {0} » vaut {1}. Saisissez une part inférieure à 100 %, comme 0,2 ou 20 %.";
    MORE_THAN_ALL: "“{0}” is {1}, which is more than all the time, or than 24 h a day. Give the use of one equipment, with its unit: %, h/day or h/year.",
        "« {0} » vaut {1}, soit plus que tout le temps, ou que 24 h par jour. Donnez l'utilisation d'un seul équipement, avec son unité : %, h/jour ou h/an.";
    NO_USAGE: "“{0}” is in cycles or in a distance, and no usage is given in that unit. Add a cell labelled “Cycles per year” or “km per year”, or convert to hours.",
        "« {0} » est en cycles ou en distance, et aucune utilisation n'est donnée dans cette unité. Ajoutez une cellule libellée « Cycles par an » ou « km par an », ou convertissez en heures.";
}
