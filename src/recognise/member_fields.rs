//! A field for each member of a linked list, such as the stock of each site, so that a column of one member is read,
//! audited and written as any other.

use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::field::{Field, Member};
use super::words::key;
use crate::sheet::marks::seal;
use crate::wording::{Phrase, shortened};

/// Each is made once and kept, by the address of its base and its member's name.
static KNOWN: LazyLock<Mutex<FxHashMap<(usize, String), &'static Field>>> = LazyLock::new(Mutex::default);

/// Equal for two spellings of one member's name.
pub fn member_key(name: &str) -> String {
    key(name)
}

impl Field {
    /// Its key does not depend on the member's row, so marks outlive a sort.
    pub fn of_member(&'static self, name: &str) -> &'static Self {
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry((std::ptr::from_ref(self).addr(), name.to_owned())).or_insert_with(|| {
            let suffix = seal(&member_key(name));
            let keyed = |key: &str| -> &'static str { format!("{key}_{suffix:08x}").leak() };
            let named = |heading: &str| -> &'static str { format!("{heading} – {}", shortened(name)).leak() };
            Box::leak(Box::new(Self {
                key: keyed(self.key),
                heading: Phrase::new(named(self.heading.en), named(self.heading.fr)),
                kin: self.kin.iter().copied().map(keyed).collect::<Vec<_>>().leak(),
                under: if self.under.is_empty() { "" } else { keyed(self.under) },
                member: Some(Member { base: self, name: name.to_owned().leak() }),
                ..*self
            }))
        })
    }

    /// The field that it is, whichever member it belongs to.
    pub fn base(&'static self) -> &'static Self {
        self.member.map_or(self, |member| member.base)
    }
}
