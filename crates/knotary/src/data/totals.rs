//! Rows that sum up a table, and are no points of it.

use super::cells::{Row, Rows};
use super::error::{name_some_lines, quote};
use super::kinds::is_value;
use super::numbers::parse;

const TOTALS: [&str; 19] = [
    "total",
    "totals",
    "subtotal",
    "sub-total",
    "sum",
    "σ",
    "∑",
    "gesamt",
    "summe",
    "insgesamt",
    "totale",
    "totaal",
    "somme",
    "suma",
    "итого",
    "всего",
    "合計",
    "合计",
    "总计",
];
const STATISTICS: [&str; 24] = [
    "all",
    "overall",
    "mean",
    "average",
    "avg",
    "median",
    "min",
    "max",
    "minimum",
    "maximum",
    "std",
    "stdev",
    "std dev",
    "sd",
    "standard deviation",
    "variance",
    "count",
    "range",
    "mittelwert",
    "durchschnitt",
    "moyenne",
    "media",
    "promedio",
    "平均",
];

/// The cell that calls a row a total or a statistic.
fn label<'r>(row: &'r Row) -> Option<&'r str> {
    let is_label = |(k, cell): &(usize, &str)| {
        if cell.is_empty() || cell.len() > 40 || matches!(cell.as_bytes()[0], b'-' | b'0'..=b'9') {
            return false;
        }
        let name = cell.split(['(', '[']).next().unwrap_or("").to_lowercase();
        let name = name.trim_matches([' ', ':', '.', '*', '=']);
        let ends = [name.split(' ').next(), name.rsplit(' ').next()];
        TOTALS.contains(&name)
            || STATISTICS.contains(&name)
            || *k == 0
                && ends
                    .iter()
                    .flatten()
                    .any(|word| TOTALS.contains(word) || *word == "all")
    };
    row.cells().enumerate().find(is_label).map(|(_, cell)| cell)
}

/// Watches the rows go by.
#[derive(Default)]
pub(super) struct Totals {
    passed: Vec<usize>,
    /// The number of points when a row was last passed over.
    since: usize,
    /// Labels that have proved to be names of ordinary rows, each with its first line.
    names: Vec<(String, usize)>,
}

impl Totals {
    /// Whether a row is labelled as a total or a statistic, and bears that out: it has no x, or its y is the
    /// sum of those above, or only such rows follow.
    #[inline]
    pub fn passes_over(
        &mut self,
        row: &Row,
        [x, y]: [usize; 2],
        above: &[f64],
        below: &Rows,
    ) -> bool {
        let Some(label) = label(row) else {
            return false;
        };
        let is_name = self.names.iter().any(|name| name.0 == label);
        let is_sum = || {
            let adds_up =
                |values: &[f64], y: f64| values.len() > 1 && agree(values.iter().sum(), y);
            let y = parse(row.cell(y), None).map(|y| y.to_f64());
            y.is_ok_and(|y| adds_up(&above[self.since..], y) || adds_up(above, y))
        };
        let is_last = || {
            let mut rest = below
                .clone()
                .flatten()
                .filter(|row| !row.is_aside())
                .enumerate();
            above.len() > 1 && rest.all(|(count, row)| count < 20 && self::label(&row).is_some())
        };
        let is_total =
            !is_value(row.cell(x)) || !is_name && self.names.len() < 20 && (is_sum() || is_last());
        if is_total {
            self.passed.push(row.line);
            self.since = above.len();
        } else if !is_name && self.names.len() < 20 {
            self.names.push((label.into(), row.line));
        }
        is_total
    }

    pub fn notes(&self) -> Vec<String> {
        let verb = if self.passed.len() == 1 { "is" } else { "are" };
        let passed = (!self.passed.is_empty()).then(|| {
            format!(
                "{} {verb} passed over, as a total or a statistic",
                name_some_lines(&self.passed)
            )
        });
        let kept = self.names.first().map(|(label, line)| {
            format!(
                "line {line} is read as a point, though it says {}",
                quote(label)
            )
        });
        passed.into_iter().chain(kept).collect()
    }
}

/// Whether the last of at least four values is the sum of the others.
pub(super) fn ends_with_sum(values: &[f64]) -> bool {
    matches!(values, [others @ .., last] if others.len() > 2 && agree(others.iter().sum(), *last))
}

/// Equal but for the rounding of the sum.
fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs()
}
