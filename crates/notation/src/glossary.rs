//! A paper's own notation: its macros, indices, symbols and definitions.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use crate::index::{Indexed, Linear, is_letter};
use crate::lexer;
use crate::parser::{self, Rule};
use crate::resolve::{Context, Library, Standing, Store, Template, run};
use crate::rewrite::Traced;
use crate::text::Text;
use crate::{
    Doubt, Error, Expr, Interval, Kind, Names, Parsed, Relation, Role, Warning, check, shorthand,
};

/// What a paper declares and defines, and the means to read formulas in those terms.
///
/// A formula comes back in the core: without calls, sums, indices or macros, and with no names but
/// those of [`Glossary::symbols`] and [`Glossary::definitions`]. These two lists grow as formulas
/// are read, and start afresh after each declaration.
///
/// ```
/// use knotary_notation::Glossary;
///
/// let mut glossary = Glossary::new();
/// glossary.index("i")?;
/// glossary.symbol("x_i")?;
/// glossary.define("h_i", "x_{i+1} - x_i")?;
/// glossary.define("u(t)", "t^2")?;
/// let read = glossary.formula("u'(h_{i-1})")?.value;
/// assert_eq!(read.to_string(), "subs(diff(u, t, 1), t, h_{i-1})");
/// assert_eq!(glossary.free_symbols(&read), ["x_i", "x_{i-1}"]);
/// # Ok::<(), knotary_notation::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Glossary {
    pub(crate) names: Names,
    library: Library,
    store: Store,
    /// Whether the definitions have been parsed since the last declaration.
    is_ready: bool,
    context: Context,
    assumptions: Vec<Text>,
    /// The assumptions that definitions imply.
    implied: Vec<Text>,
}

/// What a key declares.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Key {
    /// The canonical name.
    pub name: String,
    /// For a function, the names of its arguments.
    pub arguments: Vec<String>,
}

/// A standing assumption, at values of its indices that bear on a claim.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumed {
    /// As it was written, or printed anew if it is shifted.
    pub text: String,
    /// In the core.
    pub relation: Expr,
    /// Whether it reaches beyond the claim's indices and seldom matters. A proof without it stands,
    /// but a counterexample must meet it.
    pub is_remote: bool,
}

impl Glossary {
    /// Nothing declared.
    pub fn new() -> Self {
        Self::default()
    }

    fn changed(&mut self) {
        if std::mem::take(&mut self.is_ready) {
            self.store = Store::default();
        }
    }

    /// Reads `\newcommand`, `\def` and their like. It warns of other text, and passes over it.
    pub fn macros(&mut self, source: &str) -> Vec<Warning> {
        self.changed();
        self.names.macros.define(source)
    }

    /// A text with its macros expanded, and for each of its bytes the bytes that it came from.
    ///
    /// # Errors
    /// If a macro lacks an argument, or the expansion passes a [limit](crate::limits).
    pub fn expanded(&self, source: &str) -> Result<(String, Vec<Range<usize>>), Error> {
        let (traced, start) = match self.names.macros.expand(source)? {
            Some(traced) => (traced, "$".len()),
            None => (Traced::spliced(source, Vec::new()), 0),
        };
        let origins = (start..traced.text.len()).map(|at| traced.origin(&(at..at + 1)));
        Ok((traced.text[start..].to_owned(), origins.collect()))
    }

    /// Declares a letter as an index, so that the key `f_i` gives `f_{i+1}` too.
    ///
    /// # Errors
    /// If the text is not one letter.
    pub fn index(&mut self, text: &str) -> Result<String, Error> {
        let letter = lexer::lone_name(text).ok().filter(|name| is_letter(name));
        let letter =
            letter.ok_or_else(|| Error::new(0..text.len(), "an index must be one letter"))?;
        self.changed();
        if !self.names.is_index(&letter) {
            self.names.indices.push(letter.clone());
        }
        Ok(letter)
    }

    fn read_key(&self, text: &str, may_take: bool) -> Result<Key, Error> {
        let expanded = self.names.macros.expand(text)?;
        let source = expanded.as_ref().map_or(text, |expanded| &expanded.text);
        let (name, arguments) = lexer::key(source, may_take).map_err(|mut error| {
            error.span = 0..text.len();
            error
        })?;
        Ok(Key { name, arguments })
    }

