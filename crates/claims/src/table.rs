//! Printed tables and data sets.

use knotary_engine::Formula;

/// A table of a paper, with every digit as printed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Table {
    /// Its key under `[table]`.
    pub name: String,
    /// The place in the paper.
    pub at: Option<String>,
    /// The columns' names.
    pub columns: Vec<String>,
    /// The cells, a row at a time. A blank cell is `None`.
    pub rows: Vec<Vec<Option<Formula>>>,
}

impl Table {
    /// The cells of the column with this name, from the first row on.
    pub fn column(&self, name: &str) -> Option<Vec<Option<&Formula>>> {
        let index = self.columns.iter().position(|column| column == name)?;
        Some(self.rows.iter().map(|row| row[index].as_ref()).collect())
    }
}

/// What a column gives a curve.
#[derive(Clone, Copy)]
pub(crate) enum Role {
    Knot,
    Value,
    Slope,
}

impl Role {
    /// The name that such a column may always have.
    pub fn plain_name(self) -> &'static str {
        match self {
            Self::Knot => "x",
            Self::Value => "y",
            Self::Slope => "d",
        }
    }
}
