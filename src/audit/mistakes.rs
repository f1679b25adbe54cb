//! The field's usual mistakes, made on purpose in a declared formula, to see which gives the sheet's number.

use super::declared::{Declared, Point};
use super::series::Series;
use crate::finding::{Cause, causes};
use crate::recognise::field::{Bounds, Field, Measure};
use crate::sheet::Value;
use crate::sheet::formula::BinaryOp::{Add, Div, Mul, Sub};
use crate::sheet::formula::{Expr, Group, Span, Variable};
use crate::wording::{Lang, Shown, figure, phrases, say};

causes! {
    NOT_CUMULATIVE "not-cumulative": "the law is not cumulative (FALSE in place of TRUE)", "la loi n'est pas cumulée (FAUX au lieu de VRAI)";
    LEFT_OUT "left-out": "an input is left out", "une donnée est oubliée";
    OFF_BY_ONE "off-by-one": "a count is off by one", "un nombre est décalé de un";
    COMPLEMENT "complement": "p stands for 1-p, or the reverse", "p est pris pour 1-p, ou l'inverse";
    UNITS_MIXED "unit-mix-up": "units are mixed up", "des unités sont confondues";
    CALENDAR "calendar": "a month or a year has another length", "le mois ou l'année a une autre durée";
    APPROXIMATION "approximation": "the whole column follows a slightly different formula", "toute la colonne suit une formule un peu différente";
        POISSON_FOR_LUMPY "poisson-for-records": "it is Poisson's, which drops the variance of the records", "c'est la loi de Poisson, qui ignore la variance de l'historique";
    WHOLE_SIZE "whole-size": "the size of the law is cut to a whole number, as NEGBINOM.DIST does", "la taille de la loi est tronquée à un entier, comme le fait LOI.BINOMIALE.NEG.N";
    SUM_FOR_PRODUCT "sum-for-product": "a sum stands for a product", "une somme remplace un produit";
    MEAN_FOR_TOTAL "mean-for-total": "a mean stands for a product or a sum", "une moyenne remplace un produit ou une somme";
    SHORT_RANGE "short-range": "the range stops short", "la plage s'arrête trop tôt";
    WRONG_ROW "wrong-row": "it reads the wrong row", "elle lit la mauvaise ligne";
    SLIPPED_ANCHOR "slipped-anchor": "a reference slipped for want of a $", "une référence a glissé faute de $";
    OLD_PARAMETER "typed-parameter": "an old value of a parameter is typed in the formula", "une ancienne valeur d'un paramètre est saisie dans la formule";
    TYPED_OVER "typed-over": "a value is typed over the formula", "une valeur est saisie par-dessus la formule";
    AS_TEXT "number-as-text": "a number is stored as text", "un nombre est stocké en texte";
    STALE "stale": "the saved value is stale", "la valeur enregistrée est périmée";
    EMPTY "empty": "a result is missing", "un résultat manque";
    WRONG_CELL "wrong-cell": "it reads the wrong cell", "elle lit la mauvaise cellule";
    WRONG_OPERATOR "wrong-operator": "an operator or a function is wrong", "un opérateur ou une fonction est faux";
    WRONG_CONSTANT "wrong-constant": "a constant is wrong", "une constante est fausse";
    ODD_HELPER "odd-helper": "it differs from the rows around it", "elle diffère des lignes voisines";
    UNEXPLAINED "unexplained": "no usual mistake explains it", "aucune erreur courante ne l'explique";
}

/// A cause, with what there is to add about this case of it.
#[derive(Clone)]
pub struct Why {
    pub cause: &'static Cause,
    pub detail: String,
    /// The input that it says is left out.
    pub input: Option<&'static str>,
}

