//! The identities of a scheme.

use knotary_algebra::{Poly, RatFunc, Rational, Var};
use knotary_engine::Verdict;
use knotary_engine::build::{compare, over};
use knotary_notation::{Expr, Kind, Relation, name_to_latex};

use super::conditions;
use super::line::{Line, Section};
use super::piece::Piece;

/// No scheme of low degree reproduces more.
const MAX_DEGREE: u16 = 8;

pub(super) fn all(piece: &Piece) -> Result<Vec<Section>, String> {
    let [first, second] = [1, 2].map(|order| {
        let cleared =
            piece.derivative(order) * piece.denominator.pow(order + 1) * piece.h().pow(order - 1);
        piece.bernstein(&piece.by_chord(&cleared))
    });
    let (first, second) = (first?, second?);
    let section = |title: &str, lines: Vec<Line>| Section {
        title: title.into(),
        lines,
    };
    let mut sections = vec![
        section("The piece", definition(piece)?),
        section("Interpolation", interpolation(piece)?),
        section("Bases", bases(piece)?),
        section("First derivative", coefficients(piece, 1, &first)?),
        section("Second derivative", coefficients(piece, 2, &second)?),
        section("The C2 equation at the left knot", smoothness(piece)?),
        section(
            "Value control: the piece takes a given value where",
            control(piece)?,
        ),
    ];
    sections.extend(conditions::sections(piece, &first, &second)?);
    sections.push(section("Polynomials reproduced", reproduction(piece)?));
    Ok(sections)
}

fn named(name: &str, expr: Expr) -> Line {
    Line::formula(&compare(Expr::name(name), Relation::Equal, expr))
}

fn definition(piece: &Piece) -> Result<Vec<Line>, String> {
    let [f0, f1] = piece.values.map(RatFunc::var);
    let sign = match piece.verdict(&piece.denominator, Relation::Greater, &[])? {
        Verdict::Proved => "positive throughout, proved",
        Verdict::Refuted => "not positive throughout",
        Verdict::Undecided => "its sign is undecided",
    };
    let in_bernstein_form = |value: &RatFunc| {
        let (coefficients, theta) = (piece.bernstein(value)?, piece.name(piece.theta));
        let power = |base: &str, n: usize| match n {
            0 => String::new(),
            1 => format!("*{base}"),
            _ => format!("*{base}^{n}"),
        };
        let term = |(k, c): (usize, &RatFunc)| {
            let (text, rest) = (piece.as_factor(piece.text(c)), coefficients.len() - 1 - k);
            let term = format!(
                "{text}{}{}",
                power(&format!("(1 - {theta})"), rest),
                power(&theta, k)
            );
            term.strip_prefix("1*").map_or(term.clone(), str::to_owned)
        };
        let terms: Vec<_> = coefficients
            .iter()
            .enumerate()
            .filter(|c| !c.1.is_zero())
            .map(term)
            .collect();
        piece.read(&if terms.is_empty() {
            "0".into()
        } else {
            terms.join(" + ")
        })
    };
    Ok(vec![
        Line {
            formula: Some(["S = p/q".into(), "S = \\frac{p}{q}".into()]),
            remark: String::new(),
        },
        named("p", in_bernstein_form(&piece.numerator)?),
        named("q", in_bernstein_form(&piece.denominator)?).remark(sign),
        named(
            &piece.name(piece.chord),
            piece.expr(&((f1 - f0) / piece.h()))?,
        ),
    ])
}

fn interpolation(piece: &Piece) -> Result<Vec<Line>, String> {
    let slopes = piece
        .slopes
        .map_or([None, piece.next_slope], |slopes| slopes.map(Some));
    let mut lines = Vec::new();
    for (order, wanted) in [(0, piece.values.map(Some)), (1, slopes)] {
        for (end, wanted) in (0..).zip(wanted) {
            let head = format!("S{}({end}) =", "'".repeat(order as usize));
            let Some(found) = piece.derivative(order).substitute(piece.theta, &end.into()) else {
                lines.push(Line::words(format!(
                    "The denominator is zero at the end {end}."
                )));
                continue;
            };
            let remark = match wanted {
                Some(wanted) if found == RatFunc::var(wanted) => "holds",
                Some(_) if order == 0 => "fails: this is not the given value",
                Some(_) => "fails: this is not the given slope",
                None => "no slope is given here",
            };
            let found = if order == 1 {
                piece.by_chord(&found)
            } else {
                found
            };
            lines.push(Line::after([&head, &head], &piece.expr(&found)?).remark(remark));
        }
    }
    Ok(lines)
}

