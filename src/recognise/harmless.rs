//! What a column or a labelled number that is not read appears to be, from its words and from its values.

use std::collections::HashSet;

use super::dates;
use super::line::number_in;
use super::scan::{Scan, holds_figure, plain_text, sample};
use super::units::Unit;
use super::vocabulary::unit_of;
use super::words::{folded, is_placeholder, known_phrases, tokens};
use crate::sheet::{At, Cell};

known_phrases! {
    /// They end the heading of a code, or start it in French.
    CODES: "no|nr|num|numéro|id|code|ref|reference|réf|référence|index|nsn|niin|ean|sku|pn|p/n|sn|s/n|key|nummer|codigo";
    /// What describes a thing or a document, and enters no method.
    DESCRIPTIONS: "mass|weight|masse|poids|gewicht|peso|length|width|height|depth|diameter|size|dimension|volume|area|surface|longueur|\
        largeur|hauteur|profondeur|diamètre|taille|encombrement|voltage|tension|power|puissance|pressure|pression|temperature|\
        speed|vitesse|flow|débit|latitude|longitude|criticality|criticité|priority|priorité|severity|gravité|category|catégorie|class|\
        classe|family|famille|group|groupe|rank|rang|ata|chapter|chapitre|bin|shelf|rack|aisle|location|emplacement|casier|étagère|allée|\
        warehouse|magasin|store|zone|room|position|pos|drawing|plan|figure|fig|serial|série|batch|supplier|vendor|manufacturer|maker|\
        fournisseur|fabricant|constructeur|lieferant|hersteller|proveedor|phone|tel|téléphone|fax|postcode|zip|revision|rev|révision|\
        indice|version|edition|page|sheet|feuille|document|doc|project|projet|affaire|contract|contrat|customer|client|quote|devis|\
        invoice|facture|po|purchase order|work order|wo|ot|work package|wbs|report|rapport|rig|bench|banc|ticket|account|compte|cost center|cost centre|centre de coût|date|\
        author|auteur|technician|technicien|operator|opérateur|user|utilisateur|demandeur|requester|by|shift|équipe|poste|crew|\
        department|atelier|description|désignation|libellé|comment|commentaire|remark|remarque|note|observation|cause|symptom|symptôme|\
        failure mode|mode de défaillance|reason|motif|colour|color|couleur|material|matière|model|modèle|brand|marque";
    /// Figures of buying and storing that no result here depends on.
    TRADE: "moq|eoq|minimum order|min order|pack size|pack quantity|conditionnement|colisage|reorder point|reorder level|reorder quantity|\
        point de commande|seuil de commande|safety stock|stock de sécurité|shelf life|péremption|warranty|garantie|vat|tva|tax|taxe|\
        freight|shipping cost|frais de port|customs|douane|contingency|margin|marge|repair cost|repair price|coût de réparation|\
        labour cost|labor cost|main d'œuvre|holding cost|coût de possession";
    WAITS: "time|delay|transit|délai|temps|durée";
    EXPIRIES: "shelf life|péremption|warranty|garantie";
    YEARS: "year|année|jahr|baujahr|año|installed|built|commissioned|mise en service|millésime";
    /// Alone, they say where a row stands in a list or in the calendar.
    POSITIONS: "line|ligne|row|item|seq|year|année|month|mois|week|semaine|quarter|trimestre|issue|fiscal year|exercice";
    /// With one of these, a heading is a quantity of its own, whatever else it says: "Supplier delay", "Temperature factor".
    QUANTITIES: "per|rate|taux|factor|facteur|coefficient|coef|ratio|share|part de|multiplier|derating|quantity|quantité|count|nombre|\
        time|temps|durée|duration|delay|délai|hour|heure|day|jour|life|vie|mtbf|mttf|tat|demand|demande|usage|fleet|parc|flotte|spare|\
        stock|off|fitted|installed|transit|on";
    PHYSICAL_UNITS: "kg|g|lb|lbs|mm|cm|m2|m3|dm3|l|v|kv|vdc|vac|w|kw|mw|kva|kwh|mwh|bar|psi|hz|rpm|oc";
    MONEY: "cost|coût|price|prix|amount|montant|kosten|preis|coste|costo|precio";
}

/// Whether a heading or a label shows that its numbers are no input of any kind. In the plural, it counts: "Positions".
pub fn by_words(text: &str) -> bool {
    let name = folded(text.split(['(', '[']).next().unwrap_or(text));
    let last = name.split(|c: char| !c.is_alphabetic()).rfind(|word| !word.is_empty()).unwrap_or_default();
    let is_plural =
        last.len() > 3 && last.ends_with('s') && !last.ends_with("ss") && !["poids", "dimensions"].contains(&last);
    describes(text) && (!is_plural || TRADE.are_in(&tokens(&name)))
}

