//! The columns and labelled cells of a failure log.

use std::sync::LazyLock;

use crate::recognise::field::{Bounds, Class, EventRoles, Field, Measure, NAME};
use crate::recognise::{Classifier, is_date};
use crate::tables::common::{AVAILABILITY_WORDS, EQUIPMENT_WORDS, YES_OR_NO};
use crate::wording::Phrase;

pub static MACHINE: Field = Field::new(NAME, Measure::Text, "Equipment", "Équipement")
    .words(&[EQUIPMENT_WORDS, "code équipement|code machine|equipment code|equipment no|asset no|asset tag|tag|repère|serial number|n° de série|immatriculation|vehicle|véhicule|engin|rame|\
              equipamento|ativo|assetnum|equnr|functional location|functional loc|func loc|poste technique|technischer platz|techn platz|\
              ubicación técnica|ubicac técnica|local de instalação|loc instalação|tplnr|\
              ~name|~nom|~unit|~system|~système|~line|~ligne|~item|~composant|~component|~désignation"])
    .help("Which machine stopped. With no such column, all the stops are one machine's.", "La machine arrêtée. Sans cette colonne, tous les arrêts sont ceux d'une seule machine.");

pub static DOWN: Field = Field::new("down", Measure::Time, "Down time (h)", "Durée de panne (h)")
    .words(&["*downtime|*down time|downtime duration|outage duration|outage|stop duration|failure duration|breakdown duration|breakdown dur|time to repair|\
              time to restore|repair duration|*durée d'arrêt|*temps d'arrêt|*durée de panne|temps de panne|durée d'indisponibilité|\
              durée d'immobilisation|temps d'immobilisation|durée de réparation|ausfallzeit|ausfalldauer|stillstandszeit|tiempo de parada|\
              duración de la avería|duración de parada|duración parada|tiempo de paro|tempo de parada|tempo parado|duração da parada|\
              duração parada|horas paradas|heures d'arrêt|stillstandsdauer|störungsdauer|auszt|~duração|~duration|~durée|~ttr|~repair time|~temps de réparation|~durée d'intervention|~dauer|~duración"])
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

/// Why a machine that has not failed may stand still.
macro_rules! other_stops {
    () => {
        "preventive|preventative|préventif|preventivo|preventiva|=maintenance|planned maintenance|scheduled maintenance|planned stop|=wartung|\
        changeover|change over|setup|set up|tool change|product change|=adjustment|tool adjustment|=cleaning|=break|lunch|meeting|training|\
        shift change|refueling|refuelling|=weather|operator delay|no operator|material delay|material shortage|no material|lack of material|\
        waiting for material|no order|idle|standby|quality check|=réglage|changement de format|changement de série|changement d'outil|\
        =nettoyage|=pause|réunion|manque matière|manque de personnel|attente matière|rüsten|umrüsten|werkzeugwechsel|=reinigung|\
        materialmangel|cambio de formato|cambio de herramienta|cambio de turno|=ajuste|=limpieza|almuerzo|falta de material|falta de materia prima|falta de personal|\
        falta de operador|troca de produto|troca de ferramenta|troca de turno|=limpeza|almoço|refeição|aguardando|=abastecimento"
    };
}

/// The reasons for a stop. In a column of causes, “lubrication” is a failure.
const STOPS: &[Class] = &[
    Class { code: "0", name: WORK[0].name, words: WORK[0].words },
    Class { code: "1", name: WORK[1].name, words: other_stops!() },
];

pub fn is_another_stop(text: &str) -> bool {
    static CLASSIFIER: LazyLock<Classifier> = LazyLock::new(|| Classifier::new(STOPS));
    CLASSIFIER.class(text) == Some(&STOPS[1])
}

const WORK: &[Class] = &[
    Class {
        code: "0",
        name: Phrase::new("Corrective", "Correctif"),
        words: "=c|=cm|=mc|=em|corrective|correctif|curatif|curative|palliatif|breakdown|failure|repair|emergency|unplanned|unscheduled|not planned|\
                reactive|panne|dépannage|réparation|défaillance|urgence|non planifié|non planifiée|non programmé|non programmée|imprévu|\
                störung|korrektiv|instandsetzung|ungeplant|correctivo|avería|=corr|=cur|non prévue|non prévu|\
                correctiva|corretiva|corretivo|corrective maintenance|falla|fallo|falha|quebra|emergencia|emergencial|no planificado|no programado|\
                não planejada|não programada|malfunction|fault|ausfall|reparatur|reparación|reparo|trip|=bd|=bm|*",
    },
    Class {
        code: "1",
        name: Phrase::new("Preventive", "Préventif"),
        words: concat!(
            "=p|pm|=mp|=prev|réglementaire|preventive|preventative|predictive|planned|scheduled|inspection|overhaul|calibration|préventif|systématique|\
                conditionnel|conditionnelle|planifié|planifiée|programmé|programmée|révision|visite|entretien|étalonnage|wartung|vorbeugend|\
                geplant|inspektion|preventivo|programado|preventiva|preditiva|predictivo|predictiva|prédictif|programada|planejada|planificado|\
                inspección|inspeção|calibración|lubrication|graissage|lubricación|lubrificação|improvement|amélioratif|amélioration|\
                mejora|melhoria|verbesserung|=pdm|=ppm|=cal|",
            other_stops!()
        ),
    },
];

