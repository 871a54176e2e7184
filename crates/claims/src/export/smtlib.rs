//! SMT-LIB 2: for each claim, whether it can fail.

use std::collections::BTreeSet;
use std::fmt::Write;

use knotary_algebra::{Atom, Forms, Int, Poly, RatFunc, Rational, Var};
use knotary_prove::{Comparison, Logic, Signs};

use super::item::{Item, identifier};
use crate::context::Context;

const HEADER: &str = "\
; Written by knotary. Each block asks whether a claim can fail, and first echoes the claim's id and
; knotary's verdict: unsat agrees with proved, and sat with refuted. For example: z3 -t:5000 FILE
";

pub(super) fn script(context: &Context, items: &[Item]) -> String {
    let mut script = HEADER.to_owned();
    for item in items {
        let block = context.bounded(|| {
            let question = item.question.as_ref().ok_or("it is no formula")?;
            let (forms, failure) = context.engine.failure(question)?;
            Writer {
                context,
                forms: &forms,
            }
            .block(&failure)
        });
        script += &match block {
            Ok(block) => format!(
                "\n(echo \"{} {}\")\n{block}(check-sat)\n(reset)\n",
                item.label,
                item.verdict()
            ),
            Err(_) => format!(
                "\n; {} is left out: it is not a statement of real algebra.\n",
                item.label
            ),
        };
    }
    script
}

fn apply(operator: &str, neutral: &str, operands: impl IntoIterator<Item = String>) -> String {
    let mut operands = Vec::from_iter(operands);
    match operands.len() {
        0 => neutral.into(),
        1 => operands.remove(0),
        _ => format!("({operator} {})", operands.join(" ")),
    }
}

fn integer(n: &Int) -> String {
    if n.sign().is_lt() {
        format!("(- {}.0)", n.abs())
    } else {
        format!("{n}.0")
    }
}

fn rational(value: &Rational) -> String {
    if value.is_integer() {
        integer(value.numer())
    } else {
        format!("(/ {} {})", integer(value.numer()), integer(value.denom()))
    }
}

struct Writer<'a, 'p> {
    context: &'a Context<'p>,
    forms: &'a Forms,
}

impl Writer<'_, '_> {
    fn name(&self, var: Var) -> String {
        let name = match self.forms.atom(var) {
            None | Some(Atom::Symbol(_)) => {
                self.forms.name(var, &|var| self.context.engine.name(var))
            }
            Some(_) => "part".into(),
        };
        identifier(&name, var.0.into())
    }

    /// `abs`, `min` and `max` are functions of their symbols, so that they can stand under a quantifier.
    fn parameters(&self, var: Var) -> Vec<String> {
        let is_function = self
            .forms
            .atom(var)
            .is_some_and(|atom| atom.branches().is_some());
        self.forms
            .symbols(&RatFunc::var(var))
            .into_iter()
            .filter(|_| is_function)
            .map(|v| self.name(v))
            .collect()
    }

    fn var(&self, var: Var) -> String {
        match &self.parameters(var)[..] {
            [] => self.name(var),
            arguments => format!("({} {})", self.name(var), arguments.join(" ")),
        }
    }

    fn poly(&self, poly: &Poly) -> String {
        let term = |(monomial, coefficient): &(knotary_algebra::Monomial, Int)| {
            let powers = monomial
                .powers()
                .flat_map(|(var, k)| vec![self.var(var); k as usize]);
            apply(
                "*",
                "1.0",
                (!coefficient.is_one())
                    .then(|| integer(coefficient))
                    .into_iter()
                    .chain(powers),
            )
        };
        knotary_algebra::budget::spend(20 * poly.terms().len() as u64);
        apply("+", "0.0", poly.terms().iter().map(term))
    }

    fn value(&self, value: &RatFunc) -> String {
        let (above, below) = value.fraction();
        if below.is_one() {
            self.poly(&above)
        } else {
            format!("(/ {} {})", self.poly(&above), self.poly(&below))
        }
    }

