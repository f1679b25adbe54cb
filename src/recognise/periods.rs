//! The name of a period, as people head a column with it: `JAN21`, `2021-W05`, `T3 2022`, `FY21`, `M-1`, a date.

use super::dates::{self, DateOrder};
use super::words::folded;
use crate::sheet::calendar;

/// The length of a period. Of two that explain a row of headings equally well, the earlier is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grain {
    Month,
    Quarter,
    Half,
    Year,
    Week,
    Day,
}

const WORDS: [(Option<Grain>, &str); 7] = [
    (Some(Grain::Month), "m mo mth month months monthly mois mensuel mensuelle mensuels mensuelles monat mes"),
    (Some(Grain::Quarter), "q qtr quarter quarters quarterly t trim trimestre trimestriel trimestrielle quartal"),
    (Some(Grain::Half), "h s sem semestre semester half hy halbjahr"),
    (Some(Grain::Year), "y a n yr fy cy year years yearly annual an annee annuel annuelle annuelles exercice jahr ano"),
    (Some(Grain::Week), "w s wk cw kw sem week weeks weekly semaine semaines hebdo hebdomadaire woche semana"),
    (Some(Grain::Day), "d j day days daily jour jours tag dia"),
    (None, "p period periode periodo"),
];
const FILLERS: [&str; 14] = ["er", "ere", "e", "eme", "st", "nd", "rd", "th", "de", "du", "of", "no", "per", "par"];

impl Grain {
    pub fn hours(self) -> f64 {
        match self {
            Self::Day => 24.0,
            Self::Week => 168.0,
            _ => 730.0 * self.months() as f64,
        }
    }

    fn months(self) -> i64 {
        match self {
            Self::Quarter => 3,
            Self::Half => 6,
            Self::Year => 12,
            _ => 1,
        }
    }

    /// The highest number that one of them has within a year.
    fn most(self) -> i64 {
        match self {
            Self::Day => 366,
            Self::Week => 53,
            _ => 12 / self.months(),
        }
    }

    /// The one that a whole word of `text` names, as in "Monthly demand".
    pub fn named_in(text: &str) -> Option<Self> {
        words_of(text).iter().filter(|word| word.len() > 3 || *word == "an").find_map(|word| grains(word).next()?)
    }
}

fn grains(word: &str) -> impl Iterator<Item = Option<Grain>> {
    WORDS.iter().filter(move |(_, words)| words.split(' ').any(|known| known == word)).map(|(grain, _)| *grain)
}

/// One way to read a heading as a period.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamp {
    /// `None` for "Period 3", or a bare 3.
    pub grain: Option<Grain>,
    /// Tells apart two ways to read the same digits, so that a row is read one way throughout.
    pub form: u8,
    /// It rises by one from a period to the next.
    pub rank: i64,
    /// The day number that follows it, where its year is known.
    pub end: Option<i64>,
}

impl Stamp {
    fn undated(grain: Option<Grain>, rank: i64) -> Self {
        Self { grain, form: 0, rank, end: None }
    }

    /// The `number`th of a year, counted from 1.
    fn dated(grain: Grain, form: u8, year: i64, number: i64) -> Option<Self> {
        let (rank, end) = match grain {
            Grain::Day => return None,
            Grain::Week => {
                // Week 1 holds 4 January, and day number 2 is a Monday.
                let rank = (calendar::first_of_month(year, 1) + 1).div_euclid(7) + number - 1;
                (rank, 7 * rank + 9)
            }
            _ => (year * grain.most() + number - 1, calendar::first_of_month(year, number * grain.months() + 1)),
        };
        (1..=grain.most()).contains(&number).then_some(Self { grain: Some(grain), form, rank, end: Some(end) })
    }

    /// Each period that holds a day.
    fn around(day: i64, form: u8) -> impl Iterator<Item = Self> {
        let (year, month, _) = calendar::date_of(day);
        let by_days = [(Grain::Week, 7), (Grain::Day, 1)].map(|(grain, days)| Self {
            grain: Some(grain),
            form,
            rank: day / days,
            end: Some(day + days),
        });
        let by_months = [Grain::Month, Grain::Quarter, Grain::Half, Grain::Year].into_iter();
        by_months
            .filter_map(move |grain| Self::dated(grain, form, year, (month - 1) / grain.months() + 1))
            .chain(by_days)
    }

