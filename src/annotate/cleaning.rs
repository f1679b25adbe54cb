//! The pieces of formula that stand between a user's cell and its quantity: units, typed text, and guards.

use crate::recognise::field::{Bounds, Class, Field, Measure};
use crate::recognise::{Ancestry, BAD, Cleaning, Scale, Values};
use crate::sheet::formula::BinaryOp::{Div, Eq, Ge, Gt, Le, Lt, Mul, Ne, Sub};
use crate::sheet::formula::Expr;
use crate::sheet::{At, Value};
use crate::wording::Lang;

/// More spellings than this make too long a formula to read.
const MOST_SPELLINGS: usize = 8;
const MOST_ARGUMENTS: usize = 250;

pub fn not_available() -> Expr {
    Expr::call("NA", [])
}

pub fn either(test: Expr, then: Expr, otherwise: Expr) -> Expr {
    Expr::call("IF", [test, then, otherwise])
}

/// `formula`, or #N/A once any of `tests` is true.
pub fn unless(mut tests: Vec<Expr>, formula: Expr) -> Expr {
    while tests.len() > 1 {
        tests = tests.chunks(MOST_ARGUMENTS).map(|tests| Expr::call("OR", tests)).collect();
    }
    tests.pop().into_iter().fold(formula, |formula, test| either(test, not_available(), formula))
}

/// An empty value compares as, and is written as, empty text.
pub fn literal(value: &Value) -> Expr {
    match value {
        Value::Empty => Expr::Constant("".into()),
        Value::Error(_) => not_available(),
        value => Expr::Constant(value.clone()),
    }
}

/// A text in a formula has 255 characters at most.
fn holds(cell: Expr, value: &Value) -> Expr {
    match value.text().filter(|text| text.chars().count() > 200) {
        Some(long) => Expr::call("LEFT", [cell, Expr::number(200.0)])
            .by(Eq, literal(&long.chars().take(200).collect::<String>().into())),
        None => cell.by(Eq, literal(value)),
    }
}

/// The quantity that a cell's number stands for.
pub fn quantity(cell: Expr, scale: Scale) -> Expr {
    match (scale.inverse, scale.divisor()) {
        _ if scale.complement => Expr::number(1.0).by(Sub, quantity(cell, Scale::times(scale.factor))),
        (true, divisor) => Expr::number(divisor.unwrap_or(1.0 / scale.factor)).by(Div, cell),
        (false, Some(1.0)) => cell,
        (false, Some(divisor)) => cell.by(Div, Expr::number(divisor)),
        (false, None) => cell.by(Mul, Expr::number(scale.factor)),
    }
}

/// The number that a cell must hold to show a quantity.
pub fn number(of: Expr, scale: Scale) -> Expr {
    let whole = scale.divisor().unwrap_or(1.0 / scale.factor);
    if scale.inverse { quantity(of, scale) } else { quantity(of, Scale::times(whole)) }
}

/// Turns x/(k/y) into x*y/k, as an engineer would write it with a rate, and x*k/k into x.
pub fn simplified(node: Expr) -> Expr {
    if let Expr::Binary(Div, top, bottom) = &node
        && let (Expr::Binary(Mul, cell, factor), Expr::Constant(_)) = (&**top, &**bottom)
        && factor == bottom
    {
        return (**cell).clone();
    }
    match node {
        Expr::Binary(Div, top, bottom) => match *bottom {
            Expr::Binary(Div, scale, rate) if matches!(*scale, Expr::Constant(_)) => {
                let product = if *top == Expr::number(1.0) { *rate } else { top.by(Mul, *rate) };
                if *scale == Expr::number(1.0) { product } else { product.by(Div, *scale) }
            }
            bottom => top.by(Div, bottom),
        },
        other => other,
    }
}

/// A cell that a formula must check before it uses it.
#[derive(Clone)]
pub struct Guard {
    pub cell: Expr,
    pub field: &'static Field,
    pub scale: Scale,
    /// The number in it that was refused. It may pass every other test, as a date does.
    pub refused: Option<f64>,
}

