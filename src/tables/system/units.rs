//! The equipment table of a system: each unit's laws and stock, and its analytic availability.

use std::collections::{BTreeMap, HashMap};

use super::fields::*;
use super::rules::{BAD_STOCK, UNKNOWN_LAW};
use crate::finding::{Findings, Severity};
use crate::math::poisson::{self, MAX_MEAN};
use crate::math::system::{Law, Stock};
use crate::recognise::field::Field;
use crate::recognise::{Fault, Reading, Unit, is_placeholder, plain_text};
use crate::sheet::Value;
use crate::tables::common::{AVAILABILITY, IMPLAUSIBLE, MISSING_INPUT, NO_STOCKOUT};
use crate::tables::results::Prominence::{Added, Quiet};
use crate::tables::results::{Computed, Gap, Input, Results, every};
use crate::tables::spares::fields::{OWNED, SPEND};
use crate::tables::spares::scope::settle_bounds;
use crate::tables::{Context, Formula, part_numbers, pinned};
use crate::wording::{Shown, figure, phrases, say, shortened};

/// The columns that describe one duration.
struct Columns {
    law: &'static Field,
    mean: &'static Field,
    parameter: &'static Field,
    shape: &'static Field,
}

static FAILURE: Columns =
    Columns { law: &FAILURE_LAW, mean: &MEAN_UP, parameter: &FAILURE_PARAMETER, shape: &FAILURE_SHAPE };
static REPAIR: Columns =
    Columns { law: &REPAIR_LAW, mean: &MEAN_DOWN, parameter: &REPAIR_PARAMETER, shape: &REPAIR_SHAPE };
static RESUPPLY: Columns =
    Columns { law: &RESUPPLY_LAW, mean: &TAT, parameter: &RESUPPLY_PARAMETER, shape: &RESUPPLY_SHAPE };

/// A law, and the formula of its mean.
type Described = (Computed<Law>, String);

pub struct Units {
    pub failures: Vec<Described>,
    pub repairs: Vec<Described>,
    /// Each unit's stock.
    pub stock_of: Vec<Option<usize>>,
    pub stocks: Vec<SharedStock>,
}

pub struct SharedStock {
    pub name: String,
    /// The unit whose row describes it.
    pub row: usize,
    pub users: Vec<usize>,
    resupply: Described,
    pub spares: Computed,
}

impl SharedStock {
    pub fn model(&self, spares: Computed) -> Computed<Stock> {
        Ok(Stock { spares: spares? as u64, resupply: self.resupply.0? })
    }

    /// Otherwise it is one unit's own.
    pub fn is_numbered(&self) -> bool {
        !self.name.starts_with('(')
    }

    pub fn title(&self, reading: &Reading) -> String {
        if self.is_numbered() { self.name.clone() } else { reading.title(self.row) }
    }

    /// The first of its rows that has a value for a field.
    pub fn row_with(&self, reading: &Reading, field: &Field) -> Option<usize> {
        self.users.iter().copied().find(|user| !Input::of(reading, field).is_blank(*user))
    }

    /// The row that gives its price, if all that do agree.
    pub fn priced(&self, reading: &Reading) -> Computed<usize> {
        let (price, row) = (Input::of(reading, &PRICE), self.row_with(reading, &PRICE).ok_or(Gap::Absent)?);
        let agrees = |user: &usize| price.is_blank(*user) || price.value(*user) == price.value(row);
        self.users.iter().all(agrees).then_some(row).ok_or(Gap::Absent)
    }
}

pub fn compute(reading: &Reading, context: &Context, findings: &mut Findings) -> Results {
    let units = Units::read(reading, findings);
    let is_sought = context.settings.optimise.is_some();
    for stock in units.stocks.iter().filter(|stock| stock.row_with(reading, &SPARES).is_none()) {
        let message = say!(findings.lang, if is_sought { SPARES_SOUGHT } else { NO_SPARES }, shortened(&stock.name));
        let finding = findings.add(&BAD_STOCK, reading.place(SPARES.key, stock.row), message);
        finding.severity = if is_sought { Severity::Note } else { finding.severity };
    }
    let mut results = units.analytic(reading);
    units.add_costs(reading, &mut results);
    results
}

