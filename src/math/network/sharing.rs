//! The best way to share each number of units among holders whose losses add up.
//!
//! Where each unit gains no more than the one before, the largest gains are taken first. That fails for the first units
//! of a long pipeline under an availability, and for a whole echelon, so those are shared by dynamic programming.

use std::cmp::Reverse;

/// A gain that rises by less than this share of the loss is rounding.
const NOISE: f64 = 1e-13;

pub struct Sharing<'a> {
    /// Each holder's loss by its units, which never rises.
    curves: &'a [Vec<f64>],
    /// How many of each one's units are shared by programming. They all gain more than any other unit.
    heads: Vec<usize>,
    /// The least loss of the first holders by their units, for none of them, then one, and so on.
    programmed: Vec<Vec<f64>>,
    /// The other units, best first: the bits of a gain, which sort as it does, and its holder.
    ranked: Vec<(u64, u32)>,
}

fn gains(curve: &[f64]) -> impl DoubleEndedIterator<Item = f64> + ExactSizeIterator {
    curve.windows(2).map(|pair| (pair[0] - pair[1]).max(0.0) + 0.0)
}

impl<'a> Sharing<'a> {
    pub fn new(curves: &'a [Vec<f64>]) -> Self {
        let triples = curves.iter().flat_map(|curve| curve.windows(3));
        let dips = triples.filter(|three| (three[1] - three[2]) - (three[0] - three[1]) > NOISE * three[0]);
        let deepest = dips.map(|three| (three[0] - three[1]).max(0.0)).fold(f64::INFINITY, f64::min);
        let head = |curve: &Vec<f64>| gains(curve).rposition(|gain| gain >= deepest).map_or(0, |last| last + 1);
        let heads: Vec<usize> = curves.iter().map(head).collect();
        let (mut programmed, mut ranked) = (vec![vec![0.0]], Vec::with_capacity(curves.iter().map(Vec::len).sum()));
        for (holder, (curve, &head)) in curves.iter().zip(&heads).enumerate() {
            let before = &programmed[holder];
            let mut with_it = vec![f64::INFINITY; before.len() + head];
            for (units, own) in curve[..=head].iter().enumerate() {
                for (least, others) in with_it[units..].iter_mut().zip(before) {
                    *least = if own + others < *least { own + others } else { *least };
                }
            }
            programmed.push(with_it);
            ranked.extend(gains(&curve[head..]).map(|gain| (gain.to_bits(), holder as u32)));
        }
        ranked.sort_unstable_by_key(|(gain, _)| Reverse(*gain));
        Self { curves, heads, programmed, ranked }
    }

    /// The least loss for each number of units. It is summed from the small end, so that it keeps its digits.
    pub fn losses(&self) -> Vec<f64> {
        let mut all = self.programmed[self.curves.len()].clone();
        let (first, mut loss) = (all.len(), self.curves.iter().filter_map(|curve| curve.last()).sum::<f64>() + 0.0);
        all.resize(first + self.ranked.len(), 0.0);
        for (slot, (gain, _)) in all[first..].iter_mut().zip(&self.ranked).rev() {
            *slot = loss;
            loss += f64::from_bits(*gain);
        }
        all
    }

    /// What each holder gets. Units that none can use are left out.
    pub fn split(&self, units: usize) -> Vec<usize> {
        let mut left = units.min(self.heads.iter().sum());
        let (others, mut split) = (units - left, vec![0; self.curves.len()]);
        for (holder, curve) in self.curves.iter().enumerate().rev() {
            let before = &self.programmed[holder];
            let possible = left.saturating_sub(before.len() - 1)..=left.min(self.heads[holder]);
            let loss = |own: &usize| curve[*own] + before[left - own];
            split[holder] = possible.min_by(|one, other| loss(one).total_cmp(&loss(other))).unwrap_or(0);
            left -= split[holder];
        }
        self.ranked.iter().take(others).for_each(|(_, holder)| split[*holder as usize] += 1);
        split
    }
}
