//! Tries one small edit at a time on a wrong formula, or on a helper that it reads. One that makes it right proves the
//! fault, names it, and is the mend.

use std::rc::Rc;

use super::known::Known;
use super::slips::{number, truth};
use crate::recognise::{Outline, is_conversion};
use crate::sheet::formula::BinaryOp::{self, Add, Div, Mul, Sub};
use crate::sheet::formula::{self, Evaluator, Expr, Reference};
use crate::sheet::{Area, At, Place, Value};

/// A longer formula has too many edits, some of which would fit by chance.
const MOST_NODES: usize = 80;
const MOST_CELLS: usize = 24;
const MOST_HELPERS: usize = 5;
const CONVERSIONS: [f64; 14] =
    [24.0, 8760.0, 730.0, 168.0, 365.0, 12.0, 60.0, 7.0, 100.0, 1e3, 1e6, 1e9, 730.0 / 24.0, 8760.0 / 168.0];

/// The formula that a cell should have, as it reads at `origin`.
#[derive(Clone, Debug)]
pub struct Mend {
    pub place: Place,
    pub text: Rc<str>,
    pub origin: At,
}

impl Mend {
    pub fn formula(&self) -> String {
        formula::moved(&self.text, self.origin, self.place.at).into_owned()
    }
}

/// An edit of the formula at `place`.
pub struct Repair {
    pub place: Place,
    pub expr: Expr,
    text: Rc<str>,
}

impl Repair {
    pub fn new(place: Place, expr: Expr) -> Self {
        Self { place, text: expr.to_string().into(), expr }
    }

    pub fn mend(&self, place: Place) -> Mend {
        Mend { place, text: Rc::clone(&self.text), origin: self.place.at }
    }
}

pub fn moving(expr: &Expr, area_of: impl Fn(&Reference) -> Option<Area>) -> Expr {
    expr.rewritten(&mut |node| match node {
        Expr::Reference(reference) => {
            Expr::Reference(Reference { area: area_of(&reference).unwrap_or(reference.area), ..reference })
        }
        other => other,
    })
}

pub fn copied(expr: &Expr, from: At, to: At) -> Expr {
    moving(expr, |reference| Some(reference.copied(from, to)))
}

/// The numbers typed in a formula, 0 and 1 aside.
pub fn typed_numbers(expr: &Expr) -> Vec<f64> {
    let mut numbers = Vec::new();
    expr.walk(&mut |node| {
        numbers.extend(number(node).filter(|number| ![0.0, 1.0].contains(number) && !numbers.contains(number)))
    });
    numbers
}

/// `expr` with one node changed, in each way that `changes` gives for each node.
fn edits(expr: &Expr, changes: &dyn Fn(&Expr) -> Vec<Expr>) -> Vec<Expr> {
    let mut all = changes(expr);
    match expr {
        Expr::Unary(op, operand) => {
            all.extend(edits(operand, changes).into_iter().map(|new| Expr::Unary(*op, Box::new(new))))
        }
        Expr::Binary(op, left, right) => {
            all.extend(edits(left, changes).into_iter().map(|new| new.by(*op, (**right).clone())));
            all.extend(edits(right, changes).into_iter().map(|new| (**left).clone().by(*op, new)));
        }
        Expr::Call(name, arguments) => {
            for (index, argument) in arguments.iter().enumerate() {
                all.extend(edits(argument, changes).into_iter().map(|new| {
                    let mut arguments = arguments.clone();
                    arguments[index] = new;
                    Expr::Call(name.clone(), arguments)
                }));
            }
        }
        _ => {}
    }
    all
}

/// The sorts of edit, the likeliest slips first.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Ranges,
    References,
    Constants,
    Operators,
    Units,
    Terms,
}

pub const ALL_SORTS: [Sort; 6] =
    [Sort::Ranges, Sort::References, Sort::Constants, Sort::Operators, Sort::Units, Sort::Terms];

pub struct Mender<'a> {
    pub known: &'a Known<'a>,
    /// It gives the values that the formulas read.
    pub evaluator: &'a Evaluator<'a>,
    pub outline: &'a Outline,
    /// The first and the last row that a range should have.
    pub rows: (u32, u32),
    /// The columns of a run of periods.
    pub periods: &'a [u32],
    /// The table's parameters and totals.
    pub lone: Vec<Place>,
}

