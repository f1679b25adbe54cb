//! How a formula differs from the one that it should be, where that is a single slip.

use super::mistakes::*;
use crate::recognise::is_conversion;
use crate::sheet::Value;
use crate::sheet::formula::{BinaryOp, Expr, Reference};
use crate::wording::{Lang, phrases, say};

#[derive(Clone, PartialEq)]
enum Token<'e> {
    Operand(&'e Expr),
    Operator(BinaryOp),
    Function(&'e str),
}

/// From left to right, without the brackets, which a changed operator moves.
fn tokens<'e>(expr: &'e Expr, all: &mut Vec<Token<'e>>) {
    match expr {
        Expr::Binary(op, left, right) => {
            tokens(left, all);
            all.push(Token::Operator(*op));
            tokens(right, all);
        }
        Expr::Unary(op, operand) => {
            all.extend((*op == crate::sheet::formula::UnaryOp::Minus).then_some(Token::Operator(BinaryOp::Sub)));
            tokens(operand, all);
        }
        Expr::Call(name, arguments) if !arguments.is_empty() => {
            all.push(Token::Function(name));
            arguments.iter().for_each(|argument| tokens(argument, all));
        }
        operand => all.push(Token::Operand(operand)),
    }
}

fn shown(tokens: &[Token]) -> String {
    let each = tokens.iter().map(|token| match token {
        Token::Operand(expr) => expr.to_string(),
        Token::Operator(op) => Expr::Name(String::new()).by(*op, Expr::Name(String::new())).to_string(),
        Token::Function(name) => format!("{name} "),
    });
    each.collect::<String>().trim_end().to_owned()
}

pub enum Difference {
    /// `other` is a cell that the formula reads in place of a fixed one.
    Slip { why: Why, other: Option<Reference> },
    /// It has all of the other formula and more, or is built another way. Either takes intent.
    Deliberate,
}

/// Both are as typed in one cell.
pub fn difference(own: &Expr, right: &Expr, lang: Lang) -> Difference {
    let [own, right] = [own, right].map(|expr| {
        let mut all = Vec::new();
        tokens(expr, &mut all);
        all
    });
    let is_same = |(one, other): &(&Token, &Token)| match (one, other) {
        (Token::Operand(Expr::Reference(one)), Token::Operand(Expr::Reference(other))) => {
            (&one.sheet, one.area) == (&other.sheet, other.area)
        }
        _ => one == other,
    };
    let start = own.iter().zip(&right).take_while(is_same).count();
    let end = own[start..].iter().rev().zip(right[start..].iter().rev()).take_while(is_same).count();
    let (before, own, right) = (&own[..start], &own[start..own.len() - end], &right[start..right.len() - end]);
    let slip = |cause, detail: String| Difference::Slip { why: Why::new(cause, detail), other: None };
    let pairs: Vec<_> = own.iter().zip(right).filter(|pair| !is_same(pair)).collect();
    let is_reference = |token: &Token| matches!(token, Token::Operand(Expr::Reference(_)));
    let is_one_slip = pairs.len() == 1 || pairs.iter().all(|(one, other)| is_reference(one) && is_reference(other));
    match pairs.first() {
        Some(&(one, other)) if own.len() == right.len() && is_one_slip => {
            let detail = say!(lang, IN_PLACE_OF, shown(std::slice::from_ref(one)), shown(std::slice::from_ref(other)));
            let fixed = match (one, other) {
                (Token::Operand(Expr::Reference(own)), Token::Operand(Expr::Reference(right)))
                    if own.fixed[0] && right.fixed[0] =>
                {
                    Some(own.clone())
                }
                _ => None,
            };
            Difference::Slip { why: Why::new(cause_of(one, other), detail), other: fixed }
        }
        _ if own.is_empty() && right.is_empty() => slip(&WRONG_OPERATOR, say!(lang, BRACKETS)),
        _ if own.is_empty() => {
            let is_unit = |token: &Token| match token {
                Token::Operand(expr) => number(expr).is_some_and(|number| number != 1.0 && is_conversion(number)),
                other => matches!(other, Token::Operator(BinaryOp::Mul | BinaryOp::Div)),
            };
            let col = |token: &Token| {
                if let Token::Operand(Expr::Reference(cell)) = token { Some(cell.area.first.col) } else { None }
            };
            let is_of_a_chain =
                matches!(right, [_, cell] if start > 2 && col(cell).is_some() && col(cell) == col(&before[start - 1]));
            let cause = match () {
                _ if right.iter().all(is_unit) => &UNITS_MIXED,
                _ if is_of_a_chain => &SHORT_RANGE,
                _ => &LEFT_OUT,
            };
            slip(cause, say!(lang, LACKS, shown(right)))
        }
        _ => Difference::Deliberate,
    }
}

pub fn number(expr: &Expr) -> Option<f64> {
    if let Expr::Constant(value) = expr { value.number() } else { None }
}

pub fn truth(expr: &Expr) -> Option<bool> {
    match expr {
        Expr::Constant(Value::Bool(truth)) => Some(*truth),
        Expr::Call(name, _) if name == "TRUE" || name == "FALSE" => Some(name == "TRUE"),
        _ => None,
    }
}

fn cause_of(own: &Token, right: &Token) -> &'static crate::finding::Cause {
    match (own, right) {
        (Token::Operand(Expr::Reference(own)), Token::Operand(Expr::Reference(right))) => {
            let (one, other) = (own.area, right.area);
            match () {
                _ if own.sheet != right.sheet => &WRONG_CELL,
                _ if other.first != other.last && other.contains(one.first) && other.contains(one.last) => &SHORT_RANGE,
                _ if right.fixed[0] && !own.fixed[0] || right.fixed[1] && !own.fixed[1] => &SLIPPED_ANCHOR,
                _ if one.columns() == other.columns()
                    && !right.fixed[0]
                    && one.rows().count() == other.rows().count() =>
                {
                    &WRONG_ROW
                }
                _ => &WRONG_CELL,
            }
        }
        (Token::Operand(own), Token::Operand(right)) => match (number(own), number(right)) {
            _ if truth(own) == Some(false) && truth(right) == Some(true) => &NOT_CUMULATIVE,
            (Some(own), Some(right)) if right > 7.0 && is_conversion(right) && is_conversion(own) => &UNITS_MIXED,
            (Some(_), Some(_)) => &WRONG_CONSTANT,
            (Some(_), None) => &OLD_PARAMETER,
            _ if truth(own).is_some() => &WRONG_CONSTANT,
            _ => &WRONG_CELL,
        },
        (Token::Function("SUM"), Token::Function("PRODUCT")) => &SUM_FOR_PRODUCT,
        (Token::Function("AVERAGE"), Token::Function("SUM" | "PRODUCT")) => &MEAN_FOR_TOTAL,
        _ => &WRONG_OPERATOR,
    }
}

phrases! {
    IN_PLACE_OF: "{0} in place of {1}", "{0} au lieu de {1}";
    LACKS: "it lacks {0}", "il manque {0}";
    BRACKETS: "its brackets", "ses parenthèses";
}
