//! From a relation's syntax to a statement about exact values.

use knotary_algebra::{Failure, RatFunc, Var};
use knotary_notation::{Expr, Function, Kind, Relation};
use knotary_prove::{Logic, Negate, Signs};

use crate::evaluate::{Env, Evaluator};
use crate::need::{Need, unsupported};
use crate::question::Range;
use crate::statement::{Statement, compare, copy, some};

fn signs(relation: Relation) -> Signs {
    match relation {
        Relation::Less => Signs::NEGATIVE,
        Relation::LessOrEqual => Signs::NOT_POSITIVE,
        Relation::Equal => Signs::ZERO,
        Relation::NotEqual => Signs::NOT_ZERO,
        Relation::GreaterOrEqual => Signs::NOT_NEGATIVE,
        Relation::Greater => Signs::POSITIVE,
    }
}

/// The formulas that a relation itself compares, outside any quantifier.
pub(crate) fn compared(relation: &Expr) -> Vec<&Expr> {
    match &relation.kind {
        Kind::Compare(..) => relation.children(),
        Kind::Call(..) => Vec::new(),
        _ => relation.children().into_iter().flat_map(compared).collect(),
    }
}

impl Evaluator<'_> {
    pub(crate) fn statement(&mut self, expr: &Expr, env: &Env) -> Result<Statement, Failure> {
        let mut each = |parts: &[Expr]| {
            parts
                .iter()
                .map(|part| self.statement(part, env))
                .collect::<Result<Vec<_>, _>>()
        };
        Ok(match &expr.kind {
            Kind::And(parts) => Logic::and(each(parts)?),
            Kind::Or(parts) => Logic::or(each(parts)?),
            Kind::Group(inner) => self.statement(inner, env)?,
            Kind::Not(inner) => self.statement(inner, env)?.negated(),
            Kind::Implies(a, b) => {
                Logic::or([self.statement(a, env)?.negated(), self.statement(b, env)?])
            }
            Kind::Iff(a, b) => {
                let (a, b) = (self.statement(a, env)?, self.statement(b, env)?);
                Logic::and([
                    Logic::or([a.negated(), copy(&b)]),
                    Logic::or([b.negated(), copy(&a)]),
                ])
            }
            Kind::Compare(first, rest) => {
                let mut left = self.value(first, env)?;
                let mut links = Vec::new();
                for (relation, next) in rest {
                    let right = self.value(next, env)?;
                    links.push(compare(
                        self.forms.lower_powers(&left - &right),
                        signs(*relation),
                    ));
                    left = right;
                }
                Logic::and(links)
            }
            Kind::Name(name) => {
                let Some(index) = self.engine.scope.definitions.get_index_of(name) else {
                    return unsupported(format!("{name} is not a relation"));
                };
                let key = (index, self.visible(index, env));
                if !self.statements.contains_key(&key) {
                    let known = self.apart(|this| {
                        this.statement(&this.engine.scope.definitions[index], &key.1)
                    })?;
                    self.statements.insert(key.clone(), known);
                }
                let (statement, needs) = &self.statements[&key];
                self.needs.extend(needs.iter().cloned());
                copy(statement)
            }
            Kind::Call(Function::Subs, arguments) => {
                let inner = self.substitutions(arguments, env)?;
                self.statement(&arguments[0], &inner)?
            }
            Kind::Call(function @ (Function::Forall | Function::Exists), arguments) => {
                self.quantified(*function == Function::Forall, arguments, env)?
            }
            _ => return unsupported(format!("{expr} is not a relation")),
        })
    }

    /// Values of the bound symbols at which the body divides by zero do not count.
    fn quantified(
        &mut self,
        all: bool,
        arguments: &[Expr],
        env: &Env,
    ) -> Result<Statement, Failure> {
        let Some((body, symbols)) = arguments.split_last() else {
            return unsupported("a quantifier has no relation");
        };
        let (mut inner, mut vars, mut guards) = (env.clone(), Vec::new(), Vec::new());
        for symbol in symbols {
            let symbol = self.engine.bound(symbol)?;
            let var = self.forms.fresh(symbol);
            inner.insert(symbol, RatFunc::var(var));
            guards.push(self.within_own_range(symbol, &RatFunc::var(var))?);
            vars.push(var);
        }
        let (body, needs) = self.apart(|this| this.statement(body, &inner))?;
        let mut owed = Vec::new();
        for need in needs {
            let statement = need.statement();
            let moves = statement.leaves().iter().any(|leaf| {
                self.forms
                    .symbols(&leaf.value)
                    .iter()
                    .any(|v| vars.contains(v))
            });
            match need {
                _ if !moves => self.require(need)?,
                Need::Divisor(_) => guards.push(statement),
                _ => owed.push(statement),
            }
        }
        let guard = Logic::and(guards);
        if !owed.is_empty() {
            self.require(Need::Throughout(
                some(
                    &vars,
                    Logic::and([copy(&guard), Logic::and(owed).negated()]),
                )
                .negated(),
            ))?;
        }
        Ok(if all {
            some(&vars, Logic::and([guard, body.negated()])).negated()
        } else {
            some(&vars, Logic::and([guard, body]))
        })
    }

    pub(crate) fn within_own_range(
        &mut self,
        symbol: Var,
        value: &RatFunc,
    ) -> Result<Statement, Failure> {
        self.within(
            &self.engine.scope.symbols[usize::from(symbol.0)],
            value,
            &Env::new(),
        )
    }

    pub(crate) fn within(
        &mut self,
        range: &Range,
        value: &RatFunc,
        env: &Env,
    ) -> Result<Statement, Failure> {
        let mut sides = Vec::new();
        for (end, side) in [
            (&range.lower, Signs::POSITIVE),
            (&range.upper, Signs::NEGATIVE),
        ] {
            if let Some(end) = end {
                let gap = value - self.value(&end.value, env)?;
                sides.push(compare(
                    gap,
                    if end.closed { side | Signs::ZERO } else { side },
                ));
            }
        }
        Ok(Logic::and(sides))
    }
}