pub static WORK_TYPE: Field = Field::new("work_type", Measure::Choice(WORK), "Type of work", "Type d'intervention")
    .words(&["work type|maintenance type|order type|planned/unplanned|work order type|planned/unplanned|wo type|intervention type|stop type|type de maintenance|type de travaux|\
              type d'arrêt|type d'ot|nature de l'intervention|auftragsart|tipo de mantenimiento|\
              notification type|notifictn type|notif type|maintenance activity type|job type|task type|type of maintenance|type d'avis|\
              type d'ordre|type de travail|nature des travaux|type de bt|meldungsart|instandhaltungsart|wartungsart|clase de orden|\
              clase de aviso|tipo de orden|tipo de trabajo|tipo de ot|tipo de intervención|tipo de parada|tipo de manutenção|tipo de ordem|\
              tipo de nota|tipo de os|tipo de serviço|auart|qmart|wowo job type|downtime type|\
              event type|type d'événement|tipo de evento|ereignisart|~type|~nature|~category|~catégorie|~kind|\
              ~maintenance|~intervention|~typ|~art|~tipo"])
    .optional()
.sniff(|text| text.parse::<f64>().is_err())
    .help("Corrective or preventive. Preventive work is left out.", "Correctif ou préventif. Le préventif est exclu.");

/// A column of reasons says which stops are failures, as soon as it names one or another sort of stop.
pub static REASON_AS_TYPE: Field = Field {
    words: &[
        "~reason|~downtime reason|~stop reason|~reason code|~motif|~motif d'arrêt|~grund|~stillstandsgrund|~störgrund|~motivo|~motivo de parada|\
              ~motivo da parada|~motivo de paro|~work_type|~Type of work|~Type d'intervention",
    ],
    measure: Measure::Choice(STOPS),
    ..WORK_TYPE
};

/// A column of causes does so only if it names another sort of stop.
pub static CAUSE_AS_TYPE: Field = Field {
    words: &["~cause|~cause d'arrêt|~causa|~ursache|~work_type|~Type of work|~Type d'intervention"],
    sniff: Some(is_another_stop),
    ..REASON_AS_TYPE
};

pub static COUNT: Field = Field::new("count", Measure::Count, "Number of failures", "Nombre de pannes")
    .words(&["~count|failures|pannes|number of stops|nombre d'arrêts|nombre de défaillances|anzahl ausfälle|\
              failure count|no of failures|breakdowns|number of breakdowns|no of breakdowns|breakdown count|número de fallas|número de fallos|\
              número de averías|número de falhas|fallas|falhas|averías|ausfälle"])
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

pub static PREVENTIVE: Field = Field::new("preventive", Measure::Choice(YES_OR_NO), "Preventive", "Préventif")
    .words(&["planned|scheduled|pm|is preventive|is planned|is scheduled|planned flag|preventive maintenance|maintenance préventive|planifié|programmé|geplant|preventivo"])
    .optional()
    .unless(&["work_type"])
    .help("In place of the type: yes, or x, for preventive work.", "À la place du type : oui, ou x, pour le préventif.");

pub static CORRECTIVE: Field = Field::new("corrective", Measure::Choice(YES_OR_NO), "Failure", "Panne")
    .words(&["breakdown|breakdown indicator|breakdown flag|failure flag|is failure|machine failure|failure occurred|unplanned|correctif|\
              arrêt|indicateur de panne|ausfall|parada|avería|falha|falla|msaus"])
    .optional()
    .incidental()
    .sniff(|text| !is_date(text))
    .help("In place of the type: yes, or x, for a failure.", "À la place du type : oui, ou x, pour une panne.");

pub static WATCHED: Field = Field::new("time_watched", Measure::Time, "Time watched (h)", "Temps de suivi (h)")
    .words(&["calendar days|calendar hours|calendar time|days in service|time in service|observation period|observation time|\
              days observed|exposure|exposure time|scheduled time|scheduled hours|planned time|planned hours|available time|available hours|\
              opening time|required time|temps d'ouverture|temps requis|durée d'observation|jours calendaires|beobachtungszeit|\
              tiempo disponible|tiempo programado|horas programadas|tempo disponível|tempo programado|~total time|~total hours|~period|~days"])
    .only_beside(&["count"])
    .help(
        "Beside a count of failures: how long the row's machine was watched, up or down.",
        "À côté d'un nombre de pannes : combien de temps la machine de la ligne a été suivie, en marche ou non.",
    );

