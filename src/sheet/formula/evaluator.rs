//! Evaluates cells in whatever order their references ask for, once each and within a budget.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::datum::{Datum, Evaluated, Range, Stop};
use super::index::Indexes;
use super::names::Names;
use super::shape::write_shape;
use super::tree::{Frame, Mode};
use super::{Expr, NotEvaluated, Variable, parse};
use crate::sheet::{Area, At, Place, Value, Workbook};

/// The work allowed at a stretch, in nodes evaluated and cells read: a few seconds.
pub(super) const BUDGET: u64 = 100_000_000;
/// What each request earns back, so that plain formulas still evaluate after a ruinous one.
const ALLOWANCE: u64 = 1000;
/// Bounds the memory of a sheet whose formulas all differ.
const MAX_TREES: usize = 4096;

/// The value of a variable.
#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    /// It behaves as a cell that holds the value.
    Value(Value),
    /// A column of values that behaves as a range does.
    List(Vec<Value>),
    /// The same, along a row.
    Row(Vec<Value>),
}

/// A parsed formula, and the cell it was parsed in.
pub(super) type Tree = Rc<(Result<Expr, NotEvaluated>, At)>;

enum Progress {
    /// Its position among the cells under way.
    Started(usize),
    Done(Result<Datum, NotEvaluated>),
}

/// Evaluates the formulas of one workbook. It remembers what it has worked out, so keep it for many requests.
pub struct Evaluator<'a> {
    pub(super) book: &'a Workbook,
    pub(super) trusts_cache: bool,
    pub(super) leaves_out: bool,
    pub(super) overrides: Option<&'a dyn Fn(Place) -> Option<Value>>,
    pub(super) filled: &'a [Place],
    pub(super) names: OnceCell<Names>,
    pub(super) array_cells: OnceCell<Option<BTreeMap<Place, Area>>>,
    pub(super) indexes: Indexes,
    pub(super) depth: Cell<usize>,
    pub(super) budget: Cell<u64>,
    trees: RefCell<FxHashMap<String, Tree>>,
    shape_buffer: RefCell<String>,
    progress: RefCell<FxHashMap<Place, Progress>>,
    /// The cells under way, each waiting for the next.
    pending: RefCell<Vec<Place>>,
    /// The position in `pending` where the circle being unwound starts.
    circle_start: Cell<Option<usize>>,
}

impl<'a> Evaluator<'a> {
    /// A referenced formula gives its cached value, and is evaluated only when it has none.
    pub fn trusting(book: &'a Workbook) -> Self {
        Self {
            book,
            trusts_cache: true,
            leaves_out: true,
            overrides: None,
            filled: &[],
            names: OnceCell::new(),
            array_cells: OnceCell::new(),
            indexes: Indexes::default(),
            depth: Cell::new(0),
            budget: Cell::new(BUDGET),
            trees: RefCell::default(),
            shape_buffer: RefCell::default(),
            progress: RefCell::default(),
            pending: RefCell::default(),
            circle_start: Cell::new(None),
        }
    }

    /// Every referenced formula is evaluated afresh. One that cannot be gives its cached value, if it has one.
    pub fn recalculating(book: &'a Workbook) -> Self {
        Self { trusts_cache: false, ..Self::trusting(book) }
    }

    /// Referenced cells for which `overrides` gives a value read as that value.
    ///
    /// `filled` lists, sorted, the overridden places that have no stored cell, so that ranges see them.
    pub fn with_overrides(self, overrides: &'a dyn Fn(Place) -> Option<Value>, filled: &'a [Place]) -> Self {
        Self { trusts_cache: self.trusts_cache, overrides: Some(overrides), filled, ..Self::trusting(self.book) }
    }

    /// ROUND and its kin give their number back whole, and SUBTOTAL counts hidden rows. That shows whether a formula is
    /// right but for what it leaves out on purpose.
    pub fn leaving_nothing_out(self) -> Self {
        Self { leaves_out: false, ..self }
    }

