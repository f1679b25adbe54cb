//! The columns and labelled cells of a failure log.

use crate::recognise::field::{Bounds, Class, Field, Measure, NAME};
use crate::recognise::{folded, is_date};
use crate::tables::common::{AVAILABILITY_WORDS, EQUIPMENT_WORDS};
use crate::wording::Phrase;

pub static MACHINE: Field = Field::new(NAME, Measure::Text, "Equipment", "Équipement")
    .words(&[EQUIPMENT_WORDS, "code équipement|code machine|equipment code|equipment no|asset no|asset tag|tag|repère|serial number|n° de série|immatriculation|vehicle|véhicule|engin|rame|\
    ~functional location|~poste technique|\
              ~name|~nom|~unit|~system|~système|~line|~ligne|~item|~composant|~component|~désignation"])
    .help("Which machine stopped. With no such column, all the stops are one machine's.", "La machine arrêtée. Sans cette colonne, tous les arrêts sont ceux d'une seule machine.");

pub static DOWN: Field = Field::new("down", Measure::Time, "Down time (h)", "Durée de panne (h)")
    .words(&["*downtime|*down time|downtime duration|outage duration|outage|stop duration|failure duration|breakdown duration|breakdown dur|time to repair|\
              time to restore|repair duration|*durée d'arrêt|*temps d'arrêt|*durée de panne|temps de panne|durée d'indisponibilité|\
              durée d'immobilisation|temps d'immobilisation|durée de réparation|ausfallzeit|ausfalldauer|stillstandszeit|tiempo de parada|\
              duración de la avería|~duration|~durée|~ttr|~repair time|~temps de réparation|~durée d'intervention|~dauer|~duración"])
    .help("How long it was down. The two dates will do instead.", "Combien de temps elle est restée en panne. Les deux dates conviennent aussi.");

pub static START: Field = Field::new("start", Measure::Date, "Failure date", "Date de panne")
    .words(&["failed|failed at|failed on|date failed|date of failure|failure start|malfunct start|start of malfunctn|~actual start|failure date time|breakdown date|breakdown start|\
              malfunction start|downtime start|outage start|stop start|down at|down since|début de panne|date de début de panne|\
              date de défaillance|début d'arrêt|date d'arrêt|date et heure de panne|panne date|ausfallbeginn|ausfalldatum|störungsbeginn|\
              fecha de fallo|fecha de avería|~start|~start date|~start time|~started|~stopped|~stopped at|~down|~out of service|~hors service|~from|~date|~failure|~failure time|~reported|~début|\
              ~date de début|~panne|~arrêt|~beginn|~datum|~inicio|~fecha|~fecha de inicio"])
    .sniff(is_date)
    .help("When it failed, with its time.", "Quand elle est tombée en panne, avec l'heure.");

pub static END: Field = Field::new("end", Measure::Date, "Restored", "Remise en service")
    .words(&["restored at|restored on|restored date|date restored|restoration|restoration date|restore date|repaired|repaired at|repaired on|\
              repair date|back in service|return to service|failure end|malfunct end|end of malfunctn|~actual finish|breakdown end|malfunction end|downtime end|outage end|stop end|up at|\
              date de remise en service|remise en service date|remise en marche|remise en route|fin de panne|date de fin de panne|fin d'arrêt|\
              date de réparation|rétabli|rétablissement|réparé le|reprise|date de reprise|redémarrage|ausfallende|störungsende|\
              fecha de reparación|~end|~end date|~end time|~ended|~finish|~to|~closed|~completed|~restoration time|~fin|~date de fin|~ende|~fecha de fin"])
    .sniff(is_date)
    .help("When it was back in service.", "Quand elle a été remise en service.");

fn is_time(text: &str) -> bool {
    !is_date(text)
}

