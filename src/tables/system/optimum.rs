//! The price of a system's stocks, the verdict on its targets, and the spares that `optimize` proposes.

use std::time::Duration;

use serde::Serialize;

use super::EQUIPMENT_LINK;
use super::fields::*;
use super::units::{SharedStock, Units};
use crate::finding::{Findings, Severity};
use crate::math::Offer;
use crate::math::system::stocking::{Basis, Goal, Problem, ROUNDING, Refusal, Stocking};
use crate::math::system::{Effort, System};
use crate::recognise::field::Field;
use crate::recognise::{Reading, Values};
use crate::sheet::Value;
use crate::tables::Settings;
use crate::tables::common::ASSUMPTION;
use crate::tables::page::{Block, Grid, GridColumn, Tone};
use crate::tables::proposal::{
    self, Answer, Asked, CHANGE, CURRENT, Curve, LEAST_OVER_BUDGET, NOW, PROPOSED_STOCK, Proof, amount,
};
use crate::tables::results::Prominence::Added;
use crate::tables::results::{Computed, Gap, Input, Proposed, Results, every, value_of};
use crate::tables::spares::fields::{BUDGET, LEAST, MOST, OWNED, SPEND, TOTAL_COST};
use crate::tables::spares::rules::{CANNOT_OPTIMISE, UNREACHABLE_TARGET};
use crate::tables::verdict::{self, AVAILABILITY_TARGET, MISSED_TARGET};
use crate::wording::{Lang, Phrase, Shown, figure, listed, phrases, say, shortened};

/// A proposed stock. Its fields are the keys of the JSON report.
#[derive(Serialize)]
struct Optimum {
    question: &'static str,
    /// `exact` in the long run, or `simulated` over the mission.
    method: &'static str,
    /// The names of the stocks, in the order of `stock`.
    stocks: Vec<String>,
    stock: Vec<u64>,
    cost: f64,
    spend: f64,
    saving: Option<f64>,
    availability: f64,
    proven: bool,
    /// On the spend, or within a budget on the unavailability. Simulation gives an interval instead.
    lower_bound: Option<f64>,
    gap: Option<f64>,
    interval: Option<[f64; 2]>,
}

#[derive(Clone, Copy)]
pub struct Stocks<'a> {
    pub reading: &'a Reading,
    pub equipment: &'a Reading,
    pub units: &'a Units,
}

