//! Plans the copy, proves that it changes no value of the user's unasked, and writes it.

use super::{Error, ErrorKind, Options};
use crate::annotate::{Annotation, Caution, Planner, Policy, Readers};
use crate::audit::{Coverage, States};
use crate::finding::{Findings, Rule, rules};
use crate::recognise::plain_text;
use crate::report::{answer_sheet, summary};
use crate::sheet::marks::{Mark, QUESTIONS};
use crate::sheet::plan::NewSheet;
use crate::sheet::transposition::Transposition;
use crate::sheet::{Cell, Place, Value, Workbook};
use crate::tables::Table;
use crate::wording::{Lang, Shown, figure, phrases, say, shortened};
use crate::{audit, recognise, write};

/// The most changed values that the report names. The summary has the rest.
const MOST_NAMED: usize = 20;

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub bytes: &'a [u8],
    pub original: &'a Workbook,
    /// The same, with its transposed sheets swapped.
    pub book: &'a Workbook,
    pub transposition: Option<&'a Transposition>,
}

pub struct Job<'a> {
    pub source: Source<'a>,
    pub marks: &'a [Mark],
    pub states: &'a States,
    pub mends: &'a [(Place, Cell)],
    pub coverage: &'a Coverage,
    pub tables: &'a [Table<'a>],
    pub options: &'a Options,
    pub briefs: &'a [&'a str],
}

impl Job<'_> {
    /// `tidy` puts the findings back in order, once some are added.
    pub fn write(
        &self,
        questions: Option<NewSheet>,
        findings: &mut Findings,
        tidy: &dyn Fn(&mut Findings),
    ) -> Result<Vec<u8>, Error> {
        let (Source { book, .. }, lang) = (self.source, findings.lang);
        let readers = Readers::of(book, self.marks, self.states);
        let Options { fix, relink, apply, .. } = *self.options;
        let plan = |caution| {
            let policy = Policy { fix, relink, apply, caution, has_pages: true };
            let planner = Planner::new(book, self.marks, self.states, &readers, policy).mending(self.mends);
            Annotation::plan(&planner, self.tables, &findings.list, self.briefs, lang)
        };
        let mut annotation = plan(Caution::Usual);
        let at_stake = annotation.aftermath.unasked;
        for caution in [Caution::NoFilling, Caution::KeepOff] {
            if annotation.aftermath.unasked.is_some() {
                annotation = plan(caution);
            }
        }
        if let Some(Place { sheet, at }) = annotation.aftermath.unasked {
            return Err(Error::new(ErrorKind::Unwritable, say!(lang, WOULD_CHANGE, book.sheets[sheet].name, at)));
        }
        let count = findings.list.len();
        at_stake.into_iter().for_each(|place| _ = findings.add(&VALUE_KEPT, place, say!(lang, KEPT_OFF)));
        on_changes(&annotation, findings);
        if findings.list.len() > count {
            tidy(findings);
        }
        if !self.tables.is_empty() {
            summary::add_sheets(&mut annotation, &findings.list, self.coverage);
        }
        if questions.is_some() {
            annotation.own_sheet(0, QUESTIONS, answer_sheet::NAME.of(lang), questions);
        }
        for sheet in annotation.left_alone() {
            findings.add(&super::earlier::SHEET_KEPT, None, say!(lang, LEFT_ALONE, book.sheets[sheet].name));
            tidy(findings);
        }
        let plan = annotation.into_plan(self.source.transposition);
        write::annotated(self.source.bytes, self.source.original, &plan).map_err(|error| Error::unwritable(error, lang))
    }
}

