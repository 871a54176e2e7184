//! The declared names, and reading with them.

use std::collections::{BTreeMap, HashMap};

use crate::parser::Parser;
use crate::{Error, Expr, Function, Interval, Kind, Parsed, check, lexer};

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A free symbol. Only a symbol can be differentiated by, replaced or quantified.
    Symbol,
    /// A defined formula.
    Formula,
    /// A defined relation.
    Relation,
}

/// The names that formulas may use. All reading starts here.
#[derive(Clone, Debug, Default)]
pub struct Names {
    roles: BTreeMap<String, Role>,
}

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
    /// No names at all.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a name, given in its [canonical spelling](canonical_name), or changes its role.
    pub fn declare(&mut self, name: impl Into<String>, role: Role) {
        self.roles.insert(name.into(), role);
    }

    /// Adds definitions, each a canonical name and its text, and works out which are relations.
    ///
    /// Declare the symbols first. A text that cannot be read counts as a formula here, and gives
    /// its error when it is read by [`Names::expression`].
    pub fn define<'a>(&mut self, definitions: impl IntoIterator<Item = (&'a str, &'a str)>) {
        let definitions: Vec<_> = definitions.into_iter().collect();
        for (name, _) in &definitions {
            self.declare(*name, Role::Formula);
        }
        let mut aliases: HashMap<String, Vec<&str>> = HashMap::new();
        let mut relations = Vec::new();
        for (name, source) in definitions {
            let Ok(read) = Parser::read(source, self, Parser::whole) else {
                continue;
            };
            match &read.value.head().kind {
                _ if self.is_relation(&read.value) => relations.push(name),
                Kind::Name(other) => aliases.entry(other.clone()).or_default().push(name),
                _ => {}
            }
        }
        while let Some(name) = relations.pop() {
            self.declare(name, Role::Relation);
            relations.extend(aliases.remove(name).unwrap_or_default());
        }
    }

    /// What a name in canonical spelling stands for, if it is declared.
    pub fn role(&self, name: &str) -> Option<Role> {
        self.roles.get(name).copied()
    }

    /// Every name and its role, in alphabetical order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Role)> {
        self.roles.iter().map(|(name, role)| (name.as_str(), *role))
    }

    /// Whether `expr` is true or false, and not a number.
    pub fn is_relation(&self, expr: &Expr) -> bool {
        let head = expr.head();
        head.is_logical()
            || matches!(&head.kind, Kind::Name(name) if self.role(name) == Some(Role::Relation))
    }

    /// Reads a formula: something with a number for its value.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous, past a [limit](crate::limits), or a relation.
    pub fn formula(&self, source: &str) -> Result<Parsed<Expr>, Error> {
        let read = Parser::read(source, self, Parser::whole)?;
        check::formula(&read.value, self)?;
        Ok(read)
    }

    /// Reads a relation: something that is true or false.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous, past a [limit](crate::limits), or a formula.
    pub fn relation(&self, source: &str) -> Result<Parsed<Expr>, Error> {
        let read = Parser::read(source, self, Parser::whole)?;
        check::relation(&read.value, self)?;
        Ok(read)
    }

    /// Reads a formula or a relation, as a definition may be either.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous or past a [limit](crate::limits).
    pub fn expression(&self, source: &str) -> Result<Parsed<Expr>, Error> {
        let read = Parser::read(source, self, Parser::whole)?;
        check::either(&read.value, self)?;
        Ok(read)
    }

    /// Reads `real`, or an interval with formulas for ends: `[4, 4.5)`, `(3\frac16, \infty)`.
    ///
    /// # Errors
    /// If the text is neither, or an end cannot be read.
    pub fn interval(&self, source: &str) -> Result<Parsed<Interval>, Error> {
        if matches!(
            source.trim().trim_matches('$'),
            "real" | "ℝ" | r"\mathbb{R}" | r"\mathbb R"
        ) {
            return Ok(Parsed {
                value: Interval::default(),
                warnings: Vec::new(),
            });
        }
        let read = Parser::read(source, self, Parser::interval).map_err(|error| {
            if source.contains(',') {
                error
            } else {
                Parser::no_interval(0..source.len())
            }
        })?;
        for end in [&read.value.lower, &read.value.upper].into_iter().flatten() {
            check::formula(&end.value, self)?;
        }
        Ok(read)
    }

    /// The declared name or function that `name` is most likely a slip for.
    pub fn nearest(&self, name: &str) -> Option<&str> {
        let bare = |text: &str| text.replace(['_', '{', '}'], "").to_lowercase();
        let stem = |text: &str| {
            text.split(|c: char| !c.is_ascii_alphabetic())
                .next()
                .map(str::len)
        };
        let (wanted, wanted_stem) = (bare(name), stem(name).map(|end| &name[..end]));
        let functions = Function::all().map(Function::name);
        self.roles
            .keys()
            .map(String::as_str)
            .chain(functions.map(|function| -> &str { function }))
            .filter_map(|known| {
                let distance = strsim::osa_distance(&wanted, &bare(known));
                let same_stem = stem(known).map(|end| &known[..end]) == wanted_stem;
                let near = same_stem || distance <= (wanted.len() + 1) / 3;
                near.then(|| {
                    (
                        (distance, !same_stem, strsim::osa_distance(name, known)),
                        known,
                    )
                })
            })
            .min()
            .map(|(_, known)| known)
    }
}
