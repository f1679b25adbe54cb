//! `issues`: a list of dated issues from the store, which gives a spares table its demand month by month.

use super::common::{ASSUMPTION, IMPLAUSIBLE, INCONSISTENT};
use super::failure_log::{PERIOD, PERIOD_END, PERIOD_START};
use super::page::Tone;
use super::results::Prominence::{Added, Quiet};
use super::results::{Computed, Gap, Input, Results, number_of};
use super::{Context, Kind, part_numbers};
use crate::finding::{Findings, Severity};
use crate::recognise::field::{Class, Field, Measure, Schema};
use crate::recognise::{Fault, Reading, is_date};
use crate::sheet::{Value, calendar};
use crate::wording::{Phrase, Shown, phrases, say};

/// A century. A longer span is a mistyped year.
const MOST_MONTHS: i64 = 1200;
/// So many months with no issue of any part are more likely to come from a mistyped date.
const LONGEST_SILENCE: i64 = 24;

pub static KIND: Kind = Kind {
    schema: Schema {
        kind: "issues",
        inputs: &[&DATE, &QUANTITY, &RECEIVED, &MOVEMENT],
        parameters: &[&PERIOD, &PERIOD_START, &PERIOD_END],
        needs_if_linked: &["date quantity", "date!"],
        sheet_words: "issue|issues|sortie|consumption|consommation|conso|usage|demand|demande|withdrawal|removal|dépose|verbrauch|\
                      entnahmen|consumo|salida|!purchase|!receipt|!réception|!achat|!commande|!delivery|!deliveries|!livraison|!entrée",
        ..Schema::EMPTY
    },
    title: Phrase::new("Issues from the store", "Sorties de magasin"),
    about: ABOUT,
    interpret,
    compute,
    ..Kind::PLAIN
};

pub static DATE: Field = Field::new("date", Measure::Date, "Issue date", "Date de sortie")
    .words(&["date issued|issued on|date of issue|consumption date|usage date|date used|demand date|withdrawal date|removal date|\
              replacement date|date de consommation|date de demande|date de dépose|date de remplacement|date de prélèvement|\
              entnahmedatum|fecha de salida|fecha de consumo|~date|~posting date|~transaction date|~movement date|~document date|\
              ~date de mouvement|~date comptable|~pstng date|~transdate|~budat|~jour|~day|~month|~mois|~buchungsdatum|~datum|~fecha"])
    .sniff(is_date)
    .help("When the part left the store.", "Quand la pièce est sortie du magasin.");

static QUANTITY: Field = Field::new("quantity", Measure::Number, "Quantity issued", "Quantité sortie")
    .words(&["issued qty|issue qty|issued|issues|qty out|out|qty used|used|qty consumed|consumed|consumption|usage|demand|demand qty|\
              sortie|quantité consommée|consommation|quantité demandée|entnahme|verbrauch|salida|consumo|~quantity|~quantité|~units|\
              ~count|~nombre|~qty in unit of entry|~movement qty|~quantité mouvementée|~menge|~anzahl|~cantidad"])
    .shown(Shown::Amount)
    .help("Negative for a return. 1 if there is no such column.", "Négative pour un retour. 1 si la colonne est absente.");

static RECEIVED: Field = Field::new("received", Measure::Text, "Quantity received", "Quantité entrée")
    .words(&["received|receipts|qty in|in|entrée|quantité reçue|zugang|entrada"])
    .optional()
    .help(
        "No demand. Beside it, an empty quantity issued is zero.",
        "Pas une demande. À côté, une quantité sortie vide vaut zéro.",
    );

const MOVEMENTS: &[Class] = &[
    Class {
        code: "-1",
        name: Phrase::new("Return", "Retour"),
        words: "return|returned|reversal|retour|réintégration|annulation sortie|storno|devolución|=202|=262|=282",
    },
    Class {
        code: "1",
        name: Phrase::new("Issue", "Sortie"),
        words: "issue|issued|consumption|usage|withdrawal|sortie|consommation|entnahme|salida|taken|=out|=s|=gi|=201|=261|=281",
    },
    Class {
        code: "0",
        name: Phrase::new("Other", "Autre"),
        words: "receipt|received|purchase|transfer|adjustment|stocktake|entrée|réception|achat|transfert|ajustement|inventaire|\
                return to vendor|return to supplier|retour fournisseur|sortie inventaire|sortie transfert|restocked|curbaladj|\
                zugang|wareneingang|entrada|=122|=161|=551|=in|=e|=gr|=101|=102|=301|=311|=501|=561|=701|=702",
    },
];