    /// The same period, in the year that a heading above it gives.
    pub fn in_year(self, year: i64) -> Self {
        let dated =
            self.grain.filter(|_| self.end.is_none()).and_then(|grain| Self::dated(grain, self.form, year, self.rank));
        dated.unwrap_or(self)
    }

    pub fn is_followed_by(self, next: Self) -> bool {
        let starts_again = self.grain.filter(|grain| *grain != Grain::Year && next.rank == 1 && self.end.is_none());
        // A year has 52 weeks or 53, and not everyone counts them as ISO does.
        let turns_the_year = self.grain == Some(Grain::Week)
            && self
                .end
                .zip(next.end)
                .is_some_and(|(end, next)| calendar::date_of(end + 7).1 == 1 && (next - end) % 7 == 0)
            && (0..=2).contains(&(next.rank - self.rank));
        next.rank == self.rank + 1
            || turns_the_year
            || starts_again.is_some_and(|grain| self.rank == grain.most() || grain == Grain::Week && self.rank == 52)
    }
}

/// A heading that may name a period.
#[derive(Clone, Debug, Default)]
pub struct PeriodName {
    pub stamps: Vec<Stamp>,
    /// Its other words: "demand", in "Demand Jan 2021".
    pub subject: String,
    /// One letter and a number, as a site or a machine may be called too.
    pub is_terse: bool,
    /// Nothing but a small number.
    pub is_bare: bool,
}

/// Runs of letters and runs of digits.
fn words_of(text: &str) -> Vec<String> {
    let letters: Vec<char> = folded(text).chars().collect();
    let runs = letters.chunk_by(|one, other| {
        (one.is_ascii_digit(), one.is_alphabetic()) == (other.is_ascii_digit(), other.is_alphabetic())
    });
    runs.filter(|run| run[0].is_alphanumeric()).map(|run| run.iter().collect()).collect()
}

fn year_in(digits: &str) -> Option<i64> {
    match (digits.len(), digits.parse().ok()?) {
        (2, short) => Some(short + if short < 70 { 2000 } else { 1900 }),
        (4, year @ 1950..=2150) => Some(year),
        _ => None,
    }
}

/// The year that a heading above the periods gives, as in "Demand 2021".
pub fn year_named_in(text: &str) -> Option<i64> {
    let mut years = words_of(text).into_iter().filter(|word| word.len() == 4).filter_map(|word| year_in(&word));
    years.next().filter(|_| years.next().is_none())
}

/// What is left of a heading without its numbers and its words for periods.
pub fn subject_of(text: &str) -> String {
    let is_telling = |word: &String| {
        word.starts_with(char::is_alphabetic) && grains(word).next().is_none() && !FILLERS.contains(&word.as_str())
    };
    words_of(text).into_iter().filter(is_telling).collect::<Vec<_>>().join(" ")
}

impl PeriodName {
    /// `day` is in the 1900 system.
    pub fn of_day(day: f64) -> Option<Self> {
        let stamps =
            (61.0..=calendar::LAST_DAY as f64).contains(&day).then(|| Stamp::around(day as i64, 0).collect())?;
        Some(Self { stamps, ..Self::default() })
    }

    pub fn of_text(text: &str, order: Option<DateOrder>) -> Option<Self> {
        if text.len() > 60 {
            return None;
        }
        let name = Self::of_date(text, order).unwrap_or_else(|| Self::of_words(text, &words_of(text)));
        (!name.stamps.is_empty()).then_some(name)
    }

    fn of_date(text: &str, order: Option<DateOrder>) -> Option<Self> {
        let (before, from_digit) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
        let (subject, date) =
            dates::parse(text).map(|date| ("", date)).or_else(|| Some((before, dates::parse(from_digit)?)))?;
        let orders = (0..).zip([DateOrder::DayFirst, DateOrder::MonthFirst]);
        let days = orders.filter_map(|(form, tried)| Some((form, date.value(order.or(Some(tried)))?)));
        let stamps = days.flat_map(|(form, day)| Stamp::around(day as i64, form)).collect();
        // "w/c" and "week ending" say nothing of what is counted.
        let is_weekly = ["w/", "week", "sem"].iter().any(|start| folded(subject).starts_with(start));
        Some(Self { stamps, subject: if is_weekly { String::new() } else { subject_of(subject) }, ..Self::default() })
    }

