//! `sparesheet template`.

use std::collections::HashSet;
use std::path::Path;

use anyhow::Result;

use super::arguments::{Format, Template};
use super::batch::check_output;
use super::{Status, print};
use crate::report::{FileReport, json};
use crate::wording::{phrases, printable, say};
use crate::write;

pub fn run(arguments: &Template) -> Result<Status> {
    let (name, lang) = (Path::new(&arguments.kind).with_extension("xlsx"), arguments.lang.into());
    let path = match &arguments.output {
        Some(folder) if folder.is_dir() => folder.join(name),
        other => other.clone().unwrap_or(name),
    };
    check_output(&path, "xlsx", &HashSet::new(), lang)?;
    write::save(&path, &crate::template(&arguments.kind, lang)?, arguments.force)?;
    let mut report = Vec::new();
    match arguments.format {
        Format::Json => json::write(&mut report, &[FileReport { output: Some(path), ..FileReport::default() }])?,
        Format::Text => report.extend(say!(lang, WRITTEN, printable(&path.display().to_string())).bytes()),
    }
    print(&report, lang)
}

phrases! {
    WRITTEN: "Wrote {0}. Fill it in, then run: sparesheet annotate {0}\n", "{0} est écrit. Remplissez-le, puis lancez : sparesheet annotate {0}\n";
}
