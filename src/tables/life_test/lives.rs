//! Each row of life data as a life: from what age it was watched, and between which ages it failed.

use rustc_hash::FxHashSet;

use super::fields::*;
use crate::finding::Findings;
use crate::math::weibull::Life;
use crate::recognise::{Cleaning, Column, IGNORE, Parameter, Reading, Source, folded, plain_text};
use crate::sheet::calendar;
use crate::tables::common::{ASSUMPTION, INCONSISTENT};
use crate::tables::failure_log::PERIOD_END;
use crate::tables::grouping;
use crate::tables::results::Prominence::{Added, Quiet};
use crate::tables::results::{Computed, Gap, Input, Results};
use crate::tables::{Context, VOCABULARY};
use crate::wording::{Lang, phrases, say};

/// Rows with one name are of one kind, if a name has this many on average.
const ROWS_OF_A_KIND: usize = 3;

pub fn interpret(mut reading: Reading, _: &Context, findings: &mut Findings) -> Reading {
    let lang = findings.lang;
    if reading.has(FAILED_BY.key) {
        reading.set_aside(HOURS.key, lang);
        reading.allow_blanks(FAILED_BY.key, &["inf", "infinity", "infini", "∞", "+inf"]);
    }
    reading.allow_blanks(LAST_UP.key, &[]);
    if reading.has(HOURS.key) || reading.has(FAILED_BY.key) {
        [&INSTALLED, &REMOVED, &PERIOD_END].iter().for_each(|field| _ = reading.set_aside(field.key, lang));
    } else {
        settle_dates(&mut reading, findings);
    }
    settle_kinds(&mut reading, findings);
    if Lives::of(&reading).flag_formula() == "1" {
        let finding = findings.add(&ASSUMPTION, reading.origin(HOURS.key), say!(lang, ALL_FAILED));
        // Any other column may say which units were still running.
        if !reading.outline().unread.is_empty() {
            finding.ask();
        }
    }
    let is_inexact = |typed: &Cleaning| matches!(typed, Cleaning::Typed(_, word) if ["l", "i", "left", "interval"].contains(&folded(&plain_text(word)).split(' ').next().unwrap_or_default()));
    if let Some((&item, _)) = reading
        .values(STATE.key)
        .filter(|_| !reading.has(LAST_UP.key))
        .and_then(|states| states.cleaned.iter().find(|(_, typed)| is_inexact(typed)))
    {
        findings
            .add(&ASSUMPTION, reading.place(STATE.key, item), say!(lang, TAKEN_AS_EXACT, LAST_UP.heading.of(lang)))
            .ask();
    }
    // Under these headings, Minitab and R write 1 for a failure.
    if let Some(column) = reading.column(CENSORED.key).filter(|column| !column.values.is_mapped)
        && ["cens", "censor", "censoring", "censoring indicator"]
            .contains(&folded(&column.heading).replace('_', " ").as_str())
        && column.values.cleaned.values().all(|typed| typed.is_a_figure())
    {
        let place = reading.origin(CENSORED.key);
        findings.add(&ASSUMPTION, place, say!(lang, ONE_IS_RUNNING, column.heading)).ask_or(place, STATE.key);
    }
    reading
}

fn settle_dates(reading: &mut Reading, findings: &mut Findings) {
    let (lang, [installed, removed]) = (findings.lang, [&INSTALLED, &REMOVED].map(|field| Input::of(reading, field)));
    let mut seen = FxHashSet::default();
    let key = |item: usize| Some((reading.name(item)?, installed.at(item).ok()?.to_bits()));
    if let Some(item) = (0..reading.count()).find(|&item| key(item).is_some_and(|key| !seen.insert(key))) {
        findings.add(&ASSUMPTION, reading.place(INSTALLED.key, item), say!(lang, MAY_BE_REPAIRED)).ask();
    }
    if !reading.has(PERIOD_END.key) && (0..reading.count()).any(|item| removed.at(item) == Err(Gap::Absent)) {
        let dates = (0..reading.count()).flat_map(|item| [installed.at(item), removed.at(item)]);
        let last = dates.flatten().fold(1.0, f64::max);
        let shown = calendar::written((last + reading.outline().date_offset) as i64);
        findings.add(&ASSUMPTION, reading.origin(REMOVED.key), say!(lang, UNTIL_THE_LAST_DATE, shown)).ask();
        let source = Source::Assumed(reading.empty_label(&PERIOD_END));
        reading.inputs.parameters.push(Parameter::new(&PERIOD_END, last.into(), source));
    }
}

