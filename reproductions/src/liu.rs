//! Liu, Xiao, Liu and Jiang (2016).

use knotary_algebra::{Algebraic, Interval, Rational};
use knotary_spline::{Control, Curve, Real, Scheme, Shape, Span, Target, slopes};

use crate::Result;
use crate::sheet::{Exact, Sheet, number};

/// The piece on [0, 1] of Examples 2 and 3, where f = 1, 2.5, 4.
fn first<T: Real>() -> Span<T> {
    let nearest = |text| T::nearest(&number(text));
    Span {
        step: T::int(1),
        values: ["1", "2.5"].map(nearest),
        slopes: ["1.5", "1.5"].map(nearest),
    }
}

/// The piece on [2, 3] of Examples 4 and 5, where f = 2, 4 and W = 13.
fn last<T: Real>() -> Span<T> {
    let end = slopes::liu_last(&T::int(13), &T::int(1), &T::int(4));
    Span {
        step: T::int(1),
        values: [2, 4].map(T::int),
        slopes: [T::int(2), end],
    }
}

fn derivative<T: Real>(span: &Span<T>, delta: &str, theta: &str, order: u32) -> T {
    Scheme::Liu
        .piece(span, &[T::nearest(&number(delta))])
        .derivative(&T::nearest(&number(theta)), order)
}

fn control(span: &Span<Rational>, theta: &str) -> Result<Control> {
    Ok(Control::new(&Scheme::Liu, span, &number(theta))?)
}

/// The smallest δ that meets a target.
fn solve(span: &Span<Rational>, theta: &str, target: &Target) -> Result<Exact> {
    let found = control(span, theta)?.solve(target, &[None])?;
    Ok(found
        .first()
        .map_or(Exact::nothing("no such δ"), |stretch| {
            stretch.example().into()
        }))
}

pub fn recompute(sheet: &mut Sheet) -> Result<()> {
    example_1(sheet)?;

    sheet.heading("Examples 2 and 3: f = 1, 2.5, 4");
    let values = [
        ("example-2-start", "P(0.4), δ = 1.5", "1.5", "0.4", 0),
        ("example-2-first-target", "P(0.4), δ = 1", "1", "0.4", 0),
        ("example-3-start", "P'(0.5), δ = 0.75", "0.75", "0.5", 1),
    ];
    for (id, label, delta, theta, order) in values {
        let (exact, double) = both!(T => derivative::<T>(&first(), delta, theta, order));
        sheet.claimed(id, label, exact, Some(double))?;
    }
    sheet.row(
        "δ for P(0.4) = 1.60",
        "1",
        solve(&first(), "0.4", &Target::Value(number("1.60")))?,
        None,
    );
    sheet.row(
        "δ for P(0.4) = 413/275",
        "2",
        solve(&first(), "0.4", &Target::Value(number("413/275")))?,
        None,
    );
    sheet.row(
        "δ for P'(0.5) = 1.50",
        "1",
        solve(&first(), "0.5", &Target::Slope(number("1.50")))?,
        None,
    );
    let roots = control(&first(), "0.5")?.solve(&Target::Slope(number("1.40")), &[None])?;
    let roots: Vec<String> = roots
        .iter()
        .map(|root| root.example().to_string())
        .collect();
    sheet.line(&format!(
        "P'(0.5) = 1.40 for δ = {}; printed: (8 ± √15)/7.",
        roots.join(" or ")
    ));

    sheet.heading("Examples 4 and 5: the last interval");
    for (id, label, order) in [
        ("example-4-start", "P(2.5), δ = 2", 0),
        ("example-5-start", "P'(2.5), δ = 2", 1),
    ] {
        let (exact, double) = both!(T => derivative::<T>(&last(), "2", "0.5", order));
        sheet.claimed(id, label, exact, Some(double))?;
    }
    sheet.claimed(
        "example-4-parameter",
        "δ for P(2.5) = 3.5",
        solve(&last(), "0.5", &Target::Value(number("3.5")))?,
        None,
    )?;
    let is_reached = sheet.row(
        "δ for P'(2.5) = 8.0",
        "",
        solve(&last(), "0.5", &Target::Slope(number("8")))?,
        None,
    );
    sheet.confirm("example-5-reachable", is_reached)?;
    let reach: Vec<String> = control(&last(), "0.5")?
        .reach(1, &[None])?
        .iter()
        .map(|stretch| stretch.display(Algebraic::to_string))
        .collect();
    sheet.line(&format!("P'(2.5) takes the values {}.", reach.join(" or ")));
    Ok(())
}

