//! Looks up the page of a rule or of a kind.

use super::{Error, rules, template};
use crate::report::manual;
use crate::tables::{Example, Kind};
use crate::wording::Lang;

/// The page of a rule or of a kind of table, in Markdown. With no topic, the list of them. The topics `rules` and
/// `kinds` give all the pages of each.
///
/// ```
/// let page = sparesheet::explain(Some("missing-fleet"), sparesheet::Lang::En)?;
/// assert!(page.contains("--fleet 20"));
/// # Ok::<(), sparesheet::Error>(())
/// ```
pub fn explain(topic: Option<&str>, lang: Lang) -> Result<String, Error> {
    let Some(topic) = topic else { return Ok(manual::overview(&rules().collect::<Vec<_>>(), lang)) };
    let mut pages: Vec<String> =
        rules().filter(|rule| [rule.name, "rules"].contains(&topic)).map(|rule| manual::of_rule(rule, lang)).collect();
    // A list that only feeds a table is described with it.
    let is_wanted = |(kind, example): &(&Kind, &Example)| {
        let mut lists = kind.schema.links.iter().filter(|link| link.to.needs.is_empty() && example.variant.is_none());
        [example.layout(kind).name, "kinds"].contains(&topic) || lists.any(|link| link.to.kind == topic)
    };
    for (kind, example) in Kind::examples().filter(is_wanted) {
        pages.push(manual::of_kind(kind, example, &template::results_of_example(kind, example, lang)?, lang));
    }
    if pages.is_empty() {
        return Err(Error::unknown(
            super::error::A_TOPIC,
            topic,
            rules().map(|rule| rule.name).chain(Kind::template_names()),
            lang,
        ));
    }
    Ok(pages.join("\n"))
}
