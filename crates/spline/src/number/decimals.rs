//! Lists of exact numbers, most of which are short decimals.

use std::cmp::Ordering;
use std::sync::OnceLock;

use knotary_algebra::{Int, Rational};

/// Powers of ten up to this one, up or down, are worked with in floating point.
const MAX_EXPONENT: i32 = 230;

/// A list of exact numbers, such as a column of a file.
///
/// A decimal of up to 19 digits is held in machine words, so a long column is read and
/// [fitted](crate::Fitter::fit_decimals) many times faster than a list of fractions, with the same result.
///
/// ```
/// use knotary_spline::{Decimals, Rational};
///
/// let mut column = Decimals::new();
/// assert!(column.push_text("-1.25e2") && !column.push_text("1,5"));
/// column.push(Rational::ratio(1, 3));
/// assert_eq!((column.get(0), column.nearest()), (Rational::from(-125), &[-125.0, 1.0 / 3.0][..]));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Decimals {
    entries: Vec<Entry>,
    nearest: Vec<f64>,
    fractions: Vec<Rational>,
}

/// `digits` times ten to the `exponent`, with the sign of the nearest `f64`; or, if the exponent is
/// [`Entry::FRACTION`], the fraction at the place `digits`.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(2))]
struct Entry {
    digits: u64,
    exponent: i16,
}

impl Entry {
    const FRACTION: i16 = i16::MIN;
}

impl Decimals {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds any number.
    pub fn push(&mut self, value: Rational) {
        self.nearest.push(value.to_f64());
        self.entries.push(Entry {
            digits: self.fractions.len() as u64,
            exponent: Entry::FRACTION,
        });
        self.fractions.push(value);
    }

