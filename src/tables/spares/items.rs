//! An item of the stock, twice over: as numbers, and as the terms of a formula.

use super::fields::*;
use super::record_fields::{PIPELINE, PIPELINE_VARIANCE};
use super::records::Recorded;
use super::wait::Wait;
use crate::math::demand::Pipeline;
use crate::math::negative_binomial::MAX_DISPERSION;
use crate::math::poisson::MAX_MEAN;
use crate::math::spares::{Item, Model, single_repairer_down_time};
use crate::recognise::Reading;
use crate::tables::common::{AVAILABILITY, MDT};
use crate::tables::life::Life;
use crate::tables::modifiers::PARENTS;
use crate::tables::results::{Computed, Gap, Input};
use crate::tables::verdict::AVAILABILITY_TARGET;

pub struct Items<'a> {
    reading: &'a Reading,
    fleet: Input<'a>,
    units: Input<'a>,
    population: Input<'a>,
    parents: Input<'a>,
    pub life: Life<'a>,
    demand: Input<'a>,
    demand_of_one: Input<'a>,
    mdt: Input<'a>,
    pub wait: Wait<'a>,
    single_repairer: Input<'a>,
    repairers: Input<'a>,
    recorded: Option<&'a Recorded>,
    /// What the demand of the records is multiplied by.
    growth: f64,
    pub model: Model,
    /// With no MDT, an availability is computed only if the sheet asks for one.
    pub has_availability: bool,
}

impl<'a> Items<'a> {
    pub fn of(reading: &'a Reading) -> Self {
        let input = |field| Input::of(reading, field);
        let is_shown = reading.workings.columns.iter().any(|column| *column.values.field == AVAILABILITY)
            || reading.workings.totals.iter().any(|total| *total.meanings[0].field == TOTAL_AVAILABILITY);
        let wait = Wait::of(reading);
        Self {
            reading,
            fleet: input(&FLEET),
            units: input(&UNITS),
            parents: input(&PARENTS),
            life: Life::of(reading),
            population: input(&POPULATION),
            demand: input(&DEMAND),
            demand_of_one: input(&DEMAND_OF_ONE),
            mdt: input(&MDT),
            wait,
            single_repairer: input(&SINGLE_REPAIRER),
            repairers: input(&REPAIRERS),
            recorded: None,
            growth: 1.0,
            model: if input(&MODEL).value(0).text() == Some(BACKORDER) { Model::Backorder } else { Model::Stockout },
            has_availability: wait.is_resupplied
                && (is_shown || reading.has(MDT.key) || reading.has(AVAILABILITY_TARGET.key)),
        }
    }

    pub fn with_records(self, recorded: Option<&'a Recorded>) -> Self {
        Self { recorded, ..self }
    }

    /// The same items with other inputs.
    pub fn again<'b>(&'b self, reading: &'b Reading, growth: f64) -> Items<'b> {
        Items { recorded: self.recorded, growth, has_availability: self.has_availability, ..Items::of(reading) }
    }

    pub fn are_recorded(&self) -> bool {
        self.recorded.is_some()
    }

    /// The whole fleet's demand an hour, unless it comes from an MTBF.
    pub fn rate(&self, item: usize) -> Option<Computed> {
        self.recorded
            .map(|recorded| Ok(recorded.rate(item)? * self.growth))
            .or_else(|| self.demand.is_given().then(|| self.demand.at(item)))
            .or_else(|| {
                self.demand_of_one.is_given().then(|| Ok(self.fleet.or(item, 1.0)? * self.demand_of_one.at(item)?))
            })
    }

    /// n, which is a mean where the whole fleet's count is given.
    fn units(&self, item: usize) -> Computed {
        match self.population.is_given() {
            true => Ok(self.population.at(item)? / self.fleet.or(item, 1.0)?),
            false => Ok(self.units.or(item, 1.0)? * self.parents.or(item, 1.0)?),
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
            return Ok(self.demand.at(item)? * self.wait.at(item)?);
        }
        if self.demand_of_one.is_given() {
            return Ok(self.demand_of_one.at(item)? * self.wait.at(item)?);
        }
        Ok(self.units(item)? * self.wait.at(item)? / self.life.at(item)?)
    }