    fn of_words(text: &str, words: &[String]) -> Self {
        let mut numbers: Vec<&str> =
            words.iter().map(String::as_str).filter(|word| word.starts_with(|c: char| c.is_ascii_digit())).collect();
        if let [joined] = numbers[..]
            && joined.len() == 6
        {
            numbers = vec![&joined[..4], &joined[4..]];
        }
        let month = words.iter().enumerate().find_map(|(index, word)| Some((index, dates::month_named(word)?)));
        // In "FY21 Q1" and "Week n° 3", the finest and longest word is the one that counts.
        let markers = words.iter().filter(|word| grains(word).next().is_some());
        let marker = markers.min_by_key(|word| grains(word).next() == Some(Some(Grain::Year)));
        if month.is_none() && numbers.is_empty() && marker.is_none() {
            return Self::default();
        }
        let others = words.iter().enumerate().filter(|(index, _)| month.is_none_or(|(named, _)| named != *index));
        let subject = subject_of(&others.map(|(_, word)| word.as_str()).collect::<Vec<_>>().join(" "));
        let mut name = Self { subject, ..Self::default() };
        let number = |digits: &str| digits.parse::<i64>().ok().filter(|_| digits.len() <= 3);
        let kinds: Vec<Option<Grain>> = marker.map_or(vec![None], |marker| grains(marker).collect());
        match (month, &numbers[..]) {
            (Some((_, month)), []) => name.stamps.push(Stamp::undated(Some(Grain::Month), month.into())),
            (Some((_, month)), [year]) => {
                name.stamps.extend(year_in(year).and_then(|year| Stamp::dated(Grain::Month, 0, year, month.into())));
            }
            (None, [year]) if year.len() == 4 || marker.is_some_and(|marker| marker == "fy" || marker == "cy") => {
                name.stamps.extend(year_in(year).and_then(|year| Stamp::dated(Grain::Year, 0, year, 1)));
            }
            // "Conso N", beside "Conso N-1".
            (None, []) if marker.is_some_and(|marker| marker.len() == 1) => {
                name.stamps.extend(kinds.iter().map(|grain| Stamp { form: 3, ..Stamp::undated(*grain, 0) }));
            }
            (None, [digits]) => {
                let counts_back = marker.is_some()
                    && !digits.starts_with('0')
                    && folded(text).replace(' ', "").contains(&format!("-{digits}"));
                let counts_back = counts_back && marker.is_some_and(|marker| marker.len() == 1);
                (name.is_bare, name.is_terse) =
                    (marker.is_none(), marker.is_some_and(|marker| marker.len() == 1) && !counts_back);
                for (grain, rank) in kinds.iter().filter_map(|grain| Some((*grain, number(digits)?))) {
                    match counts_back {
                        true => name.stamps.push(Stamp { form: 3, ..Stamp::undated(grain, -rank) }),
                        false if grain == Some(Grain::Half) && rank > 2 => {}
                        false => name.stamps.push(Stamp::undated(grain, rank)),
                    }
                }
            }
            (None, [first, second]) => {
                let is_fiscal = year_in(first).zip(year_in(second)).filter(|(first, second)| first + 1 == *second);
                name.stamps.extend(is_fiscal.and_then(|(year, _)| Stamp::dated(Grain::Year, 0, year, 1)));
                let kinds: Vec<Grain> = match kinds[..] {
                    [None | Some(Grain::Year)] => vec![Grain::Month, Grain::Week],
                    _ => kinds.into_iter().flatten().collect(),
                };
                for (form, year, digits) in [(1, second, first), (2, first, second)] {
                    let dated = |grain: &Grain| Stamp::dated(*grain, form, year_in(year)?, number(digits)?);
                    name.stamps.extend(kinds.iter().filter_map(dated));
                }
            }
            _ => {}
        }
        name
    }
}
