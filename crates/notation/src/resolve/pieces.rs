//! Values on one side of a point. At a knot they are those of the piece on that side.

use std::collections::BTreeSet;
use std::ops::Range;

use super::calls::function_in;
use super::resolver::{Meaning, Read, Resolver};
use super::store::Target;
use crate::index::{Indexed, Linear};
use crate::{Error, Expr, Function, Kind};

/// How a function's definition uses the knots of one family.
#[derive(Default)]
struct Survey {
    /// The index that the knots follow.
    letter: Option<String>,
    /// The shift of each knot that it uses.
    knots: BTreeSet<i64>,
    /// Those that the variable is measured from, as in `x - x_i`.
    starts: BTreeSet<i64>,
    /// Those that it is measured to, as in `x_{i+1} - x`.
    ends: BTreeSet<i64>,
    /// Whether it changes its formula with the variable.
    has_breaks: bool,
}

impl Survey {
    /// The shift of the knot at which the piece starts.
    fn left_knot(&self) -> Option<i64> {
        let pair = |knots: &BTreeSet<i64>| {
            let first = knots.first().copied()?;
            (knots.len() == 2 && knots.contains(&(first + 1))).then_some(first)
        };
        let measured = &self.starts | &self.ends;
        let single = || match (self.starts.first(), self.ends.first()) {
            _ if measured.len() != 1 => None,
            (Some(start), _) => Some(*start),
            (None, end) => end.map(|end| end - 1),
        };
        pair(&measured)
            .or_else(|| pair(&self.knots))
            .or_else(single)
    }
}

