//! A certificate in words.

use std::cell::RefCell;

use knotary_algebra::{Poly, RatFunc, Var};

use crate::checker::{Case, Certificate, Change, Step};
use crate::{Formula, Signs};

/// Longer polynomials are given a name, and written out once.
const MAX_TERMS: usize = 8;
/// Longer ones still are only described.
const MAX_WRITTEN_TERMS: usize = 80;
const MAX_LINES: usize = 300;

struct Writer<'a> {
    names: &'a dyn Fn(Var) -> String,
    /// Variables from this one on are the proof's own.
    first_new: Var,
    lines: Vec<String>,
    omitted: usize,
    /// The polynomials that have a name, and how many of them have been written out.
    named: RefCell<Vec<Poly>>,
    written: usize,
}

impl Certificate {
    /// The proof that `formula` is false everywhere, a line a step, with cases indented.
    ///
    /// The proof's own variables are called σ1, σ2 and so on, and long polynomials Π1, Π2 and so on.
    pub fn explain(&self, formula: &Formula, names: &dyn Fn(Var) -> String) -> Vec<String> {
        let mut writer = Writer {
            names,
            first_new: formula.unused(),
            lines: Vec::new(),
            omitted: 0,
            named: RefCell::default(),
            written: 0,
        };
        let case = Case::new(formula);
        writer.say(0, "Suppose that all of these hold at some point:".into());
        let facts = match formula {
            Formula::And(parts) if case.clash.is_some() => parts.clone(),
            _ if case.clash.is_some() => vec![formula.clone()],
            _ => case.facts(),
        };
        for fact in facts {
            writer.say(1, writer.formula(&fact));
        }
        writer.proof(self, &case, 0);
        if writer.omitted > 0 {
            writer.lines.push(format!(
                "{} further steps of the same kinds are checked, and left out here.",
                writer.omitted
            ));
        }
        writer.lines
    }
}

