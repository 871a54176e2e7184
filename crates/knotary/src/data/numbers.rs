//! The text of one cell as an exact number.

use std::borrow::Cow;

use knotary_algebra::Rational;

use super::error::{Result, fail, quote};
use super::options::Decimal;

/// The longest number, in characters.
const MAX_LENGTH: usize = 1000;
/// What may stand between groups of three digits, besides the mark that is not the decimal one.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// Whether a cell is one of the ways in which programs write that there is no number.
pub(super) fn is_missing(cell: &str) -> bool {
    let word = cell.trim_start_matches(['+', '-', '−']).to_lowercase();
    let words = [
        "nan", "na", "n/a", "null", "none", "nil", "missing", "inf", "infinity", "∞", "#n/a",
        "#nv", "#name?",
    ];
    words.contains(&word.as_str())
        || word.starts_with('#')
            && word.len() > 3
            && (word.ends_with('!') && !word.contains(' ') || word.bytes().all(|b| b == b'#'))
}

/// Whether a cell stands for a reading that was not taken. An infinity does not.
pub(super) fn is_gap(cell: &str) -> bool {
    [
        "", "-", "--", "–", "—", "?", ".", "..", "...", "…", "<NA>", "NaT", "N.A.", "n.a.", "\\N",
    ]
    .contains(&cell)
        || is_missing(cell) && !cell.contains('∞') && !cell.to_lowercase().contains("inf")
}

/// A number with a unit, as in `3.0%`, `10 m/s` and `-$5`, in those two parts.
pub(super) fn split_unit(cell: &str) -> Option<(Cow<'_, str>, &str)> {
    const MONEY: [char; 7] = ['$', '€', '£', '¥', '₹', '₩', '₽'];
    let unsigned = cell.trim_start_matches(['-', '−', '+']);
    if let Some(digits) = unsigned.strip_prefix(MONEY) {
        let number = format!(
            "{}{}",
            &cell[..cell.len() - unsigned.len()],
            digits.trim_start()
        );
        return is_number(&number)
            .then(|| (number.into(), &unsigned[..unsigned.len() - digits.len()]));
    }
    let is_letter = |c: char| c.is_alphabetic() || MONEY.contains(&c) || "%％‰°℃℉′″".contains(c);
    let is_exponent = |rest: &str| {
        let power = rest
            .strip_prefix(['e', 'E', 'd', 'D'])
            .map(|power| power.trim_start_matches(['+', '-', '−']));
        power.is_some_and(|power| power.starts_with(|c: char| c.is_ascii_digit()))
    };
    let (at, _) = cell
        .char_indices()
        .find(|&(at, c)| is_letter(c) && !is_exponent(&cell[at..]))?;
    let (number, unit) = (cell[..at].trim_end(), &cell[at..]);
    // A digit in a unit is a power, as in m2 and s^-1. So `1h30` and `3 x 4` have no unit.
    let fits = |(before, c): (char, char)| match c {
        '1'..='4' => before.is_alphabetic() || "^-".contains(before),
        _ => is_letter(c) || " /·*^-.()²³¹⁻".contains(c),
    };
    let is_unit = unit.len() <= 30 && unit.chars().zip(unit.chars().skip(1)).all(fits);
    (is_unit && is_number(number)).then(|| (number.into(), unit))
}

pub(super) fn is_number(cell: &str) -> bool {
    either_way(cell).is_some()
}

fn either_way(cell: &str) -> Option<Cow<'_, str>> {
    plain(cell, Decimal::Point).or_else(|| plain(cell, Decimal::Comma))
}

/// The number, or the end of a sentence about the cell.
pub(super) fn parse(cell: &str, decimal: Option<Decimal>) -> std::result::Result<Rational, String> {
    if cell.len() > MAX_LENGTH {
        return Err(format!("passes the limit of {MAX_LENGTH} characters"));
    }
    let Some(text) = decimal.map_or_else(|| either_way(cell), |decimal| plain(cell, decimal))
    else {
        return Err(match cell {
            "" => "is empty".into(),
            _ if is_missing(cell) => format!("is {}, not a finite number", quote(cell)),
            _ if is_number(cell) => format!("is {}, which has the wrong decimal mark", quote(cell)),
            _ => format!("is {}, not a number", quote(cell)),
        });
    };
    let part = |text: &str| {
        let is_zero = !text
            .split(['e', 'E'])
            .next()
            .unwrap_or("")
            .contains(|c| ('1'..='9').contains(&c));
        match text.parse::<f64>() {
            _ if is_zero => Ok(Rational::ZERO),
            Ok(near) if near.is_finite() && near != 0.0 => text
                .parse()
                .map_err(|error| format!("is {}: {error}", quote(cell))),
            _ => Err(format!(
                "is {}, beyond the limits of 5e-324 and 1.8e308 in size",
                quote(cell)
            )),
        }
    };
    let Some((above, below)) = text.split_once('/') else {
        return part(&text);
    };
    match (part(above)?, part(below)?) {
        (_, below) if below.is_zero() => Err(format!("is {}, which divides by zero", quote(cell))),
        (above, below) => Ok(above / below),
    }
}