pub fn interpret(mut reading: Reading, context: &Context, findings: &mut Findings) -> Reading {
    settle_bounds(&mut reading, context, findings);
    for column in &mut reading.inputs.columns {
        for refusal in column.refusals.extract_if(.., |refusal| matches!(refusal.fault, Fault::UnknownClass(_))) {
            let finding =
                refusal.fault.report(findings, refusal.place, column.values.field, &column.heading, &refusal.content);
            (finding.rule, finding.cause) = (&UNKNOWN_LAW, None);
        }
    }
    // In the classic layout, the column headed TAT holds its law's parameter like the others.
    let is_classic = reading.has(RESUPPLY_LAW.key) && !reading.has(MEAN_UP.key) && !reading.has(RESUPPLY_PARAMETER.key);
    if let Some(tat) = reading.column_mut(TAT.key).filter(|tat| is_classic && tat.values.unit.is_none()) {
        tat.values.field = &RESUPPLY_PARAMETER;
    }
    for columns in [&FAILURE, &REPAIR, &RESUPPLY] {
        let has_law = reading.has(columns.law.key);
        if let Some(column) = reading.column_mut(columns.parameter.key).filter(|_| has_law) {
            // The law says what its parameter is, so no unit is being assumed.
            column.values.unit.get_or_insert(Unit::Rate(1.0));
        }
    }
    // Beside a full set of laws, an availability column holds results.
    if (0..reading.count()).all(|item| has_failure_law(&reading, item)) {
        reading.inputs.columns.retain(|column| *column.values.field != GIVEN_RELIABILITY);
        if let Some(position) =
            reading.inputs.columns.iter().position(|column| *column.values.field == GIVEN_AVAILABILITY)
        {
            let mut column = reading.inputs.columns.remove(position);
            column.values.field = &AVAILABILITY;
            reading.workings.columns.push(column);
        }
    }
    reading
}

fn has_failure_law(reading: &Reading, item: usize) -> bool {
    [&MEAN_UP, &FAILURE_PARAMETER].iter().any(|field| *Input::of(reading, field).value(item) != Value::Empty)
}

/// The availability or the reliability that stands in for a unit's laws, with its key.
pub fn given(reading: &Reading, item: usize) -> Option<(Computed, &'static str)> {
    let plain = [&GIVEN_AVAILABILITY, &GIVEN_RELIABILITY].map(|field| (Input::of(reading, field).at(item), field.key));
    plain.into_iter().find(|(value, _)| !has_failure_law(reading, item) && *value != Err(Gap::Absent))
}

impl Columns {
    fn read(&self, reading: &Reading, item: usize, findings: &mut Findings) -> Described {
        let [law, mean, parameter, shape] =
            [self.law, self.mean, self.parameter, self.shape].map(|field| Input::of(reading, field));
        let is_mean = *mean.value(item) != Value::Empty || !parameter.is_given();
        let (key, number) =
            if is_mean { (self.mean.key, mean.at(item)) } else { (self.parameter.key, parameter.at(item)) };
        let (lang, code) = (findings.lang, law.value(item).text().unwrap_or("EXP"));
        let formula = match code {
            "EXP" if !is_mean => format!("1/{key}"),
            "WEIBULL" if !is_mean => format!("{key}*EXP(GAMMALN(1+1/{}))", self.shape.key),
            _ => key.to_owned(),
        };
        let mut described = || -> Computed<Law> {
            let number = number?;
            let mut shape = || {
                shape
                    .at(item)
                    .and_then(|shape| if (0.05..=50.0).contains(&shape) { Ok(shape) } else { Err(Gap::Absent) })
                    .map_err(|gap| {
                        if gap == Gap::Absent {
                            findings.add(
                                &MISSING_INPUT,
                                reading.place(self.law.key, item),
                                say!(lang, NO_SHAPE, code, self.shape.heading.of(lang)),
                            );
                        }
                        Gap::Bad
                    })
            };
            Ok(match code {
                _ if matches!(law.value(item), Value::Error(_)) => return Err(Gap::Bad),
                "WEIBULL" => {
                    let shape = shape()?;
                    Law::Weibull {
                        scale: if is_mean { number / Law::Weibull { scale: 1.0, shape }.mean() } else { number },
                        shape,
                    }
                }
                "LOGNORMAL" => Law::Lognormal { mean: number, sigma: shape()? },
                "FIXED" => Law::Fixed(number),
                _ if is_mean => Law::Exponential { mean: number },
                _ => {
                    if number >= 1.0 {
                        let [rate, hours] = [number, 1.0 / number].map(|value| figure(lang, value, Shown::Plain));
                        findings.add(
                            &IMPLAUSIBLE,
                            reading.place(key, item),
                            say!(lang, LOOKS_LIKE_DURATION, rate, hours),
                        );
                    }
                    Law::Exponential { mean: 1.0 / number }
                }
            })
        };
        let law = described();
        // A law that is unknown or lacks its shape must not give the mean of another.
        let is_unreadable = law == Err(Gap::Bad) && number.is_ok();
        (law, if is_unreadable { "NA()".to_owned() } else { formula })
    }