/// The knots of Example 1, and exp there to 100 bits.
fn exponential<T: Real>() -> [Vec<T>; 2] {
    let knots: Vec<Rational> = (0..=10).map(|i| Rational::ratio(3 * i - 15, 10)).collect();
    let values = knots
        .iter()
        .map(|t| {
            T::nearest(
                &Interval::from(t.clone())
                    .exp(100)
                    .expect("a small argument")
                    .midpoint(),
            )
        })
        .collect();
    [knots.iter().map(T::nearest).collect(), values]
}

/// Eq. (2), from δ_0 = 1.
fn parameters<T: Real>() -> Result<Vec<T>> {
    let [t, f] = exponential::<T>();
    let chords = slopes::forward(&t, &f)?;
    let step = t[1].clone() - &t[0];
    let mut found = vec![T::int(1)];
    for pair in chords[..10].windows(2) {
        found.push(
            slopes::liu_next(
                &found[found.len() - 1],
                [&step, &step],
                [&pair[0], &pair[1]],
            )
            .ok_or("Eq. (2) has no positive solution")?,
        );
    }
    Ok(found)
}

fn example_1(sheet: &mut Sheet) -> Result<()> {
    sheet.heading("Example 1: exp on [-1.5, 1.5]");
    let ([t, f], [_, doubles]) = both!(T => exponential::<T>());
    let (exact, double) = both!(T => parameters::<T>()?);
    sheet.claimed(
        "example-1-u",
        "U_0 = δ_0 (f_0 + f_1)",
        &f[0] + &f[1],
        Some(doubles[0] + doubles[1]),
    )?;
    sheet.claimed(
        "example-1-w",
        "W_9, beside W_8 = 3 f_9 - f_10",
        Rational::from(3) * &f[9] - &f[10],
        Some(3.0 * doubles[9] - doubles[10]),
    )?;
    sheet.line("W_9 is free. The printed value is that of W_8, perhaps by a slip of the index.");
    for (i, (exact, double)) in exact.iter().zip(double).enumerate() {
        sheet.row(&format!("δ_{i}"), "", exact.clone(), Some(double));
    }
    let mut slopes = slopes::forward(&t, &f)?;
    let step = number("0.3");
    let printed = |id| Ok::<_, crate::Error>(number(&sheet.claim(id)?.printed_text()));
    slopes[0] = slopes::liu_first(&printed("example-1-u")?, &exact[0], &step, &f[0]);
    slopes[10] = slopes::liu_last(&printed("example-1-w")?, &step, &f[10]);
    let (end, true_end) = (slopes[10].to_decimal(4), f[10].to_decimal(4));
    let lists: Vec<Vec<Rational>> = exact.into_iter().map(|delta| vec![delta]).collect();
    let falls = Curve::new(Scheme::Liu, t, f, slopes, &lists)?.check(Shape::Increasing);
    sheet.line(&format!(
        "The curve's last slope is {end}, and that of exp {true_end}."
    ));
    for stretch in &falls {
        sheet.line(&format!(
            "The curve is NOT increasing on ({}, {}).",
            stretch.from.to_decimal(6),
            stretch.to.to_decimal(6)
        ));
    }
    sheet.confirm("example-1-falls", !falls.is_empty())
}