    /// What a reference to the cell gives.
    pub fn value(&self, place: Place) -> Result<Value, NotEvaluated> {
        self.request(|| self.read(place)).or_else(|reason| {
            self.book.cell(place).map(|cell| cell.value.clone()).filter(|value| *value != Value::Empty).ok_or(reason)
        })
    }

    /// The cell's own formula, whatever its cached value or override. A constant cell gives its value.
    pub fn formula(&self, place: Place) -> Result<Value, NotEvaluated> {
        let cell = self.book.cell(place);
        self.request(|| match self.source(place, cell)? {
            Some(source) => self.computed(place, source),
            None => Ok(cell.map_or(Value::Empty, |cell| cell.value.clone())),
        })
    }

    /// Evaluates `expr` as if typed at `place`.
    pub fn expression(
        &self,
        expr: &Expr,
        place: Place,
        variables: &dyn Fn(Variable) -> Option<Operand>,
    ) -> Result<Value, NotEvaluated> {
        let frame = Frame { variables, ..Frame::new(place, place.at, Mode::Ordinary) };
        self.request(|| self.single(self.whole_formula(expr, &frame)?, &frame).map(shown))
    }

    /// Evaluates `expr`, written at `origin`, as if copied to `place`.
    pub fn copied(&self, expr: &Expr, origin: At, place: Place) -> Result<Value, NotEvaluated> {
        let frame = Frame::new(place, origin, Mode::Ordinary);
        self.request(|| self.single(self.whole_formula(expr, &frame)?, &frame).map(shown))
    }

    /// The cells that an expression comes to, if it is a reference.
    pub(super) fn cells_of(&self, expr: &Expr, frame: &Frame) -> Option<Range> {
        let found = Cell::new(None);
        let outcome = self.request(|| {
            found.set(if let Datum::Range(range) = self.evaluate(expr, frame)? { Some(range) } else { None });
            Ok(Value::Empty)
        });
        outcome.ok().and(found.get())
    }

    /// Runs `task`. When it gets too deep, the cells under way are finished from the innermost, on a fresh stack.
    fn request(&self, task: impl Fn() -> Evaluated<Value>) -> Result<Value, NotEvaluated> {
        self.budget.set(BUDGET.min(self.budget.get() + ALLOWANCE));
        loop {
            let innermost = self.pending.borrow().last().copied();
            let outcome = match innermost {
                Some(place) => self.finish(place).map(|_| Value::Empty),
                None => task(),
            };
            match outcome {
                Err(Stop::Exhausted) => {
                    for place in self.pending.take() {
                        self.progress.borrow_mut().remove(&place);
                    }
                    self.circle_start.set(None);
                    return Err(NotEvaluated::Unsupported("so long a calculation".into()));
                }
                Err(Stop::Deferred) if self.pending.borrow().last().copied() == innermost => match innermost {
                    Some(place) => self.record(place, Err(NotEvaluated::TooDeep)),
                    None => return Err(NotEvaluated::TooDeep),
                },
                Err(Stop::Deferred) => {}
                _ if innermost.is_some() => {}
                Err(Stop::Refused(reason)) => return Err(reason),
                Err(Stop::Error(error)) => return Ok(Value::Error(error)),
                Ok(value) => return Ok(value),
            }
        }
    }

    /// The value at `place` of the formula at `source`. They differ only inside an array formula.
    pub(super) fn computed(&self, place: Place, source: At) -> Evaluated<Value> {
        Ok(shown(match self.result(Place { at: source, ..place })? {
            Datum::Array(array) => {
                array.get((place.at.row - source.row) as usize, (place.at.col - source.col) as usize).clone()
            }
            Datum::One(value) | Datum::Variable(value) => value,
            Datum::Range(range) => self.read(range.place(0, 0))?,
        }))
    }