pub static RUNNING: Field = Field::new("time_running", Measure::Time, "Operating time (h)", "Temps de fonctionnement (h)")
    .words(&["operating hours|operation time|operational hours|running hours|running time|run time|run hours|hours run|uptime|\
              total operating time|total operating hours|total uptime|flight hours|heures de fonctionnement|heures de marche|temps de marche|\
              temps de bon fonctionnement|betriebsstunden|betriebszeit|laufzeit|horas de operación|tiempo de operación|\
              horas de funcionamiento|tiempo de funcionamiento|horas de operação|tempo de operação|horas trabalhadas|\
              tiempo operativo|horas operativas|horas trabajadas|tempo operacional|tempo de funcionamento|~hours|~heures|~horas|~time"])
    .only_beside(&["count"])
    .help("The same, without its down time.", "Le même, sans son temps d'arrêt.");

/// Their words are weak, so that the machine has the first choice of a column.
pub static FAILED_PART: Field = Field::new("failed_part", Measure::Text, "Failed part", "Organe en panne")
    .words(&["~part|~part name|~item|~component|~composant|~organe|~pièce|~sous-ensemble|~subsystem|~sub-assembly|~assembly|~object part|\
              ~objpartcodetext|~object part text|~part replaced|~failed component|~partie d'objet|~bauteil|~baugruppe|~objektteil|~componente|\
              ~pieza|~parte objeto|~peça|~conjunto|~subconjunto"])
    .optional()
    .incidental()
    .help("Results are given for each.", "Des résultats sont donnés pour chacun.");

pub static CAUSE: Field = Field::new("cause", Measure::Text, "Cause of failure", "Cause de la panne")
    .words(&["~cause|root cause|failure cause|cause code|cause code text|failure mode|failure type|failure code|problem code|fault code|\
              fault type|~downtime reason|~stop reason|~reason code|breakdown type|damage code|type de panne|mode de défaillance|code panne|~cause d'arrêt|\
              ~ursache|schadensursache|störungsursache|~causa|causa raíz|tipo de falla|tipo de falha|modo de falla|modo de falha|~reason|\
              ~motif|~motif d'arrêt|~motivo|~motivo de parada|~motivo da parada|~grund|~problem|~fault|~défaut|~symptom"])
    .optional()
    .incidental()
    .help("Results are given for each.", "Des résultats sont donnés pour chacune.");

pub static ROLES: EventRoles = EventRoles {
    machine: &MACHINE,
    dates: [&START, &END],
    times: [&START_TIME, &END_TIME],
    duration: &DOWN,
    count: &COUNT,
    work: (&WORK_TYPE, [&CORRECTIVE, &PREVENTIVE]),
};

pub static SKIP: Field = Field::new(
    "skip_bad_rows",
    Measure::Choice(YES_OR_NO),
    "Leave out open and bad rows",
    "Écarter les lignes ouvertes ou fausses",
)
.words(&["leave out bad rows|ignore bad rows|écarter les lignes fausses"])
.help(
    "1, or yes, to give every machine results, from its sound rows alone.",
    "1, ou oui, pour donner des résultats à chaque machine, d'après ses seules lignes saines.",
);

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
    .words(&["observation end|end of observation|fin d'observation|~as of|~extraction date|~date d'extraction|~to|~au|~end|~fin|~end date|~date de fin"])
    .help(
        "A date with no time counts whole, unless it is whole months after the start.",
        "Une date sans heure compte en entier, sauf à un nombre entier de mois du début.",
    );

pub static STARTED: Field = Field::new("started", Measure::Date, "Start of stop", "Début de l'arrêt");
pub static ENDED: Field = Field::new("ended", Measure::Date, "End of stop", "Fin de l'arrêt");
pub static LAST_KNOWN: Field =
    Field::new("last_known", Measure::Date, "Last date of the row", "Dernière date de la ligne").step();
pub static OWN_FAILURES: Field =
    Field::new("own_failures", Measure::Count, "Failures of the row", "Pannes de la ligne").step();
pub static OWN_HOURS: Field =
    Field::new("own_hours", Measure::Time, "Stop of the row (h)", "Arrêt de la ligne (h)").step();
pub static ALREADY_DOWN: Field =
    Field::new("down_until", Measure::Date, "Merged: already down until", "Fusion : déjà en panne jusqu'au").step();
pub static SKIPPED: Field = Field::new("is_left_out", Measure::Count, "Row left out", "Ligne écartée").step();
pub static OWN_TIME: Field = Field::new("counted_time", Measure::Time, "Time counted (h)", "Temps compté (h)").step();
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

pub static GROWTH: Field = Field::new("power_law_shape", Measure::Number, "Power law β", "Loi de puissance β").help(
    "Over 1 failures come faster and faster (Crow-AMSAA).",
    "Au-dessus de 1, les pannes s'accélèrent (Crow-AMSAA).",
);
pub static PRESENT: Field = Field::new("present_mtbf", Measure::Time, "Present MTBF (h)", "MTBF actuel (h)")
    .help("At the end of the log, where there is a trend.", "À la fin de l'historique, quand il y a une tendance.");
