//! Solves exactly for one part of a formula: a factor that is missing, or a term that is wrong.
//!
//! This reaches what no list of edits can hold, such as a lost factor `(u + v)`.

use knotary_algebra::{RatFunc, budget};
use knotary_notation::{Expr, Kind};

use crate::case::Case;
use crate::difference::{STEPS, common_ratios, size};
use crate::draft::{Draft, Splice, insert, quoted};
use crate::reader::knows;
use crate::wording::{Style, sign_within, wrapped};

/// The most parts of a formula that are solved for.
const PARTS: usize = 120;
/// The most terms in a missing factor, or in a part that is written anew.
const TERMS: usize = 6;
/// The characters by which a new part may pass twice the length of the old one.
const SLACK: usize = 16;
/// One missing factor is likelier than two slips, and a part written anew is not.
const MISSING_FACTOR: u32 = 19;
const WRITTEN_ANEW: u32 = 100;

struct Solver<'a> {
    case: &'a Case<'a>,
    style: Style<'a>,
    /// Whether a text has the right values, by the filter.
    is_right: &'a dyn Fn(&Draft) -> bool,
    /// The names that a part may be written with.
    names: Vec<&'a str>,
    parts_left: usize,
    drafts: Vec<Draft>,
}

/// Where a part stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Whole,
    /// Whether it is subtracted, and where the gap that holds its sign starts.
    Term(bool, usize),
    Factor,
    Divisor,
}

/// The texts in which one part has been solved for.
pub(crate) fn drafts(case: &Case, is_right: &dyn Fn(&Draft) -> bool) -> Vec<Draft> {
    let (Some(printed), Some(derived)) =
        (case.function(&case.resolved), case.function(&case.derived))
    else {
        return Vec::new();
    };
    let names = case.candidates();
    let is_known = |name: &&str| knows(case.reader.scope, &Expr::name(*name));
    let mut solver = Solver {
        case,
        style: Style(case.text),
        is_right,
        names: names.iter().map(String::as_str).filter(is_known).collect(),
        parts_left: PARTS,
        drafts: Vec::new(),
    };
    // What was found before the steps ran out still stands.
    budget::run(STEPS, || {
        let scale = common_ratios(&printed, &derived)
            .into_iter()
            .next()
            .filter(|_| case.proportional());
        let need = scale.map_or(derived.clone(), |scale| &derived * &RatFunc::from(scale));
        match (&case.printed.kind, case.printed.children().as_slice()) {
            (Kind::Compare(..), [left, right]) => {
                let shortfall = &need - &printed;
                for (side, shortfall) in [(left, shortfall.clone()), (right, -&shortfall)] {
                    if let Some(own) = solver.function(side) {
                        solver.visit(side, Place::Whole, &own, &(&own + &shortfall));
                    }
                }
            }
            _ => solver.visit(case.printed, Place::Whole, &printed, &need),
        }
    })
    .ok();
    solver.drafts
}

/// Whether it says anything that `value` lacks the factor `ratio`. A number divides everything, and
/// a single symbol a great deal.
fn is_telling(value: &RatFunc, ratio: &RatFunc) -> bool {
    size(ratio) <= size(value) + value.vars().len()
}

