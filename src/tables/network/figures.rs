//! The results of a network: VARI-METRIC's as live formulas, with the exact ones beside them.

use super::fields::*;
use super::items::{Items, Outcome};
use super::terms::{Terms, snapshot};
use crate::recognise::field::Field;
use crate::tables::Formula;
use crate::tables::page::{Block, Grid, GridColumn, ITEM, Tone, bars, heaviest};
use crate::tables::results::Prominence::{self, Added, Quiet, Reported};
use crate::tables::results::{Computed, Results};
use crate::wording::{Lang, Phrase, Shown, figure, phrases, say, shortened};

/// Past so many sites a formula over all of them is too long, and past so many pairs the sheet is too slow to use.
const MOST_LIVE_SITES: usize = 30;
const MOST_LIVE_PAIRS: usize = 20_000;

pub struct Figures<'a> {
    pub items: &'a Items<'a>,
    pub outcome: &'a Outcome<'a>,
    /// A test that every total must pass.
    pub guard: Option<&'a str>,
}

pub fn are_live(items: &Items) -> bool {
    let sites = items.sites.names.len();
    sites <= MOST_LIVE_SITES && sites * items.reading.count() <= MOST_LIVE_PAIRS
}

fn snapshot_of(exact: Computed, twin: &str, now: Computed) -> String {
    exact.and_then(|exact| Ok(snapshot(exact, twin, now?))).unwrap_or_else(|_| "NA()".to_owned())
}

