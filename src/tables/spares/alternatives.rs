//! The other quantities and models that engineers rightly put under the names of a stock's results.

use super::fields::*;
use super::items::{Items, Terms};
use super::record_fields::{LEVEL, RECOMMENDED};
use crate::recognise::Reading;
use crate::tables::common::{AVAILABILITY, NO_STOCKOUT};
use crate::tables::modifiers::PARENTS;
use crate::tables::results::Results;
use crate::wording::phrases;

pub fn add(reading: &Reading, items: &Items, terms: &Terms, results: &mut Results) {
    let or = |key: &'static str, usual: &'static str| if reading.has(key) { key } else { usual };
    let (fleet, mdt, mean) = (or(FLEET.key, "1"), or("mdt", "0"), terms.mean());
    let n = format!("({}*{})", or(UNITS.key, "1"), or(PARENTS.key, "1"));
    let (mtbf, tat) = (items.life.key(), items.wait.key());

    for bought in ["MAX(stock-N(owned),0)", "(stock-N(owned))", "recommended_purchase"] {
        results.may_be(&COST, TO_BUY, format!("{bought}*price"));
    }
    results.may_be(&COST, OF_RECOMMENDED, "recommended_stock*price");
    results.may_be(&TOTAL_COST, TO_BUY, "SUMPRODUCT((all_stock>all_owned)*(all_stock-all_owned)*all_price)");
    results.may_be(&TOTAL_COST, TO_BUY, "total_recommended_spend");
    results.may_be(&TOTAL_COST, OF_RECOMMENDED, "total_recommended_cost");

    results.may_be(&AVAILABILITY, SUPPLY, format!("(1-backorders/({fleet}*{n}))^{n}"));
    results.may_be(&AVAILABILITY, SUPPLY, format!("1-backorders/{fleet}"));
    results.may_be(&TOTAL_AVAILABILITY, SUPPLY, format!("1-SUM(all_backorders)/{fleet}"));
    results.may_be(&TOTAL_AVAILABILITY, SUPPLY, format!("EXP(-SUM(all_backorders)/{fleet})"));
    for power in ["1", &n] {
        results.may_be(&AVAILABILITY, INHERENT, format!("({mtbf}/({mtbf}+{mdt}))^{power}"));
    }
    results.may_be(&AVAILABILITY, UNITS_IN_SERIES, format!("({mtbf}/({mtbf}+{mdt}+(1-no_stockout)*{tat}))^{n}"));
    results.may_be(&AVAILABILITY, BY_FILL_RATE, terms.availability(FILL_RATE.key));

    for stock in ["stock", "stock+0.5"] {
        results.may_be(&NO_STOCKOUT, NORMAL, format!("NORMDIST({stock},{mean},SQRT({mean}),TRUE)"));
    }
    // “Service level” is said of both.
    if reading.users_column(NO_STOCKOUT.key).is_some_and(|users| users.is_weakly_named) {
        results.may_be(&NO_STOCKOUT, FILL_RATE.heading, FILL_RATE.key);
    }
    results.may_be(&FILL_RATE, NOT_OUT, NO_STOCKOUT.key);
    for rounded in ["ROUNDUP", "ROUND"].into_iter().filter(|_| reading.has(LEVEL.key)) {
        let (z, sd) = ("NORMSINV(item_confidence)", if items.are_recorded() { "variance_in_resupply" } else { mean });
        results.may_be(&RECOMMENDED, NORMAL, format!("{rounded}({mean}+{z}*SQRT({sd}),0)"));
        results.may_be(&RECOMMENDED, NORMAL, format!("{rounded}({mean},0)+{rounded}({z}*SQRT({sd}),0)"));
    }

    let demand = match () {
        _ if items.rate(0).is_some() => "all_demand".to_owned(),
        _ if reading.has(UNITS.key) => format!("all_units/all_{mtbf}"),
        _ => format!("1/all_{mtbf}"),
    };
    for chance in [&FILL_RATE, &NO_STOCKOUT] {
        let formula = format!("SUMPRODUCT(all_{}*{demand})/SUMPRODUCT({demand})", chance.key);
        results.may_be(None, WEIGHTED, &formula);
        results.may_be(&TOTAL_NO_STOCKOUT, WEIGHTED, formula);
    }
    results.may_be(None, BACKORDERS.heading, "SUM(all_backorders)");
}

phrases! {
    TO_BUY: "the cost of what is left to buy", "le coût de ce qui reste à acheter";
    OF_RECOMMENDED: "the cost of the recommended stock", "le coût du stock recommandé";
    SUPPLY: "the supply availability, from the backorders alone", "la disponibilité de soutien, d'après les seules demandes en attente";
    INHERENT: "the inherent availability, with no wait for a spare", "la disponibilité intrinsèque, sans attente de rechange";
    UNITS_IN_SERIES: "one unit's availability to the power n", "la disponibilité d'une unité à la puissance n";
    BY_FILL_RATE: "an availability whose wait comes from the fill rate", "une disponibilité dont l'attente vient du taux de service";
    NORMAL: "a normal approximation, which is rough for a mean under 10", "une approximation normale, grossière pour une moyenne inférieure à 10";
    NOT_OUT: "the chance of no stock-out, P(X ≤ s), which is above the fill rate", "la probabilité de non-rupture, P(X ≤ s), supérieure au taux de service";
    WEIGHTED: "a service level weighted by demand", "un taux de service pondéré par la demande";
}