    fn required(&self, reading: &Reading, item: usize, findings: &mut Findings) -> Described {
        let (law, formula) = self.read(reading, item, findings);
        if law != Err(Gap::Absent) {
            return (law, formula);
        }
        let field = if reading.has(self.parameter.key) { self.parameter } else { self.mean };
        findings.add(
            &MISSING_INPUT,
            reading.place(field.key, item),
            say!(findings.lang, NO_VALUE, field.heading.of(findings.lang)),
        );
        let once_mended = reading.has(field.key).then(|| format!("IF(ISNUMBER({}),{formula},NA())", field.key));
        (Err(Gap::Bad), once_mended.unwrap_or_else(|| "NA()".to_owned()))
    }
}

impl Units {
    pub fn read(reading: &Reading, findings: &mut Findings) -> Self {
        let all = 0..reading.count();
        let mut laws = |columns: &Columns| -> Vec<Described> {
            let law = |item| {
                if given(reading, item).is_some() {
                    (Err(Gap::Absent), String::new())
                } else {
                    columns.required(reading, item, findings)
                }
            };
            all.clone().map(law).collect()
        };
        let mut units =
            Self { failures: laws(&FAILURE), repairs: laws(&REPAIR), stock_of: Vec::new(), stocks: Vec::new() };
        let (number, spares) = (Input::of(reading, &STOCK_NUMBER), Input::of(reading, &SPARES));
        let mut known = HashMap::new();
        for item in all {
            let label = plain_text(number.value(item)).trim().to_lowercase();
            // Spares on a row with no stock number are that unit's own.
            let name = match !is_placeholder(&label) && (label != "0" || spares.at(item).is_ok()) {
                _ if given(reading, item).is_some() => None,
                true => Some(label),
                false => {
                    (*spares.value(item) != Value::Empty).then(|| format!("({})", reading.place(SPARES.key, item).at))
                }
            };
            let index = name.map(|name| {
                *known.entry(name.clone()).or_insert_with(|| {
                    let resupply = (Err(Gap::Absent), String::new());
                    units.stocks.push(SharedStock {
                        name: name.to_uppercase(),
                        row: item,
                        users: Vec::new(),
                        resupply,
                        spares: Err(Gap::Absent),
                    });
                    units.stocks.len() - 1
                })
            });
            units.stock_of.push(index);
            if let Some(index) = index {
                units.stocks[index].users.push(item);
            }
        }
        units.stocks.iter_mut().for_each(|stock| stock.describe(reading, findings));
        units
    }

    /// Whether SUMIF finds the users of each stock by their stock number, and no one else.
    fn can_sum_by_number(&self, reading: &Reading) -> bool {
        let numbers = reading.values(STOCK_NUMBER.key).map_or(&[][..], |numbers| &numbers.all);
        let is_plain =
            |text: &str| text.chars().all(|c| c.is_alphanumeric() || "-_ ".contains(c)) && text.trim() == text;
        let is_exact = |(item, number): (usize, &Value)| match self.stock_of[item] {
            Some(stock) => numbers[self.stocks[stock].row] == *number && number.text().is_none_or(is_plain),
            None => *number == Value::Empty || given(reading, item).is_none(),
        };
        !numbers.is_empty() && numbers.iter().enumerate().all(is_exact) && !part_numbers::could_be_misread(numbers)
    }

