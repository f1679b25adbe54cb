//! `time-budget`: where the time went, and the four availabilities of NF X 60-500.

mod by_machine;
mod classes;

pub use by_machine::KIND as BY_MACHINE;

use self::classes::CLASSES;
use super::common::{ASSUMPTION, EQUIPMENT_WORDS, INCONSISTENT, MISSING_INPUT};
use super::page::{self, GridColumn};
use super::results::Prominence::{Added, Quiet, Reported};
use super::results::{Computed, Gap, Input, Results};
use super::{Context, Example, Kind};
use crate::finding::{Findings, rules};
use crate::recognise::field::{Bounds, Field, Measure, NAME, Schema};
use crate::recognise::{BAD, Cleaning, Column, Parameter, Reading, Source, Values};
use crate::sheet::Value;
use crate::wording::{Phrase, Shown, figure, phrases, say, shortened};

pub static KIND: Kind = Kind {
    schema: Schema {
        kind: "time-budget",
        inputs: &[&DURATION, &CLASS, &LABEL, &MACHINE],
        parameters: &[&REQUIRED, &CALENDAR],
        results: &[&HOURS],
        totals: &[&INTRINSIC, &MAINTENANCE, &OPERATIONAL, &GLOBAL, &UP_TIME, &LOGGED],
        needs: &["name! duration", "name duration required_time", "duration class"],
        ..Schema::EMPTY
    },
    title: Phrase::new("Time budget", "Bilan des temps"),
    about: ABOUT,
    interpret,
    compute,
    rules: RULES,
    examples: &[Example {
        parameters: &[(&REQUIRED, "480"), (&CALENDAR, "744")],
        columns: &[&LABEL, &DURATION, &CLASS],
        rows: &[
            "Repair|Réparation;9;a",
            "Preventive maintenance|Maintenance préventive;6;a",
            "Tool change|Changement d'outil;4.5;a",
            "Waiting for spares|Attente de rechanges;7;b",
            "No material|Manque matière;11;c",
        ],
        ..Example::EMPTY
    }],
    ..Kind::PLAIN
};

static LABEL: Field = Field::new(NAME, Measure::Text, "Kind of time", "Nature des temps")
    .words(&["type of time|time category|type de temps|nature du temps|nature de l'arrêt|type d'arrêt|stop type|stop reason|downtime category|\
              zeitart|~name|~nature|~activity|~activité|~cause|~cause d'arrêt|~motif|~reason|~category|~catégorie|~label|~libellé|~state|~état|\
              ~description|~désignation|~event|~événement|~type|~stop|~arrêt|~item|~poste|~temps|~time|~grund|~causa|~motivo|~actividad"])
    .optional()
    .help("What the time was spent on.", "À quoi le temps a été passé.");

static DURATION: Field = Field::new("duration", Measure::Time, "Duration (h)", "Durée (h)")
    .words(&["durée|~time|~temps|~hours|~heures|~time spent|~temps passé|~downtime|~temps d'arrêt|~durée d'arrêt|dauer|duración"])
    .help("How long, over the whole period.", "Combien de temps, sur toute la période.");

static CLASS: Field = Field::new("class", Measure::Choice(CLASSES), "Class", "Classe").headline()
    .words(&["time class|classe de temps|klasse|clase"])
    .optional()
    .sniff(|_| true)
    .help(
        "a own, b maintenance logistics, c external, d not required, u up. If empty, it comes from the label.",
        "a cause propre, b logistique de maintenance, c cause externe, d non requis, u disponible. Si elle est vide, elle vient du libellé.",
    );

static MACHINE: Field = Field::new("machine", Measure::Text, "Machine", "Machine").words(&[EQUIPMENT_WORDS]).unused(
    "All the rows are taken from one required time. Make a table for each machine.",
    "Toutes les lignes sont prises sur un seul temps requis. Faites un tableau par machine.",
);

