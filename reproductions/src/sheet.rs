//! Printed, exact and floating-point values, side by side.

use knotary_algebra::{Algebraic, Interval, Rational};
use knotary_claims::{Claim, Comparison, Outcome, Paper, Statement, Verdict, faults};

use crate::Result;

/// Evaluates an expression twice: with `$number` standing for exact rationals, then for `f64`.
macro_rules! both {
    ($number:ident => $value:expr) => {
        (
            {
                type $number = knotary_algebra::Rational;
                $value
            },
            {
                type $number = f64;
                $value
            },
        )
    };
}

const DIGITS: usize = 10;
/// An exact value longer than this is shown by its decimal alone.
const LONGEST_EXACT: usize = 22;

/// A number as the paper writes it.
pub fn number(text: &str) -> Rational {
    text.replace('−', "-")
        .parse()
        .expect("a decimal or a fraction")
}

/// What exact arithmetic gives.
pub struct Exact {
    text: String,
    /// `None` if it divides by zero, or has no solution.
    enclosure: Option<Interval>,
}

impl Exact {
    pub fn nothing(why: &str) -> Self {
        Self {
            text: why.to_owned(),
            enclosure: None,
        }
    }
}

impl From<Algebraic> for Exact {
    fn from(value: Algebraic) -> Self {
        let (formula, decimal) = (value.to_string(), value.to_decimal(DIGITS));
        let text = match value.as_rational() {
            Some(rational) if *rational == number(&decimal) => decimal,
            _ if formula.len() <= LONGEST_EXACT => format!("{decimal}… = {formula}"),
            _ => format!("{decimal}…"),
        };
        let enclosure = value
            .as_rational()
            .cloned()
            .map_or_else(|| value.enclose(100), Interval::from);
        Self {
            text,
            enclosure: Some(enclosure),
        }
    }
}

impl From<Rational> for Exact {
    fn from(value: Rational) -> Self {
        Algebraic::from(value).into()
    }
}

impl From<Interval> for Exact {
    /// Shown to as many digits as both ends share.
    fn from(enclosure: Interval) -> Self {
        let shared = |digits: &usize| {
            enclosure.lower().to_decimal(*digits) == enclosure.upper().to_decimal(*digits)
        };
        let digits = (1..=DIGITS).rfind(shared).unwrap_or(1);
        Self {
            text: format!("{}…", enclosure.lower().to_decimal(digits)),
            enclosure: Some(enclosure),
        }
    }
}

/// Whether a printed number is `value`: exactly if it is a fraction or a whole number, and
/// otherwise rounded or cut off.
fn agrees(printed: &str, value: &Rational) -> bool {
    let shown = number(printed);
    let (mantissa, exponent) = printed.split_once('e').unwrap_or((printed, "0"));
    let Some((_, places)) = mantissa.split_once('.') else {
        return shown == *value;
    };
    let unit = Rational::from(10).pow(exponent.parse::<i32>().unwrap_or(0) - places.len() as i32);
    let beyond = if value.sign().is_lt() {
        &shown - value
    } else {
        value - &shown
    };
    -&unit <= &beyond * Rational::from(2) && beyond < unit
}

fn float(value: f64) -> String {
    let text =
        Rational::from_f64(value).map_or(value.to_string(), |value| value.to_decimal(DIGITS + 2));
    if text.contains('.') && !text.contains('e') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

/// The text of a reproduction, in the making.
pub struct Sheet<'a> {
    pub paper: &'a Paper,
    text: String,
    /// The rows of the table that is being written.
    rows: Vec<[String; 5]>,
    surprises: Vec<String>,
}

impl<'a> Sheet<'a> {
    pub fn new(paper: &'a Paper) -> Self {
        let lines = [
            Some(paper.title.clone()),
            Some(paper.citation.to_string()),
            paper.citation.source.clone(),
        ];
        let text = lines
            .into_iter()
            .flatten()
            .filter(|line| !line.is_empty())
            .map(|line| plain(&line) + "\n")
            .collect();
        Self {
            paper,
            text,
            rows: Vec::new(),
            surprises: Vec::new(),
        }
    }

    pub fn heading(&mut self, heading: &str) {
        self.flush();
        self.text += &format!("\n{heading}\n{}\n", "-".repeat(heading.chars().count()));
    }

    pub fn line(&mut self, line: &str) {
        self.flush();
        self.text += &plain(line);
        self.text.push('\n');
    }

    /// A row for a printed value that may be rounded. It gives whether that is right.
    pub fn row(
        &mut self,
        label: &str,
        printed: &str,
        exact: impl Into<Exact>,
        double: Option<f64>,
    ) -> bool {
        self.compare(label, printed, exact.into(), double, agrees)
    }

    /// A row for a printed value that is said to be exact.
    pub fn exact_row(
        &mut self,
        label: &str,
        printed: &str,
        exact: impl Into<Exact>,
        double: Option<f64>,
    ) -> bool {
        self.compare(label, printed, exact.into(), double, |printed, value| {
            number(printed) == *value
        })
    }