/// Whether a heading says that its column only describes the rows.
pub fn describes(text: &str) -> bool {
    let (name, rest) = text.split_once(['(', '[']).unwrap_or((text, ""));
    let (words, unit) = (tokens(name), tokens(rest));
    let is_timed =
        !rest.is_empty() && matches!(unit_of(text), Some(Unit::Time(_) | Unit::Rate(_))) || text.contains('%');
    let is_code = CODES.end(&words)
        || words.len() > 1 && words[words.len() - 1] == "number"
        || CODES.start(&words) && (words[0] != "no" || name.contains('°'));
    // A sentence may start or end with any word: "Bases served by this store".
    let is_described =
        words.len() <= 3 && (DESCRIPTIONS.start(&words) || DESCRIPTIONS.end(&words)) || PHYSICAL_UNITS.end(&words);
    TRADE.are_in(&words)
        && (!matches!(unit_of(text), Some(Unit::Time(_))) && !WAITS.are_in(&words) || EXPIRIES.are_in(&words))
        || PHYSICAL_UNITS.are(&unit) && unit != ["w"]
        || POSITIONS.are(&words)
        || (is_code || is_described) && !is_timed && !QUANTITIES.are_in(&words) && !MONEY.are_in(&words)
}

pub fn are_years(text: &str, numbers: &[f64]) -> bool {
    YEARS.are_in(&tokens(text))
        && numbers.iter().all(|number| number.fract() == 0.0 && (1950.0..2100.0).contains(number))
}

pub fn is_money(text: &str) -> bool {
    matches!(unit_of(text), Some(Unit::Money(_))) || MONEY.are_in(&tokens(text))
}

/// What a column holds, whatever its heading.
#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Nothing,
    /// Each distinct text, and how many cells there are.
    Words(HashSet<String>, usize),
    Dates,
    /// Numbers that tell rows apart.
    Codes,
    Quantities(Vec<f64>),
}

impl Content {
    /// `is_first` among the columns of its table, or nearly.
    pub fn of(scan: &Scan, sheet: usize, col: u32, rows: &[u32], is_first: bool) -> Self {
        let shows = |cell: &&Cell| !cell.is_blank() && !cell.value.text().is_some_and(is_placeholder);
        let at = |row: u32| scan.grid(sheet).get(At::new(row, col)).filter(shows);
        // A column that is nearly empty is judged on all its cells.
        let filled: Vec<&Cell> = rows.iter().copied().filter_map(at).collect();
        let cells: Vec<&Cell> = sample(&filled).collect();
        let is_date =
            |cell: &Cell| scan.format(cell).date || cell.value.text().is_some_and(|text| dates::parse(text).is_some());
        let figures: Vec<&Cell> = cells.iter().copied().filter(|cell| holds_figure(cell)).collect();
        let numbers: Vec<f64> = figures.iter().copied().filter_map(number_in).collect();
        match () {
            _ if cells.is_empty() => Self::Nothing,
            _ if 2 * figures.len() < cells.len() => {
                Self::Words(cells.iter().map(|cell| plain_text(&cell.value).trim().to_owned()).collect(), cells.len())
            }
            _ if 2 * figures.iter().filter(|cell| is_date(cell)).count() > figures.len() => Self::Dates,
            _ if are_codes(&numbers, is_first) => Self::Codes,
            _ => Self::Quantities(numbers),
        }
    }

    /// A few words that come again and again, and so sort the rows.
    pub fn is_classes(&self) -> bool {
        matches!(self, Self::Words(words, count) if (2..=4).contains(&words.len()) && *count >= 2 * words.len())
    }
}

fn are_codes(numbers: &[f64], is_first: bool) -> bool {
    let digits = |number: &f64| number.log10().floor();
    let step = numbers.get(1).map_or(0.0, |second| second - numbers[0]);
    // 1, 2, 3 or 10, 20, 30, or a stretch of either. A sample of a long list takes wider steps.
    let is_usual = step == 1.0 || numbers.first() == Some(&step) && step == 10.0 || numbers.len() > 49;
    let numbers_the_rows = is_first && is_usual && numbers.windows(2).all(|pair| pair[1] - pair[0] == step);
    let are_long = numbers.iter().all(|number| digits(number) >= 6.0 && digits(number) == digits(&numbers[0]))
        && numbers.iter().any(|number| number % 10.0 != 0.0);
    numbers.len() > 2
        && numbers.iter().all(|number| number.fract() == 0.0)
        && (numbers_the_rows && step > 0.0 || are_long)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn descriptions_are_harmless_and_quantities_are_not() {
        let harmless = "Weight (kg)|Masse unitaire|Drawing no.|N° de plan|Code fournisseur|ATA|Bin|MOQ|Shelf life (months)|Rev|\
                        Serial number|Rating (kW)|Year|VAT %|Criticité";
        let not = "No. off|No fault found|Supplier delay|Temperature factor|Hours per year|Qty on order|Scrap %|Fleet size|\
                   Duty|Supplier price|Store (days)|Number of sites|Transit (w)|Number|Shifts|Positions|Douane (j)|Bases served by this store";
        harmless.split('|').for_each(|text| assert!(by_words(text), "{text}"));
        not.split('|').for_each(|text| assert!(!by_words(text), "{text}"));
    }
}
