//! Plants each usual fault in random sheets of one layout, and checks that it is named at its cell.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use sparesheet::{Options, Severity};

use crate::support::*;

const SHEETS: u64 = 40;
const COLUMNS: [char; 3] = ['H', 'I', 'J'];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    NotCumulative,
    NoFleet,
    NoUnits,
    OffByOne,
    Complement,
    TatInDays,
    WrongRow,
    SlippedAnchor,
    TypedOver,
    AsText,
    Stale,
    SumForProduct,
    MeanForProduct,
    ShortRange,
}

use Fault::*;

const FAULTS: [Fault; 14] = [
    NotCumulative,
    NoFleet,
    NoUnits,
    OffByOne,
    Complement,
    TatInDays,
    WrongRow,
    SlippedAnchor,
    TypedOver,
    AsText,
    Stale,
    SumForProduct,
    MeanForProduct,
    ShortRange,
];

struct Sheet {
    fleet: f64,
    /// n, MTBF, MDT, TAT, s and price.
    items: Vec<[f64; 6]>,
    /// The decimals of pasted values. `None` for formulas.
    decimals: Option<usize>,
    faulty_item: usize,
}

/// The textbook sum, which shares nothing with the product's.
fn poisson(stock: f64, mean: f64, cumulative: bool) -> f64 {
    let terms = (0..=stock as u32).scan(0.0, |term, count| {
        *term = if count == 0 { (-mean).exp() } else { *term * mean / f64::from(count) };
        Some(*term)
    });
    if cumulative { terms.sum() } else { terms.last().unwrap_or(0.0) }
}

impl Sheet {
    fn random(seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut whole = |low: u32, high: u32| f64::from(random.random_range(low..=high));
        let count = whole(4, 14) as usize;
        let items = (0..count)
            .map(|_| {
                [
                    whole(1, 6),
                    whole(50, 2000) * 1e3,
                    whole(1, 200),
                    whole(100, 4000),
                    whole(0, 6),
                    whole(100, 90_000) / 100.0,
                ]
            })
            .collect();
        Self {
            items,
            fleet: whole(2, 120),
            faulty_item: whole(1, count as u32 - 1) as usize,
            decimals: (seed % 2 == 1).then(|| whole(4, 9) as usize),
        }
    }

    /// An item's three results, each as its formula and its value.
    fn results(&self, index: usize, fault: Option<Fault>) -> [(String, f64); 3] {
        let ([n, mtbf, mdt, tat, s, price], r) = (self.items[index], index + 4);
        let (fleet, above) = (self.fleet, self.items[index.saturating_sub(1)]);
        let mean = fleet * n * tat / mtbf;
        let (arguments, sure) = match fault {
            Some(NotCumulative) => (format!("F{r},$B$1*B{r}*E{r}/C{r},FALSE"), poisson(s, mean, false)),
            Some(NoFleet) => (format!("F{r},B{r}*E{r}/C{r},TRUE"), poisson(s, mean / fleet, true)),
            Some(NoUnits) => (format!("F{r},$B$1*E{r}/C{r},TRUE"), poisson(s, mean / n, true)),
            Some(OffByOne) => (format!("F{r}+1,$B$1*B{r}*E{r}/C{r},TRUE"), poisson(s + 1.0, mean, true)),
            Some(TatInDays) => (format!("F{r},$B$1*B{r}*E{r}/24/C{r},TRUE"), poisson(s, mean / 24.0, true)),
            Some(WrongRow) => {
                (format!("F{r},$B$1*B{r}*E{r}/C{},TRUE", r - 1), poisson(s, mean * mtbf / above[1], true))
            }
            Some(SlippedAnchor) => (format!("F{r},B2*B{r}*E{r}/C{r},TRUE"), 1.0),
            _ => (format!("F{r},$B$1*B{r}*E{r}/C{r},TRUE"), poisson(s, mean, true)),
        };
        let sure = match fault {
            Some(Complement) => (format!("1-POISSON({arguments})"), 1.0 - sure),
            Some(TypedOver) => (String::new(), 0.4321),
            Some(Stale) => (format!("POISSON({arguments})"), poisson(s + 2.0, 3.0 * mean, true)),
            _ => (format!("POISSON({arguments})"), sure),
        };
        let up =
            (format!("(C{r}/B{r})/(C{r}/B{r}+D{r}+(1-H{r})*E{r})"), mtbf / n / (mtbf / n + mdt + (1.0 - sure.1) * tat));
        [sure, up, (format!("F{r}*G{r}"), s * price)]
    }