/// The kind of part is a column of its own, or else the rows' name where that comes again and again.
fn settle_kinds(reading: &mut Reading, findings: &mut Findings) {
    let count_of = |reading: &Reading, key: &str| {
        let texts = reading
            .values(key)
            .into_iter()
            .flat_map(|values| &values.all)
            .map(|value| folded(plain_text(value).trim()));
        texts.collect::<FxHashSet<_>>().len()
    };
    let is_mapped = reading.values(KIND_OF_PART.key).is_some_and(|values| values.is_mapped);
    if !is_mapped && count_of(reading, KIND_OF_PART.key) == reading.count() {
        reading.set_aside(KIND_OF_PART.key, findings.lang);
    }
    let names = count_of(reading, NAME.key);
    // Any column of words may have been taken to name the rows, and a mode of failure is no kind of part.
    let is_named = |names: &Column| {
        names.values.is_mapped || VOCABULARY.senses(&names.heading).iter().any(|sense| *sense.field == NAME)
    };
    let is_a_kind = names > 1 && ROWS_OF_A_KIND * names <= reading.count();
    if is_a_kind && !reading.has(KIND_OF_PART.key) && reading.column(NAME.key).is_some_and(|names| !is_named(names)) {
        let place = reading.origin(NAME.key);
        let message = say!(findings.lang, MAY_BE_KINDS, reading.heading(NAME.key, findings.lang));
        findings.add(&ASSUMPTION, place, message).ask_or(place, KIND_OF_PART.key);
    }
    match reading.column(NAME.key).filter(|names| is_a_kind && is_named(names)).cloned() {
        Some(mut names) if count_of(reading, KIND_OF_PART.key) <= 1 => {
            reading.set_aside(KIND_OF_PART.key, findings.lang);
            names.values.field = &KIND_OF_PART;
            reading.inputs.columns.push(names);
        }
        Some(names) if !is_mapped && !names.values.is_mapped => {
            let (place, chosen) = (reading.origin(KIND_OF_PART.key), reading.heading(KIND_OF_PART.key, findings.lang));
            findings
                .add(&ASSUMPTION, place, say!(findings.lang, TWO_GROUPINGS, chosen, names.heading))
                .ask_or(place, IGNORE);
        }
        _ => {}
    }
    grouping::unify(reading, KIND_OF_PART.key, findings);
}

pub struct Lives<'a> {
    reading: &'a Reading,
    time: Input<'a>,
    state: Input<'a>,
    censored: Input<'a>,
    count: Input<'a>,
    entry: Input<'a>,
    last_up: Input<'a>,
    failed_by: Input<'a>,
    installed: Input<'a>,
    removed: Input<'a>,
    period_end: Input<'a>,
}

impl<'a> Lives<'a> {
    pub fn of(reading: &'a Reading) -> Self {
        let [time, state, censored, count, entry] =
            [&HOURS, &STATE, &CENSORED, &COUNT, &ENTRY].map(|field| Input::of(reading, field));
        let [last_up, failed_by, installed, removed, period_end] =
            [&LAST_UP, &FAILED_BY, &INSTALLED, &REMOVED, &PERIOD_END].map(|field| Input::of(reading, field));
        Self { reading, time, state, censored, count, entry, last_up, failed_by, installed, removed, period_end }
    }