fn on_changes(annotation: &Annotation, findings: &mut Findings) {
    let (changes, lang) = (&annotation.aftermath.changes, findings.lang);
    for change in changes.iter().take(MOST_NAMED) {
        let message = say!(lang, FROM_TO, shown(&change.before, lang), shown(&change.after, lang));
        findings.add(&VALUE_CHANGED, change.place, message);
    }
    if changes.len() > MOST_NAMED {
        findings.add(&VALUE_CHANGED, None, say!(lang, MORE_CHANGED, changes.len() - MOST_NAMED));
    }
    for &sheet in &annotation.outdated {
        let message = say!(lang, FIRST_FORMAT_OUTDATED, annotation.sheet_name(sheet));
        findings.add(&super::earlier::OUT_OF_DATE, None, message);
    }
}

fn shown(value: &Value, lang: Lang) -> String {
    value.number().map_or_else(|| shortened(&plain_text(value)), |number| figure(lang, number, Shown::Plain))
}

/// All that a remark of ours can say, in either language.
pub fn briefs(rules: impl Iterator<Item = &'static Rule>) -> Vec<&'static str> {
    let causes = audit::CAUSES.iter().chain(recognise::CAUSES).map(|cause| cause.brief);
    causes.chain(rules.map(|rule| rule.title)).flat_map(|brief| [brief.en, brief.fr]).collect()
}

rules! {
    VALUE_KEPT "value-kept" Note {
        title: "Empty cells left empty", "Cellules vides laissées vides";
        about: "Filling a table's empty results, or widening its Excel table, would change a formula of yours. The results are added beside the table instead. --fix fills the cells, and lists what changes.",
            "Remplir les résultats vides d'un tableau, ou élargir son tableau Excel, changerait une de vos formules. Les résultats sont donc ajoutés à côté. --fix remplit les cellules, et liste ce qui change.";
        example: "An empty column “Cost”, and =SUM(J:J) on another sheet.", "Une colonne « Coût » vide, et =SOMME(J:J) sur une autre feuille.";
    }
    VALUE_CHANGED "value-changed" Note {
        title: "A value of yours changes", "Une de vos valeurs change";
        about: "A formula of yours gives another value in the copy. It reads a cell that --fix, --relink or --apply replaced, or a result of ours that was brought up to date.",
            "Une de vos formules donne une autre valeur dans la copie. Elle lit une cellule remplacée par --fix, --relink ou --apply, ou un de nos résultats mis à jour.";
        example: "A bid price that reads our total cost, after rows were added.", "Un prix d'offre qui lit notre coût total, après l'ajout de lignes.";
    }
}

phrases! {
    WOULD_CHANGE: "Nothing was written, since any addition would change the value of your formula in {0}!{1}. Narrow the ranges that it reads, or use audit, which writes nothing.",
        "Rien n'a été écrit, car tout ajout changerait la valeur de votre formule en {0}!{1}. Réduisez les plages qu'elle lit, ou utilisez audit, qui n'écrit rien.";
    KEPT_OFF: "This formula would change if the cells that it reads were filled, so the results are added elsewhere. Pass --fix to fill them.",
        "Cette formule changerait si les cellules qu'elle lit étaient remplies : les résultats sont ajoutés ailleurs. Passez --fix pour les remplir.";
    FROM_TO: "This formula gave {0}, and gives {1} in the copy.", "Cette formule donnait {0}, et donne {1} dans la copie.";
    MORE_CHANGED: "{0} more formulas of yours change their value. The summary lists them.", "{0} autres de vos formules changent de valeur. La synthèse les liste.";
    LEFT_ALONE: "The sheet “{0}” is left as it is, since writing it anew would break a link to it or lose a figure typed on it. A new one is added.",
        "La feuille « {0} » reste telle quelle, car la réécrire romprait un lien vers elle ou perdrait un chiffre saisi. Une nouvelle est ajoutée.";
    FIRST_FORMAT_OUTDATED: "The table was sorted or changed after the sheet “{0}” was made. Its lines now find their items by name, but its proposal may be out of date. Run sparesheet optimize for a new one.",
        "Le tableau a été trié ou modifié après la création de la feuille « {0} ». Ses lignes retrouvent maintenant leurs articles par leur nom, mais sa proposition peut être périmée. Lancez sparesheet optimize pour en obtenir une nouvelle.";
}
