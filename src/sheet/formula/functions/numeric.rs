//! Arithmetic, rounding, dates and times.

use std::f64::consts::PI;

use statrs::function::{factorial, gamma};

use super::Body::{Lazy, Numeric};
use super::Function;
use crate::sheet::CellError;
use crate::sheet::calendar;
use crate::sheet::formula::coerce::{fifteen_digits, number};
use crate::sheet::formula::datum::{Datum, Evaluated, require, unsupported};
use crate::sheet::formula::operators::{divide, power};
use crate::sheet::formula::tree::Frame;
use crate::sheet::formula::{Evaluator, Expr};

pub fn find(name: &str) -> Option<Function> {
    Some(match name {
        "EXP" => (1..=1, Numeric(|x| Ok(x[0].exp()))),
        "LN" => (1..=1, Numeric(|x| Ok(x[0].ln()))),
        "LOG10" => (1..=1, Numeric(|x| Ok(x[0].log10()))),
        "LOG" => (1..=2, Numeric(|x| logarithm(x[0], *x.get(1).unwrap_or(&10.0)))),
        "ABS" => (1..=1, Numeric(|x| Ok(x[0].abs()))),
        "SIGN" => (1..=1, Numeric(|x| Ok(if x[0] == 0.0 { 0.0 } else { x[0].signum() }))),
        "SQRT" => (1..=1, Numeric(|x| Ok(x[0].sqrt()))),
        "POWER" => (2..=2, Numeric(|x| power(x[0], x[1]))),
        "PI" => (0..=0, Numeric(|_| Ok(PI))),
        "MOD" => (2..=2, Numeric(|x| modulo(x[0], x[1]))),
        "INT" => (1..=1, Numeric(|x| Ok(whole(x[0], f64::floor)))),
        "ROUND" => (2..=2, Numeric(|x| Ok(to_digits(x, f64::round)))),
        "ROUNDUP" => (2..=2, Numeric(|x| Ok(to_digits(x, |x| x.abs().ceil().copysign(x))))),
        "ROUNDDOWN" => (2..=2, Numeric(|x| Ok(to_digits(x, f64::trunc)))),
        "TRUNC" => (1..=2, Numeric(|x| Ok(to_digits(x, f64::trunc)))),
        "CEILING" => (2..=2, Numeric(|x| if x[1] == 0.0 { Ok(0.0) } else { to_multiple(x[0], x[1], f64::ceil) })),
        "FLOOR" => (2..=2, Numeric(|x| to_multiple(x[0], x[1], f64::floor))),
        "FACT" => (1..=1, Numeric(|x| require(x[0] >= 0.0).map(|()| factorial::factorial(x[0].min(171.0) as u64)))),
        "COMBIN" => (2..=2, Numeric(|x| combinations(x[0], x[1]))),
        "GAMMA" => (1..=1, Numeric(|x| gamma_function(x[0]))),
        "GAMMALN" | "GAMMALN.PRECISE" => (1..=1, Numeric(|x| ln_gamma(x[0]))),
        "YEAR" => (1..=1, Lazy(|ev, arguments, frame| part_of_date(ev, arguments, frame, |date| date.0))),
        "MONTH" => (1..=1, Lazy(|ev, arguments, frame| part_of_date(ev, arguments, frame, |date| date.1))),
        "DAY" => (1..=1, Lazy(|ev, arguments, frame| part_of_date(ev, arguments, frame, |date| date.2))),
        "TIME" => (3..=3, Numeric(time)),
        "DATE" => (
            3..=3,
            Lazy(|ev, arguments, frame| {
                ev.map(&ev.operands(arguments, frame)?, &|v| {
                    date([number(&v[0])?, number(&v[1])?, number(&v[2])?], ev.book.dates_from_1904).map(Into::into)
                })
            }),
        ),
        _ => return None,
    })
}

fn logarithm(x: f64, base: f64) -> Evaluated<f64> {
    require(x > 0.0 && base > 0.0)?;
    if base == 10.0 { Ok(x.log10()) } else { divide(x.ln(), base.ln()) }
}

