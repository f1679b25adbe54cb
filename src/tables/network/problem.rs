//! A network's question as the search takes it, and its answer as the report gives it.

use std::time::Duration;

use serde::Serialize;

use super::fields::*;
use super::items::{Items, Outcome};
use super::moves::Move;
use crate::finding::Findings;
use crate::math::Offer;
use crate::math::network::{self, Candidate, Echelon, Goal, Refusal};
use crate::recognise::field::Field;
use crate::tables::proposal::{self, Asked, LEAST_OVER_BUDGET, TOO_LARGE, amount};
use crate::tables::results::{Computed, every};
use crate::tables::spares::checks::unreachable;
use crate::tables::spares::fields::{BUDGET, PRICE};
use crate::tables::spares::rules::{CANNOT_OPTIMISE, UNREACHABLE_TARGET};
use crate::tables::verdict::AVAILABILITY_TARGET;
use crate::wording::{Lang, figure, listed, phrases, say, shortened};

/// A proposed stock. Its fields are the keys of the JSON report.
#[derive(Serialize)]
pub struct Optimum<'a> {
    pub question: &'static str,
    /// The order of each item's stocks.
    pub sites: &'a [String],
    pub stock: Vec<Vec<u64>>,
    #[serde(flatten)]
    pub standing: Standing,
    pub saving: Option<f64>,
    pub proven: bool,
    /// On what was minimised: the spend, or within a budget the backorders or the unavailability.
    pub lower_bound: f64,
    pub gap: f64,
    pub moves: Vec<Move>,
    /// The best that the sites can do with no depot stock.
    pub sites_alone: Option<Standing>,
}

/// What a stock costs and gives.
#[derive(Clone, Copy, Serialize)]
pub struct Standing {
    pub cost: f64,
    /// The cost less what is already owned.
    pub spend: f64,
    pub backorders: f64,
    pub availability: f64,
    pub fill_rate: f64,
}

pub struct Problem<'a> {
    pub items: &'a Items<'a>,
    pub asked: Asked,
    offers: Vec<Offer>,
    pub candidates: Vec<Candidate>,
    /// Each site's share of the fleet, times its availability if no spare were ever awaited.
    pub ceilings: Vec<f64>,
    pub goal: Goal,
}

impl<'a> Problem<'a> {
    pub fn of(items: &'a Items<'a>, outcome: &Outcome, findings: &mut Findings) -> Option<Self> {
        let (reading, sites) = (items.reading, items.sites);
        let mut line = |item: usize| {
            let offer @ Offer { price, least, most, owned } = proposal::offer(reading, item, findings)?;
            let flows = &outcome.items[item].flows;
            flows
                .check(sites)
                .map(|()| (offer, Candidate { echelons: items.echelons(flows), price, least, most, owned }))
        };
        let (asked, lines) = (Asked::of(reading, Some(&MAX_BACKORDERS)), every((0..reading.count()).map(&mut line)));
        let ceiling = |site: usize| -> Computed {
            let mut downs =
                outcome.items.iter().filter(|_| sites.operating.contains(&site)).map(|item| item.flows.down[site]);
            downs.try_fold(sites.fleets[site]? / sites.equipments()?, |product, down| Ok(product / (1.0 + down?)))
        };
        let (Ok(asked), Ok(lines), Ok(ceilings)) = (asked, lines, every((0..sites.names.len()).map(ceiling))) else {
            proposal::refuse(reading, reading.has(PRICE.key), asked, NO_TARGET, findings);
            return None;
        };
        let Asked { ceiling: backorders, availability, budget } = asked;
        let by_availability = availability.is_some() || backorders.is_none();
        let goal = budget
            .map_or(Goal::Cheapest { backorders, availability }, |budget| Goal::BestWithin { budget, by_availability });
        let (offers, candidates) = lines.into_iter().unzip();
        Some(Self { items, asked, offers, candidates, ceilings, goal })
    }

    pub fn cost_and_spend(&self, stock: &[Vec<u64>]) -> (f64, f64) {
        Offer::cost_and_spend(self.offers.iter().copied().zip(stock.iter().map(|held| held.iter().sum())))
    }

    pub fn standing(&self, stock: &[Vec<u64>], outcome: &Outcome) -> Standing {
        let [fill_rate, backorders, availability] =
            QUANTITIES.map(|quantity| outcome.whole(quantity, Method::Exact).unwrap_or_default());
        let (cost, spend) = self.cost_and_spend(stock);
        Standing { cost, spend, backorders, availability, fill_rate }
    }