    /// On the row that describes each stock, if every stock has one price.
    fn add_costs(&self, reading: &Reading, results: &mut Results) {
        let priced = every(self.stocks.iter().map(|stock| stock.priced(reading)));
        let Some(priced) = priced.ok().filter(|rows| !rows.is_empty() && reading.has(SPARES.key)) else { return };
        let described =
            |item: usize| self.stock_of[item].filter(|stock| self.stocks[*stock].row == item).ok_or(Gap::Absent);
        let [price, owned] = [&PRICE, &OWNED].map(|field| Input::of(reading, field));
        for (field, counts_owned) in
            [(&COST, false), (&SPEND, true)].into_iter().take(1 + usize::from(owned.is_given()))
        {
            let value = |item: usize| {
                let (spares, row) = described(item).map(|stock| (self.stocks[stock].spares, priced[stock]))?;
                Ok((spares? - if counts_owned { owned.or(row, 0.0)? } else { 0.0 }).max(0.0) * price.at(row)?)
            };
            let formula = |(stock, &row): (&SharedStock, &usize)| {
                let of_row = |key: &str| if row == stock.row { key.to_owned() } else { format!("{key}_at_{row}") };
                let spares = if counts_owned {
                    format!("MAX(spares-N({}),0)", of_row(OWNED.key))
                } else {
                    SPARES.key.to_owned()
                };
                let cost = format!("{spares}*{}", of_row(PRICE.key));
                let cost = if stock.spares.is_ok() { cost } else { "NA()".to_owned() };
                (stock.row, pinned::to(reading, stock.row, [(&STOCK_NUMBER, stock.row)], &cost).into())
            };
            results.add(field, Added, "", value).formula.by_item =
                self.stocks.iter().zip(&priced).map(formula).collect();
        }
    }

    /// Each unit at MTBF/(MTBF + MDT + p·TAT), with p from the summed rates of its stock.
    pub fn analytic(&self, reading: &Reading) -> Results {
        let mean = |described: &Described| described.0.map(|law| law.mean());
        let stock = |item: usize| self.stock_of[item].map(|index| &self.stocks[index]).ok_or(Gap::Absent);
        let tails: Vec<_> = self
            .stocks
            .iter()
            .map(|stock| {
                let rate = stock
                    .users
                    .iter()
                    .try_fold(0.0, |sum, &user| Ok::<_, Gap>(sum + 1.0 / mean(&self.failures[user])?))?;
                let pipeline =
                    Some(rate * mean(&stock.resupply)?).filter(|pipeline| *pipeline <= MAX_MEAN).ok_or(Gap::Bad)?;
                Ok(poisson::tails(stock.spares? as u64, pipeline))
            })
            .collect();
        let tails_of = |item: usize| tails[self.stock_of[item].ok_or(Gap::Absent)?];
        let each = |formula: &dyn Fn(usize) -> Option<String>| -> BTreeMap<usize, Formula> {
            (0..reading.count())
                .filter_map(|item| Some((item, formula(item).filter(|formula| !formula.is_empty())?.into())))
                .collect()
        };
        let mut results = Results::of(reading);
        results.add(&UP_TIME, Quiet, "", |item| mean(&self.failures[item])).formula.by_item =
            each(&|item| Some(self.failures[item].1.clone()));
        let rates = results.add(&UNIT_RATE, Quiet, "1/mean_up", |item| Ok(1.0 / mean(&self.failures[item])?));
        if reading.has(FAILURE_LAW.key) {
            rates.formula.by_item = each(&|item| Some(pinned::to(reading, item, [(&FAILURE_LAW, item)], "1/mean_up")));
        }
        results.add(&DOWN_TIME, Quiet, "", |item| mean(&self.repairs[item])).formula.by_item =
            each(&|item| Some(self.repairs[item].1.clone()));
        results.add(&RESUPPLY_TIME, Quiet, "", |item| mean(&stock(item)?.resupply)).formula.by_item =
            each(&|item| stock(item).ok().filter(|stock| stock.row == item).map(|stock| stock.resupply.1.clone()));
        let can_sum = self.can_sum_by_number(reading);
        if !self.stocks.is_empty() {
            results.add(&NO_STOCKOUT, Added, "", |item| Ok(tails_of(item)?.at_most)).formula.by_item =
                each(&|item| Some(stock(item).ok()?.formula(item, reading, can_sum)));
        }
        let availability = |item: usize| {
            if let Some((value, _)) = given(reading, item) {
                return value;
            }
            let wait = stock(item).map_or(Ok(0.0), |stock| Ok(tails_of(item)?.more_than * mean(&stock.resupply)?))?;
            let up = mean(&self.failures[item])?;
            Ok(up / (up + mean(&self.repairs[item])? + wait))
        };
        let formula = |item: usize| {
            let (wait, unstocked) = match (given(reading, item), stock(item)) {
                (Some((_, key)), _) => return Some(key.to_owned()),
                (_, Ok(stock)) => (format!("+(1-no_stockout)*{}", stock.described("mean_resupply")), None),
                _ => (String::new(), Some(&SPARES)),
            };
            let cells =
                [&FAILURE_LAW, &REPAIR_LAW, &STOCK_NUMBER].into_iter().chain(unstocked).map(|field| (field, item));
            Some(pinned::to(reading, item, cells, &format!("mean_up/(mean_up+mean_repair{wait})")))
        };
        let prominence = if (0..reading.count()).all(|item| given(reading, item).is_some()) { Quiet } else { Added };
        results.add(&AVAILABILITY, prominence, "", availability).formula.by_item = each(&formula);
        results
    }
}

