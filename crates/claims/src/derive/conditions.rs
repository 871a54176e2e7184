//! Conditions for each shape: that no Bernstein coefficient is negative, and the exact one if it is short.

use knotary_algebra::RatFunc;
use knotary_engine::Verdict;
use knotary_engine::build::compare;
use knotary_notation::{Expr, Relation};

use super::line::{Line, Section};
use super::piece::Piece;

/// A longer exact condition is left to `knotary condition`.
const MAX_EXACT: usize = 400;

pub(super) fn sections(
    piece: &Piece,
    first: &RatFunc,
    second: &RatFunc,
) -> Result<Vec<Section>, String> {
    let [f0, f1] = piece.values.map(|var| piece.name(var));
    let chord = piece.name(piece.chord);
    let (rising, bending) = match (
        piece.slopes.map(|d| d.map(|var| piece.name(var))),
        piece.next_slope.map(|var| piece.name(var)),
    ) {
        (Some([d0, d1]), _) => (
            format!("{chord} > 0 and {d0} >= 0 and {d1} >= 0"),
            Some(format!("{d0} < {chord} < {d1}")),
        ),
        (_, Some(next)) => (
            format!("{chord} > 0 and {next} >= 0"),
            Some(format!("{chord} < {next}")),
        ),
        _ => (format!("{chord} > 0"), None),
    };
    let shapes = [
        (
            "positive",
            Some(format!("{f0} > 0 and {f1} > 0")),
            &piece.numerator,
        ),
        ("increasing", Some(rising), first),
        ("convex", bending, second),
    ];
    let section = |(shape, data, value): (&str, Option<String>, &RatFunc)| {
        let poly = piece.as_polynomial(value);
        let Some((poly, coefficients)) =
            poly.and_then(|poly| Some((poly.clone(), piece.bernstein(&poly).ok()?)))
        else {
            return Ok(vec![Section {
                title: format!("Where the piece is {shape}"),
                lines: vec![Line::words(
                    "Its sign does not follow from a list of coefficients. State a condition as a claim with a shape.",
                )],
            }]);
        };
        let data = Vec::from_iter(data.map(|text| piece.read(&text)).transpose()?);
        let mut lines: Vec<_> = data
            .iter()
            .map(|data| Line::formula(data).remark("the data"))
            .collect();
        for coefficient in &coefficients {
            let line = condition(piece, coefficient, &data)?;
            lines.extend(
                line.filter(|line| lines.iter().all(|other| other.formula != line.formula)),
            );
        }
        let sufficient = Section {
            title: format!("Where q is positive, the piece is {shape} if all of these hold"),
            lines,
        };
        let relation = if shape == "positive" {
            Relation::Greater
        } else {
            Relation::GreaterOrEqual
        };
        let exact = piece
            .exact_condition(&poly, relation, &data)
            .filter(|text| text.len() <= MAX_EXACT);
        let exact = exact
            .and_then(|text| piece.read(&text).ok())
            .map(|exact| Section {
                title: format!("For such data it is {shape} if and only if"),
                lines: vec![Line::formula(&exact)],
            });
        Ok::<Vec<_>, String>([sufficient].into_iter().chain(exact).collect())
    };
    let all = shapes
        .into_iter()
        .map(section)
        .collect::<Result<Vec<_>, _>>()?;
    Ok(all.into_iter().flatten().collect())
}

/// That a coefficient is not negative, as a bound on a parameter where it is one. `None` if the data
/// and the ranges ensure it.
fn condition(piece: &Piece, coefficient: &RatFunc, data: &[Expr]) -> Result<Option<Line>, String> {
    let is = |value: &RatFunc, relation| {
        Ok::<_, String>(piece.verdict(value, relation, data)? == Verdict::Proved)
    };
    if is(coefficient, Relation::GreaterOrEqual)? {
        return Ok(None);
    }
    let mut rest = coefficient / RatFunc::from(coefficient.scale().abs());
    for (factor, power) in coefficient.numerator().factor().1 {
        let factor = RatFunc::from(factor);
        if is(&factor, Relation::Greater)? {
            rest = rest / factor.pow(power);
        }
    }
    for &parameter in piece.parameters.iter().rev() {
        let Some([constant, slope]) = rest
            .coefficients(parameter)
            .and_then(|c| <[RatFunc; 2]>::try_from(c).ok())
        else {
            continue;
        };
        for (sign, relation) in [
            (Relation::Greater, Relation::GreaterOrEqual),
            (Relation::Less, Relation::LessOrEqual),
        ] {
            if is(&slope, sign)? {
                let bound = piece.expr(&(-&constant / &slope))?;
                return Ok(Some(Line::formula(&compare(
                    Expr::name(piece.name(parameter)),
                    relation,
                    bound,
                ))));
            }
        }
    }
    Ok(Some(Line::formula(&compare(
        piece.expr(&rest)?,
        Relation::GreaterOrEqual,
        Expr::integer(0),
    ))))
}