    fn result(&self, place: Place) -> Evaluated<Datum> {
        match self.progress.borrow().get(&place) {
            Some(Progress::Done(result)) => return Ok(result.clone()?),
            Some(&Progress::Started(position)) => {
                self.circle_start.set(Some(self.circle_start.get().map_or(position, |start| start.min(position))));
                return Err(NotEvaluated::Circular.into());
            }
            None => {}
        }
        self.progress.borrow_mut().insert(place, Progress::Started(self.pending.borrow().len()));
        self.pending.borrow_mut().push(place);
        self.finish(place)
    }

    /// Evaluates the innermost cell under way. If it is deferred it stays under way.
    fn finish(&self, place: Place) -> Evaluated<Datum> {
        let outcome =
            if self.in_circle() { Err(NotEvaluated::Circular.into()) } else { self.deeper(4, || self.run(place)) };
        let result = match outcome {
            Ok(datum) => Ok(datum),
            Err(Stop::Error(error)) => Ok(Datum::One(Value::Error(error))),
            Err(Stop::Refused(reason)) => Err(reason),
            Err(stop) => return Err(stop),
        };
        self.record(place, result.clone());
        Ok(result?)
    }

    fn record(&self, place: Place, result: Result<Datum, NotEvaluated>) {
        let mut pending = self.pending.borrow_mut();
        pending.pop();
        if self.circle_start.get() == Some(pending.len()) {
            self.circle_start.set(None);
        }
        self.progress.borrow_mut().insert(place, Progress::Done(result));
    }

    fn run(&self, place: Place) -> Evaluated<Datum> {
        let text = self.book.cell(place).and_then(|cell| cell.formula.as_deref());
        let tree = self.tree(text.ok_or(NotEvaluated::Syntax)?, place.at);
        let expr = tree.0.as_ref().map_err(Clone::clone)?;
        let Some(extent) = self.array_at(place)? else {
            let frame = Frame::new(place, tree.1, Mode::Ordinary);
            return self.single(self.whole_formula(expr, &frame)?, &frame).map(Datum::One);
        };
        let frame = Frame { extent, ..Frame::new(place, tree.1, Mode::Array) };
        let array = self.array(&self.whole_formula(expr, &frame)?)?;
        Ok(if extent.first == extent.last { Datum::One(array.get(0, 0).clone()) } else { Datum::Array(array) })
    }

    pub(super) fn tree(&self, text: &str, at: At) -> Tree {
        let (mut shape, mut trees) = (self.shape_buffer.borrow_mut(), self.trees.borrow_mut());
        shape.clear();
        write_shape(text, at, &mut shape);
        if let Some(tree) = trees.get(shape.as_str()) {
            return Rc::clone(tree);
        } else if trees.len() >= MAX_TREES {
            trees.clear();
        }
        let tree = Rc::new((parse(text), at));
        // A refusal may be due to spaces or quote the text, so it does not hold for the whole shape.
        let mut is_general = tree.0.is_ok();
        tree.0.iter().for_each(|expr| expr.walk(&mut |node| is_general &= !matches!(node, Expr::Unsupported(_))));
        if is_general {
            trees.insert(shape.clone(), Rc::clone(&tree));
        }
        tree
    }

    /// Whether a circular reference is being unwound. Its members do not lean on each other's cached values.
    pub(super) fn in_circle(&self) -> bool {
        self.circle_start.get().is_some()
    }

    /// The cell whose formula is being evaluated.
    pub(super) fn current(&self) -> Option<Place> {
        self.pending.borrow().last().copied()
    }

    pub(super) fn is_done(&self, place: Place) -> bool {
        matches!(self.progress.borrow().get(&place), Some(Progress::Done(_)))
    }

    pub(super) fn spend(&self, work: usize) -> Evaluated<()> {
        self.budget.set(self.budget.get().checked_sub(work as u64).ok_or(Stop::Exhausted)?);
        Ok(())
    }
}

/// A formula that gives an empty cell shows zero.
fn shown(value: Value) -> Value {
    if matches!(value, Value::Empty) { Value::Number(0.0) } else { value }
}