    pub fn pipeline(&self, item: usize) -> Computed<Pipeline> {
        if let Some(recorded) = self.recorded {
            let pipeline = recorded.pipeline(item, self.wait.at(item))?;
            return Ok(Pipeline { mean: pipeline.mean * self.growth, ..pipeline });
        }
        Ok(Pipeline::poisson(
            self.pipeline_of_one(item)? * if self.demand.is_given() { 1.0 } else { self.fleet.or(item, 1.0)? },
        ))
    }

    /// Enough of an item for its chance of running out. A bad MDT does not spoil that.
    pub fn demand(&self, item: usize) -> Computed<Item> {
        let pipeline = Some(self.pipeline(item)?).filter(|pipeline| pipeline.is_in_range()).ok_or(Gap::Bad)?;
        Ok(Item { pipeline, up_time: 1.0, down_time: 0.0, turnaround: self.wait.at(item)? })
    }

    pub fn whole(&self, item: usize) -> Computed<Item> {
        let mdt = self.mdt.or(item, 0.0)?;
        if let Some(rate) = self.rate(item) {
            let up_time = self.fleet.or(item, 1.0)? / rate?;
            return Ok(Item { up_time, down_time: mdt, ..self.demand(item)? });
        }
        let (units, mtbf) = (self.units(item)?, self.life.at(item)?);
        let is_weighted = self.mdt.is_given() && self.has_one_repairer()?;
        let down_time = if is_weighted { single_repairer_down_time(mdt, units, mtbf) } else { mdt };
        Ok(Item { up_time: mtbf / units, down_time, ..self.demand(item)? })
    }
}

/// Builds the formulas of an item, for whichever cells hold its stock and its results.
pub struct Terms {
    pipeline: String,
    /// The formula of the mean in resupply, where so many inputs enter it that it takes a column.
    pub step: Option<String>,
    tat: &'static str,
    /// The law may be negative binomial.
    is_recorded: bool,
    /// `None` for a demand, which may be zero and so cannot divide.
    up_time: Option<String>,
    demand_of_one: &'static str,
    /// With its `+`, or empty.
    down_time: String,
    /// LibreOffice refuses a Poisson mean of zero, and a huge one is left uncomputed.
    has_idle_item: bool,
    has_huge_item: bool,
}

impl Terms {
    pub fn of(items: &Items) -> Self {
        let (reading, is_recorded) = (items.reading, items.are_recorded());
        let times = |key: &str| if reading.has(key) { format!("{key}*") } else { String::new() };
        let (is_of_one, is_pooled) = (reading.has(DEMAND_OF_ONE.key), reading.has(POPULATION.key));
        let by_demand = reading.has(DEMAND.key) || is_of_one || is_recorded;
        let units = match (is_pooled, reading.has(FLEET.key)) {
            (true, true) => Some("(population/fleet)"),
            (true, false) => Some(POPULATION.key),
            _ if reading.has(PARENTS.key) => Some("(units*parents)"),
            _ => reading.has(UNITS.key).then_some(UNITS.key),
        };
        let (mtbf, tat) = (items.life.key(), items.wait.key());
        let mean = match () {
            _ if is_of_one => format!("{}demand_per_equipment*{tat}", times("fleet")),
            _ if by_demand => format!("demand*{tat}"),
            _ if is_pooled => format!("population*{tat}/{mtbf}"),
            _ => format!(
                "{}{}{tat}/{mtbf}",
                times("fleet"),
                units.map_or(String::new(), |units| format!("{}*", units.trim_matches(['(', ')'])))
            ),
        };
        let has_step = !is_recorded && (items.life.is_altered() || items.wait.is_altered());
        let times_units = units.map_or(String::new(), |units| format!("{units}*"));
        let flag = [&SINGLE_REPAIRER, &REPAIRERS].into_iter().find(|field| reading.has(field.key) && !by_demand);
        let any_pipeline =
            |test: fn(Pipeline) -> bool| (0..items.count()).any(|item| items.pipeline(item).is_ok_and(test));
        Self {
            is_recorded,
            pipeline: if is_recorded || has_step { PIPELINE.key.to_owned() } else { mean.clone() },
            step: has_step.then_some(mean),
            tat,
            up_time: (!by_demand).then(|| units.map_or(mtbf.to_owned(), |units| format!("{mtbf}/{units}"))),
            demand_of_one: if is_of_one {
                DEMAND_OF_ONE.key
            } else if reading.has(FLEET.key) {
                "demand/fleet"
            } else {
                "demand"
            },
            down_time: match flag {
                _ if !reading.has(MDT.key) => String::new(),
                Some(flag) => format!("mdt*IF({}=1,{times_units}({mtbf}+mdt)/{mtbf},1)+", flag.key),
                None => "mdt+".to_owned(),
            },
            has_idle_item: by_demand || any_pipeline(|pipeline| pipeline.mean == 0.0),
            has_huge_item: any_pipeline(|pipeline| !pipeline.is_in_range()),
        }
    }