    /// Reads the key of a definition, such as `\Delta_i` or `F(x, y)`, and declares nothing.
    ///
    /// # Errors
    /// If the text is neither a name nor a function of names.
    pub fn key(&self, text: &str) -> Result<Key, Error> {
        self.read_key(text, true)
    }

    /// The canonical spelling of a name as printed, such as `\Delta x` or `Df(x_0)`.
    ///
    /// # Errors
    /// If the text is no name.
    pub fn name(&self, text: &str) -> Result<String, Error> {
        self.read_key(text, false).map(|key| key.name)
    }

    fn declare(&mut self, name: &str, role: Role) {
        self.changed();
        if name.contains([' ', '(', '[', '^']) {
            self.names.longest_printed = self.names.longest_printed.max(name.len());
        }
        self.names.declare(name, role);
    }

    /// Declares a symbol, and gives its canonical name.
    ///
    /// # Errors
    /// If the key is no name.
    pub fn symbol(&mut self, key: &str) -> Result<String, Error> {
        let name = self.name(key)?;
        self.declare(&name, Role::Symbol);
        self.names.functions.remove(&name);
        self.library.templates.shift_remove(&name);
        self.library.ends.insert(name.clone(), 0);
        Ok(name)
    }

    /// Tells of a symbol's range. One with two ends is likely to be a variable, and one with none
    /// can meet a standing assumption on its own. Until then a symbol is taken for real.
    pub fn restrict(&mut self, symbol: &str, range: &Interval) {
        let ends = [&range.lower, &range.upper].into_iter().flatten().count();
        self.library.ends.insert(symbol.to_owned(), ends);
    }

    /// Defines a name or a function, in place of any earlier meaning, and gives its canonical name.
    /// The text is read when it is first needed, so definitions may come in any order.
    ///
    /// # Errors
    /// If the key is neither a name nor a function of names.
    pub fn define(&mut self, key: &str, text: &str) -> Result<String, Error> {
        let Key { name, arguments } = self.key(key)?;
        self.declare(&name, Role::Formula);
        for argument in arguments
            .iter()
            .filter(|name| name.contains([' ', '(', '[', '^']))
        {
            self.names.longest_printed = self.names.longest_printed.max(argument.len());
        }
        self.names.arguments.extend(arguments.iter().cloned());
        match arguments.is_empty() {
            true => self.names.functions.remove(&name),
            false => self.names.functions.insert(name.clone(), arguments),
        };
        self.library.ends.remove(&name);
        let (source, text) = (text.to_owned(), None);
        self.library
            .templates
            .insert(name.clone(), Template { source, text });
        Ok(name)
    }

    /// Parses the definitions, now that all names are known.
    fn prepare(&mut self) {
        if std::mem::replace(&mut self.is_ready, true) {
            return;
        }
        let Self { names, library, .. } = self;
        let mut texts = Vec::new();
        for key in library.templates.keys() {
            names.declare(key, Role::Formula);
        }
        for (key, template) in &library.templates {
            let readings = Indexed::readings(key);
            let letters = readings
                .iter()
                .flat_map(Indexed::letters)
                .map(str::to_owned);
            texts.push(names.text(
                &template.source,
                &letters.collect::<Vec<_>>(),
                parser::definition,
            ));
        }
        let keys = library.templates.keys().map(String::as_str);
        let trees = keys
            .zip(&texts)
            .filter_map(|(key, text)| Some((key, &text.as_ref().ok()?.tree)));
        names.find_relations(trees);
        for (template, text) in library.templates.values_mut().zip(texts) {
            let checked = text.and_then(|text| check::either(&text.tree, names).map(|()| text));
            template.text = Some(Arc::new(checked));
        }
        if !self.names.indices.is_empty() {
            self.implied = self.steps();
        }
    }