    /// Adds `text` if it is a decimal in ASCII, such as `-1.5e3`, with at most 19 significant digits
    /// and far from the ends of the range of `f64`. Says whether it did.
    #[inline]
    pub fn push_text(&mut self, text: &str) -> bool {
        let Some((is_negative, digits, exponent)) = split(text.as_bytes()) else {
            return false;
        };
        let Some(size) =
            round(digits.into(), 1, exponent).or_else(|| Some(text.parse::<f64>().ok()?.abs()))
        else {
            return false;
        };
        self.nearest.push(if is_negative && digits > 0 {
            -size
        } else {
            size
        });
        self.entries.push(Entry {
            digits,
            exponent: exponent as i16,
        });
        true
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Entry `i`.
    ///
    /// # Panics
    /// If there is none.
    pub fn get(&self, i: usize) -> Rational {
        let Entry { digits, exponent } = self.entries[i];
        if exponent == Entry::FRACTION {
            return self.fractions[digits as usize].clone();
        }
        let whole = Int::from((digits / 2) as i64) * Int::from(2) + Int::from((digits % 2) as i64);
        let size = Rational::from(whole) * Rational::from(10).pow(exponent.into());
        if self.nearest[i] < 0.0 { -size } else { size }
    }

    /// All entries, as fractions.
    pub fn to_vec(&self) -> Vec<Rational> {
        (0..self.len()).map(|i| self.get(i)).collect()
    }

    /// The `f64` nearest to each entry.
    pub fn nearest(&self) -> &[f64] {
        &self.nearest
    }

    /// How entry `i` compares with entry `j`.
    #[inline]
    pub fn compare(&self, i: usize, j: usize) -> Ordering {
        match self.nearest[i].partial_cmp(&self.nearest[j]) {
            Some(order) if order.is_ne() => order,
            _ => match self.aligned([i, j]) {
                Some(([a, b], _)) => a.cmp(&b),
                None => self.get(i).cmp(&self.get(j)),
            },
        }
    }

    /// Keeps the first `len` entries.
    pub fn truncate(&mut self, len: usize) {
        self.entries.truncate(len);
        self.nearest.truncate(len);
    }

    /// Reverses the order of the entries.
    pub fn reverse(&mut self) {
        self.entries.reverse();
        self.nearest.reverse();
    }

    /// Whether `f64` holds entry `i` exactly.
    pub(crate) fn is_double(&self, i: usize) -> bool {
        let Entry { digits, exponent } = self.entries[i];
        let fives = 5u128
            .checked_pow(exponent.unsigned_abs().into())
            .filter(|fives| fives >> 64 == 0);
        let odd = match fives {
            _ if exponent == Entry::FRACTION => None,
            Some(fives) if exponent >= 0 => Some(u128::from(digits) * fives),
            Some(fives) if digits.is_multiple_of(fives as u64) => {
                Some((digits / fives as u64).into())
            }
            _ => return digits == 0,
        };
        match odd {
            Some(odd) => odd.leading_zeros() + odd.trailing_zeros() >= 128 - 53,
            None => Rational::from_f64(self.nearest[i]) == Some(self.get(i)),
        }
    }

    /// Some entries as whole multiples of one power of ten, under 2¹²⁵ in size, and its exponent.
    #[inline(always)]
    fn aligned<const N: usize>(&self, places: [usize; N]) -> Option<([i128; N], i32)> {
        let entries = places.map(|i| self.entries[i]);
        let least = entries.iter().map(|entry| entry.exponent).min()?;
        if least == Entry::FRACTION {
            return None;
        }
        let mut whole = [0; N];
        for k in 0..N {
            let ten = *TENS.get((entries[k].exponent - least) as usize)?;
            let size = (u128::from(entries[k].digits) * u128::from(ten)) as i128;
            whole[k] = if self.nearest[places[k]] < 0.0 {
                -size
            } else {
                size
            };
        }
        Some((whole, least.into()))
    }

    /// The `f64` nearest to the step from `x[i]` to the next, and to the secant of `y` there; or `None`
    /// where that takes exact arithmetic.
    #[inline]
    pub(crate) fn step_and_secant(x: &Self, y: &Self, i: usize) -> Option<[f64; 2]> {
        let (([x0, x1], across), ([y0, y1], up)) = (x.aligned([i, i + 1])?, y.aligned([i, i + 1])?);
        Some([
            round(x1 - x0, 1, across)?,
            round(y1 - y0, x1 - x0, up - across)?,
        ])
    }

    /// The same for the growth of the secant at point `i`.
    pub(crate) fn bend(x: &Self, y: &Self, i: usize) -> Option<f64> {
        let ([x0, x1, x2], across) = x.aligned([i - 1, i, i + 1])?;
        let ([y0, y1, y2], up) = y.aligned([i - 1, i, i + 1])?;
        let (before, after) = (x1 - x0, x2 - x1);
        let above = (y2 - y1)
            .checked_mul(before)?
            .checked_sub((y1 - y0).checked_mul(after)?)?;
        round(above, before.checked_mul(after)?, up - across)
    }
}

impl FromIterator<Rational> for Decimals {
    fn from_iter<I: IntoIterator<Item = Rational>>(values: I) -> Self {
        let mut list = Self::new();
        values.into_iter().for_each(|value| list.push(value));
        list
    }
}

const TENS: [u64; 19] = {
    let (mut tens, mut k) = ([1; 19], 1);
    while k < 19 {
        tens[k] = tens[k - 1] * 10;
        k += 1;
    }
    tens
};

/// The sign, the digits and the exponent of a short decimal.
#[inline(always)]
fn split(text: &[u8]) -> Option<(bool, u64, i32)> {
    let is_negative = *text.first()? == b'-';
    let mut rest = &text[usize::from(is_negative || text[0] == b'+')..];
    let (mut digits, mut exponent) = (0, 0);
    let mut count = read_digits(&mut rest, &mut digits)?;
    if let [b'.', after @ ..] = rest {
        rest = after;
        let places = read_digits(&mut rest, &mut digits)?;
        (count, exponent) = (count + places, -i32::try_from(places).ok()?);
    }
    match rest {
        [] => {}
        [b'e' | b'E', power @ ..] => {
            exponent += i32::from(str::from_utf8(power).ok()?.parse::<i16>().ok()?)
        }
        _ => return None,
    }
    (count > 0 && exponent.abs() <= MAX_EXPONENT).then_some((is_negative, digits, exponent))
}

/// Moves the digits at the start of `text` to the end of `number`, and counts them. `None` on overflow.
#[inline(always)]
fn read_digits(text: &mut &[u8], number: &mut u64) -> Option<usize> {
    let length = text.len();
    // Eight at a time: pairs, then fours, then all are joined within one word.
    while let Some((chunk, rest)) = text.split_first_chunk()
        && *number < TENS[11]
    {
        const ONES: u64 = 0x0101_0101_0101_0101;
        let word = u64::from_le_bytes(*chunk) ^ (0x30 * ONES);
        if (word | word.wrapping_add(6 * ONES)) & (0xf0 * ONES) != 0 {
            break;
        }
        let word = (word * 10 + (word >> 8)) & 0x00ff_00ff_00ff_00ff;
        let word = (word * 100 + (word >> 16)) & 0x0000_ffff_0000_ffff;
        (*number, *text) = (
            *number * TENS[8] + (word & 0xffff) * 10_000 + (word >> 32),
            rest,
        );
    }
    while let [digit @ b'0'..=b'9', rest @ ..] = *text {
        if *number >= TENS[18] {
            return None;
        }
        (*number, *text) = (*number * 10 + u64::from(digit - b'0'), rest);
    }
    Some(length - text.len())
}

/// The `f64` nearest to `above / below` times ten to the `exponent`, for a positive `below`.
///
/// It is worked out in sums of two `f64`, to about 2⁻¹⁰⁰. `None` if that leaves the rounding in doubt.
#[inline(always)]
fn round(above: i128, below: i128, exponent: i32) -> Option<f64> {
    static POWERS: [OnceLock<[f64; 2]>; 2 * MAX_EXPONENT as usize + 1] =
        [const { OnceLock::new() }; _];
    let [ten, ten_rest] = *POWERS
        .get((exponent + MAX_EXPONENT) as usize)?
        .get_or_init(|| {
            let power = Rational::from(10).pow(exponent);
            let near = power.to_f64();
            [
                near,
                Rational::from_f64(near).map_or(f64::NAN, |near| (power - near).to_f64()),
            ]
        });
    let [mut high, mut low] = halves(above)?;
    if below != 1 {
        let [divisor, divisor_rest] = halves(below).filter(|_| below > 0)?;
        let quotient = high / divisor;
        (high, low) = (
            quotient,
            ((-quotient).mul_add(divisor, high) + low - quotient * divisor_rest) / divisor,
        );
    }
    let product = high * ten;
    let rest = high.mul_add(ten, -product) + (high * ten_rest + low * ten);
    let doubt = product.abs() * 1e-28;
    let near = product + (rest - doubt);
    (near == product + (rest + doubt)).then_some(near)
}

/// A whole number as the nearest `f64` and the rest.
#[inline(always)]
fn halves(value: i128) -> Option<[f64; 2]> {
    match i64::try_from(value) {
        Ok(small) if small.unsigned_abs() < 1 << 62 => {
            Some([small as f64, (small - small as f64 as i64) as f64])
        }
        _ => (value.unsigned_abs() < 1 << 126)
            .then(|| [value as f64, (value - value as f64 as i128) as f64]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_decimals_round_as_fractions_do() {
        let mut state = 1u64;
        let mut draw = |below: u64| {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            (state ^ state >> 29) % below
        };
        let mut quick = 0;
        for _ in 0..3000 {
            let mut column = |rises: bool| {
                let (mut list, scale) = (Decimals::new(), draw(80) as i64 - 40);
                for k in 0..3 {
                    let length = draw(19) as usize;
                    let sign = if !rises && draw(2) == 0 { "-" } else { "" };
                    let text =
                        format!("{sign}{}.{}e{}", 1 + draw(9), draw(TENS[length]), scale + k);
                    assert!(list.push_text(&text), "{text}");
                    let (i, exact) = (k as usize, text.parse::<Rational>().unwrap());
                    assert_eq!(
                        (list.get(i), list.nearest[i]),
                        (exact.clone(), exact.to_f64())
                    );
                    assert_eq!(
                        list.is_double(i),
                        Rational::from_f64(exact.to_f64()) == Some(exact)
                    );
                }
                list
            };
            let (x, y) = (column(true), column(false));
            let secant = |i: usize| (y.get(i + 1) - y.get(i)) / (x.get(i + 1) - x.get(i));
            if let (Some(first), Some(bend)) = (
                Decimals::step_and_secant(&x, &y, 0),
                Decimals::bend(&x, &y, 1),
            ) {
                assert_eq!(first, [(x.get(1) - x.get(0)).to_f64(), secant(0).to_f64()]);
                assert_eq!(bend, (secant(1) - secant(0)).to_f64());
                quick += 1;
            }
        }
        assert!(quick > 2000);
        // Halfway between two `f64`.
        let mut tie = Decimals::new();
        assert!(tie.push_text("9007199254740993") && tie.nearest == [9007199254740992.0]);
        assert!(
            [
                "",
                "-",
                ".",
                "1e",
                "1e999",
                "1.2.3",
                "1234567:",
                "1234/678",
                "123456é",
                "12345678901234567890"
            ]
            .iter()
            .all(|text| !tie.push_text(text))
        );
    }
}