fn part_of_date(
    ev: &Evaluator,
    arguments: &[Expr],
    frame: &Frame,
    part: fn((i64, i64, i64)) -> i64,
) -> Evaluated<Datum> {
    ev.map(&ev.operands(arguments, frame)?, &|values| {
        let number = number(&values[0])?;
        let day = (number + ev.book.date_offset()) as i64;
        require(number >= 0.0 && day <= calendar::LAST_DAY)?;
        if day < 61 {
            unsupported("a date before March 1900")
        } else {
            Ok((part(calendar::date_of(day)) as f64).into())
        }
    })
}

fn modulo(x: f64, divisor: f64) -> Evaluated<f64> {
    require(divide(x, divisor)?.abs() < 1_125_900_000_000.0)?;
    let rest = x % divisor;
    Ok(if rest != 0.0 && (rest < 0.0) != (divisor < 0.0) { rest + divisor } else { rest })
}

/// Rounds the fifteen digits that Excel sees, so that 2.675 goes up though its binary value is just below.
fn whole(x: f64, round: fn(f64) -> f64) -> f64 {
    let off_a_half = (2.0 * x - (2.0 * x).round()).abs();
    round(if off_a_half > 0.0 && off_a_half < 2e-14 * x.abs() { fifteen_digits(x) } else { x })
}

fn to_digits(arguments: &[f64], round: fn(f64) -> f64) -> f64 {
    let (x, digits) = (arguments[0], arguments.get(1).map_or(0, |digits| digits.clamp(-308.0, 308.0) as i32));
    let scale = 10f64.powf(digits.abs().into());
    match digits {
        ..0 => whole(x / scale, round) * scale,
        _ if (x * scale).abs() < 1e15 => whole(x * scale, round) / scale,
        _ => x,
    }
}

fn to_multiple(x: f64, step: f64, round: fn(f64) -> f64) -> Evaluated<f64> {
    require(x <= 0.0 || step >= 0.0)?;
    if x == 0.0 { Ok(0.0) } else { Ok(whole(divide(x, step)?, round) * step) }
}

fn combinations(n: f64, k: f64) -> Evaluated<f64> {
    require(n >= 0.0 && k >= 0.0 && k.trunc() <= n)?;
    let (n, k) = (n.trunc(), k.trunc().min(n.trunc() - k.trunc()));
    // From there on it overflows, whatever n is.
    require(k < 520.0)?;
    let next = |ways: f64, i: f64| if ways < 1e200 { ways * (n - k + i) / i } else { ways / i * (n - k + i) };
    Ok((1..=k as u32).map(f64::from).fold(1.0, next).round())
}

fn gamma_function(x: f64) -> Evaluated<f64> {
    if x.fract() == 0.0 {
        return require(x > 0.0).map(|()| factorial::factorial(x.min(172.0) as u64 - 1));
    }
    Ok(if x > 100.0 { gamma::ln_gamma(x).exp() } else { gamma::gamma(x) })
}

fn ln_gamma(x: f64) -> Evaluated<f64> {
    require(x > 0.0)?;
    Ok(if x == 1.0 || x == 2.0 { 0.0 } else { gamma::ln_gamma(x) })
}

fn time(parts: &[f64]) -> Evaluated<f64> {
    let seconds = parts.iter().fold(0.0, |sum, part| sum * 60.0 + part.trunc());
    require(seconds >= 0.0 && parts.iter().all(|&part| part < 32_768.0))?;
    Ok(seconds % 86_400.0 / 86_400.0)
}

fn date(parts: [f64; 3], from_1904: bool) -> Evaluated<f64> {
    if parts.iter().any(|part| part.abs() >= 32_767.0 || (*part < 0.0 && part.fract() != 0.0)) {
        return unsupported("DATE with such numbers");
    }
    let [year, month, day] = parts.map(|part| part as i64);
    require((0..10_000).contains(&year))?;
    let first_of_month = calendar::first_of_month(if year < 1900 { year + 1900 } else { year }, month);
    // Excel counts a 29 February 1900.
    let serial = first_of_month - i64::from(first_of_month < 61) + day - 1;
    let origin = if from_1904 { calendar::OFFSET_1904 } else { 0 };
    if (origin..=calendar::LAST_DAY).contains(&serial) {
        Ok((serial - origin) as f64)
    } else {
        Err(CellError::Num.into())
    }
}
