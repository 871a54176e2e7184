//! Tables, written as tables.

use std::ops::Range;

use knotary_engine::Formula;
use knotary_notation::{Glossary, canonical_name};

use super::entry::Entry;
use super::limits;
use super::loader::Loader;
use super::source::{Fault, Result, excerpt};
use crate::table::Table;

const BLANKS: &[&str] = &["", "-", "--", "–", "—", "−", "...", "…"];

impl Loader<'_> {
    pub(super) fn table(&mut self, field: Entry) -> Result<()> {
        let fields = field.table(&["at", "rows", "columns"])?;
        let Some(body) = fields.one_of(&["rows", "columns"])? else {
            return Err(Fault::new(
                field.key_span(),
                "a table needs `rows` or `columns`",
            ));
        };
        let text = body.text()?;
        let mut lines = cells(text);
        let width = lines.first().map_or(0, Vec::len);
        if let Some(line) = lines.iter().find(|line| line.len() != width) {
            let message = format!(
                "this line has {} cells, but the first has {width}",
                line.len()
            );
            return Err(Fault::new(
                self.place(body, &(line[0].start..line[line.len() - 1].end)),
                message,
            )
            .help("write `-` for a blank cell, and put `|` between cells that hold spaces"));
        }
        if body.key == "columns" {
            lines = (0..width)
                .map(|k| lines.iter().map(|line| line[k].clone()).collect())
                .collect();
        }
        let Some((header, rows)) = lines.split_first().filter(|(_, rows)| !rows.is_empty()) else {
            return Err(body.fault("a table needs the names of its columns, and at least one row"));
        };
        if rows.len() > limits::ROWS {
            return Err(Fault::past_limit(
                body.span(),
                limits::ROWS,
                "rows in a table",
            ));
        }
        if header.len() > limits::COLUMNS {
            return Err(Fault::past_limit(
                body.span(),
                limits::COLUMNS,
                "columns in a table",
            ));
        }
        let mut columns = Vec::new();
        for cell in header {
            let name = self.column_name(&text[cell.clone()]);
            let fault = |message: String| Fault::new(self.place(body, cell), message);
            if name.parse::<f64>().is_ok_and(f64::is_finite) {
                return Err(fault(format!("`{}` stands where a column's name belongs", excerpt(&name)))
                    .help("under `rows` the first line names the columns; under `columns` each line starts with its name"));
            }
            if columns.contains(&name) {
                return Err(fault(format!("two columns are named `{}`", excerpt(&name))));
            }
            columns.push(name);
        }
        let mut read = |cell: &Range<usize>| {
            let text = &text[cell.clone()];
            let formula = |expr| Formula::new(text.to_owned(), expr);
            (!BLANKS.contains(&text))
                .then(|| {
                    self.parse(body, cell.clone(), Glossary::formula)
                        .map(formula)
                })
                .transpose()
        };
        let rows = rows
            .iter()
            .map(|row| row.iter().map(&mut read).collect())
            .collect::<Result<_>>()?;
        self.paper.tables.push(Table {
            name: field.key.to_owned(),
            at: fields.prose("at")?,
            columns,
            rows,
        });
        Ok(())
    }

    /// A heading in canonical spelling if it is a name, and otherwise as it stands.
    pub(super) fn column_name(&self, heading: &str) -> String {
        let printed = self.glossary.name(heading).ok();
        let declared = printed.filter(|name| self.paper.scope.symbols.contains_key(name));
        let name = declared.or_else(|| canonical_name(heading).ok());
        name.unwrap_or_else(|| heading.to_owned())
    }

    /// The table that a field names.
    pub(super) fn named_table(&self, field: Entry) -> Result<&Table> {
        let name = field.text()?;
        self.paper.table(name).ok_or_else(|| {
            field
                .fault(format!("there is no [table.{}]", excerpt(name)))
                .among(
                    name,
                    self.paper.tables.iter().map(|table| table.name.as_str()),
                )
        })
    }
}

/// Where the cells of each line stand. `|` or `&` separate them, or else white space. The rules
/// and line ends of Markdown and LaTeX tables are passed over.
fn cells(text: &str) -> Vec<Vec<Range<usize>>> {
    let span = |cell: &str| {
        let start = cell.as_ptr().addr() - text.as_ptr().addr();
        start..start + cell.len()
    };
    let cells_of = |line: &str| -> Vec<Range<usize>> {
        let mut line = line.trim();
        for mark in [r"\hline", r"\toprule", r"\midrule", r"\bottomrule", r"\\"] {
            line = line.trim_start_matches(mark).trim_end_matches(mark).trim();
        }
        if line.contains("---") && line.chars().all(|c| "-|:+ ".contains(c)) {
            return Vec::new();
        }
        if !line.contains(['|', '&']) {
            return line.split_whitespace().map(span).collect();
        }
        let inner = line
            .strip_prefix('|')
            .map_or(line, |rest| rest.strip_suffix('|').unwrap_or(rest));
        inner
            .split(['|', '&'])
            .map(|cell| span(cell.trim()))
            .collect()
    };
    text.lines()
        .map(cells_of)
        .filter(|line| !line.is_empty())
        .collect()
}