/// A decimal or a quotient of two, in ASCII with a decimal point and no grouping.
pub(super) fn plain(cell: &str, decimal: Decimal) -> Option<Cow<'_, str>> {
    let is_decimal = |text: &str| {
        text.bytes()
            .all(|b| b.is_ascii_digit() || b"+-.eE".contains(&b))
            && text.parse::<f64>().is_ok()
    };
    if (decimal == Decimal::Point || !cell.contains('.')) && is_decimal(cell) {
        return Some(cell.into());
    }
    let ascii = |c: char| match c {
        '−' | '–' | '‒' => '-',
        '⁄' => '/',
        'd' | 'D' => 'e',
        '！'..='～' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        _ => c,
    };
    let (mark, other) = if decimal == Decimal::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let part = |text: &str| {
        let text = text.trim();
        let (sign, rest) = text.split_at(usize::from(text.starts_with(['+', '-'])));
        let (whole, tail) = rest.split_at(rest.find([mark, 'e', 'E']).unwrap_or(rest.len()));
        let groups: Vec<_> = whole
            .split(|c| c == other || GROUP_MARKS.contains(&c))
            .collect();
        let is_grouped = (1..=3).contains(&groups[0].len())
            && !whole.starts_with('0')
            && groups[1..].iter().all(|g| g.len() == 3);
        // A comma needs digits on both sides, or it may be a separator.
        let is_sound = !tail.starts_with(',')
            || !whole.is_empty() && tail[1..].starts_with(|c: char| c.is_ascii_digit());
        let text = format!("{sign}{}{}", groups.concat(), tail.replacen(mark, ".", 1));
        ((groups.len() == 1 || is_grouped)
            && is_sound
            && !tail.contains(other)
            && is_decimal(&text))
        .then_some(text)
    };
    let text: String = cell.chars().take(4 * MAX_LENGTH).map(ascii).collect();
    Some(match text.split_once('/') {
        Some((above, below)) => format!("{}/{}", part(above)?, part(below)?).into(),
        None => part(&text)?.into(),
    })
}

/// The first cell of each kind that bears on the decimal mark, with its line.
#[derive(Default)]
pub(super) struct Marks {
    /// Readable only with a decimal point, and only with a decimal comma.
    only: [Option<(usize, String)>; 2],
    /// Readable both ways, as `1.234` is and as `1,234` is.
    either: [Option<(usize, String)>; 2],
    /// Whether some cell shows for certain that thousands are marked.
    is_grouped: bool,
}

impl Marks {
    pub fn observe(&mut self, cell: &str, line: usize) {
        let marks = cell.bytes().filter(|b| b".,".contains(b)).count();
        let knows_points = self.only[0].is_some() && marks == 1;
        if marks == 0 || knows_points && self.either[0].is_some() && cell.contains('.') {
            return;
        }
        // Only three digits after a point can be thousands.
        let has_three =
            |(_, tail): (&str, &str)| tail.bytes().take_while(u8::is_ascii_digit).count() == 3;
        if knows_points
            && cell
                .split_once('.')
                .is_some_and(|halves| !has_three(halves))
        {
            return;
        }
        let slot = match (plain(cell, Decimal::Point), plain(cell, Decimal::Comma)) {
            (None, None) => return,
            (Some(_), Some(_)) => &mut self.either[usize::from(cell.contains(','))],
            (point, _) => {
                self.is_grouped |= marks > 1 && !cell.contains('/');
                &mut self.only[usize::from(point.is_none())]
            }
        };
        slot.get_or_insert_with(|| (line, cell.into()));
    }

    /// The decimal mark; `None` if the file has both, and each cell shows which it means.
    pub fn decide(&self, separator: u8) -> Result<Option<Decimal>> {
        let doubt = |(line, cell): &(usize, String)| {
            let fix = "say which is decimal with --decimal point or --decimal comma";
            fail(
                &[*line],
                format!(
                    "in {} the mark may set off decimals or thousands; {fix}",
                    quote(cell)
                ),
            )
        };
        match (&self.only, &self.either) {
            ([Some(_), Some(_)], [None, None]) => Ok(None),
            ([Some(_), Some(_)], [Some(cell), _] | [_, Some(cell)]) => doubt(cell),
            ([Some(_), None], [_, Some(comma)]) if !self.is_grouped && separator != b',' => {
                doubt(comma)
            }
            ([None, Some(_)], [Some(point), _]) if !self.is_grouped => doubt(point),
            ([None, Some(_)], _) => Ok(Some(Decimal::Comma)),
            ([None, None], [None, Some(_)]) if separator == b';' => Ok(Some(Decimal::Comma)),
            ([None, None], [_, Some(comma)]) => doubt(comma),
            _ => Ok(Some(Decimal::Point)),
        }
    }
}
