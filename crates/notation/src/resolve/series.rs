//! What needs whole numbers: sums, products, binomials, and cases on an index.

use std::ops::Range;

use super::resolver::{Read, Resolver};
use crate::index::Linear;
use crate::{Construct, Error, Expr, Function, Kind, Relation, limits, shorthand};

/// The most definitions that are passed in search of a whole number.
const DEPTH: usize = 3;

fn product(factors: impl IntoIterator<Item = (bool, Expr)>) -> Expr {
    Kind::Product(
        [(false, Expr::integer(1))]
            .into_iter()
            .chain(factors)
            .collect(),
    )
    .into()
}

impl Resolver<'_> {
    /// An index as a formula.
    pub(super) fn linear(&mut self, index: &Linear, span: &Range<usize>) -> Read {
        let Some(constant) = index.constant() else {
            return Err(Error::new(span.clone(), "this index is no whole number"));
        };
        let mut terms = Vec::new();
        for (letter, multiple) in index.terms() {
            let key = self.names.spelled_out(letter).map(|_| letter);
            if self.library.templates.contains_key(letter) {
                let message = format!("`{letter}` is both an index and a definition");
                return Err(Error::new(span.clone(), message));
            }
            let factors = [Expr::integer(multiple), self.symbol(letter, key)];
            terms.push((false, product(factors.map(|factor| (false, factor)))));
        }
        if terms.is_empty() {
            return Ok(Expr::integer(constant));
        }
        terms.push((false, Expr::integer(constant)));
        Ok(Kind::Sum(terms).into())
    }

    /// A tree of the core as an index, if it is one.
    fn as_linear(&self, expr: &Expr, depth: usize) -> Option<Linear> {
        match &expr.kind {
            Kind::Number(digits) => digits.parse::<i32>().ok().map(|n| Linear::whole(n.into())),
            Kind::Name(name) => match self.store.definitions.get(name) {
                Some(instance) if instance.expr.size() > 20 => None,
                Some(instance) => self.as_linear(&instance.expr, depth.checked_sub(1)?),
                None => crate::index::is_letter(name).then(|| Linear::letter(name)),
            },
            Kind::Group(inner) => self.as_linear(inner, depth),
            Kind::Sum(terms) => terms
                .iter()
                .try_fold(Linear::default(), |sum, (minus, term)| {
                    Some(sum.plus(if *minus { -1 } else { 1 }, &self.as_linear(term, depth)?))
                }),
            Kind::Product(factors) => {
                factors
                    .iter()
                    .try_fold(Linear::whole(1), |all, (divides, factor)| {
                        let factor = self.as_linear(factor, depth).filter(|_| !divides)?;
                        let (times, other) = match all.as_whole() {
                            Some(times) => (times, factor),
                            None => (factor.as_whole()?, all),
                        };
                        Some(Linear::default().plus(times, &other))
                    })
            }
            _ => None,
        }
        // Nothing is taken for a number that may have overflowed.
        .filter(Linear::is_small)
    }

    /// Resolves an exponent or an order, and works it out if the indices make it whole.
    pub(super) fn number(&mut self, expr: &Expr) -> Read {
        let resolved = self.expr(expr)?;
        let whole = self
            .has_values()
            .then(|| self.as_linear(&resolved, 0)?.as_whole());
        Ok(whole.flatten().map_or(resolved, Expr::integer))
    }

    /// The order of a derivative.
    pub(super) fn order(&mut self, order: &Expr) -> Read {
        let count = self.count(order, "the order of a derivative")?;
        if count < 0 {
            return Err(Error::new(
                order.span.clone(),
                "the order of a derivative cannot be negative",
            ));
        }
        Ok(Expr::integer(count))
    }

    fn index(&mut self, expr: &Expr) -> Read<Option<Linear>> {
        let resolved = self.expr(expr)?;
        Ok(self.as_linear(&resolved, DEPTH))
    }

    fn not_whole(span: &Range<usize>, what: &str) -> Error {
        Error::new(span.clone(), format!("{what} must be a whole number"))
            .help("list its letter under `indices`, and give the claim `with = { n = 3 }`")
            .generic()
    }

    /// The term of a sum, a product or an extremum at each value of its index.
    pub(super) fn terms(&mut self, parts: &[Expr], span: &Range<usize>) -> Read<Vec<Expr>> {
        let (term, letter) = (&parts[0], parts[1].as_name().unwrap_or_default());
        if !crate::index::is_letter(letter) {
            return Err(Error::new(
                parts[1].span.clone(),
                "an index must be one letter",
            ));
        }
        let (first, last) = (self.index(&parts[2])?, self.index(&parts[3])?);
        let steps = first
            .as_ref()
            .zip(last)
            .and_then(|(first, last)| last.plus(-1, first).as_whole());
        let Some((first, steps)) = first.zip(steps) else {
            return Err(Self::not_whole(span, "the number of terms"));
        };
        if steps >= limits::SERIES as i64 {
            return Err(Error::past_limit(
                span.clone(),
                limits::SERIES,
                "terms that are written out",
            ));
        }
        let mut terms = Vec::new();
        for step in 0..=steps {
            let value = first.shifted(step);
            self.locals.push((letter.to_owned(), Some(value.clone())));
            let resolved = self.term(term, &parts[4..]);
            self.locals.pop();
            let Some(mut term) = resolved? else { continue };
            // Where the index is a symbol too, it reaches through definitions.
            let is_behind = |name: &&str| {
                self.store.definitions.contains_key(*name)
                    && self.store.depends(&Expr::name(*name), letter)
            };
            if term.names().iter().any(is_behind) {
                if value.terms().any(|(other, _)| other == letter) {
                    return Err(Error::new(
                        span.clone(),
                        "this index stands in its own range",
                    ));
                }
                term = Expr::call(
                    Function::Subs,
                    vec![term, Expr::name(letter), self.linear(&value, span)?],
                );
            }
            terms.push(term);
        }
        Ok(terms)
    }

    fn term(&mut self, term: &Expr, conditions: &[Expr]) -> Read<Option<Expr>> {
        for condition in conditions {
            let resolved = self.expr(condition)?;
            match self.truth(&resolved) {
                Some(true) => {}
                Some(false) => return Ok(None),
                None => {
                    return Err(Self::not_whole(
                        &condition.span,
                        "each side of this condition",
                    ));
                }
            }
        }
        self.expr(term).map(Some)
    }

    pub(super) fn series(
        &mut self,
        construct: Construct,
        parts: &[Expr],
        span: &Range<usize>,
    ) -> Read {
        let terms = self
            .terms(parts, span)?
            .into_iter()
            .map(|term| (false, term));
        Ok(match construct {
            Construct::Product => product(terms),
            _ if terms.len() == 0 => Expr::integer(0),
            _ => Kind::Sum(terms.collect()).into(),
        })
    }

    /// Whether a relation between indices holds, if that is known.
    fn truth(&self, relation: &Expr) -> Option<bool> {
        let each = |parts: &[Expr], decisive: bool| {
            let truths: Vec<_> = parts.iter().map(|part| self.truth(part)).collect();
            match truths.contains(&Some(decisive)) {
                true => Some(decisive),
                false => truths.iter().all(Option::is_some).then_some(!decisive),
            }
        };
        match &relation.ungrouped().kind {
            Kind::And(parts) => each(parts, false),
            Kind::Or(parts) => each(parts, true),
            Kind::Not(inner) => self.truth(inner).map(|truth| !truth),
            Kind::Compare(first, rest) => {
                let (mut left, mut holds) = (self.as_linear(first, 0)?, true);
                for (relation, right) in rest {
                    let right = self.as_linear(right, 0)?;
                    let order = left.plus(-1, &right).as_whole()?.cmp(&0);
                    holds &= match relation {
                        Relation::Less => order.is_lt(),
                        Relation::LessOrEqual => order.is_le(),
                        Relation::Equal => order.is_eq(),
                        Relation::NotEqual => order.is_ne(),
                        Relation::GreaterOrEqual => order.is_ge(),
                        Relation::Greater => order.is_gt(),
                    };
                    left = right;
                }
                Some(holds)
            }
            _ => None,
        }
    }

    /// Rows that the indices rule out are not resolved, so a recursion may end in one of the others.
    pub(super) fn cases(&mut self, rows: &[Expr], span: &Range<usize>) -> Read {
        let mut parts = Vec::new();
        for row in rows.chunks(2) {
            let condition = (row.len() == 2).then(|| self.expr(&row[0])).transpose()?;
            let truth = match &condition {
                Some(condition) => self.has_values().then(|| self.truth(condition)).flatten(),
                None => Some(true),
            };
            if truth != Some(false) {
                parts.extend(condition.filter(|_| truth.is_none()));
                parts.push(self.expr(&row[row.len() - 1])?);
            }
            if truth == Some(true) {
                break;
            }
        }
        match parts.len() {
            0 => Err(Error::new(span.clone(), "no row applies to these indices")),
            1 => Ok(parts.remove(0)),
            _ => Ok(Expr::call(Function::Cases, parts)),
        }
    }

    fn count(&mut self, expr: &Expr, what: &str) -> Read<i64> {
        let count = self.index(expr)?.and_then(|index| index.as_whole());
        let count = count.ok_or_else(|| Self::not_whole(&expr.span, what))?;
        if count > limits::SERIES as i64 {
            return Err(Error::past_limit(
                expr.span.clone(),
                limits::SERIES,
                "factors that are written out",
            ));
        }
        self.spend(count.max(0) as usize, &expr.span)?;
        Ok(count)
    }

    pub(super) fn factorial(&mut self, number: &Expr) -> Read {
        let count = self.count(number, "what stands before `!`")?;
        if count < 0 {
            return Err(Error::new(
                number.span.clone(),
                "a negative number has no factorial",
            ));
        }
        Ok(product(
            (2..=count).map(|factor| (false, Expr::integer(factor))),
        ))
    }

    pub(super) fn binomial(&mut self, above: &Expr, below: &Expr) -> Read {
        let (n, k) = (
            self.expr(above)?,
            self.count(below, "the lower part of a binomial")?,
        );
        let whole = self.as_linear(&n, 0).and_then(|n| n.as_whole());
        let value = whole.and_then(|n| {
            (1..=k).try_fold(1_i64, |value, j| Some(value.checked_mul(n + 1 - j)? / j))
        });
        if let Some(value) = value.or((k < 0).then_some(0)) {
            return Ok(Expr::integer(if k < 0 { 0 } else { value }));
        }
        self.spend(k as usize * n.size(), &above.span)?;
        let factor = |j| {
            [
                (false, shorthand::sum(n.clone(), true, Expr::integer(j - 1))),
                (true, Expr::integer(j)),
            ]
        };
        Ok(product((1..=k).flat_map(factor)))
    }
}
