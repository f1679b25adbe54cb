//! Spells out shared formulas. calamine can too, but it takes the `A1` of `'Site A1'!B2` for a reference, and counts
//! from the corner of the group's range instead of the cell that holds the text.

use std::collections::HashMap;

use crate::sheet::{At, formula};

/// Each group's text, and the cell that holds it.
#[derive(Default)]
pub struct SharedFormulas(HashMap<usize, (At, Box<str>)>);

impl SharedFormulas {
    pub fn define(&mut self, group: usize, at: At, text: Box<str>) {
        self.0.insert(group, (at, text));
    }

    pub fn at(&self, group: usize, at: At) -> Option<Box<str>> {
        let (origin, text) = self.0.get(&group)?;
        Some(formula::moved(text, *origin, at).into())
    }
}