    /// What `x_{i+1} = x_i + h_i` says of the other intervals, where x_i is a symbol: the same.
    fn steps(&self) -> Vec<Text> {
        let step = |(key, template): (&String, &Template)| {
            let (own, text) = (
                Indexed::of(key, false),
                template.text.as_deref()?.as_ref().ok()?,
            );
            let is_relative = |name: &&str| {
                let other = Indexed::of(name, false);
                other.frame == own.frame
                    && other.letters().eq(own.letters())
                    && self.names.role(name) == Some(Role::Symbol)
            };
            let is_shift = own.letters().any(|letter| self.names.is_index(letter));
            (is_shift && text.tree.names().iter().any(is_relative)).then(|| {
                let value = text.tree.moved(&|_| 0..0);
                let equation = Expr::from(Kind::Compare(
                    Expr::name(key).into(),
                    vec![(Relation::Equal, value)],
                ));
                Text::of(&equation.to_string(), equation)
            })
        };
        self.library.templates.iter().filter_map(step).collect()
    }

    /// What a canonical name stands for, if a key or an index declares it.
    pub fn role(&mut self, name: &str) -> Option<Role> {
        self.prepare();
        self.names.role(name)
    }

    /// The names of a function's arguments. Anything else has none.
    pub fn arguments(&self, name: &str) -> &[String] {
        let key = self.names.find(name, &mut |_| None).map(|found| found.key);
        key.and_then(|key| self.names.functions.get(key))
            .map_or(&[], Vec::as_slice)
    }

    /// Whether a canonical name is declared as it stands, and not by way of an index.
    pub fn is_key(&self, name: &str) -> bool {
        self.names.spelled_out(name).is_some()
    }

    /// Whether a letter is a declared index.
    pub fn is_index(&self, letter: &str) -> bool {
        self.names.is_index(letter)
    }

    /// From now on, reads with these `doubts` taken up, and these whole `values` for indices.
    pub fn suppose(&mut self, doubts: &[Doubt], values: &[(String, i64)]) {
        let value = |(letter, value): &(String, i64)| (letter.clone(), Linear::whole(*value));
        self.context = Context {
            indices: values.iter().map(value).collect(),
            switches: doubts.iter().map(|doubt| doubt.switch.clone()).collect(),
        };
    }

    /// Reads a definition by its canonical name. An error points into the text that is
    /// [at fault](Error::within).
    ///
    /// One that has a meaning only at whole indices, such as a recursion, comes back as written.
    ///
    /// # Errors
    /// If it, or a definition behind it, cannot be read.
    pub fn definition(&mut self, name: &str) -> Result<Parsed<Expr>, Error> {
        self.prepare();
        let Some(text) = self
            .library
            .templates
            .get(name)
            .and_then(|template| template.text.clone())
        else {
            return Err(self.names.undeclared(name, 0..0));
        };
        let whole = Text::of("", Expr::name(name));
        let read = run(
            &self.names,
            &self.library,
            &mut self.store,
            &Context::default(),
            |resolver| resolver.whole(&whole),
        );
        let (text, doubts) = match (&*text, read) {
            (Ok(text), Ok((_, trace))) => (text, trace.doubts),
            (Ok(text), Err(error))
                if error.detail.is_generic
                    && (name.contains(['_', '^']) || !self.names.indices.is_empty()) =>
            {
                return Ok(Parsed::new(text.tree.clone(), text.warnings.clone()));
            }
            (_, Err(error)) => return Err(error),
            (Err(error), _) => return Err(error.clone()),
        };
        let core = self.store.definitions[name].expr.clone();
        let own = Indexed::readings(name);
        let is_local = |symbol: &str| {
            self.names.arguments.contains(symbol)
                || self.names.is_index(symbol)
                || self.library.templates.keys().any(|key| {
                    key.contains(symbol)
                        && Indexed::of(key, true)
                            .letters()
                            .any(|letter| letter == symbol)
                })
                || own
                    .iter()
                    .any(|own| own.letters().any(|letter| letter == symbol))
        };
        self.store
            .check_declared(&self.names, &core, &text.tree, &is_local)?;
        let mut read = Parsed::new(core.with_written(&text.tree), text.warnings.clone());
        read.warnings.extend(self.idle_argument(name, &text.source));
        read.doubts = doubts.into_iter().collect();
        Ok(read)
    }

    /// Whether a definition is among [`Glossary::definitions`].
    pub fn is_resolved(&self, name: &str) -> bool {
        self.store.definitions.contains_key(name)
    }

