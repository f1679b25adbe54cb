//! Each item's stock in each place: from a column for each site, or from a list of item, site and quantity.

use super::fields::*;
use super::rules::BAD_SITE;
use super::sites::{LINK, Sites};
use crate::finding::{Findings, Severity};
use crate::recognise::field::{Field, NAME};
use crate::recognise::rules::{COMPETING, DOUBTFUL_VALUE};
use crate::recognise::{Column, Reading, Values, member_key, plain_text};
use crate::sheet::Value;
use crate::tables::common::MISSING_INPUT;
use crate::tables::part_numbers::{self, PART};
use crate::tables::results::Prominence::Added;
use crate::tables::results::{Computed, Gap, Input, Results, every};
use crate::tables::spares::rules::UNMATCHED_PARTS;
use crate::wording::{listed, phrases, say, shortened};

/// What formulas call the list.
pub const LIST: &str = "stock_list";

pub struct Stocks {
    /// By item, then by site.
    pub held: Vec<Vec<Computed>>,
    /// A test that fails once the list has a quantity that no item and site take.
    pub is_all_counted: Option<String>,
}

/// Reports the stock columns that name no site, and the sites that have none.
pub fn settle(reading: &mut Reading, sites: &Sites, has_list: bool, is_sought: bool, findings: &mut Findings) {
    let (all, lang) = (0..sites.names.len(), findings.lang);
    let own: Vec<_> = all.clone().map(|site| sites.own(&SITE_STOCK, site)).collect();
    take_total(reading, &own);
    let is_stray = |column: &&Column| *column.values.field.base() == SITE_STOCK && !own.contains(&column.values.field);
    for field in reading.inputs.columns.iter().filter(is_stray).map(|column| column.values.field).collect::<Vec<_>>() {
        let Some((place, heading)) = reading.set_aside(field.key, lang) else { continue };
        let names = listed(lang, sites.names.iter().map(|name| shortened(name)));
        findings.add(&BAD_SITE, place, say!(lang, NAMES_NO_SITE, heading, names)).ask();
    }
    let Some(first) = own.iter().find(|field| reading.has(field.key)) else {
        if !has_list && !is_sought {
            findings.add(&MISSING_INPUT, reading.origin(""), say!(lang, NO_STOCK));
        }
        return;
    };
    if has_list {
        let is_ours = reading
            .column(first.key)
            .and_then(|column| column.col)
            .is_none_or(|col| col > reading.outline().header.last.col);
        let finding = findings.add(&COMPETING, reading.origin(first.key), say!(lang, LIST_UNUSED));
        finding.severity = Severity::Warning;
        if !is_ours {
            finding.ask();
        }
    }
    for (site, field) in own.into_iter().enumerate().filter(|(_, field)| !reading.has(field.key)).collect::<Vec<_>>() {
        match reading.outline().empty_inputs.iter().find(|(empty, _)| *empty == field) {
            Some(&(_, col)) => {
                let zeros = Values::of(field, vec![0.0.into(); reading.count()]);
                reading.inputs.columns.push(Column::new(Some(col), &sites.names[site], zeros));
                let message = say!(lang, EMPTY_COLUMN, shortened(&sites.names[site]));
                findings.add(&DOUBTFUL_VALUE, reading.origin(field.key), message).severity = Severity::Note;
            }
            None if is_sought => {}
            None => {
                _ = findings.add(
                    &MISSING_INPUT,
                    sites.reading.place(NAME, site),
                    say!(lang, NO_COLUMN, shortened(&sites.names[site])),
                )
            }
        }
    }
}