static REQUIRED: Field = Field::new("required_time", Measure::Time, "Required time (h)", "Temps requis (h)")
    .words(&["opening time|opening hours|required hours|scheduled time|planned production time|loading time|temps d'ouverture|durée d'ouverture|\
              heures d'ouverture|~to|~tr|planbelegungszeit|tiempo requerido|tiempo de apertura"])
    .bounds(Bounds::Positive)
    .help("The opening time, during which the machine is wanted.", "Le temps d'ouverture, pendant lequel la machine est requise.");

static CALENDAR: Field = Field::new("calendar_time", Measure::Time, "Total time (h)", "Temps total (h)")
    .words(&["temps calendaire|calendar hours|~tt|kalenderzeit|tiempo total"])
    .bounds(Bounds::Positive)
    .help("The whole period, required or not.", "Toute la période, requise ou non.");

static HOURS: Field = Field::new("counted_hours", Measure::Time, "Time counted (h)", "Temps compté (h)")
    .help("The duration, once the row has a class.", "La durée, dès que la ligne a une classe.");

static LOGGED: Field = Field::new("logged_time", Measure::Time, "Time in the table (h)", "Temps du tableau (h)")
    .under("duration")
    .help("The sum of the rows.", "La somme des lignes.");

static UP_TIME: Field = Field::new("up_time", Measure::Time, "Up time (h)", "Temps de disponibilité (h)")
    .words(&["temps effectif de disponibilité"])
    .help(
        "U: the required time less the stops, or the sum of the running and idle rows.",
        "U : le temps requis moins les arrêts, ou la somme des lignes de marche et d'attente.",
    );

static STOPS: [Field; 4] = [
    Field::new("own_time", Measure::Time, "a. Own stops (h)", "a. Arrêts propres (h)"),
    Field::new("logistics_time", Measure::Time, "b. Maintenance logistics (h)", "b. Logistique de maintenance (h)"),
    Field::new("external_time", Measure::Time, "c. External stops (h)", "c. Arrêts externes (h)"),
    Field::new("not_required_time", Measure::Time, "d. Not required (h)", "d. Non requis (h)"),
];

static INTRINSIC: Field =
    Field::new("intrinsic", Measure::Chance, "Intrinsic availability", "Disponibilité intrinsèque")
        .words(&["di|inherent availability|disponibilité propre"])
        .help("U/(U+a).", "U/(U+a).");
static MAINTENANCE: Field =
    Field::new("maintenance", Measure::Chance, "Maintenance availability", "Disponibilité maintenance")
        .words(&["~maintenance|dm|disponibilité du point de vue maintenance|disponibilité de maintenance"])
        .help("U/(U+a+b).", "U/(U+a+b).");
static OPERATIONAL: Field =
    Field::new("operational", Measure::Chance, "Operational availability", "Disponibilité opérationnelle")
        .words(&["do|ao"])
        .help("U/(U+a+b+c).", "U/(U+a+b+c).");
static GLOBAL: Field = Field::new("global", Measure::Chance, "Global availability", "Disponibilité globale")
    .words(&["dg|overall availability"])
    .help("U/(U+a+b+c+d).", "U/(U+a+b+c+d).");

fn has_class(reading: &Reading, code: &str) -> bool {
    reading.values(CLASS.key).is_some_and(|classes| classes.all.iter().any(|class| class.text() == Some(code)))
}

