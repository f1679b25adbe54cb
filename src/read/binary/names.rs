//! What a formula refers to by number: sheets, defined names and add-in functions.

use super::fields::{Fields, Tokens};
use crate::sheet::{Sheet, quoted_sheet};

pub enum Source {
    ThisBook,
    /// With the names of its functions.
    AddIn(Vec<String>),
    OtherBook,
}

pub struct Name {
    pub text: String,
    pub scope: Option<usize>,
    /// `None` if it stands for a function or a macro.
    pub tokens: Option<Tokens>,
}

/// A span of sheets in one of the sources. A deleted sheet has the highest index.
struct Link {
    source: usize,
    first: usize,
    last: usize,
}

#[derive(Default)]
pub struct Directory {
    pub sheets: Vec<String>,
    pub sources: Vec<Source>,
    pub names: Vec<Name>,
    links: Vec<Link>,
}

impl Directory {
    pub fn list_sheet(&mut self, name: String, hidden: bool) -> Sheet {
        self.sheets.push(name.clone());
        Sheet { name, hidden, ..Sheet::default() }
    }

    pub fn read_links(&mut self, fields: &mut Fields<'_>) -> Option<()> {
        for _ in 0..fields.index()? {
            let mut index = || fields.index().map(|index| index as usize);
            self.links.push(Link { source: index()?, first: index()?, last: index()? });
        }
        Some(())
    }

    /// Notes a function of the last source, if that is an add-in.
    pub fn add_function(&mut self, name: impl FnOnce() -> Option<String>) -> Option<()> {
        if let Some(Source::AddIn(functions)) = self.sources.last_mut() {
            functions.push(name()?);
        }
        Some(())
    }

    /// What goes before `!`, or `Some(None)` for a deleted sheet. Links to other files are not followed.
    pub fn sheet_prefix(&self, link: u16) -> Option<Option<String>> {
        let link = self.links.get(usize::from(link))?;
        let Source::ThisBook = self.sources.get(link.source)? else { return None };
        Some(self.sheets.get(link.first).zip(self.sheets.get(link.last)).map(|(first, last)| {
            if link.first == link.last { quoted_sheet(first) } else { quoted_sheet(&format!("{first}:{last}")) }
        }))
    }

    /// A name, counted from 1, as a formula on `sheet` writes it.
    pub fn name(&self, number: u32, sheet: Option<usize>) -> Option<String> {
        let name = self.names.get((number as usize).checked_sub(1)?)?;
        match name.scope {
            Some(scope) if name.scope != sheet => {
                Some(format!("{}!{}", quoted_sheet(self.sheets.get(scope)?), name.text))
            }
            _ => Some(name.text.clone()),
        }
    }

    pub fn linked_name(&self, link: u16, number: u32, sheet: Option<usize>) -> Option<String> {
        match self.sources.get(self.links.get(usize::from(link))?.source)? {
            Source::ThisBook => self.name(number, sheet),
            Source::AddIn(functions) => functions.get((number as usize).checked_sub(1)?).cloned(),
            Source::OtherBook => None,
        }
    }
}
