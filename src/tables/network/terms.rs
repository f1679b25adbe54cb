//! An item in the network, as the formulas of METRIC and VARI-METRIC.

use super::fields::*;
use super::items::{Items, Source};
use super::sites::LINK;
use crate::math::network::LARGEST_SIZE;
use crate::recognise::field::Field;
use crate::tables::common::MDT;
use crate::tables::modifiers::PARENTS;
use crate::tables::results::Input;
use crate::tables::spares::fields::{DEMAND, POPULATION, UNITS};

pub struct Terms<'a>(pub &'a Items<'a>);

fn sum(terms: impl Iterator<Item = String>) -> String {
    terms.collect::<Vec<_>>().join("+")
}

/// The chance that a stock has a spare for a Poisson demand. LibreOffice refuses a mean of zero.
fn poisson_fill_rate(stock: &str, mean: &str) -> String {
    format!("IF({stock}=0,0,IF({mean}=0,1,POISSON({stock}-1,{mean},TRUE)))")
}

fn poisson_backorders(stock: &str, mean: &str, fill_rate: &str) -> String {
    format!("{mean}*(1-{fill_rate})-{stock}*(1-POISSON({stock},{mean},TRUE))")
}

impl Terms<'_> {
    fn own(&self, field: &'static Field, site: usize) -> &'static str {
        self.0.sites.own(field, site).key
    }

    fn either(&self, field: &Field, site: usize) -> Option<String> {
        let of_site = self.0.sites.reading.has(field.key).then(|| format!("{LINK}.{}_at_{site}", field.key));
        of_site.or_else(|| self.0.reading.has(field.key).then(|| field.key.to_owned()))
    }

    fn units(&self) -> String {
        match [&POPULATION, &PARENTS, &UNITS].map(|field| self.0.reading.has(field.key)) {
            [true, ..] => format!("population/{LINK}.total_equipments"),
            [_, true, _] => "units*parents".to_owned(),
            [.., true] => UNITS.key.to_owned(),
            _ => "1".to_owned(),
        }
    }

    /// Each reads the sites' use, which gives #N/A once the sites are no longer those that the formulas were written for.
    pub fn fleet_demand(&self) -> String {
        let given = match self.0.source {
            Source::Life => return format!("{LINK}.total_fleet_in_use*{}/{}", self.units(), self.0.life.key()),
            Source::AllSites => DEMAND.key.to_owned(),
            Source::OneEquipment => format!("{LINK}.total_equipments*demand_per_equipment"),
            Source::EachSite => sum(self.0.sites.operating.iter().map(|site| self.demand(*site))),
        };
        format!("IF({LINK}.total_fleet_in_use>0,{given},NA())")
    }

    fn demand(&self, site: usize) -> String {
        match self.0.source {
            Source::EachSite if self.0.reading.has(self.own(&DEMAND, site)) => self.own(&DEMAND, site).to_owned(),
            Source::EachSite => "NA()".to_owned(),
            _ => format!("fleet_demand*{LINK}.share_of_demand_at_{site}"),
        }
    }

    fn is_own(&self, site: usize) -> bool {
        self.0.sites.depot_of[site] == site
    }

    /// The shares repaired on site and sent to the depot.
    fn shares(&self, site: usize) -> Option<[String; 2]> {
        let on_site = self.either(&ON_SITE, site).map(|share| [share.clone(), format!("(1-{share})")]);
        on_site.or_else(|| self.either(&SENT_BACK, site).map(|share| [format!("(1-{share})"), share]))
    }

    /// The mean time for which a removal leaves a site short, where the depot's part takes `otherwise`.
    fn delay(&self, site: usize, otherwise: &str) -> String {
        let Some([on_site, sent]) = self.shares(site) else { return otherwise.to_owned() };
        let time = self.either(&SITE_TAT, site).unwrap_or_else(|| "0".to_owned());
        format!("IF({on_site}=0,{otherwise},IF({time}>0,{on_site}*{time}+{sent}*{otherwise},NA()))")
    }

    fn sent(&self, site: usize) -> String {
        let share = self.shares(site).filter(|_| !self.is_own(site));
        self.demand(site) + &share.map_or(String::new(), |[_, sent]| format!("*{sent}"))
    }

    /// Every site sends the same share of an item to one depot.
    fn is_plain(&self) -> bool {
        let sites = self.0.sites;
        sites.depots.len() == 1
            && self.0.source != Source::EachSite
            && !sites.operating.contains(&sites.depots[0])
            && ![&ON_SITE, &SENT_BACK].iter().any(|field| sites.reading.has(field.key))
    }

    pub fn depot_demand(&self, depot: usize) -> String {
        match self.shares(depot) {
            _ if !self.is_plain() => {
                format!("IF(fleet_demand=0,0,{})", sum(self.0.sites.supplied_by(depot).map(|site| self.sent(site))))
            }
            Some([_, sent]) => format!("fleet_demand*{sent}"),
            None => FLEET_DEMAND.key.to_owned(),
        }
    }

    pub fn in_repair(&self, depot: usize) -> String {
        let turnaround = self.0.wait.key();
        let delay =
            if self.0.sites.stands_alone(depot) { self.delay(depot, turnaround) } else { turnaround.to_owned() };
        format!("{}*{delay}", self.own(&DEPOT_DEMAND, depot))
    }

    fn depot_fill_rate(&self, depot: usize) -> String {
        poisson_fill_rate(self.own(&SITE_STOCK, depot), self.own(&IN_REPAIR, depot))
    }

    pub fn depot_backorders(&self, depot: usize) -> String {
        let [stock, mean] = [&SITE_STOCK, &IN_REPAIR].map(|field| self.own(field, depot));
        format!("IF({mean}=0,0*{stock},MAX({},0))", poisson_backorders(stock, mean, &self.depot_fill_rate(depot)))
    }

    pub fn depot_variance(&self, depot: usize) -> String {
        let [stock, mean, waiting] = [&SITE_STOCK, &IN_REPAIR, &DEPOT_BACKORDERS].map(|field| self.own(field, depot));
        format!("MAX(({mean}-{stock}-{waiting})*{waiting}+{mean}*(1-{}),0)", self.depot_fill_rate(depot))
    }

    /// A site's share of its depot's demand.
    fn share(&self, site: usize) -> String {
        let asked = self.own(&DEPOT_DEMAND, self.0.sites.depot_of[site]);
        if self.is_plain() {
            format!("{LINK}.share_of_demand_at_{site}")
        } else {
            format!("IF({asked}=0,0,{}/{asked})", self.sent(site))
        }
    }

    pub fn on_order(&self, site: usize) -> String {
        let waiting = format!("{}*{}", self.share(site), self.own(&DEPOT_BACKORDERS, self.0.sites.depot_of[site]));
        let shipping = self.either(&SHIPPING, site).unwrap_or_else(|| "0".to_owned());
        let is_lacking =
            Input::of(self.0.sites.reading, &SHIPPING).is_blank(site) && self.0.sites.reading.has(SHIPPING.key);
        let shipping = if is_lacking { format!("IF(ISNUMBER({shipping}),{shipping},NA())") } else { shipping };
        if self.is_own(site) {
            waiting
        } else {
            format!("{}*{}+{waiting}", self.demand(site), self.delay(site, &shipping))
        }
    }

    pub fn on_order_variance(&self, site: usize) -> String {
        let [waiting, variance] =
            [&DEPOT_BACKORDERS, &DEPOT_VARIANCE].map(|field| self.own(field, self.0.sites.depot_of[site]));
        format!("{}+{}^2*MAX({variance}-{waiting},0)", self.own(&ON_ORDER, site), self.share(site))
    }

    pub fn at(&self, quantity: Quantity, method: Method, site: usize) -> String {
        let [stock, mean, variance] = [&SITE_STOCK, &ON_ORDER, &ON_ORDER_VARIANCE].map(|field| self.own(field, site));
        let [fill_rate, backorders] =
            [Quantity::FillRate, Quantity::Backorders].map(|quantity| self.own(quantity.by(method), site));
        // P(X ≥ count). NEGBINOM.DIST would cut the size to a whole number.
        let at_least = |count: &str| format!("BETADIST(1-{mean}/{variance},{count},{mean}^2/({variance}-{mean}))");
        let by_law = |negative_binomial: String, poisson: String| match method {
            Method::Metric => poisson,
            _ => format!("IF({variance}-{mean}>{mean}^2/{LARGEST_SIZE},{negative_binomial},{poisson})"),
        };
        match quantity {
            Quantity::FillRate if self.is_own(site) => format!("{}+0*{mean}", self.depot_fill_rate(site)),
            Quantity::Backorders if self.is_own(site) => mean.to_owned(),
            Quantity::FillRate => {
                let law = by_law(format!("1-{}", at_least(stock)), format!("POISSON({stock}-1,{mean},TRUE)"));
                format!("IF({stock}=0,0*{mean},IF({mean}=0,1,{law}))")
            }
            Quantity::Backorders => {
                let beyond = at_least(&format!("{stock}+1"));
                let lumpy = format!(
                    "({mean}+({variance}/{mean}-1)*{stock})*(1-{fill_rate})-{variance}/{mean}*{stock}*{beyond}"
                );
                format!(
                    "IF({mean}=0,0*{fill_rate},MAX({},0))",
                    by_law(lumpy, poisson_backorders(stock, mean, fill_rate))
                )
            }
            Quantity::Availability => {
                let (demand, fleet) = (self.demand(site), format!("{LINK}.fleet_at_{site}"));
                let weight = |flag: &Field| format!("*IF({}=1,{}+mdt*{demand}/{fleet},1)", flag.key, self.units());
                let down = format!("{demand}*mdt{}+", self.0.repairers().map_or(String::new(), weight));
                format!("1/(1+({}{backorders})/{fleet})", if self.0.reading.has(MDT.key) { &down } else { "" })
            }
        }
    }

    fn over_sites(&self, term: impl Fn(usize) -> String) -> String {
        sum(self.0.sites.operating.iter().map(|site| term(*site)))
    }

    /// `prefix` makes each site's figure a total.
    fn by_fleet(&self, prefix: &str, field: &'static Field) -> String {
        let weighted = self.over_sites(|site| format!("{LINK}.fleet_at_{site}*{prefix}{}", self.own(field, site)));
        format!("({weighted})/{LINK}.total_equipments")
    }

    pub fn of_item(&self, quantity: Quantity, method: Method) -> String {
        let field = quantity.by(method);
        match quantity {
            Quantity::Backorders => self.over_sites(|site| self.own(field, site).to_owned()),
            Quantity::FillRate => {
                let served = self.over_sites(|site| format!("{}*{}", self.demand(site), self.own(field, site)));
                format!("IF(fleet_demand=0,1,({served})/fleet_demand)")
            }
            Quantity::Availability => self.by_fleet("", field),
        }
    }

    /// The total of one site, or else of the whole.
    pub fn total(&self, quantity: Quantity, method: Method, site: Option<usize>) -> String {
        let key = site.map_or(quantity.by(method).key, |site| self.own(quantity.by(method), site));
        let weights = site.filter(|_| self.0.source == Source::EachSite).map(|site| self.own(&DEMAND, site));
        let weights = weights.filter(|key| self.0.reading.has(key)).unwrap_or(FLEET_DEMAND.key);
        match (quantity, site) {
            (Quantity::Backorders, _) => format!("SUM(all_{key})"),
            (Quantity::FillRate, _) => {
                format!("IF(SUM(all_{weights})=0,1,SUMPRODUCT(all_{weights},all_{key})/SUM(all_{weights}))")
            }
            (Quantity::Availability, Some(_)) => format!("PRODUCT(all_{key})"),
            (Quantity::Availability, None) => self.by_fleet("total_", quantity.by(method)),
        }
    }

    /// Sherbrooke's availability, which counts each backorder as a hole in an equipment: of an item, or of a whole site.
    pub fn by_holes(&self, method: Method, site: usize, is_total: bool) -> String {
        let (all, backorders) = (if is_total { "all_" } else { "" }, self.own(Quantity::Backorders.by(method), site));
        let units = if self.0.reading.has(UNITS.key) { format!("{all}units") } else { "1".to_owned() };
        let logarithm = format!("{units}*LN(1-{all}{backorders}/({LINK}.fleet_at_{site}*{units}))");
        format!("EXP({}({logarithm}))", if is_total { "SUMPRODUCT" } else { "" })
    }

    /// The same, as the mean over the sites.
    pub fn mean_by_holes(&self, method: Method, is_total: bool) -> String {
        let weighted =
            self.over_sites(|site| format!("{LINK}.fleet_at_{site}*{}", self.by_holes(method, site, is_total)));
        format!("({weighted})/{LINK}.total_equipments")
    }

    pub fn held(&self) -> String {
        sum((0..self.0.sites.names.len()).map(|site| self.own(&SITE_STOCK, site).to_owned()))
    }
}

/// An exact figure, for as long as its live twin keeps the value that it has now. The last digits are left out, since
/// they differ between platforms.
pub fn snapshot(exact: f64, twin: &str, now: f64) -> String {
    let tolerance = 1e-7 * now.min((1.0 - now).abs()) + 1e-10 * now + 1e-11;
    format!("IF(ABS({twin}-{now:.10E})<={tolerance:.1E},{exact:.10E},NA())")
}