impl Why {
    pub fn new(cause: &'static Cause, detail: impl Into<String>) -> Self {
        Self { cause, detail: detail.into(), input: None }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Shift {
    None,
    /// The whole formula reads another row.
    Row(isize),
    /// Items left out at the start and at the end.
    Range(usize, usize),
}

struct Mistake {
    why: Why,
    expr: Expr,
    shift: Shift,
    /// The variable that reads the row `shift` away. `None` for all of them.
    shifted_only: Option<Variable>,
}

/// The mistakes that can be made in one formula, the likeliest first.
pub struct Catalogue {
    mistakes: Vec<Mistake>,
    /// A fault filled down a column is tried first on the next row.
    latest: usize,
}

fn replacing(expr: &Expr, variables: &[Variable], by: impl Fn(Expr) -> Expr) -> Expr {
    expr.rewritten(&mut |node| {
        if matches!(&node, Expr::Variable(variable) if variables.contains(variable)) { by(node) } else { node }
    })
}

fn left_out(right: &Expr, wrong: &Expr) -> Option<&'static str> {
    right.variables().into_iter().find(|variable| !wrong.variables().contains(variable)).map(|variable| variable.key)
}

fn recalling(expr: &Expr, functions: &[&str], by: impl Fn(String, Vec<Expr>) -> Expr) -> Expr {
    expr.rewritten(&mut |node| match node {
        Expr::Call(name, arguments) if functions.contains(&name.as_str()) => by(name, arguments),
        other => other,
    })
}

impl Catalogue {
    pub fn of(declared: &Declared, series: &Series, right: &Expr, lang: Lang) -> Self {
        let mut catalogue = Self { mistakes: Vec::new(), latest: 0 };
        let mut add = |cause, detail: &str, expr: Expr| {
            if expr != *right {
                catalogue.mistakes.push(Mistake {
                    why: Why { input: left_out(right, &expr), ..Why::new(cause, detail) },
                    expr,
                    shift: Shift::None,
                    shifted_only: None,
                });
            }
        };
        let variables = right.variables();
        let single = || {
            let single = variables.iter().filter(|variable| variable.span != Span::All);
            single.filter_map(|&variable| Some((variable, declared.meaning(variable)?.field())))
        };
        let heading = |field: &Field| field.heading.of(lang).trim_end_matches(" (h)");
        let one = || Expr::number(1.0);

        add(
            &NOT_CUMULATIVE,
            "",
            recalling(right, &["POISSON", "BINOMDIST"], |name, mut arguments| {
                arguments.pop();
                arguments.push(Expr::Constant(Value::Bool(false)));
                Expr::Call(name, arguments)
            }),
        );
        let of_beta = |by: fn([Expr; 3]) -> Expr| {
            recalling(right, &["BETADIST"], |name, arguments| {
                arguments.try_into().map_or_else(|others| Expr::Call(name, others), by)
            })
        };
        add(
            &POISSON_FOR_LUMPY,
            "--demand-law poisson",
            of_beta(|[q, size, one_more]| {
                let mean = size.by(Mul, Expr::number(1.0).by(Sub, q.clone())).by(Div, q);
                Expr::call("POISSON", [one_more.by(Sub, Expr::number(1.0)), mean, Expr::Constant(Value::Bool(true))])
            }),
        );
        add(
            &WHOLE_SIZE,
            "",
            of_beta(|[q, size, one_more]| Expr::call("BETADIST", [q, Expr::call("INT", [size]), one_more])),
        );
        if series.field.measure.is_probability() {
            add(&COMPLEMENT, "", one().by(Sub, right.clone()));
        }
        let factors: Vec<_> = single().filter(|(_, field)| field.measure == Measure::Count).collect();
        let (multipliers, _): (Vec<_>, Vec<_>) =
            factors.iter().partition(|(_, field)| field.bounds == Bounds::WholeFrom(1));
        for &(variable, field) in &multipliers {
            add(&LEFT_OUT, heading(field), replacing(right, &[variable], |_| one()));
        }
        for &(variable, field) in &factors {
            for (step, sign) in [(-1.0, "− 1"), (1.0, "+ 1")] {
                add(
                    &OFF_BY_ONE,
                    &format!("{} {sign}", heading(field)),
                    replacing(right, &[variable], |node| node.by(Add, Expr::number(step))),
                );
            }
        }
        let (both, headings): (Vec<Variable>, Vec<&str>) =
            multipliers.iter().map(|(variable, field): &(Variable, &Field)| (*variable, heading(field))).unzip();
        add(&LEFT_OUT, &headings.join(", "), replacing(right, &both, |_| one()));
        for (variable, field) in single() {
            match field.measure {
                _ if field.is_modifier() => {
                    let none = if field.if_empty == Some(0.0) { 0.0 } else { 1.0 };
                    add(&LEFT_OUT, heading(field), replacing(right, &[variable], |_| Expr::number(none)))
                }
                Measure::Chance | Measure::Risk => {
                    add(&COMPLEMENT, heading(field), replacing(right, &[variable], |node| one().by(Sub, node)))
                }
                Measure::Time => add(&LEFT_OUT, heading(field), replacing(right, &[variable], |_| Expr::number(0.0))),
                Measure::Count if field.bounds != Bounds::WholeFrom(1) => {
                    add(&LEFT_OUT, heading(field), replacing(right, &[variable], |_| one()))
                }
                _ => {}
            }
        }
        let folded = |name: &'static str| move |_, arguments| Expr::call(name, arguments);
        add(&SUM_FOR_PRODUCT, "", recalling(right, &["PRODUCT"], folded("SUM")));
        add(
            &SUM_FOR_PRODUCT,
            "",
            recalling(right, &["PRODUCT"], |_, all| {
                one().by(Sub, Expr::call("COUNT", all.clone()).by(Sub, Expr::call("SUM", all)))
            }),
        );
        add(&MEAN_FOR_TOTAL, "", recalling(right, &["PRODUCT", "SUM"], folded("AVERAGE")));
        let both_ways = |sizes: &[f64]| {
            sizes.iter().flat_map(|&size| [(size, "×", size), (1.0 / size, "÷", size)]).collect::<Vec<_>>()
        };
        for (variable, field) in single().filter(|(_, field)| matches!(field.measure, Measure::Time | Measure::Rate)) {
            for (factor, sign, size) in both_ways(&[24.0, 60.0, 168.0, 730.0, 8760.0, 365.0, 12.0, 1e3, 1e6, 1e9]) {
                let detail = format!("{} {sign} {}", heading(field), figure(lang, size, Shown::Amount));
                add(&UNITS_MIXED, &detail, replacing(right, &[variable], |node| node.by(Mul, Expr::number(factor))));
            }
            for (hours, ours) in [(720.0, 730.0), (730.5, 730.0), (8766.0, 8760.0)] {
                let is_in_that_unit = series
                    .table
                    .reading
                    .values(field.key)
                    .is_some_and(|values| [ours, 1.0 / ours].contains(&values.scale.factor));
                for factor in [hours / ours, ours / hours].into_iter().filter(|_| is_in_that_unit) {
                    add(
                        &CALENDAR,
                        &say!(lang, HOURS_LONG, figure(lang, hours, Shown::Amount), ours),
                        replacing(right, &[variable], |node| node.by(Mul, Expr::number(factor))),
                    );
                }
            }
        }
        for (factor, sign, size) in both_ways(&[10.0, 100.0, 1e3, 1e6, 24.0, 60.0, 8760.0]) {
            add(&UNITS_MIXED, &format!("{sign} {size}"), right.clone().by(Mul, Expr::number(factor)));
        }

        let mut shifted = |cause, detail: String, shift, shifted_only: Option<Variable>| {
            catalogue.mistakes.push(Mistake { why: Why::new(cause, detail), expr: right.clone(), shift, shifted_only });
        };
        if series.is_total() {
            for (first, last) in [(0, 1), (1, 0), (0, 2), (0, 3), (2, 0)] {
                shifted(
                    &SHORT_RANGE,
                    say!(lang, if first > 0 { FIRST_ROWS } else { LAST_ROWS }, first + last),
                    Shift::Range(first, last),
                    None,
                );
            }
        } else {
            let by_row =
                variables.iter().filter(|variable| variable.span == Span::This && variable.group != Group::Parameters);
            for shifted_only in [None].into_iter().chain(by_row.copied().map(Some)) {
                for (step, phrase) in [(-1, ROW_ABOVE), (1, ROW_BELOW)] {
                    shifted(&WRONG_ROW, say!(lang, phrase), Shift::Row(step), shifted_only);
                }
            }
        }
        catalogue
    }

