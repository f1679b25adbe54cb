//! Each item's demand period by period, from a column a period or from a list of issues.

use super::record_fields::*;
use super::wait::Wait;
use crate::math::demand::Sample;
use crate::recognise::{Column, Reading};
use crate::sheet::{Value, calendar};
use crate::tables::issues::{self, Months};
use crate::tables::part_numbers::{self, Matched};
use crate::tables::results::{Computed, Gap, Input, every, number_of};
use crate::tables::{Formula, Table};

pub struct History {
    /// The length of a period.
    pub hours: f64,
    /// Oldest first, over the whole history.
    pub demands: Vec<Computed<Vec<f64>>>,
    /// How many of the latest periods each item was there for.
    pub periods: Vec<Computed>,
    /// The day that follows the last period, if they are dated.
    pub end: Option<f64>,
    pub formulas: Formulas,
}

/// Over one item's records.
pub struct Formulas {
    pub periods: String,
    pub sum: String,
    pub sum_of_squares: String,
}

impl History {
    pub fn of_columns(reading: &Reading, column: &Column) -> Self {
        let periods = column.periods.as_ref();
        let of_item = |item: usize| {
            let zero_if_blank = |value: &Value| if *value == Value::Empty { Ok(0.0) } else { number_of(value) };
            let mut demands = every(column.of_item(item).iter().map(zero_if_blank))?;
            if periods.is_some_and(|periods| periods.is_newest_first) {
                demands.reverse();
            }
            Ok(demands)
        };
        let end = periods.and_then(|periods| periods.end).map(|day| {
            let (year, month, of_month) = calendar::date_of(day);
            (day as f64 - reading.outline().date_offset, format!("DATE({year},{month},{of_month})"))
        });
        let formulas = Formulas {
            periods: "COLUMNS(history)".to_owned(),
            sum: "SUM(history)".to_owned(),
            sum_of_squares: "SUMSQ(history)".to_owned(),
        };
        let (hours, demands) =
            (periods.and_then(|periods| periods.hours).unwrap_or(730.0), (0..reading.count()).map(of_item).collect());
        Self::new(reading, hours, demands, end, "COUNT(history)+COUNTBLANK(history)<COLUMNS(history)", formulas)
    }

    pub fn of_issues(reading: &Reading, link: &str, list: Table, matched: &Matched) -> Self {
        let (months, date) = (Months::of(list.reading, list.results), Input::of(list.reading, &issues::DATE));
        let counted = list.results.column(issues::COUNTED.key);
        let of_item = |(item, rows): (usize, &Vec<usize>)| {
            let (months, counted) = (months?, counted.filter(|_| reading.name(item).is_some()).ok_or(Gap::Bad)?);
            let mut demands = vec![0.0; months.count];
            for &row in rows {
                let quantity = number_of(&counted.values[row])?;
                months.holding(date.at(row)?).into_iter().for_each(|month| demands[month] += quantity);
            }
            Ok(demands)
        };
        // Where the list's own column will do, a new row counts with no formula of ours beside it.
        let quantities = match counted.and_then(|counted| counted.formula.usual.as_ref()).map(Formula::text) {
            Some("1") => None,
            Some("quantity") => Some(format!("{link}.all_quantity")),
            _ => Some(format!("{link}.all_{}", issues::COUNTED.key)),
        };
        let (part, dates) = (part_numbers::of_this_part(reading, link, list.reading), format!("{link}.all_date"));
        let between = |from: &str, to: &str| {
            let criteria = format!("{part},{dates},\">=\"&{from},{dates},\"<\"&{to}");
            quantities
                .as_ref()
                .map_or(format!("COUNTIFS({criteria})"), |quantities| format!("SUMIFS({quantities},{criteria})"))
        };
        let (first, count, end) =
            (format!("{link}.total_first_day"), format!("{link}.total_months"), format!("{link}.total_last_day+1"));
        let month = |shift: &str| format!("DATE(YEAR({first}),MONTH({first})+{}{shift},1)", one_to(&count));
        let is_number = quantities.as_ref().map_or(String::new(), |quantities| format!(",{quantities},\">-1E+15\""));
        let is_spoilt = format!("OR(name=\"\",COUNTIF({part})>COUNTIFS({part},{dates},\">0\"{is_number}))");
        let formulas = Formulas {
            sum: between(&first, &end),
            sum_of_squares: format!("SUMPRODUCT({}^2)", between(&month("-1"), &month(""))),
            periods: count,
        };
        let end = Some((months.map_or(0.0, |months| months.start_of(months.count)), end));
        Self::new(reading, 730.0, matched.by_item.iter().enumerate().map(of_item).collect(), end, &is_spoilt, formulas)
    }

    fn new(
        reading: &Reading,
        hours: f64,
        demands: Vec<Computed<Vec<f64>>>,
        end: Option<(f64, String)>,
        is_spoilt: &str,
        formulas: Formulas,
    ) -> Self {
        let (since, age, all) = (Input::of(reading, &SINCE), Input::of(reading, &AGE), &formulas.periods);
        let dated = end.as_ref().filter(|_| since.is_given());
        let counted = match dated {
            Some((_, end)) => format!(
                "IF(in_service_since=\"\",{all},MAX(MIN(ROUND(({end}-in_service_since)*24/{hours},0),{all}),1))"
            ),
            None if age.is_given() => format!("IF(periods_in_service=\"\",{all},MIN(periods_in_service,{all}))"),
            None => all.clone(),
        };
        let periods_of = |(item, demands): (usize, &Computed<Vec<f64>>)| {
            let all = demands.as_ref().map_err(|gap| *gap)?.len() as f64;
            let own = dated.map_or(age.at(item), |(end, _)| Ok(((end - since.at(item)?) * 24.0 / hours).round()));
            if own == Err(Gap::Absent) { Ok(all) } else { Ok(own?.clamp(1.0, all)) }
        };
        Self {
            hours,
            periods: demands.iter().enumerate().map(periods_of).collect(),
            demands,
            end: end.map(|(day, _)| day),
            formulas: Formulas { periods: format!("IF({is_spoilt},NA(),{counted})"), ..formulas },
        }
    }

    /// The whole of an item's history, and the part of it since the item was there.
    pub fn of_item(&self, item: usize) -> Computed<(&[f64], &[f64])> {
        let all = self.demands[item].as_ref().map_err(|gap| *gap)?;
        Ok((all, &all[all.len() - self.periods[item]? as usize..]))
    }

    pub fn sample(&self, item: usize) -> Computed<Sample> {
        self.of_item(item).map(|(all, own)| Sample::of(all.iter().copied(), own.len() as f64))
    }

    /// L, the lead time in periods.
    pub fn lead(&self, reading: &Reading, item: usize) -> Computed {
        Ok(Wait::of(reading).at(item)? / self.hours)
    }
}

/// The array 1, 2… `last`. Unlike INDIRECT, this is not worked out again at every edit.
pub fn one_to(last: &str) -> String {
    format!("ROW(INDEX($A:$A,1):INDEX($A:$A,{last}))")
}
