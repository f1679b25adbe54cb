//! Every formula that a kind can declare resolves, whichever of its inputs a table has.

use proptest::prelude::*;

use super::{Options, compute};
use crate::math::testing::seeded;
use crate::recognise::field::{Field, Measure, Schema};
use crate::sheet::{Cell, Sheet, Value, Workbook};
use crate::tables::{KINDS, Settings};

/// Draws the next choice from a list made by proptest.
struct Draws(std::iter::Cycle<std::vec::IntoIter<u8>>);

impl Draws {
    fn one_in(&mut self, count: u8) -> bool {
        self.0.next().unwrap().is_multiple_of(count)
    }

    /// A likely value, and now and then a zero or a bad one, which have formulas of their own.
    fn value(&mut self, field: &Field, item: usize) -> Value {
        match field.measure {
            _ if field.key == "condition" => "E1+E2".into(),
            _ if field.key == "supplied_by" => ["-", "Part 0", "Part 0"][item].into(),
            _ if field.key == "site" => "Part 1".into(),
            _ if self.one_in(19) => "?!".into(),
            Measure::Text => format!("Part {item}").into(),
            Measure::Choice(classes) => classes[usize::from(self.0.next().unwrap()) % classes.len()].value(),
            _ if self.one_in(23) => 0.0.into(),
            Measure::Date => (45_000.0 + 40.0 * item as f64).into(),
            Measure::Chance | Measure::Usage(_) => 0.9.into(),
            Measure::Risk | Measure::TimeOfDay => 0.1.into(),
            Measure::Time => (100.0 * (item + 1) as f64).into(),
            _ => 2.0.into(),
        }
    }

    fn sheet(&mut self, name: &str, inputs: &[&Field], parameters: &[&Field], needs: &str) -> Sheet {
        let mut sheet = Sheet { name: name.to_owned(), ..Sheet::default() };
        let mut put = |row: usize, col: usize, value: Value| {
            sheet.cells.put(row as u32, Cell { col: col as u32, value, ..Cell::default() })
        };
        let is_needed =
            |field: &Field| needs.split([' ', '!', '+']).chain(["name", "part"]).any(|key| key == field.key);
        for (row, field) in parameters.iter().enumerate() {
            if is_needed(field) || self.one_in(if needs.contains("units!") { 9 } else { 3 }) {
                put(row, 0, field.heading.en.into());
                put(row, 1, self.value(field, 9));
            }
        }
        let is_rival = |field: &Field| ["mtbf", "demand", "history"].contains(&field.key) && needs.contains("tat");
        let chosen: Vec<_> = inputs
            .iter()
            .filter(|field| {
                is_needed(field) || !is_rival(field) && self.one_in(if needs.contains("units!") { 9 } else { 2 })
            })
            .collect();
        let columns = chosen.into_iter().flat_map(|field| match field.spans_periods {
            true => ["Jan 2024", "Feb 2024", "Mar 2024"].map(|month| (field, month)).to_vec(),
            false if field.heading.en == "Stock" && field.key == "stock" => {
                ["Part 0", "Part 1", "Part 2"].map(|site| (field, site)).to_vec()
            }
            false => vec![(field, field.heading.en)],
        });
        for (col, (field, heading)) in columns.enumerate() {
            put(20, col, heading.into());
            (0..3).for_each(|item| put(21 + item, col, self.value(field, item)));
        }
        sheet
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn every_variant_resolves(draws in prop::collection::vec(any::<u8>(), 997), optimises: bool) {
        let (mut draws, mut reached) = (Draws(draws.into_iter().cycle()), Vec::new());
        let is_whole = |schema: &&Schema| !schema.needs.is_empty() || schema.members().is_some();
        for schema in KINDS.iter().map(|kind| &kind.schema).filter(is_whole) {
            let alone = schema.needs.iter().map(|needs| (*needs, None));
            let linked = schema.links.iter().map(|link| (*schema.needs_if_linked.first().unwrap_or_else(|| &schema.needs[0]), Some(link.to)));
            for (needs, list) in alone.chain(linked).flat_map(|variant| [variant; 6]) {
                let mut sheets = vec![draws.sheet("Table", schema.inputs, schema.parameters, needs)];
                let members = schema.members().map(|(link, _)| link.to);
                for list in list.filter(|list| members != Some(*list)).into_iter().chain(members) {
                    let key = schema.keys().take(usize::from(members != Some(list)));
                    let inputs: Vec<_> = key.chain(list.inputs.iter().copied()).collect();
                    let needs = if members == Some(list) { "fleet supplied_by" } else { list.needs.last().unwrap_or_else(|| &list.needs_if_linked[0]) };
                    sheets.push(draws.sheet("List", &inputs, list.parameters, needs));
                }
                let options = Options { kind: Some(schema.kind.to_owned()), ..Options::default() };
                let settings = Settings { optimise: optimises.then_some(std::time::Duration::ZERO), ..Settings::BRIEF };
                let (book, hints) = (Workbook { sheets, ..Workbook::default() }, crate::recognise::Hints { kind: options.kind.clone(), ..Default::default() });
                let all = compute::all(compute::Input { hints: &hints, ..compute::Input::plain(&book, &options) }, settings);
                reached.extend(all.unwrap().tables.iter().map(|table| &table.kind.schema));
            }
        }
        prop_assert_eq!(KINDS.iter().find(|kind| !reached.contains(&&kind.schema)).map(|kind| kind.schema.kind), None);
    }
}

#[test]
fn a_declaration_that_means_nothing_is_refused() {
    use crate::tables::resolve::{self, BadDeclaration};
    use crate::tables::{Formula, Links, Table};

    let book = crate::read::workbook(b"Item,MTBF (h),MDT (h)\nPump,950,50\n").unwrap();
    let mut computed =
        compute::all(compute::Input::plain(&book, &Options::default()), Settings::BRIEF).unwrap().tables.remove(0);
    let mut resolved = |text: &str| {
        computed.results.columns[0].formula.usual = Formula::declared(text);
        let table = Table { id: 0, kind: computed.kind, reading: &computed.reading, results: &computed.results };
        resolve::all(table, &Links::default())
            .map(|()| table.results.columns[0].formula.of(0).unwrap().expr().to_string())
    };
    assert_eq!(resolved("mtbf+time"), Ok("mtbf+NA()".to_owned()));
    assert_eq!(resolved("mtfb+1"), Err(BadDeclaration::UnknownName("mtfb".into(), "mtfb+1".into())));
    assert_eq!(resolved("log.mtbf"), Err(BadDeclaration::UnknownName("log.mtbf".into(), "log.mtbf".into())));
    assert_eq!(resolved("mtbf+("), Err(BadDeclaration::Syntax("mtbf+(".into())));
}
