//! A right sheet, restated or given a twist, is read right or is provisional: never wrong and settled.

use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};
use proptest::test_runner::{Config, RngSeed};

use crate::support::typed;

#[derive(Clone, Debug)]
struct Item {
    units: u32,
    mtbf: f64,
    days: f64,
    stock: u32,
}

/// A heading, and how to get its number from hours or days. Some are words that the program does not know.
type Wording = (&'static str, fn(f64) -> f64);

const LIVES: [Wording; 12] = [
    ("MTBF (h)", |hours| hours),
    ("MTBF", |hours| hours),
    ("MTBF", |hours| hours / 8760.0),
    ("MTBF (années)", |hours| hours / 8760.0),
    ("MTBF ('000 h)", |hours| hours / 1e3),
    ("Predicted MTBF, days", |hours| hours / 24.0),
    ("Failure rate", |hours| 1e6 / hours),
    ("λ (FIT)", |hours| 1e9 / hours),
    ("Pannes par million d'heures", |hours| 1e6 / hours),
    ("Failures per year", |hours| 8760.0 / hours),
    ("Taux de panne (%/an)", |hours| 876_000.0 / hours),
    ("Endurance", |hours| hours),
];
const WAITS: [Wording; 6] = [
    ("TAT (days)", |days| days),
    ("Lead time", |days| days),
    ("Lead time", |days| days / 7.0),
    ("Délai (semaines)", |days| days / 7.0),
    ("Repair loop TAT in hours", |days| days * 24.0),
    ("Away for", |days| days),
];
const COUNTS: [&str; 6] = ["n", "Qty per tram", "Qté", "Montés", "Positions", "How many"];
const FLEETS: [&str; 7] = ["Fleet size", "Nombre de rames", "N", "Trams here", "Sets", "Fordon", "Population"];
const HARMLESS: [&str; 4] = ["Supplier|Acme", "Mass (kg)|12.5", "Code|4471", "Bin|17"];

/// Something that doubles the demand: a heading or a label, and its value.
const TWISTS: [(&str, &str); 7] = [
    ("Environment factor", "2"),
    ("Coefficient d'ambiance", "2"),
    ("K", "2"),
    ("MTBF achieved (%)", "50"),
    ("Shifts", "2"),
    ("NFF", "50 %"),
    ("Depots served", "2"),
];
const TAKEN_OUT: [&str; 4] = ["Deleted", "supprimé", "Not fitted", "Superseded by P7"];

#[derive(Clone, Copy, Debug)]
enum Twist {
    None,
    Column((&'static str, &'static str)),
    Label((&'static str, &'static str)),
    Row(&'static str),
}

fn risk(items: &[Item], fleet: f64) -> f64 {
    let at_most = |item: &Item| {
        let mean = fleet * f64::from(item.units) * item.days * 24.0 / item.mtbf;
        let terms = (1..=item.stock).scan(1.0, |term, count| {
            *term *= mean / f64::from(count);
            Some(*term)
        });
        (1.0 + terms.sum::<f64>()) * (-mean).exp()
    };
    1.0 - items.iter().map(at_most).product::<f64>()
}

fn item() -> impl Strategy<Value = Item> {
    (1u32..5, 20u32..200, 10u32..90, 2u32..9).prop_map(|(units, mtbf, days, stock)| Item {
        units,
        mtbf: f64::from(mtbf) * 1e3,
        days: days.into(),
        stock,
    })
}

fn twist() -> impl Strategy<Value = Twist> {
    prop_oneof![
        3 => Just(Twist::None),
        1 => select(&TWISTS[..]).prop_map(Twist::Column),
        1 => select(&TWISTS[..]).prop_map(Twist::Label),
        1 => select(&TAKEN_OUT[..]).prop_map(Twist::Row),
    ]
}

#[derive(Debug)]
struct Restated {
    sheet: String,
    risk: f64,
}

prop_compose! {
    fn restated()(
        items in prop::collection::vec(item(), 3..7),
        fleet in 2u32..40,
        (life, wait, count, label) in (select(&LIVES[..]), select(&WAITS[..]), select(&COUNTS[..]), select(&FLEETS[..])),
        extras in subsequence(&HARMLESS[..], 0..4),
        order in prop::collection::vec(any::<Index>(), 9),
        twist in twist(),
        (is_transposed, is_label_under) in (prop::bool::weighted(0.2), prop::bool::weighted(0.2)),
    ) -> Restated {
        let column = |heading: &str, cell: &dyn Fn(usize, &Item) -> String| {
            [heading.to_owned()].into_iter().chain(items.iter().enumerate().map(|(index, item)| cell(index, item))).collect::<Vec<_>>()
        };
        let mut columns = vec![
            column(count, &|_, item| item.units.to_string()),
            column(life.0, &|_, item| life.1(item.mtbf).to_string()),
            column(wait.0, &|_, item| wait.1(item.days).to_string()),
            column("Stock", &|_, item| item.stock.to_string()),
        ];
        columns.extend(extras.iter().filter_map(|extra| extra.split_once('|')).map(|(heading, cell)| column(heading, &|_, _| cell.to_owned())));
        let mut labels = format!("{label}|{fleet}");
        let risk = match twist {
            Twist::None => risk(&items, fleet.into()),
            Twist::Row(word) => {
                columns.push(column("Remark", &|index, _| if index == 0 { word } else { "" }.to_owned()));
                risk(&items[1..], fleet.into())
            }
            Twist::Column((heading, cell)) => {
                columns.push(column(heading, &|_, _| cell.to_owned()));
                risk(&items, f64::from(2 * fleet))
            }
            Twist::Label((text, value)) => {
                labels += &format!("\n{text}|{value}");
                risk(&items, f64::from(2 * fleet))
            }
        };
        (0..columns.len()).zip(&order).for_each(|(index, other)| columns.swap(index, other.index(index + 1)));
        columns.insert(0, column("Item", &|index, _| format!("Part {index}")));
        let row = |index: usize| columns.iter().map(|column| column[index].clone()).collect::<Vec<_>>();
        let lines = if is_transposed { columns.clone() } else { (0..=items.len()).map(row).collect() };
        let table = lines.iter().map(|line| line.join("|")).collect::<Vec<_>>().join("\n");
        Restated { sheet: if is_label_under { format!("{table}\n\n{labels}") } else { format!("{labels}\n\n{table}") }, risk }
    }
}

#[test]
fn a_result_is_right_or_provisional() {
    let config = Config { cases: 400, rng_seed: RngSeed::Fixed(12), failure_persistence: None, ..Config::default() };
    let settled = std::cell::Cell::new(0);
    let outcome = proptest::test_runner::TestRunner::new(config).run(&restated(), |Restated { sheet, risk }| {
        let report = sparesheet::audit(&typed(&sheet), &sparesheet::Options::default());
        for table in report.iter().flat_map(|report| report.tables()).filter(|table| !table.is_provisional()) {
            prop_assert_eq!(table.kind(), "spares", "{}", sheet);
            let found = table.total("stockout_risk");
            prop_assert!(
                found.is_none_or(|found| (found - risk).abs() < 1e-9),
                "{:?} for {} on\n{}",
                found,
                risk,
                sheet
            );
            settled.set(settled.get() + u32::from(found.is_some()));
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(settled.get() >= 8, "a program that always asks would pass: {} settled", settled.get());
}
