//! A paper in the making, and the reading of its formulas and names.

use std::ops::Range;

use knotary_engine::Formula;
use knotary_notation::{Doubt, Expr, Glossary, Parsed, Role, Warning};

use super::entry::Entry;
use super::limits;
use super::source::{Fault, Result, Source, excerpt};
use crate::coverage;
use crate::paper::{Citation, Paper};

/// A paper in the making.
pub(super) struct Loader<'s> {
    pub source: &'s Source,
    pub glossary: Glossary,
    /// The doubts about the texts that have been read lately.
    pub doubts: Vec<Doubt>,
    pub scheme_doubts: Vec<Doubt>,
    pub paper: Paper,
    /// The rows, intervals and knots of the claims and figures so far.
    pub parts: usize,
}

/// One of the ways of a [`Glossary`] to read a text.
pub(super) type Reader<T> =
    fn(&mut Glossary, &str) -> std::result::Result<Parsed<T>, knotary_notation::Error>;

impl Loader<'_> {
    pub fn warn(&mut self, offset: usize, message: &str) {
        if self.paper.warnings.len() < limits::ROWS {
            self.paper
                .warnings
                .push(self.source.warning(offset, message));
        }
    }

    /// Passes on the warnings about a field's text from the byte `start` on.
    pub fn warn_of(&mut self, field: Entry, start: usize, warnings: &[Warning]) {
        for Warning { span, message, .. } in warnings.iter().take(limits::LIST) {
            self.warn(
                self.source.inside(&field.span(), start + span.start),
                message,
            );
        }
    }

    /// The paper, with all names that reading has brought about.
    pub fn finish(mut self) -> Paper {
        self.paper.scope.adopt(&self.glossary);
        for (name, key) in self.glossary.symbols() {
            let key = key.filter(|key| *key != name);
            let at = key.and_then(|key| self.paper.scope.symbols.get_index_of(key));
            let range = at.map(|at| self.paper.symbols[at].1.clone());
            self.paper
                .symbols
                .extend(range.map(|range| (name.to_owned(), range)));
        }
        self.paper.glossary = self.glossary;
        self.paper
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

    pub fn citation(&mut self, field: Entry) -> Result<()> {
        let fields = field.table(&[
            "authors", "journal", "year", "doi", "source", "summary", "contents",
        ])?;
        self.paper.summary = fields.prose("summary")?;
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
    pub fn place(&self, field: Entry, span: &Range<usize>) -> Range<usize> {
        self.source.inside(&field.span(), span.start)..self.source.inside(&field.span(), span.end)
    }

    /// Reads the stretch `part` of a field's text.
    pub fn parse<T>(&mut self, field: Entry, part: Range<usize>, reader: Reader<T>) -> Result<T> {
        let shifted = |span: &Range<usize>| part.start + span.start..part.start + span.end;
        let read = reader(&mut self.glossary, &field.text()?[part.clone()])
            .map_err(|error| Fault::of(self.place(field, &shifted(&error.span)), error))?;
        self.warn_of(field, part.start, &read.warnings);
        self.doubts.extend(read.doubts);
        Ok(read.value)
    }

    pub fn read(
        &mut self,
        field: Entry,
        reader: Reader<knotary_notation::Expr>,
    ) -> Result<Formula> {
        let text = field.text()?;
        Ok(Formula::new(
            text,
            self.parse(field, 0..text.len(), reader)?,
        ))
    }

    pub fn formula(&mut self, field: Entry) -> Result<Formula> {
        self.read(field, Glossary::formula)
    }

    /// The letter, if a key names a declared index.
    pub fn index(&self, key: &str) -> Option<String> {
        self.glossary
            .name(key)
            .ok()
            .filter(|letter| self.glossary.is_index(letter))
    }

    /// The canonical spelling of a declared symbol.
    pub fn symbol(&mut self, text: &str, span: Range<usize>) -> Result<String> {
        let fault = |error| Fault::of(span.clone(), error);
        let name = self.glossary.name(text).map_err(fault)?;
        match self.glossary.role(&name) {
            Some(Role::Symbol) if self.glossary.is_index(&name) => Ok(name),
            Some(Role::Symbol) => {
                // The claim's indices may make it another member of its family.
                let name = self
                    .glossary
                    .part(&Expr::name(name))
                    .map_err(fault)?
                    .to_string();
                if !self.paper.scope.symbols.contains_key(&name) {
                    self.paper.scope.adopt(&self.glossary);
                }
                match self.paper.scope.symbols.contains_key(&name) {
                    true => Ok(name),
                    false => Err(Fault::new(span, format!("`{name}` is no symbol"))),
                }
            }
            Some(_) => Err(Fault::new(
                span,
                format!("`{name}` is a definition, and only a symbol can stand here"),
            )
            .help(format!(
                "give values to the symbols that define it, or assume `{name} = …`"
            ))),
            None => Err(
                Fault::new(span, format!("`{name}` is not declared under [symbols]"))
                    .among(&name, self.paper.scope.symbols.keys().map(String::as_str)),
            ),
        }
    }
}

pub(super) fn not_numbers(field: Entry) -> Fault {
    field
        .fault(format!("`{}` must list numbers", excerpt(field.key)))
        .help(format!(
            "write, for instance, \"1, 4-6\", with at most {} numbers",
            limits::ROWS
        ))
}