static MOVEMENT: Field = Field::new("movement", Measure::Choice(MOVEMENTS), "Movement type", "Type de mouvement")
    .words(&["~movement|transaction type|issue type|code mouvement|bwart|mvt|mvt type|in/out|e/s|sens|bewegungsart|tipo de movimiento|~mouvement|~transaction|~type|\
              ~direction|~opération|~operation|~nature"])
    .help("Issue, return or other. Receipts and transfers are left out.", "Sortie, retour ou autre. Les entrées et les transferts sont exclus.");

pub static COUNTED: Field =
    Field::new("counted_quantity", Measure::Number, "Quantity counted", "Quantité comptée").shown(Shown::Amount).step();
static VALID_DATE: Field = Field::new("valid_date", Measure::Date, "Date, if valid", "Date, si valide").step();

static MONTHS: Field = Field::new("months", Measure::Count, "Months of history", "Mois d'historique").step();
static FIRST_DAY: Field =
    Field::new("first_day", Measure::Date, "First day counted", "Premier jour compté").shown(Shown::Day).step();
static LAST_DAY: Field =
    Field::new("last_day", Measure::Date, "Last day counted", "Dernier jour compté").shown(Shown::Day).step();

fn interpret(mut reading: Reading, _: &Context, findings: &mut Findings) -> Reading {
    let is_ledger = reading.has(RECEIVED.key);
    if let Some(column) = reading.column_mut(QUANTITY.key).filter(|_| is_ledger) {
        for refusal in column.refusals.extract_if(.., |refusal| refusal.fault == Fault::Empty) {
            column.values.all[refusal.index] = Value::Empty;
        }
    }
    if !reading.has(QUANTITY.key) {
        let finding = findings.add(&ASSUMPTION, reading.origin(""), say!(findings.lang, ONE_A_ROW));
        finding.severity = if reading.outline().unread.is_empty() { Severity::Note } else { Severity::Warning };
    }
    reading
}

/// The calendar months that count.
#[derive(Clone, Copy)]
pub struct Months {
    first: i64,
    pub count: usize,
    date_offset: f64,
}

impl Months {
    pub fn of(list: &Reading, results: &Results) -> Computed<Self> {
        let total = |field: &Field| number_of(&results.total(field.key).ok_or(Gap::Bad)?.value);
        let date_offset = list.outline().date_offset;
        Ok(Self {
            first: calendar::month_of((total(&FIRST_DAY)? + date_offset) as i64),
            count: total(&MONTHS)? as usize,
            date_offset,
        })
    }

    /// Which of them holds a date.
    pub fn holding(self, date: f64) -> Option<usize> {
        usize::try_from(calendar::month_of((date + self.date_offset) as i64) - self.first)
            .ok()
            .filter(|month| *month < self.count)
    }

    /// The first day of one of them, or of the month that follows.
    pub fn start_of(self, month: usize) -> f64 {
        calendar::first_of_month(0, self.first + month as i64 + 1) as f64 - self.date_offset
    }
}

fn compute(reading: &Reading, _: &Context, findings: &mut Findings) -> Results {
    let mut results = Results::of(reading);
    part_numbers::add_text_key(reading, &mut results);
    add_quantities(reading, &mut results, findings);
    add_months(reading, &mut results, findings);
    if let Ok(months) = Months::of(reading, &results) {
        check_dates(reading, months, &mut results, findings);
    }
    results
}

fn add_quantities(reading: &Reading, results: &mut Results, findings: &mut Findings) {
    let (quantity, movement) = (Input::of(reading, &QUANTITY), Input::of(reading, &MOVEMENT));
    let issued = (0..reading.count()).filter(|&row| movement.or(row, 1.0) == Ok(1.0));
    let are_negative = issued.flat_map(|row| quantity.at(row)).sum::<f64>() < 0.0;
    if are_negative && !movement.is_given() {
        findings.add(&ASSUMPTION, reading.origin(QUANTITY.key), say!(findings.lang, NEGATIVE_ISSUES)).ask();
    }
    let (amount, default) = match (quantity.is_given(), reading.has(RECEIVED.key)) {
        (false, _) => ("1", 1.0),
        (_, true) => ("IF(quantity=\"\",0,quantity)", 0.0),
        _ => ("quantity", 0.0),
    };
    let issue = format!("{}{amount}", if are_negative { "-" } else { "" });
    let formula =
        if movement.is_given() { format!("IF(movement=1,{issue},IF(movement=0,0,-ABS({amount})))") } else { issue };
    results.add(&COUNTED, Quiet, &formula, |row| match movement.or(row, 1.0)? {
        0.0 => Ok(0.0),
        1.0 if are_negative => Ok(0.0 - quantity.or(row, default)?),
        1.0 => quantity.or(row, default),
        _ => Ok(0.0 - quantity.or(row, default)?.abs()),
    });
}