    pub fn assess(&self, stock: &[Vec<u64>]) -> Outcome<'a> {
        let stock: Vec<Vec<Computed>> =
            stock.iter().map(|held| held.iter().map(|held| Ok(*held as f64)).collect()).collect();
        Outcome { sites: self.items.sites, items: self.items.assess(&stock) }
    }

    /// With nothing at the depot, each site waits for its own repairs. A depot's own fleet would have nothing at all.
    pub fn sites_alone(&self, time_limit: Duration) -> Option<Standing> {
        let sites = self.items.sites;
        if sites.depots.iter().any(|depot| sites.operating.contains(depot)) {
            return None;
        }
        let alone = |item: &Candidate| Candidate {
            echelons: item.echelons.iter().map(Echelon::with_sites_alone).collect(),
            ..*item
        };
        let candidates: Vec<Candidate> = self.candidates.iter().map(alone).collect();
        let mut stock = network::solve(&candidates, &self.ceilings, self.goal, None, time_limit).ok()?.stock;
        // Units that must be held and serve no one are left at the depot.
        let (cost, spend) = self.cost_and_spend(&stock);
        stock.iter_mut().for_each(|held| sites.depots.iter().for_each(|depot| held[*depot] = 0));
        Some(Standing { cost, spend, ..self.standing(&stock, &self.assess(&stock)) })
    }

    pub fn explain(&self, refusal: Refusal, findings: &mut Findings) {
        let (reading, lang) = (self.items.reading, findings.lang);
        match refusal {
            Refusal::Availability { highest, mut limiting } => {
                if limiting.is_empty() {
                    let down = |item: &usize| {
                        self.candidates[*item]
                            .echelons
                            .iter()
                            .flat_map(|echelon| &echelon.sites)
                            .map(|site| site.cushion)
                            .sum::<f64>()
                    };
                    limiting.extend(0..reading.count());
                    limiting.sort_by(|one, other| down(other).total_cmp(&down(one)));
                }
                unreachable(reading, reading.origin(AVAILABILITY_TARGET.key), highest, limiting.into_iter(), findings)
            }
            Refusal::Backorders { fewest, limiting } => {
                let mut message = say!(lang, OUT_OF_REACH, figure(lang, fewest, MAX_BACKORDERS.shown));
                let names = listed(lang, limiting.iter().take(5).map(|item| shortened(&reading.title(*item))));
                message.extend((!limiting.is_empty()).then(|| say!(lang, LIMITED_BY, names)));
                findings.add(&UNREACHABLE_TARGET, reading.origin(MAX_BACKORDERS.key), message)
            }
            Refusal::Budget { least_spend } => findings.add(
                &CANNOT_OPTIMISE,
                reading.origin(BUDGET.key),
                say!(lang, LEAST_OVER_BUDGET, amount(reading, least_spend, lang)),
            ),
            Refusal::TooLarge => findings.add(&CANNOT_OPTIMISE, reading.origin(""), say!(lang, TOO_LARGE)),
        };
    }

    pub fn depots_worth(&self, with: Standing, alone: Standing, is_by_availability: bool, lang: Lang) -> String {
        let amount = |value: f64| amount(self.items.reading, value, lang);
        let (field, value) = alone.measured(is_by_availability);
        match self.asked.budget {
            Some(_) => {
                say!(lang, ALONE_WITHIN, field.heading.of(lang).to_lowercase(), figure(lang, value, field.shown))
            }
            None if alone.spend > with.spend => {
                say!(lang, DEPOT_SAVES, amount(alone.spend - with.spend), amount(alone.cost))
            }
            None => say!(lang, DEPOT_SAVES_NOTHING),
        }
    }
}

impl Standing {
    pub fn measured(self, is_by_availability: bool) -> (&'static Field, f64) {
        if is_by_availability { (&EXACT_AVAILABILITY, self.availability) } else { (&EXACT_BACKORDERS, self.backorders) }
    }
}

phrases! {
    NO_TARGET: "There is no target. Give one, or add a cell labelled “Most backorders”, “Availability target” or “Budget”. The options are --max-backorders 0.5, --availability 97% and --budget 1500.",
        "Il n'y a pas d'objectif. Donnez-en un, ou ajoutez une cellule libellée « Demandes en attente, au plus », « Objectif de disponibilité » ou « Budget ». Les options sont --max-backorders 0.5, --availability 97% et --budget 1500.";
    OUT_OF_REACH: "No stock reaches this target: the fewest backorders found are {0}.", "Aucun stock n'atteint cet objectif : le moins de demandes en attente trouvé est {0}.";
    LIMITED_BY: " The items whose most stock caps it are {0}. Ease the target, or raise those limits.", " Les articles dont le stock maximum le plafonne sont {0}. Assouplissez l'objectif, ou relevez ces limites.";
    DEPOT_SAVES: "The depot's stock saves {0}: sites that stock alone would need {1} for the same target.", "Le stock du dépôt économise {0} : des sites qui stockent seuls demanderaient {1} pour le même objectif.";
    DEPOT_SAVES_NOTHING: "The depot's stock saves nothing here: sites that stock alone meet the target for as little.", "Le stock du dépôt n'économise rien ici : des sites qui stockent seuls atteignent l'objectif pour aussi peu.";
    ALONE_WITHIN: "With the same budget, sites that stock alone would have {0} {1}.", "Avec le même budget, des sites qui stockent seuls auraient : {0} {1}.";
}
