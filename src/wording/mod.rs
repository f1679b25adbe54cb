//! French and English. Each file keeps its wording in one `phrases!` block at its foot, apart from its logic.

mod figures;

use std::fmt::{Display, Write};

#[cfg(any(test, target_family = "wasm"))]
pub use figures::fixed;
pub use figures::{Shown, aligned, figure, printable, shortened};

/// The language of what is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lang {
    /// English.
    #[default]
    En,
    /// French.
    Fr,
}

/// One text in both languages. `{0}` to `{9}` stand for its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Phrase {
    pub en: &'static str,
    pub fr: &'static str,
}

impl Phrase {
    pub const NONE: Self = Self::new("", "");

    /// Does not compile if the two languages take different arguments.
    pub const fn new(en: &'static str, fr: &'static str) -> Self {
        assert!(arguments(en) == arguments(fr), "both languages must use the same arguments");
        Self { en, fr }
    }

    pub fn of(&self, lang: Lang) -> &'static str {
        match lang {
            Lang::En => self.en,
            Lang::Fr => self.fr,
        }
    }

    pub fn fill(&self, lang: Lang, arguments: &[&dyn Display]) -> String {
        let mut pieces = self.of(lang).split('{');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (index, rest) = piece.split_once('}').unwrap_or(("", piece));
            if let Some(argument) = index.parse().ok().and_then(|index: usize| arguments.get(index)) {
                let _ = write!(text, "{argument}");
            }
            text.push_str(rest);
        }
        text
    }
}

const fn arguments(text: &str) -> u16 {
    let (bytes, mut index, mut used) = (text.as_bytes(), 1, 0);
    while index < bytes.len() {
        if bytes[index - 1] == b'{' {
            used |= 1 << (bytes[index] - b'0');
        }
        index += 1;
    }
    used
}

/// The first few items, and how many more there are.
pub fn listed<T: Display>(lang: Lang, items: impl IntoIterator<Item = T>) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(8).map(|item| item.to_string()).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => say!(lang, AND_MORE, shown, more),
    }
}

macro_rules! phrases {
    ($($visibility:vis $name:ident: $en:expr, $fr:expr;)*) => {
        $($visibility const $name: $crate::wording::Phrase = $crate::wording::Phrase::new($en, $fr);)*
    };
}

macro_rules! say {
    ($lang:expr, $phrase:expr $(, $argument:expr)* $(,)?) => {
        $phrase.fill($lang, &[$(&$argument),*])
    };
}

pub(crate) use {phrases, say};

phrases! {
    AND_MORE: "{0} and {1} more", "{0} et {1} de plus";
    pub A_BUG: "sparesheet hit a bug on this file, and left it as it was; please report it",
        "sparesheet a rencontré un bogue sur ce fichier, et l'a laissé intact ; merci de le signaler";
    pub YES: "Yes", "Oui";
    pub NO: "No", "Non";
    pub LABELLED: "{0}: {1}", "{0} : {1}";
    pub QUOTED: "“{0}”", "« {0} »";
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn braces_in_a_users_text_are_not_arguments() {
        assert_eq!(say!(Lang::Fr, LABELLED, "{1}", 2), "{1} : 2");
    }

    #[test]
    fn a_long_list_is_cut() {
        assert_eq!(listed(Lang::En, 1..=11), "1, 2, 3, 4, 5, 6, 7, 8 and 3 more");
    }
}