    /// The sheet's text, the cell where the fault is, and what that cell shows.
    fn written(&self, fault: Option<Fault>) -> (String, String, Vec<String>) {
        let rows: Vec<_> = (0..self.items.len())
            .map(|index| self.results(index, fault.filter(|_| index == self.faulty_item)))
            .collect();
        let (last, count) = (rows.len() + 3, rows.len() as f64);
        let is_counted = |index: usize| {
            !(fault == Some(AsText) && index == self.faulty_item
                || fault == Some(ShortRange) && index + 1 == rows.len())
        };
        let (product, sum) =
            (rows.iter().map(|row| row[1].1).product::<f64>(), rows.iter().map(|row| row[1].1).sum::<f64>());
        let totals = [
            (format!("1-PRODUCT(H4:H{last})"), 1.0 - rows.iter().map(|row| row[0].1).product::<f64>()),
            match fault {
                Some(SumForProduct) => (format!("SUM(I4:I{last})"), sum),
                Some(MeanForProduct) => (format!("AVERAGE(I4:I{last})"), sum / count),
                _ => (format!("PRODUCT(I4:I{last})"), product),
            },
            (
                format!("SUM(J4:J{})", last - usize::from(fault == Some(ShortRange))),
                (0..rows.len()).filter(|&index| is_counted(index)).map(|index| rows[index][2].1).sum(),
            ),
        ];
        let shown = |value: f64| format!("{value:.*}", self.decimals.unwrap_or(9));
        let cell = |(formula, value): &(String, f64)| {
            if self.decimals.is_some() || formula.is_empty() { shown(*value) } else { format!("={formula}→{value}") }
        };
        let mut lines = vec![format!("Fleet size|{}\n\n{HEADER}|1-p|Availability|Cost (k€)", self.fleet)];
        for (index, (item, row)) in self.items.iter().zip(&rows).enumerate() {
            let cost = if fault == Some(AsText) && index == self.faulty_item {
                format!("'{:.2}", row[2].1)
            } else {
                cell(&row[2])
            };
            lines.push(format!(
                "P{index}|{}|{}|{}|{cost}",
                item.map(|number| number.to_string()).join("|"),
                cell(&row[0]),
                cell(&row[1])
            ));
        }
        lines.push(format!("Total|||||||{}", totals.each_ref().map(cell).join("|")));
        let place = match fault {
            Some(SumForProduct | MeanForProduct) => format!("{}{}", COLUMNS[1], last + 1),
            Some(ShortRange) => format!("{}{}", COLUMNS[2], last + 1),
            _ => format!("{}{}", COLUMNS[if fault == Some(AsText) { 2 } else { 0 }], self.faulty_item + 4),
        };
        (lines.join("\n"), place, rows.iter().flatten().chain(&totals).map(|(_, value)| shown(*value)).collect())
    }
}

fn errors(sheet: &str) -> Vec<String> {
    let report = sparesheet::audit(&typed(sheet), &Options::default()).unwrap_or_default();
    assert_eq!(report.tables().len(), 1);
    report
        .findings()
        .iter()
        .filter(|finding| finding.severity() == Severity::Error)
        .filter_map(|finding| finding.cell())
        .collect()
}

#[test]
fn every_planted_fault_that_changes_a_value_is_found_at_its_cell_and_nothing_else() {
    let mut planted = 0;
    for sheet in (0..SHEETS).map(Sheet::random) {
        let (clean, _, right_values) = sheet.written(None);
        assert_eq!(errors(&clean), [""; 0], "{clean}");
        // Among pasted values, there is no formula to skip a text.
        for fault in FAULTS.into_iter().filter(|fault| sheet.decimals.is_none() || *fault != AsText) {
            let (faulty, cell, values) = sheet.written(Some(fault));
            let own =
                if cell.starts_with('H') { 3 * sheet.faulty_item..3 * sheet.faulty_item + 1 } else { 0..values.len() };
            if values[own.clone()] != right_values[own] {
                planted += 1;
                assert_eq!(errors(&faulty), [cell], "{fault:?}\n{faulty}");
            }
        }
    }
    assert_eq!(planted, 473);
}
