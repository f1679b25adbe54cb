//! Several stocks side by side that share their inputs: a table each, with its own results.

use super::field::Field;
use super::header::{Header, HeaderColumn};
use super::layout::Layout;
use super::line::number_in;
use super::reading::Scenario;
use super::scan::{Scan, sample};
use super::vocabulary::{Level, Sense};
use super::words::{known_phrases, tokens};
use crate::sheet::{Area, At, Place, column_name};
use crate::wording::shortened;

known_phrases! {
    VARIANTS: "scenario|scénario|szenario|escenario|option|variant|variante|case|cas|alternative|hypothèse|policy|solution|lean|baseline|\
        robust|nominal|low|medium|high|current|existing|proposed|proposal|recommended|new|before|after|actuel|proposé|recommandé|\
        proposition|nouveau|avant|après|bas|basse|haut|haute|médian|optimised|optimized|optimisé|bronze|silver|gold";
}

/// A word that tells one stock from another: “baseline”, “B”, “2”, “95”. A year may be that of a stock count.
fn is_variant(word: &String) -> bool {
    VARIANTS.are(std::slice::from_ref(word))
        || ["a", "b", "c", "d"].contains(&word.as_str())
        || word.len() < 3 && word.parse::<u8>().is_ok()
}

/// A column that is a stock or one of its results.
struct Claim {
    headed: HeaderColumn,
    /// The heading of its group.
    group: Option<String>,
    says_variant: bool,
}

fn group_over(scan: &Scan, header: &Header, col: u32) -> Option<String> {
    let own = header.heading_place(scan, col).at.row;
    let row = own.checked_sub(1)?;
    let merged = scan.merged_at(header.sheet, At::new(row, col)).map(|area| area.first);
    let on_the_left = (col.saturating_sub(4).max(header.area.first.col + 1)..=col).rev().map(|col| At::new(row, col));
    merged.into_iter().chain(on_the_left).find_map(|at| scan.words(header.sheet, at)).map(|text| text.trim().to_owned())
}

/// Every column that may hold `field`, by its own words or by those that are left without the variant's.
fn claims(scan: &Scan, header: &Header, field: &'static Field) -> Vec<Claim> {
    let taken = header.inputs.iter().chain(&header.results).filter(|headed| headed.sense.field == field);
    let taken = taken
        .flat_map(|headed| headed.rivals.iter().chain([headed]))
        .map(|headed| (headed.col, &headed.text, Some(headed.sense)));
    let unread = header.unread.iter().filter(|heading| !scan.is_column_ignored(header.sheet, header.area, heading.col));
    let unread = unread
        .map(|heading| (heading.col, &heading.text, heading.senses.iter().copied().find(|sense| sense.field == field)));
    let claim = |(col, text, sense): (u32, &String, Option<Sense>)| {
        let group = group_over(scan, header, col);
        let named = |text: &str| {
            let words = tokens(text);
            let start = words.iter().take_while(|word| is_variant(word)).count();
            let end = words.len() - words.iter().rev().take_while(|word| is_variant(word)).count();
            let rests =
                [0..words.len(), 0..end, start..words.len(), start..end].into_iter().filter_map(|rest| words.get(rest));
            let mut senses = rests.map(|rest| scan.vocabulary.senses(&rest.join(" ")));
            let firm = senses.find(|senses| senses.iter().any(|sense| sense.level > Level::Loose))?;
            firm.iter().copied().find(|sense| sense.field == field)
        };
        let whole = format!("{} {text}", group.as_deref().unwrap_or_default());
        let sense = sense
            .filter(|sense| sense.level > Level::Loose)
            .or_else(|| named(text))
            .or_else(|| named(&whole))
            .or(sense)?;
        Some(Claim {
            headed: HeaderColumn::new(col, text, sense),
            group,
            says_variant: tokens(&whole).iter().any(is_variant),
        })
    };
    let mut all: Vec<Claim> = taken.chain(unread).filter_map(claim).collect();
    all.sort_by_key(|claim| claim.headed.col);
    all
}

