//! Abbas, Majid and Ali (2012), on monotone data.

use knotary_algebra::Rational;
use knotary_spline::{Accuracy, Scheme, Shape};

use crate::Result;
use crate::sheet::{Sheet, number};
use crate::tabled::{c2_table, shape};

const SCHEME: Scheme = Scheme::AbbasMonotone;

pub fn recompute(sheet: &mut Sheet) -> Result<()> {
    let examples = [
        (
            "Example 1, Table 2",
            "table-1",
            "table-2",
            "figure-3-monotone",
        ),
        (
            "Example 2, Table 4",
            "table-3",
            "table-4",
            "figure-6-monotone",
        ),
    ];
    for (heading, data, results, claim) in examples {
        sheet.heading(&format!("{heading}: slopes from system (3)"));
        let printed = c2_table(sheet, &SCHEME, data, results)?;
        let has_shape = shape(sheet, "The printed curve", &printed, Shape::Increasing)?;
        sheet.confirm(claim, has_shape)?;
        shape(
            sheet,
            "The C2 curve with the printed parameters",
            &printed.solved()?,
            Shape::Increasing,
        )?;
    }

    for table in ["table-5", "table-6", "table-7"] {
        let [alpha, beta, gamma, printed] =
            ["alpha_i", "beta_i", "gamma_i", "c_i"].map(|column| sheet.cells(table, column));
        let (alpha, beta, gamma) = (alpha?, beta?, gamma?);
        sheet.heading(&format!(
            "{}: the constant c for α = β = {}",
            table.replace("table-", "Table "),
            alpha[0]
        ));
        let mut is_right = true;
        for (i, printed) in printed?.into_iter().enumerate() {
            let parameters = [alpha[i], beta[i], gamma[i]].map(number);
            let constant = Accuracy::new(&SCHEME, &parameters)?
                .constant(3, &Rational::ratio(1, 100_000_000))?;
            let double = sampled_constant(&parameters.map(|parameter| parameter.to_f64()));
            is_right &= sheet.row(
                &format!("γ = {}", gamma[i]),
                printed,
                constant,
                Some(double),
            );
        }
        sheet.confirm(table, is_right)?;
    }
    sheet.line("The exact values are enclosed. Those in f64 come from a grid, and are good to four or five digits.");

    sheet.heading("The order of the error");
    for (label, gamma) in [("α = β = 1, γ = 0 (the cubic)", 0), ("α = β = γ = 1", 1)] {
        let order = Accuracy::new(&SCHEME, &[1, 1, gamma].map(Rational::from))?.order();
        sheet.line(&format!(
            "{label}: order {order}, where the paper states 3."
        ));
        if gamma > 0 {
            sheet.confirm("order", order >= 3)?;
        }
    }
    Ok(())
}

/// The largest, on a grid of θ, of half the integral of the error on (x − τ)₊², by the midpoint rule.
fn sampled_constant(parameters: &[f64]) -> f64 {
    const CELLS: u32 = 500;
    let weight = |values, slopes| {
        SCHEME.piece(
            &knotary_spline::Span {
                step: 1.0,
                values,
                slopes,
            },
            parameters,
        )
    };
    let (of_value, of_slope) = (
        weight([0.0, 1.0], [0.0, 0.0]),
        weight([0.0, 0.0], [0.0, 1.0]),
    );
    let grid = || (0..CELLS).map(|k| (f64::from(k) + 0.5) / f64::from(CELLS));
    let integral = |theta: f64| {
        let (value, slope) = (of_value.value(&theta), of_slope.value(&theta));
        let kernel = |tau: f64| {
            (theta - tau).max(0.0) * (theta - tau)
                - (1.0 - tau) * ((1.0 - tau) * value + 2.0 * slope)
        };
        grid().map(|tau| kernel(tau).abs()).sum::<f64>() / f64::from(2 * CELLS)
    };
    grid().map(integral).fold(0.0, f64::max)
}
