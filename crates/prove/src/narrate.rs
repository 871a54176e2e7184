//! An argument about elementary functions in words.

use std::collections::BTreeMap;

use knotary_algebra::{Approach, Atom, Forms, RatFunc, Var};

use crate::checker::analytic::{Cover, Facts, Law, Proof, Scan, Shape, Statement, Step, relax};
use crate::{Argument, Logic, Signs};

const MAX_LINES: usize = 300;
/// Longer forms are only described.
const MAX_TERMS: usize = 40;

struct Narrator<'a> {
    forms: Forms,
    names: &'a dyn Fn(Var) -> String,
    /// The symbols that the argument has brought in.
    own: BTreeMap<Var, String>,
    lines: Vec<String>,
    omitted: usize,
}

impl Argument {
    /// The proof, a line a step, with cases indented. `forms` are those that it was found in.
    ///
    /// The proof's own symbols are called τ1, τ2 and so on.
    pub fn explain(&self, forms: &Forms, names: &dyn Fn(Var) -> String) -> Vec<String> {
        let mut narrator = Narrator {
            forms: forms.clone(),
            names,
            own: BTreeMap::new(),
            lines: Vec::new(),
            omitted: 0,
        };
        narrator.say(0, "Suppose that all of these hold at some point:".into());
        for fact in self.facts.list.iter().chain(&self.facts.clash) {
            narrator.say(1, narrator.statement(fact));
        }
        narrator.proof(&self.proof, &self.facts, 0);
        if narrator.omitted > 0 {
            let line = format!(
                "{} further steps of the same kinds are checked, and left out here.",
                narrator.omitted
            );
            narrator.lines.push(line);
        }
        narrator.lines
    }
}

fn touches<'a>(cover: &'a Cover, found: &mut Vec<&'a RatFunc>) {
    match cover {
        Cover::Touch(at) if !found.contains(&at) => found.push(at),
        Cover::Cut(_, _, halves) => halves.iter().for_each(|half| touches(half, found)),
        _ => {}
    }
}

/// Whether a proof only settles a side condition, from the algebraic facts.
fn is_routine(proof: &Proof) -> bool {
    match (&proof.step, &proof.branches[..]) {
        (Step::Keep(_), [only]) => is_routine(only),
        (Step::Algebra(certificate), _) => certificate.steps() <= 12,
        (step, _) => matches!(step, Step::Clash),
    }
}