impl Solver<'_> {
    fn function(&self, part: &Expr) -> Option<RatFunc> {
        self.case.function(&self.case.reader.core(part)?)
    }

    fn visit(&mut self, part: &Expr, place: Place, value: &RatFunc, need: &RatFunc) {
        // A part that would have to grow this much is not the one at fault.
        if place != Place::Whole && size(need) > 4 * size(value) + TERMS {
            return;
        }
        let is_sum = matches!(part.ungrouped().kind, Kind::Sum(_));
        let ratio = (!is_sum || place != Place::Factor)
            .then(|| value.recip().map(|recip| need * &recip))
            .flatten();
        if let Some(ratio) = ratio
            .as_ref()
            .filter(|ratio| place != Place::Factor && is_telling(value, ratio))
        {
            self.multiply(part, place, ratio)
                .or_else(|| self.divide(part, &ratio.recip()?));
        }
        // Any term can take up the whole difference. The one at fault cancels some of it.
        let short = if value.constant().is_some() { 1 } else { 2 };
        if place != Place::Whole
            && !is_sum
            && (size(need) <= short || size(need) < size(&(need - value)))
        {
            self.replace(part, place, need);
        }
        let inner = part.ungrouped();
        let (Kind::Sum(items) | Kind::Product(items)) = &inner.kind else {
            return;
        };
        let shortfall = is_sum.then(|| need - value);
        if let Some(shortfall) = shortfall.as_ref().filter(|_| items.len() > 1) {
            self.extend(inner, shortfall);
        }
        let mut gap = inner.span.start;
        for (opposed, item) in items {
            let Some(left) = self.parts_left.checked_sub(1) else {
                return;
            };
            self.parts_left = left;
            let Some(own) = self.function(item) else {
                return;
            };
            let (place, need) = match (&shortfall, &ratio, opposed) {
                (Some(shortfall), _, false) => (Place::Term(false, gap), &own + shortfall),
                (Some(shortfall), _, true) => (Place::Term(true, gap), &own - shortfall),
                (None, Some(ratio), false) => (Place::Factor, &own * ratio),
                (None, Some(ratio), true) if !ratio.is_zero() => (Place::Divisor, &own / ratio),
                _ => return,
            };
            self.visit(item, place, &own, &need);
            gap = item.span.end;
        }
    }

    /// A short function in the text's style, with its tree.
    fn written(&self, value: &RatFunc) -> Option<(String, Expr)> {
        let engine = self.case.reader.engine;
        let plain = (size(value) <= TERMS).then(|| engine.show(value))?;
        // A lost factor such as `(Δ - d)` is one only in the paper's abbreviations.
        let plain = (size(value) > 2)
            .then(|| engine.abbreviated(value, &self.names, self.case.with))
            .flatten()
            .filter(|short| short.len() <= plain.len())
            .unwrap_or(plain);
        let expr = self.case.reader.written(&plain)?;
        Some((self.style.formula(&plain, &expr), expr))
    }

    /// A short function as a term: whether it is subtracted, and the rest.
    fn term(&self, value: &RatFunc) -> Option<(bool, String)> {
        let (text, _) = self.written(value)?;
        if !text.starts_with('-') {
            return Some((false, text));
        }
        let (text, expr) = self.written(&-value)?;
        Some((
            true,
            if matches!(expr.kind, Kind::Sum(_)) {
                format!("({text})")
            } else {
                text
            },
        ))
    }

    /// Keeps the first of `ways` that reads as it should.
    fn offer(&mut self, ways: &[Vec<Splice>], words: &str, cost: u32) -> Option<()> {
        let start = Draft::new(self.case.text);
        let mut drafts = ways
            .iter()
            .filter_map(|splices| start.edited(splices, words.to_owned(), cost));
        let draft = drafts.find(|draft| (self.is_right)(draft))?;
        self.drafts.push(if cost == MISSING_FACTOR {
            draft
        } else {
            draft.rewritten()
        });
        Some(())
    }

    /// A short function as one factor.
    fn factor(&self, value: &RatFunc) -> Option<String> {
        let (text, expr) = self.written(value)?;
        match &expr.kind {
            Kind::Power(..) | Kind::Name(_) => Some(text),
            Kind::Sum(terms) if terms.len() > 1 => Some(format!("({text})")),
            Kind::Product(_) if value.constant().is_some() => Some(format!("({text})")),
            _ => None,
        }
    }

    fn divide(&mut self, part: &Expr, divisor: &RatFunc) -> Option<()> {
        let (divisor, inner) = (self.factor(divisor)?, &part.ungrouped().span);
        let ways = [
            vec![insert(inner.end, format!("/{divisor}"))],
            wrapped(inner, "", &format!("/{divisor}")),
        ];
        self.offer(
            &ways,
            &format!("the divisor {} is missing", quoted(&divisor)),
            MISSING_FACTOR,
        )
    }

    fn multiply(&mut self, part: &Expr, place: Place, ratio: &RatFunc) -> Option<()> {
        let factor = self.factor(ratio)?;
        let (span, joint, times) = (&part.span, self.style.joint(), self.style.times());
        let inner = &part.ungrouped().span;
        let ways = [
            vec![insert(inner.end, format!("{joint}{factor}"))],
            vec![insert(inner.start, format!("{factor}{times}"))],
            wrapped(inner, &format!("{factor}{joint}"), ""),
            vec![
                insert(span.start, "("),
                insert(span.end, format!("{joint}{factor})")),
            ],
        ];
        let words = match place {
            Place::Divisor => format!("the denominator lacks the factor {}", quoted(&factor)),
            _ => format!("the factor {} is missing", quoted(&factor)),
        };
        self.offer(&ways, &words, MISSING_FACTOR)
    }

    fn replace(&mut self, part: &Expr, place: Place, need: &RatFunc) -> Option<()> {
        let text = self.case.text;
        let (span, old) = (part.span.clone(), &text[part.span.clone()]);
        let (flips, new) = match place {
            Place::Term(..) => self.term(need)?,
            _ => (false, self.written(need)?.0),
        };
        let length = new.chars().count();
        if length > 2 * old.chars().count() + SLACK || need.is_zero() {
            return None;
        }
        let (mut sign, mut words) = (None, format!("{} should be {}", quoted(old), quoted(&new)));
        if let (Place::Term(minus, gap), true) = (place, flips) {
            let [was, is] = [minus, !minus].map(|minus| self.style.sign(minus));
            words = format!(
                "{} should be {}",
                quoted(&format!("{was} {old}")),
                quoted(&format!("{is} {new}"))
            );
            sign = Some(
                sign_within(text, gap..span.start)
                    .map_or(insert(span.start, &is), |place| (place, is)),
            );
        }
        let ways = [new.clone(), format!("({new})")]
            .map(|new| sign.iter().cloned().chain([(span.clone(), new)]).collect());
        let kind = if matches!(place, Place::Term(..)) {
            "term"
        } else {
            "factor"
        };
        self.offer(
            &ways,
            &format!("wrong {kind}: {words}"),
            WRITTEN_ANEW + 2 * length as u32,
        )
    }

    fn extend(&mut self, sum: &Expr, shortfall: &RatFunc) -> Option<()> {
        let (minus, new) = self.term(shortfall).filter(|_| size(shortfall) == 1)?;
        let term = format!("{} {new}", self.style.sign(minus));
        let words = format!("the term {} is missing", quoted(&term));
        self.offer(
            &[vec![insert(sum.span.end, format!(" {term}"))]],
            &words,
            WRITTEN_ANEW + new.chars().count() as u32,
        )
    }
}
