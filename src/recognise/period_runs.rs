//! Finds, along a row, the runs of columns that are headed by one period after another.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::VecDeque;
use std::rc::Rc;

use super::harmless;
use super::periods::{Grain, PeriodName, Stamp, subject_of, year_named_in};
use super::scan::{Scan, holds_figure, plain_text};
use super::units::Unit;
use super::vocabulary::{Level, PeriodWords, Sense, unit_of};
use super::words::tokens;
use crate::sheet::{Area, At, Cell, Place, Value};

/// A total and an empty column may stand between two years.
const WIDEST_GAP: u32 = 3;
/// Fewer columns of days, or of a letter and a number, are more likely to be something else.
const FEWEST_IN_DOUBT: usize = 4;

/// The columns of a field that spans periods.
#[derive(Clone, Debug, PartialEq)]
pub struct Periods {
    /// That of their headings.
    pub row: u32,
    /// From left to right.
    pub cols: Vec<u32>,
    /// The length of each. `None` if nothing says.
    pub hours: Option<f64>,
    pub is_newest_first: bool,
    /// The day number that follows the newest, in the 1900 system, if they are dated.
    pub end: Option<i64>,
    /// The first column that does not follow on from the one before it.
    pub first_break: Option<u32>,
}

impl Periods {
    pub fn is_one_block(&self) -> bool {
        self.cols.windows(2).all(|pair| pair[0] + 1 == pair[1])
    }
}

#[derive(Clone, Debug)]
pub struct Run {
    pub periods: Periods,
    pub sense: Sense,
    /// Its first and last headings.
    pub text: String,
    /// The words around it say what it counts.
    is_named: bool,
}

/// What the words around a period say that its column counts.
#[derive(Clone, Debug, PartialEq)]
enum Subject {
    /// The field itself, or nothing at all.
    Field,
    Unknown(String),
    Another,
}

struct Member {
    col: u32,
    name: PeriodName,
    text: String,
    /// The words above it and under it.
    around: String,
    subject: Subject,
    /// What `--map` calls it.
    mapped: Option<String>,
}

/// The runs of the last few rows looked at, since each is in several windows.
#[derive(Default)]
pub struct RecentRuns(RefCell<VecDeque<RunsOfStrip>>);

type RunsOfStrip = ((usize, Area), Vec<Rc<Run>>);

impl RecentRuns {
    /// `strip` is one row high.
    pub fn along(&self, scan: &Scan, sheet: usize, strip: Area) -> Vec<Rc<Run>> {
        let mut recent = self.0.borrow_mut();
        if let Some((_, runs)) = recent.iter().find(|(known, _)| *known == (sheet, strip)) {
            return runs.clone();
        }
        let runs: Vec<_> = along(scan, sheet, strip).into_iter().map(Rc::new).collect();
        recent.truncate(7);
        recent.push_front(((sheet, strip), runs.clone()));
        runs
    }
}

fn along(scan: &Scan, sheet: usize, strip: Area) -> Vec<Run> {
    let Some(known) = &scan.vocabulary.of_periods else { return Vec::new() };
    let mut lists: Vec<Vec<Member>> = Vec::new();
    for member in members(scan, sheet, strip, known).into_iter().filter(|member| member.subject != Subject::Another) {
        let goes_on = |list: &&mut Vec<Member>| {
            list.last().is_some_and(|last| last.subject == member.subject && member.col - last.col <= WIDEST_GAP)
        };
        match lists.iter_mut().rev().take(WIDEST_GAP as usize).find(goes_on) {
            Some(list) => list.push(member),
            None => lists.push(vec![member]),
        }
    }
    let mut runs: Vec<Run> =
        lists.iter().filter(|list| list.len() > 1).flat_map(|list| runs_of(list, strip.first.row, known)).collect();
    // Under the title "Forecast", months are only a guess at the demand.
    let is_belied = || {
        let above = scan.grid(sheet).rows(0..=strip.first.row).rev().skip(1).take(4);
        let titles = above.filter_map(|(_, cells)| if let [only] = cells { only.value.text() } else { None });
        titles
            .chain([scan.book.sheets[sheet].name.as_str()])
            .any(|text| known.is_ruled_out(text) && !harmless::is_money(text))
    };
    for run in runs.iter_mut().filter(|run| run.sense.level == Level::Strong && !run.is_named && is_belied()) {
        run.sense.level = Level::Loose;
    }
    runs
}

fn name_of(scan: &Scan, cell: &Cell) -> Option<PeriodName> {
    let is_day = |number: f64| scan.format(cell).date || (20_000.0..80_000.0).contains(&number);
    match &cell.value {
        Value::Number(number) if is_day(*number) => PeriodName::of_day(number + scan.book.date_offset()),
        Value::Number(number) if number.fract() != 0.0 || *number <= 0.0 => None,
        value => match value.text().and_then(|text| text.parse().ok()).filter(|number| is_day(*number)) {
            Some(number) => PeriodName::of_day(number),
            None => PeriodName::of_text(&plain_text(value), scan.hints.dates),
        },
    }
}