    pub fn mean(&self) -> &str {
        &self.pipeline
    }

    /// P(X ≤ s), given s + 1. NEGBINOM.DIST would cut the size to a whole number.
    pub fn negative_binomial(one_more: &str) -> String {
        let (mean, variance) = (PIPELINE.key, PIPELINE_VARIANCE.key);
        format!("BETADIST({mean}/{variance},{mean}^2/({variance}-{mean}),{one_more})")
    }

    pub fn by_law(&self, negative_binomial: String, poisson: String) -> String {
        match self.is_recorded {
            true => format!("IF({}>{},{negative_binomial},{poisson})", PIPELINE_VARIANCE.key, PIPELINE.key),
            false => poisson,
        }
    }

    pub fn in_range(&self, formula: String) -> String {
        let mean = &self.pipeline;
        match (self.has_huge_item, self.is_recorded) {
            (false, _) => formula,
            (_, false) => format!("IF({mean}>{MAX_MEAN},NA(),{formula})"),
            _ => format!(
                "IF(OR({mean}>{MAX_MEAN},{}>{mean}*(1+{MAX_DISPERSION})),NA(),{formula})",
                PIPELINE_VARIANCE.key
            ),
        }
    }

    /// P(X ≤ `stock`), where `one_more` is that stock plus one.
    fn up_to(&self, stock: &str, one_more: &str) -> String {
        let mean = &self.pipeline;
        let formula = self.by_law(Self::negative_binomial(one_more), format!("POISSON({stock},{mean},TRUE)"));
        self.in_range(if self.has_idle_item { format!("IF({mean}=0,1+0*({stock}),{formula})") } else { formula })
    }

    pub fn at_most(&self, stock: &str) -> String {
        self.up_to(stock, &format!("{stock}+1"))
    }

    pub fn fill_rate(&self, stock: &str) -> String {
        format!("IF({stock}=0,0,{})", self.up_to(&format!("{stock}-1"), stock))
    }

    pub fn backorders(&self, stock: &str, fill_rate: &str, at_most: &str) -> String {
        let (mean, variance) = (&self.pipeline, PIPELINE_VARIANCE.key);
        // The dispersion times s·P(X = s) is all that the negative binomial adds.
        let lumps = format!("+IF({mean}=0,0,({variance}/{mean}-1)*{stock}*({at_most}-{fill_rate}))");
        format!("MAX({mean}*(1-{fill_rate})-{stock}*(1-{at_most}){},0)", if self.is_recorded { &lumps } else { "" })
    }

    pub fn availability(&self, at_most: &str) -> String {
        self.availability_with(&format!("(1-{at_most})*{}", self.tat))
    }

    pub fn availability_backorder(&self, backorders: &str) -> String {
        let (mean, wait) = (&self.pipeline, format!("{}*{backorders}/({})", self.tat, self.pipeline));
        self.availability_with(&if self.has_idle_item { format!("IF({mean}=0,{backorders},{wait})") } else { wait })
    }

    fn availability_with(&self, wait: &str) -> String {
        let down = &self.down_time;
        match &self.up_time {
            Some(up) => format!("({up})/({up}+{down}{wait})"),
            None => format!("1/(1+{}*({down}{wait}))", self.demand_of_one),
        }
    }
}
