//! The shared strings.

use std::cell::RefCell;
use std::mem;
use std::sync::Arc;

use super::plain;
use crate::read::package::Package;
use crate::read::xml::{self, Node};
use crate::read::{Limit, Result, limits};

pub fn read(package: &Package<'_>, part: &str) -> Result<Vec<Arc<str>>> {
    limits::check(Limit::TextBytes, package.size(part).unwrap_or(0))?;
    let all = RefCell::new(Vec::new());
    let add = |text: &str| {
        let mut all = all.borrow_mut();
        all.push(Arc::from(text));
        limits::check(Limit::Cells, all.len() as u64)
    };
    let plain_strings = |bytes: &[u8]| {
        let mut rest = bytes;
        while let Some((text, after)) = plain::shared_string(rest) {
            add(&text)?;
            rest = after;
        }
        Ok(bytes.len() - rest.len())
    };
    // The run being read, if any, and whether it keeps its space.
    let (mut string, mut run) = (String::new(), None::<(String, bool)>);
    package.stream(part, |source| {
        xml::visit_with_shortcut(source, plain_strings, |node| {
            match node {
                Node::Open(tag) if tag.name == "t" => run = Some((String::new(), tag.is("space", "preserve"))),
                Node::Open(tag) if matches!(tag.name, "rPh" | "extLst") => tag.skip(),
                Node::Text(piece) => run.iter_mut().for_each(|(text, _)| *text += piece),
                Node::Close("t") => string.extend(run.take().map(|(text, keeps)| plain::shown(text.into(), keeps))),
                Node::Close("si") => add(&mem::take(&mut string))?,
                _ => {}
            }
            Ok(())
        })
    })?;
    Ok(all.into_inner())
}
