//! An item in the network, as numbers. `terms.rs` has the same steps as formulas.

use rayon::prelude::*;

use super::fields::*;
use super::sites::Sites;
use crate::math::network::{Echelon, Served, Shortage, Site};
use crate::recognise::Reading;
use crate::recognise::field::Field;
use crate::tables::common::{MDT, MTBF};
use crate::tables::life::Life;
use crate::tables::modifiers::PARENTS;
use crate::tables::results::{Computed, Gap, Input, every};
use crate::tables::spares::fields::{DEMAND, DEMAND_OF_ONE, POPULATION, REPAIRERS, SINGLE_REPAIRER, UNITS};
use crate::tables::spares::wait::Wait;

/// Where the demand comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Life,
    AllSites,
    OneEquipment,
    EachSite,
}

pub struct Items<'a> {
    pub reading: &'a Reading,
    pub sites: &'a Sites<'a>,
    pub source: Source,
    pub life: Life<'a>,
    pub wait: Wait<'a>,
    /// For each site, its share of the demand and its own column of it.
    demands: Vec<(Computed, Input<'a>)>,
}

/// An item's flows, before any stock. The lists have a value for each row of the sites.
pub struct Flows {
    pub demand: Computed,
    pub demands: Vec<Computed>,
    /// What a depot is asked for, and the mean number that it has in repair.
    pub asked: Vec<Computed>,
    pub in_repair: Vec<Computed>,
    on_the_way: Vec<Computed>,
    /// A site's share of its depot's demand.
    shares: Vec<Computed>,
    /// The hours that one equipment spends in replacements, for each hour up.
    pub down: Vec<Computed>,
    pub is_too_large: bool,
}

/// An item under one stock.
pub struct Assessed {
    pub flows: Flows,
    pub shortages: Vec<Computed<Shortage>>,
    /// The mean and the variance of what each site has on order.
    pub on_order: Vec<Computed<[f64; 2]>>,
    /// By each method.
    served: Vec<Computed<[Served; 3]>>,
}

impl<'a> Items<'a> {
    pub fn of(reading: &'a Reading, sites: &'a Sites<'a>) -> Self {
        let of_site = |site| (sites.share(site), Input::of(reading, sites.own(&DEMAND, site)));
        let demands: Vec<_> = (0..sites.names.len()).map(of_site).collect();
        let source = match () {
            _ if demands.iter().any(|(_, own)| own.is_given()) => Source::EachSite,
            _ if reading.has(DEMAND.key) => Source::AllSites,
            _ if reading.has(DEMAND_OF_ONE.key) && !reading.has(MTBF.key) => Source::OneEquipment,
            _ => Source::Life,
        };
        Self { reading, sites, source, life: Life::of(reading), wait: Wait::of(reading), demands }
    }