fn bases(piece: &Piece) -> Result<Vec<Line>, String> {
    let slopes = piece.slopes.into_iter().flatten().chain(piece.next_slope);
    let data: Vec<_> = piece
        .values
        .map(|f| (f, RatFunc::from(1)))
        .into_iter()
        .chain(slopes.map(|d| (d, piece.h())))
        .collect();
    let bases: Vec<_> = data
        .iter()
        .map(|(var, unit)| piece.value.derivative(*var) / unit)
        .collect();
    let terms: Vec<_> = data
        .iter()
        .map(|(var, unit)| RatFunc::var(*var) * unit)
        .collect();
    let whole = RatFunc::sum(
        &bases
            .iter()
            .zip(&terms)
            .map(|(basis, term)| basis * term)
            .collect::<Vec<_>>(),
    );
    if whole != piece.value
        || bases
            .iter()
            .any(|basis| data.iter().any(|datum| basis.contains(datum.0)))
    {
        return Ok(vec![Line::words(
            "The piece is not linear in its data, so it has no bases.",
        )]);
    }
    let (mut text, mut latex) = (Vec::new(), Vec::new());
    let mut lines = Vec::new();
    for (k, (basis, term)) in bases.iter().zip(&terms).enumerate() {
        let term = piece.expr(term)?;
        text.push(format!("omega_{k}*{term}"));
        latex.push(format!("\\omega_{k} {}", term.to_latex()));
        let signs = [Relation::GreaterOrEqual, Relation::LessOrEqual]
            .map(|relation| piece.verdict(basis, relation, &[]));
        let sign = match [signs[0].clone()?, signs[1].clone()?] {
            [Verdict::Proved, _] => "never negative, proved",
            [_, Verdict::Proved] => "never positive, proved",
            [Verdict::Refuted, Verdict::Refuted] => "takes both signs",
            _ => "its sign is undecided",
        };
        let above = piece.expr(&(basis * &piece.denominator))?;
        let bracketed = matches!(&above.kind, Kind::Sum(terms) if terms.len() > 1);
        let above = if bracketed {
            Kind::Group(above.into()).into()
        } else {
            above
        };
        lines.push(named(&format!("omega_{k}"), over(above, Expr::name("q"))).remark(sign));
    }
    lines.insert(
        0,
        Line {
            formula: Some([text, latex].map(|terms| format!("S = {}", terms.join(" + ")))),
            remark: String::new(),
        },
    );
    lines.push(Line::after(
        ["omega_0 + omega_1 =", "\\omega_0 + \\omega_1 ="],
        &piece.expr(&(&bases[0] + &bases[1]))?,
    ));
    Ok(lines)
}

fn coefficients(
    piece: &Piece,
    order: usize,
    coefficients: &[RatFunc],
) -> Result<Vec<Line>, String> {
    let (letter, n, primes) = (
        ["M", "C"][order - 1],
        coefficients.len() - 1,
        "'".repeat(order),
    );
    let (theta, step) = (
        piece.name(piece.theta),
        piece.step.filter(|_| order == 2).map(|h| piece.name(h)),
    );
    let (t, power) = (name_to_latex(&theta), order + 1);
    let below = step
        .as_ref()
        .map_or(format!("q^{power}"), |h| format!("({h}*q^{power})"));
    let h = step.map(|h| name_to_latex(&h) + " ").unwrap_or_default();
    let head = [
        format!("S{primes} = (the sum of {letter}_k*(1 - {theta})^({n} - k)*{theta}^k)/{below}"),
        format!(
            "S{primes} = \\frac{{\\sum_{{k=0}}^{{{n}}} {letter}_k (1 - {t})^{{{n} - k}} {t}^k}}{{{h}q^{power}}}"
        ),
    ];
    let mut lines = vec![Line {
        formula: Some(head),
        remark: String::new(),
    }];
    for (k, coefficient) in coefficients.iter().enumerate() {
        lines.push(named(&format!("{letter}_{k}"), piece.expr(coefficient)?));
    }
    Ok(lines)
}