fn members(scan: &Scan, sheet: usize, strip: Area, known: &PeriodWords) -> Vec<Member> {
    let (grid, row) = (scan.grid(sheet), strip.first.row);
    let named: Vec<_> = grid.within(strip).filter_map(|(at, cell)| Some((at, cell, name_of(scan, cell)?))).collect();
    let follows_on = |pair: &[(At, &Cell, PeriodName)]| {
        let mut pairs =
            pair[0].2.stamps.iter().flat_map(|left| {
                pair[1..].iter().flat_map(|(.., next)| &next.stamps).map(move |right| (*left, *right))
            });
        pairs.any(|(left, right)| {
            left.grain == right.grain && (left.is_followed_by(right) || right.is_followed_by(left))
        })
    };
    if !(0..named.len()).any(|first| follows_on(&named[first..named.len().min(first + 1 + WIDEST_GAP as usize)])) {
        return Vec::new();
    }
    let is_used = |row: &u32| !grid.row(*row).is_empty();
    let rows_above: Vec<u32> = (row.saturating_sub(2)..row).rev().take_while(is_used).collect();
    // A group's heading holds until the next one, merged or not. A title that starts further left is none.
    let (mut groups, mut previous) = (vec![(At::default(), String::new()); rows_above.len()], None);
    let mut members = Vec::new();
    for (at, cell, mut name) in named {
        if previous.replace(at.col).is_some_and(|previous| at.col - previous > WIDEST_GAP) {
            groups.iter_mut().for_each(|(_, text)| text.clear());
        }
        for (group, above) in groups.iter_mut().zip(rows_above.iter().map(|&row| At::new(row, at.col))) {
            if let Some(cell) = grid.get(above).filter(|cell| !cell.is_blank()) {
                *group = (above, plain_text(&cell.value).trim().to_owned());
            }
        }
        if let Some(year) = groups.iter().find_map(|(_, text)| year_named_in(text)) {
            name.stamps.iter_mut().for_each(|stamp| *stamp = stamp.in_year(year));
        }
        let under =
            |col: u32| scan.words(sheet, At::new(row + 1, col)).filter(|_| !grid.row(row + 1).iter().any(holds_figure));
        // A period may head several columns, as "In" and "Out".
        let is_shared =
            |col: &u32| grid.get(At::new(row, *col)).is_none() && under(*col).is_some() && under(at.col).is_some();
        for col in [at.col].into_iter().chain((at.col + 1..at.col + WIDEST_GAP).take_while(is_shared)) {
            let around = groups.iter().map(|(_, text)| text.as_str()).chain(under(col)).collect::<Vec<_>>().join(" ");
            let text = shown(scan, cell);
            let others = groups
                .iter()
                .map(|(at, text)| (*at, text.as_str()))
                .chain(under(col).map(|text| (At::new(row + 1, col), text)));
            let by_others = || {
                others
                    .filter(|(_, text)| !text.is_empty())
                    .find_map(|(at, text)| scan.mapped(text, Place { sheet, at }))
            };
            let mapped = scan.mapped(&text, Place::new(sheet, row, col)).or_else(by_others);
            let subject = match mapped {
                Some(meaning) if !known.is_named_in(meaning) => Subject::Another,
                Some(_) if under(col).is_some() => Subject::Field,
                None if matches!(unit_of(&around).or(unit_of(&text)), Some(Unit::Money(_) | Unit::Percent)) => {
                    Subject::Another
                }
                None if under(col).is_some_and(|text| known.is_ruled_out(text)) => Subject::Another,
                _ => subject(scan, known, &format!("{} {}", subject_of(&around), name.subject)),
            };
            members.push(Member { col, name: name.clone(), text, around, subject, mapped: mapped.map(str::to_owned) });
        }
    }
    members
}

fn shown(scan: &Scan, cell: &Cell) -> String {
    match cell.value.number().filter(|_| scan.format(cell).date) {
        Some(number) => crate::sheet::calendar::written((number + scan.book.date_offset()) as i64),
        None => plain_text(&cell.value).trim().to_owned(),
    }
}

fn subject(scan: &Scan, known: &PeriodWords, text: &str) -> Subject {
    let words = tokens(text);
    let is_neutral = |word: &String| known.is_neutral(word);
    match () {
        _ if words.iter().all(is_neutral) => Subject::Field,
        // "Sorties de stock" are issues, and "Valeur des sorties" is not a count of them.
        _ if known.is_ruled_out(text) => Subject::Another,
        _ if known.is_named_in(text) => Subject::Field,
        _ if words.iter().any(|word| {
            !is_neutral(word)
                && scan
                    .vocabulary
                    .senses(word)
                    .iter()
                    .any(|sense| sense.level >= Level::Strong && sense.field.measure.is_numeric())
        }) =>
        {
            Subject::Another
        }
        _ if !scan.vocabulary.senses(text).is_empty() => Subject::Another,
        _ => Subject::Unknown(words.concat()),
    }
}

