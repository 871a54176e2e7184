//! What the three papers with tables of slopes have in common.

use knotary_algebra::Rational;
use knotary_spline::{Curve, Ends, Real, Scheme, Shape, Span, slopes};

use crate::Result;
use crate::sheet::{Sheet, number};

/// The ends of a short stretch are given until they differ, up to this many digits.
const MOST_DIGITS: usize = 30;

/// A data table and a table of results, as printed.
pub struct Tables<T> {
    pub scheme: Scheme,
    pub x: Vec<T>,
    pub y: Vec<T>,
    pub slopes: Vec<T>,
    /// A list for each interval.
    pub parameters: Vec<Vec<T>>,
}

impl<T: Real> Tables<T> {
    pub fn read(sheet: &Sheet, scheme: Scheme, data: &str, results: &str) -> Result<Self> {
        let column = |table: &str, name: &str| -> Result<Vec<T>> {
            Ok(sheet
                .cells(table, name)?
                .into_iter()
                .map(|cell| T::nearest(&number(cell)))
                .collect())
        };
        let x = column(data, "x_i")?;
        let columns: Vec<Vec<T>> = scheme
            .parameters()
            .iter()
            .map(|parameter| column(results, &format!("{}_i", parameter.name)))
            .collect::<Result<_>>()?;
        let parameters = (0..x.len() - 1)
            .map(|i| columns.iter().map(|column| column[i].clone()).collect())
            .collect();
        Ok(Self {
            scheme,
            x,
            y: column(data, "f_i")?,
            slopes: column(results, "d_i")?,
            parameters,
        })
    }

    pub fn span(&self, i: usize) -> Span<T> {
        let pair = |values: &[T]| [values[i].clone(), values[i + 1].clone()];
        Span {
            step: self.x[i + 1].clone() - &self.x[i],
            values: pair(&self.y),
            slopes: pair(&self.slopes),
        }
    }

    pub fn chords(&self) -> Vec<T> {
        (0..self.parameters.len())
            .map(|i| self.span(i).secant())
            .collect()
    }

    /// These with the slopes that solve the C2 system, between the printed end slopes.
    pub fn solved(self) -> Result<Self> {
        let ends = Ends::Slopes(
            self.slopes[0].exact(),
            self.slopes[self.slopes.len() - 1].exact(),
        );
        Ok(Self {
            slopes: slopes::c2(&self.scheme, &self.x, &self.y, &self.parameters, &ends)?,
            ..self
        })
    }

    /// These with slopes by the arithmetic mean.
    pub fn with_means(self) -> Result<Self> {
        Ok(Self {
            slopes: slopes::arithmetic_mean(&self.x, &self.y)?,
            ..self
        })
    }

    pub fn curve(&self) -> Result<Curve<T>> {
        Ok(Curve::new(
            self.scheme.clone(),
            self.x.clone(),
            self.y.clone(),
            self.slopes.clone(),
            &self.parameters,
        )?)
    }
}

/// Sets the printed differences and slopes beside those of the data and of the C2 system.
pub fn c2_table(
    sheet: &mut Sheet,
    scheme: &Scheme,
    data: &str,
    results: &str,
) -> Result<Tables<Rational>> {
    let chords = both!(T => Tables::<T>::read(sheet, scheme.clone(), data, results)?.chords());
    sheet.column(
        &format!("{results}-differences"),
        (results, "Delta_i"),
        chords,
    )?;
    let slopes =
        both!(T => Tables::<T>::read(sheet, scheme.clone(), data, results)?.solved()?.slopes);
    sheet.column(&format!("{results}-slopes"), (results, "d_i"), slopes)?;
    Tables::read(sheet, scheme.clone(), data, results)
}

/// Says where a curve lacks a shape, and gives whether it has it.
pub fn shape(
    sheet: &mut Sheet,
    subject: &str,
    tables: &Tables<Rational>,
    shape: Shape,
) -> Result<bool> {
    let name = format!("{shape:?}").to_lowercase();
    let mut stretches: Vec<[String; 2]> = Vec::new();
    for violation in tables.curve()?.check(shape) {
        let ends = |digits| [&violation.from, &violation.to].map(|end| end.to_decimal(digits));
        let is_apart = |[from, to]: &[String; 2]| number(from) != number(to);
        let [from, to] = (6..=MOST_DIGITS)
            .map(ends)
            .find(is_apart)
            .unwrap_or_else(|| ends(MOST_DIGITS));
        match stretches.last_mut() {
            Some(last) if last[1] == from => last[1] = to,
            _ => stretches.push([from, to]),
        }
    }
    let listed: Vec<String> = stretches
        .iter()
        .map(|[from, to]| format!("({from}, {to})"))
        .collect();
    sheet.line(&match listed.as_slice() {
        [] => format!("{subject} is {name}."),
        _ => format!("{subject} is NOT {name} on {}.", listed.join(", ")),
    });
    Ok(listed.is_empty())
}