    /// Warns of `S(x) = p(θ)` where nothing ties θ to x.
    fn idle_argument(&self, name: &str, source: &str) -> Option<Warning> {
        let own = self.names.functions.get(name)?;
        let free = self.free_symbols(&Expr::name(name));
        let is_idle = |argument: &String| {
            !self.library.templates.contains_key(argument) && !free.contains(&argument.as_str())
        };
        let other = free
            .iter()
            .find(|symbol| self.names.arguments.contains(**symbol))?;
        own.iter().all(is_idle).then(|| Warning {
            message: format!("`{name}` depends on `{other}`, but not on its own argument `{}`: define the one by the other", own[0]),
            span: 0..source.len(),
        })
    }

    fn resolved(&mut self, text: &Text) -> Result<Parsed<Expr>, Error> {
        let read = run(
            &self.names,
            &self.library,
            &mut self.store,
            &self.context,
            |resolver| resolver.whole(text),
        );
        let (core, trace) = read.map_err(|mut error| {
            if let Some((name, _)) = error.within() {
                error.message = format!("in the definition of `{name}`, {}", error.message);
            }
            error
        })?;
        self.store
            .check_declared(&self.names, &core, &text.tree, &|_| false)?;
        let mut read = Parsed::new(core.with_written(&text.tree), text.warnings.clone());
        read.doubts = trace.doubts.into_iter().collect();
        // A doubt says more than the warning that its product gave.
        read.warnings.retain(|warning| {
            let mut doubts = read.doubts.iter();
            let typed = text.source.get(warning.span.clone()).unwrap_or_default();
            !doubts.any(|doubt| !doubt.is_faint && typed.starts_with(&doubt.text))
        });
        Ok(read)
    }

    fn text(&mut self, source: &str, rule: Rule, check: check::Check) -> Result<Text, Error> {
        self.prepare();
        let text = self.names.text(source, &[], rule)?;
        check(&text.tree, &self.names)?;
        Ok(text)
    }

    fn read(
        &mut self,
        source: &str,
        rule: Rule,
        check: check::Check,
    ) -> Result<Parsed<Expr>, Error> {
        let text = self.text(source, rule, check)?;
        self.resolved(&text)
    }

    /// Reads a formula: something with a number for its value.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous, past a [limit](crate::limits), or a relation.
    pub fn formula(&mut self, source: &str) -> Result<Parsed<Expr>, Error> {
        self.read(source, parser::expression, check::formula)
    }

    /// Reads a formula, or an equation as its left side less its right.
    ///
    /// # Errors
    /// As for [`Glossary::formula`].
    pub fn equation(&mut self, source: &str) -> Result<Parsed<Expr>, Error> {
        let mut read = self.read(source, parser::expression, check::equation)?;
        if let Kind::Compare(left, rest) = &read.value.kind
            && let [(Relation::Equal, right)] = rest.as_slice()
        {
            let mut difference = shorthand::sum((**left).clone(), true, right.clone());
            difference.span = read.value.span.clone();
            read.value = difference.with_written(read.value.written());
        }
        Ok(read)
    }

    /// Reads a relation that is stated to hold.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous, past a [limit](crate::limits), or a formula.
    pub fn relation(&mut self, source: &str) -> Result<Parsed<Expr>, Error> {
        self.read(source, parser::assertion, check::relation)
    }

    /// Reads a relation that is assumed. Commas in it mean "and".
    ///
    /// # Errors
    /// As for [`Glossary::relation`].
    pub fn assumption(&mut self, source: &str) -> Result<Parsed<Expr>, Error> {
        self.read(source, parser::assumption, check::relation)
    }

    /// Reads a formula or a relation.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous or past a [limit](crate::limits).
    pub fn expression(&mut self, source: &str) -> Result<Parsed<Expr>, Error> {
        self.read(source, parser::assertion, check::either)
    }

    /// Reads `real`, or an interval with formulas for ends.
    ///
    /// # Errors
    /// If the text is neither, or an end cannot be read.
    pub fn interval(&mut self, source: &str) -> Result<Parsed<Interval>, Error> {
        self.prepare();
        let Self {
            names,
            library,
            store,
            context,
            ..
        } = self;
        names.interval_by(source, |end| {
            let (core, _) = run(names, library, store, context, |resolver| {
                resolver.whole(end)
            })?;
            store.check_declared(names, &core, &end.tree, &|_| false)?;
            Ok(core.with_written(&end.tree))
        })
    }

