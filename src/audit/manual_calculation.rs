//! `manual-calculation`: formulas that do not follow edits.

use crate::finding::{Findings, rules};
use crate::sheet::Workbook;
use crate::wording::{phrases, say};

pub fn check(book: &Workbook, findings: &mut Findings) {
    if book.manual_calculation {
        findings.add(&MANUAL, None, say!(findings.lang, IS_MANUAL));
    }
}

rules! {
    MANUAL "manual-calculation" Warning {
        title: "Manual calculation", "Calcul manuel";
        about: "The workbook recalculates only on request, so its results may lag behind its inputs. The setting is left as it is.",
            "Le classeur ne se recalcule que sur demande : ses résultats peuvent être en retard sur ses données. Le réglage est laissé tel quel.";
        example: "A stock is edited, and the availability does not move.", "Un stock est modifié, et la disponibilité ne bouge pas.";
    }
}

phrases! {
    IS_MANUAL: "The workbook is set to manual calculation, so no formula follows an edit until F9 is pressed. Set it to automatic under Formulas, Calculation Options.",
        "Le classeur est en calcul manuel : aucune formule ne suit une modification avant un appui sur F9. Passez-le en automatique dans Formules, Options de calcul.";
}