/// Gives a class to each row that has none, from its label.
fn interpret(mut reading: Reading, _: &Context, findings: &mut Findings) -> Reading {
    let lang = findings.lang;
    if !reading.has(CLASS.key) {
        let col = reading.outline().empty_inputs.iter().find(|(field, _)| **field == CLASS).map(|(_, col)| *col);
        let values = Values::of(&CLASS, vec![Value::Empty; reading.count()]);
        reading.inputs.columns.push(Column::new(col, CLASS.heading.of(lang), values));
    }
    for item in 0..reading.count() {
        if *Input::of(&reading, &CLASS).value(item) != Value::Empty {
            continue;
        }
        let label = reading.name(item).unwrap_or_default().into_owned();
        let class = classes::of_label(&label);
        if class.is_none() {
            let all = CLASSES.iter().map(|class| class.name.of(lang)).collect::<Vec<_>>();
            let message =
                say!(lang, UNKNOWN_LABEL, shortened(&label), [3, 0, 1, 2, 4].map(|index| all[index]).join(", "));
            findings.add(&UNKNOWN_CLASS, reading.place(NAME, item), message);
        }
        let at = reading.place(CLASS.key, item).at;
        let Some(column) = reading.column_mut(CLASS.key) else { continue };
        column.values.all[item] = class.map_or(BAD, |class| class.value());
        if column.col.is_some() && class.is_some() {
            column.values.cleaned.entry(item).or_insert(Cleaning::Typed(at, Value::Empty));
        }
    }
    if !reading.has(REQUIRED.key) && !has_class(&reading, "u") {
        findings.add(&MISSING_INPUT, reading.origin(""), say!(lang, NO_REQUIRED_TIME));
        reading.inputs.parameters.push(Parameter::new(&REQUIRED, BAD, Source::Unsettled));
    }
    reading
}

fn compute(reading: &Reading, _: &Context, findings: &mut Findings) -> Results {
    let [duration, class, required, calendar] =
        [&DURATION, &CLASS, &REQUIRED, &CALENDAR].map(|field| Input::of(reading, field));
    let lang = findings.lang;
    let mut results = Results::of(reading);
    // A row with no valid class gives #N/A, which the sum of this column carries to every total.
    let known = "IF(OR(class=\"a\",class=\"b\",class=\"c\",class=\"d\",class=\"u\"),duration,NA())";
    results.add(&HOURS, Added, known, |item| class.value(item).text().map_or(Err(Gap::Bad), |_| duration.at(item)));
    let all = results.sum(&HOURS);
    results.add_total(&LOGGED, Quiet, "SUM(all_counted_hours)", all);
    let of_class = |code: &str| -> Computed {
        let items = (0..reading.count()).filter(|&item| class.value(item).text() == Some(code));
        all.and(Ok(items.flat_map(|item| duration.at(item)).sum::<f64>() + 0.0))
    };
    let summed = |code: &str| format!("SUMIF(all_class,\"{code}\",all_counted_hours)");
    let checked = |formula: String| format!("IF(ISNUMBER(SUM(all_counted_hours)),{formula},NA())");
    let [a, b, c, d, running] = ["a", "b", "c", "d", "u"].map(of_class);
    for (index, (code, hours)) in [("a", a), ("b", b), ("c", c)].into_iter().enumerate() {
        results.add_total(&STOPS[index], Reported, &checked(summed(code)), hours);
    }
    let (stops, stops_formula) = ((|| Ok(a? + b? + c?))(), "total_own_time+total_logistics_time+total_external_time");
    let hours = |hours: f64| figure(lang, hours, Shown::Amount);
    let mut less = |whole: Computed, part: Computed, field: &Field, phrase: Phrase| -> Computed {
        let (whole, part) = (whole?, part?);
        if part > whole * (1.0 + 1e-12) {
            findings.add(&INCONSISTENT, reading.origin(field.key), say!(lang, phrase, hours(part), hours(whole)));
            return Err(Gap::Bad);
        }
        Ok((whole - part).max(0.0))
    };
    let less_formula = |whole: &str, part: &str| format!("IF({part}>{whole}*(1+1E-12),NA(),MAX({whole}-({part}),0))");
    let is_logged = has_class(reading, "u");
    let up = if is_logged { running } else { less(required.at(0), stops, &REQUIRED, OVER_REQUIRED) };
    results.add_total(
        &UP_TIME,
        Added,
        &if is_logged { checked(summed("u")) } else { less_formula("required_time", stops_formula) },
        up,
    );
    let wanted = up.and_then(|up| Ok(up + stops?));
    let off = match calendar.is_given() {
        true => Some((
            less_formula("calendar_time", &format!("total_up_time+{stops_formula}")),
            less(calendar.at(0), wanted, &CALENDAR, OVER_TOTAL),
        )),
        false => has_class(reading, "d").then(|| (checked(summed("d")), d)),
    };
    if let Some((formula, value)) = &off {
        results.add_total(&STOPS[3], Reported, formula, *value);
    }
    let mut denominator = ("total_up_time".to_owned(), up);
    let lost = [a, b, c].into_iter().chain(off.map(|(_, value)| value));
    for ((field, stop), lost) in [&INTRINSIC, &MAINTENANCE, &OPERATIONAL, &GLOBAL].into_iter().zip(&STOPS).zip(lost) {
        denominator = (format!("{}+total_{}", denominator.0, stop.key), denominator.1.and_then(|sum| Ok(sum + lost?)));
        let share = denominator.1.and_then(|whole| if whole > 0.0 { Ok(up? / whole) } else { Err(Gap::Undefined) });
        results.add_total(field, Added, &format!("IF({0}=0,\"–\",total_up_time/({0}))", denominator.0), share);
    }
    if let (true, Ok(required), Ok(wanted)) = (is_logged, required.at(0), wanted)
        && (required - wanted).abs() > 1e-6 * required
    {
        findings.add(
            &ASSUMPTION,
            reading.origin(REQUIRED.key),
            say!(lang, UNACCOUNTED, hours(wanted), hours(required)),
        );
    }
    let parts: Vec<_> = [&UP_TIME].into_iter().chain(&STOPS).filter_map(|field| results.total(field.key)).collect();
    let names =
        GridColumn::texts("name", CLASS.heading.of(lang), parts.iter().map(|total| total.field.heading.of(lang)));
    let spent = GridColumn::figures(
        "hours",
        DURATION.heading.of(lang),
        Shown::Amount,
        "",
        parts.iter().map(|total| total.value.clone()),
    );
    results.figures = page::bars(
        WHERE.of(lang),
        names,
        spent.with_formulas(|line| format!("total_{}", parts[line].field.key)),
        Vec::new(),
    );
    results
}

