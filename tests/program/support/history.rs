//! Three items with a year of demand, and what scipy makes of them.

pub const DEMANDS: [[i32; 12]; 3] =
    [[0, 3, 2, 0, 3, 0, 0, 2, 2, 0, 0, 3], [0, 0, 0, 4, 0, 0, 0, 9, 0, 0, 2, 0], [5, 4, 6, 5, 5, 4, 6, 5, 5, 6, 4, 5]];
/// Each one's name, lead time in periods, stock and price.
pub const PARTS: [&str; 3] = ["A-1|1|4|10", "B-2|2|9|200", "C-3|0.5|5|35"];
pub const NO_STOCKOUT: [f64; 3] = [0.9667549137156249, 0.9350044025906179, 0.9545499198517324];
pub const HISTORY_RISK: f64 = 0.1371631404674155;
pub const POISSON_RISK: f64 = 0.05102517890190106;
pub const MONTHS: &str =
    "Jan 2023|Feb 2023|Mar 2023|Apr 2023|May 2023|Jun 2023|Jul 2023|Aug 2023|Sep 2023|Oct 2023|Nov 2023|Dec 2023";

pub fn joined(cells: impl IntoIterator<Item = impl ToString>) -> String {
    cells.into_iter().map(|cell| cell.to_string()).collect::<Vec<_>>().join("|")
}

/// The items' rows, with `periods` in place of each one's demands.
pub fn rows_with(periods: impl Fn(usize, [i32; 12]) -> String) -> String {
    (0..3).map(|item| format!("{}|{}", PARTS[item], periods(item, DEMANDS[item]))).collect::<Vec<_>>().join("\n")
}

/// The table under `headings`, with its lead times in `unit`.
pub fn history(unit: &str, headings: &str) -> String {
    format!("Part|Lead time ({unit})|Stock|Unit cost|{headings}\n{}", rows_with(|_, demands| joined(demands)))
}
