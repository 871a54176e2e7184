//! Abbas, Majid, Awang and Ali (2012), on convex data.

use knotary_algebra::Rational;
use knotary_spline::{Accuracy, Real, Rule, Scheme, Shape, Span};

use crate::Result;
use crate::sheet::{Exact, Sheet, number};
use crate::tabled::{Tables, shape};

const SCHEME: Scheme = Scheme::AbbasConvex;

pub fn recompute(sheet: &mut Sheet) -> Result<()> {
    let examples = [
        (
            "Example 6.1, Table 2",
            "table-1",
            "table-2",
            "figure-2-convex",
        ),
        (
            "Example 6.2, Table 4",
            "table-3",
            "table-4",
            "figure-4-convex",
        ),
    ];
    for (heading, data, results, claim) in examples {
        sheet.heading(&format!("{heading}: slopes by the arithmetic mean"));
        let (exact, double) =
            both!(T => Tables::<T>::read(sheet, SCHEME, data, results)?.with_means()?);
        sheet.column(
            &format!("{results}-differences"),
            (results, "Delta_i"),
            (exact.chords(), double.chords()),
        )?;
        sheet.column(
            &format!("{results}-slopes"),
            (results, "d_i"),
            (exact.slopes.clone(), double.slopes.clone()),
        )?;
        let has_shape = shape(
            sheet,
            "The curve with the printed weights",
            &exact,
            Shape::Convex,
        )?;
        sheet.confirm(claim, has_shape)?;

        for (i, parameters) in exact.parameters.iter().enumerate() {
            let bound = |rule: Rule| rule.bound(&exact.span(i), parameters);
            let show = |bound: &Option<Rational>| {
                bound
                    .as_ref()
                    .map_or("none".to_owned(), |bound| bound.to_decimal(5))
            };
            let (printed, needed) = (bound(Rule::AbbasConvexPrinted), bound(Rule::AbbasConvex));
            let below = |bound: &Option<Rational>, name: &str| {
                bound
                    .as_ref()
                    .filter(|bound| parameters[2] < **bound)
                    .map_or(String::new(), |_| format!("  <- below {name}"))
            };
            let flags = below(&printed, "(4.1)") + &below(&needed, "the exact bound");
            let weight = sheet.cells(results, "w_i")?[i];
            sheet.line(&format!(
                "  w_{} = {weight:10} bound (4.1): {:10} exact bound: {}{flags}",
                i + 1,
                show(&printed),
                show(&needed)
            ));
        }

        if results == "table-2" {
            sheet.heading("Table 2: w as 0.1 plus the first two bounds of (4.1)");
            let printed = sheet.cells(results, "w_i")?;
            for i in [1, 2, 4, 5, 6, 7, 8] {
                let value = first_two_bounds(&exact.span(i), &exact.parameters[i][1])
                    .map_or(Exact::nothing("division by zero"), Exact::from);
                sheet.row(
                    &format!("w_{}", i + 1),
                    printed[i],
                    value,
                    first_two_bounds(&double.span(i), &double.parameters[i][1]),
                );
            }
            let residue = double.span(1).slopes[1] - double.span(1).secant();
            sheet.line(&format!(
                "On interval 2, d_3 - Δ_2 is exactly 0, and {residue:e} in f64."
            ));
            sheet.line("w_1 and w_4 fit 0.1 + u d/(2Δ) instead.");
        }
    }

    sheet.heading("The order of the error");
    for weights in [[1, 1, 3], [1, 1, 4], [1, 2, 3]] {
        let order = Accuracy::new(&SCHEME, &weights.map(Rational::from))?.order();
        sheet.line(&format!(
            "u, v, w = {}, {}, {}: order {order}, where the paper states 3.",
            weights[0], weights[1], weights[2]
        ));
        if weights != [1, 1, 3] {
            sheet.confirm("order", order >= 3)?;
        }
    }
    Ok(())
}

/// `None` where it divides by zero.
fn first_two_bounds<T: Real>(span: &Span<T>, v: &T) -> Option<T> {
    let [d0, d1] = &span.slopes;
    let bound = |gap: T| (gap != T::int(0)).then(|| d1.clone() * v / gap);
    let (first, second) = (
        bound(d1.clone() - span.secant())?,
        bound(span.secant() - d0)?,
    );
    Some(T::nearest(&number("0.1")) + if first > second { first } else { second })
}
