//! The sheets that we add go to people who have no command line, so its advice is left off them.

use std::borrow::Cow;

/// What comes before the advice, in a sentence that says something else first.
const LEAD_INS: [&str; 10] =
    [", or ", ", ou ", ", as with ", ", comme avec ", ", pass ", ", passez ", " : ", ": ", " (", "; sparesheet"];
const COMMANDS: [&str; 3] = ["sparesheet optimize", "sparesheet annotate", "sparesheet template"];

/// `text` without the clauses and the sentences that name an option.
pub fn without_commands(text: &str) -> Cow<'_, str> {
    if first_command(text).is_none() {
        return Cow::Borrowed(text);
    }
    let kept: Vec<String> = sentences(text).filter_map(shortened).collect();
    // A message that is all about an option is better whole than gone.
    if kept.is_empty() { Cow::Borrowed(text) } else { Cow::Owned(kept.join(" ")) }
}

/// The long names of the options that `text` advises.
#[cfg(any(test, target_family = "wasm"))]
pub fn options_named(text: &str) -> Vec<String> {
    let name = |(index, _): (usize, char)| {
        let rest = text[index..].strip_prefix("--")?;
        Some(rest.split(|c: char| !c.is_ascii_lowercase() && c != '-').next()?.to_owned())
    };
    outside_quotes(text).filter_map(name).collect()
}

fn shortened(sentence: &str) -> Option<String> {
    let Some(command) = first_command(sentence) else { return Some(sentence.to_owned()) };
    let is_lead_in = |(index, _): &(usize, char)| LEAD_INS.iter().any(|lead| sentence[*index..].starts_with(lead));
    let end = outside_quotes(&sentence[..command]).filter(is_lead_in).last()?.0;
    let head = sentence[..end].trim_end();
    // “If one does, pass…” says nothing without its end.
    let is_condition = sentence[end..].starts_with(", pass") && !head.contains(['“', '«']);
    (!is_condition).then(|| format!("{head}."))
}

fn first_command(text: &str) -> Option<usize> {
    let is_command = |(index, _): &(usize, char)| {
        let (before, rest) = text.split_at(*index);
        let is_option = rest.strip_prefix("--").is_some_and(|name| name.starts_with(|c: char| c.is_ascii_lowercase()));
        is_option && (before.is_empty() || before.ends_with([' ', '(']))
            || COMMANDS.iter().any(|command| rest.starts_with(command))
    };
    outside_quotes(text).find(is_command).map(|(index, _)| index)
}

fn sentences(text: &str) -> impl Iterator<Item = &str> {
    let ends = outside_quotes(text).filter(|(index, _)| text[*index..].starts_with(". ")).map(|(index, _)| index + 1);
    ends.chain([text.len()]).scan(0, |start, end| Some(text[std::mem::replace(start, end)..end].trim()))
}

/// What is quoted is the user's text.
fn outside_quotes(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut closing = None;
    text.char_indices().filter(move |&(_, c)| {
        let was_outside = closing.is_none();
        closing = match (closing, c) {
            (None, '“') => Some('”'),
            (None, '«') => Some('»'),
            (None, '"') => Some('"'),
            _ => closing.filter(|end| *end != c),
        };
        was_outside
    })
}

#[cfg(test)]
mod tests {
    use super::without_commands;

    #[test]
    fn the_advice_goes_and_the_facts_stay() {
        for (text, kept) in [
            ("It is 0.95. Correct it, or pass --fix.", "It is 0.95. Correct it."),
            (
                "Elle est fausse. Corrigez-la, ou passez --fix. Suivent : B2.",
                "Elle est fausse. Corrigez-la. Suivent : B2.",
            ),
            ("No column names it. If one does, pass --map \"No. 1=name\".", "No column names it."),
            ("C'est optimiste : --model backorder utilise la vraie attente.", "C'est optimiste."),
            ("Fill in “s”, pass --item-confidence 95%, or run sparesheet optimize.", "Fill in “s”."),
            ("“a. --b” is text. Type a number.", "“a. --b” is text. Type a number."),
        ] {
            assert_eq!(without_commands(text), kept);
        }
    }
}
