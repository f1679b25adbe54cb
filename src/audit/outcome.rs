//! What the audit made of each cell, and the workbook as `--fix` would mend it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::coverage::Coverage;
use super::repairs::Mend;
use crate::sheet::formula::Evaluator;
use crate::sheet::{Cell, Place, Value, Workbook};

pub struct Audited {
    pub states: super::States,
    pub coverage: Coverage,
    pub(super) mends: Vec<Mend>,
    /// The right value of each cell that only a formula of ours can mend.
    pub(super) replaced: FxHashMap<Place, Value>,
}

impl Audited {
    /// The workbook with the user's formulas mended, and which cells those are. `None` if there are none.
    pub fn mended(&self, book: &Workbook) -> Option<(Workbook, Vec<Place>)> {
        let mut copy = (!self.mends.is_empty()).then(|| book.clone())?;
        let mends: BTreeMap<Place, String> = self.mends.iter().map(|mend| (mend.place, mend.formula())).collect();
        let put = |copy: &mut Workbook, values: &FxHashMap<Place, Value>| {
            for (place, text) in &mends {
                let (old, value) =
                    (book.cell(*place).cloned().unwrap_or_default(), values.get(place).cloned().unwrap_or_default());
                copy.sheets[place.sheet]
                    .cells
                    .put(place.at.row, Cell { col: place.at.col, formula: Some(text.as_str().into()), value, ..old });
            }
        };
        put(&mut copy, &FxHashMap::default());
        let right = |place: Place| self.replaced.get(&place).cloned();
        let evaluator = Evaluator::recalculating(&copy).with_overrides(&right, &[]);
        let values = mends.keys().map(|place| (*place, evaluator.formula(*place).unwrap_or_default())).collect();
        put(&mut copy, &values);
        Some((copy, mends.into_keys().collect()))
    }
}