    /// Reads a formula or a relation as it is [written](Expr::written), and resolves nothing.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous or past a [limit](crate::limits).
    pub fn written(&mut self, source: &str) -> Result<Expr, Error> {
        Ok(self.text(source, parser::assertion, check::either)?.tree)
    }

    /// Resolves a part of a [written](Expr::written) tree that stands under no operator.
    ///
    /// # Errors
    /// If it has no meaning on its own.
    pub fn part(&mut self, written: &Expr) -> Result<Expr, Error> {
        self.prepare();
        // Parts are tried in great numbers and then dropped, so they do not add up to a limit.
        let written_out = std::mem::take(&mut self.store.written_out);
        let read = self.resolved(&Text::of("", written.clone()));
        self.store.written_out = written_out;
        Ok(read?.value)
    }

    /// Reads a standing assumption, which holds for every shift of its indices. Declare all first.
    ///
    /// # Errors
    /// As for [`Glossary::relation`].
    pub fn assume(&mut self, source: &str) -> Result<Parsed<Expr>, Error> {
        let text = self.text(source, parser::assumption, check::relation)?;
        let read = self.resolved(&text)?;
        self.assumptions.push(text);
        Ok(read)
    }

    /// The standing assumptions and their shifts, as far as they restrict these formulas' symbols.
    pub fn standing(&mut self, formulas: &[&Expr]) -> Vec<Assumed> {
        self.prepare();
        if self.assumptions.is_empty() && self.implied.is_empty() {
            return Vec::new();
        }
        let assumptions = &[self.assumptions.as_slice(), &self.implied].concat();
        let own = formulas
            .iter()
            .flat_map(|expr| self.store.free(expr))
            .collect();
        let Self {
            names,
            library,
            store,
            context,
            ..
        } = self;
        let mut standing = Standing {
            names,
            library,
            store,
            context,
            assumptions,
        };
        let shifts = [false, true].map(|is_wide| (standing.shifts(&own, is_wide), is_wide));
        let mut seen = BTreeSet::new();
        let mut assumed = Vec::new();
        for (shifts, is_remote) in shifts {
            for shift in shifts
                .into_iter()
                .filter(|shift| seen.insert(shift.relation.to_string()))
            {
                let written = &assumptions[shift.number];
                // A step says nothing new unless it ties two knots that are symbols.
                let ties_knots = || {
                    let frame = |name: &str| Indexed::of(name, false).frame;
                    let knots = written.tree.names().first().map(|name| frame(name));
                    let free = self.store.free(&shift.relation).into_iter();
                    let free = free.filter(|id| Some(frame(self.store.symbol(*id))) == knots);
                    shift.is_shifted && free.count() > 1
                };
                if shift.number >= self.assumptions.len() && !ties_knots() {
                    continue;
                }
                let (text, relation) = match shift.is_shifted {
                    true => (shift.relation.to_string(), shift.relation.moved(&|_| 0..0)),
                    false => (
                        written.source.clone(),
                        shift.relation.with_written(&written.tree),
                    ),
                };
                assumed.push(Assumed {
                    text,
                    relation,
                    is_remote,
                });
            }
        }
        assumed
    }

    /// The symbols that the formulas read so far need, each with the key that declares it. One
    /// without a key is always bound.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = (&str, Option<&str>)> {
        self.store
            .symbols
            .iter()
            .map(|(name, key)| (name.as_str(), key.as_deref()))
    }

    /// The definitions that they need, in the core, each after those that it uses.
    pub fn definitions(&self) -> impl ExactSizeIterator<Item = (&str, &Expr)> {
        let instances = self.store.definitions.values();
        instances.map(|instance| (instance.name.as_str(), &instance.expr))
    }

    /// The symbols on which a formula that has been read depends, through all definitions.
    pub fn free_symbols(&self, expr: &Expr) -> Vec<&str> {
        self.store
            .free(expr)
            .into_iter()
            .map(|id| self.store.symbol(id))
            .collect()
    }
}
