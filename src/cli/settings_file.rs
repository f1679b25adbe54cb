//! A settings file: the command line's options, by their long names, in TOML, or a workbook with a Questions sheet.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::CommandFactory;
use toml::{Table, Value};

use super::arguments::Cli;
use crate::wording::{Lang, phrases, say};

/// The file as arguments of `command`. An option of another command is left out, so that one file serves them all.
pub fn arguments(path: &Path, command: &str, lang: Lang) -> Result<Vec<OsString>> {
    read(path, command, lang).with_context(|| say!(lang, THE_FILE, path.display()))
}

fn read(path: &Path, command: &str, lang: Lang) -> Result<Vec<OsString>> {
    let bytes = std::fs::read(path)?;
    if bytes.starts_with(b"PK") || bytes.starts_with(&[0xD0, 0xCF]) {
        let options = crate::job::answers_as_options(&bytes, lang)?.context(NO_SHEET.of(lang))?;
        return Ok(options.into_iter().map(|(name, value)| format!("--{name}={value}").into()).collect());
    }
    // Notepad may add a byte-order mark, or save as UTF-16 or in the system's code page.
    let fallback = if str::from_utf8(&bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    let table: Table = fallback.decode(&bytes).0.parse().map_err(|error: toml::de::Error| {
        anyhow!("{}", error.to_string().split_whitespace().collect::<Vec<_>>().join(" "))
    })?;
    let cli = Cli::command();
    let takes = |command: &str, name: &str| {
        cli.find_subcommand(command)
            .is_some_and(|command| command.get_arguments().any(|option| option.get_long() == Some(name)))
    };
    let (mut arguments, text) = (Vec::new(), |value: &Value| text(value, lang));
    for (key, value) in table {
        let name = key.replace('_', "-");
        ensure!(takes("optimize", &name) && name != "settings", say!(lang, NO_OPTION, key));
        let texts = match value {
            _ if !takes(command, &name) => continue,
            Value::Boolean(is_set) => {
                arguments.extend(is_set.then(|| format!("--{name}").into()));
                continue;
            }
            Value::Array(values) => values.iter().map(text).collect::<Result<Vec<_>>>()?,
            Value::Table(pairs) => {
                pairs.iter().map(|(heading, field)| Ok(format!("{heading}={}", text(field)?))).collect::<Result<_>>()?
            }
            value => vec![text(&value)?],
        };
        arguments.extend(texts.into_iter().map(|text| format!("--{name}={text}").into()));
    }
    Ok(arguments)
}

fn text(value: &Value, lang: Lang) -> Result<String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Integer(number) => Ok(number.to_string()),
        Value::Float(number) => Ok(number.to_string()),
        other => bail!(say!(lang, NO_TEXT, other.type_str())),
    }
}

phrases! {
    THE_FILE: "the settings file {0}", "le fichier de réglages {0}";
    NO_SHEET: "it has no Questions sheet; write one with annotate --ask", "il n'a pas de feuille Questions ; créez-en une avec annotate --ask";
    NO_OPTION: "“{0}” is not an option; sparesheet optimize --help lists them", "« {0} » n'est pas une option ; sparesheet optimize --help en donne la liste";
    NO_TEXT: "a {0} stands where a text or a number should", "une valeur de type {0} figure là où il faut un texte ou un nombre";
}
