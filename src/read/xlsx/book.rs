//! The parts that describe the workbook as a whole.

use super::unescaped;
use crate::read::formats::StyleFormats;
use crate::read::package::Package;
use crate::read::xml::Node;
use crate::read::{Limit, Lookalike, Result, limits};
use crate::sheet::{DefinedName, Sheet, Workbook};

/// Excel goes by the content type, whether or not there is a macro.
pub fn allows_macros(package: &Package<'_>) -> Result<bool> {
    let mut allowed = false;
    if package.has("[Content_Types].xml") {
        package.visit("[Content_Types].xml", |node| {
            if let Node::Open(tag) = node {
                allowed |= tag.get("ContentType").is_some_and(|kind| kind.ends_with(".macroEnabled.main+xml"));
            }
            Ok(())
        })?;
    }
    Ok(allowed)
}

/// Fills in the names and the settings, and lists the sheets, each with its relationship id.
pub fn read(package: &Package<'_>, main: &str, book: &mut Workbook) -> Result<Vec<(Sheet, String)>> {
    let (mut sheets, mut name, mut in_workbook) = (Vec::new(), None, false);
    package.visit(main, |node| {
        match node {
            Node::Open(tag) => match tag.name {
                "workbook" => in_workbook = true,
                _ if !in_workbook => return Err(Lookalike::Zip.into()),
                "extLst" => tag.skip(),
                "workbookPr" => book.dates_from_1904 = tag.flag("date1904"),
                "workbookProtection" => book.has_locked_structure = tag.flag("lockStructure"),
                "calcPr" => {
                    book.manual_calculation = tag.is("calcMode", "manual");
                    book.iterates = tag.flag("iterate");
                    book.rounds_to_display = tag.get("fullPrecision").is_some() && !tag.flag("fullPrecision");
                }
                "sheet" => {
                    let hidden = tag.get("state").is_some_and(|state| state != "visible");
                    sheets.push((
                        Sheet { name: unescaped(&tag.text("name")), hidden, ..Sheet::default() },
                        tag.text("id"),
                    ));
                    limits::check(Limit::Sheets, sheets.len() as u64)?;
                }
                "definedName" => {
                    let scope = tag.parsed("localSheetId");
                    name = Some(DefinedName { name: tag.text("name"), scope, formula: String::new() });
                }
                _ => {}
            },
            Node::Text(text) => name.iter_mut().for_each(|name| name.formula += text),
            Node::Close("definedName") => book.names.extend(name.take()),
            Node::Close(_) => {}
        }
        Ok(())
    })?;
    book.names.retain(|name| name.scope.is_none_or(|sheet| sheet < sheets.len()));
    for name in &mut book.names {
        name.formula = name.formula.trim().trim_start_matches('=').to_owned();
    }
    Ok(sheets)
}

pub fn styles(package: &Package<'_>, part: Option<&str>) -> Result<StyleFormats> {
    let mut formats = StyleFormats::default();
    let Some(part) = part else { return Ok(formats) };
    package.visit(part, |node| {
        let Node::Open(tag) = node else { return Ok(()) };
        match tag.name {
            "numFmt" => formats.codes.extend(tag.parsed("numFmtId").map(|id| (id, unescaped(&tag.text("formatCode"))))),
            "xf" => formats.styles.push((tag.parsed("fontId").unwrap_or(0), tag.parsed("numFmtId").unwrap_or(0))),
            "font" => formats.struck_fonts.push(false),
            "strike" => formats.struck_fonts.last_mut().into_iter().for_each(|is_struck| {
                *is_struck = tag.get("val").is_none() || tag.flag("val");
            }),
            "styleSheet" | "fonts" | "numFmts" | "cellXfs" | "AlternateContent" | "Fallback" => {}
            // Named and conditional styles have `xf` and `numFmt` elements too, and a `Choice` repeats its `Fallback`.
            _ => tag.skip(),
        }
        Ok(())
    })?;
    Ok(formats)
}
