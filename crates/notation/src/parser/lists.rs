//! Relations with commas: `α, β > 0`, several in a row, and a closing `for all x ∈ [a, b]`.

use super::state::{Parser, Read};
use crate::lexer::Tok;
use crate::{Construct, Error, Expr, Function, Kind, Relation, Warning};

/// Reads a formula or a relation, as a definition may be either.
pub(crate) fn expression(parser: &mut Parser) -> Read {
    parser.whole(Parser::statement)
}

/// Reads a definition, after which the paper may say where it applies.
pub(crate) fn definition(parser: &mut Parser) -> Read {
    parser.whole(Parser::definition)
}

/// Reads relations that are all assumed.
pub(crate) fn assumption(parser: &mut Parser) -> Read {
    parser.whole(Parser::conditions)
}

/// Reads what is stated to hold.
pub(crate) fn assertion(parser: &mut Parser) -> Read {
    parser.whole(Parser::assertion)
}

impl Parser<'_> {
    /// Reads the rest of `α, β > 0`, if `first` starts such a list.
    pub(super) fn listed_subjects(&mut self, first: &Expr) -> Read<Option<Expr>> {
        if self.in_list || !self.at_subjects(first) {
            return Ok(None);
        }
        let mut subjects = vec![first.clone()];
        while self.eat(&Tok::Comma) {
            self.room(100 * subjects.len())?;
            subjects.push(self.nested(Self::power)?);
        }
        let (start, predicate) = (first.span.start, self.next);
        let last = self.nested(|parser| parser.compared(start, first.clone()))?;
        let end = self.tokens[predicate].span.start;
        let with = |subject: &Expr| {
            let Ok(relation) = replaced(&last, &(start..first.span.end.min(end)), subject);
            relation
        };
        let all = subjects.iter().map(with).collect();
        Ok(Some(Expr::at(self.since(start), Kind::And(all))))
    }

    /// Whether more names follow `first`, or more calls, and then what all are compared with. In
    /// `t, t \in [0, 1]` and `p(t), x > 0` the relation says where a formula applies.
    fn at_subjects(&self, first: &Expr) -> bool {
        let is_call = matches!(first.kind, Kind::Written(Construct::Apply, _));
        if !is_call
            && !matches!(
                first.kind,
                Kind::Name(_) | Kind::Written(Construct::Prime, _)
            )
        {
            return false;
        }
        let mut at = 0;
        while self.token(at).tok == Tok::Comma {
            let (Tok::Name(name) | Tok::Primed(name, _)) = &self.token(at + 1).tok else {
                return false;
            };
            let has_bracket = matches!(self.token(at + 2).tok, Tok::Open(_));
            if first.as_name() == Some(name) || (is_call && !has_bracket) {
                return false;
            }
            let after = self.after_group(at + 2).filter(|_| has_bracket);
            at = after.unwrap_or(at + 2);
        }
        at > 0 && matches!(self.token(at).tok, Tok::Relation(_) | Tok::In | Tok::NotIn)
    }

    /// Whether a comma stands here, and another relation follows it.
    fn at_next_relation(&self) -> bool {
        let next = self.token(1);
        let is_decimal = matches!(next.tok, Tok::Number(_))
            && next.span.start == self.span().end
            && matches!(self.tokens[self.next.saturating_sub(1)].tok, Tok::Number(_))
            && !matches!(self.token(2).tok, Tok::Relation(_));
        let is_layout = matches!(
            next.tok,
            Tok::Row | Tok::Cell | Tok::Close(_) | Tok::If | Tok::Function(Function::Forall)
        );
        *self.peek() == Tok::Comma && !is_decimal && !is_layout
    }

    /// Reads relations with commas between them.
    fn relations(&mut self) -> Read<Vec<Expr>> {
        let mut items = vec![self.statement()?];
        while self.at_next_relation() && self.names.is_relation(&items[0]) {
            self.room(items.len())?;
            self.bump();
            self.eat(&Tok::And);
            let next = self.statement()?;
            match items.last().and_then(|last| shared_bounds(last, &next)) {
                Some(both) => {
                    items.pop();
                    items.push(self.bounded_on_both_sides(both)?);
                }
                None => items.push(next),
            }
        }
        Ok(items)
    }

    /// `0 < a, b < 1` bounds both names on both sides. With a name for the 0 it may not.
    fn bounded_on_both_sides(&mut self, both: Expr) -> Read {
        let text = self.text(both.span.clone());
        if both.children()[0].children()[0].as_decimal().is_none() {
            let (one, other) = (both.to_string(), text.replace(',', " and "));
            return Err(Error::ambiguous(self.source, both.span, &one, &other));
        }
        let (message, span) = (format!("read as `{both}`"), both.span.clone());
        self.warnings.push(Warning { message, span });
        Ok(both)
    }

    /// Reads relations that hold together.
    pub(super) fn conditions(&mut self) -> Read {
        let start = self.span().start;
        let items = self.relations()?;
        Ok(self.conjunction(start, items))
    }

    fn conjunction(&self, start: usize, mut items: Vec<Expr>) -> Expr {
        match items.len() {
            1 => items.remove(0),
            _ => Expr::at(self.since(start), Kind::And(items)),
        }
    }

    fn definition(&mut self) -> Read {
        let defined = self.statement()?;
        let (before, start) = (self.next, self.token(1).span.start);
        if self.names.is_relation(&defined) || !(self.at_next_relation() || self.at_domain()) {
            return Ok(defined);
        }
        self.eat(&Tok::Comma);
        while self.eat(&Tok::If) || self.eat(&Tok::Function(Function::Forall)) {}
        let is_range = |domain: &Expr| match &domain.kind {
            Kind::Compare(_, rest) => rest.iter().all(|(sign, _)| *sign != Relation::Equal),
            _ => false,
        };
        match self.statement().ok().filter(is_range) {
            Some(domain) => self.warnings.push(Warning {
                message: format!("the formula is defined beyond `{domain}` too: put that under `assume` where it matters"),
                span: self.since(start),
            }),
            None => self.next = before,
        }
        Ok(defined)
    }

    /// Whether `for`, `if` or `∀` follows, perhaps after a comma.
    fn at_domain(&self) -> bool {
        let next = self.token(usize::from(matches!(self.peek(), Tok::Comma | Tok::Stop)));
        matches!(next.tok, Tok::If | Tok::Function(Function::Forall))
    }

    fn assertion(&mut self) -> Read {
        let start = self.span().start;
        let mut items = self.relations()?;
        // In `S(x) \ge 0, x \in [a, b]` the second relation is a condition.
        let is_plain =
            matches!(items[0].kind, Kind::Compare(..) | Kind::And(_)) && !self.is_domain(&items[0]);
        let domain = items.pop_if(|last| is_plain && self.is_domain(last));
        let is_condition = |item: &&Expr| self.may_be_condition(item);
        if let Some(item) = items[1..].iter().find(is_condition) {
            let message = "this is ambiguous: it may be a further statement, or a condition";
            return Err(Error::new(item.span.clone(), message)
                .help(r"write `and` or \forall before it, or put it under `assume`"));
        }
        let stated = self.conjunction(start, items);
        if let Some(domain) = domain {
            let span = domain.span.clone();
            let message = format!("`{domain}` is read as a condition, not as a further statement");
            self.warnings.push(Warning { message, span });
            return Ok(Expr::at(
                self.since(start),
                Kind::Implies(domain.into(), stated.into()),
            ));
        }
        let is_word = |tok: &Tok| matches!(tok, Tok::If | Tok::Function(Function::Forall));
        let comma = usize::from(matches!(self.peek(), Tok::Comma | Tok::Stop));
        if !self.at_domain() {
            return Ok(stated);
        }
        if matches!(
            stated.kind,
            Kind::Iff(..) | Kind::Implies(..) | Kind::Not(_) | Kind::Or(_)
        ) {
            let message = "this is ambiguous: it may govern the whole, or the last part";
            return Err(Error::new(self.token(comma).span.clone(), message)
                .help("write forall(x, … implies …), or put the condition under `assume`"));
        }
        self.next += comma;
        while is_word(self.peek()) {
            self.bump();
        }
        let is_everywhere = matches!(self.token(1).tok, Tok::End)
            || (self.token(1).tok == Tok::In && self.token(2).tok == Tok::Reals(false));
        if is_everywhere {
            self.name()?;
            self.eat(&Tok::In);
            self.eat(&Tok::Reals(false));
            return Ok(stated);
        }
        let condition = self.conditions()?;
        Ok(Expr::at(
            self.since(start),
            Kind::Implies(condition.into(), stated.into()),
        ))
    }

    /// Whether a relation puts the argument of some function between two ends.
    fn is_domain(&self, item: &Expr) -> bool {
        let Kind::Compare(_, rest) = &item.kind else {
            return false;
        };
        let is_argument = |name: &str| self.names.arguments.contains(name);
        rest.len() == 2
            && rest[0].0 != Relation::Equal
            && rest[0].1.as_name().is_some_and(is_argument)
    }

    /// Whether a relation is anything but an equation for something that is defined.
    fn may_be_condition(&self, item: &Expr) -> bool {
        if let Kind::And(parts) = &item.kind {
            return parts.iter().any(|part| self.may_be_condition(part));
        }
        let Kind::Compare(first, rest) = &item.kind else {
            return true;
        };
        let is_symbol = |side: &Expr| {
            side.as_name().is_some_and(|name| {
                self.names.role(name) != Some(crate::Role::Formula)
                    || self.names.arguments.contains(name)
            })
        };
        is_symbol(first)
            || rest
                .iter()
                .any(|(relation, _)| *relation != Relation::Equal)
    }
}

