//! The language of errors, and the parser's own errors in French.

use std::ffi::OsString;

use clap::error::{ContextKind, ErrorKind};

use crate::wording::Lang;

/// That of `--lang`, or else the one that the environment asks for. It must not need the arguments to be valid.
pub fn language(arguments: &[OsString]) -> Lang {
    let words: Vec<_> = arguments.iter().map(|argument| argument.to_string_lossy()).collect();
    let mut values = words.iter().enumerate().filter_map(|(index, word)| match word.strip_prefix("--lang")? {
        "" => Some(words.get(index + 1)?.to_string()),
        rest => Some(rest.strip_prefix('=')?.to_owned()),
    });
    let mut of_system = ["LC_ALL", "LC_MESSAGES", "LANG"].into_iter().filter_map(|name| std::env::var(name).ok());
    let code = values.next_back().or_else(|| of_system.find(|value| !value.is_empty()));
    #[cfg(windows)]
    let code = code.or_else(sys_locale::get_locale);
    if code.is_some_and(|code| code.starts_with("fr")) { Lang::Fr } else { Lang::En }
}

/// `None` for a page of help.
pub fn in_french(error: &clap::Error) -> Option<String> {
    let part = |kind| error.get(kind).map(ToString::to_string).filter(|text| !text.is_empty());
    let [argument, value, command] =
        [ContextKind::InvalidArg, ContextKind::InvalidValue, ContextKind::InvalidSubcommand]
            .map(|kind| part(kind).unwrap_or_default());
    let fault = match error.kind() {
        ErrorKind::DisplayHelp | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand | ErrorKind::DisplayVersion => {
            return None;
        }
        ErrorKind::UnknownArgument => format!("l'option « {argument} » est inconnue."),
        ErrorKind::InvalidSubcommand => format!("la commande « {command} » est inconnue."),
        ErrorKind::MissingRequiredArgument => format!("il manque {argument}."),
        ErrorKind::InvalidValue | ErrorKind::ValueValidation if value.is_empty() => {
            format!("il manque la valeur de {argument}.")
        }
        ErrorKind::InvalidValue | ErrorKind::ValueValidation => {
            format!("« {value} » ne convient pas pour {argument}.{}", example(&argument))
        }
        _ => format!("les arguments ne conviennent pas ({argument})."),
    };
    let choices = part(ContextKind::ValidValue).map(|values| format!(" Valeurs possibles : {values}."));
    let closest = part(ContextKind::SuggestedArg).or_else(|| part(ContextKind::SuggestedSubcommand));
    let closest = closest.map(|name| format!(" Vouliez-vous dire « {name} » ?"));
    Some([Some(fault), choices, closest, Some(" Voyez --help.".to_owned())].into_iter().flatten().collect())
}

/// By the name that the option gives its value.
fn example(argument: &str) -> &'static str {
    match argument.rsplit(' ').next().unwrap_or_default() {
        "<RISK>" | "<TARGET>" | "<LEVEL>" => " Donnez une part entre 0 et 100 %, comme 5% ou 0,05.",
        "<N>" => " Donnez un nombre entier.",
        "<AMOUNT>" | "<SECONDS>" => " Donnez un nombre, comme 1500 ou 0.5.",
        "<HEADING=FIELD>" => " Écrivez EN-TÊTE=CHAMP, comme \"Attente=tat\".",
        _ => "",
    }
}
