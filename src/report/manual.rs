//! The pages of `explain`, in Markdown. `docs/rules.md` and `docs/tables.md` are these pages put together.

use std::fmt::Write;

use super::entries;
use crate::audit::{CAUSES, WRONG_VALUE};
use crate::finding::Rule;
use crate::recognise::field::{Field, Fields, Join};
use crate::tables::{Example, Formula, Kind, Prominence, Results};
use crate::wording::{LABELLED, Lang, phrases, say};

pub fn overview(rules: &[&Rule], lang: Lang) -> String {
    let mut page = format!("{}\n\n", KINDS.of(lang));
    for layout in Kind::examples().map(|(kind, example)| example.layout(kind)) {
        let _ = writeln!(page, "  {:<26}{}", layout.name, layout.title.of(lang));
    }
    let _ = writeln!(page, "\n{}\n", RULES.of(lang));
    rules.iter().for_each(|rule| {
        _ = writeln!(
            page,
            "  {:<26}{:<15}{}",
            rule.name,
            entries::severity(rule.severity).of(lang),
            rule.title.of(lang)
        )
    });
    page + "\n" + MORE.of(lang) + "\n"
}

pub fn of_rule(rule: &Rule, lang: Lang) -> String {
    let (severity, example) =
        (entries::severity(rule.severity).of(lang), say!(lang, LABELLED, EXAMPLE.of(lang), rule.example.of(lang)));
    let mut page =
        format!("## {}\n\n{} ({severity}). {}\n\n{example}\n", rule.name, rule.title.of(lang), rule.about.of(lang));
    if rule.name == WRONG_VALUE.name {
        let _ = writeln!(page, "\n| Cause | {} |\n| --- | --- |", MEANING.of(lang));
        CAUSES.iter().for_each(|cause| _ = writeln!(page, "| `{}` | {} |", cause.name, cause.brief.of(lang)));
    }
    page
}

/// `results` are those of the example, and so hold its formulas.
pub fn of_kind(kind: &Kind, example: &Example, results: &Results, lang: Lang) -> String {
    let (schema, layout) = (&kind.schema, example.layout(kind));
    let mut page = format!("## {}\n\n{}. {}\n", layout.name, layout.title.of(lang), layout.about.of(lang));
    if example.variant.is_some() {
        let has_steps = results.columns.iter().any(|column| column.field.is_step);
        let steps = results
            .columns
            .iter()
            .filter(|column| if has_steps { column.field.is_step } else { column.prominence == Prominence::Added });
        let _ = writeln!(page, "\n{}", say!(lang, SAME_FIELDS, schema.kind));
        let steps = steps.map(|column| (column.field, column.formula.usual.as_ref().map(Formula::text)));
        write_results(&mut page, (if has_steps { STEP } else { RESULT }).of(lang), steps.collect(), &[], lang);
        return page;
    }
    write_inputs(&mut page, COLUMN.of(lang), schema.inputs, lang);
    write_inputs(&mut page, LABELLED_CELL.of(lang), schema.parameters, lang);
    for link in schema.links.iter().filter(|link| link.to.needs.is_empty()) {
        let key = if let Join::Key(field) = link.by { Some(field) } else { None };
        let fields: Vec<_> = key.iter().chain(link.to.inputs).copied().collect();
        write_inputs(&mut page, link.columns.of(lang), &fields, lang);
    }
    let columns = results.groups.as_ref().map_or(&results.columns, |groups| &groups.columns);
    let of_rows = columns
        .iter()
        .filter(|column| column.field.member.is_none())
        .map(|column| (column.field, column.formula.usual.as_ref().map(Formula::text)));
    let of_totals = results
        .totals
        .iter()
        .filter(|total| total.field.member.is_none())
        .map(|total| (total.field, total.formula.as_ref().map(Formula::text)));
    let declared = if results.groups.is_some() { &[] } else { schema.results };
    write_results(&mut page, RESULT.of(lang), of_rows.collect(), declared, lang);
    write_results(&mut page, TOTAL.of(lang), of_totals.collect(), schema.totals, lang);
    page
}

fn write_inputs(page: &mut String, title: &str, fields: &[&Field], lang: Lang) {
    if !fields.is_empty() {
        let _ = writeln!(page, "\n| {title} | {} | {} |\n| --- | --- | --- |", HEADINGS.of(lang), MEANING.of(lang));
    }
    for field in fields {
        let listed = field
            .words
            .iter()
            .flat_map(|list| list.split('|'))
            .filter(|word| !word.starts_with('!'))
            .map(|word| word.trim_start_matches(['~', '/', '*']));
        let mut words = vec![field.heading.en, field.heading.fr];
        words.dedup();
        let known = words.iter().map(|word| word.to_lowercase()).collect::<Vec<_>>();
        words.extend(listed.filter(|word| !known.iter().any(|known| known.starts_with(&word.to_lowercase()))).take(3));
        let _ = writeln!(page, "| `{}` | {} | {} |", field.key, words.join(", "), field.help.of(lang));
    }
}

/// A member's key ends in eight hexadecimal digits, which would mean nothing to a reader.
fn names_a_member(formula: &str) -> bool {
    formula.split(|c: char| !c.is_alphanumeric()).any(|word| word.len() == 8 && u32::from_str_radix(word, 16).is_ok())
}

fn write_results(
    page: &mut String,
    title: &str,
    mut results: Vec<(&'static Field, Option<&str>)>,
    declared: Fields,
    lang: Lang,
) {
    let others: Vec<_> = declared
        .iter()
        .filter(|field| !results.iter().any(|(known, _)| known.key == field.key))
        .map(|field| (*field, None))
        .collect();
    results.extend(others);
    if !results.is_empty() {
        let _ = writeln!(page, "\n| {title} | {} | {} |\n| --- | --- | --- |", MEANING.of(lang), FORMULA.of(lang));
    }
    for (field, formula) in results {
        let formula = formula
            .filter(|formula| formula.len() <= 90 && !field.is_snapshot && !names_a_member(formula))
            .map_or(String::new(), |formula| format!("`{formula}`"));
        let _ = writeln!(
            page,
            "| `{}` | {} | {formula} |",
            field.key,
            format!("{}. {}", field.heading.of(lang), field.help.of(lang)).trim_end()
        );
    }
}

phrases! {
    KINDS: "Kinds of table:", "Types de tableau :";
    RULES: "Rules:", "Règles :";
    MORE: "Run sparesheet explain NAME for one of them.", "Lancez sparesheet explain NOM pour l'un d'eux.";
    EXAMPLE: "Example", "Exemple";
    MEANING: "Meaning", "Sens";

    COLUMN: "Column", "Colonne";
    LABELLED_CELL: "Labelled cell", "Cellule libellée";
    HEADINGS: "Some of its headings", "Quelques en-têtes";
    RESULT: "Result of a row", "Résultat d'une ligne";
        STEP: "Step", "Étape";
    SAME_FIELDS: "It is a table of the kind `{0}`, with the same inputs and results.", "C'est un tableau du type `{0}`, avec les mêmes données et les mêmes résultats.";
    TOTAL: "Total", "Total";
    FORMULA: "Formula", "Formule";
}