    fn compare(
        &mut self,
        label: &str,
        printed: &str,
        exact: Exact,
        double: Option<f64>,
        agrees: fn(&str, &Rational) -> bool,
    ) -> bool {
        let fits = |value: &Rational| printed.is_empty() || agrees(printed, value);
        let is_right = exact
            .enclosure
            .is_some_and(|ends| fits(ends.lower()) && fits(ends.upper()));
        let flag = match double.and_then(Rational::from_f64) {
            _ if is_right => "",
            Some(value) if fits(&value) => "<- rounding noise",
            _ => "<- differs",
        };
        self.rows.push([
            label.to_owned(),
            printed.to_owned(),
            exact.text,
            double.map_or("-".to_owned(), float),
            flag.to_owned(),
        ]);
        is_right
    }

    pub fn claim(&self, id: &str) -> Result<&'a Claim> {
        Ok(self
            .paper
            .claims
            .iter()
            .find(|claim| claim.id == id)
            .ok_or(format!("there is no claim {id}"))?)
    }

    /// Records a claim as a surprise unless its file expects what the spline library finds.
    pub fn confirm(&mut self, id: &str, is_right: bool) -> Result<()> {
        if is_right != (self.claim(id)?.expect == Verdict::Proved) {
            self.surprises.push(id.to_owned());
        }
        Ok(())
    }

    /// A row for the number that a claim prints.
    pub fn claimed(
        &mut self,
        id: &str,
        label: &str,
        exact: impl Into<Exact>,
        double: Option<f64>,
    ) -> Result<()> {
        let claim = self.claim(id)?;
        let is_right = match claim.statement {
            Statement::Compares(_, Comparison::Equals, _) => {
                self.exact_row(label, &claim.printed_text(), exact, double)
            }
            _ => self.row(label, &claim.printed_text(), exact, double),
        };
        self.confirm(id, is_right)
    }

    /// The cells of a printed column, down to its first blank.
    pub fn cells(&self, table: &str, column: &str) -> Result<Vec<&'a str>> {
        let cells = self
            .paper
            .table(table)
            .and_then(|table| table.column(column))
            .ok_or(format!("{table} has no column {column}"))?;
        Ok(cells
            .into_iter()
            .map_while(|cell| Some(cell?.text.as_str()))
            .collect())
    }

    /// A row for each cell of a column, which the claim `id` is about.
    pub fn column(
        &mut self,
        id: &str,
        (table, column): (&str, &str),
        (exact, double): (Vec<Rational>, Vec<f64>),
    ) -> Result<()> {
        let name = column.trim_end_matches("_i").replace("Delta", "Δ");
        let mut is_right = true;
        for (i, ((printed, exact), double)) in (1..).zip(
            self.cells(table, column)?
                .into_iter()
                .zip(exact)
                .zip(double),
        ) {
            is_right &= self.row(&format!("{name}_{i}"), printed, exact, Some(double));
        }
        self.confirm(id, is_right)
    }

    /// The faults that the checker finds, a line each.
    pub fn findings(&mut self, outcomes: &[Outcome]) {
        let count = |verdict| {
            let stated = outcomes.iter().filter(|outcome| !outcome.claim.added);
            stated
                .filter(|outcome| outcome.decision.verdict == verdict)
                .count()
        };
        self.heading("The checker's findings");
        self.line(&format!(
            "{} claims proved, {} refuted, {} undecided.",
            count(Verdict::Proved),
            count(Verdict::Refuted),
            count(Verdict::Undecided)
        ));
        for fault in faults(outcomes) {
            let at = fault.gravest().claim.at.as_ref();
            let place = at.map_or(String::new(), |at| format!("{at}: "));
            let ids: Vec<_> = fault
                .claims()
                .map(|outcome| outcome.claim.id.as_str())
                .collect();
            self.line(&format!(
                "  {place}{} ({})",
                fault.grade.words(),
                ids.join(", ")
            ));
        }
        self.surprises.extend(
            outcomes
                .iter()
                .filter(|outcome| !outcome.as_expected())
                .map(|outcome| outcome.claim.id.clone()),
        );
    }

    fn flush(&mut self) {
        if self.rows.is_empty() {
            return;
        }
        self.rows
            .insert(0, ["", "printed", "exact", "f64", ""].map(str::to_owned));
        let widths = [0, 1, 2, 3, 4].map(|k| {
            self.rows
                .iter()
                .map(|row| row[k].chars().count())
                .max()
                .unwrap_or(0)
        });
        for row in self.rows.drain(..) {
            let cells: String = row
                .iter()
                .zip(widths)
                .map(|(cell, width)| format!("  {cell:width$}"))
                .collect();
            self.text += cells.trim_end();
            self.text.push('\n');
        }
    }

    pub fn finish(mut self) -> (String, Vec<String>) {
        self.flush();
        (self.text, self.surprises)
    }
}

/// A user's text on one line, with nothing that a terminal would obey.
fn plain(text: &str) -> String {
    text.replace(char::is_control, " ")
}