rules! {
    UNKNOWN_CLASS "unknown-class" Error {
        title: "Time of no known class", "Temps sans classe connue";
        about: "A label of a time budget fits no class of NF X 60-500, so no availability is given. Type its class in the class column, and the formulas follow.",
            "Un libellé d'un bilan des temps n'entre dans aucune classe de la NF X 60-500 : aucune disponibilité n'est donnée. Saisissez sa classe dans la colonne des classes, et les formules suivent.";
        example: "A row labelled “Miscellaneous”.", "Une ligne libellée « Divers ».";
    }
}

phrases! {
    ABOUT: "Each stop falls in a class of NF X 60-500: a own, b maintenance logistics, c external, d not required. Each availability counts one more class against the up time.",
        "Chaque arrêt appartient à une classe de la NF X 60-500 : a propre, b logistique de maintenance, c externe, d non requis. Chaque disponibilité compte une classe de plus face au temps de disponibilité.";
    UNKNOWN_LABEL: "“{0}” fits no class. In a column headed “Class”, type one of: {1}.", "« {0} » n'entre dans aucune classe. Dans une colonne « Classe », saisissez l'une de : {1}.";
    NO_REQUIRED_TIME: "The up time is not known. Add a cell labelled “Required time (h)”, or rows for running and idle time.",
        "Le temps de disponibilité est inconnu. Ajoutez une cellule libellée « Temps requis (h) », ou des lignes de fonctionnement et d'attente.";
    OVER_REQUIRED: "The stops add up to {0} h, more than the required time of {1} h. Check the durations and their units.",
        "Les arrêts totalisent {0} h, plus que le temps requis de {1} h. Vérifiez les durées et leurs unités.";
    OVER_TOTAL: "The required time is {0} h, more than the total time of {1} h. Correct one of them.", "Le temps requis est de {0} h, plus que le temps total de {1} h. Corrigez l'un des deux.";
    UNACCOUNTED: "The rows add up to {0} h, and the required time is {1} h. The up time is taken from the running and idle rows.",
        "Les lignes totalisent {0} h, et le temps requis est de {1} h. Le temps de disponibilité est pris dans les lignes de fonctionnement et d'attente.";
    WHERE: "Where the time went", "Où le temps est passé";
}