impl Figures<'_> {
    /// METRIC's columns only serve to know a sheet that uses it.
    fn methods(&self) -> &'static [Method] {
        let workings = &self.items.reading.workings;
        match workings.columns.len() + workings.totals.len() + workings.elsewhere.len() {
            _ if !are_live(self.items) => &[Method::Exact],
            0 => &[Method::VariMetric, Method::Exact],
            _ => &[Method::VariMetric, Method::Exact, Method::Metric],
        }
    }

    fn field(&self, quantity: Quantity, method: Method, site: Option<usize>) -> &'static Field {
        site.map_or(quantity.by(method), |site| self.items.sites.own(quantity.by(method), site))
    }

    pub fn add_columns(&self, results: &mut Results) {
        let (sites, terms, items) = (self.items.sites, Terms(self.items), &self.outcome.items);
        if are_live(self.items) {
            let demand = results.add(&FLEET_DEMAND, Added, &terms.fleet_demand(), |item| items[item].flows.demand);
            let too_large = (0..items.len()).filter(|item| items[*item].flows.is_too_large);
            demand.formula.by_item = too_large.map(|item| (item, "NA()".to_owned().into())).collect();
            for &depot in &sites.depots {
                let mut add = |field, formula: String, value: &dyn Fn(usize) -> Computed| {
                    _ = results.add(sites.own(field, depot), Added, &formula, value)
                };
                add(&DEPOT_DEMAND, terms.depot_demand(depot), &|item| items[item].flows.asked[depot]);
                add(&IN_REPAIR, terms.in_repair(depot), &|item| items[item].flows.in_repair[depot]);
                add(&DEPOT_BACKORDERS, terms.depot_backorders(depot), &|item| {
                    Ok(items[item].shortages[depot]?.served.backorders)
                });
                add(&DEPOT_VARIANCE, terms.depot_variance(depot), &|item| Ok(items[item].shortages[depot]?.variance));
            }
        }
        for &site in &sites.operating {
            let moments = [(&ON_ORDER, terms.on_order(site)), (&ON_ORDER_VARIANCE, terms.on_order_variance(site))];
            for (index, (field, formula)) in moments.into_iter().enumerate().filter(|_| are_live(self.items)) {
                results.add(sites.own(field, site), Added, &formula, |item| Ok(items[item].on_order[site]?[index]));
            }
            self.add_figures(Some(site), results);
        }
        self.add_figures(None, results);
    }

    /// The columns of one site, or else those of the item in all sites.
    fn add_figures(&self, site: Option<usize>, results: &mut Results) {
        let (reading, terms, is_live) = (self.items.reading, Terms(self.items), are_live(self.items));
        let pairs =
            QUANTITIES.into_iter().flat_map(|quantity| self.methods().iter().map(move |method| (quantity, *method)));
        for (quantity, method) in pairs {
            let value = |method, item| match site {
                Some(site) => self.outcome.at(quantity, method, item, site),
                None => self.outcome.of_item(quantity, method, item),
            };
            let formula =
                |method| site.map_or_else(|| terms.of_item(quantity, method), |site| terms.at(quantity, method, site));
            let field = self.field(quantity, method, site);
            let is_shown = match method {
                Method::VariMetric => site.is_some() || quantity != Quantity::Availability,
                Method::Exact => quantity == Quantity::Backorders && (is_live || site.is_none()),
                Method::Metric => false,
            };
            let usual = if method == Method::Exact { String::new() } else { formula(method) };
            let column = results.add(field, Prominence::added_if(is_shown), &usual, |item| value(method, item));
            if method == Method::Exact && is_live && (is_shown || reading.users_column(field.key).is_some()) {
                let twin = self.field(quantity, Method::VariMetric, site).key;
                let own = |item| {
                    (item, Formula::from(snapshot_of(value(method, item), twin, value(Method::VariMetric, item))))
                };
                column.formula.by_item = (0..reading.count()).map(own).collect();
            }
            if reading.users_column(field.key).is_some() && is_live {
                self.add_alternatives(field, method, &formula, results);
                self.add_by_holes(quantity, field, site, false, results);
            }
        }
    }

    fn add_alternatives(
        &self,
        field: &'static Field,
        own: Method,
        formula: &dyn Fn(Method) -> String,
        results: &mut Results,
    ) {
        for (method, name) in [(Method::VariMetric, BY_VARI_METRIC), (Method::Metric, BY_METRIC)] {
            if method != own && self.methods().contains(&method) {
                results.may_be(field, name, formula(method));
            }
        }
    }

    fn add_by_holes(
        &self,
        quantity: Quantity,
        field: &'static Field,
        site: Option<usize>,
        is_total: bool,
        results: &mut Results,
    ) {
        let terms = Terms(self.items);
        for &method in self.methods().iter().filter(|_| quantity == Quantity::Availability) {
            let formula = site
                .map_or_else(|| terms.mean_by_holes(method, is_total), |site| terms.by_holes(method, site, is_total));
            results.may_be(field, BY_HOLES, formula);
        }
    }

    pub fn add_totals(&self, results: &mut Results) {
        let sites = self.items.sites.operating.iter().map(|site| Some(*site));
        for site in [None].into_iter().chain(sites) {
            for quantity in [Quantity::Backorders, Quantity::FillRate, Quantity::Availability] {
                [Method::Exact, Method::VariMetric, Method::Metric]
                    .into_iter()
                    .for_each(|method| self.add_total(quantity, method, site, results));
            }
        }
    }

    fn total(&self, quantity: Quantity, method: Method, site: Option<usize>) -> Computed {
        site.map_or_else(|| self.outcome.whole(quantity, method), |site| self.outcome.of_site(quantity, method, site))
    }

    pub fn guarded(&self, formula: String) -> String {
        self.guard.map_or_else(|| formula.clone(), |guard| format!("IF({guard},{formula},NA())"))
    }

    fn add_total(&self, quantity: Quantity, method: Method, site: Option<usize>, results: &mut Results) {
        let (field, value, is_live) =
            (self.field(quantity, method, site), self.total(quantity, method, site), are_live(self.items));
        let live = |method| self.guarded(Terms(self.items).total(quantity, method, site));
        let formula = match method {
            _ if !is_live || !self.methods().contains(&method) => String::new(),
            Method::Exact => {
                let twin = format!("total_{}", self.field(quantity, Method::VariMetric, site).key);
                snapshot_of(value, &twin, self.total(quantity, Method::VariMetric, site))
            }
            _ => live(method),
        };
        let prominence = match (method, site) {
            (Method::Exact | Method::VariMetric, None) if is_live => Added,
            (Method::Exact, _) => Reported,
            _ => Quiet,
        };
        results.add_total(field, prominence, &formula, value);
        if is_live && self.methods().contains(&Method::Metric) {
            self.add_alternatives(field, method, &live, results);
            self.add_by_holes(quantity, field, site, true, results);
        }
    }

    /// For the summary: the figures of each site, and the items that are most awaited.
    pub fn blocks(&self, results: &Results, lang: Lang) -> Vec<Block> {
        let (sites, reading) = (self.items.sites, self.items.reading);
        let by_site = |(id, title, method): (&'static str, Phrase, Method)| {
            let names = GridColumn::texts(
                "name",
                SITE.heading.of(lang),
                sites.operating.iter().map(|site| shortened(&sites.names[*site])),
            );
            let column = |quantity: Quantity| {
                let (base, field) =
                    (quantity.by(method), |line: usize| self.field(quantity, method, Some(sites.operating[line])));
                let values = (0..sites.operating.len())
                    .flat_map(|line| results.total(field(line).key))
                    .map(|total| total.value.clone());
                let column = GridColumn::figures(base.key, base.heading.of(lang), base.shown, "", values);
                if are_live(self.items) {
                    column.with_formulas(|line| format!("total_{}", field(line).key))
                } else {
                    column
                }
            };
            let columns = [Quantity::Backorders, Quantity::FillRate, Quantity::Availability].map(column);
            [
                Block::Heading(say!(lang, title)),
                Block::Grid(Grid::new(id, [names].into_iter().chain(columns).collect())),
            ]
        };
        if self.outcome.whole(Quantity::Backorders, Method::Exact).is_err() {
            return Vec::new();
        }
        let grids = [("exact", EXACT_BY_SITE, Method::Exact), ("live", LIVE_BY_SITE, Method::VariMetric)];
        let grids = grids.into_iter().filter(|(.., method)| self.methods().contains(method));
        let (field, method) = (Quantity::Backorders.by(self.methods()[0]), self.methods()[0]);
        let weights: Vec<_> =
            (0..reading.count()).map(|item| self.outcome.of_item(Quantity::Backorders, method, item).ok()).collect();
        let (items, weights): (Vec<usize>, Vec<f64>) = heaviest(&weights).into_iter().unzip();
        let names = GridColumn::texts("name", ITEM.of(lang), items.iter().map(|item| reading.title(*item)));
        let weights = GridColumn::figures("weight", field.heading.of(lang), field.shown, field.key, weights);
        grids.flat_map(by_site).chain(bars(MOST_AWAITED.of(lang), names, weights, items)).collect()
    }

    /// How far the usual approximations are from the exact backorders.
    pub fn statements(&self, lang: Lang) -> Vec<(String, Tone)> {
        let [Ok(exact), Ok(vari_metric), Ok(metric)] = [Method::Exact, Method::VariMetric, Method::Metric]
            .map(|method| self.outcome.whole(Quantity::Backorders, method))
        else {
            return Vec::new();
        };
        let off = |value: f64| figure(lang, ((value / exact - 1.0) * 1e4).round() / 100.0 + 0.0, Shown::Plain);
        let compared = (exact > 1e-9).then(|| say!(lang, APPROXIMATIONS, off(vari_metric), off(metric)));
        let standing = if are_live(self.items) { WHILE_UNCHANGED } else { TOO_LARGE };
        compared.into_iter().chain([say!(lang, standing)]).map(|text| (text, Tone::Muted)).collect()
    }
}

