//! A declared formula: Excel's, with keys in place of cells.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use crate::sheet::formula::{Expr, Variable};

/// A kind declares its text. Before anything else sees it, `resolve` gives it a tree of typed variables.
#[derive(Clone, Debug)]
pub struct Formula(Rc<Declaration>);

#[derive(Debug)]
struct Declaration {
    text: String,
    tree: OnceCell<(Expr, Vec<Variable>)>,
}

impl From<String> for Formula {
    fn from(text: String) -> Self {
        Self(Rc::new(Declaration { text, tree: OnceCell::new() }))
    }
}

impl From<Variable> for Formula {
    fn from(variable: Variable) -> Self {
        let formula = Self::from(variable.key.to_owned());
        formula.resolve_to(Expr::Variable(variable));
        formula
    }
}

/// Two are equal if they are one declaration, as down a column.
impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Formula {
    /// An empty text declares that no formula can give the result.
    pub fn declared(text: &str) -> Option<Self> {
        (!text.is_empty()).then(|| text.to_owned().into())
    }

    pub fn text(&self) -> &str {
        &self.0.text
    }

    pub(super) fn is_resolved(&self) -> bool {
        self.0.tree.get().is_some()
    }

    pub(super) fn resolve_to(&self, expr: Expr) {
        let variables = expr.variables();
        self.0.tree.get_or_init(|| (expr, variables));
    }

    #[expect(clippy::expect_used, reason = "a table is handed on only once all its formulas are resolved")]
    fn tree(&self) -> &(Expr, Vec<Variable>) {
        self.0.tree.get().expect("a formula was used before it was resolved")
    }

    pub fn expr(&self) -> &Expr {
        &self.tree().0
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.tree().1.iter().copied()
    }
}

#[derive(Clone, Debug, Default)]
pub struct ColumnFormula {
    pub usual: Option<Formula>,
    /// The items whose formula is their own.
    pub by_item: BTreeMap<usize, Formula>,
}

impl ColumnFormula {
    pub fn of(&self, item: usize) -> Option<&Formula> {
        self.by_item.get(&item).or(self.usual.as_ref())
    }

    pub fn all(&self) -> impl Iterator<Item = &Formula> {
        self.usual.iter().chain(self.by_item.values())
    }
}