fn smoothness(piece: &Piece) -> Result<Vec<Line>, String> {
    let curvature = piece.by_chord(&piece.derivative(2));
    let leftward: Vec<_> = piece
        .leftward
        .iter()
        .map(|&(from, to)| (from, RatFunc::var(to)))
        .collect();
    let left = curvature
        .substitute(piece.theta, &1.into())
        .and_then(|end| piece.replace(&end, &leftward));
    let Some(jump) = left
        .zip(curvature.substitute(piece.theta, &0.into()))
        .map(|(left, right)| left - right)
    else {
        return Ok(vec![Line::words(
            "The second derivative has no value at an end.",
        )]);
    };
    if jump.is_zero() {
        return Ok(vec![Line::words(
            "The second derivative is continuous for all data and parameters.",
        )]);
    }
    let equation = jump.numerator().scale(&(jump.scale().sign() as i64).into());
    let left_slope = piece
        .slopes
        .and_then(|[d0, _]| piece.leftward.iter().find(|pair| pair.0 == d0))
        .map(|pair| pair.1);
    let slopes: Vec<_> = left_slope
        .into_iter()
        .chain(piece.slopes.into_iter().flatten())
        .collect();
    let parts = equation.collect(|var| slopes.contains(&var));
    let show = |poly: &Poly| RatFunc::from(poly.clone()).display(&|var| piece.name(var));
    let text = if slopes.is_empty()
        || parts
            .iter()
            .any(|part| part.0.powers().map(|p| p.1).sum::<u32>() > 1)
    {
        format!("{} = 0", show(&equation))
    } else {
        let part = |var: Option<Var>| {
            parts
                .iter()
                .find(|part| part.0.powers().next().map(|p| p.0) == var)
                .map(|part| &part.1)
        };
        let term = |&d: &Var| {
            part(Some(d)).map(|c| format!("{}*{}", piece.as_factor(show(c)), piece.name(d)))
        };
        let terms: Vec<_> = slopes.iter().filter_map(term).collect();
        format!(
            "{} = {}",
            if terms.is_empty() {
                "0".into()
            } else {
                terms.join(" + ")
            },
            part(None).map_or("0".into(), |rest| show(&-rest))
        )
    };
    let mut lines = vec![Line::formula(&piece.read(&text)?)];
    if piece
        .leftward
        .iter()
        .any(|pair| !piece.name(pair.1).ends_with("-1}") && pair.1 > piece.target)
    {
        lines.push(Line::words(
            "A subscript L, or a prime, marks a quantity of the interval to the left.",
        ));
    }
    Ok(lines)
}