impl Guard {
    fn tests(&self) -> Vec<Expr> {
        let cell = || self.cell.clone();
        let (zero, scaled) = (|| Expr::number(0.0), || quantity(cell(), self.scale));
        let (mut tests, is_enough) = match (self.field.bounds, self.refused.map(|number| self.scale.quantity(number))) {
            (Bounds::Any, _) => (Vec::new(), false),
            (_, refused) if self.scale.inverse => {
                (vec![cell().by(Gt, zero())], refused.is_some_and(|value| !(value > 0.0 && value.is_finite())))
            }
            (Bounds::Positive, refused) => (vec![cell().by(Gt, zero())], refused.is_some_and(|value| value <= 0.0)),
            (Bounds::NotNegative, refused) => (vec![cell().by(Ge, zero())], refused.is_some_and(|value| value < 0.0)),
            (Bounds::WholeFrom(least), refused) => (
                vec![cell().by(Ge, Expr::number(least.into())), scaled().by(Eq, Expr::call("INT", [scaled()]))],
                refused.is_some_and(|value| value < least.into() || value.fract() != 0.0),
            ),
            (Bounds::Fraction, refused) => (
                vec![cell().by(Ge, zero()), scaled().by(Le, Expr::number(1.0))],
                refused.is_some_and(|value| !(0.0..=1.0).contains(&value)),
            ),
            (Bounds::Share, refused) => (
                vec![cell().by(Gt, zero()), scaled().by(Le, Expr::number(1.02))],
                refused.is_some_and(|value| value <= 0.0 || value > 1.02),
            ),
            (Bounds::UnderOne, refused) => (
                vec![cell().by(Ge, zero()), scaled().by(Lt, Expr::number(1.0))],
                refused.is_some_and(|value| !(0.0..1.0).contains(&value)),
            ),
            (Bounds::OpenFraction, refused) => (
                vec![cell().by(Gt, zero()), scaled().by(Lt, Expr::number(1.0))],
                refused.is_some_and(|value| value <= 0.0 || value >= 1.0),
            ),
        };
        tests.extend(self.refused.filter(|_| !is_enough).map(|number| cell().by(Ne, Expr::number(number))));
        tests
    }
}

/// `formula`, or #N/A while a guarded cell is wrong. Unlike a blank or a text, #N/A spoils every total that reads it.
pub fn guarded(formula: Expr, guards: &[Guard]) -> Expr {
    let mut tests: Vec<Expr> = guards.iter().flat_map(Guard::tests).collect();
    let checked = match tests.len() {
        0 => formula,
        1 => either(tests.remove(0), formula, not_available()),
        _ => either(Expr::call("AND", tests), formula, not_available()),
    };
    let cells: Vec<Expr> = guards.iter().map(|guard| guard.cell.clone()).collect();
    match cells.len() {
        0 => checked,
        1 => either(Expr::call("ISNUMBER", cells), checked, not_available()),
        count => either(Expr::call("COUNT", cells).by(Eq, Expr::number(count as f64)), checked, not_available()),
    }
}

/// Each spelling of a class in a column, with its class. `None` if there are too many.
pub fn spellings(values: &Values) -> Option<Vec<(Value, Value)>> {
    let mut all: Vec<(Value, Value)> = Vec::new();
    for (index, class) in values.all.iter().enumerate().filter(|(_, class)| !matches!(class, Value::Error(_))) {
        let typed = match values.cleaned.get(&index) {
            Some(Cleaning::Typed(_, typed)) if *typed != Value::Empty => typed,
            _ => class,
        };
        if *typed != Value::Empty && !all.iter().any(|(known, _)| known == typed) {
            all.push((typed.clone(), class.clone()));
        }
        if all.len() > MOST_SPELLINGS {
            return None;
        }
    }
    Some(all)
}