pub static START_TIME: Field = Field::new("start_time", Measure::TimeOfDay, "Failure time", "Heure de panne")
    .words(&["time of failure|time failed|breakdown time|heure de début|heure d'arrêt|heure de défaillance|heure de début de panne|panne heure|\
              début heure|hora de inicio|~time|~heure|~start|~début|~from|~uhrzeit|~hora"])
    .sniff(is_time)
    .help("Where the date's column has no time.", "Quand la colonne de la date n'a pas l'heure.");

pub static END_TIME: Field = Field::new("end_time", Measure::TimeOfDay, "Restoration time", "Heure de remise en service")
    .words(&["restored time|time restored|restore time|finish time|heure de fin|heure de reprise|heure de fin de panne|remise en service heure|\
              fin heure|hora de fin|~time|~heure|~end|~fin|~to|~uhrzeit|~hora"])
    .sniff(is_time)
    .help("Where the date's column has no time.", "Quand la colonne de la date n'a pas l'heure.");

const WORK: &[Class] = &[
    Class {
        code: "0",
        name: Phrase::new("Corrective", "Correctif"),
        words: "=c|=cm|=mc|=em|corrective|correctif|curatif|curative|palliatif|breakdown|failure|repair|emergency|unplanned|unscheduled|not planned|\
                reactive|panne|dépannage|réparation|défaillance|urgence|non planifié|non planifiée|non programmé|non programmée|imprévu|\
                störung|korrektiv|instandsetzung|ungeplant|correctivo|avería|=corr|=cur|non prévue|non prévu|*",
    },
    Class {
        code: "1",
        name: Phrase::new("Preventive", "Préventif"),
        words: "=p|=pm|=mp|=prev|réglementaire|preventive|preventative|predictive|planned|scheduled|inspection|overhaul|calibration|préventif|systématique|\
                conditionnel|conditionnelle|planifié|planifiée|programmé|programmée|révision|visite|entretien|étalonnage|wartung|vorbeugend|\
                geplant|inspektion|preventivo|programado",
    },
];

pub static WORK_TYPE: Field = Field::new("work_type", Measure::Choice(WORK), "Type of work", "Type d'intervention")
    .words(&["work type|maintenance type|order type|planned/unplanned|work order type|planned/unplanned|wo type|intervention type|stop type|type de maintenance|type de travaux|\
              type d'arrêt|type d'ot|nature de l'intervention|auftragsart|tipo de mantenimiento|~type|~nature|~category|~catégorie|~kind|\
              ~maintenance|~intervention|~typ|~art|~tipo"])
    .optional()
.sniff(|text| text.parse::<f64>().is_err())
    .help("Corrective or preventive. Preventive work is left out.", "Correctif ou préventif. Le préventif est exclu.");

/// A column of causes tells of preventive work only if it uses the very word.
pub static CAUSE: Field = Field {
    words: &["~cause|~motif|~reason|~cause d'arrêt|~work_type|~Type of work|~Type d'intervention"],
    sniff: Some(|text| folded(text).contains("preventi")),
    ..WORK_TYPE
};

pub static COUNT: Field = Field::new("count", Measure::Count, "Number of failures", "Nombre de pannes")
    .words(&["~count|failures|pannes|number of stops|nombre d'arrêts|nombre de défaillances|anzahl ausfälle"])
    .optional()
    .sniff(|_| true)
    .help(
        "Where a row sums up several failures, with their total down time.",
        "Quand une ligne regroupe plusieurs pannes, avec leur temps d'arrêt total.",
    );

pub static UNITS_FAILED: Field = Field {
    words: &["~count|~quantity|~quantité|failures|pannes|qty failed|qty replaced|quantité remplacée"],
    ..COUNT
};

pub static PREVENTIVE: Field = Field::new("preventive", Measure::Choice(crate::tables::common::YES_OR_NO), "Preventive", "Préventif")
    .words(&["planned|scheduled|pm|is preventive|preventive maintenance|maintenance préventive|planifié|programmé|geplant|preventivo"])
    .optional()
    .unless(&["work_type"])
    .help("In place of the type: yes, or x, for preventive work.", "À la place du type : oui, ou x, pour le préventif.");

