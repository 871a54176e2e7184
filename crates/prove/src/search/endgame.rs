//! What is tried once no assumption can be turned into a slack variable.

use knotary_algebra::{Poly, Rational, UPoly, Var, budget};

use super::forced::by_sign;
use super::{Effort, Found, Search, inequalities};
use crate::checker::{Case, Product, Step};
use crate::{Formula, Signs};

/// A polynomial, and the signs that it is to be shown to have: not negative, or positive.
fn goal(case: &Case) -> Option<(Poly, Signs)> {
    inequalities(case)
        .pop()
        .map(|(fact, signs)| (-fact, !-signs))
}

/// Whether just one fact holds a variable, besides its own sign and those of divisors.
fn is_alone(case: &Case, var: Var) -> bool {
    case.polys
        .iter()
        .filter(|(poly, signs)| poly.contains(var) && **signs != Signs::NOT_ZERO)
        .count()
        == 1
}

impl Search {
    /// The way that most papers argue: each coefficient in the curve's own variable has the right sign.
    pub(super) fn peel(&mut self, case: &Case, effort: Effort) -> Found {
        let Some((goal, signs)) = goal(case) else {
            return Found::Unknown;
        };
        let own = goal
            .vars()
            .into_iter()
            .filter(|&var| is_alone(case, var) && case.sign_of_var(var).is_one_sided());
        let Some(var) = own.max_by_key(|&var| goal.degree(var)) else {
            return Found::Unknown;
        };
        self.reduce(
            case,
            &Reduction {
                coefficients: goal.coefficients(var),
                goal,
                signs,
                var,
                effort,
            },
            0,
        )
    }

    pub(super) fn endgame(&mut self, case: &Case, effort: Effort) -> Found {
        let mut found = self
            .share(budget::left() / 2, |search| search.witness(case))
            .or_else(|| self.share(u64::MAX, |search| search.sample(case, search.samples)));
        if case
            .open
            .iter()
            .any(|fact| matches!(fact, Formula::Forall(..)))
        {
            return found
                .or_else(|| self.share(u64::MAX, |search| search.instantiate(case, effort)))
                .or_else(|| self.complete(case, self.cell_steps))
                .or_else(|| self.last_resort(case, effort));
        }
        if effort.gambles > 0 {
            found = found
                .or_else(|| self.share(self.cell_steps, |search| search.pattern_search(case, 2)));
        }
        if let Some(gambles) = effort.gambles.checked_sub(2) {
            found = found.or_else(|| {
                self.share(budget::left() / 2, |search| {
                    search.by_order(case, Effort { gambles, ..effort })
                })
            });
        }
        let few = case.free_vars().len() <= 3;
        if few {
            found = found.or_else(|| self.complete(case, self.cell_steps / 4));
        }
        let Some((goal, signs)) = goal(case) else {
            return found
                .or_else(|| self.complete(case, self.cell_steps))
                .or_else(|| self.last_resort(case, effort));
        };
        let alone = |var: Var| is_alone(case, var);
        let mut vars = goal.vars();
        vars.sort_by_key(|&var| (!alone(var), goal.degree(var)));
        let (var, degree) = (vars[0], goal.degree(vars[0]));
        let exact = alone(var) && degree <= 2;
        let gamble = effort
            .gambles
            .checked_sub(1)
            .map(|gambles| Effort { gambles, ..effort });
        if let Some(effort) = if exact { Some(effort) } else { gamble } {
            let reduction = Reduction {
                coefficients: goal.coefficients(var),
                goal: goal.clone(),
                signs,
                var,
                effort,
            };
            found =
                found.or_else(|| self.share(u64::MAX, |search| search.reduce(case, &reduction, 0)));
        }
        if let Some(&unsigned) = vars
            .iter()
            .find(|&&var| !case.sign_of_var(var).is_one_sided())
        {
            let step = Step::Split(
                Poly::var(unsigned),
                vec![Signs::NOT_NEGATIVE, Signs::NEGATIVE],
            );
            found =
                found.or_else(|| self.share(u64::MAX, |search| search.take(case, step, effort)));
        } else if let Some(effort) = gamble {
            found = found
                .or_else(|| self.share(u64::MAX, |search| search.subdivide(case, &goal, effort)));
        }
        found
            .or_else(|| self.complete(case, self.cell_steps))
            .or_else(|| self.last_resort(case, effort))
    }

