//! A formula as a product of cells and a constant, which is how most of a sheet's arithmetic shows its meaning.

use super::scan::Scan;
use crate::sheet::Place;
use crate::sheet::formula::{self, BinaryOp, Expr, UnaryOp};

/// How many helper cells in a row are seen through.
const DEEPEST: u32 = 4;

#[derive(Clone, Debug, PartialEq)]
pub struct Product {
    pub constant: f64,
    /// Each cell, and 1 if it multiplies or -1 if it divides.
    pub factors: Vec<(Place, i32)>,
}

pub struct ProductReader<'a> {
    pub scan: &'a Scan<'a>,
    /// Whether a cell stays a factor, though it is a product itself.
    pub is_known: &'a dyn Fn(Place) -> bool,
}

impl ProductReader<'_> {
    /// `None` unless the cell holds a formula that only multiplies and divides.
    pub fn of_cell(&self, place: Place) -> Option<Product> {
        self.cell(place, DEEPEST)
    }

    pub fn of_expr(&self, expr: &Expr, place: Place) -> Option<Product> {
        self.expr(expr, place, DEEPEST)
    }

    fn cell(&self, place: Place, depth: u32) -> Option<Product> {
        let text = self.scan.grid(place.sheet).get(place.at)?.formula.as_ref().filter(|text| text.len() < 400)?;
        self.expr(&formula::parse(text).ok()?, place, depth)
    }

    fn expr(&self, expr: &Expr, place: Place, depth: u32) -> Option<Product> {
        let constant = |constant: f64| Product { constant, factors: Vec::new() };
        match expr {
            Expr::Binary(op @ (BinaryOp::Mul | BinaryOp::Div), left, right) => {
                let (mut left, right) = (self.expr(left, place, depth)?, self.expr(right, place, depth)?);
                let power = if *op == BinaryOp::Mul { 1 } else { -1 };
                left.constant *= right.constant.powi(power);
                left.factors.extend(right.factors.iter().map(|(cell, own)| (*cell, own * power)));
                (left.factors.len() <= 16).then_some(left)
            }
            Expr::Unary(UnaryOp::Plus | UnaryOp::Single, operand) => self.expr(operand, place, depth),
            _ => match self.scan.evaluator.precedents(expr, place)[..] {
                [] => self.scan.evaluator.expression(expr, place, &|_| None).ok()?.number().map(constant),
                [(sheet, area)] if area.first == area.last && is_reference(expr) => {
                    let cell = Place { sheet, at: area.first };
                    let is_helper = depth > 0 && sheet == place.sheet && !(self.is_known)(cell);
                    let inner = is_helper.then(|| self.cell(cell, depth - 1)).flatten();
                    let own = || Product { constant: 1.0, factors: vec![(cell, 1)] };
                    Some(inner.filter(|inner| !inner.factors.is_empty()).unwrap_or_else(own))
                }
                _ => None,
            },
        }
    }
}

fn is_reference(expr: &Expr) -> bool {
    matches!(expr, Expr::Reference(_) | Expr::Name(_) | Expr::SheetName(..) | Expr::Table(_))
}

/// Whether a factor does no more than change a unit of time, or a multiple of one.
pub fn is_conversion(factor: f64) -> bool {
    let usual = [1.0, 7.0, 12.0, 24.0, 30.0, 365.0 / 12.0, 52.0, 60.0, 168.0, 365.0, 720.0, 730.0, 8760.0];
    let is_power_of_ten =
        |ratio: f64| [0.0, 2.0, 3.0, 6.0, 9.0].iter().any(|power| (ratio.log10().abs() - power).abs() < 2e-3);
    usual.iter().any(|usual| is_power_of_ten(factor / usual) || is_power_of_ten(factor * usual))
}
