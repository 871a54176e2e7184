//! Reading with names alone, whose definitions are not known.

use std::collections::HashMap;

use crate::parser::{self, Parser, Rule};
use crate::resolve::{Context, Library, Store, run};
use crate::text::{Reader, Text};
use crate::{Error, Expr, Interval, Kind, Names, Parsed, Role, check, lexer};

/// The one spelling of a name: `θ`, `\theta` and `theta` all give `theta`.
///
/// Two keys of a file are the same name exactly when this gives the same text for both.
///
/// ```
/// use knotary_notation::canonical_name;
///
/// assert_eq!(canonical_name(r"\Delta_{i}").unwrap(), "Delta_i");
/// assert_eq!(canonical_name("dᵢ₊₁").unwrap(), "d_{i+1}");
/// assert_eq!(canonical_name("θ^*").unwrap(), "theta_star");
/// assert!(canonical_name("a + b").is_err());
/// ```
///
/// # Errors
/// If `text` is not one name, or is a reserved word such as `pi` or `and`.
pub fn canonical_name(text: &str) -> Result<String, Error> {
    lexer::lone_name(text)
}

impl Names {
    /// Adds definitions, each a canonical name and its text, and works out which are relations.
    ///
    /// Declare the symbols first. A text that cannot be read counts as a formula here, and gives
    /// its error when it is read by [`Names::expression`].
    pub fn define<'a>(&mut self, definitions: impl IntoIterator<Item = (&'a str, &'a str)>) {
        let definitions: Vec<_> = definitions.into_iter().collect();
        for (name, _) in &definitions {
            self.declare(*name, Role::Formula);
        }
        let read =
            |(name, source)| Some((name, self.text(source, &[], parser::expression).ok()?.tree));
        let trees: Vec<_> = definitions.into_iter().filter_map(read).collect();
        self.find_relations(trees.iter().map(|(name, tree)| (*name, tree)));
    }

    /// Gives those of the definitions that are relations their role.
    pub(crate) fn find_relations<'a>(&mut self, trees: impl Iterator<Item = (&'a str, &'a Expr)>) {
        let mut aliases: HashMap<&str, Vec<&str>> = HashMap::new();
        let mut relations = Vec::new();
        for (name, tree) in trees {
            match &tree.head().kind {
                _ if self.is_relation(tree) => relations.push(name),
                Kind::Name(other) => aliases.entry(other).or_default().push(name),
                _ => {}
            }
        }
        while let Some(name) = relations.pop() {
            self.declare(name, Role::Relation);
            relations.extend(aliases.remove(name).unwrap_or_default());
        }
    }

    pub(crate) fn text(&self, source: &str, letters: &[String], rule: Rule) -> Result<Text, Error> {
        Reader {
            names: self,
            letters,
            rule,
        }
        .read(source)
    }

    fn resolved(&self, text: &Text) -> Result<Expr, Error> {
        let (library, mut store) = (Library::default(), Store::default());
        let (core, _) = run(
            self,
            &library,
            &mut store,
            &Context::default(),
            |resolver| resolver.whole(text),
        )?;
        store.check_declared(self, &core, &text.tree, &|_| false)?;
        Ok(core.with_written(&text.tree))
    }

    fn read(&self, source: &str, rule: Rule, check: check::Check) -> Result<Parsed<Expr>, Error> {
        let text = self.text(source, &[], rule)?;
        check(&text.tree, self)?;
        let mut read = Parsed::new(self.resolved(&text)?, text.warnings);
        read.doubts = text.doubts;
        Ok(read)
    }

    /// Reads a formula: something with a number for its value.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous, past a [limit](crate::limits), or a relation.
    pub fn formula(&self, source: &str) -> Result<Parsed<Expr>, Error> {
        self.read(source, parser::expression, check::formula)
    }

    /// Reads a relation: something that is true or false.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous, past a [limit](crate::limits), or a formula.
    pub fn relation(&self, source: &str) -> Result<Parsed<Expr>, Error> {
        self.read(source, parser::assertion, check::relation)
    }

    /// Reads a formula or a relation, as a definition may be either.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous or past a [limit](crate::limits).
    pub fn expression(&self, source: &str) -> Result<Parsed<Expr>, Error> {
        self.read(source, parser::expression, check::either)
    }

    /// Reads `real`, or an interval with formulas for ends: `[4, 4.5)`, `(3\frac16, \infty)`.
    ///
    /// # Errors
    /// If the text is neither, or an end cannot be read.
    pub fn interval(&self, source: &str) -> Result<Parsed<Interval>, Error> {
        self.interval_by(source, |end| self.resolved(end))
    }

    /// Reads an interval, whose ends `resolve` brings into the core.
    pub(crate) fn interval_by(
        &self,
        source: &str,
        mut resolve: impl FnMut(&Text) -> Result<Expr, Error>,
    ) -> Result<Parsed<Interval>, Error> {
        if source.trim().trim_matches('$') == "real" {
            return Ok(Parsed::new(Interval::default(), Vec::new()));
        }
        let rule: Rule<Interval> = |parser| parser.interval();
        let read = Reader {
            names: self,
            letters: &[],
            rule,
        }
        .read(source);
        let mut read = read.map_err(|error| match source.contains(',') {
            true => error,
            false => Parser::no_interval(0..source.len()),
        })?;
        for end in [&mut read.tree.lower, &mut read.tree.upper]
            .into_iter()
            .flatten()
        {
            check::formula(&end.value, self)?;
            end.value = resolve(&Text::of(source, end.value.clone()))?;
        }
        Ok(Parsed::new(read.tree, read.warnings))
    }
}