impl Stocks<'_> {
    /// The best figure that there is for the whole system.
    fn reference(results: &Results) -> &'static Field {
        let has_value = |field: &&Field| results.total(field.key).is_some_and(|total| total.value != Value::Empty);
        [&EXACT, &SIMULATED].into_iter().find(has_value).unwrap_or(&WHOLE_SYSTEM)
    }

    /// `parts` are the results of the equipment table.
    pub fn add_verdicts(&self, parts: &Results, results: &mut Results, findings: &mut Findings) {
        let total = Self::reference(results);
        let goal = verdict::Goal {
            total,
            formula: "total_analytic",
            target: &AVAILABILITY_TARGET,
            is_ceiling: false,
            rounding: 4.0 * ROUNDING,
        };
        verdict::add(self.reading, results, &[goal], findings);
        if *total != WHOLE_SYSTEM {
            verdict::fix(results);
        }
        if parts.column(COST.key).is_none() {
            return;
        }
        let rows: Vec<usize> = self.units.stocks.iter().map(|stock| stock.row).collect();
        results.add_total(&TOTAL_COST, Added, &format!("SUM({EQUIPMENT_LINK}.all_cost)"), parts.sum_of(&COST, &rows));
        if self.reading.has(BUDGET.key) {
            let (field, formula) = match parts.column(SPEND.key) {
                Some(_) => (&SPEND, format!("SUM({EQUIPMENT_LINK}.all_spend)")),
                None => (&COST, "total_cost".to_owned()),
            };
            verdict::add_on_spend(self.reading, parts.sum_of(field, &rows), &formula, results, findings);
        }
    }

    fn offer(&self, stock: &SharedStock, findings: &mut Findings) -> Computed<Offer> {
        let price = stock.priced(self.equipment).inspect_err(|_| {
            let message = say!(findings.lang, ONE_PRICE, shortened(&stock.name));
            findings.add(&CANNOT_OPTIMISE, self.equipment.place(PRICE.key, stock.row), message);
        });
        let row = price?;
        let bounded = [&LEAST, &MOST, &OWNED].map(|field| stock.row_with(self.equipment, field)).into_iter().flatten();
        if let Some(other) = bounded.into_iter().find(|other| *other != row) {
            findings.add(
                &CANNOT_OPTIMISE,
                self.equipment.place(PRICE.key, other),
                say!(findings.lang, ONE_ROW, shortened(&stock.name)),
            );
            return Err(Gap::Bad);
        }
        proposal::offer(self.equipment, row, findings)
    }

    /// `model` gives the system with no spares, and `whole` is the function that stands for it.
    pub fn optimise(
        &self,
        model: Computed<System>,
        whole: usize,
        (settings, time_limit): (Settings, Duration),
        results: &mut Results,
        findings: &mut Findings,
    ) {
        let (Self { reading, equipment, units }, lang) = (*self, findings.lang);
        let (asked, has_prices) = (Asked::of(reading, None), equipment.has(PRICE.key));
        if !has_prices || asked.is_err() || units.stocks.is_empty() {
            let finding = match units.stocks.is_empty() {
                true => findings.add(&CANNOT_OPTIMISE, equipment.origin(""), say!(lang, NO_STOCKS)),
                false => proposal::refuse(
                    if has_prices { reading } else { equipment },
                    has_prices,
                    asked,
                    NO_TARGET,
                    findings,
                ),
            };
            // The search may be meant for another table of the workbook.
            if units.stocks.iter().all(|stock| stock.spares.is_ok()) {
                finding.severity = Severity::Warning;
            }
            return;
        }
        let offers = every(units.stocks.iter().map(|stock| self.offer(stock, findings)).collect::<Vec<_>>());
        let (Ok(asked), Ok(offers), Ok(system)) = (asked, &offers, &model) else {
            match (offers, model) {
                (Err(_), _) => {}
                (_, Err(Gap::Absent)) => _ = findings.add(&CANNOT_OPTIMISE, equipment.origin(""), say!(lang, NO_LAWS)),
                _ => _ = proposal::refuse(reading, true, asked, NO_TARGET, findings),
            }
            return;
        };
        for unit in (0..equipment.count())
            .filter(|unit| units.stock_of[*unit].is_none() && !Input::of(equipment, &TAT).is_blank(*unit))
        {
            findings.add(&ASSUMPTION, equipment.place(TAT.key, unit), say!(lang, NOT_SIZED)).ask();
        }
        let goal = asked.budget.map_or(Goal::Reach(asked.availability.unwrap_or_default()), Goal::Within);
        let (mission, effort) =
            (Input::of(reading, &MISSION).at(0).ok(), Effort { seed: settings.seed, runs: settings.runs });
        match (Problem { system, function: whole, offers, goal }).solve(mission, effort, time_limit) {
            Ok(stocking) => self.report(asked, offers, stocking, results, findings),
            Err(refusal) => self.explain(refusal, findings),
        }
    }

    fn explain(&self, refusal: Refusal, findings: &mut Findings) {
        let (reading, lang) = (self.reading, findings.lang);
        let (rule, key, message) = match refusal {
            Refusal::OutOfReach { highest } => (
                &UNREACHABLE_TARGET,
                AVAILABILITY_TARGET.key,
                say!(lang, OUT_OF_REACH, figure(lang, highest, Shown::Percent)),
            ),
            Refusal::Budget { least_spend } => {
                (&CANNOT_OPTIMISE, BUDGET.key, say!(lang, LEAST_OVER_BUDGET, amount(self.equipment, least_spend, lang)))
            }
            Refusal::NoMission => (&CANNOT_OPTIMISE, "", say!(lang, NO_MISSION)),
            Refusal::TooLarge => (&CANNOT_OPTIMISE, "", say!(lang, proposal::TOO_LARGE)),
        };
        findings.add(rule, reading.origin(key), message);
    }

    fn report(
        &self,
        asked: Asked,
        offers: &[Offer],
        stocking: Stocking,
        results: &mut Results,
        findings: &mut Findings,
    ) {
        let (Self { reading, equipment, units }, lang) = (*self, findings.lang);
        let Stocking { spares, availability, basis, curve } = stocking;
        let cost_and_spend = |spares: &[u64]| Offer::cost_and_spend(offers.iter().copied().zip(spares.iter().copied()));
        let held = every(units.stocks.iter().map(|stock| Ok(stock.spares? as u64))).ok();
        let ((cost, spend), of_held) = (cost_and_spend(&spares), held.as_deref().map(cost_and_spend));
        let (field, proof, lower_bound, interval) = match basis {
            Basis::Simulated { low, high } => {
                (&SIMULATED_AVAILABILITY, Proof::Interval(low, high), None, Some([low, high]))
            }
            Basis::Exact { proven, bound } => {
                let (reached, bound) =
                    if asked.budget.is_some() { (1.0 - availability, 1.0 - bound) } else { (spend, bound) };
                (
                    &EXACT_AVAILABILITY,
                    Proof::of(proven, proposal::gap(proven, bound, reached)),
                    Some(if proven { reached } else { bound }),
                    None,
                )
            }
        };
        let optimum = Optimum {
            question: asked.name(),
            method: field.key,
            stocks: units.stocks.iter().map(|stock| stock.title(equipment)).collect(),
            cost,
            spend,
            saving: of_held.map(|(held_cost, _)| held_cost - cost),
            availability,
            proven: matches!(proof, Proof::Proven),
            gap: lower_bound.map(|_| if let Proof::Gap(gap) = proof { gap } else { 0.0 }),
            lower_bound,
            interval,
            stock: spares,
        };
        Answer { asked, priced: equipment, cost, spend, saving: optimum.saving, reached: (field, availability), proof }
            .state(reading, results, findings);
        let each = optimum
            .stocks
            .iter()
            .zip(&optimum.stock)
            .map(|(name, spares)| say!(lang, SPARES_OF, shortened(name), spares));
        results.statements.push((say!(lang, PROPOSED_SPARES, listed(lang, each)), Tone::Plain));
        if let (Some([low, _]), Some(target), None) = (interval, asked.availability, asked.budget)
            && low < target
        {
            let message = say!(lang, if availability < target { NOT_CONFIRMED } else { WITHIN_THE_INTERVAL });
            findings.add(&MISSED_TARGET, reading.origin(AVAILABILITY_TARGET.key), message.clone());
            results.statements.push((message, Tone::Warning));
        }
        let now = results.total(field.key).and_then(|total| total.value.number());
        let current = of_held.zip(now);
        let mut sides =
            Vec::from_iter(current.map(|((cost, _), availability)| (NOW, CURRENT, vec![cost, availability])));
        sides.push(("new", PROPOSED_STOCK, vec![cost, availability]));
        let (from, to) = Curve::span(current.iter().map(|((_, spend), _)| *spend).chain([spend]));
        let shown = curve.partition_point(|(spend, _)| *spend < from).saturating_sub(2)
            ..curve.partition_point(|(spend, _)| *spend <= to) + 2;
        let curve = Curve {
            measured: field,
            efficient: curve
                .iter()
                .copied()
                .take(shown.end)
                .skip(shown.start)
                .filter(|point| point.0 < spend || point.1 > availability)
                .collect(),
            proposed: (spend, availability),
            current: current.map(|((_, spend), availability)| (spend, availability)),
            limit: asked.limit(true),
            counts_owned: spend != cost,
        };
        let mut body = vec![
            Block::Text(say!(lang, FIXED), Tone::Muted),
            proposal::comparison(equipment, &[&TOTAL_COST, field], &sides, lang),
        ];
        body.extend(curve.blocks(equipment, lang));
        body.extend([Block::Heading(say!(lang, BY_STOCK)), self.by_stock(&optimum, offers, lang)]);
        results.proposed.push(Proposed { link: Some(EQUIPMENT_LINK), values: self.column_of(&optimum.stock) });
        proposal::publish(results, body, &optimum, lang);
    }

    /// The column S with other spares. A row that left its stock's S to another still does.
    fn column_of(&self, spares: &[u64]) -> Values {
        let typed = Input::of(self.equipment, &SPARES);
        let value = |(unit, stock): (usize, &Option<usize>)| match stock {
            Some(stock) if self.units.stocks[*stock].row == unit || !typed.is_blank(unit) => {
                Value::Number(spares[*stock] as f64)
            }
            _ => typed.value(unit).clone(),
        };
        Values::of(&SPARES, self.units.stock_of.iter().enumerate().map(value).collect())
    }

    fn by_stock(&self, optimum: &Optimum, offers: &[Offer], lang: Lang) -> Block {
        let (stocks, proposed) = (&self.units.stocks, || optimum.stock.iter().map(|spares| *spares as f64));
        let had = |(stock, offer): (&SharedStock, &Offer)| match stock.spares {
            Ok(held) if !self.equipment.has(OWNED.key) => held,
            _ => offer.owned as f64,
        };
        let whole = |key, heading: Phrase, values: Vec<Value>| {
            GridColumn::figures(key, heading.of(lang), Shown::Whole, "", values)
        };
        let mut change = whole(
            "change",
            CHANGE,
            proposed().zip(stocks.iter().zip(offers).map(had)).map(|(new, old)| (new - old).into()).collect(),
        );
        change.entries.iter_mut().for_each(|entry| entry.number_format = proposal::SIGNED);
        let users =
            |stock: &SharedStock| listed(lang, stock.users.iter().map(|unit| shortened(&self.equipment.title(*unit))));
        let costs = proposed().zip(offers).map(|(spares, offer)| spares * offer.price);
        let columns = vec![
            GridColumn::texts(
                "name",
                STOCK_NUMBER.heading.of(lang),
                stocks.iter().map(|stock| match stock.is_numbered() {
                    true => say!(lang, USED_BY, stock.name, users(stock)),
                    false => users(stock),
                }),
            ),
            whole(NOW, CURRENT_S, stocks.iter().map(|stock| value_of(stock.spares.map_err(|_| Gap::Absent))).collect()),
            whole("stock", PROPOSED_S, proposed().map(Value::from).collect()),
            change,
            GridColumn::figures(
                "cost",
                &self.equipment.with_currency(&COST, COST.heading.of(lang)),
                Shown::Amount,
                "",
                costs,
            ),
        ];
        Block::Grid(Grid::new("plan", columns))
    }
}