impl Writer<'_> {
    fn say(&mut self, depth: usize, line: String) {
        let indent = "  ".repeat(depth);
        self.lines.push(format!("{indent}{line}"));
        let new = self.named.borrow()[self.written..].to_vec();
        for poly in new {
            self.written += 1;
            let meaning = match poly.terms().len() {
                count if count > MAX_WRITTEN_TERMS => {
                    format!("has {count} terms in {}", self.list(poly.vars()))
                }
                _ => format!("= {}", poly.display(&|var| self.name(var))),
            };
            self.lines
                .push(format!("{indent}  where Π{} {meaning}", self.written));
        }
    }

    fn name(&self, var: Var) -> String {
        match var.0.checked_sub(self.first_new.0) {
            Some(number) => format!("σ{}", number + 1),
            None => (self.names)(var),
        }
    }

    fn list(&self, vars: impl IntoIterator<Item = Var>) -> String {
        vars.into_iter()
            .map(|var| self.name(var))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn poly(&self, poly: &Poly) -> String {
        if poly.terms().len() <= MAX_TERMS {
            return poly.display(&|var| self.name(var));
        }
        let (mut named, (content, primitive)) = (self.named.borrow_mut(), poly.split_content());
        let at = named
            .iter()
            .position(|known| *known == primitive)
            .unwrap_or_else(|| {
                named.push(primitive);
                named.len() - 1
            });
        match content.to_i64() {
            Some(1) => format!("Π{}", at + 1),
            _ => format!("({content}*Π{})", at + 1).replace("-1*", "-"),
        }
    }

    fn product(&self, factors: &[(Poly, u32)]) -> String {
        let power = |(poly, exponent): &(Poly, u32)| {
            let bare =
                matches!(factors, [(_, 1)]) || !(2..=MAX_TERMS).contains(&poly.terms().len());
            let base = if bare {
                self.poly(poly)
            } else {
                format!("({})", self.poly(poly))
            };
            if *exponent == 1 {
                base
            } else {
                format!("{base}^{exponent}")
            }
        };
        factors
            .iter()
            .filter(|f| f.1 > 0)
            .map(power)
            .collect::<Vec<_>>()
            .join("*")
    }

    fn quotient(&self, above: &Poly, below: &Poly) -> String {
        if above.terms().len().max(below.terms().len()) > MAX_TERMS {
            return format!("({})/({})", self.poly(above), self.poly(below));
        }
        (RatFunc::from(above.clone()) / RatFunc::from(below.clone())).display(&|var| self.name(var))
    }

    fn formula(&self, formula: &Formula) -> String {
        let joined = |parts: &[Formula], word| {
            let part = |part: &Formula| match part {
                Formula::And(_) | Formula::Or(_) => format!("({})", self.formula(part)),
                _ => self.formula(part),
            };
            parts.iter().map(part).collect::<Vec<_>>().join(word)
        };
        match formula {
            _ if formula.truth().is_some() => (formula.truth() == Some(true)).to_string(),
            _ if formula.leaves().len() > 6 => format!(
                "[a combination of {} sign conditions]",
                formula.leaves().len()
            ),
            Formula::Leaf(leaf) => {
                format!("{} {} 0", self.product(&leaf.factors), leaf.signs.symbol())
            }
            Formula::And(parts) => joined(parts, " and "),
            Formula::Or(parts) => joined(parts, " or "),
            Formula::Forall(var, body) => {
                format!("forall({}, {})", self.name(*var), self.formula(body))
            }
            Formula::Exists(var, body) => {
                format!("exists({}, {})", self.name(*var), self.formula(body))
            }
        }
    }

    fn proof(&mut self, proof: &Certificate, case: &Case, depth: usize) {
        if self.lines.len() >= MAX_LINES {
            self.omitted += proof.steps();
            return;
        }
        let cases = match proof.step {
            Step::Cells(_) => Vec::new(),
            _ => proof.step.apply(case).unwrap_or_default(),
        };
        let headings: Vec<_> = match &proof.step {
            Step::Cases(at) => match &case.open[*at] {
                Formula::Or(parts) => parts.clone(),
                _ => Vec::new(),
            },
            Step::Split(poly, parts) => parts
                .iter()
                .map(|signs| Formula::sign(poly, *signs))
                .collect(),
            // Leaving a fact unused needs no reason.
            Step::Forget(_) => Vec::new(),
            step => {
                self.say(depth, self.step(step, case));
                Vec::new()
            }
        };
        for (number, (branch, next)) in proof.branches.iter().zip(&cases).enumerate() {
            let heading = headings
                .get(number)
                .filter(|_| self.lines.len() < MAX_LINES);
            if let Some(heading) = heading {
                self.say(
                    depth,
                    format!(
                        "Case {} of {}: {}.",
                        number + 1,
                        cases.len(),
                        self.formula(heading)
                    ),
                );
            }
            self.proof(branch, next, depth + usize::from(heading.is_some()));
        }
    }

    fn step(&self, step: &Step, case: &Case) -> String {
        match step {
            Step::Clash => self.clash(case),
            Step::Factor(products) => {
                let each: Vec<_> = products
                    .iter()
                    .map(|(p, factors)| format!("{} = {}", self.poly(p), self.product(factors)))
                    .collect();
                format!("Factor {}.", each.join("; "))
            }
            Step::Change(change) => self.change(change, case),
            Step::Derive(terms) => {
                let signs = terms
                    .iter()
                    .fold(Signs::ZERO, |sum, term| sum + case.sign_of_product(term));
                let each: Vec<_> = terms
                    .iter()
                    .filter(|t| !t[0].0.is_zero())
                    .map(|term| self.product(term))
                    .collect();
                format!(
                    "Term by term, {} {} 0.",
                    each.join(" + ").replace("+ -", "- "),
                    signs.symbol()
                )
            }
            Step::Scale(var, weights) => {
                let scaled = weights.iter().filter(|w| *w.1 != 0).map(|w| *w.0);
                format!(
                    "The conditions are homogeneous in {}, so take {} = 1.",
                    self.list(scaled),
                    self.name(*var)
                )
            }
            Step::Instantiate(at, value) => {
                format!("Use {} at {value}.", self.formula(&case.open[*at]))
            }
            Step::Bounds => "Narrowing the range of each variable by one fact after another leaves a fact no room. Contradiction.".into(),
            Step::Unquantify(at) => format!(
                "In {}, the innermost variable need only be tried at and beside the roots of its polynomials.",
                self.formula(&case.open[*at])
            ),
            Step::Project(var) => format!("It is enough to try {} at and beside the roots of its polynomials.", self.name(*var)),
            Step::Cells(order) => {
                let conditions = case.facts().into_iter().skip(case.vars.len());
                let conditions: Vec<_> = conditions.map(|fact| self.formula(&fact)).collect();
                let method = match order.len() {
                    0 | 1 if case.open.iter().all(|fact| fact.bound_vars().is_empty()) => {
                        "Isolating the real roots"
                    }
                    _ => "A cylindrical decomposition",
                };
                format!(
                    "{method} shows that no value meets {}. Contradiction.",
                    conditions.join(" and ")
                )
            }
            Step::Cases(_) | Step::Split(..) | Step::Forget(_) => String::new(),
        }
    }

    fn change(&self, change: &Change, case: &Case) -> String {
        let Some((named, above, below)) = change.solve(case) else {
            return String::new();
        };
        let solved = format!(
            "{} = {}",
            self.name(change.var),
            self.quotient(&above, &below)
        );
        if named.next == case.next {
            return format!("Substitute {solved}.");
        }
        let (name, sign) = (self.name(case.next), named.sign_of_var(case.next).symbol());
        format!(
            "Put {name} = {}, so that {name} {sign} 0 and {solved}.",
            self.quotient(&change.above, &change.below)
        )
    }

    fn clash(&self, case: &Case) -> String {
        let Some(fact) = case.clash.as_ref().filter(|fact| fact.truth().is_none()) else {
            return "A condition on numbers alone is false. Contradiction.".into();
        };
        let by_terms = matches!(fact, Formula::Leaf(leaf) if leaf.factors.iter().all(|f| case.inspect(&f.0) != Signs::ANY));
        let against = if by_terms {
            "the signs of its terms"
        } else {
            "what is already known"
        };
        format!(
            "Now {} would hold, which contradicts {against}.",
            self.formula(fact)
        )
    }
}