    /// The first mistake that gives a number for which `fits` holds.
    pub fn explain(
        &mut self,
        declared: &Declared,
        series: &Series,
        point: &Point,
        is_pasted: bool,
        fits: &dyn Fn(f64) -> bool,
    ) -> Option<Why> {
        let all = series.section.clone().unwrap_or(0..series.table.reading.count());
        let gives = |mistake: &Mistake| {
            let moved = match mistake.shift {
                Shift::None => point.clone(),
                // A formula shows for itself which rows it reads.
                _ if !is_pasted => return None,
                Shift::Row(step) => Point {
                    item: point.item.checked_add_signed(step).filter(|item| all.contains(item))?,
                    ..point.clone()
                },
                Shift::Range(first, last) => {
                    Point { section: Some(all.start + first..all.end.checked_sub(last)?), ..point.clone() }
                }
            };
            let point_of =
                |variable| if mistake.shifted_only.is_none_or(|only| only == variable) { &moved } else { point };
            declared.with(&mistake.expr, &|variable| declared.operand(variable, point_of(variable)))?.number()
        };
        let order = [self.latest].into_iter().chain(0..self.mistakes.len());
        self.latest = order.into_iter().find(|&index| self.mistakes.get(index).and_then(gives).is_some_and(fits))?;
        Some(self.mistakes[self.latest].why.clone())
    }
}

phrases! {
    HOURS_LONG: "{0} h in place of {1} h", "{0} h au lieu de {1} h";
    FIRST_ROWS: "rows missing at the top: {0}", "lignes manquantes en haut : {0}";
    LAST_ROWS: "rows missing at the bottom: {0}", "lignes manquantes en bas : {0}";
    ROW_ABOVE: "the row above", "la ligne du dessus";
    ROW_BELOW: "the row below", "la ligne du dessous";
}