    fn input(&self, field: &Field) -> Input<'a> {
        Input::of(self.reading, field)
    }

    /// An input that the sites or the items may give.
    fn either(&self, field: &Field, item: usize, site: usize) -> Computed {
        let of_sites = Input::of(self.sites.reading, field);
        if of_sites.is_given() { of_sites.at(site).map_err(|_| Gap::Bad) } else { self.input(field).at(item) }
    }

    fn units(&self, item: usize) -> Computed {
        match self.input(&POPULATION).at(item) {
            Err(Gap::Absent) => Ok(self.input(&UNITS).or(item, 1.0)? * self.input(&PARENTS).or(item, 1.0)?),
            population => Ok(population? / self.sites.equipments()?),
        }
    }

    /// The labelled cell that says whether one repairer serves all the units.
    pub fn repairers(&self) -> Option<&'static Field> {
        [&SINGLE_REPAIRER, &REPAIRERS]
            .into_iter()
            .find(|field| self.reading.has(field.key) && self.source == Source::Life)
    }

    fn demand(&self, item: usize) -> Computed {
        let (sites, in_use) = (self.sites, self.sites.all_in_use()?);
        match self.source {
            Source::Life => Ok(in_use * self.units(item)? / self.life.at(item)?),
            Source::AllSites => self.input(&DEMAND).at(item),
            Source::OneEquipment => Ok(sites.equipments()? * self.input(&DEMAND_OF_ONE).at(item)?),
            Source::EachSite => {
                Ok(every(sites.operating.iter().map(|site| self.demands[*site].1.at(item)))?.iter().sum())
            }
        }
    }

    fn share_on_site(&self, item: usize, site: usize) -> Computed {
        match (self.either(&ON_SITE, item, site), self.either(&SENT_BACK, item, site)) {
            (Err(Gap::Absent), Err(Gap::Absent)) => Ok(0.0),
            (Err(Gap::Absent), sent_back) => Ok(1.0 - sent_back?),
            (share, _) => share,
        }
    }

    /// The share that a site repairs itself, and that share times the time that it takes.
    fn repaired(&self, item: usize, site: usize) -> Computed<(f64, f64)> {
        let share = self.share_on_site(item, site)?;
        if share == 0.0 {
            return Ok((0.0, 0.0));
        }
        let time = self.site_time(item, site)?;
        if time == 0.0 { Err(Gap::Bad) } else { Ok((share, share * time)) }
    }

    fn site_time(&self, item: usize, site: usize) -> Computed {
        let of_sites = Input::of(self.sites.reading, &SITE_TAT);
        if of_sites.is_given() { of_sites.or(site, 0.0) } else { self.input(&SITE_TAT).or(item, 0.0) }
    }

    /// A site that repairs some units of an item, and has no time for it.
    pub fn lacks_repair_time(&self, item: usize) -> Option<usize> {
        let repairs = |site| self.share_on_site(item, site).is_ok_and(|share| share > 0.0);
        let counts = |site: usize| self.sites.depot_of[site] != site || self.sites.stands_alone(site);
        self.sites
            .operating
            .iter()
            .copied()
            .find(|site| self.site_time(item, *site) == Ok(0.0) && repairs(*site) && counts(*site))
    }

    pub fn flows(&self, item: usize) -> Flows {
        let flows = self.flows_of(item, self.demand(item).map_err(|_| Gap::Bad));
        match self.echelons(&flows).iter().all(Echelon::is_in_range) {
            true => flows,
            false => Flows { is_too_large: true, ..self.flows_of(item, Err(Gap::Bad)) },
        }
    }

    fn flows_of(&self, item: usize, demand: Computed) -> Flows {
        let (sites, all) = (self.sites, || 0..self.sites.names.len());
        let of_site = |&(share, own): &(Computed, Input)| match self.source {
            Source::EachSite => demand.and_then(|_| own.or(item, 0.0)),
            _ => Ok(demand? * share?),
        };
        let demands: Vec<Computed> = self.demands.iter().map(of_site).collect();
        let is_own = |site: usize| sites.depot_of[site] == site;
        let sent =
            |site: usize| Ok(demands[site]? * if is_own(site) { 1.0 } else { 1.0 - self.share_on_site(item, site)? });
        let sent: Vec<Computed> = all().map(sent).collect();
        let asked: Vec<Computed> =
            all().map(|depot| sites.supplied_by(depot).try_fold(0.0, |sum, site| Ok(sum + sent[site]?))).collect();
        let turnaround = self.wait.at(item).map_err(|_| Gap::Bad);
        let in_repair = |depot: usize| {
            let (share, on_site) =
                if is_own(depot) && sites.stands_alone(depot) { self.repaired(item, depot)? } else { (0.0, 0.0) };
            Ok(asked[depot]? * (on_site + (1.0 - share) * turnaround?))
        };
        let on_the_way = |site: usize| {
            if is_own(site) {
                return Ok(0.0);
            }
            let (share, on_site) = self.repaired(item, site)?;
            let shipping = self
                .either(&SHIPPING, item, site)
                .or_else(|gap| if gap == Gap::Absent { Ok(0.0) } else { Err(gap) })?;
            Ok(demands[site]? * (on_site + (1.0 - share) * shipping))
        };
        let share = |site: usize| {
            asked[sites.depot_of[site]].and_then(|asked| Ok(if asked > 0.0 { sent[site]? / asked } else { 0.0 }))
        };
        let (mdt, has_one_repairer) =
            (self.input(&MDT), self.repairers().map_or(Ok(0.0), |field| self.input(field).at(0)));
        let down = |site: usize| {
            let (rate, down_time) = (demands[site]? / sites.fleets[site]?, mdt.or(item, 0.0)?);
            let weight =
                if mdt.is_given() && has_one_repairer? == 1.0 { self.units(item)? + down_time * rate } else { 1.0 };
            Ok(rate * down_time * weight)
        };
        Flows {
            demand,
            in_repair: all().map(in_repair).collect(),
            on_the_way: all().map(on_the_way).collect(),
            shares: all().map(share).collect(),
            down: all().map(down).collect(),
            demands,
            asked,
            is_too_large: false,
        }
    }

    /// One for each depot. What is not known is left at zero, which changes nothing at the other sites.
    pub fn echelons(&self, flows: &Flows) -> Vec<Echelon> {
        let site = |place: usize| Site {
            place,
            on_the_way: flows.on_the_way[place].unwrap_or_default(),
            share: flows.shares[place].unwrap_or_default(),
            has_shelf: self.sites.depot_of[place] != place,
            cushion: self.sites.fleets[place].unwrap_or(1.0) * (1.0 + flows.down[place].unwrap_or_default()),
        };
        let echelon = |&depot: &usize| Echelon {
            depot,
            in_repair: flows.in_repair[depot].unwrap_or_default(),
            sites: self.sites.supplied_by(depot).map(site).collect(),
        };
        self.sites.depots.iter().map(echelon).collect()
    }

    /// `stocks` are by item, then by site.
    pub fn assess(&self, stocks: &[Vec<Computed>]) -> Vec<Assessed> {
        stocks.par_iter().with_min_len(16).enumerate().map(|(item, held)| self.assess_one(item, held)).collect()
    }

    fn assess_one(&self, item: usize, held: &[Computed]) -> Assessed {
        let (flows, count) = (self.flows(item), held.len());
        let stock: Vec<u64> = held.iter().map(|stock| stock.unwrap_or_default() as u64).collect();
        let (mut shortages, mut on_order, mut served) =
            (vec![Err(Gap::Absent); count], vec![Err(Gap::Absent); count], vec![Err(Gap::Absent); count]);
        for echelon in self.echelons(&flows) {
            let shortage =
                held[echelon.depot].and(flows.in_repair[echelon.depot]).map(|_| echelon.shortage(stock[echelon.depot]));
            shortages[echelon.depot] = shortage;
            let exact = if shortage.is_ok() { echelon.exactly(&stock) } else { Vec::new() };
            for (index, site) in echelon.sites.iter().enumerate() {
                let depot = shortage.and_then(|depot| flows.on_the_way[site.place].map(|_| depot));
                on_order[site.place] = depot.map(|depot| [site.mean(depot), site.variance(depot)]);
                served[site.place] = held[site.place]
                    .and(depot)
                    .map(|depot| [site.by_vari_metric(depot, &stock), exact[index], site.by_metric(depot, &stock)]);
            }
        }
        Assessed { flows, shortages, on_order, served }
    }
}

