//! The comparison as text.

use std::io::{self, Write};

use super::*;
use crate::report::FileReport;
use crate::report::terminal::{BOLD, DIM, folded, write_findings, write_grid};
use crate::wording::printable;

const MOST_CHANGES: usize = 30;

/// With its sign. A share moves by points.
fn signed(effect: Option<f64>, field: &Field, lang: Lang) -> String {
    let Some(effect) = effect else { return "?".to_owned() };
    let text = figure(lang, effect.abs(), field.shown).replace('%', "pt");
    if effect == 0.0 { "0".to_owned() } else { format!("{}{text}", if effect > 0.0 { '+' } else { '-' }) }
}

pub fn write(out: &mut impl Write, files: &Both<FileReport>, tables: &[Revised], lang: Lang) -> io::Result<()> {
    let [old, new] = files.each_ref().map(|file| printable(&file.input.display().to_string()));
    writeln!(out, "{BOLD}{old} → {new}{BOLD:#}")?;
    tables.iter().try_for_each(|table| write_table(out, table, lang))?;
    if tables.iter().any(|table| !table.changes.is_empty()) {
        writeln!(out, "\n{DIM}{}{DIM:#}", METHOD.of(lang))?;
    }
    for (file, name) in files.iter().zip([old, new]) {
        writeln!(out, "\n{BOLD}{}{BOLD:#}", say!(lang, AUDIT_OF, name))?;
        write_findings(out, &file.report)?;
    }
    Ok(())
}

fn write_table(out: &mut impl Write, table: &Revised, lang: Lang) -> io::Result<()> {
    writeln!(out, "\n{BOLD}{}{BOLD:#}", printable(table.title()))?;
    let column =
        |heading: &str, cells: Vec<String>| (folded(heading), cells.iter().map(|cell| printable(cell)).collect());
    let of_headlines =
        |heading: &str, text: &dyn Fn(&Headline) -> String| column(heading, table.headlines.iter().map(text).collect());
    let change = |Headline { field, values: [old, new], .. }: &Headline| {
        old.number().zip(new.number()).map_or(String::new(), |(old, new)| signed(Some(new - old), field, lang))
    };
    if !table.headlines.is_empty() {
        write_grid(
            out,
            &[
                of_headlines("", &|headline| table.heading(headline.field, lang)),
                of_headlines(OLD.of(lang), &|headline| text_of(headline.field, &headline.values[0], 0.0, lang)),
                of_headlines(NEW.of(lang), &|headline| text_of(headline.field, &headline.values[1], 0.0, lang)),
                of_headlines(DIFFERENCE.of(lang), &change),
            ],
        )?;
    }
    let moved = table.moved();
    let effects = |all: &[&Effects]| -> Vec<_> {
        let of_headline = |(index, headline, _): &(usize, &Headline, _)| {
            let cells = all.iter().map(|effects| signed(effects.get(*index).copied().flatten(), headline.field, lang));
            column(&table.heading(headline.field, lang), cells.collect())
        };
        moved.iter().map(of_headline).collect()
    };
    let rest: Effects = table.headlines.iter().map(|headline| headline.rest).collect();
    let has_rest = moved.iter().any(|(_, headline, _)| headline.rest != Some(0.0));
    if !moved.is_empty() && (has_rest || table.lots.len() < table.changes.len()) {
        let mut steps = table.lot_steps();
        steps.extend(has_rest.then(|| Step { label: say!(lang, REST), effects: &rest }));
        let labels = (vec![say!(lang, BY_INPUT)], steps.iter().map(|step| printable(&step.label)).collect());
        write_grid(out, &[vec![labels], effects(&steps.iter().map(|step| step.effects).collect::<Vec<_>>())].concat())?;
    }
    let mut changes = table.by_weight();
    changes.truncate(MOST_CHANGES);
    if let Some(first) = changes.first() {
        let shown = |side: usize| changes.iter().map(|change| shortened(&change.shown[side])).collect();
        let labels = (vec![say!(lang, BY_CHANGE)], changes.iter().map(|change| printable(&change.label())).collect());
        let mut columns = vec![labels, column(OLD.of(lang), shown(0)), column(NEW.of(lang), shown(1))];
        if !first.inner.effects.is_empty() {
            columns.extend(effects(&changes.iter().map(|change| &change.inner.effects).collect::<Vec<_>>()));
        }
        write_grid(out, &columns)?;
    }
    let more =
        (table.changes.len() > MOST_CHANGES).then(|| say!(lang, MORE_CHANGES, table.changes.len() - MOST_CHANGES));
    more.iter()
        .chain(&table.verdict(lang))
        .chain(&table.notes)
        .try_for_each(|line| writeln!(out, "  {}", printable(line)))
}

phrases! {
    AUDIT_OF: "Audit of {0}", "Audit de {0}";
    MORE_CHANGES: "… and {0} more changes, with -o or --format json.", "… et {0} autres modifications, avec -o ou --format json.";
}
