//! What has become of the sheets of an earlier run: made the user's, or left behind by their inputs.

use super::Task;
use crate::finding::{Findings, Severity, rules};
use crate::report::STALE_SIGN;
use crate::sheet::formula::Evaluator;
use crate::sheet::marks::{Mark, Origin, Role};
use crate::sheet::{Area, Place, Workbook};
use crate::tables::Table;
use crate::wording::{phrases, say};

/// A page has its flag just under its title, unless the user has inserted rows.
const ROWS_SEARCHED: u32 = 20;

pub fn on_sheets(book: &Workbook, marks: &[Mark], tables: &[Table], task: Task, findings: &mut Findings) {
    let (evaluator, lang) = (Evaluator::recalculating(book), findings.lang);
    for mark in marks.iter().filter(|mark| mark.role.is_whole_sheet()) {
        let sheet = &book.sheets[mark.sheet];
        if task.writes && mark.origin == Origin::JustKept {
            findings.add(&SHEET_KEPT, None, say!(lang, NOW_YOURS, sheet.name));
        }
        let formulas = sheet.cells.within(Area::column(0, 0, ROWS_SEARCHED)).filter(|(_, cell)| cell.formula.is_some());
        let is_raised = |place: &Place| {
            evaluator.value(*place).is_ok_and(|value| value.text().is_some_and(|text| text.starts_with(STALE_SIGN)))
        };
        // The summary says nothing that this run does not say again.
        let is_page = mark.table != 0;
        if !is_page || !formulas.map(|(at, _)| Place { sheet: mark.sheet, at }).any(|place| is_raised(&place)) {
            continue;
        }
        let is_made_again = tables.iter().any(|table| {
            let has_page = task.writes && table.results.pages.iter().any(|page| page.key == mark.key);
            table.reading.outline().marked_as == Some(mark.table) && has_page
        });
        let command = if mark.key == "optimum" { "optimize" } else { "annotate" };
        let (message, severity) = match (mark.role, is_made_again) {
            (Role::Sheet, true) => (say!(lang, MADE_AGAIN, sheet.name), Severity::Note),
            (Role::Sheet, false) => (say!(lang, STALE, sheet.name, command), Severity::Warning),
            _ => (say!(lang, STALE_AND_YOURS, sheet.name), Severity::Note),
        };
        findings.add(&OUT_OF_DATE, None, message).severity = severity;
    }
}

rules! {
    SHEET_KEPT "sheet-kept" Note {
        title: "A sheet of ours is now yours", "Une de nos feuilles est désormais la vôtre";
        about: "It was renamed, copied or written on, or writing it anew would break a link. It is never written again, and no table is looked for on it. Delete it when you are done with it.",
            "Elle a été renommée, copiée ou complétée, ou la réécrire romprait un lien. Elle n'est plus jamais réécrite, et aucun tableau n'y est cherché. Supprimez-la quand elle ne sert plus.";
        example: "“Optimum”, renamed “Option 98.5”, stays beside the new “Optimum”.", "« Optimum », renommée « Option 98,5 », reste à côté de la nouvelle « Optimum ».";
    }
    OUT_OF_DATE "inputs-changed" Warning {
        title: "Inputs changed since a sheet was made", "Données modifiées depuis la création d'une feuille";
        about: "An optimum, a simulation or a list of machines was worked out from other inputs than the table's present ones. It is only a note if this run makes the sheet again, or if the sheet is yours.",
            "Un optimum, une simulation ou une liste de machines provient d'autres données que celles du tableau actuel. Ce n'est qu'une note si ce passage refait la feuille, ou si elle est à vous.";
        example: "An MTBF is corrected after optimize, and annotate is run.", "Un MTBF est corrigé après optimize, puis annotate est lancé.";
    }
}

phrases! {
    NOW_YOURS: "The sheet “{0}” was renamed, copied or written on, so it is yours from now on, and is left as it is.",
        "La feuille « {0} » a été renommée, copiée ou complétée : elle est désormais à vous, et reste telle quelle.";
    MADE_AGAIN: "The inputs had changed since the sheet “{0}” was made, so its fixed values are worked out again.",
        "Les données avaient changé depuis la création de la feuille « {0} » : ses valeurs figées sont recalculées.";
    STALE: "The inputs have changed since the sheet “{0}” was made, so its fixed values are out of date. Run sparesheet {1} for new ones.",
        "Les données ont changé depuis la création de la feuille « {0} » : ses valeurs figées sont périmées. Lancez sparesheet {1} pour les refaire.";
    STALE_AND_YOURS: "The inputs have changed since your sheet “{0}” was made, so its fixed values are out of date.",
        "Les données ont changé depuis la création de votre feuille « {0} » : ses valeurs figées sont périmées.";
}