static EXACT_AVAILABILITY: Field =
    Field { heading: Phrase::new("Long-run availability", "Disponibilité à long terme"), ..EXACT };
static SIMULATED_AVAILABILITY: Field =
    Field { heading: Phrase::new("Availability over the mission", "Disponibilité sur la mission"), ..SIMULATED };

phrases! {
    NO_TARGET: "There is no target. Give one, or add a cell labelled “Availability target” or “Budget”. The options are --availability 99.5% and --budget 1500.",
        "Il n'y a pas d'objectif. Donnez-en un, ou ajoutez une cellule libellée « Objectif de disponibilité » ou « Budget ». Les options sont --availability 99.5% et --budget 1500.";
    NO_STOCKS: "No unit has a stock to size. Give the units a stock number, a TAT and a unit cost.", "Aucune unité n'a de stock à dimensionner. Donnez aux unités un numéro de stock, un TAT et un coût unitaire.";
    NO_LAWS: "Stocks are sized from the units' laws, and some units have only a reliability or an availability. Give them an MTBF and an MDT.",
        "Les stocks se dimensionnent d'après les lois des unités, et certaines n'ont qu'une fiabilité ou une disponibilité. Donnez-leur un MTBF et un MDT.";
    NO_MISSION: "This system has no exact result, so its stocks are sized by simulation, over a mission. Type it beside a label “Mission time (h)”.",
        "Ce système n'a pas de résultat exact : ses stocks se dimensionnent par simulation, sur une mission. Saisissez-la à côté d'un libellé « Durée de mission (h) ».";
    ONE_PRICE: "Stock {0} needs one unit cost, and its rows give none or several. Type it on this row alone.", "Le stock {0} demande un seul coût unitaire, et ses lignes n'en donnent aucun ou en donnent plusieurs. Saisissez-le sur cette seule ligne.";
    ONE_ROW: "The bounds of stock {0} and what is owned of it must stand on the row of its unit cost. Move them there.", "Les bornes du stock {0} et ce qui en est possédé doivent figurer sur la ligne de son coût unitaire. Déplacez-les.";
    NOT_SIZED: "This unit has a TAT and no stock, so a spare is taken to be always at hand, at no cost. Give it a stock number to have it sized, or confirm.",
        "Cette unité a un TAT et pas de stock : un rechange est supposé toujours disponible, sans coût. Donnez-lui un numéro de stock pour le dimensionner, ou confirmez.";
    OUT_OF_REACH: "No stock reaches this target: the best found is {0}. Ease the target, or improve the units, their repairs or the redundancy.",
        "Aucun stock n'atteint cet objectif : le mieux trouvé est {0}. Assouplissez l'objectif, ou améliorez les unités, leurs réparations ou la redondance.";
    NOT_CONFIRMED: "On fresh random numbers, this stock falls short of the target, and the search found none that does better.", "Sur de nouveaux tirages, ce stock manque l'objectif, et la recherche n'en a pas trouvé de meilleur.";
    WITHIN_THE_INTERVAL: "The target lies within the interval, so this stock may fall just short. More --runs would narrow it.", "L'objectif est dans l'intervalle : ce stock peut le manquer de peu. Davantage de --runs le resserrerait.";
    PROPOSED_SPARES: "Proposed S: {0}.", "S proposé : {0}.";
    SPARES_OF: "{1} for stock {0}", "{1} pour le stock {0}";
    USED_BY: "{0} ({1})", "{0} ({1})";
    FIXED: "These are fixed values. To try other stocks, type them in the equipment table and run sparesheet again.", "Ce sont des valeurs figées. Pour essayer d'autres stocks, saisissez-les dans le tableau des équipements et relancez sparesheet.";
    BY_STOCK: "Stock by stock", "Stock par stock";
    CURRENT_S: "Current S", "S actuel";
    PROPOSED_S: "Proposed S", "S proposé";
}
