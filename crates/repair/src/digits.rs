//! Slips in a printed number: digits swapped, doubled, dropped or wrong.

use knotary_algebra::{Int, Rational};
use knotary_engine::Form;

use crate::case::Case;
use crate::draft::Draft;

/// What a slip in the digits costs, beside those in a formula.
const COST: u32 = 10;
/// The longest number whose digits are searched.
const LENGTH: usize = 40;

/// `digits`, of which the last `decimals` follow the point.
pub(crate) fn decimal(digits: impl ToString, decimals: u32) -> String {
    let decimals = decimals as usize;
    let mut text = format!("{:0>width$}", digits.to_string(), width = decimals + 1);
    if decimals > 0 {
        text.insert(text.len() - decimals, '.');
    }
    text
}

/// A number as printed.
#[derive(Clone, PartialEq)]
struct Printed {
    negative: bool,
    /// The digits and the point.
    mantissa: String,
    exponent: Option<i32>,
}

impl Printed {
    fn read(text: &str) -> Option<Self> {
        let size = text.trim_start_matches('-');
        let (mantissa, exponent) = match size.split_once('e') {
            Some((mantissa, exponent)) => (mantissa, Some(exponent.parse().ok()?)),
            None => (size, None),
        };
        Some(Self {
            negative: text.starts_with('-'),
            mantissa: mantissa.to_owned(),
            exponent,
        })
    }

    fn text(&self) -> String {
        let exponent = self
            .exponent
            .map_or(String::new(), |exponent| format!("e{exponent}"));
        format!(
            "{}{}{exponent}",
            if self.negative { "-" } else { "" },
            self.mantissa
        )
    }

    fn decimals(&self) -> u32 {
        self.mantissa
            .split_once('.')
            .map_or(0, |(_, decimals)| decimals.len() as u32)
    }

    /// What a 1 in the last place is worth.
    fn unit(&self) -> Rational {
        Rational::from(10).pow(self.exponent.unwrap_or(0) - self.decimals() as i32)
    }

    fn with(&self, mantissa: String) -> Self {
        Self { mantissa, ..*self }
    }

    /// `value` to as many places as this number has, rounded or cut off.
    fn like(&self, value: &Rational, rounded: bool) -> Self {
        let units: Int = (value.abs() / self.unit() + Rational::ratio(rounded.into(), 2)).floor();
        Self {
            negative: *value < Rational::ZERO && !units.is_zero(),
            mantissa: decimal(units, self.decimals()),
            ..*self
        }
    }

    fn is_far_from(&self, value: f64) -> bool {
        let unit = 10_f64.powi(self.exponent.unwrap_or(0) - self.decimals() as i32);
        let slack = 2.0 * unit + 1e-12 * value.abs() + 1e-300;
        self.text()
            .parse()
            .is_ok_and(|own: f64| (own - value).abs() > slack)
    }

    fn stands_for(&self, value: &Rational, exactly: bool) -> bool {
        if exactly {
            return self.text().parse().is_ok_and(|own: Rational| own == *value);
        }
        [true, false]
            .into_iter()
            .any(|rounded| self.like(value, rounded) == *self)
    }

    /// What this number may have been before one slip, and the slip, the likeliest first.
    fn before_slips(&self) -> Vec<(Self, String)> {
        let text = &self.mantissa;
        let digits: Vec<(usize, char)> = text.char_indices().filter(|(_, c)| *c != '.').collect();
        let spliced = |at: usize, gone: usize, new: &str| {
            self.with(format!("{}{new}{}", &text[..at], &text[at + gone..]))
        };
        // Near the end of the decimals, a digit more or less explains any error.
        let inner = || {
            digits
                .iter()
                .filter(|(at, _)| at + 2 < text.len() || !text[..*at].contains('.'))
        };
        let mut slips = vec![(
            Self {
                negative: !self.negative,
                ..self.clone()
            },
            "the sign is wrong".to_owned(),
        )];
        for pair in digits.windows(2) {
            let ((at, a), (next, b)) = (pair[0], pair[1]);
            let swapped = spliced(at, next + 1 - at, &format!("{b}{}{a}", &text[at + 1..next]));
            slips.push((swapped, format!("the digits {a} and {b} are swapped")));
        }
        for (at, digit) in inner().filter(|(at, digit)| text[at + 1..].starts_with(*digit)) {
            slips.push((spliced(*at, 1, ""), format!("the digit {digit} is doubled")));
        }
        for ((at, old), new) in digits
            .iter()
            .flat_map(|digit| ('0'..='9').map(move |new| (digit, new)))
        {
            let place = if at + 1 == text.len() { "last " } else { "" };
            slips.push((
                spliced(*at, 1, &new.to_string()),
                format!("the {place}digit {old} should be {new}"),
            ));
        }
        if digits.iter().skip_while(|(_, digit)| *digit == '0').count() < 2 {
            return slips;
        }
        let end_of_whole = text.find('.').unwrap_or(text.len());
        for at in inner().map(|(at, _)| *at).chain([end_of_whole]) {
            slips.extend(('0'..='9').map(|new| {
                (
                    spliced(at, 0, &new.to_string()),
                    format!("a digit {new} was dropped"),
                )
            }));
        }
        slips.extend(inner().map(|(at, digit)| {
            (
                spliced(*at, 1, ""),
                format!("the digit {digit} does not belong"),
            )
        }));
        let bare = text.replace('.', "");
        for shift in (1..=20).flat_map(|shift| [shift, -shift]) {
            match (self.exponent, self.decimals().checked_add_signed(shift)) {
                (Some(old), _) => {
                    let new = old + shift;
                    slips.push((
                        Self {
                            exponent: Some(new),
                            ..self.clone()
                        },
                        format!("the power of ten should be {new}, not {old}"),
                    ));
                }
                (None, Some(decimals)) => {
                    let moved = self.with(decimal(bare.trim_start_matches('0'), decimals));
                    slips.push((moved, "the decimal point is misplaced".to_owned()));
                }
                (None, None) => {}
            }
        }
        slips
    }
}

