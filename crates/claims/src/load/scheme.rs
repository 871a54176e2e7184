//! The `[scheme]` table.

use std::collections::HashSet;

use knotary_engine::build::plus;
use knotary_engine::{DEFAULT_BUDGET, Engine};
use knotary_notation::{Expr, Role};

use super::entry::{Entries, Entry};
use super::limits;
use super::loader::Loader;
use super::source::Result;
use crate::scheme::{Scheme, Step};

const KEYS: &[&str] = &[
    "at",
    "numerator",
    "denominator",
    "variable",
    "range",
    "knot",
    "step",
    "values",
    "slopes",
    "second_derivatives",
    "next_slope",
    "parameters",
];

/// The symbols that have been given a role.
#[derive(Default)]
struct Roles(HashSet<String>);

impl Roles {
    fn give(&mut self, name: String, field: Entry) -> Result<String> {
        match self.0.insert(name.clone()) {
            true => Ok(name),
            false => Err(field.fault(format!("`{name}` has two roles in the scheme"))),
        }
    }
}

impl Loader<'_> {
    pub(super) fn scheme(&mut self, field: Entry) -> Result<()> {
        let fields = field.table(KEYS)?;
        let numerator = self.formula(fields.require("numerator")?)?.expr;
        let denominator = fields
            .get("denominator")
            .map(|field| self.formula(field))
            .transpose()?;
        let roles = &mut Roles::default();
        let variable = fields.require("variable")?;
        let definition = self.defined(variable)?;
        let symbol = match definition {
            Some(_) => String::new(),
            None => self.role(variable, roles)?,
        };
        let mut knot = fields
            .get("knot")
            .map(|field| self.role(field, roles))
            .transpose()?;
        let step = match fields.get("step") {
            None => Step::One,
            Some(field) => self.step(field, &mut knot, roles)?,
        };
        let mut pair = |field: Entry| {
            let [left, right] = field.pair()?;
            Ok([self.role(left, roles)?, self.role(right, roles)?])
        };
        let values = pair(fields.require("values")?)?;
        let slopes = fields.get("slopes").map(&mut pair).transpose()?;
        let second_derivatives = fields.get("second_derivatives").map(pair).transpose()?;
        if second_derivatives.is_some() {
            fields.require("slopes")?;
        }
        fields.one_of(&["slopes", "next_slope"])?;
        let next_slope = fields
            .get("next_slope")
            .map(|field| self.role(field, roles))
            .transpose()?;
        let parameters = fields.list("parameters", limits::LIST)?.into_iter();
        let parameters = parameters
            .map(|field| self.role(field, roles))
            .collect::<Result<_>>()?;
        let mut scheme = Scheme {
            at: fields.prose("at")?,
            numerator,
            denominator: denominator.map_or(Expr::integer(1), |formula| formula.expr),
            variable: symbol,
            ends: [0, 1].map(Expr::integer),
            step,
            knot,
            values,
            slopes,
            second_derivatives,
            next_slope,
            parameters,
        };
        match definition {
            None => scheme.ends = self.ends(&fields, &scheme)?,
            // A defined variable, such as θ = (x − x_i)/h_i, moves with x, and x from knot to knot.
            Some(definition) => {
                let mut others = self.glossary.free_symbols(&definition);
                others.retain(|name| !roles.0.contains(*name));
                let (&[x], Some(ends)) = (&others[..], knots(&scheme)) else {
                    return Err(variable
                        .fault(format!("`{definition}` is a definition, so it must depend on one symbol besides the scheme's `knot`, `step` and parameters"))
                        .help("name the interval's left end under `knot`, and its length under `step`"));
                };
                (scheme.variable, scheme.ends) = (x.to_owned(), ends);
            }
        }
        self.paper.scheme = Some(scheme);
        Ok(())
    }

    fn role(&mut self, field: Entry, roles: &mut Roles) -> Result<String> {
        roles.give(self.symbol(field.text()?, field.span())?, field)
    }

    /// The formula that a field names, if that is a definition.
    fn defined(&mut self, field: Entry) -> Result<Option<Expr>> {
        let role = self
            .glossary
            .name(field.text()?)
            .ok()
            .and_then(|name| self.glossary.role(&name));
        (role == Some(Role::Formula))
            .then(|| Ok(self.formula(field)?.expr))
            .transpose()
    }

    /// A symbol, or a definition that is the difference of two: the knots.
    fn step(&mut self, field: Entry, knot: &mut Option<String>, roles: &mut Roles) -> Result<Step> {
        let Some(definition) = self.defined(field)? else {
            return self.role(field, roles).map(Step::Symbol);
        };
        self.paper.scope.adopt(&self.glossary);
        let engine = Engine::new(&self.paper.scope, DEFAULT_BUDGET / 100);
        let value = |expr: &Expr| engine.rational_function(expr, &[]).ok();
        let ends = match &engine.symbols_of(&definition)[..] {
            [a, b] => [[a, b], [b, a]]
                .into_iter()
                .find(|[left, right]| {
                    knot.as_ref().is_none_or(|knot| knot == *left)
                        && value(&plus(Expr::name(*left), definition.clone()))
                            == value(&Expr::name(*right))
                })
                .map(|ends| ends.map(String::clone)),
            _ => None,
        };
        let Some([left, right]) = ends else {
            return Err(field.fault(format!("the step `{definition}` must be a symbol, or be defined as the right knot less the left one")));
        };
        if knot.is_none() {
            *knot = Some(roles.give(left, field)?);
        }
        Ok(Step::Defined {
            name: definition.to_string(),
            right: roles.give(right, field)?,
        })
    }

    /// The values that a symbol has at the two ends of the interval.
    fn ends(&mut self, fields: &Entries, scheme: &Scheme) -> Result<[Expr; 2]> {
        let declared = self.paper.scope.symbols[&scheme.variable].clone();
        let (range, field) = match fields.get("range") {
            Some(field) => (self.bounds(field)?.range, field),
            None => (declared, fields.require("variable")?),
        };
        let piece = scheme.piece();
        let used = self.glossary.free_symbols(&piece);
        let is_x = scheme
            .knot
            .as_ref()
            .is_some_and(|knot| used.contains(&knot.as_str()));
        let ends = match (range.lower, range.upper) {
            (Some(lower), Some(upper)) => Some([lower.value, upper.value]),
            (None, None) if is_x => knots(scheme),
            _ => None,
        };
        let is_usable = |ends: &[Expr; 2]| {
            let moves = |end| {
                self.glossary
                    .free_symbols(end)
                    .contains(&scheme.variable.as_str())
            };
            ends[0].to_string() != ends[1].to_string() && !ends.iter().any(moves)
        };
        ends.filter(is_usable).ok_or_else(|| {
            field
                .fault(format!("the scheme's variable `{}` must have a range with two ends, such as \"[0, 1]\"", scheme.variable))
                .help("if an end is no number, give it here, as in `range = \"[0, h]\"`")
        })
    }
}

/// The interval's two ends, if the scheme has symbols for them.
fn knots(scheme: &Scheme) -> Option<[Expr; 2]> {
    let left = Expr::name(scheme.knot.as_ref()?);
    match &scheme.step {
        Step::One => None,
        Step::Symbol(step) => Some([left.clone(), plus(left, Expr::name(step))]),
        Step::Defined { right, .. } => Some([left, Expr::name(right)]),
    }
}
