//! From text to our tree, by way of formualizer's.

use formualizer_parse::parser::{ReferenceType, SpecialItem, TableSpecifier};
use formualizer_parse::{
    ASTNode, ASTNodeType, BinaryOperator, ExcelErrorKind, LiteralValue, Parser, ParserLimits, UnaryOperator,
};

use super::expr::{Band, TableReference};
use super::shape::corners;
use super::{BinaryOp, Expr, NotEvaluated, Reference, UnaryOp};
use crate::sheet::{Area, At, CellError, MAX_COLUMNS, MAX_ROWS, Value};

/// The greatest height of a tree, which bounds every recursion over one.
pub const MAX_NESTING: usize = 256;
/// Excel's own limit, in characters.
pub const MAX_LENGTH: usize = 8192;
/// The most characters that Excel takes in a string of a formula.
pub const MAX_TEXT: usize = 255;

/// Parses a formula in A1 syntax, without its `=`.
pub fn parse(text: &str) -> Result<Expr, NotEvaluated> {
    if text.chars().nth(MAX_LENGTH).is_some() {
        return Err(NotEvaluated::TooDeep);
    }
    let limits = ParserLimits::default().with_ast_height(MAX_NESTING);
    match Parser::builder().limits(limits).parse(format!("={text}")) {
        Ok(node) => convert(&node),
        Err(error) if error.message.contains("(max ") => Err(NotEvaluated::TooDeep),
        Err(_) => Err(NotEvaluated::Syntax),
    }
}

fn convert(node: &ASTNode) -> Result<Expr, NotEvaluated> {
    match &node.node_type {
        ASTNodeType::UnaryOp { op, expr } => Ok(Expr::Unary(unary(*op)?, Box::new(convert(expr)?))),
        ASTNodeType::BinaryOp { op, left, right } => {
            Ok(Expr::Binary(binary(*op)?, Box::new(convert(left)?), Box::new(convert(right)?)))
        }
        ASTNodeType::Function { name, args } => call(name, args),
        other => leaf(other),
    }
}

fn call(name: &str, arguments: &[ASTNode]) -> Result<Expr, NotEvaluated> {
    let name = name.to_ascii_uppercase();
    Ok(match name.trim_start_matches("_XLFN.").trim_start_matches("_XLWS.") {
        name @ ("TRUE" | "FALSE") if arguments.is_empty() => Expr::Constant(Value::Bool(name == "TRUE")),
        name => Expr::Call(name.to_owned(), arguments.iter().map(convert).collect::<Result<_, _>>()?),
    })
}

fn leaf(node: &ASTNodeType) -> Result<Expr, NotEvaluated> {
    match node {
        ASTNodeType::Omitted => Ok(Expr::Constant(Value::Empty)),
        ASTNodeType::Literal(value) => literal(value).map(Expr::Constant),
        ASTNodeType::Reference { original, reference } => {
            Ok(target(original, reference).unwrap_or_else(|| Expr::Unsupported(original.clone())))
        }
        ASTNodeType::Array(rows) if rows.is_empty() => Err(NotEvaluated::Syntax),
        ASTNodeType::Array(rows) => {
            rows.iter().map(|row| row.iter().map(element).collect()).collect::<Result<_, _>>().map(Expr::Array)
        }
        _ => Err(NotEvaluated::Unsupported("LAMBDA".into())),
    }
}

fn element(node: &ASTNode) -> Result<Value, NotEvaluated> {
    match convert(node)? {
        Expr::Constant(value) => Ok(value),
        Expr::Unary(op, operand) => match (op, *operand) {
            (UnaryOp::Minus, Expr::Constant(Value::Number(number))) => Ok(Value::Number(0.0 - number)),
            (UnaryOp::Plus, Expr::Constant(value)) => Ok(value),
            _ => Err(NotEvaluated::Syntax),
        },
        _ => Err(NotEvaluated::Syntax),
    }
}

fn literal(value: &LiteralValue) -> Result<Value, NotEvaluated> {
    Ok(match value {
        LiteralValue::Number(number) if number.is_finite() => Value::Number(*number),
        LiteralValue::Text(text) => text.as_str().into(),
        LiteralValue::Boolean(truth) => Value::Bool(*truth),
        LiteralValue::Error(error) => Value::Error(match error.kind {
            ExcelErrorKind::Null => CellError::Null,
            ExcelErrorKind::Div => CellError::Div0,
            ExcelErrorKind::Value => CellError::Value,
            ExcelErrorKind::Ref => CellError::Ref,
            ExcelErrorKind::Name => CellError::Name,
            ExcelErrorKind::Num => CellError::Num,
            ExcelErrorKind::Na => CellError::NotAvailable,
            other => return Err(NotEvaluated::Unsupported(other.to_string())),
        }),
        _ => return Err(NotEvaluated::Syntax),
    })
}