impl Resolver<'_> {
    pub(super) fn one_sided(
        &mut self,
        head: &Expr,
        point: &Expr,
        is_left: bool,
        span: &Range<usize>,
    ) -> Read {
        let written = function_in(head).as_name().unwrap_or_default();
        let piece = self.names.piece_of(written);
        let (mut target, arguments) = self.function(&piece.map_or(head.clone(), Expr::name))?;
        let value = self.expr(point)?;
        let knot = value
            .ungrouped()
            .as_name()
            .map(|name| Indexed::of(name, false));
        let knot = knot.filter(|knot| knot.slots.len() == 1);
        let survey = self.survey(&target, &arguments, knot.as_ref(), span)?;
        let index = knot.as_ref().and_then(|knot| knot.slots[0].index());
        // A function with an index and breaks of its own, such as a B-spline, is no piece.
        let is_whole = survey.has_breaks && piece.is_none() && !target.own.is_empty();
        let place = index.zip(survey.letter.as_ref()).zip(survey.left_knot());
        match place {
            _ if is_whole => {}
            Some(((index, letter), left)) => {
                let interval = index.shifted(-left - i64::from(is_left));
                let is_other = target
                    .context
                    .indices
                    .get(letter)
                    .is_some_and(|given| *given != interval);
                if is_other
                    && piece.is_none()
                    && target.own.contains(letter)
                    && written != target.key
                {
                    let message = format!(
                        "`{}` is not the piece on this side of `{value}`",
                        target.name
                    );
                    return Err(Error::new(span.clone(), message));
                }
                target = self.piece(&target, letter, interval, span)?;
                if !survey.has_breaks {
                    return self.call(head, &target, &arguments, vec![value], span);
                }
            }
            None if survey.letter.is_some() || piece.is_some() => {
                let message = format!(
                    "it is not known which piece of `{written}` lies on this side of `{value}`"
                );
                return Err(
                    Error::new(span.clone(), message).help("name the piece, as in S_{i-1}''(x_i)")
                );
            }
            // Without indices there is no neighbour, and the one piece says nothing of it.
            None if index.is_some()
                && !survey.has_breaks
                && self.uses(&target, &value, span)? =>
            {
                let message = format!("the pieces of `{written}` beside `{value}` are not known");
                return Err(Error::new(span.clone(), message).help(
                    "put `indices = [\"i\"]` at the top of the file, and define the piece for i",
                ));
            }
            None => {}
        }
        self.approach(value, is_left, |this, near| {
            this.call(head, &target, &arguments, vec![near], span)
        })
    }

    fn uses(&mut self, target: &Target, knot: &Expr, span: &Range<usize>) -> Read<bool> {
        let function = self.definition(target, span)?;
        Ok(self
            .store
            .depends(&function, knot.as_name().unwrap_or_default()))
    }

    /// The function with this value for its index. A key that is spelled out wins.
    fn piece(
        &mut self,
        function: &Target,
        letter: &str,
        value: Linear,
        span: &Range<usize>,
    ) -> Read<Target> {
        let mut context = function.context.clone();
        context.indices.insert(letter.to_owned(), value.clone());
        context
            .indices
            .retain(|letter, value| *value != Linear::letter(letter));
        let context = std::mem::replace(&mut self.context, context);
        let outer = (
            std::mem::take(&mut self.locals),
            std::mem::take(&mut self.trace),
        );
        let meaning = self.meaning(&function.key, span);
        (self.context, (self.locals, self.trace)) = (context, outer);
        let Meaning::Definition(mut piece) = meaning? else {
            return Err(Error::new(
                span.clone(),
                "this piece is a symbol, and no function",
            ));
        };
        if piece.own.is_empty() {
            self.trace.letters.insert(letter.to_owned());
            piece.name = format!("{}[{letter}:{value}]", piece.name);
            piece.own.push(letter.to_owned());
        }
        Ok(piece)
    }

    fn survey(
        &mut self,
        target: &Target,
        arguments: &[Expr],
        knot: Option<&Indexed>,
        span: &Range<usize>,
    ) -> Read<Survey> {
        let mut plain = target.clone();
        plain.name.clone_from(&plain.key);
        plain.context.switches.clear();
        plain
            .context
            .indices
            .retain(|letter, _| !self.names.is_index(letter));
        // A recursion has no instance but at whole numbers.
        if plain.own.len() > 1 || !plain.context.indices.is_empty() || self.is_recursive(&plain.key)
        {
            plain = target.clone();
        }
        let (function, variable) = self.inside(&plain, span, |this| {
            let variable = arguments.first().map(|name| this.expr(name)).transpose()?;
            Ok((this.definition(&plain, span)?, variable))
        })?;
        let variable = variable.map_or_else(BTreeSet::new, |variable| self.store.free(&variable));
        let moves = |expr: &Expr| !self.store.free(expr).is_disjoint(&variable);
        let shift = |expr: &Expr| {
            let name = Indexed::of(expr.ungrouped().as_name()?, false);
            let index = name
                .slots
                .first()?
                .index()
                .filter(|_| Some(&name.frame) == knot.map(|knot| &knot.frame))?;
            let letter = index
                .as_shift()
                .filter(|letter| self.names.is_index(letter))?;
            Some((letter.to_owned(), index.constant()?))
        };
        let mut survey = Survey::default();
        self.store.visit(&function, &mut |node| match &node.kind {
            Kind::Name(_) => {
                if let Some((letter, by)) = shift(node) {
                    survey.letter = Some(letter);
                    survey.knots.insert(by);
                }
            }
            Kind::Sum(terms) => {
                let is_variable = |term: &Expr| term.kind == arguments[0].kind;
                let Some((sign, _)) = terms
                    .iter()
                    .find(|(_, term)| !arguments.is_empty() && is_variable(term))
                else {
                    return;
                };
                let side = if *sign {
                    &mut survey.ends
                } else {
                    &mut survey.starts
                };
                let opposed = terms.iter().filter(|(minus, _)| minus != sign);
                side.extend(opposed.filter_map(|(_, term)| Some(shift(term)?.1)));
            }
            Kind::Call(Function::Cases, rows) => {
                survey.has_breaks |= rows.chunks_exact(2).any(|row| moves(&row[0]));
            }
            Kind::Call(Function::Abs | Function::Min | Function::Max, parts) => {
                survey.has_breaks |= parts.iter().any(moves);
            }
            _ => {}
        });
        Ok(survey)
    }

    fn is_recursive(&self, key: &str) -> bool {
        let frame = Indexed::of(key, false).frame;
        let text = self
            .library
            .templates
            .get(key)
            .and_then(|template| template.text.as_deref());
        text.is_some_and(|text| {
            let names = text
                .as_ref()
                .map(|text| text.tree.names())
                .unwrap_or_default();
            names
                .iter()
                .any(|name| Indexed::of(name, false).frame == frame)
        })
    }
}
