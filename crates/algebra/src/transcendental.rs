//! Enclosures of exp, log, sin, cos, atan and π.
//!
//! `astro-float` gives each value correctly rounded with a word to spare, and the enclosure reaches
//! 2^32 of its last places to either side. Under the feature `gmp`, MPFR checks each one.

use astro_float::{BigFloat, Consts, RoundingMode, Sign, WORD_BIT_SIZE, Word};

use crate::{Int, Interval, Rational, budget};

/// Arguments of exp, sin and cos stay below 2 to this power.
const MAX_ARGUMENT_BITS: i64 = 16;

#[derive(Clone, Copy)]
enum Function {
    Exp,
    Sin,
    Cos,
    Atan,
    Log,
}

impl Interval {
    /// The exponentials, to about `bits` bits. `None` for arguments past 65,536 in magnitude.
    pub fn exp(&self, bits: u32) -> Option<Self> {
        self.rising(Function::Exp, bits)
    }

    /// The arctangents, to about `bits` bits.
    pub fn atan(&self, bits: u32) -> Option<Self> {
        self.rising(Function::Atan, bits)
    }

    /// The natural logarithms, to about `bits` bits. `None` unless all members are positive.
    pub fn log(&self, bits: u32) -> Option<Self> {
        self.lower().sign().is_gt().then_some(())?;
        self.rising(Function::Log, bits)
    }

    /// The sines, to about `bits` bits. `None` for arguments past 65,536 in magnitude.
    pub fn sin(&self, bits: u32) -> Option<Self> {
        self.slope_at_most_one(Function::Sin, bits)
    }

    /// The cosines, to about `bits` bits. `None` for arguments past 65,536 in magnitude.
    pub fn cos(&self, bits: u32) -> Option<Self> {
        self.slope_at_most_one(Function::Cos, bits)
    }

    /// π, to about `bits` bits.
    pub fn pi(bits: u32) -> Option<Self> {
        Some(at(Function::Atan, &Rational::ONE, bits)? * Self::from(Rational::from(4)))
    }

    fn dyadic(&self, bits: u32) -> Self {
        let down = |x: &Rational| {
            let unit = if x.is_zero() {
                0
            } else {
                x.log2() - i64::from(bits) - 32
            };
            Rational::from(crate::interval::floor_in_units(x, unit)) * Rational::power_of_two(unit)
        };
        Self::new(down(self.lower()), -down(&-self.upper()))
    }

    fn rising(&self, function: Function, bits: u32) -> Option<Self> {
        let x = self.dyadic(bits);
        if x.lower() == x.upper() {
            return at(function, x.lower(), bits);
        }
        let (lower, upper) = (
            at(function, x.lower(), bits)?,
            at(function, x.upper(), bits)?,
        );
        Some(Self::new(lower.lower().clone(), upper.upper().clone()))
    }

    fn slope_at_most_one(&self, function: Function, bits: u32) -> Option<Self> {
        let x = self.dyadic(bits);
        let radius = x.width() * Rational::ratio(1, 2);
        Some(at(function, &x.midpoint(), bits)? + Self::new(-&radius, radius))
    }
}

/// The function at a number whose denominator is a power of 2.
fn at(function: Function, x: &Rational, bits: u32) -> Option<Interval> {
    if x.is_zero() {
        let one = matches!(function, Function::Exp | Function::Cos);
        return Some(Rational::from(i64::from(one)).into());
    }
    if *x == Rational::ONE && matches!(function, Function::Log) {
        return Some(Rational::ZERO.into());
    }
    if x.log2() >= MAX_ARGUMENT_BITS && !matches!(function, Function::Atan | Function::Log) {
        return None;
    }
    let precision = bits as usize + 64;
    budget::spend((precision as u64 + x.log2().unsigned_abs()).pow(2) / 16);
    let (argument, mut constants) = (to_float(x)?, Consts::new().ok()?);
    let compute = match function {
        Function::Exp => BigFloat::exp,
        Function::Sin => BigFloat::sin,
        Function::Cos => BigFloat::cos,
        Function::Atan => BigFloat::atan,
        Function::Log => BigFloat::ln,
    };
    let value = from_float(&compute(
        &argument,
        precision,
        RoundingMode::ToEven,
        &mut constants,
    ))?;
    let margin = Rational::power_of_two(value.log2() - i64::from(bits) - 32);
    let enclosure = Interval::new(&value - &margin, value + margin);
    #[cfg(feature = "gmp")]
    if !mpfr_agrees(function, x, &enclosure, bits + 64) {
        return None;
    }
    Some(enclosure)
}

fn to_float(x: &Rational) -> Option<BigFloat> {
    let split =
        |word: u64| (0..64 / WORD_BIT_SIZE).map(move |k| (word >> (k * WORD_BIT_SIZE)) as Word);
    let words: Vec<Word> = x.numer().words().into_iter().flat_map(split).collect();
    let exponent = (words.len() * WORD_BIT_SIZE) as i64 - (x.denom().bits() as i64 - 1);
    let sign = if x.sign().is_lt() {
        Sign::Neg
    } else {
        Sign::Pos
    };
    Some(BigFloat::from_words(
        &words,
        sign,
        exponent.try_into().ok()?,
    ))
}

/// The exact value, unless it is 0 or not finite.
fn from_float(value: &BigFloat) -> Option<Rational> {
    let (words, _, sign, exponent, _) = value.as_raw_parts()?;
    let bytes = words.iter().rev().flat_map(|word| word.to_be_bytes());
    let mantissa = bytes.fold(Int::ZERO, |high, byte| {
        high.shl(8) + Int::from(i64::from(byte))
    });
    let unit = Rational::power_of_two(i64::from(exponent) - (words.len() * WORD_BIT_SIZE) as i64);
    let magnitude = Some(Rational::from(mantissa) * unit).filter(|m| !m.is_zero())?;
    Some(if sign == Sign::Neg {
        -magnitude
    } else {
        magnitude
    })
}

#[cfg(feature = "gmp")]
fn mpfr_agrees(function: Function, x: &Rational, enclosure: &Interval, precision: u32) -> bool {
    use rug::{Float, float::Round};
    let exact = |x: &Rational| x.to_string().parse::<rug::Rational>().expect("a fraction");
    let directed = |round| {
        let mut value = Float::with_val(precision + x.numer().bits() as u32, exact(x));
        match function {
            Function::Exp => value.exp_round(round),
            Function::Sin => value.sin_round(round),
            Function::Cos => value.cos_round(round),
            Function::Atan => value.atan_round(round),
            Function::Log => value.ln_round(round),
        };
        value
    };
    directed(Round::Down) >= exact(enclosure.lower())
        && directed(Round::Up) <= exact(enclosure.upper())
}