impl Narrator<'_> {
    fn say(&mut self, depth: usize, line: String) {
        self.lines.push(format!("{}{line}", "  ".repeat(depth)));
    }

    fn name(&self, var: Var) -> String {
        if let Some(own) = self.own.get(&var) {
            return own.clone();
        }
        let arguments = || self.forms.atom(var).map_or(Vec::new(), Atom::arguments);
        let name = self.forms.name(var, self.names);
        let is_renamed = self
            .forms
            .symbols(&RatFunc::var(var))
            .iter()
            .any(|s| self.own.contains_key(s));
        match name
            .split_once('(')
            .filter(|parts| is_renamed && !parts.0.is_empty())
        {
            Some((function, _)) => {
                let each: Vec<_> = arguments().into_iter().map(|a| self.form(a)).collect();
                format!("{function}({})", each.join(", "))
            }
            None => name,
        }
    }

    fn form(&self, value: &RatFunc) -> String {
        match value.numerator().terms().len() {
            count if count > MAX_TERMS => format!("[a form of {count} terms]"),
            _ => value.display(&|var| self.name(var)),
        }
    }

    fn statement(&self, statement: &Statement) -> String {
        let joined = |parts: &[Statement], word| {
            let part = |part: &Statement| match part {
                Logic::And(_) | Logic::Or(_) => format!("({})", self.statement(part)),
                _ => self.statement(part),
            };
            parts.iter().map(part).collect::<Vec<_>>().join(word)
        };
        match statement {
            _ if statement.truth().is_some() => (statement.truth() == Some(true)).to_string(),
            _ if statement.leaves().len() > 6 => format!(
                "[a combination of {} comparisons]",
                statement.leaves().len()
            ),
            Logic::Leaf(leaf) if leaf.signs == Signs::ANY => {
                format!("{} has a value", self.form(&leaf.value))
            }
            Logic::Leaf(leaf) => format!("{} {} 0", self.form(&leaf.value), leaf.signs.symbol()),
            Logic::And(parts) => joined(parts, " and "),
            Logic::Or(parts) => joined(parts, " or "),
            Logic::Forall(var, body) => {
                format!("forall({}, {})", self.name(*var), self.statement(body))
            }
            Logic::Exists(var, body) => {
                format!("exists({}, {})", self.name(*var), self.statement(body))
            }
        }
    }

    /// What a case says that the one before it did not.
    fn news(&self, before: &Facts, case: &Facts) -> String {
        let new = case
            .list
            .iter()
            .filter(|fact| !before.list.contains(fact))
            .chain(&case.clash);
        let each: Vec<_> = new.map(|fact| self.statement(fact)).collect();
        if each.is_empty() {
            "nothing more".into()
        } else {
            each.join(" and ")
        }
    }

    fn proof(&mut self, proof: &Proof, facts: &Facts, depth: usize) {
        if self.lines.len() >= MAX_LINES {
            self.omitted += proof.steps();
            return;
        }
        match &proof.step {
            Step::Clash => {
                return self.say(
                    depth,
                    "That is false, by the facts or in exact arithmetic. Contradiction.".into(),
                );
            }
            Step::Algebra(certificate) => return self.algebra(certificate, facts, depth),
            Step::Boxes(cover) => return self.say(depth, self.cover(cover, facts)),
            Step::Rename(rename) => drop(
                self.own
                    .insert(rename.new, format!("τ{}", self.own.len() + 1)),
            ),
            _ => {}
        }
        let cases = proof.step.apply(&mut self.forms, facts).unwrap_or_default();
        let mut open: Vec<_> = proof.branches.iter().zip(&cases).collect();
        let main = open
            .iter()
            .rposition(|pair| !is_routine(pair.0))
            .unwrap_or(open.len().saturating_sub(1));
        let mut index = 0..;
        open.retain(|pair| index.next() == Some(main) || !is_routine(pair.0));
        let reason = self.step(&proof.step, facts);
        if let [(branch, case)] = open[..] {
            if !matches!(proof.step, Step::Keep(_)) && case != facts {
                let others = cases.iter().filter(|case| case.clash.is_none()).count() > 1;
                let only = if others {
                    "algebra leaves only"
                } else {
                    "that leaves"
                };
                self.say(
                    depth,
                    format!("{reason}; {only} {}.", self.news(facts, case)),
                );
            }
            return self.proof(branch, case, depth);
        }
        let rest = if open.len() < cases.len() {
            " Algebra rules out all cases but these."
        } else {
            ""
        };
        self.say(depth, format!("{reason}.{rest}"));
        for (number, (branch, case)) in open.iter().enumerate() {
            if self.lines.len() < MAX_LINES {
                self.say(
                    depth,
                    format!(
                        "Case {} of {}: {}.",
                        number + 1,
                        open.len(),
                        self.news(facts, case)
                    ),
                );
            }
            self.proof(branch, case, depth + 1);
        }
    }

    fn step(&self, step: &Step, facts: &Facts) -> String {
        let form = |at: &usize| {
            facts
                .leaf(*at)
                .map_or(String::new(), |leaf| self.form(&leaf.value))
        };
        match step {
            Step::Cases(_) => "Take each alternative in turn".into(),
            Step::Split(value, _) => format!("Go by the sign of {}", self.form(value)),
            Step::Unfold(var) => format!("Write out {}", self.name(*var)),
            Step::Weaken(..) => "Use one half of the equation".into(),
            Step::Divide(_, by, 1) => format!("Divide by {}", self.form(by)),
            Step::Divide(_, by, power) => {
                let verb = if *power > 0 { "Divide" } else { "Multiply" };
                format!("{verb} by {}", self.form(&by.pow(power.unsigned_abs())))
            }
            Step::Sum(_, terms) if terms.len() == 1 => "Use the addition formulas".into(),
            Step::Sum(at, terms) => format!(
                "{} is a sum of {} terms, of which one must have its sign",
                form(at),
                terms.len()
            ),
            Step::Law(Law::Sine { angle, .. }) => format!(
                "The sine is positive between 0 and pi: take it of {}",
                self.form(angle)
            ),
            Step::Law(Law::Remainder(atom, degree, _)) => {
                let function = match atom {
                    Atom::Exp(_) => "exp",
                    Atom::Sin(_) => "sin",
                    Atom::Cos(_) => "cos",
                    Atom::Log(_) => "log",
                    _ => "atan",
                };
                let value = format!("{function}({})", self.form(atom.arguments()[0]));
                match degree {
                    0 => format!("{value} rises with its argument"),
                    _ => format!(
                        "{value} less its Taylor polynomial of degree {degree} has the sign of the next term"
                    ),
                }
            }
            Step::Invert(at) => format!(
                "Add the logarithms or arctangents in {}, and apply the inverse function",
                form(at)
            ),
            Step::Shape(shape) => self.shape(shape, &form(&shape.fact)),
            Step::Solve(at, symbol) => format!("Solve {} = 0 for {}", form(at), self.name(*symbol)),
            Step::Rename(rename) => format!(
                "Put {} = {}",
                self.name(rename.new),
                self.form(&rename.forth)
            ),
            Step::Instance(at, value) => format!(
                "Use {} at {}",
                self.statement(&facts.list[*at]),
                self.form(value)
            ),
            Step::Angle(_) => "Let the bound symbol stand for the tangent of the half angle, or for the exponential".into(),
            Step::Clash | Step::Algebra(_) | Step::Boxes(_) | Step::Keep(_) => String::new(),
        }
    }

    fn shape(&self, shape: &Shape, function: &str) -> String {
        let end = |end: &Approach| match end {
            Approach::Above(at) | Approach::Below(at) => self.form(at),
            Approach::Infinity => "inf".into(),
            _ => "-inf".into(),
        };
        let ends: Vec<_> = shape.ends.iter().map(end).collect();
        let derivative = if ends.len() == 1 {
            "derivative"
        } else {
            "second derivative"
        };
        format!(
            "By the mean value theorem in {x}, the sign of {function} shows in its limit at {x} = {}, or somewhere in its {derivative}",
            ends.join(" or "),
            x = self.name(shape.symbol),
        )
    }

    fn algebra(&mut self, certificate: &crate::Certificate, facts: &Facts, depth: usize) {
        let Some(relaxed) = relax(&mut self.forms, facts) else {
            return;
        };
        let name = |var| match relaxed.tangents.get(&var) {
            Some(angle) => format!("tan({})", self.form(&(angle / RatFunc::from(2)))),
            None => self.name(var),
        };
        let lines = certificate.explain(&relaxed.formula, &name);
        let circle = if relaxed.tangents.is_empty() {
            ""
        } else {
            ", with sines and cosines in terms of the half angle's tangent"
        };
        self.say(depth, format!("What is left is algebra{circle}."));
        lines.into_iter().for_each(|line| self.say(depth + 1, line));
    }

    fn cover(&self, cover: &Cover, facts: &Facts) -> String {
        let cell = Scan::new(&self.forms, facts)
            .map(|scan| scan.1)
            .unwrap_or_default();
        let symbols: Vec<_> = cell.keys().map(|var| self.name(*var)).collect();
        let pieces = match cover.pieces() {
            1 => "the whole range".into(),
            count => format!("each of {count} pieces of the range"),
        };
        let mut places = Vec::new();
        touches(cover, &mut places);
        let places: Vec<_> = places.into_iter().map(|at| self.form(at)).collect();
        let zeros = match places.is_empty() {
            true => String::new(),
            false => format!(
                ", once the exact zeros at {} are divided out",
                places.join(" and ")
            ),
        };
        format!(
            "On {pieces} of {}, Taylor's theorem with an enclosed remainder shows that a fact is false{zeros}. Contradiction.",
            symbols.join(", ")
        )
    }
}