    fn flag_formula(&self) -> &'static str {
        let by_column = [
            (self.state, "state"),
            (self.censored, "(1-censored)"),
            (self.failed_by, "IF(failed_by=\"\",0,1)"),
            (self.installed, "IF(removed=\"\",0,1)"),
        ];
        by_column.into_iter().find(|(column, _)| column.is_given()).map_or("1", |(_, formula)| formula)
    }

    /// 1 for a failure.
    fn flag(&self, item: usize) -> Computed {
        let is_filled = |end: Input| if end.is_blank(item) { Ok(0.0) } else { end.at(item).map(|_| 1.0) };
        match () {
            _ if self.state.is_given() => self.state.at(item),
            _ if self.censored.is_given() => Ok(1.0 - self.censored.at(item)?),
            _ if self.failed_by.is_given() => is_filled(self.failed_by),
            _ if self.installed.is_given() => is_filled(self.removed),
            _ => Ok(1.0),
        }
    }

    /// The column of the last age that a row gives.
    fn end_key(&self) -> &'static str {
        [&FAILED_BY, &HOURS].into_iter().map(|field| field.key).find(|key| self.reading.has(key)).unwrap_or(REMOVED.key)
    }

    fn life(&self, item: usize) -> Computed<Life> {
        let (has_failed, entry) = (self.flag(item)? == 1.0, self.entry.or(item, 0.0)?);
        let end = match () {
            _ if self.time.is_given() => self.time.at(item)?,
            _ if self.installed.is_given() => {
                let last = if self.removed.is_blank(item) { self.period_end } else { self.removed };
                24.0 * (last.at(item)? - self.installed.at(item)?)
            }
            _ if self.failed_by.is_blank(item) && !has_failed => self.last_up.at(item)?,
            _ => self.failed_by.at(item)?,
        };
        let last_up = match has_failed {
            true => self.last_up.or(item, if self.failed_by.is_given() { entry } else { end })?,
            false => end,
        };
        Ok(Life { entry, last_up, failed_by: has_failed.then_some(end), count: self.count.or(item, 1.0)? })
    }

    /// A row's life, unless its ages are missing or out of order.
    pub fn checked(&self, item: usize, findings: &mut Findings) -> Computed<Life> {
        let (key, phrase) = match self.life(item) {
            Err(Gap::Absent) => (self.end_key(), NO_AGE),
            Ok(life) if life.last_up < 0.0 => (self.end_key(), ENDS_FIRST),
            Ok(life) if life.failed_by.is_some_and(|end| end < life.last_up) => (LAST_UP.key, WORKS_AFTER),
            Ok(life) if life.last_up < life.entry => (ENTRY.key, ENTERS_AFTER),
            other => return other,
        };
        findings.add(&INCONSISTENT, self.reading.place(key, item), say!(findings.lang, phrase));
        Err(Gap::Bad)
    }

    /// The age reached. A failure between two ages counts halfway.
    fn age_formula(&self) -> String {
        let (flag, entry) = (self.flag_formula(), if self.entry.is_given() { "entry" } else { "0" });
        let halfway = |from: &str, end: &str| {
            format!("IF({flag}=0,{end},IF(OR({from}>{end},{from}<{entry}),NA(),({from}+{end})/2))")
        };
        match () {
            _ if self.failed_by.is_given() => {
                let running = format!("IF(OR(last_up=\"\",{flag}=1),NA(),last_up)");
                let from = format!("IF(last_up=\"\",{entry},last_up)");
                format!("IF(failed_by=\"\",{running},{})", halfway(&from, "failed_by"))
            }
            _ if self.last_up.is_given() => format!("IF(last_up=\"\",time,{})", halfway("last_up", "time")),
            _ if self.installed.is_given() => "24*(IF(removed=\"\",period_end,removed)-installed)".to_owned(),
            _ => "time".to_owned(),
        }
    }

    /// Returns the key of the column whose sum is the total time.
    pub fn add_columns(&self, each: &[Computed<Life>], results: &mut Results) -> &'static str {
        let times_count = if self.count.is_given() { "*count" } else { "" };
        let failed = |item| Ok(self.flag(item)? * self.count.or(item, 1.0)?);
        results.add(&FAILED, Added, &format!("{}{times_count}", self.flag_formula()), failed);
        let mut age = self.age_formula();
        if age == HOURS.key && !self.entry.is_given() {
            let hours = |item| Ok(self.time.at(item)? * self.count.or(item, 1.0)?);
            results.add(&UNIT_HOURS, Quiet, &format!("time{times_count}"), hours);
            return if self.count.is_given() { UNIT_HOURS.key } else { HOURS.key };
        }
        if age != HOURS.key {
            let checked = if self.installed.is_given() { format!("IF({age}<0,NA(),{age})") } else { age };
            results.add(&AGE, Added, &checked, |item| each[item].map(|life| life.middle()));
            age = AGE.key.to_owned();
        }
        let watched = if self.entry.is_given() { format!("IF({age}<entry,NA(),{age}-entry)") } else { age };
        let hours = |item: usize| each[item].map(|life| (life.middle() - life.entry) * life.count);
        results.add(&UNIT_HOURS, Quiet, &format!("{watched}{times_count}"), hours);
        UNIT_HOURS.key
    }

    pub fn assumptions(&self, lives: &[Life], lang: Lang) -> impl Iterator<Item = String> {
        let has_intervals = lives.iter().any(|life| life.failed_by.is_some_and(|end| end > life.last_up));
        let all = [
            (self.entry.is_given(), FROM_ENTRY),
            (has_intervals, HALFWAY),
            (self.installed.is_given(), BY_THE_CALENDAR),
            (true, BY_LIKELIHOOD),
        ];
        all.into_iter().filter(|(applies, _)| *applies).map(move |(_, phrase)| say!(lang, phrase))
    }
}

