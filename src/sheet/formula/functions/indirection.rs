//! The functions that give a name to a value, or work out which cells to read.

use super::super::coerce::number;
use super::super::datum::{Datum, Evaluated, Range, unsupported};
use super::super::tree::Frame;
use super::super::{Evaluator, Expr, NotEvaluated, parse};
use super::{Body, Function, MANY};
use crate::sheet::{Area, At, CellError, MAX_COLUMNS, MAX_ROWS, Value};

pub(super) fn find(name: &str) -> Option<Function> {
    Some(match name {
        "LET" => (3..=MANY, Body::Lazy(with_names)),
        "OFFSET" => (3..=5, Body::Lazy(offset)),
        "INDIRECT" => (1..=2, Body::Lazy(indirect)),
        _ => return None,
    })
}

fn with_names(ev: &Evaluator, arguments: &[Expr], frame: &Frame) -> Evaluated<Datum> {
    let (pairs, [result]) = arguments.as_chunks::<2>() else { return Err(NotEvaluated::Syntax.into()) };
    let mut locals = frame.locals.to_vec();
    for pair in pairs {
        let [Expr::Name(name), value] = pair else { return Err(NotEvaluated::Syntax.into()) };
        let datum = ev.evaluate(value, &Frame { locals: &locals, ..frame.for_array_argument() })?;
        locals.push((name, datum));
    }
    ev.evaluate(result, &Frame { locals: &locals, ..*frame })
}

fn offset(ev: &Evaluator, arguments: &[Expr], frame: &Frame) -> Evaluated<Datum> {
    let from = match ev.evaluate(&arguments[0], frame)? {
        Datum::Range(range) => range,
        Datum::One(Value::Error(error)) => return Err(error.into()),
        _ => return Err(CellError::Value.into()),
    };
    let step = |index: usize, usual: usize| match arguments.get(index) {
        None | Some(Expr::Constant(Value::Empty)) => Ok(usual as f64),
        Some(argument) => number(&ev.lone(argument, frame)?).map(f64::trunc),
    };
    let (top, left) = (f64::from(from.area.first.row) + step(1, 0)?, f64::from(from.area.first.col) + step(2, 0)?);
    let (height, width) = (step(3, from.size().0)?, step(4, from.size().1)?);
    if height < 0.0 || width < 0.0 {
        return unsupported("OFFSET of a negative size");
    }
    let fits = |first: f64, count: f64, most: u32| first >= 0.0 && count > 0.0 && first + count <= f64::from(most);
    if !fits(top, height, MAX_ROWS) || !fits(left, width, MAX_COLUMNS) {
        return Err(CellError::Ref.into());
    }
    let last = At::new((top + height) as u32 - 1, (left + width) as u32 - 1);
    Ok(Datum::Range(Range { area: Area::new(At::new(top as u32, left as u32), last), ..from }))
}

fn indirect(ev: &Evaluator, arguments: &[Expr], frame: &Frame) -> Evaluated<Datum> {
    if let Some(style) = arguments.get(1)
        && number(&ev.lone(style, frame)?)? == 0.0
    {
        return unsupported("INDIRECT in R1C1 style");
    }
    let text = match ev.lone(&arguments[0], frame)? {
        Value::Text(text) => text,
        Value::Error(error) => return Err(error.into()),
        _ => return Err(CellError::Ref.into()),
    };
    match parse(&text) {
        Ok(expr @ (Expr::Reference(_) | Expr::Name(_) | Expr::SheetName(..) | Expr::Table(_))) => {
            match ev.evaluate(&expr, &Frame { origin: frame.place.at, locals: &[], ..*frame })? {
                range @ Datum::Range(_) => Ok(range),
                _ => Err(CellError::Ref.into()),
            }
        }
        Ok(Expr::Unsupported(what)) => unsupported(what),
        _ => Err(CellError::Ref.into()),
    }
}
