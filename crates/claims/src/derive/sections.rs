//! The identities of a scheme.

use knotary_algebra::{Poly, RatFunc, Var};
use knotary_engine::Verdict;
use knotary_engine::build::{compare, over};
use knotary_notation::{Expr, Kind, Relation, name_to_latex};

use super::conditions;
use super::line::{Line, Section};
use super::piece::Piece;
use super::reproduction::reproduction;

pub(super) fn all(piece: &Piece) -> Result<Vec<Section>, String> {
    let cleared = |order| {
        let cleared =
            piece.derivative(order)? * piece.denominator.pow(order + 1) * piece.h().pow(order - 1);
        Ok::<_, String>(piece.by_chord(&cleared))
    };
    let (first, second) = (cleared(1)?, cleared(2)?);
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
        if !piece.is_rational() {
            return piece.expr(value);
        }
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
    let mut lines = vec![
        Line::typed(["S = p/q".into(), "S = \\frac{p}{q}".into()]),
        named("p", in_bernstein_form(&piece.numerator)?),
        named("q", in_bernstein_form(&piece.denominator)?).remark(sign),
        named(
            &piece.name(piece.chord),
            piece.expr(&((f1 - f0) / piece.h()))?,
        ),
    ];
    lines.extend(piece.legend.as_ref().map(Line::formula));
    Ok(lines)
}

fn interpolation(piece: &Piece) -> Result<Vec<Line>, String> {
    let slopes = piece
        .slopes
        .map_or([None, piece.next_slope], |slopes| slopes.map(Some));
    let mut lines = Vec::new();
    let second = piece.second_derivatives.map(|names| (2, names.map(Some)));
    for (order, wanted) in [(0, piece.values.map(Some)), (1, slopes)]
        .into_iter()
        .chain(second)
    {
        for (side, wanted) in wanted.into_iter().enumerate() {
            let end = piece.expr(&piece.ends[side])?;
            let head = |end: String| format!("S{}({end}) =", "'".repeat(order as usize));
            let heads = [head(end.to_string()), head(end.to_latex())];
            let Some(mut found) = piece.at_end(&piece.derivative(order)?, side) else {
                lines.push(Line::words(format!(
                    "The denominator is zero at the end {end}."
                )));
                continue;
            };
            let remark = match wanted {
                Some(wanted) if piece.is_zero(&(&found - RatFunc::var(wanted))) => {
                    found = RatFunc::var(wanted);
                    "holds"
                }
                Some(_) if order == 2 => "fails: this is not the given second derivative",
                Some(_) if order == 0 => "fails: this is not the given value",
                Some(_) => "fails: this is not the given slope",
                None => "no slope is given here",
            };
            let found = if order > 0 {
                piece.by_chord(&found)
            } else {
                found
            };
            lines.push(Line::after([&heads[0], &heads[1]], &piece.expr(&found)?).remark(remark));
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
        .chain(
            piece
                .second_derivatives
                .into_iter()
                .flatten()
                .map(|s| (s, piece.h().pow(2))),
        )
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
            .any(|basis| data.iter().any(|datum| piece.holds(basis, datum.0)))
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
        Line::typed([text, latex].map(|terms| format!("S = {}", terms.join(" + ")))),
    );
    lines.push(Line::after(
        ["omega_0 + omega_1 =", "\\omega_0 + \\omega_1 ="],
        &piece.expr(
            &Some(&bases[0] + &bases[1])
                .filter(|sum| !piece.is_zero(&(sum - RatFunc::from(1))))
                .unwrap_or(1.into()),
        )?,
    ));
    Ok(lines)
}

fn coefficients(piece: &Piece, order: usize, cleared: &RatFunc) -> Result<Vec<Line>, String> {
    if !piece.is_rational() {
        let step = piece.step.filter(|_| order == 2).map(|h| piece.name(h));
        let head = |h: Option<String>| {
            format!(
                "{}q^{} S{} =",
                h.map(|h| h + " ").unwrap_or_default(),
                order + 1,
                "'".repeat(order)
            )
        };
        let heads = [head(step.clone()), head(step.as_deref().map(name_to_latex))];
        return Ok(vec![Line::after(
            [&heads[0], &heads[1]],
            &piece.expr(cleared)?,
        )]);
    }
    let coefficients = piece.bernstein(cleared)?;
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
    let mut lines = vec![Line::typed(head)];
    for (k, coefficient) in coefficients.iter().enumerate() {
        lines.push(named(&format!("{letter}_{k}"), piece.expr(coefficient)?));
    }
    Ok(lines)
}

fn smoothness(piece: &Piece) -> Result<Vec<Line>, String> {
    let curvature = piece.by_chord(&piece.derivative(2)?);
    let leftward: Vec<_> = piece
        .leftward
        .iter()
        .map(|&(from, to)| (from, RatFunc::var(to)))
        .collect();
    let left = piece
        .at_end(&curvature, 1)
        .and_then(|end| piece.replace(&end, &leftward));
    let Some(jump) = left
        .zip(piece.at_end(&curvature, 0))
        .map(|(left, right)| left - right)
    else {
        return Ok(vec![Line::words(
            "The second derivative has no value at an end.",
        )]);
    };
    if piece.is_zero(&jump) {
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
    let show = |poly: &Poly| piece.show(&poly.clone().into());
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
        let factor = piece.read(&piece.display_poly(&multiplier))?;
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
        Line::typed([text, latex].map(|terms| format!("{} = 0", terms.join(" + ")))),
    );
    Ok(lines)
}
