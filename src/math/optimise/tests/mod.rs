//! What the optimiser's tests share. Stocks are judged by `math::spares` alone.

mod examples;
mod exhaustive;

use std::time::Duration;

use super::*;
use crate::math::demand::Pipeline;
use crate::math::spares::{Item, total_availability, total_risk};
use crate::math::testing::assert_close;

const AMPLE: Duration = Duration::from_secs(600);
const STOCKOUT: Yardstick = Yardstick::Availability(Model::Stockout);
const BACKORDER: Yardstick = Yardstick::Availability(Model::Backorder);

impl Candidate {
    fn item(&self) -> Item {
        let Losses::Of(item) = self.losses else { unreachable!() };
        item
    }
}

fn candidate(pipeline: f64, price: f64) -> Candidate {
    let item = Item {
        pipeline: Pipeline::poisson(pipeline),
        up_time: 2e6 / pipeline.max(1e-3),
        down_time: 2.0,
        turnaround: 2000.0,
    };
    Candidate { losses: Losses::Of(item), price, least: 0, most: None, owned: 0 }
}

/// Rows of n, MTBF, MDT, TAT and price.
fn table(fleet: f64, rows: [[f64; 5]; 10]) -> [Candidate; 10] {
    rows.map(|[n, mtbf, down_time, turnaround, price]| Candidate {
        losses: Losses::Of(Item {
            pipeline: Pipeline::poisson(fleet * n * turnaround / mtbf),
            up_time: mtbf / n,
            down_time,
            turnaround,
        }),
        ..candidate(0.0, price)
    })
}

/// Varied items, with prices in cents.
fn large_table(count: u32) -> Vec<Candidate> {
    let scatter = |index: u32, step: f64| (f64::from(index) * step).fract();
    let price = |index| (1000.0 * 100_f64.powf(scatter(index, 0.414_213_56))).round() / 100.0;
    (0..count).map(|index| candidate(0.01 * 500_f64.powf(scatter(index, 0.618_033_99)), price(index))).collect()
}

fn risk_at_most(limit: f64) -> Question {
    Question::Cheapest { max_risk: Some(limit), availability: None, model: Model::Stockout }
}

fn availability_at_least(limit: f64, model: Model) -> Question {
    Question::Cheapest { max_risk: None, availability: Some(limit), model }
}

fn figure(candidates: &[Candidate], stock: &[u64], measure: Yardstick) -> f64 {
    let tails = candidates.iter().zip(stock).map(|(one, &s)| (one.item(), one.item().tails(s)));
    match measure {
        Yardstick::Sum => tails.map(|(_, tails)| tails.mean_excess).sum(),
        Yardstick::Risk => total_risk(tails.map(|(_, tails)| tails.ln_at_most())),
        Yardstick::Availability(model) => {
            total_availability(tails.map(|(item, tails)| item.ln_availability(tails, model)))
        }
    }
}

fn spend(candidates: &[Candidate], stock: &[u64]) -> f64 {
    candidates.iter().zip(stock).map(|(one, s)| one.price * s.saturating_sub(one.owned) as f64).sum()
}

fn answers(candidates: &[Candidate], stock: &[u64], question: Question) -> bool {
    match question {
        Question::BestWithin { budget, .. } => spend(candidates, stock) <= budget * (1.0 + 1e-14),
        Question::CheapestUnder(most) => figure(candidates, stock, Yardstick::Sum) <= most,
        Question::Cheapest { max_risk, availability, model } => {
            max_risk.is_none_or(|limit| figure(candidates, stock, Yardstick::Risk) <= limit)
                && availability.is_none_or(|limit| figure(candidates, stock, Yardstick::Availability(model)) >= limit)
        }
    }
}

#[track_caller]
fn proven(candidates: &[Candidate], question: Question) -> Solution {
    let solution = solve(candidates, question, AMPLE).unwrap();
    assert!(solution.proven && answers(candidates, &solution.stock, question), "{question:?} {solution:?}");
    assert_close(solution.spend, spend(candidates, &solution.stock), 1e-12);
    for (one, &s) in candidates.iter().zip(&solution.stock) {
        let most = one.most.unwrap_or(u64::MAX);
        assert!(one.least <= s && s <= most && s >= one.owned.min(most), "{s} for {one:?}");
    }
    solution
}
