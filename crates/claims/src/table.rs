//! Printed tables and data sets.

use knotary_notation::Expr;

use crate::claim::Formula;
use crate::paper::Paper;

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
    fn plain_name(self) -> &'static str {
        match self {
            Self::Knot => "x",
            Self::Value => "y",
            Self::Slope => "d",
        }
    }
}

impl Paper {
    /// The table with this key under `[table]`.
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.iter().find(|table| table.name == name)
    }

    /// The scheme's symbol for this role at an interval's left end, or else the plain name.
    pub(crate) fn column_for(&self, role: Role) -> &str {
        let symbol = self.scheme.as_ref().and_then(|scheme| match role {
            Role::Knot => scheme.knot.as_ref(),
            Role::Value => Some(&scheme.values[0]),
            Role::Slope => scheme.slopes.as_ref().map(|slopes| &slopes[0]),
        });
        symbol.map_or(role.plain_name(), String::as_str)
    }

    pub(crate) fn plays(&self, column: &str, role: Role) -> bool {
        column == self.column_for(role) || column == role.plain_name()
    }

    /// A table's knots and values, if it has both in full.
    pub(crate) fn data_points(&self, table: &Table) -> Option<[Vec<Expr>; 2]> {
        let column = |role| -> Option<Vec<Expr>> {
            let name = table.columns.iter().find(|name| self.plays(name, role))?;
            table
                .column(name)?
                .into_iter()
                .map(|cell| Some(cell?.expr.clone()))
                .collect()
        };
        Some([column(Role::Knot)?, column(Role::Value)?])
    }
}