/// The repair of a printed side that is one number. `None` if it is more, or the other side is.
pub(crate) fn drafts(case: &Case) -> Option<Vec<Draft>> {
    let old =
        Printed::read(&case.printed.as_decimal()?).filter(|old| old.mantissa.len() <= LENGTH)?;
    let with = case.with;
    let (value, exactly) = match case.question.form {
        Form::Approximates { .. } => {
            let bits = 4 * (LENGTH as u32 + old.exponent.map_or(0, i32::unsigned_abs));
            let Ok(enclosure) = case.reader.engine.enclose(&case.derived, with, bits) else {
                return Some(Vec::new());
            };
            (enclosure.midpoint(), false)
        }
        Form::Equals { .. } | Form::Holds(_) => (
            case.reader
                .engine
                .rational_function(&case.derived, with)
                .ok()?
                .constant()?
                .clone(),
            true,
        ),
        _ => return None,
    };
    // Most slips are far off, which `f64` shows much sooner.
    let near = value.to_f64();
    let slip = old
        .before_slips()
        .into_iter()
        .find(|(new, _)| !new.is_far_from(near) && new.stands_for(&value, exactly));
    let small = slip.is_some();
    let (new, words) = match slip {
        // With a decimal taken out, the next one is due in the last place.
        Some((new, words))
            if !exactly && new.decimals() < old.decimals() && !words.contains("point") =>
        {
            let cut = old.like(&value, false);
            let rounded = Some(old.like(&value, true))
                .filter(|rounded| rounded.mantissa.starts_with(&new.mantissa));
            (rounded.unwrap_or(cut), words)
        }
        Some(slip) => slip,
        None if exactly && old.decimals() > 0 && old.like(&value, true) == old => {
            let words =
                "this is the value rounded, not exactly; `approximates` would prove it".to_owned();
            let exact = Draft::new(case.text).edited(
                &[(case.printed.span.clone(), value.to_string())],
                words,
                0,
            );
            return Some(exact.map(Draft::rewritten).into_iter().collect());
        }
        None if exactly => return Some(Vec::new()),
        None => {
            let new = old.like(&value, true);
            let words = agreement(&old, &new);
            (new, words)
        }
    };
    let draft = written(case, &old, &new, words);
    Some(
        draft
            .map(|draft| if small { draft } else { draft.rewritten() })
            .into_iter()
            .collect(),
    )
}

/// How far two numbers with the same last place agree, in words.
fn agreement(old: &Printed, new: &Printed) -> String {
    let aligned = old.negative == new.negative && old.mantissa.len() == new.mantissa.len();
    let shared = old
        .mantissa
        .chars()
        .zip(new.mantissa.chars())
        .take_while(|(a, b)| aligned && a == b);
    match shared
        .filter(|(digit, _)| *digit != '.')
        .skip_while(|(digit, _)| *digit == '0')
        .count()
    {
        0 => "no slip in the digits explains it".to_owned(),
        1 => "only the first significant digit is right".to_owned(),
        count => format!("only the first {count} significant digits are right"),
    }
}

/// The text with `new` for `old`, changed in as few digits as can be.
fn written(case: &Case, old: &Printed, new: &Printed, words: String) -> Option<Draft> {
    let text = case.text;
    let same_frame = (old.negative, old.exponent) == (new.negative, new.exponent);
    let found = text[case.printed.span.clone()]
        .find(&old.mantissa)
        .filter(|_| same_frame);
    let (span, new) = match found.map(|at| case.printed.span.start + at) {
        Some(at) => (at..at + old.mantissa.len(), new.mantissa.clone()),
        None => (case.printed.span.clone(), new.text()),
    };
    let old = &text[span.clone()];
    let head = old
        .bytes()
        .zip(new.bytes())
        .take_while(|(a, b)| a == b)
        .count();
    let tail = old[head..]
        .bytes()
        .rev()
        .zip(new[head..].bytes().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let splice = (
        span.start + head..span.end - tail,
        new[head..new.len() - tail].to_owned(),
    );
    Draft::new(text).edited(&[splice], words, COST)
}
