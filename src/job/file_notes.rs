//! Findings about the file and the command, rather than about a cell.

use super::{Options, Task};
use crate::audit::{State, States};
use crate::finding::{Findings, Severity, rules};
use crate::recognise::Reading;
use crate::sheet::{FileFormat, Workbook};
use crate::tables::{CANNOT_OPTIMISE, Table};
use crate::wording::{phrases, say};
use crate::write;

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
    if task.writes {
        on_copy(book, tables, findings);
    }
    if book.rounds_to_display {
        findings.add(&ROUNDS_TO_DISPLAY, None, say!(lang, ROUNDS));
    }
    if task.optimises && !tables.iter().any(|table| table.kind.optimises) {
        findings.add(&CANNOT_OPTIMISE, None, say!(lang, NO_SPARES)).severity = Severity::Warning;
    }
}

/// What the copy does about the settings of its original.
fn on_copy(book: &Workbook, tables: &[Table], findings: &mut Findings) {
    let lang = findings.lang;
    for (old, new) in write::sheet_name_changes(book) {
        findings.add(&REBUILT, None, say!(lang, SHEET_RENAMED, old, new));
    }
    if book.is_signed {
        findings.add(&SIGNATURE, None, say!(lang, SIGNATURE_REMOVED));
    }
    if book.has_locked_structure {
        findings.add(&PROTECTED, None, say!(lang, STRUCTURE_LOCKED));
    }
    for (index, sheet) in book.sheets.iter().enumerate().filter(|(_, sheet)| sheet.is_protected) {
        if tables.iter().any(|table| table.reading.outline().sheet == index) {
            findings.add(&PROTECTED, None, say!(lang, SHEET_LOCKED, sheet.name));
        }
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
    PROTECTED "protected" Note {
        title: "Protected sheet or workbook", "Feuille ou classeur protégé";
        about: "The additions are made all the same, and the protection stays as it was, with its password. Added cells that are meant to be edited are unlocked.",
            "Les ajouts sont faits quand même, et la protection reste telle quelle, avec son mot de passe. Les cellules ajoutées qui sont faites pour être modifiées sont déverrouillées.";
        example: "An assumed fleet size can be typed over on a protected sheet.", "Un nombre d'équipements supposé reste modifiable sur une feuille protégée.";
    }
    ROUNDS_TO_DISPLAY "precision-as-displayed" Warning {
        title: "Precision as displayed", "Calcul avec la précision du format affiché";
        about: "Excel rounds every value of this workbook to what its format shows. Turning that off would change your values, so it stays on, and the added cells show all their digits.",
            "Excel arrondit chaque valeur de ce classeur à ce que montre son format. Le désactiver changerait vos valeurs : il reste actif, et les cellules ajoutées montrent tous leurs chiffres.";
        example: "A 1-p of 0.99996 shown as 1.0000 counts as 1.", "Un 1-p de 0,99996 affiché 1,0000 compte pour 1.";
    }
    SIGNATURE "signature-removed" Warning {
        title: "Digital signature removed", "Signature numérique retirée";
        about: "A signature holds for the original alone, and Excel would report it as broken in a copy with additions.",
            "Une signature ne vaut que pour l'original, et Excel la signalerait comme invalide dans une copie complétée.";
        example: "A workbook signed on approval: keep the original, and sign the copy anew.", "Un classeur signé à l'approbation : gardez l'original, et signez la copie à nouveau.";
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
    NOT_CARRIED: "The output is rebuilt as xlsx, without the original's fonts, colours, borders, widths, charts, pictures, comments, filters, validations, protection and macros. To keep them, save it as xlsx first.",
        "Le résultat est reconstruit en xlsx, sans les polices, couleurs, bordures, largeurs, graphiques, images, commentaires, filtres, validations, protections et macros de l'original. Pour les garder, enregistrez-le d'abord en xlsx.";
    FORMULAS_LOST: "Formulas that could not be carried over, and are kept as values: {0}. To keep them, save the original as xlsx first.",
        "Formules qui n'ont pas pu être reprises, et sont gardées comme valeurs : {0}. Pour les garder, enregistrez d'abord l'original en xlsx.";
    SHEET_RENAMED: "Excel does not take the sheet name “{0}”, so the copy calls it “{1}”. Formulas follow.", "Excel n'accepte pas le nom de feuille « {0} » : la copie l'appelle « {1} ». Les formules suivent.";
    SIGNATURE_REMOVED: "The original is digitally signed. The signature does not hold for this copy, and is left out of it. Sign the copy again if it needs it.",
        "L'original porte une signature numérique. Elle ne vaut pas pour cette copie, et en est retirée. Signez la copie à nouveau si besoin.";
    STRUCTURE_LOCKED: "The workbook's structure is protected, and stays so. Sheets are added to the copy all the same.", "La structure du classeur est protégée, et le reste. Des feuilles sont quand même ajoutées à la copie.";
    SHEET_LOCKED: "The sheet “{0}” is protected, and stays so. Results are added to the copy all the same, and added inputs are unlocked.",
        "La feuille « {0} » est protégée, et le reste. Les résultats sont quand même ajoutés à la copie, et les données ajoutées sont déverrouillées.";
    ROUNDS: "Excel rounds this workbook's values to what they show (File > Options > Advanced > Set precision as displayed), so your own formulas may lose digits. Added cells show all of theirs: do not give them a shorter format.",
        "Excel arrondit les valeurs de ce classeur à ce qu'elles affichent (Fichier > Options > Options avancées > Définir le calcul avec la précision au format affiché) : vos formules peuvent y perdre des chiffres. Les cellules ajoutées montrent tous les leurs : ne raccourcissez pas leur format.";
    NO_SPARES: "This workbook has no spares table, network or system, so it is annotated and nothing is optimised.", "Ce classeur n'a ni tableau de rechanges, ni réseau, ni système : il est annoté, et rien n'est optimisé.";
    PASTED_OUTDATED: "This table's pasted results belong to the old stock. Pass --relink too, to make them live.",
        "Les résultats collés de ce tableau correspondent à l'ancien stock. Passez aussi --relink, pour en faire des formules.";
}