impl Flows {
    /// Whether all that the search needs is known.
    pub fn check(&self, sites: &Sites) -> Computed<()> {
        let of_site =
            |&site: &usize| self.on_the_way[site].and(self.down[site]).and(self.in_repair[sites.depot_of[site]]);
        every(sites.operating.iter().map(of_site)).map(|_| ())
    }
}

/// The figures of every item under one stock.
pub struct Outcome<'a> {
    pub sites: &'a Sites<'a>,
    pub items: Vec<Assessed>,
}

impl Outcome<'_> {
    pub fn at(&self, quantity: Quantity, method: Method, item: usize, site: usize) -> Computed {
        let Assessed { flows, served, .. } = &self.items[item];
        let served = served[site]?[method as usize];
        Ok(match quantity {
            Quantity::Backorders => served.backorders,
            Quantity::FillRate => served.fill_rate,
            Quantity::Availability => 1.0 / (1.0 + flows.down[site]? + served.backorders / self.sites.fleets[site]?),
        })
    }

    pub fn of_item(&self, quantity: Quantity, method: Method, item: usize) -> Computed {
        let weight = |site: usize| {
            if quantity == Quantity::FillRate { self.items[item].flows.demands[site] } else { self.sites.fleets[site] }
        };
        combined(
            quantity,
            self.sites.operating.iter().map(|&site| Ok((self.at(quantity, method, item, site)?, weight(site)?))),
        )
    }

    pub fn of_site(&self, quantity: Quantity, method: Method, site: usize) -> Computed {
        let each = (0..self.items.len())
            .map(|item| Ok((self.at(quantity, method, item, site)?, self.items[item].flows.demands[site]?)));
        match quantity {
            Quantity::Availability => Ok(every(each)?.iter().map(|(availability, _)| availability).product()),
            _ => combined(quantity, each),
        }
    }

    pub fn whole(&self, quantity: Quantity, method: Method) -> Computed {
        let of_site = |&site: &usize| Ok((self.of_site(quantity, method, site)?, self.sites.fleets[site]?));
        let of_item = |item: usize| Ok((self.of_item(quantity, method, item)?, self.items[item].flows.demand?));
        match quantity {
            Quantity::Availability => combined(quantity, self.sites.operating.iter().map(of_site)),
            _ => combined(quantity, (0..self.items.len()).map(of_item)),
        }
    }
}

/// Backorders add up. The others are means, in which each value has its weight. With no demand, none is unmet.
fn combined(quantity: Quantity, weighted: impl Iterator<Item = Computed<(f64, f64)>>) -> Computed {
    let all = every(weighted)?;
    let sum = |term: fn(&(f64, f64)) -> f64| all.iter().map(term).sum::<f64>();
    Ok(match (quantity, sum(|(_, weight)| *weight)) {
        (Quantity::Backorders, _) => sum(|(value, _)| *value),
        (_, 0.0) => 1.0,
        (_, weights) => sum(|(value, weight)| value * weight) / weights,
    })
}