phrases! {
    BY_VARI_METRIC: "VARI-METRIC's approximation", "l'approximation VARI-METRIC";
    BY_HOLES: "Sherbrooke's (1 − EBO/(N·n))^n, with no down time for the replacement", "le (1 − EBO/(N·n))^n de Sherbrooke, sans durée de remplacement";
    BY_METRIC: "METRIC's approximation", "l'approximation METRIC";
    EXACT_BY_SITE: "Site by site, exactly", "Site par site, valeurs exactes";
    LIVE_BY_SITE: "Site by site, by the live formulas", "Site par site, par les formules";
    MOST_AWAITED: "Items that are most awaited", "Articles les plus attendus";
    APPROXIMATIONS: "Against the exact backorders, VARI-METRIC is off by {0} % here, and METRIC by {1} %.", "Par rapport aux demandes en attente exactes, VARI-METRIC s'écarte ici de {0} %, et METRIC de {1} %.";
    WHILE_UNCHANGED: "In the workbook, VARI-METRIC's figures follow the inputs. The exact ones show #N/A after a change, until sparesheet is run again.",
        "Dans le classeur, les chiffres de VARI-METRIC suivent les données. Les chiffres exacts affichent #N/A après une modification, jusqu'à ce que sparesheet soit relancé.";
    TOO_LARGE: "This network is too large for live formulas, so the workbook has its exact figures as fixed values.", "Ce réseau est trop grand pour des formules : le classeur contient ses chiffres exacts en valeurs figées.";
}