/// A column headed “Stock” alone is a result if formulas add it up from the sites', or if it is their sum.
fn take_total(reading: &mut Reading, own: &[&'static Field]) {
    let Some(total) = reading.column(SITE_STOCK.key) else { return };
    let sum = |item: usize| own.iter().flat_map(|field| Input::of(reading, field).at(item)).sum::<f64>();
    let is_sum = own.iter().any(|field| reading.is_read_by(field.key, &total.values))
        || (0..reading.count()).all(|item| total.values.all[item] == Value::Number(sum(item)));
    if is_sum && reading.users_column(HELD.key).is_none() {
        let totals = reading.inputs.columns.extract_if(.., |column| *column.values.field == SITE_STOCK);
        reading
            .workings
            .columns
            .extend(totals.map(|total| Column { values: Values { field: &HELD, ..total.values }, ..total }));
    }
}

impl Stocks {
    pub fn of(
        reading: &Reading,
        sites: &Sites,
        list: Option<&Reading>,
        results: &mut Results,
        findings: &mut Findings,
    ) -> Self {
        let columns: Vec<Input> =
            (0..sites.names.len()).map(|site| Input::of(reading, sites.own(&SITE_STOCK, site))).collect();
        match list.filter(|_| !columns.iter().any(|column| column.is_given())) {
            Some(list) => Self::from_list(reading, sites, list, results, findings),
            None => {
                let held = (0..reading.count()).map(|item| columns.iter().map(|column| column.at(item)).collect());
                Self { held: held.collect(), is_all_counted: None }
            }
        }
    }

    fn from_list(
        reading: &Reading,
        sites: &Sites,
        list: &Reading,
        results: &mut Results,
        findings: &mut Findings,
    ) -> Self {
        let (lang, matched) = (findings.lang, part_numbers::matched(reading, list));
        let (named, quantity) = (Input::of(list, &LISTED_SITE), Input::of(list, &LISTED_STOCK));
        let keys: Vec<String> = sites.names.iter().map(|name| member_key(name)).collect();
        let mut held = vec![vec![Ok(0.0); keys.len()]; reading.count()];
        let mut unsound = Vec::new();
        for (item, rows) in matched.by_item.iter().enumerate() {
            let mut seen = Vec::new();
            for &row in rows {
                let (text, place) = (plain_text(named.value(row)), list.place(LISTED_SITE.key, row));
                let Some(site) = keys.iter().position(|key| *key == member_key(&text)) else {
                    if !matches!(named.value(row), Value::Error(_)) {
                        findings.add(&BAD_SITE, place, say!(lang, UNKNOWN_SITE, shortened(&text)));
                    }
                    unsound.push(item);
                    continue;
                };
                if seen.contains(&site) {
                    findings
                        .add(
                            &DOUBTFUL_VALUE,
                            place,
                            say!(lang, ADDED_UP, shortened(&reading.title(item)), shortened(&text)),
                        )
                        .ask();
                }
                seen.push(site);
                held[item][site] = held[item][site].and_then(|so_far| Ok(so_far + quantity.at(row)?));
            }
        }
        unsound.iter().for_each(|item| held[*item].fill(Err(Gap::Bad)));
        if let Some(&(row, _)) = matched.unlisted.first() {
            let parts =
                matched.unlisted.iter().map(|(row, _)| shortened(&plain_text(Input::of(list, &PART).value(*row))));
            findings.add(&UNMATCHED_PARTS, list.place(PART.key, row), say!(lang, UNLISTED, listed(lang, parts))).ask();
        }
        let of_item = part_numbers::of_this_part(reading, LIST, list);
        let names = sites.reading.values(NAME).map_or(&[][..], |names| &names.all);
        for (site, name) in sites.names.iter().enumerate() {
            let of_site = part_numbers::criterion(&format!("{LINK}.name_at_{site}"), names.iter());
            let sum = format!("SUMIFS({LIST}.all_quantity,{of_item},{LIST}.all_site,{of_site})");
            let column = results.add(SITE_STOCK.of_member(name), Added, &sum, |item| held[item][site]);
            column.formula.by_item = unsound.iter().map(|item| (*item, "NA()".to_owned().into())).collect();
        }
        let counted = every(held.iter().flatten().copied()).map(|all| all.iter().sum::<f64>());
        let left_out = counted.map(|counted| (0..list.count()).flat_map(|row| quantity.at(row)).sum::<f64>() - counted);
        let is_all_counted = left_out.ok().map(|left_out| format!("SUM({LIST}.all_quantity)-SUM(all_held)={left_out}"));
        Self { held, is_all_counted }
    }

    pub fn total(&self, item: usize) -> Computed {
        Ok(every(self.held[item].iter().copied())?.iter().sum())
    }

    /// By item, then by site, if every one is known.
    pub fn whole_numbers(&self) -> Option<Vec<Vec<u64>>> {
        self.held.iter().map(|held| held.iter().map(|stock| Some(stock.ok()? as u64)).collect()).collect()
    }
}

phrases! {
    NAMES_NO_SITE: "“{0}” looks like a stock, and names no site. The sites are {1}. Correct its heading, add its site, or ignore it.",
        "« {0} » ressemble à un stock, et ne nomme aucun site. Les sites sont {1}. Corrigez son en-tête, ajoutez son site, ou ignorez-le.";
    NO_STOCK: "The items have no stock. Add a column for each site, headed by its name, or a list of item, site and quantity. Or run sparesheet optimize to have the cheapest proposed.",
        "Les articles n'ont pas de stock. Ajoutez une colonne par site, avec son nom pour en-tête, ou une liste d'article, de site et de quantité. Ou lancez sparesheet optimize pour obtenir le moins cher.";
    NO_COLUMN: "The items have no stock column for “{0}”. Add one with that heading, even if it is empty.", "Les articles n'ont pas de colonne de stock pour « {0} ». Ajoutez-en une avec cet en-tête, même vide.";
    EMPTY_COLUMN: "This column is empty, so “{0}” holds no stock.", "Cette colonne est vide : « {0} » n'a aucun stock.";
    LIST_UNUSED: "The stocks are those of these columns, and the list of stocks by site is not used. To use the list, delete the columns.",
        "Les stocks sont ceux de ces colonnes, et la liste des stocks par site n'est pas utilisée. Pour utiliser la liste, supprimez les colonnes.";
    UNKNOWN_SITE: "No site is called “{0}”. Correct the name, or add its row to the sites.", "Aucun site ne s'appelle « {0} ». Corrigez le nom, ou ajoutez sa ligne aux sites.";
    ADDED_UP: "An earlier row gives the stock of “{0}” at “{1}” too, and the two are added up. Delete one, or confirm.",
        "Une ligne précédente donne aussi le stock de « {0} » à « {1} », et les deux sont additionnés. Supprimez-en une, ou confirmez.";
    UNLISTED: "These parts are not among the items, and their stock is not counted: {0}. Correct them, or confirm.", "Ces pièces ne figurent pas parmi les articles, et leur stock n'est pas compté : {0}. Corrigez-les, ou confirmez.";
}
