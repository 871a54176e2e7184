//! A paper in the making, and the reading of its formulas and names.

use std::ops::Range;

use knotary_engine::Formula;
use knotary_notation::{Names, Parsed, Role, canonical_name};

use super::fields::Field;
use super::limits;
use super::source::{Fault, Result, Source, excerpt};
use crate::coverage;
use crate::paper::{Citation, Paper};

/// A paper in the making.
pub(super) struct Loader<'s> {
    pub source: &'s Source,
    pub names: Names,
    pub paper: Paper,
    /// The rows, intervals and knots of the claims and figures so far.
    pub parts: usize,
}

/// One of the ways of [`Names`] to read a text.
type Reader<T> = fn(&Names, &str) -> std::result::Result<Parsed<T>, knotary_notation::Error>;

impl Loader<'_> {
    pub fn warn(&mut self, offset: usize, message: &str) {
        self.paper
            .warnings
            .push(self.source.warning(offset, message));
    }

    pub fn count_parts(&mut self, span: Range<usize>, count: usize) -> Result<()> {
        self.parts += count;
        if self.parts > limits::PARTS {
            return Err(Fault::past_limit(
                span,
                limits::PARTS,
                "claims, rows and intervals to check or draw",
            ));
        }
        Ok(())
    }

    pub fn citation(&mut self, field: Field) -> Result<()> {
        let fields = field.table(&["authors", "journal", "year", "doi", "source", "contents"])?;
        let authors = fields.list("authors", limits::ITEMS)?;
        self.paper.citation = Citation {
            authors: authors
                .iter()
                .map(|author| Ok(author.text()?.to_owned()))
                .collect::<Result<_>>()?,
            journal: fields.prose("journal")?,
            year: fields
                .get("year")
                .map(|year| year.whole(1..=9999))
                .transpose()?,
            doi: fields.prose("doi")?,
            source: fields.prose("source")?,
        };
        for entry in fields.entries_of("contents", limits::LIST)? {
            let numbers = coverage::numbers(entry.text()?).ok_or_else(|| not_numbers(entry))?;
            self.paper.contents.push((entry.key.to_owned(), numbers));
        }
        Ok(())
    }

    /// Where a stretch of a field's text stands in the file.
    pub fn place(&self, field: Field, span: &Range<usize>) -> Range<usize> {
        self.source.inside(&field.span(), span.start)..self.source.inside(&field.span(), span.end)
    }

    /// Reads the stretch `part` of a field's text.
    pub fn parse<T>(&mut self, field: Field, part: Range<usize>, reader: Reader<T>) -> Result<T> {
        let shifted = |span: &Range<usize>| part.start + span.start..part.start + span.end;
        let read = reader(&self.names, &field.text()?[part.clone()]).map_err(|error| Fault {
            span: self.place(field, &shifted(&error.span)),
            message: error.message,
            help: error.help,
        })?;
        for warning in read.warnings.iter().take(limits::LIST) {
            if self.paper.warnings.len() < limits::ROWS {
                self.warn(
                    self.place(field, &shifted(&warning.span)).start,
                    &warning.message,
                );
            }
        }
        Ok(read.value)
    }

    pub fn read(
        &mut self,
        field: Field,
        reader: Reader<knotary_notation::Expr>,
    ) -> Result<Formula> {
        let text = field.text()?;
        Ok(Formula::new(
            text,
            self.parse(field, 0..text.len(), reader)?,
        ))
    }

    pub fn formula(&mut self, field: Field) -> Result<Formula> {
        self.read(field, Names::formula)
    }

    /// The canonical spelling of a declared symbol.
    pub fn symbol(&self, text: &str, span: Range<usize>) -> Result<String> {
        let name = name(text, span.clone())?;
        match self.names.role(&name) {
            Some(Role::Symbol) => Ok(name),
            Some(_) => Err(Fault::new(
                span,
                format!("`{name}` is a definition, and only a symbol can stand here"),
            )),
            None => Err(
                Fault::new(span, format!("`{name}` is not declared under [symbols]"))
                    .among(&name, self.paper.scope.symbols.keys().map(String::as_str)),
            ),
        }
    }
}

pub(super) fn name(text: &str, span: Range<usize>) -> Result<String> {
    canonical_name(text).map_err(|error| Fault {
        span,
        message: error.message,
        help: error.help,
    })
}

pub(super) fn not_numbers(field: Field) -> Fault {
    field
        .fault(format!("`{}` must list numbers", excerpt(field.key)))
        .help(format!(
            "write, for instance, \"1, 4-6\", with at most {} numbers",
            limits::ROWS
        ))
}