fn target(original: &str, reference: &ReferenceType) -> Option<Expr> {
    let (prefix, rest) = original.rsplit_once('!').map_or((None, original), |(prefix, rest)| (Some(prefix), rest));
    match reference {
        ReferenceType::Cell { .. } | ReferenceType::Range { .. } => {
            let sheet = if let Some(prefix) = prefix { Some(sheet_name(prefix)?) } else { None };
            address(sheet, rest).map(Expr::Reference)
        }
        ReferenceType::NamedRange(_) if rest.is_empty() || rest.contains([':', '$', '[', '\'', '"']) => None,
        ReferenceType::NamedRange(_) => Some(match prefix {
            Some(prefix) => Expr::SheetName(sheet_name(prefix)?, rest.to_owned()),
            None => Expr::Name(rest.to_owned()),
        }),
        ReferenceType::Table(table) if !original.split('[').next()?.contains('!') => {
            structured(&table.name, table.specifier.as_ref(), original).map(|table| Expr::Table(Box::new(table)))
        }
        _ => None,
    }
}

/// `None` for several sheets, or a sheet of another file.
fn sheet_name(prefix: &str) -> Option<String> {
    let name = match prefix.strip_prefix('\'') {
        Some(quoted) => quoted.strip_suffix('\'')?.replace("''", "'"),
        None => prefix.to_owned(),
    };
    (!name.is_empty() && !name.contains([':', '['])).then_some(name)
}

/// Addresses are read as `shape` reads them, so that one tree can serve all the formulas of a shape.
fn address(sheet: Option<String>, text: &str) -> Option<Reference> {
    let (one, other, _) = corners(text).filter(|&(_, _, length)| length == text.len())?;
    let other = other.unwrap_or(one);
    let span = |one: Option<(u32, bool)>, other: Option<(u32, bool)>, size: u32| match one.zip(other) {
        Some((one, other)) if one.0 > other.0 => (other, one),
        Some(ends) => ends,
        None => ((0, true), (size - 1, true)),
    };
    let ((top, bottom), (left, right)) = (span(one.row, other.row, MAX_ROWS), span(one.col, other.col, MAX_COLUMNS));
    let area = Area::new(At::new(top.0, left.0), At::new(bottom.0, right.0));
    Some(Reference { sheet, area, fixed: [top.1, left.1, bottom.1, right.1] })
}

fn structured(table: &str, specifier: Option<&TableSpecifier>, text: &str) -> Option<TableReference> {
    let parts: Vec<&TableSpecifier> = match specifier {
        Some(TableSpecifier::Combination(parts)) => parts.iter().map(Box::as_ref).collect(),
        other => other.into_iter().collect(),
    };
    let (mut bands, mut this_row, mut columns) = (Vec::new(), false, Vec::new());
    for part in parts {
        use TableSpecifier::{All, Column, ColumnRange, Data, Headers, SpecialItem as Item, Totals};
        match part {
            All | Item(SpecialItem::All) => bands.extend([Band::Headers, Band::Totals]),
            Headers | Item(SpecialItem::Headers) => bands.push(Band::Headers),
            Data | Item(SpecialItem::Data) => bands.push(Band::Data),
            Totals | Item(SpecialItem::Totals) => bands.push(Band::Totals),
            Item(SpecialItem::ThisRow) => this_row = true,
            Column(name) => columns.push((name.clone(), name.clone())),
            ColumnRange(first, last) => columns.push((first.clone(), last.clone())),
            _ => return None,
        }
    }
    if columns.len() > 1 || (this_row && !bands.is_empty()) {
        return None;
    }
    let span = (*bands.iter().min().unwrap_or(&Band::Data), *bands.iter().max().unwrap_or(&Band::Data));
    let bands = (!this_row).then_some(span);
    Some(TableReference { table: table.to_owned(), bands, columns: columns.pop(), text: text.to_owned() })
}

fn unary(op: UnaryOperator) -> Result<UnaryOp, NotEvaluated> {
    Ok(match op {
        UnaryOperator::Minus => UnaryOp::Minus,
        UnaryOperator::Plus => UnaryOp::Plus,
        UnaryOperator::Percent => UnaryOp::Percent,
        UnaryOperator::ImplicitIntersection => UnaryOp::Single,
        UnaryOperator::Spill => UnaryOp::Spill,
        _ => return Err(NotEvaluated::Syntax),
    })
}

fn binary(op: BinaryOperator) -> Result<BinaryOp, NotEvaluated> {
    Ok(match op {
        BinaryOperator::Add => BinaryOp::Add,
        BinaryOperator::Subtract => BinaryOp::Sub,
        BinaryOperator::Multiply => BinaryOp::Mul,
        BinaryOperator::Divide => BinaryOp::Div,
        BinaryOperator::Power => BinaryOp::Pow,
        BinaryOperator::Concat => BinaryOp::Concat,
        BinaryOperator::Equal => BinaryOp::Eq,
        BinaryOperator::NotEqual => BinaryOp::Ne,
        BinaryOperator::Less => BinaryOp::Lt,
        BinaryOperator::LessEqual => BinaryOp::Le,
        BinaryOperator::Greater => BinaryOp::Gt,
        BinaryOperator::GreaterEqual => BinaryOp::Ge,
        BinaryOperator::Range => BinaryOp::Range,
        BinaryOperator::Union => BinaryOp::Union,
        BinaryOperator::Intersection => BinaryOp::Intersection,
        _ => return Err(NotEvaluated::Syntax),
    })
}