fn add_months(reading: &Reading, results: &mut Results, findings: &mut Findings) {
    let [date, length, start, end] =
        [&DATE, &PERIOD, &PERIOD_START, &PERIOD_END].map(|field| Input::of(reading, field));
    let dates = || (0..reading.count()).flat_map(|row| date.at(row));
    // One bad date must not take the span away from every part.
    let all = if dates().count() == reading.count() {
        "all_date"
    } else {
        results
            .add(&VALID_DATE, Quiet, "IF(ISNUMBER(date),date,\"–\")", |row| date.at(row).map_err(|_| Gap::Undefined));
        "all_valid_date"
    };
    let bound = |given: Input, key: &str, function: &str, pick: fn(f64, f64) -> f64| {
        let day = if given.is_given() { given.at(0) } else { dates().reduce(pick).ok_or(Gap::Bad) };
        let formula = if given.is_given() { key.to_owned() } else { format!("{function}({all})") };
        (formula, day.map(|day| calendar::month_of((day + reading.outline().date_offset) as i64)))
    };
    let ((from, first), (to, last)) =
        (bound(start, PERIOD_START.key, "MIN", f64::min), bound(end, PERIOD_END.key, "MAX", f64::max));
    let by_length = length.is_given() && !(start.is_given() && end.is_given());
    let (count, months) = match by_length {
        true => ("ROUND(period/730,0)".to_owned(), length.at(0).map(|hours| (hours / 730.0).round() as i64)),
        false => (
            format!("12*(YEAR({to})-YEAR({from}))+MONTH({to})-MONTH({from})+1"),
            last.and_then(|last| Ok(last - first? + 1)),
        ),
    };
    let is_in_range = months.is_ok_and(|months| (1..=MOST_MONTHS).contains(&months));
    if months.is_ok() && !is_in_range {
        let key = [PERIOD_END.key, PERIOD.key].into_iter().find(|key| reading.has(key)).unwrap_or(DATE.key);
        findings.add(&INCONSISTENT, reading.origin(key), say!(findings.lang, NO_MONTHS));
    }
    let months = months.and_then(|months| if is_in_range { Ok(months) } else { Err(Gap::Bad) });
    let count = if is_in_range { count } else { format!("IF(AND({count}>=1,{count}<={MOST_MONTHS}),{count},NA())") };
    let (opening, first) = match by_length && !start.is_given() {
        true => {
            (format!("DATE(YEAR({to}),MONTH({to})+1-total_months,1)"), last.and_then(|last| Ok(last + 1 - months?)))
        }
        false => (format!("DATE(YEAR({from}),MONTH({from}),1)"), first),
    };
    let day = |month: i64| calendar::first_of_month(0, month + 1) as f64 - reading.outline().date_offset;
    let closing = "DATE(YEAR(total_first_day),MONTH(total_first_day)+total_months,1)-1";
    results.add_total(&MONTHS, Added, &count, months.map(|months| months as f64));
    results.add_total(&FIRST_DAY, Added, &opening, first.map(day));
    results.add_total(&LAST_DAY, Added, closing, first.and_then(|first| Ok(day(first + months?) - 1.0)));
}