/// `relation` with `subject` for the node that has this span.
fn replaced(
    relation: &Expr,
    span: &std::ops::Range<usize>,
    subject: &Expr,
) -> Result<Expr, std::convert::Infallible> {
    match relation.kind {
        Kind::Compare(..) | Kind::Not(_) => {
            let mut is_done = false;
            relation.rebuilt(|child| {
                if is_done || (child.span != *span && !child.is_logical()) {
                    return Ok(child.clone());
                }
                is_done = true;
                replaced(child, span, subject)
            })
        }
        _ => Ok(subject.clone()),
    }
}

/// For `l < a` and `b < u`, with `a` and `b` two names: that both lie between `l` and `u`.
fn shared_bounds(left: &Expr, right: &Expr) -> Option<Expr> {
    let rising = |relation: &Expr| match &relation.kind {
        Kind::Compare(low, rest) => match rest.as_slice() {
            [(sign @ (Relation::Less | Relation::LessOrEqual), high)] => {
                Some(((**low).clone(), *sign, high.clone()))
            }
            _ => None,
        },
        _ => None,
    };
    let (lower, above, first) = rising(left)?;
    let listed = match &right.kind {
        Kind::And(all) if all.iter().all(|one| one.span == right.span) => all.as_slice(),
        _ => std::slice::from_ref(right),
    };
    let listed: Vec<_> = listed.iter().map(rising).collect::<Option<_>>()?;
    let (second, below, upper) = &listed[0];
    if first.as_name()? == second.as_name()? {
        return None;
    }
    let span = left.span.start..right.span.end;
    let bounded = |name: &Expr| {
        let rest = vec![(above, name.clone()), (*below, upper.clone())];
        Expr::at(span.clone(), Kind::Compare(lower.clone().into(), rest))
    };
    let names = std::iter::once(&first).chain(listed.iter().map(|(name, ..)| name));
    Some(Expr::at(
        span.clone(),
        Kind::And(names.map(bounded).collect()),
    ))
}