phrases! {
    ALL_FAILED: "There is no state column, so every unit is taken to have failed. Add one if some were still running.",
        "Il n'y a pas de colonne d'état : toutes les unités sont supposées défaillantes. Ajoutez-en une si certaines fonctionnaient encore.";
    TAKEN_AS_EXACT: "This unit failed before its age, and is taken to have failed at it. Add a column “{0}”, with 0 for a unit that was never seen working.",
        "Cette unité est tombée en panne avant son âge, et la panne est placée à cet âge. Ajoutez une colonne « {0} », avec 0 pour une unité jamais vue en marche.";
    ONE_IS_RUNNING: "Under “{0}”, 1 is read as still running and 0 as failed. Some programs mean the reverse. Confirm it, or say that this column is the state.",
        "Sous « {0} », 1 est lu comme encore en marche et 0 comme défaillant. Certains logiciels entendent l'inverse. Confirmez-le, ou dites que cette colonne est l'état.";
    MAY_BE_REPAIRED: "This row has the name and the date of installation of an earlier one. Each row is read as a new unit. If it is one machine that fails again, ignore the date of installation, and the table is read as a log.",
        "Cette ligne a le nom et la date de pose d'une précédente. Chaque ligne est lue comme une unité neuve. Si c'est une même machine qui retombe en panne, ignorez la date de pose, et le tableau sera lu comme un historique.";
    UNTIL_THE_LAST_DATE: "Units with no date of failure are taken to have run until the table's last date, {0}. Type the true one beside the label “End of period”.",
        "Les unités sans date de panne sont supposées avoir fonctionné jusqu'à la dernière date du tableau, le {0}. Saisissez la vraie à côté du libellé « Fin de période ».";
    MAY_BE_KINDS: "One law is fitted to all the rows, though “{0}” sorts them. Confirm it, or say that this column is the kind of part.",
        "Une seule loi est ajustée à toutes les lignes, bien que « {0} » les classe. Confirmez-le, ou dites que cette colonne est le type de pièce.";
    TWO_GROUPINGS: "A law is fitted for each “{0}”, though “{1}” sorts the rows too. Confirm it, or ignore this column to fit by the other.",
        "Une loi est ajustée pour chaque « {0} », bien que « {1} » classe aussi les lignes. Confirmez-le, ou ignorez cette colonne pour ajuster selon l'autre.";
    NO_AGE: "This row gives no age for its state. Type the age at which it was last seen working, or found failed.",
        "Cette ligne ne donne pas d'âge pour son état. Saisissez l'âge auquel l'unité a été vue en marche, ou trouvée en panne.";
    ENDS_FIRST: "This unit's life ends before it was installed. Check both dates, and the end of the period.",
        "La vie de cette unité finit avant sa pose. Vérifiez les deux dates, et la fin de la période.";
    WORKS_AFTER: "This unit was seen working after it was found failed. Check both ages.",
        "Cette unité a été vue en marche après avoir été trouvée en panne. Vérifiez les deux âges.";
    ENTERS_AFTER: "This unit comes under observation after it was last known to work. Both are ages since new: check them, and their units.",
        "Cette unité entre en observation après son dernier âge connu en marche. Ce sont deux âges depuis l'état neuf : vérifiez-les, ainsi que leurs unités.";
    FROM_ENTRY: "A unit counts from its age at entry. The fit allows for its having had to survive until then.",
        "Une unité compte à partir de son âge à l'entrée. L'ajustement tient compte de ce qu'elle a dû survivre jusque-là.";
    HALFWAY: "A failure between two inspections counts halfway in the total time and on the plot. The Weibull fit takes the whole interval.",
        "Une panne entre deux inspections compte à mi-chemin dans le temps cumulé et sur le graphique. L'ajustement de Weibull prend tout l'intervalle.";
    BY_THE_CALENDAR: "An age is the calendar time since the installation. With no column of states, every unit with a second date failed on it.",
        "Un âge est le temps calendaire depuis la pose. Sans colonne d'état, toute unité qui a une seconde date est tombée en panne ce jour-là.";
    BY_LIKELIHOOD: "The bounds on β, η and B10 come from the likelihood ratio, at the same confidence, widened where failures are few.",
        "Les bornes de β, η et B10 viennent du rapport de vraisemblance, au même niveau de confiance, élargies quand les pannes sont peu nombreuses.";
}
