//! Edeo, Gofe and Tefera (2015).

use knotary_algebra::Rational;
use knotary_spline::{Real, Rule, Scheme, Shape};

use crate::Result;
use crate::sheet::{Sheet, number};
use crate::tabled::{Tables, c2_table, shape};

pub fn recompute(sheet: &mut Sheet) -> Result<()> {
    let examples = [
        (
            "Table 2: positive data",
            "table-1",
            "table-2",
            Shape::Positive,
            "figure-2-positive",
        ),
        (
            "Table 4: rising data",
            "table-3",
            "table-4",
            Shape::Increasing,
            "figure-4-monotone",
        ),
        (
            "Table 6: convex data",
            "table-5",
            "table-6",
            Shape::Convex,
            "figure-6-convex",
        ),
    ];
    for (heading, data, results, wanted, claim) in examples {
        sheet.heading(&format!("{heading}, slopes from system (5)"));
        let printed = c2_table(sheet, &Scheme::Edeo, data, results)?;
        let has_shape = shape(sheet, "The printed curve", &printed, wanted)?;
        sheet.confirm(claim, has_shape)?;
        shape(
            sheet,
            "The C2 curve with the printed parameters",
            &printed.solved()?,
            wanted,
        )?;
    }

    sheet.heading("Table 2: u by Theorem 1, with w = 0.001");
    let weights =
        both!(T => by_theorem_1(&Tables::<T>::read(sheet, Scheme::Edeo, "table-1", "table-2")?)?);
    let mut tables = Tables::<Rational>::read(sheet, Scheme::Edeo, "table-1", "table-2")?;
    for (parameters, u) in tables.parameters.iter_mut().zip(&weights.0) {
        parameters[0] = u.clone();
    }
    sheet.column("table-2-parameters", ("table-2", "u_i"), weights)?;
    shape(sheet, "The curve with these u", &tables, Shape::Positive)?;
    Ok(())
}

fn by_theorem_1<T: Real>(tables: &Tables<T>) -> Result<Vec<T>> {
    let weight = |(i, parameters): (usize, &Vec<T>)| {
        let bound = Rule::EdeoPositivePrinted
            .bound(&tables.span(i), parameters)
            .ok_or("Theorem 1 divides by zero")?;
        Ok(bound + T::nearest(&number("0.001")))
    };
    tables.parameters.iter().enumerate().map(weight).collect()
}