impl Mender<'_> {
    fn sheet_of(&self, reference: &Reference, from: Place) -> Option<usize> {
        reference.sheet.as_deref().map_or(Some(from.sheet), |name| self.known.book.sheet_index(name))
    }

    fn reference(&self, to: Place, from: Place) -> Reference {
        let sheet = (to.sheet != from.sheet).then(|| self.known.book.sheets[to.sheet].name.clone());
        Reference { sheet, area: Area::cell(to.at), fixed: [to.at.row != from.at.row || to.sheet != from.sheet; 4] }
    }

    /// The cells that a formula at `from` might be meant to read.
    fn candidates(&self, from: Place) -> Vec<Expr> {
        let row = self
            .outline
            .area
            .columns()
            .map(|col| Place::new(from.sheet, from.at.row, col))
            .filter(|_| self.known.is_in_items(from));
        let is_figure = |place: &Place| {
            *place != from
                && !self.periods.contains(&place.at.col)
                && self.evaluator.value(*place).is_ok_and(|value| value.number().is_some())
        };
        let cells = self.lone.iter().copied().chain(row).filter(is_figure).take(MOST_CELLS);
        cells.map(|cell| Expr::Reference(self.reference(cell, from))).collect()
    }

    /// Reading a figure that we do not know may be meant, so only a cell that is known, or no figure, can be a slip.
    fn may_be_a_slip(&self, reference: &Reference, from: Place) -> bool {
        let place = Place { sheet: self.sheet_of(reference, from).unwrap_or(from.sheet), at: reference.area.first };
        self.known.has(place) || self.evaluator.value(place).is_ok_and(|value| value.number().is_none())
    }

    /// An item's formula with each reference to another row of its table brought back to its own.
    pub fn on_own_row(&self, expr: &Expr, place: Place) -> Expr {
        moving(expr, |reference| {
            let at = reference.area.first;
            let is_near = (self.outline.header.last.row..=self.outline.area.last.row + 1).contains(&at.row);
            let is_merged = || {
                self.known.book.sheets[place.sheet]
                    .merged
                    .iter()
                    .any(|area| area.first == at && area.rows().contains(&place.at.row))
            };
            let is_off = is_near
                && at == reference.area.last
                && reference.sheet.is_none()
                && !self.lone.contains(&Place { at, ..place });
            (is_off && self.known.is_in_items(place) && !is_merged()).then(|| Area::cell(At::new(place.at.row, at.col)))
        })
    }

    /// Each range over the table's rows or periods made to cover them all, and no more.
    pub fn whole_ranges(&self, expr: &Expr, place: Place) -> Expr {
        let ((top, foot), is_item) = (self.rows, self.known.is_in_items(place));
        moving(expr, |reference| {
            let Area { first, last } = reference.area;
            match (self.periods.first(), self.periods.last()) {
                _ if self.sheet_of(reference, place) != Some(self.outline.sheet) => None,
                (Some(&left), Some(&right))
                    if first.row == last.row && first.col < last.col && first.col <= right && last.col >= left =>
                {
                    Some(Area::new(At { col: left, ..first }, At { col: right, ..last }))
                }
                _ => (first.row < last.row && first.row <= foot && last.row >= top && (!is_item || reference.fixed[0])
                    || !is_item && top + 1 == foot && (top..=foot).contains(&first.row))
                .then(|| Area::new(At::new(top, first.col), At::new(foot, last.col))),
            }
        })
    }

    /// A sum or a product of a column's cells, taken one by one, with the one that it lacks.
    fn longer_chains(&self, expr: &Expr, place: Place) -> Vec<Expr> {
        let Expr::Binary(op @ (Add | Mul), _, last) = expr else { return Vec::new() };
        let Expr::Reference(last) = &**last else { return Vec::new() };
        let (mut rows, col) = (Vec::new(), last.area.first.col);
        expr.walk(&mut |node| {
            rows.extend(if let Expr::Reference(cell) = node {
                Some(cell.area.first).filter(|at| at.col == col).map(|at| at.row)
            } else {
                None
            })
        });
        let is_a_chain = rows.len() > 1 && !self.known.is_in_items(place) && self.outline.rows.len() <= MOST_NODES;
        let lacking = self.outline.rows.iter().filter(|row| is_a_chain && !rows.contains(row));
        lacking
            .map(|row| {
                expr.clone()
                    .by(*op, Expr::Reference(Reference { area: Area::cell(At::new(*row, col)), ..last.clone() }))
            })
            .collect()
    }

    fn edits(&self, sort: Sort, expr: &Expr, place: Place) -> Vec<Expr> {
        let candidates =
            if matches!(sort, Sort::References | Sort::Terms) { self.candidates(place) } else { Vec::new() };
        let is_figure = |node: &Expr| {
            truth(node).is_none() && !matches!(node, Expr::Reference(range) if range.area.first != range.area.last)
        };
        let by = |node: &Expr, ops: &[BinaryOp], others: &[Expr]| -> Vec<Expr> {
            let pairs = ops.iter().flat_map(|op| others.iter().map(move |other| (*op, other)));
            pairs.filter(|_| is_figure(node)).map(|(op, other)| node.clone().by(op, other.clone())).collect()
        };
        match sort {
            Sort::Ranges => [self.whole_ranges(expr, place), self.on_own_row(expr, place)]
                .into_iter()
                .chain(edits(expr, &|node| self.longer_chains(node, place)))
                .collect(),
            Sort::References => self.other_references(expr, place, &candidates),
            Sort::Constants => edits(expr, &|node| match (truth(node), number(node)) {
                (Some(truth), _) => vec![Expr::Constant(Value::Bool(!truth))],
                (_, Some(typed)) => {
                    // A factor of the user's own is no slip for 1.
                    let one = (typed.fract() == 0.0 && typed != 1.0).then_some(1.0);
                    let all = CONVERSIONS
                        .into_iter()
                        .chain([1e-3, 1e-6, 1e-9])
                        .chain(one)
                        .chain((typed.fract() == 0.0).then_some([typed + 1.0, typed - 1.0]).into_iter().flatten());
                    all.map(Expr::number).collect()
                }
                _ => Vec::new(),
            })
            .into_iter()
            .filter(|edited| !drops_a_factor(expr, edited))
            .collect(),
            Sort::Operators => edits(expr, &|node| match node {
                Expr::Binary(Add | Sub | Mul | Div | BinaryOp::Pow, left, right) => {
                    [Mul, Div, Add, Sub, BinaryOp::Pow].map(|op| (**left).clone().by(op, (**right).clone())).into()
                }
                Expr::Call(name, all) if ["SUM", "PRODUCT", "AVERAGE"].contains(&name.as_str()) => {
                    ["SUM", "PRODUCT"].map(|name| Expr::call(name, all.clone())).into()
                }
                _ => Vec::new(),
            }),
            // A unit is best converted where it is read.
            Sort::Units => [Mul, Div]
                .into_iter()
                .flat_map(|op| {
                    edits(expr, &|node| by(node, &[op], &CONVERSIONS.map(Expr::number)[..12])).into_iter().rev()
                })
                .collect(),
            Sort::Terms => edits(expr, &|node| {
                let complement = is_figure(node).then(|| Expr::number(1.0).by(Sub, node.clone()));
                let mut all = by(node, &[Mul, Div, Add, Sub, BinaryOp::Pow], &candidates);
                all.extend(by(node, &[Add, Sub], &[Expr::number(1.0)]).into_iter().chain(complement));
                match node {
                    Expr::Binary(Add | Sub, left, right) if number(right) == Some(1.0) => all.push((**left).clone()),
                    Expr::Binary(Sub, left, right) if number(left) == Some(1.0) => all.push((**right).clone()),
                    _ => all.extend(
                        candidates.iter().filter(|_| is_figure(node)).map(|other| other.clone().by(Div, node.clone())),
                    ),
                }
                all
            }),
        }
    }

    fn other_references(&self, expr: &Expr, place: Place, candidates: &[Expr]) -> Vec<Expr> {
        let others = |node: &Expr| match node {
            Expr::Reference(own) if own.area.first != own.area.last => {
                let shifted = |col: u32| Area::column(col, own.area.first.row, own.area.last.row);
                let cols = self.outline.area.columns().filter(|col| {
                    own.area.first.col == own.area.last.col && (self.may_be_a_slip(own, place) || *col == place.at.col)
                });
                cols.take(MOST_CELLS)
                    .map(|col| Expr::Reference(Reference { area: shifted(col), ..own.clone() }))
                    .collect()
            }
            Expr::Reference(own) if self.may_be_a_slip(own, place) => {
                let At { row, col } = own.area.first;
                let around = [(row.wrapping_sub(1), col), (row + 1, col), (row, col.wrapping_sub(1)), (row, col + 1)];
                let around = around.into_iter().filter(|(row, col)| *row < u32::MAX && *col < u32::MAX);
                let around = around.map(|(row, col)| {
                    Expr::Reference(Reference { area: Area::cell(At::new(row, col)), ..own.clone() })
                });
                let is_figure = |cell: &Expr| {
                    self.evaluator.copied(&Expr::call("COUNT", [cell.clone()]), place.at, place) == Ok(1.0.into())
                };
                candidates.iter().cloned().chain(around.filter(is_figure)).collect()
            }
            _ if number(node).is_some_and(|typed| typed > 1.0) => candidates
                .iter()
                .filter(|cell| matches!(cell, Expr::Reference(cell) if cell.fixed[0]))
                .cloned()
                .collect(),
            _ => Vec::new(),
        };
        // A cell that is read twice has slipped in both places, or in one.
        let mut nodes: Vec<Expr> = Vec::new();
        expr.walk(&mut |node| {
            nodes.extend(
                (matches!(node, Expr::Reference(_) | Expr::Constant(_)) && !nodes.contains(node)).then(|| node.clone()),
            )
        });
        let everywhere = |old: &Expr| {
            let replaced = |new: Expr| expr.rewritten(&mut |node| if node == *old { new.clone() } else { node });
            others(old).into_iter().map(replaced).collect::<Vec<_>>()
        };
        nodes.iter().flat_map(everywhere).chain(edits(expr, &others)).collect()
    }

    /// What the formula at `place` gives once `repair` is made on its row, or in the one cell that all rows read.
    pub fn value(&self, place: Place, repair: &Repair, depth: usize) -> Option<Value> {
        if place == self.target(place, repair) {
            return self.evaluator.copied(&repair.expr, repair.place.at, place).ok();
        }
        let through = self.known.parsed(place).filter(|_| depth < MOST_HELPERS)?.rewritten(&mut |node| {
            let is_cell = matches!(node, Expr::Reference(_) | Expr::Name(_) | Expr::Table(_));
            match (if is_cell { self.evaluator.precedents(&node, place) } else { Vec::new() })[..] {
                [(sheet, area)] if area.first == area.last && !self.known.has(Place { sheet, at: area.first }) => {
                    self.value(Place { sheet, at: area.first }, repair, depth + 1).map_or(node, Expr::Constant)
                }
                _ => node,
            }
        });
        self.evaluator.copied(&through, place.at, place).ok()
    }

    /// The cell that `repair` changes for the formula at `place`.
    pub fn target(&self, place: Place, repair: &Repair) -> Place {
        let follows_rows = self.known.is_in_items(repair.place) && self.known.is_in_items(place);
        if follows_rows { Place::new(repair.place.sheet, place.at.row, repair.place.at.col) } else { repair.place }
    }

    /// The first edit after which every one of `cells` passes. They have one formula.
    pub fn search(&self, cells: &[Place], sorts: &[Sort], passes: &dyn Fn(usize, &Value) -> bool) -> Option<Repair> {
        let own = self.known.parsed(cells[0])?;
        let is_in_reach = |helper: &Place| !self.known.is_in_items(*helper) || helper.at.row == cells[0].at.row;
        let helpers = self.known.trace(&own, cells[0]).helpers.into_iter().filter(is_in_reach).take(MOST_HELPERS);
        let mut formulas: Vec<(Place, Expr)> =
            helpers.filter_map(|place| Some((place, self.known.parsed(place)?))).collect();
        formulas.push((cells[0], own));
        formulas.retain(|(_, expr)| {
            let mut count = 0;
            expr.walk(&mut |_| count += 1);
            count <= MOST_NODES
        });
        sorts.iter().find_map(|&sort| {
            formulas.iter().find_map(|(place, expr)| {
                let edited = self.edits(sort, expr, *place).into_iter().filter(|edited| edited != expr);
                let holds = |repair: &Repair| {
                    cells
                        .iter()
                        .enumerate()
                        .all(|(index, cell)| self.value(*cell, repair, 0).is_some_and(|value| passes(index, &value)))
                };
                let trial = |expr: Expr| Repair { place: *place, expr, text: "".into() };
                edited.map(trial).find(holds).map(|repair| Repair::new(repair.place, repair.expr))
            })
        })
    }
}

/// Whether an edit turns a factor that is no conversion into 1, as in a total for two sites.
fn drops_a_factor(own: &Expr, edited: &Expr) -> bool {
    let factors = |expr: &Expr| {
        let mut all = Vec::new();
        expr.walk(&mut |node| {
            if let Expr::Binary(op @ (Mul | Div), left, right) = node {
                all.extend(number(left).filter(|_| *op == Mul).into_iter().chain(number(right)));
            }
        });
        all
    };
    factors(own).into_iter().zip(factors(edited)).any(|(old, new)| new == 1.0 && !is_conversion(old))
}
