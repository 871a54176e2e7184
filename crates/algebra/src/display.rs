//! Polynomials and rational functions as text that the notation reads back.

use std::fmt;

use crate::{Int, Monomial, Poly, RatFunc, Var};

/// Each name must bind like a single symbol: a word, a call or something in brackets.
type Names<'a> = &'a dyn Fn(Var) -> String;

/// Polynomials with more terms are not worth the search for a shorter form.
const MAX_GROUPED_TERMS: usize = 200;

fn power(base: String, exponent: u32) -> String {
    if exponent == 1 {
        base
    } else {
        format!("{base}^{exponent}")
    }
}

fn powers(monomial: &Monomial, names: Names) -> Vec<String> {
    monomial
        .powers()
        .map(|(var, k)| power(names(var), k))
        .collect()
}

/// A sign and an unsigned product.
fn product(coefficient: &Int, mut factors: Vec<String>) -> (bool, String) {
    if factors.is_empty() || !coefficient.abs().is_one() {
        factors.insert(0, coefficient.abs().to_string());
    }
    (coefficient.sign().is_lt(), factors.join("*"))
}

/// Signed parts as a sum, which opens with a positive part if it has one.
fn sum(mut parts: Vec<(bool, String)>) -> String {
    if let Some(at) = parts.iter().position(|part| !part.0) {
        parts[..=at].rotate_right(1);
    }
    let mut text = String::new();
    for (negative, part) in parts {
        text += match (text.is_empty(), negative) {
            (true, true) => "-",
            (true, false) => "",
            (false, true) => " - ",
            (false, false) => " + ",
        };
        text += &part;
    }
    if text.is_empty() { "0".into() } else { text }
}

impl Poly {
    /// The expanded form.
    pub fn display(&self, names: Names) -> String {
        sum(self
            .terms()
            .iter()
            .map(|(m, c)| product(c, powers(m, names)))
            .collect())
    }

    /// The shortest of the expanded form and those that collect the variables that occur linearly.
    fn display_grouped(&self, names: Names) -> String {
        let mut best = self.display(names);
        if !(3..=MAX_GROUPED_TERMS).contains(&self.terms().len()) {
            return best;
        }
        // Variables that never share a term, such as a spline's values and slopes.
        let vars = self.vars();
        let mut tried: Vec<Vec<Var>> = Vec::new();
        for start in (0..vars.len()).rev().take(12) {
            let mut outer = Vec::new();
            for &var in vars[..=start].iter().rev() {
                outer.push(var);
                if self
                    .terms()
                    .iter()
                    .any(|t| outer.iter().map(|&v| t.0.degree(v)).sum::<u32>() > 1)
                {
                    outer.pop();
                }
            }
            if outer.is_empty() || tried.contains(&outer) {
                continue;
            }
            let text = self.display_collected(&outer, names);
            if 10 * text.len() < 9 * best.len() {
                best = text;
            }
            tried.push(outer);
        }
        best
    }

    /// This as a sum of products: a primitive polynomial in the other variables, times one in `outer`.
    ///
    /// Monomials of `outer` whose coefficients differ by a constant share a product.
    pub fn grouped(&self, outer: &[Var]) -> Vec<(Poly, Poly)> {
        let mut groups: Vec<(Poly, Poly)> = Vec::new();
        for (monomial, coefficient) in self.collect(|var| outer.contains(&var)) {
            let (content, primitive) = coefficient.split_content();
            let term = Poly::term(monomial, content);
            match groups.iter_mut().find(|group| group.0 == primitive) {
                Some(group) => group.1 = &group.1 + term,
                None => groups.push((primitive, term)),
            }
        }
        groups
    }

    fn display_collected(&self, outer: &[Var], names: Names) -> String {
        let part = |(coefficient, linear): &(Poly, Poly)| {
            let (content, linear) = linear.split_content();
            let mut factors = coefficient.factor().1;
            factors.extend((!linear.is_one()).then_some((linear, 1)));
            let (flip, factors) = bracketed(&factors, &|poly| poly.display(names));
            product(&if flip { -content } else { content }, factors)
        };
        sum(self.grouped(outer).iter().map(part).collect())
    }
}