    fn statement(&self, statement: &Logic<Comparison>) -> String {
        match statement {
            Logic::Leaf(Comparison { value, signs }) => {
                // Where no divisor is zero, a quotient has the sign of the product.
                let odd = value
                    .denominator()
                    .iter()
                    .filter(|f| f.1 % 2 == 1 && signs.symbol() != "=" && *signs != Signs::NOT_ZERO);
                let above = value
                    .numerator()
                    .scale(&(value.scale().sign() as i64).into());
                let product = apply(
                    "*",
                    "1.0",
                    [self.poly(&above)]
                        .into_iter()
                        .chain(odd.map(|f| self.poly(&f.0))),
                );
                format!(
                    "({} {product} 0.0)",
                    signs.symbol().replace("!=", "distinct")
                )
            }
            Logic::And(parts) => {
                apply("and", "true", parts.iter().map(|part| self.statement(part)))
            }
            Logic::Or(parts) => apply("or", "false", parts.iter().map(|part| self.statement(part))),
            Logic::Forall(var, body) => format!(
                "(forall (({} Real)) {})",
                self.name(*var),
                self.statement(body)
            ),
            Logic::Exists(var, body) => format!(
                "(exists (({} Real)) {})",
                self.name(*var),
                self.statement(body)
            ),
        }
    }

    fn block(&self, statement: &Logic<Comparison>) -> Result<String, String> {
        let (leaves, bound) = (statement.leaves(), statement.bound_vars());
        let symbols: BTreeSet<Var> = leaves
            .iter()
            .flat_map(|leaf| self.forms.symbols(&leaf.value))
            .collect();
        let mut text = format!(
            "(set-logic {})\n",
            if bound.is_empty() { "QF_NRA" } else { "NRA" }
        );
        for &var in &symbols {
            let _ = writeln!(text, "(declare-const {} Real)", self.name(var));
        }
        for var in self
            .forms
            .atoms_in(leaves.iter().flat_map(|leaf| leaf.value.vars()).collect())
        {
            text += &self.atom(var, &bound).ok_or("not algebraic")?;
        }
        let facts = match statement {
            Logic::And(parts) => &parts[..],
            other => std::slice::from_ref(other),
        };
        Ok(facts.iter().fold(text, |text, fact| {
            text + &format!("(assert {})\n", self.statement(fact))
        }))
    }

    fn atom(&self, var: Var, bound: &BTreeSet<Var>) -> Option<String> {
        let (atom, name) = (self.forms.atom(var)?, self.name(var));
        if let Some([test, above, below]) = atom
            .branches()
            .map(|parts| parts.map(|part| self.value(&part)))
        {
            let parameters: Vec<_> = self
                .parameters(var)
                .iter()
                .map(|p| format!("({p} Real)"))
                .collect();
            return Some(format!(
                "(define-fun {name} ({}) Real (ite (>= {test} 0.0) {above} {below}))\n",
                parameters.join(" ")
            ));
        }
        if self
            .forms
            .symbols(&RatFunc::var(var))
            .iter()
            .any(|symbol| bound.contains(symbol))
        {
            return None;
        }
        let meaning = if let Atom::Radical(order, radicand) = atom {
            let radicand = self.value(radicand);
            let equation = format!("(= {} {radicand})", self.poly(&Poly::var(var).pow(*order)));
            if *order == 2 {
                format!("(=> (>= {radicand} 0.0) (and (>= {name} 0.0) {equation}))")
            } else {
                equation
            }
        } else {
            let root = self.forms.coordinate(var)?;
            let [lower, upper] =
                [root.first_bounds().lower(), root.first_bounds().upper()].map(rational);
            format!(
                "(and (= {} 0.0) (<= {lower} {name} {upper}))",
                self.poly(root.polynomial())
            )
        };
        Some(format!("(declare-const {name} Real)\n(assert {meaning})\n"))
    }
}
