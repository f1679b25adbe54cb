//! The condition under which a function is up.

use rustc_hash::FxHashSet;

/// Units and functions are named by their indices.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    Unit(usize),
    Function(usize),
    Not(Box<Condition>),
    /// True when empty.
    All(Vec<Condition>),
    /// False when empty.
    Any(Vec<Condition>),
    AtLeast(usize, Vec<Condition>),
}

impl Condition {
    /// The units named directly, once each, in the order of the text.
    pub fn units(&self) -> Vec<usize> {
        self.named(|part| if let Self::Unit(unit) = part { Some(*unit) } else { None })
    }

    /// The functions named directly, once each, in the order of the text.
    pub fn functions(&self) -> Vec<usize> {
        self.named(|part| if let Self::Function(function) = part { Some(*function) } else { None })
    }

    fn named(&self, index_of: fn(&Self) -> Option<usize>) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        let mut pending = vec![self];
        while let Some(part) = pending.pop() {
            found.extend(index_of(part).filter(|&index| seen.insert(index)));
            match part {
                Self::Unit(_) | Self::Function(_) => {}
                Self::Not(inner) => pending.push(inner),
                Self::All(parts) | Self::Any(parts) | Self::AtLeast(_, parts) => pending.extend(parts.iter().rev()),
            }
        }
        found
    }
}
