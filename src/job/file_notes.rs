//! Findings about the file and the command, rather than about a cell.

use super::{Options, Task};
use crate::audit::{State, States};
use crate::finding::{Findings, Severity, rules};
use crate::recognise::Reading;
use crate::sheet::{FileFormat, Workbook};
use crate::tables::{CANNOT_OPTIMISE, Table};
use crate::wording::{phrases, say};

pub fn on_file(book: &Workbook, tables: &[Table], task: Task, findings: &mut Findings) {
    let lang = findings.lang;
    if let Some(encoding) = book.assumed_encoding {
        findings.add(&ENCODING, None, say!(lang, CODE_PAGE, encoding));
    }
    if task.writes && matches!(book.format, FileFormat::Xls | FileFormat::Xlsb | FileFormat::Ods) {
        findings.add(&REBUILT, None, say!(lang, NOT_CARRIED));
        if book.unread_formulas > 0 {
            findings.add(&REBUILT, None, say!(lang, FORMULAS_LOST, book.unread_formulas)).severity = Severity::Warning;
        }
    }
    if task.optimises && !tables.iter().any(|table| table.kind.search.is_some()) {
        findings.add(&CANNOT_OPTIMISE, None, say!(lang, NO_SPARES)).severity = Severity::Warning;
    }
}

pub fn on_applied(reading: &Reading, states: &States, options: &Options, findings: &mut Findings) {
    let is_here = |place: &&crate::sheet::Place| {
        place.sheet == reading.outline().sheet && reading.outline().area.contains(place.at)
    };
    let pasted =
        states.iter().filter(|(_, state)| **state == State::Pasted).map(|(place, _)| place).filter(is_here).min();
    if let Some(&place) =
        pasted.filter(|_| !options.relink && reading.inputs.columns.iter().any(|column| column.is_new))
    {
        findings.add(&OUTDATED, place, say!(findings.lang, PASTED_OUTDATED));
    }
}

rules! {
    REBUILT "rebuilt" Note {
        title: "Workbook rebuilt as xlsx", "Classeur reconstruit en xlsx";
        about: "Only xlsx and xlsm files are patched. From xls, xlsb and ods, the output keeps values, formulas, number formats, merges and names. It is a warning when some formulas are kept as values.",
            "Seuls les fichiers xlsx et xlsm sont modifiés sur place. Depuis xls, xlsb et ods, le résultat garde les valeurs, les formules, les formats de nombre, les fusions et les noms. C'est un avertissement si des formules sont gardées comme valeurs.";
        example: "An xls with a chart: save it as xlsx in Excel first, to keep the chart.", "Un xls avec un graphique : enregistrez-le d'abord en xlsx dans Excel pour garder le graphique.";
    }
    ENCODING "assumed-encoding" Note {
        title: "Code page assumed", "Page de codes supposée";
        about: "A text file is not Unicode, so its code page is inferred from its accents. Numbers do not depend on it.", "Un fichier texte n'est pas en Unicode : sa page de codes est déduite de ses accents. Les nombres n'en dépendent pas.";
        example: "A CSV file saved by Excel on a French Windows.", "Un fichier CSV enregistré par Excel sous un Windows français.";
    }
    OUTDATED "outdated-by-apply" Warning {
        title: "Pasted results outdated by --apply", "Résultats collés périmés par --apply";
        about: "--apply changed the stock, and the table's pasted results still belong to the old one.", "--apply a changé le stock, et les résultats collés du tableau correspondent encore à l'ancien.";
        example: "An old sheet of pasted values: pass --relink too.", "Une ancienne feuille de valeurs collées : passez aussi --relink.";
    }
}

phrases! {
    CODE_PAGE: "The file is not Unicode, and is read as {0}. If accents look wrong, save it as UTF-8.", "Le fichier n'est pas en Unicode, et est lu en {0}. Si les accents sont faux, enregistrez-le en UTF-8.";
    NOT_CARRIED: "The output is rebuilt as xlsx, without the original's fonts, colours, borders, widths, charts, pictures, comments, validations and macros. To keep them, save it as xlsx first.",
        "Le résultat est reconstruit en xlsx, sans les polices, couleurs, bordures, largeurs, graphiques, images, commentaires, validations et macros de l'original. Pour les garder, enregistrez-le d'abord en xlsx.";
    FORMULAS_LOST: "Formulas that could not be carried over, and are kept as values: {0}. To keep them, save the original as xlsx first.",
        "Formules qui n'ont pas pu être reprises, et sont gardées comme valeurs : {0}. Pour les garder, enregistrez d'abord l'original en xlsx.";
    NO_SPARES: "This workbook has no spares table, so it is annotated and nothing is optimised.", "Ce classeur n'a pas de tableau de rechanges : il est annoté, et rien n'est optimisé.";
    PASTED_OUTDATED: "This table's pasted results belong to the old stock. Pass --relink too, to make them live.",
        "Les résultats collés de ce tableau correspondent à l'ancien stock. Passez aussi --relink, pour en faire des formules.";
}