/// Whether this is a single term less 1.
fn is_less_one(poly: &Poly) -> bool {
    matches!(poly.terms(), [_, (m, c)] if m.is_one() && c.to_i64() == Some(-1))
}

/// The factors as text, and whether that negates their product: `1 - x` reads better than `x - 1`.
fn bracketed(factors: &[(Poly, u32)], show: &dyn Fn(&Poly) -> String) -> (bool, Vec<String>) {
    let mut flip = false;
    let mut text = |(factor, exponent): &(Poly, u32)| {
        let terms = factor.terms();
        let negative = terms.iter().filter(|term| term.1.sign().is_lt()).count();
        let turn = is_less_one(factor) || 2 * negative > terms.len();
        flip ^= turn && exponent % 2 == 1;
        let body = if turn { show(&-factor) } else { show(factor) };
        power(
            if terms.len() > 1 {
                format!("({body})")
            } else {
                body
            },
            *exponent,
        )
    };
    let texts = factors.iter().map(&mut text).collect();
    (flip, texts)
}

fn quotient(above: String, below: &Int, factors: Vec<String>) -> String {
    let count = factors.len() + usize::from(!below.is_one());
    match (count, product(below, factors).1) {
        (0, _) => above,
        (1, below) => format!("{above}/{below}"),
        (_, below) => format!("{above}/({below})"),
    }
}

impl RatFunc {
    /// The factored form.
    pub fn display(&self, names: Names) -> String {
        if let Some(value) = self.constant() {
            return value.to_string();
        }
        let show = |poly: &Poly| poly.display_grouped(names);
        let mut below = self.denominator().to_vec();
        below.sort_by(|a, b| {
            a.0.terms()
                .len()
                .cmp(&b.0.terms().len())
                .then(b.0.cmp(&a.0))
        });
        let (flip_below, below) = bracketed(&below, &show);
        let scale = if flip_below {
            -self.scale()
        } else {
            self.scale().clone()
        };
        let mut factors = self.numerator().factor().1;
        let mut above = None;
        if let Some((last, 1)) = factors.last().filter(|f| f.0.terms().len() > 1) {
            if factors.len() == 1 && scale.numer().abs().is_one() {
                let text = show(&last.scale(scale.numer()));
                let alone = below.is_empty() && scale.is_integer();
                above = Some(if alone { text } else { format!("({text})") });
            } else if last.terms().iter().any(|term| term.1.sign().is_lt()) && !is_less_one(last) {
                // The last factor can take up the sign.
                let last = last.clone();
                factors.pop();
                let (flip, mut texts) = bracketed(&factors, &show);
                let negative = flip != scale.sign().is_lt();
                texts.push(format!("({})", show(&if negative { -last } else { last })));
                above = Some(product(scale.numer(), texts).1);
            }
        }
        let above = above.unwrap_or_else(|| {
            let (flip, texts) = bracketed(&factors, &show);
            sum(vec![product(
                &if flip {
                    -scale.numer()
                } else {
                    scale.numer().clone()
                },
                texts,
            )])
        });
        quotient(above, scale.denom(), below)
    }

    /// The form for a number made of radicals: expanded, with the rational part first.
    pub(crate) fn display_constant(&self, names: Names) -> String {
        let (above, below) = self.fraction();
        let Some(below) = below.constant() else {
            return self.display(names);
        };
        let text = sum(above
            .terms()
            .iter()
            .rev()
            .map(|(m, c)| product(c, powers(m, names)))
            .collect());
        let bracket = above.terms().len() > 1 && !below.is_one();
        quotient(
            if bracket { format!("({text})") } else { text },
            &below,
            Vec::new(),
        )
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.display(&|var| format!("x{}", var.0)))
    }
}

impl fmt::Debug for RatFunc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.display(&|var| format!("x{}", var.0)))
    }
}