/// The members that one way of reading explains best, with their stamps, and whether the newest comes first.
fn best_series(list: &[Member]) -> Option<(Vec<(&Member, Stamp)>, bool)> {
    let stated = list.iter().find_map(|member| Grain::named_in(&member.around));
    let mut ways: Vec<_> =
        list.iter().flat_map(|member| &member.name.stamps).map(|stamp| (stamp.grain, stamp.form)).collect();
    ways.sort_unstable();
    ways.dedup();
    let tried = ways.into_iter().flat_map(|way| [false, true].map(|is_newest_first| (way, is_newest_first)));
    let scored = tried.map(|(way, is_newest_first)| {
        let stamp = |member: &Member| member.name.stamps.iter().copied().find(|stamp| (stamp.grain, stamp.form) == way);
        let series: Vec<_> = list.iter().filter_map(|member| Some((member, stamp(member)?))).collect();
        let steps = series.windows(2).filter(|pair| follow(pair[0].1, pair[1].1, is_newest_first)).count();
        ((steps, way.0 == stated), series, is_newest_first)
    });
    let ((steps, _), series, is_newest_first) = scored.min_by_key(|(score, ..)| Reverse(*score))?;
    (steps > 0 && 2 * steps >= series.len() - 1).then_some((series, is_newest_first))
}

fn follow(left: Stamp, right: Stamp, is_newest_first: bool) -> bool {
    if is_newest_first { right.is_followed_by(left) } else { left.is_followed_by(right) }
}

fn runs_of(list: &[Member], row: u32, known: &PeriodWords) -> Vec<Run> {
    let Some((series, is_newest_first)) = best_series(list) else { return Vec::new() };
    // Periods that start over are another record of the same time, as for a second site.
    let first = series[0].1;
    let goes_on = |(_, left): &(&Member, Stamp), (_, right): &(&Member, Stamp)| {
        right.rank != first.rank || follow(*left, *right, is_newest_first)
    };
    series
        .chunk_by(goes_on)
        .filter(|run| run.len() > 1)
        .filter_map(|run| run_of(run, row, is_newest_first, known))
        .collect()
}

fn run_of(series: &[(&Member, Stamp)], row: u32, is_newest_first: bool, known: &PeriodWords) -> Option<Run> {
    let ((first, stamp), (last, _)) = (series.first()?, series.last()?);
    let members = || series.iter().map(|(member, _)| member);
    let mapped = members().find_map(|member| member.mapped.as_deref());
    let stated = members().find_map(|member| Grain::named_in(&member.around));
    let is_named = members().any(|member| known.is_named_in(&member.around) || known.is_named_in(&member.name.subject));
    let is_vague =
        members().all(|member| member.name.is_terse || member.name.is_bare) || stamp.grain == Some(Grain::Day);
    let level = match &first.subject {
        _ if mapped.is_some() => Level::Mapped,
        _ if first.name.is_bare && (series.len() < 3 || !is_named && stated.is_none()) => return None,
        // Days are what months become when a date is typed the other way round.
        Subject::Field
            if stamp.grain == Some(Grain::Day) && stated != stamp.grain && series.len() >= FEWEST_IN_DOUBT =>
        {
            Level::Loose
        }
        Subject::Field if is_named || !is_vague || stated.is_some() => Level::Strong,
        _ if is_vague && series.len() < FEWEST_IN_DOUBT => return None,
        _ => Level::Loose,
    };
    let is_break = |pair: &&[(&Member, Stamp)]| {
        let [one, other] = [pair[0].0, pair[1].0].map(|member| subject_of(&member.around));
        !follow(pair[0].1, pair[1].1, is_newest_first) || one != other && !one.is_empty() && pair[0].1.end.is_none()
    };
    let asked = mapped.and_then(|meaning| match unit_of(meaning) {
        Some(Unit::Time(hours)) => Some(hours),
        Some(Unit::Rate(rate)) => Some((1.0 / rate).round()),
        _ => Grain::named_in(meaning).map(Grain::hours),
    });
    let periods = Periods {
        row,
        cols: members().map(|member| member.col).collect(),
        hours: asked.or(stamp.grain.or(stated).map(Grain::hours)),
        is_newest_first,
        end: series.iter().map(|(_, stamp)| stamp.end).max()?,
        first_break: series.windows(2).find(is_break).map(|pair| pair[1].0.col),
    };
    Some(Run {
        periods,
        sense: Sense { field: known.field, level, inverse: false, unit: None },
        text: format!("{} – {}", first.text, last.text),
        is_named,
    })
}