fn control(piece: &Piece) -> Result<Vec<Line>, String> {
    let equation = &piece.denominator * RatFunc::var(piece.target) - &piece.numerator;
    let equation = equation
        .numerator()
        .scale(&(equation.scale().sign() as i64).into());
    let groups = equation.grouped(&piece.parameters);
    if groups.len() < 2 {
        return Ok(vec![Line::after(
            ["0 =", "0 ="],
            &piece.expr(&equation.into())?,
        )]);
    }
    let (mut text, mut latex, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    for (k, (coefficient, multiplier)) in groups.iter().enumerate() {
        let (content, multiplier) = multiplier.split_content();
        let name = format!("K_{k}");
        let factor = piece.read(&multiplier.display(&|var| piece.name(var)))?;
        let [plain, typeset] = match multiplier.terms().len() {
            _ if multiplier.is_one() => [String::new(), String::new()],
            1 => [format!("*{factor}"), format!(" {}", factor.to_latex())],
            _ => [
                format!("*({factor})"),
                format!(" \\left({}\\right)", factor.to_latex()),
            ],
        };
        text.push(format!("{name}{plain}"));
        latex.push(format!("{}{typeset}", name_to_latex(&name)));
        lines.push(named(
            &name,
            piece.expr(&coefficient.scale(&content).into())?,
        ));
    }
    lines.insert(
        0,
        Line {
            formula: Some([text, latex].map(|terms| format!("{} = 0", terms.join(" + ")))),
            remark: String::new(),
        },
    );
    Ok(lines)
}

/// Interpolates a general polynomial of each degree on [0, h], from exact values and slopes.
fn reproduction(piece: &Piece) -> Result<Vec<Line>, String> {
    let (x, h, next_step) = (
        Var(piece.unused()),
        piece.h(),
        RatFunc::var(Var(piece.unused() + 1)),
    );
    let error = |f: &RatFunc| {
        let at = |f: &RatFunc, place: &RatFunc| f.substitute(x, place).expect("a polynomial");
        let mut data = vec![
            (piece.values[0], at(f, &0.into())),
            (piece.values[1], at(f, &h)),
        ];
        data.extend(piece.slopes.into_iter().flat_map(|[d0, d1]| {
            [
                (d0, at(&f.derivative(x), &0.into())),
                (d1, at(&f.derivative(x), &h)),
            ]
        }));
        data.extend(
            piece
                .next_slope
                .map(|next| (next, (at(f, &(&h + &next_step)) - at(f, &h)) / &next_step)),
        );
        Some(at(f, &(RatFunc::var(piece.theta) * &h)) - piece.replace(&piece.value, &data)?)
    };
    let mut general = RatFunc::from(0);
    for degree in 0..=MAX_DEGREE {
        let power = RatFunc::var(x).pow(degree.into());
        general = general + RatFunc::var(Var(x.0 + 2 + degree)) * &power;
        // A piece may have no value on constant data, and yet reproduce every other line.
        if error(&general).is_some_and(|error| !error.is_zero()) {
            let mut lines = vec![Line::words(match degree {
                0 => "Not even constants are reproduced.".into(),
                _ => format!(
                    "Degree {}, for all parameters.{}",
                    degree - 1,
                    order_remark(piece)
                ),
            })];
            if let Some(error) = error(&power)
                .filter(|error| !error.is_zero() && error.vars().iter().all(|&var| var < x))
            {
                let head = if degree == 1 {
                    "q (x - S) =".into()
                } else {
                    format!("q (x^{degree} - S) =")
                };
                let line = Line::after([&head, &head], &piece.expr(&(error * &piece.denominator))?);
                lines.push(line.remark("with x measured from the left knot"));
            }
            return Ok(lines);
        }
    }
    Ok(vec![Line::words(format!("Degree {MAX_DEGREE} at least."))])
}

/// A sentence on the order of the error, if it can be found.
fn order_remark(piece: &Piece) -> String {
    let Some(order) = (1..=3)
        .filter_map(|seed| order_at_random(piece, seed))
        .min()
    else {
        return String::new();
    };
    let data = piece
        .values
        .into_iter()
        .chain(piece.slopes.into_iter().flatten())
        .chain(piece.next_slope);
    let below = piece.value.fraction().1;
    let proviso = if data.into_iter().any(|datum| below.contains(datum)) {
        " The denominator depends on the data, so the order may be lower where a derivative of f is 0."
    } else {
        ""
    };
    format!(" With fixed parameters the error is of order {order} in the step.{proviso}")
}

/// The lowest power of the step in the error, for one polynomial f, one place and one choice of the
/// parameters, all arbitrary. Only a coincidence can make it higher than it is in general.
///
/// It is one more than the degree reproduced only if the piece is linear and has no unit of length.
fn order_at_random(piece: &Piece, seed: i64) -> Option<i64> {
    // Powers of 48271 modulo 2^31 - 1, cut short.
    let mut state = seed;
    let mut draw = || {
        state = state * 48_271 % 2_147_483_647;
        RatFunc::from(Rational::ratio(state % 9_973 + 1, 10_007))
    };
    let var = piece.step.unwrap_or(Var(piece.unused()));
    let (h, zero) = (RatFunc::var(var), RatFunc::from(0));
    let f = (0..=MAX_DEGREE + 2).fold(zero.clone(), |sum, _| sum * &h + draw());
    let at = |f: &RatFunc, place: &RatFunc| f.substitute(var, place);
    // Without a step, slopes are per unit of the local variable.
    let unit = &h / piece.h();
    let (theta, next_step) = (draw(), draw() * &h);
    let mut data = vec![
        (piece.values[0], at(&f, &zero)?),
        (piece.values[1], f.clone()),
    ];
    if let Some([d0, d1]) = piece.slopes {
        let slope = f.derivative(var);
        data.extend([(d0, at(&slope, &zero)? * &unit), (d1, slope * &unit)]);
    }
    if let Some(next) = piece.next_slope {
        data.push((next, (at(&f, &(&h + &next_step))? - &f) / next_step * &unit));
    }
    let mut value = piece.value.substitute(piece.theta, &theta)?;
    for other in value.vars() {
        if other != var && data.iter().all(|datum| datum.0 != other) {
            value = value.substitute(other, &draw())?;
        }
    }
    let (above, below) = (at(&f, &(theta * &h))? - piece.replace(&value, &data)?).fraction();
    let lowest = |poly: &Poly| {
        poly.terms()
            .iter()
            .map(|term| i64::from(term.0.degree(var)))
            .min()
    };
    Some(lowest(&above)? - lowest(&below)?)
}