fn check_dates(reading: &Reading, months: Months, results: &mut Results, findings: &mut Findings) {
    let (lang, date) = (findings.lang, Input::of(reading, &DATE));
    let (first, last) = (months.start_of(0), months.start_of(months.count) - 1.0);
    let [from, to] = [first, last].map(|day| calendar::written((day + months.date_offset) as i64));
    results.statements.push((say!(lang, COUNTED_OVER, months.count, from, to), Tone::Plain));
    let is_stated = reading.has(PERIOD.key) || reading.has(PERIOD_START.key) && reading.has(PERIOD_END.key);
    if !is_stated {
        findings.add(&ASSUMPTION, reading.origin(DATE.key), say!(lang, SPAN_OF_LIST, from, to));
    }
    for (field, whole) in [(&PERIOD_START, first), (&PERIOD_END, last)] {
        if Input::of(reading, field).at(0).is_ok_and(|day| day.floor() != whole) {
            findings.add(&ASSUMPTION, reading.origin(field.key), say!(lang, WHOLE_MONTHS, from, to));
        }
    }
    let (mut first_rows, mut outside) = (vec![None; months.count], Vec::new());
    for (row, day) in (0..reading.count()).filter_map(|row| Some((row, date.at(row).ok()?))) {
        match months.holding(day) {
            Some(month) => _ = first_rows[month].get_or_insert(row),
            None => outside.push(row),
        }
    }
    if let Some(&row) = outside.first() {
        findings.add(&ASSUMPTION, reading.place(DATE.key, row), say!(lang, OUTSIDE, outside.len(), from, to));
    }
    let used: Vec<(usize, usize)> =
        first_rows.iter().enumerate().filter_map(|(month, row)| Some((month, (*row)?))).collect();
    for (index, pair) in
        used.windows(2).enumerate().filter(|(_, pair)| (pair[1].0 - pair[0].0) as i64 > LONGEST_SILENCE)
    {
        let (_, row) = pair[usize::from(2 * index + 2 >= used.len())];
        findings.add(&IMPLAUSIBLE, reading.place(DATE.key, row), say!(lang, FAR_APART, pair[1].0 - pair[0].0)).ask();
    }
    if let (Some((first, _)), Some((last, _))) = (used.first(), used.last()) {
        for (field, silence) in [(&PERIOD_START, *first), (&PERIOD_END, months.count - 1 - last)] {
            if is_unlikely_silence(silence, used.len(), last - first + 1) {
                findings.add(&ASSUMPTION, reading.origin(field.key), say!(lang, SILENT_END, silence)).ask();
            }
        }
    }
}

/// Whether so many periods with no demand at all are unlikely, where `busy` of the `others` have some.
pub fn is_unlikely_silence(silence: usize, busy: usize, others: usize) -> bool {
    let quiet_share = ((others - busy) as f64 + 0.5) / (others as f64 + 1.0);
    quiet_share.powi(silence as i32) < 1e-3
}

phrases! {
    ABOUT: "Each part's issues are summed by calendar month, of 730 h, over the stated period or else the span of the list. A month with no issue is a zero.",
        "Les sorties de chaque pièce sont additionnées par mois civil, de 730 h, sur la période indiquée ou sinon sur l'étendue de la liste. Un mois sans sortie vaut zéro.";
    COUNTED_OVER: "Issues are counted over {0} months, from {1} to {2}.", "Les sorties sont comptées sur {0} mois, du {1} au {2}.";
    ONE_A_ROW: "There is no quantity, so each row is one unit. Otherwise head its column “Quantity issued”.",
        "Il n'y a pas de quantité : chaque ligne vaut une unité. Sinon, intitulez sa colonne « Quantité sortie ».";
    NEGATIVE_ISSUES: "The quantities add up to less than zero, so the negative ones are read as issues, and the positive ones as returns. If some are receipts, add a column “Movement type” that says so.",
        "La somme des quantités est négative : les quantités négatives sont lues comme des sorties, et les positives comme des retours. Si certaines sont des entrées, ajoutez une colonne « Type de mouvement » qui le dit.";
    NO_MONTHS: "The period must last from one month to a hundred years. Check its bounds, and the years of the dates.",
        "La période doit durer d'un mois à cent ans. Vérifiez ses bornes, et les années des dates.";
    SPAN_OF_LIST: "No period is given, so the months of the list are used, from {0} to {1}. Otherwise type its bounds beside labels “Start of period” and “End of period”.",
        "La période n'est pas donnée : les mois de la liste sont utilisés, du {0} au {1}. Sinon, saisissez ses bornes à côté des libellés « Début de période » et « Fin de période ».";
    WHOLE_MONTHS: "This date falls inside a month, and months count whole: from {0} to {1}. If the records cover only part of that month, the demand is understated, so move the date to leave it out.",
        "Cette date tombe en cours de mois, et les mois comptent en entier : du {0} au {1}. Si les sorties ne couvrent qu'une partie de ce mois, la demande est sous-estimée : déplacez la date pour l'exclure.";
    OUTSIDE: "Rows dated outside the period from {1} to {2}, and not counted: {0}. Correct their dates, or the period.",
        "Lignes datées hors de la période du {1} au {2}, et non comptées : {0}. Corrigez leurs dates, ou la période.";
    SILENT_END: "At this end of the period, {0} months have no issue of any part, and count as no demand. If the list does not cover them, shorten the period.",
        "À cette extrémité de la période, {0} mois n'ont aucune sortie, et comptent sans demande. Si la liste ne les couvre pas, raccourcissez la période.";
    FAR_APART: "This date is {0} months from the other issues, and the months between count as no demand. Check its year.",
        "Cette date est à {0} mois des autres sorties, et les mois intermédiaires comptent sans demande. Vérifiez son année.";
}
