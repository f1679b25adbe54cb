//! The stock that gives each item its own confidence level, and what is left to buy of it.

use super::fields::{OWNED, PRICE, STOCK};
use super::history::one_to;
use super::items::{Items, Terms};
use super::record_fields::*;
use crate::math::demand::TIE;
use crate::recognise::Reading;
use crate::recognise::field::Field;
use crate::sheet::MAX_ROWS;
use crate::tables::results::Prominence::{self, Added};
use crate::tables::results::{Computed, Gap, Input, Results, every, number_of};
use crate::wording::{Lang, phrases, say};

pub fn add(reading: &Reading, items: &Items, terms: &Terms, results: &mut Results, lang: Lang) {
    let [level, price] = [&LEVEL, &PRICE].map(|field| Input::of(reading, field));
    if !level.is_given() {
        return;
    }
    if results.column(PIPELINE.key).is_none() {
        results.add(&PIPELINE, Added, terms.mean(), |item| Ok(items.pipeline(item)?.mean));
    }
    let sized = |item: usize| level.at(item).and_then(|level| Ok((items.demand(item)?.pipeline, level)));
    let stocks: Vec<Computed> =
        (0..items.count()).map(|item| sized(item).map(|(law, level)| law.stock_for(level) as f64)).collect();
    let bound =
        |item| sized(item).map_or(0.0, |(law, level)| law.mean + (law.variance() * level / (1.0 - level)).sqrt());
    let can_be_counted = (0..items.count()).all(|item| bound(item) < f64::from(MAX_ROWS - 1));
    results.add(&RECOMMENDED, Added, &if can_be_counted { formula(items, terms) } else { String::new() }, |item| {
        stocks[item]
    });

    let source = [&OWNED, &STOCK].into_iter().find(|field| reading.has(field.key));
    let at_hand = |item: usize| source.map_or(Ok(0.0), |field| Input::of(reading, field).or(item, 0.0));
    let to_buy = |item: usize| Ok((stocks[item]? - at_hand(item)?).max(0.0));
    let missing =
        source.map_or(RECOMMENDED.key.to_owned(), |field| format!("MAX(recommended_stock-N({}),0)", field.key));
    results.add(&TO_BUY, Prominence::added_if(source.is_some()), &missing, to_buy);
    results.assumptions.push(say!(lang, EACH_ON_ITS_OWN));
    if !price.is_given() {
        return;
    }
    results.add(&TO_SPEND, Added, "recommended_purchase*price", |item| Ok(to_buy(item)? * price.at(item)?));
    // An item with no level has no recommendation, and adds nothing.
    let sum = |costs: Vec<Computed>| {
        Ok(every(costs.into_iter().filter(|cost| *cost != Err(Gap::Absent)))?.iter().sum::<f64>() + 0.0)
    };
    let column =
        |field: &Field| results.column(field.key).iter().flat_map(|column| &column.values).map(number_of).collect();
    let spend: Computed = sum(column(&TO_SPEND));
    let cost: Computed = sum((0..items.count()).map(|item| Ok(stocks[item]? * price.at(item)?)).collect());
    let whole =
        if source.is_some() { "SUMPRODUCT(all_recommended_stock,all_price)" } else { "total_recommended_spend" };
    results.add_total(&TOTAL_TO_SPEND, Added, "SUM(all_recommended_spend)", spend);
    results.add_total(&RECOMMENDED_COST, Prominence::added_if(source.is_some()), whole, cost);
}

/// Excel has no inverse of either law, so this counts the stocks that fall short, up to Cantelli's bound.
fn formula(items: &Items, terms: &Terms) -> String {
    let (mean, variance) = (PIPELINE.key, if items.are_recorded() { PIPELINE_VARIANCE.key } else { PIPELINE.key });
    let ranks = one_to(&format!("INT({mean}+SQRT({variance}*item_confidence/(1-item_confidence)))+1"));
    let short = |at_most: String| format!("SUMPRODUCT(--({at_most}<item_confidence-{TIE:E}))");
    let count = terms.by_law(short(Terms::negative_binomial(&ranks)), short(format!("POISSON({ranks}-1,{mean},TRUE)")));
    terms.in_range(format!("IF({mean}=0,0*item_confidence,{count})"))
}

phrases! {
    EACH_ON_ITS_OWN: "The recommended stock gives each item its level on its own. The chance that none of them runs out is lower.",
        "Le stock recommandé donne son niveau à chaque article pris seul. La probabilité qu'aucun ne manque est plus faible.";
}