    /// Virtual substitution, where there is a quantifier or an equation for it to work on.
    fn last_resort(&mut self, case: &Case, effort: Effort) -> Found {
        let is_apt = case.polys.values().any(|signs| *signs == Signs::ZERO)
            || !Formula::And(case.open.clone()).bound_vars().is_empty();
        match is_apt && effort.gambles > 0 {
            true => self.share(u64::MAX, |search| search.substitute(case, effort)),
            false => Found::Unknown,
        }
    }

    /// Uses a universal fact at the ends and the middle of its variable's range, and forgets it.
    fn instantiate(&mut self, case: &Case, effort: Effort) -> Found {
        let mut universal = case
            .open
            .iter()
            .enumerate()
            .filter_map(|(at, fact)| match fact {
                Formula::Forall(var, body) => Some((at, *var, body)),
                _ => None,
            });
        let Some((at, var, body)) = universal.next() else {
            return Found::Unknown;
        };
        let roots = body
            .polys()
            .filter_map(|poly| UPoly::from_poly(poly, var))
            .flat_map(|poly| poly.real_roots());
        let mut values: Vec<_> = roots
            .filter_map(|root| root.as_rational().cloned())
            .collect();
        values.sort();
        values.dedup();
        let inner = match &values[..] {
            [] => vec![Rational::ZERO, Rational::ONE, -Rational::ONE],
            [only] => vec![only + Rational::ONE, only - Rational::ONE],
            _ => values
                .windows(2)
                .map(|pair| pair[0].midpoint(&pair[1]))
                .collect(),
        };
        let fact = case.open[at].clone();
        let all = [values.clone(), inner.clone()].concat();
        [values, inner, all]
            .iter()
            .filter(|values| !values.is_empty())
            .fold(Found::Unknown, |found, values| {
                found.or_else(|| {
                    self.share(u64::MAX, |search| {
                        search.instantiate_at(case, &fact, values, effort)
                    })
                })
            })
    }

    fn instantiate_at(
        &mut self,
        case: &Case,
        fact: &Formula,
        values: &[Rational],
        effort: Effort,
    ) -> Found {
        let binds_the_same = |other: &Formula| matches!((other, fact), (Formula::Forall(a, _), Formula::Forall(b, _)) if a == b);
        let Some(at) = case.open.iter().position(binds_the_same) else {
            return self.solve(case, effort);
        };
        match values.split_first() {
            None => self.take(
                case,
                Step::Forget(vec![case.vars.len() + case.polys.len() + at]),
                effort,
            ),
            Some((value, rest)) => self.take_then(
                case,
                Step::Instantiate(at, value.clone()),
                false,
                &mut |search, _, next| search.instantiate_at(next, fact, rest, effort),
            ),
        }
    }

    /// Splits the orthant along `x = 1` or `x = y`, where that leaves the fewest negative terms.
    fn subdivide(&mut self, case: &Case, goal: &Poly, effort: Effort) -> Found {
        let negative = |poly: Poly| {
            poly.terms()
                .iter()
                .filter(|term| term.1.sign().is_lt())
                .count()
        };
        let (one, vars) = (Poly::from(1), goal.vars());
        let mut options = Vec::new();
        for (k, &x) in vars.iter().enumerate() {
            let (p, shifted) = (Poly::var(x), Poly::var(x) + &one);
            let halves = [
                goal.substitute(x, &shifted, &one),
                goal.substitute(x, &p, &shifted),
            ];
            options.push((halves.map(negative), &p - &one));
            for &y in &vars[..k] {
                let sum = &p + Poly::var(y);
                options.push((
                    [x, y].map(|var| negative(goal.substitute(var, &sum, &one))),
                    &p - Poly::var(y),
                ));
            }
        }
        let Some(([above, below], cut)) = options
            .into_iter()
            .min_by_key(|([a, b], _)| (*a.min(b) > 0, a + b))
        else {
            return Found::Unknown;
        };
        let mut sides = vec![Signs::NOT_NEGATIVE, Signs::NEGATIVE];
        if below > above {
            sides.reverse();
        }
        self.take_then(
            case,
            Step::Split(cut, sides),
            false,
            &mut |search, _, next| search.solve(next, effort),
        )
    }

