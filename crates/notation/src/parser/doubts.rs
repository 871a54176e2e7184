//! Texts that are read in one way, but may have been meant in another.

use std::ops::Range;

use super::operators::mentions;
use super::state::{Parser, Second};
use crate::lexer::Tok;
use crate::{Construct, Expr, Function, Kind};

/// The most doubts that are kept for one text.
const KEPT: usize = 20;

fn insert(at: usize, text: &str) -> (Range<usize>, String) {
    (at..at, text.to_owned())
}

impl Parser<'_> {
    fn doubt(&mut self, span: Range<usize>, taken: String, splices: Vec<(Range<usize>, String)>) {
        if self.seconds.len() < KEPT && self.seconds.iter().all(|second| second.span != span) {
            self.seconds.push(Second {
                span,
                taken,
                splices,
            });
        }
    }

    /// The text of `span`, with brackets around `part`.
    fn bracketed(&self, span: &Range<usize>, part: &Range<usize>) -> String {
        let text = |span: Range<usize>| self.source.get(span).unwrap_or_default();
        let (before, after) = (text(span.start..part.start), text(part.end..span.end));
        format!("{before}({}){after}", text(part.clone()))
    }

    /// The operator at `start` may act on only the first `count` factors of `body`.
    pub(super) fn doubt_reach(&mut self, start: usize, body: &Expr, count: usize) {
        let Kind::Product(factors) = &body.kind else {
            return;
        };
        // A number before the formula, or the parts of a fraction, leave no doubt.
        let count = count + usize::from(matches!(factors[0].1.kind, Kind::Number(_)));
        if factors.len() <= count || factors[0].1.span.start != body.span.start || factors[count].0
        {
            return;
        }
        let (span, end) = (start..body.span.end, factors[count - 1].1.span.end);
        let taken = self.bracketed(&span, &body.span);
        self.doubt(span, taken, vec![insert(start, "("), insert(end, ")")]);
    }

    /// The bracket after a function may be a factor.
    pub(super) fn doubt_call(&mut self, head: &Expr) {
        let Some(after) = self.after_group(0) else {
            return;
        };
        let span = head.span.start..self.token(after - 1).span.end;
        let taken = "a value at a point".to_owned();
        self.doubt(span, taken, vec![insert(self.span().start, "*")]);
    }

    /// `|_{x=a}` may act on the last factor alone.
    pub(super) fn doubt_evaluation(&mut self, product: &Expr) {
        if let Kind::Product(factors) = &product.kind
            && let [(_, first), .., (false, last)] = factors.as_slice()
            && !(factors.len() == 2 && matches!(first.kind, Kind::Number(_)))
            && let Some(after) = self.after_group(2)
        {
            let span = product.span.start..self.token(after - 1).span.end;
            let splices = vec![insert(last.span.start, "*("), insert(span.end, ")")];
            let taken = self.bracketed(&span, &product.span);
            self.doubt(span, taken, splices);
        }
    }

    /// For a power whose exponent has no brackets, in a text without LaTeX: its base and exponent.
    fn bare_power<'e>(&self, factor: &'e Expr) -> Option<(Option<&'e Expr>, &'e Expr)> {
        let (base, exponent) = match &factor.kind {
            Kind::Power(base, exponent) => (Some(&**base), &**exponent),
            Kind::Call(Function::Exp, arguments) => (None, arguments.first()?),
            _ => return None,
        };
        let before = self.source.get(factor.span.start..exponent.span.start)?;
        let is_bare = before.ends_with('^') && exponent.span.end == factor.span.end;
        (is_bare && !matches!(exponent.kind, Kind::Group(_)) && !self.latex)
            .then_some((base, exponent))
    }

    /// The exponent of `e^2x`, `2^-kt`, `e^x/2` or `x^1/2` may go on.
    pub(super) fn doubt_factors(&mut self, factors: &[(bool, Expr)]) {
        for (at, (_, factor)) in factors.iter().enumerate() {
            let Some((base, exponent)) = self.bare_power(factor) else {
                continue;
            };
            let is_constant = base.is_none_or(|base| matches!(base.kind, Kind::Number(_)));
            let is_one = exponent.as_decimal().is_some_and(|n| n == "1" || n == "-1");
            let mut end = factor.span.end;
            for (divides, next) in &factors[at + 1..] {
                let gap = self.source.get(end..next.span.start);
                let joins = match &next.kind {
                    Kind::Number(_) if *divides => gap == Some("/") && (base.is_none() || is_one),
                    Kind::Name(_) | Kind::Pi if *divides => gap == Some("/") && base.is_none(),
                    Kind::Name(_) | Kind::Pi => gap == Some("") && is_constant,
                    Kind::Power(..) => gap == Some("") && base.is_none(),
                    _ => false,
                };
                if !joins {
                    break;
                }
                end = next.span.end;
            }
            if end > factor.span.end {
                let span = factor.span.start..end;
                let taken = self.bracketed(&span, &factor.span);
                self.doubt(
                    span,
                    taken,
                    vec![insert(exponent.span.start, "("), insert(end, ")")],
                );
            }
        }
    }

    pub(super) fn doubt_terms(&mut self, terms: &[(bool, Expr)]) {
        for (at, (_, term)) in terms.iter().enumerate().rev().skip(1) {
            let (minus, next) = &terms[at + 1];
            let last = match &term.kind {
                Kind::Product(factors) => &factors[factors.len() - 1].1,
                _ => term,
            };
            match &last.kind {
                Kind::Number(ten) if ten == "10" && *minus && !self.latex => {
                    self.doubt_power_of_ten(term, last, next);
                }
                Kind::Written(construct, parts) if parts[0].span.end == term.span.end => {
                    let is_binder = matches!(
                        construct,
                        Construct::Operator(
                            Function::Limit | Function::Maximum | Function::Minimum
                        )
                    );
                    if !is_binder && !matches!(construct, Construct::Sum | Construct::Product) {
                        continue;
                    }
                    // What follows may use the operator's variable, if only through a definition.
                    let follows = |(_, term): &&(bool, Expr)| {
                        let is_defined =
                            |name: &&str| self.names.role(name) == Some(crate::Role::Formula);
                        !has_operator(term)
                            && (mentions(term, &parts[1])
                                || (is_binder && term.names().iter().any(is_defined)))
                    };
                    if let Some((_, end)) = terms[at + 1..].iter().take(KEPT).rfind(follows) {
                        let span = last.span.start..end.span.end;
                        let splices = vec![insert(parts[0].span.start, "("), insert(span.end, ")")];
                        let taken = self.bracketed(&span, &last.span);
                        self.doubt(span, taken, splices);
                    }
                }
                _ => {}
            }
        }
    }

    /// `1.5×10−3` has lost a superscript, as text from a PDF does.
    fn doubt_power_of_ten(&mut self, term: &Expr, ten: &Expr, next: &Expr) {
        let digits = match &next.kind {
            Kind::Product(factors) => &factors[0].1,
            _ => next,
        };
        let gap = self
            .source
            .get(ten.span.end..digits.span.start)
            .unwrap_or(" ");
        let is_whole = matches!(&digits.kind, Kind::Number(n) if n.len() <= 3 && !n.contains('.'));
        let before = self
            .tokens
            .partition_point(|token| token.span.start < ten.span.start);
        let is_factor = before > 0 && self.tokens[before - 1].tok == Tok::Times;
        if is_whole && gap.chars().count() == 1 && (is_factor || gap == "−") {
            let span = term.span.start..digits.span.end;
            let taken = self.bracketed(&span, &term.span);
            let splices = vec![insert(ten.span.end, "^("), insert(digits.span.end, ")")];
            self.doubt(span, taken, splices);
        }
    }
}

fn has_operator(term: &Expr) -> bool {
    let mut found = false;
    term.visit(&mut |node| found |= matches!(node.kind, Kind::Written(Construct::Operator(_), _)));
    found
}