pub static PERIOD: Field = Field::new("period", Measure::Time, "Observation period (h)", "Durée d'observation (h)")
    .words(&["observation period|observation time|observation duration|observation|période d'observation|durée d'observation|\
              temps d'observation|durée de la période|~période|beobachtungszeitraum|beobachtungszeit|periodo de observación|~T|\
              ~total time|~temps total|~temps d'ouverture|~opening time"])
    .bounds(Bounds::Positive)
    .help("How long each machine was watched, up or down (T).", "Combien de temps chaque machine a été suivie, en marche ou non (T).");

pub static PERIOD_START: Field = Field::new("period_start", Measure::Date, "Start of period", "Début de période")
    .words(&[
        "observation start|start of observation|début d'observation|~from|~du|~start|~début|~start date|~date de début",
    ])
    .help("With its end, in place of the period.", "Avec sa fin, à la place de la durée.");

pub static PERIOD_END: Field = Field::new("period_end", Measure::Date, "End of period", "Fin de période")
    .words(&["observation end|end of observation|fin d'observation|~to|~au|~end|~fin|~end date|~date de fin"])
    .help(
        "A date with no time counts whole, unless it is whole months after the start.",
        "Une date sans heure compte en entier, sauf à un nombre entier de mois du début.",
    );

pub static STARTED: Field = Field::new("started", Measure::Date, "Start of stop", "Début de l'arrêt");
pub static ENDED: Field = Field::new("ended", Measure::Date, "End of stop", "Fin de l'arrêt");
pub static FAILURE: Field = Field::new("counted_failure", Measure::Count, "Failures counted", "Pannes comptées")
    .help("1 for a failure, 0 for preventive work.", "1 pour une panne, 0 pour du préventif.");
pub static HOURS: Field = Field::new("counted_hours", Measure::Time, "Stop counted (h)", "Arrêt compté (h)")
    .help("The down time of a failure, and 0 for preventive work.", "La durée d'une panne, et 0 pour du préventif.");

pub static OBSERVED: Field = Field::new("observed_time", Measure::Time, "Time observed (h)", "Temps observé (h)");
pub static UP_TIME: Field = Field::new("up_time", Measure::Time, "Up time (h)", "Temps de marche (h)");

pub static DOWN_TIME: Field = Field::new("down_time", Measure::Time, "Total down time (h)", "Temps d'arrêt total (h)")
    .words(&["durée totale de panne|durée totale d'arrêt|total des arrêts"])
    .under("down")
    .help("Of the failures.", "Celui des pannes.");

/// A user's sum of the column takes in the preventive work too.
pub static LOGGED: Field = Field::new("logged_time", Measure::Time, "Time in the log (h)", "Temps de l'historique (h)")
    .under("down")
    .help("Preventive work included.", "Préventif compris.");

pub static MTTR: Field =
    Field::new("mttr", Measure::Time, "MTTR (h)", "MTTR (h)").words(&["mdt|mean time to repair|mean down time"]).help(
        "Down time over failures. It serves as a spares table's MDT.",
        "Le temps d'arrêt divisé par les pannes. Il sert de MDT dans un tableau de rechanges.",
    );

pub static AVAILABILITY: Field = Field::new("availability", Measure::Chance, "Availability", "Disponibilité")
    .words(&[AVAILABILITY_WORDS])
    .help("Up time over the period.", "Le temps de marche divisé par la durée d'observation.");

pub static LAPLACE: Field = Field::new("laplace", Measure::Number, "Laplace score", "Score de Laplace");

pub const TRENDS: &[Class] = &[
    Class { code: "constant", name: Phrase::new("Constant", "Constante"), words: "" },
    Class { code: "worsening", name: Phrase::new("Worsening", "En dégradation"), words: "" },
    Class { code: "improving", name: Phrase::new("Improving", "En amélioration"), words: "" },
];

pub static TREND: Field = Field::new("trend", Measure::Choice(TRENDS), "Trend", "Tendance");