impl SharedStock {
    fn describe(&mut self, reading: &Reading, findings: &mut Findings) {
        let (spares, lang) = (Input::of(reading, &SPARES), findings.lang);
        self.row = self.row_with(reading, &SPARES).unwrap_or(self.row);
        self.resupply = RESUPPLY.required(reading, self.row, findings);
        self.spares = spares.at(self.row).map_err(|_| Gap::Bad);
        for field in [&SPARES, &TAT, &RESUPPLY_PARAMETER, &RESUPPLY_LAW, &RESUPPLY_SHAPE] {
            let input = Input::of(reading, field);
            let first = if *field == RESUPPLY_LAW && *input.value(self.row) == Value::Empty {
                &LAWS[0].value()
            } else {
                input.value(self.row)
            };
            for &user in self.users.iter().filter(|&&user| ![&Value::Empty, first].contains(&input.value(user))) {
                let message = say!(lang, DESCRIBED_TWICE, shortened(&self.name), reading.place(field.key, self.row).at);
                findings.add(&BAD_STOCK, reading.place(field.key, user), message);
                (self.spares, self.resupply) = (Err(Gap::Bad), (Err(Gap::Bad), "NA()".to_owned()));
            }
        }
    }

    /// What a user's formula calls a field of the row that describes it.
    fn described(&self, key: &str) -> String {
        if self.users.len() == 1 { key.to_owned() } else { format!("{key}_at_{}", self.row) }
    }

    /// The formula of 1-p on a user's row.
    fn formula(&self, item: usize, reading: &Reading, can_sum: bool) -> String {
        let rates = match self.users.len() {
            count if self.is_numbered() && (can_sum || count > 40) => {
                "SUMIF(all_stock_number,stock_number,all_failure_rate)".to_owned()
            }
            1 => UNIT_RATE.key.to_owned(),
            _ => self.users.iter().map(|user| format!("failure_rate_at_{user}")).collect::<Vec<_>>().join("+"),
        };
        let [spares, wait] = [SPARES.key, "mean_resupply"].map(|key| self.described(key));
        let at_most = format!("POISSON({spares},({rates})*{wait},TRUE)");
        let formula = match self.resupply.0 {
            _ if !reading.has(SPARES.key) => "NA()".to_owned(),
            _ if self.spares.is_err() => format!("IF(ISNUMBER({spares}),{at_most},NA())"),
            Ok(law) if law.mean() == 0.0 => format!("IF({wait}=0,1,{at_most})"),
            _ => at_most,
        };
        let described_here = (self.row != item).then_some((&STOCK_NUMBER, self.row));
        let cells = [(&STOCK_NUMBER, item), (&RESUPPLY_LAW, self.row)].into_iter().chain(described_here);
        pinned::to(reading, item, cells, &formula)
    }
}

phrases! {
    NO_VALUE: "This unit has no value for “{0}”. Type it.", "Cette unité n'a pas de valeur pour « {0} ». Saisissez-la.";
    NO_SHAPE: "The law {0} needs a second parameter, from 0.05 to 50. Type it in a column headed “{1}”.",
        "La loi {0} demande un second paramètre, de 0,05 à 50. Saisissez-le dans une colonne « {1} ».";
    LOOKS_LIKE_DURATION: "Under EXP this is a rate, and {0} an hour means a mean of {1} h. If {0} is a duration, type its inverse.",
        "Sous EXP, c'est un taux, et {0} par heure donne une moyenne de {1} h. Si {0} est une durée, saisissez son inverse.";
    NO_SPARES: "No row gives the S of stock {0}. Type it on its first row.", "Aucune ligne ne donne le S du stock {0}. Saisissez-le sur sa première ligne.";
    SPARES_SOUGHT: "Stock {0} has no S yet, so only the proposed stock has results.", "Le stock {0} n'a pas encore de S : seul le stock proposé a des résultats.";
    DESCRIBED_TWICE: "Stock {0} is already described otherwise in {1}. Empty this cell, or give this unit another stock number.",
        "Le stock {0} est déjà décrit autrement en {1}. Videz cette cellule, ou donnez un autre numéro de stock à cette unité.";
}