    /// Shows, from the `done`th on, that the coefficients have the signs that the goal needs.
    ///
    /// For a goal of degree 1 or 2 in a variable that no other fact holds, nothing is lost.
    fn reduce(&mut self, case: &Case, task: &Reduction, done: usize) -> Found {
        let (x, count) = (case.sign_of_var(task.var), task.coefficients.len());
        if done == count {
            return self.conclude(case, task);
        }
        // The outer coefficients first: the middle one of a quadratic may be negative.
        let power = if done == 0 { 0 } else { count - done };
        let coefficient = &task.coefficients[power];
        let wanted = match power {
            0 if x.has_zero() => task.signs,
            _ if power % 2 == 1 && !x.is_one_sided() => Signs::ZERO,
            _ => Signs::NOT_NEGATIVE,
        };
        if case.sign_of(coefficient).within(wanted) {
            return self.reduce(case, task, done + 1);
        }
        let step = Step::Split(coefficient.clone(), vec![!wanted, wanted]);
        self.take_then(
            case,
            step,
            false,
            &mut |search, number, next| match number {
                0 if (count, power) == (3, 1) => search.discriminant(next, task),
                0 => search.set_aside(next, task, coefficient),
                _ => search.reduce(next, task, done + 1),
            },
        )
    }

    /// Goes on without the goal, and without the coefficients' signs but that of `kept`.
    fn set_aside(&mut self, case: &Case, task: &Reduction, kept: &Poly) -> Found {
        let settled = task
            .coefficients
            .iter()
            .filter(|c| c.terms().len() > 1 && c.primitive() != kept.primitive());
        let polys: Vec<_> = settled.chain([&task.goal]).cloned().collect();
        self.without(case, &polys, &mut |search, next| {
            search.solve(next, task.effort)
        })
    }

    /// b² - 4ac = (2ax + b)² - 4a (ax² + bx + c).
    fn discriminant(&mut self, case: &Case, task: &Reduction) -> Found {
        let (a, b) = (&task.coefficients[2], &task.coefficients[1]);
        if case.sign_of(a) == Signs::NOT_NEGATIVE {
            return self.take_then(
                case,
                by_sign(case, a),
                false,
                &mut |search, number, next| match number {
                    0 if next.sign_of(a).is_strict() => search.discriminant(next, task),
                    _ => search.without(
                        next,
                        std::slice::from_ref(&task.goal),
                        &mut |search, next| search.solve(next, task.effort),
                    ),
                },
            );
        }
        let square = vec![(task.goal.derivative(task.var), 2)];
        let step = Step::Derive(vec![
            square,
            vec![(a.scale(&(-4).into()), 1), (task.goal.clone(), 1)],
        ]);
        self.take_then(case, step, false, &mut |search, _, next| {
            search.set_aside(next, task, b)
        })
    }

    /// The goal is the sum of its terms in the variable.
    fn conclude(&mut self, case: &Case, task: &Reduction) -> Found {
        let term = |(coefficient, power): (&Poly, u32)| {
            vec![(coefficient.clone(), 1), (Poly::var(task.var), power)]
        };
        let terms: Vec<Product> = task.coefficients.iter().zip(0..).map(term).collect();
        let sum = terms
            .iter()
            .fold(Signs::ZERO, |sum, term| sum + case.sign_of_product(term));
        if sum.within(task.signs) {
            return self.take_then(case, Step::Derive(terms), false, &mut |_, _, _| {
                Found::Unknown
            });
        }
        // For a strict goal, one coefficient must be positive.
        let weak = task
            .coefficients
            .iter()
            .filter(|c| case.sign_of(c) == Signs::NOT_NEGATIVE);
        let Some(coefficient) = weak.min_by_key(|c| c.terms().len()) else {
            let goal = std::slice::from_ref(&task.goal);
            return self.without(case, goal, &mut |search, next| {
                search.solve(next, task.effort)
            });
        };
        self.take_then(
            case,
            by_sign(case, coefficient),
            false,
            &mut |search, _, next| {
                if next.sign_of(coefficient) == Signs::NOT_NEGATIVE {
                    Found::Unknown
                } else {
                    search.conclude(next, task)
                }
            },
        )
    }
}

/// A goal, to be shown through its coefficients in one variable.
struct Reduction {
    goal: Poly,
    /// The signs that the goal is to be shown to have.
    signs: Signs,
    var: Var,
    coefficients: Vec<Poly>,
    effort: Effort,
}
