//! The classes of time of NF X 60-500, and the words that people log them under.

use std::sync::LazyLock;

use crate::recognise::Classifier;
use crate::recognise::field::Class;
use crate::wording::Phrase;

/// The longest phrase in a label decides. Of two as long, the earlier class does.
pub const CLASSES: &[Class] = &[
    Class {
        code: "b",
        name: Phrase::new("b (maintenance logistics)", "b (logistique de maintenance)"),
        words: "=logistique|=logistics|maintenance logistics|logistique de maintenance|logistic delay|délai logistique|undetected failure|\
                undetected|non détection|panne non détectée|non détectée|waiting for maintenance|waiting maintenance|awaiting maintenance|\
                wait for maintenance|waiting for repair|waiting for technician|waiting for tools|waiting for spares|waiting for parts|\
    waiting on parts|waiting on spares|spare parts wait|lack of spares|waiting for mechanic|repair delay|administrative delay|\
                waiting for spare parts|awaiting spares|awaiting parts|awaiting tools|no spares|attente maintenance|attente de la maintenance|\
                appel maintenance|appel à la maintenance|attente dépannage|attente réparation|attente technicien|attente intervention|\
                attente outillage|attente outil|attente pièce|attente rechange|attente pièces de rechange|approvisionnement en outillage|\
                approvisionnement outillage|approvisionnement en pièces de rechange|approvisionnement pièces de rechange|manque de rechange|\
                manque pièces de rechange|reconditioning|remise en condition|warten auf instandhaltung|warten auf ersatzteile|\
                espera de mantenimiento|espera de repuestos",
    },
    Class {
        code: "c",
        name: Phrase::new("c (external)", "c (cause externe)"),
        words: "external|externe|extérieure|induit|no energy|no power|power outage|power cut|power failure|\
    power loss|utility failure|panne secteur|panne réseau électrique|waiting for operator|operator absent|starved|\
    blocked|absence de commande|saturation aval|manque pièces|manque de pièces|out of material|\
    energy shortage|no labour|no labor|\
                no operator|no staff|labour shortage|labor shortage|lack of labour|strike|no material|no raw material|bad material|\
                material shortage|lack of material|waiting for material|defective material|manque d'énergie|coupure d'énergie|\
                coupure de courant|coupure électrique|coupure d'électricité|panne de courant|panne d'électricité|manque d'alimentation|\
                manque de main d'œuvre|manque de personnel|manque d'opérateur|absence opérateur|absence de personnel|grève|manque matière|\
                manque approvisionnement|rupture matière|attente matière|défaut matière|matière non conforme|matière défectueuse|\
                materialmangel|personalmangel|stromausfall|falta de material|falta de personal|falta de energía",
    },
    Class {
        code: "d",
        name: Phrase::new("d (not required)", "d (non requis)"),
        words: "not required|non requis|unscheduled time|not scheduled|closed|fermeture|week-end|weekend|holiday|congé|jour férié",
    },
    Class {
        code: "a",
        name: Phrase::new("a (own)", "a (cause propre)"),
        words: "=own|=propre|=intrinsèque|=maintenance|=mantenimiento|arrêt propre|repair|breakdown|failure|corrective|preventive|preventative|\
                planned maintenance|\
    unscheduled maintenance|unplanned maintenance|=pm|=cm|tooling change|cleaning|lubrication|jam|nettoyage|graissage|\
    diagnostic|bourrage|micro-arrêt|défaut de fonctionnement|\
    scheduled maintenance|servicing|inspection|changeover|change over|setup|set up|tool change|product change|\
                product check|quality check|quality control|réparation|dépannage|panne|correctif|préventif|entretien|révision|visite|\
                changement de fabrication|changement de production|changement de produit|changement de série|changement de format|\
                changement d'outil|changement d'outillage|réglage|contrôle|reparatur|instandsetzung|wartung|inspektion|rüsten|störung|\
                reparación|avería|preventivo|correctivo|inspección|cambio de formato",
    },
    Class {
        code: "u",
        name: Phrase::new("u (up: running or idle)", "u (disponible : en marche ou en attente)"),
        // Whole labels only: "Arrêt de fonctionnement" is no up time.
        words: "=up|=uptime|=up time|=run|=run time|=running|=running time|=operating|=operating time|=operation|=production|\
                =production time|=idle|=idle time|=standby|=stand by|=attente|=temps d'attente|=fonctionnement|=en fonctionnement|\
                =temps de fonctionnement|=bon fonctionnement|=temps de bon fonctionnement|=marche|=en marche|=temps de marche|\
                =en production|=temps de production|=veille|=betrieb|=funcionamiento",
    },
];

static CLASSIFIER: LazyLock<Classifier> = LazyLock::new(|| Classifier::new(CLASSES));

/// A label of one letter is a name, not a class.
pub fn of_label(label: &str) -> Option<&'static Class> {
    CLASSIFIER.class(label).filter(|_| label.trim().len() > 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_phrase_decides() {
        let labels = [
            "Maintenance corrective",
            "Attente maintenance",
            "Panne de courant",
            "Waiting for repair",
            "Changement de production",
            "Idle",
        ];
        assert_eq!(
            labels.map(|label| of_label(label).map(|class| class.code)),
            ["a", "b", "c", "b", "a", "u"].map(Some)
        );
        assert_eq!(["Divers", "Not running", "Arrêt de fonctionnement", "Hors réparation"].map(of_label), [None; 4]);
    }
}
