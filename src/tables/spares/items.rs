//! An item of the stock, twice over: as numbers, and as the terms of a formula.

use super::fields::*;
use crate::math::poisson::MAX_MEAN;
use crate::math::spares::{Item, Model, single_repairer_down_time};
use crate::recognise::Reading;
use crate::tables::common::{AVAILABILITY, MDT, MTBF};
use crate::tables::results::{Computed, Gap, Input};
use crate::tables::verdict::AVAILABILITY_TARGET;

pub struct Items<'a> {
    reading: &'a Reading,
    fleet: Input<'a>,
    units: Input<'a>,
    mtbf: Input<'a>,
    demand: Input<'a>,
    mdt: Input<'a>,
    tat: Input<'a>,
    single_repairer: Input<'a>,
    repairers: Input<'a>,
    pub model: Model,
    /// With no MDT, an availability is computed only if the sheet asks for one.
    pub has_availability: bool,
}

impl<'a> Items<'a> {
    pub fn of(reading: &'a Reading) -> Self {
        let input = |field| Input::of(reading, field);
        let is_shown = reading.workings.columns.iter().any(|column| *column.values.field == AVAILABILITY)
            || reading.workings.totals.iter().any(|total| *total.meanings[0].field == TOTAL_AVAILABILITY);
        Self {
            reading,
            fleet: input(&FLEET),
            units: input(&UNITS),
            mtbf: input(&MTBF),
            demand: input(&DEMAND),
            mdt: input(&MDT),
            tat: input(&TAT),
            single_repairer: input(&SINGLE_REPAIRER),
            repairers: input(&REPAIRERS),
            model: if input(&MODEL).value(0).text() == Some(BACKORDER) { Model::Backorder } else { Model::Stockout },
            has_availability: is_shown || reading.has(MDT.key) || reading.has(AVAILABILITY_TARGET.key),
        }
    }

    pub fn count(&self) -> usize {
        self.reading.count()
    }

    pub fn has_one_repairer(&self) -> Computed<bool> {
        let flag = if self.single_repairer.is_given() { self.single_repairer } else { self.repairers };
        Ok(flag.or(0, 0.0)? == 1.0)
    }

    /// The mean number in resupply for a fleet of one, or for the whole fleet if a demand is given.
    pub fn pipeline_of_one(&self, item: usize) -> Computed {
        if self.demand.is_given() {
            return Ok(self.demand.at(item)? * self.tat.at(item)?);
        }
        Ok(self.units.or(item, 1.0)? * self.tat.at(item)? / self.mtbf.at(item)?)
    }

    pub fn pipeline(&self, item: usize) -> Computed {
        Ok(self.pipeline_of_one(item)? * if self.demand.is_given() { 1.0 } else { self.fleet.or(item, 1.0)? })
    }

    /// Enough of an item for its chance of running out. A bad MDT does not spoil that.
    pub fn demand(&self, item: usize) -> Computed<Item> {
        let pipeline = Some(self.pipeline(item)?).filter(|mean| *mean <= MAX_MEAN).ok_or(Gap::Bad)?;
        Ok(Item { pipeline, up_time: 1.0, down_time: 0.0, turnaround: self.tat.at(item)? })
    }

    pub fn whole(&self, item: usize) -> Computed<Item> {
        let mdt = self.mdt.or(item, 0.0)?;
        if self.demand.is_given() {
            let up_time = self.fleet.or(item, 1.0)? / self.demand.at(item)?;
            return Ok(Item { up_time, down_time: mdt, ..self.demand(item)? });
        }
        let (units, mtbf) = (self.units.or(item, 1.0)?, self.mtbf.at(item)?);
        let is_weighted = self.mdt.is_given() && self.has_one_repairer()?;
        let down_time = if is_weighted { single_repairer_down_time(mdt, units, mtbf) } else { mdt };
        Ok(Item { up_time: mtbf / units, down_time, ..self.demand(item)? })
    }
}

/// Builds the formulas of an item, for whichever cells hold its stock and its results.
pub struct Terms {
    pipeline: String,
    /// `None` for a demand, which may be zero and so cannot divide.
    up_time: Option<&'static str>,
    demand_of_one: &'static str,
    /// With its `+`, or empty.
    down_time: String,
    /// LibreOffice refuses a Poisson mean of zero, and a huge one is left uncomputed.
    has_idle_item: bool,
    has_huge_item: bool,
}

impl Terms {
    pub fn of(reading: &Reading) -> Self {
        let items = Items::of(reading);
        let times = |key: &str| if reading.has(key) { format!("{key}*") } else { String::new() };
        let by_demand = reading.has(DEMAND.key);
        let flag = [&SINGLE_REPAIRER, &REPAIRERS].into_iter().find(|field| reading.has(field.key) && !by_demand);
        let any_pipeline = |test: fn(f64) -> bool| (0..items.count()).any(|item| items.pipeline(item).is_ok_and(test));
        Self {
            pipeline: if by_demand {
                "demand*tat".to_owned()
            } else {
                format!("{}{}tat/mtbf", times("fleet"), times("units"))
            },
            up_time: (!by_demand).then_some(if reading.has(UNITS.key) { "mtbf/units" } else { "mtbf" }),
            demand_of_one: if reading.has(FLEET.key) { "demand/fleet" } else { "demand" },
            down_time: match flag {
                _ if !reading.has(MDT.key) => String::new(),
                Some(flag) => format!("mdt*IF({}=1,{}(mtbf+mdt)/mtbf,1)+", flag.key, times("units")),
                None => "mdt+".to_owned(),
            },
            has_idle_item: by_demand || any_pipeline(|mean| mean == 0.0),
            has_huge_item: any_pipeline(|mean| mean > MAX_MEAN),
        }
    }

    pub fn at_most(&self, stock: &str) -> String {
        let mean = &self.pipeline;
        let mut formula = format!("POISSON({stock},{mean},TRUE)");
        if self.has_idle_item {
            formula = format!("IF({mean}=0,1+0*({stock}),{formula})");
        }
        if self.has_huge_item {
            formula = format!("IF({mean}>{MAX_MEAN},NA(),{formula})");
        }
        formula
    }

    pub fn fill_rate(&self, stock: &str) -> String {
        format!("IF({stock}=0,0,{})", self.at_most(&format!("{stock}-1")))
    }

    pub fn backorders(&self, stock: &str, fill_rate: &str, at_most: &str) -> String {
        format!("MAX({}*(1-{fill_rate})-{stock}*(1-{at_most}),0)", self.pipeline)
    }

    pub fn availability(&self, at_most: &str) -> String {
        self.availability_with(&format!("(1-{at_most})*tat"))
    }

    pub fn availability_backorder(&self, backorders: &str) -> String {
        let (mean, wait) = (&self.pipeline, format!("tat*{backorders}/({})", self.pipeline));
        self.availability_with(&if self.has_idle_item { format!("IF({mean}=0,{backorders},{wait})") } else { wait })
    }

    fn availability_with(&self, wait: &str) -> String {
        let down = &self.down_time;
        match self.up_time {
            Some(up) => format!("({up})/({up}+{down}{wait})"),
            None => format!("1/(1+{}*({down}{wait}))", self.demand_of_one),
        }
    }
}