/// The tables that one stands for, and whether their being scenarios is a guess. `index` is its own in the list.
pub fn split(scan: &Scan, layout: &Layout, index: usize) -> Option<(Vec<Layout>, bool)> {
    let (header, rows) = (&layout.header, &layout.body.rows);
    let mut stocks = claims(scan, header, header.schema.scenarios?);
    let numbers = |col: u32| {
        sample(rows).filter_map(move |row| {
            scan.evaluator
                .value(Place::new(header.sheet, row, col))
                .ok()?
                .number()
                .or_else(|| number_in(scan.grid(header.sheet).get(At::new(row, col))?))
        })
    };
    stocks.retain(|stock| numbers(stock.headed.col).next().is_some());
    if stocks.len() < 2 {
        return None;
    }
    let results: Vec<Vec<Claim>> = header.schema.results.iter().map(|field| claims(scan, header, field)).collect();
    let reads = |result: &Claim, stock: &Claim| {
        let read = scan.sources([Place::new(header.sheet, rows[0], result.headed.col)]);
        read.contains(&(header.sheet, Area::cell(At::new(rows[0], stock.headed.col))))
    };
    let count = stocks.len();
    let has_results =
        |stock: &Claim| results.iter().any(|all| all.len() == count || all.iter().any(|result| reads(result, stock)));
    let groups: Vec<Option<String>> = stocks.iter().map(|stock| stock.group.clone()).collect();
    let has_own_group =
        |stock: &Claim| stock.group.is_some() && groups.iter().filter(|group| **group == stock.group).count() == 1;
    let is_sure = |stock: &Claim| has_results(stock) || stock.says_variant;
    let main =
        header.input(stocks[0].headed.sense.field.key).filter(|main| main.rivals.is_empty()).map(|main| main.col);
    stocks.retain(|stock| {
        is_sure(stock)
            || Some(stock.headed.col) == main
            || has_own_group(stock) && stock.headed.sense.level >= Level::Strong
    });
    let rivals = header
        .inputs
        .iter()
        .filter(|headed| Some(headed.sense.field) == header.schema.scenarios)
        .flat_map(|headed| &headed.rivals);
    if stocks.len() < 2 || rivals.into_iter().any(|rival| stocks.iter().all(|stock| stock.headed.col != rival.col)) {
        return None;
    }
    let is_guess = stocks.iter().any(|stock| !is_sure(stock) && Some(stock.headed.col) != main);
    let owner = |all: &[Claim], rank: usize| match () {
        _ if all.len() == stocks.len() => rank,
        _ => stocks
            .iter()
            .position(|stock| reads(&all[rank], stock))
            .or_else(|| stocks.iter().rposition(|stock| stock.headed.col < all[rank].headed.col))
            .unwrap_or(0),
    };
    let mut common = layout.clone();
    common.header.inputs.retain(|headed| Some(headed.sense.field) != header.schema.scenarios);
    common.header.results.clear();
    let mut tables: Vec<Layout> = names(&stocks)
        .into_iter()
        .zip(&stocks)
        .enumerate()
        .map(|(rank, (name, stock))| {
            let mut table = common.clone();
            let sense = Sense { level: stock.headed.sense.level.max(Level::Strong), ..stock.headed.sense };
            table.header.inputs.push(HeaderColumn { sense, ..stock.headed.clone() });
            table.scenario = Some(Scenario {
                name,
                col: stock.headed.col,
                first: index,
                is_first: rank == 0,
                is_last: rank + 1 == stocks.len(),
            });
            table
        })
        .collect();
    let mut taken: Vec<u32> = stocks.iter().map(|stock| stock.headed.col).collect();
    for all in &results {
        for (rank, result) in all.iter().enumerate() {
            let own = &mut tables[owner(all, rank)].header.results;
            if !taken.contains(&result.headed.col)
                && own.iter().all(|other| other.sense.field != result.headed.sense.field)
            {
                own.push(result.headed.clone());
                taken.push(result.headed.col);
            }
        }
    }
    tables.iter_mut().for_each(|table| table.header.unread.retain(|heading| !taken.contains(&heading.col)));
    Some((tables, is_guess))
}

/// By their groups, or else their headings, or else their columns: whichever first tells them apart.
fn names(stocks: &[Claim]) -> Vec<String> {
    let ways: [fn(&Claim) -> Option<String>; 3] = [
        |stock| stock.group.clone(),
        |stock| Some(stock.headed.text.clone()),
        |stock| Some(format!("{} {}", stock.headed.text, column_name(stock.headed.col))),
    ];
    let all = ways
        .into_iter()
        .filter_map(|way| stocks.iter().map(|stock| Some(shortened(&way(stock)?))).collect::<Option<Vec<_>>>());
    let mut all = all.collect::<Vec<_>>();
    let is_distinct = |names: &Vec<String>| (1..names.len()).all(|index| !names[..index].contains(&names[index]));
    all.swap_remove(all.iter().position(is_distinct).unwrap_or(all.len() - 1))
}
