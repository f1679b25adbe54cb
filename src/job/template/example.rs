//! Lays a kind's example out on a sheet, inputs only.

use crate::annotate::looks;
use crate::recognise::field::{Bounds, Field, Measure, NAME};
use crate::sheet::plan::{Allowed, Content, NewCell, NewSheet, Validation};
use crate::sheet::style::Style;
use crate::sheet::{Area, At, Cell, Sheet, Value, Workbook};
use crate::tables::{Example, Kind};
use crate::wording::{LABELLED, Lang, phrases, say};

/// The row of the first labelled cell, under the title and a line of advice.
pub const FIRST_LABEL: u32 = 3;

pub fn put(sheet: &mut NewSheet, at: At, value: impl Into<Value>, style: Style) {
    sheet.cells.push(NewCell { at, content: Content::Value(value.into()), style });
}

pub fn label(sheet: &mut NewSheet, row: u32, field: &Field, lang: Lang) {
    put(sheet, At::new(row, 0), say!(lang, LABELLED, field.heading.of(lang), "").trim_end(), Style::PLAIN);
}

/// `totals` is how many rows to leave for the totals, which stand above the table so that it can grow.
pub fn inputs(kind: &Kind, example: &Example, totals: u32, spare_rows: u32, lang: Lang) -> NewSheet {
    let title = example.layout(kind).title.of(lang);
    let mut sheet = NewSheet { name: title.to_owned(), landscape: true, ..NewSheet::default() };
    put(&mut sheet, At::default(), title, looks::TITLE);
    let mut row = FIRST_LABEL;
    for &(field, value) in example.parameters {
        label(&mut sheet, row, field, lang);
        input(&mut sheet, Area::cell(At::new(row, 1)), field, &[typed(value, lang)], lang);
        row += 1;
    }
    row += totals + 1;
    let of_members = kind.schema.members().map(|(_, roles)| roles.inputs[0]);
    let members = example
        .linked
        .iter()
        .flat_map(|linked| linked.rows)
        .map(|row| typed(row.split(';').next().unwrap_or_default(), lang));
    let members: Vec<Value> = members.collect();
    for example in example.linked.iter().chain([example]) {
        row = table(&mut sheet, example, of_members.map(|field| (field, &members[..])), row, spare_rows, lang) + 3;
    }
    sheet
}

fn typed(text: &str, lang: Lang) -> Value {
    let text = text.split_once('|').map_or(text, |(en, fr)| if lang == Lang::Fr { fr } else { en });
    text.parse::<f64>().map_or_else(|_| if text.is_empty() { Value::Empty } else { text.into() }, Value::from)
}

/// Returns its last row. `members` are the field that takes a column for each member, and their names.
fn table(
    sheet: &mut NewSheet,
    example: &Example,
    members: Option<(&Field, &[Value])>,
    header: u32,
    spare_rows: u32,
    lang: Lang,
) -> u32 {
    let last = header + example.rows.len() as u32 + spare_rows;
    // A field of periods or of members comes last, and takes the rest of each row.
    let rest = example.columns.last().into_iter().cycle();
    let width = example.rows[0].split(';').count().max(example.columns.len()) as u32;
    for (col, field) in (0..width).zip(example.columns.iter().chain(rest)) {
        let value = |row: &&str| typed(row.split(';').nth(col as usize).unwrap_or_default(), lang);
        let rank = (col as usize + 1).saturating_sub(example.columns.len());
        let heading = match members.filter(|(of_members, _)| of_members == field) {
            Some((_, names)) => names[rank].clone(),
            None if field.spans_periods => say!(lang, MONTH, rank + 1).into(),
            None => field.heading.of(lang).into(),
        };
        put(sheet, At::new(header, col), heading, looks::HEADING);
        input(
            sheet,
            Area::column(col, header + 1, last),
            field,
            &example.rows.iter().map(value).collect::<Vec<_>>(),
            lang,
        );
    }
    sheet.heights.push((header, 34.0));
    last
}

fn input(sheet: &mut NewSheet, area: Area, field: &Field, values: &[Value], lang: Lang) {
    let format = match field.measure {
        Measure::Date | Measure::Chance | Measure::Risk => {
            field.shown.number_format(values.iter().filter_map(Value::number))
        }
        Measure::Usage(_) if field.bounds == Bounds::Share => "0%",
        _ if field.key == NAME => "@",
        Measure::Choice(_) | Measure::Text => looks::INDENTED,
        _ => "",
    };
    for (index, row) in area.rows().enumerate() {
        put(
            sheet,
            At::new(row, area.first.col),
            values.get(index).cloned().unwrap_or_default(),
            looks::INPUT.formatted(format),
        );
    }
    let allowed = match (field.measure, field.bounds) {
        (Measure::Choice(classes), _) => {
            let in_codes = classes.iter().any(|class| values.contains(&class.value()));
            let mut choices: Vec<String> = classes
                .iter()
                .map(|class| if in_codes { class.code } else { class.name.of(lang) }.to_owned())
                .collect();
            choices.sort();
            Allowed::OneOf(choices)
        }
        (Measure::Date, _) | (_, Bounds::Positive) => Allowed::Positive,
        (_, Bounds::NotNegative) => Allowed::NotNegative,
        (_, Bounds::WholeFrom(least)) => Allowed::WholeFrom(least.into()),
        (_, Bounds::Fraction | Bounds::OpenFraction | Bounds::Share | Bounds::UnderOne) => Allowed::Between(0.0, 1.0),
        (_, Bounds::Any) => Allowed::Anything,
    };
    sheet.validations.push(Validation { area, allowed, help: field.help.of(lang).to_owned() });
}

/// The sheet as it would be read from a file.
pub fn as_workbook(planned: &NewSheet) -> Workbook {
    let mut sheet = Sheet { name: planned.name.clone(), ..Sheet::default() };
    for cell in &planned.cells {
        if let Content::Value(value @ (Value::Number(_) | Value::Text(_))) = &cell.content {
            sheet.cells.put(cell.at.row, Cell { col: cell.at.col, value: value.clone(), ..Cell::default() });
        }
    }
    Workbook { sheets: vec![sheet], ..Workbook::default() }
}

phrases! {
    MONTH: "Month {0}", "Mois {0}";
}
