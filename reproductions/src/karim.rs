//! Karim and Kong (2014).

use knotary_algebra::{Algebraic, Rational};
use knotary_spline::{Control, Curve, Real, Scheme, Span, Stretch, Target};

use crate::Result;
use crate::sheet::{Sheet, number};

/// Table 1.
fn span<T: Real>() -> Span<T> {
    Span {
        step: T::int(1),
        values: [3, 6].map(T::int),
        slopes: [-1, 2].map(T::int),
    }
}

fn derivative<T: Real>(parameters: [&str; 3], t: &str, order: u32) -> T {
    let nearest = |text: &str| T::nearest(&number(text));
    Scheme::Karim
        .piece(&span(), &parameters.map(nearest))
        .derivative(&nearest(t), order)
}

fn control(t: &str) -> Result<Control> {
    Ok(Control::new(&Scheme::Karim, &span(), &number(t))?)
}

/// The parameters that are given. `?` stands for the one that is sought.
fn given(parameters: [&str; 3]) -> [Option<Rational>; 3] {
    parameters.map(|text| (text != "?").then(|| number(text)))
}

fn solve(t: &str, target: &Target, parameters: [&str; 3]) -> Result<Stretch> {
    Ok(control(t)?
        .solve(target, &given(parameters))?
        .pop()
        .ok_or("the target is out of reach")?)
}

fn inflection(parameters: [&str; 3]) -> Result<Algebraic> {
    let Span { values, slopes, .. } = span::<Rational>();
    let curve = Curve::new(
        Scheme::Karim,
        vec![0.into(), 1.into()],
        values.into(),
        slopes.into(),
        &[parameters.map(number).into()],
    )?;
    Ok(curve
        .inflections()
        .pop()
        .ok_or("the curve does not inflect")?)
}

/// A zero of a function that changes sign between 0 and 1, by bisection.
fn bisect(function: impl Fn(f64) -> f64) -> f64 {
    let (mut low, mut high) = (1e-3, 1.0);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        *(if (function(middle) > 0.0) == (function(high) > 0.0) {
            &mut high
        } else {
            &mut low
        }) = middle;
    }
    high
}

pub fn recompute(sheet: &mut Sheet) -> Result<()> {
    const P1: [&str; 3] = ["2", "1", "1"];
    const P7: [&str; 3] = ["3/10", "1/10", "1"];
    let bend =
        |parameters: [f64; 3], t: f64| Scheme::Karim.piece(&span(), &parameters).derivative(&t, 2);

    sheet.heading("Example 4: values at t = 0.5");
    let (exact, double) = both!(T => derivative::<T>(P1, "0.5", 0));
    let is_right = sheet.exact_row("P1, α β γ = 2 1 1", "4.0625", exact, Some(double));
    sheet.confirm("p1-value", is_right)?;
    let curves = [
        ("p2-value", "P2", ["1.5", "0.5", "2"]),
        ("p3-value", "P3", ["2", "0.5", "3"]),
        ("p4-parameters", "P4", ["1.5", "0.5", "6/7"]),
        ("p5-value", "P5", ["1.5", "1", "17/6"]),
    ];
    for (id, name, parameters) in curves {
        let (exact, double) = both!(T => derivative::<T>(parameters, "0.5", 0));
        sheet.claimed(
            id,
            &format!("{name}, α β γ = {}", parameters.join(" ")),
            exact,
            Some(double),
        )?;
    }

    sheet.heading("Example 4: the parameter that gives each value");
    for (id, name, [alpha, beta, gamma]) in curves {
        let target = Target::Value(number(&sheet.claim(id)?.printed_text()));
        sheet.exact_row(
            &format!("{name}: γ, given α and β"),
            gamma,
            solve("0.5", &target, [alpha, beta, "?"])?.example(),
            None,
        );
        sheet.exact_row(
            &format!("{name}: α, given β and γ"),
            alpha,
            solve("0.5", &target, ["?", beta, gamma])?.example(),
            None,
        );
    }

    sheet.heading("The values that P(1/2) can take");
    for (id, parameters) in [
        ("eq-28", ["?", "1", "1"]),
        ("range-gamma", ["2", "1", "?"]),
        ("eq-34", ["2", "?", "1"]),
    ] {
        let reach: Vec<String> = control("0.5")?
            .reach(0, &given(parameters))?
            .iter()
            .map(|stretch| stretch.display(Algebraic::to_string))
            .collect();
        let claim = sheet.claim(id)?;
        let brackets = |text: &str| (text.starts_with('['), text.ends_with(']'));
        let (printed, reach) = (claim.printed_text(), reach.join(" or "));
        let is_right = brackets(&printed) == brackets(&reach);
        let flag = if is_right { "" } else { "  <- the ends differ" };
        sheet.line(&format!(
            "  α β γ = {}: printed {printed}, exact {reach}{flag}",
            parameters.join(" ")
        ));
        sheet.confirm(id, is_right)?;
    }

    sheet.heading("Example 9: inflection points");
    for (t, printed) in [("0", "21"), ("1", "-26")] {
        let (exact, double) = both!(T => derivative::<T>(P1, t, 2));
        let is_right = sheet.exact_row(&format!("P1''({t})"), printed, exact, Some(double));
        sheet.confirm("p1-ends", is_right)?;
    }
    sheet.claimed(
        "eq-45-decimal",
        "Eq. (45): P1 inflects at",
        inflection(P1)?,
        Some(bisect(|t| bend([2.0, 1.0, 1.0], t))),
    )?;
    let alpha = solve("0.6", &Target::Inflection, ["?", "1/2", "1"])?.example();
    let double = bisect(|alpha| bend([alpha, 0.5, 1.0], 0.6));
    sheet.claimed(
        "eq-48-decimal",
        "Eq. (48): α of P6",
        alpha.clone(),
        Some(double),
    )?;
    let is_right = sheet.row("Eq. (49): q(0) of P6", "0.492526", alpha, Some(double));
    sheet.confirm("eq-49", is_right)?;
    let is_right = sheet.row(
        "P7 turns concave at",
        "0.75",
        inflection(P7)?,
        Some(bisect(|t| bend([0.3, 0.1, 1.0], t))),
    );
    sheet.confirm("p7-concave", is_right)?;
    let convex =
        solve("0.75", &Target::Convex, ["3/10", "1/10", "?"])?.display(Algebraic::to_string);
    sheet.line(&format!("With α = 3/10 and β = 1/10 the curve is convex at 0.75 for γ in {convex}; printed: γ > 37/50."));
    Ok(())
}
