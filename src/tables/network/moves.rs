//! What to buy, move and shed to get from today's stock to the proposed one.

use serde::Serialize;

use super::items::Items;

/// Units to bring from one site to another. With no `from` they are bought, and with no `to` they are shed.
#[derive(Serialize)]
pub struct Move {
    pub item: String,
    pub from: Option<String>,
    pub to: Option<String>,
    pub units: u64,
}

/// The steps from the stock that is `held` to the proposed one. A site's surplus goes first where spares are short.
pub fn between(items: &Items, held: Option<&[Vec<u64>]>, proposed: &[Vec<u64>]) -> Vec<Move> {
    let (mut moves, names) = (Vec::new(), &items.sites.names);
    for (item, (held, wanted)) in held.into_iter().flatten().zip(proposed).enumerate() {
        let excess = |more: &[u64], less: &[u64]| -> Vec<(usize, u64)> {
            let sites = more.iter().zip(less).map(|(more, less)| more.saturating_sub(*less)).enumerate();
            sites.filter(|(_, units)| *units > 0).rev().collect()
        };
        let (mut spare, mut short) = (excess(held, wanted), excess(wanted, held));
        while let Some(units) = spare.last().into_iter().chain(short.last()).map(|(_, units)| *units).min() {
            let [from, to] = [&mut spare, &mut short].map(|sites| {
                let (site, left) = sites.pop()?;
                sites.extend((left > units).then_some((site, left - units)));
                Some(names[site].clone())
            });
            moves.push(Move { item: items.reading.title(item), from, to, units });
        }
    }
    moves
}