/// The class that a cell names, by the spellings of its column and by the names of the classes that it lacks.
pub fn class_of(cell: &Expr, values: &Values, classes: &[Class], lang: Lang) -> Expr {
    let mut known = spellings(values).unwrap_or_default();
    if values.cleaned.values().all(|cleaning| matches!(cleaning, Cleaning::Typed(_, Value::Empty)))
        && !values.all.contains(&BAD)
        && !known.is_empty()
    {
        return cell.clone();
    }
    let in_codes = known.iter().all(|(typed, class)| typed == class);
    for class in classes {
        if !known.iter().any(|(_, known)| *known == class.value()) {
            known.push((
                if in_codes && !known.is_empty() { class.value() } else { class.name.of(lang).into() },
                class.value(),
            ));
        }
    }
    let named = known.iter().rev().fold(not_available(), |otherwise, (typed, class)| {
        either(holds(cell.clone(), typed), literal(class), otherwise)
    });
    // An empty cell equals 0 and FALSE too.
    let may_be_empty = values.field.optional && (values.all.contains(&Value::Empty) || !values.all.contains(&BAD));
    match (may_be_empty, known.iter().any(|(typed, _)| typed.text().is_none())) {
        (true, _) => either(holds(cell.clone(), &Value::Empty), literal(&Value::Empty), named),
        (false, true) => either(holds(cell.clone(), &Value::Empty), not_available(), named),
        (false, false) => named,
    }
}

/// The formula of a helper cell. What was typed gives what it was read as, a plain number works as usual, and
/// anything else gives #N/A rather than an old value.
pub fn cleaned(cell: &Expr, values: &Values, index: usize, refused: Option<f64>, by_class: Option<&Expr>) -> Expr {
    let (value, cleaning) = (&values.all[index], values.cleaned.get(&index));
    let scale = values.scale_at(index);
    let usual = match (values.field.measure, by_class) {
        (_, Some(by_class)) => by_class.clone(),
        _ if values.is_derived => not_available(),
        (Measure::Text, _) => cell.clone(),
        _ if matches!(value, Value::Error(_)) => {
            guarded(quantity(cell.clone(), scale), &[Guard { cell: cell.clone(), field: values.field, scale, refused }])
        }
        _ => either(Expr::call("ISNUMBER", [cell.clone()]), quantity(cell.clone(), scale), not_available()),
    };
    match (cleaning, value) {
        (None, Value::Number(0.0)) if values.field.if_empty.is_some() || refused.is_none() && by_class.is_none() => {
            either(holds(cell.clone(), &Value::Empty), literal(value), usual)
        }
        (Some(Cleaning::Typed(_, typed)), _) => either(holds(cell.clone(), typed), literal(value), usual),
        (_, Value::Empty) => either(holds(cell.clone(), value), literal(value), usual),
        (None, Value::Text(_) | Value::Number(_)) if by_class.is_some() => {
            either(holds(cell.clone(), value), literal(value), usual)
        }
        _ => usual,
    }
}

/// The product of the quantities above an item, while the tree keeps its shape. `cell` gives a reference.
pub fn nested(ancestry: &Ancestry, own_row: u32, cell: impl Fn(String) -> Expr) -> Expr {
    let at = |at: At| cell(if at.row == own_row { at.to_string() } else { at.anchored() });
    let quantity = |(place, held, read): &(At, Value, Value)| match (held.number(), read.number()) {
        (Some(_), Some(_)) => at(*place),
        _ => either(
            holds(at(*place), held),
            literal(read),
            if place.row == own_row { not_available() } else { at(*place) },
        ),
    };
    let product = ancestry.quantities.iter().map(quantity).reduce(|product, next| product.by(Mul, next));
    let shape = ancestry.shape.iter().filter(|(_, held)| held.text().is_none_or(|text| text.len() <= 200));
    unless(shape.map(|(place, held)| at(*place).by(Ne, literal(held))).collect(), product.unwrap_or(Expr::number(1.0)))
}
