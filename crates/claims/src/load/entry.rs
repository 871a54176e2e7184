//! TOML values, read with errors that say what was wanted.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::source::{Fault, Result, excerpt};

/// A value, and the key that it stands under.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub key: &'a str,
    key_span: (usize, usize),
    value: &'a Spanned<DeValue<'a>>,
}

/// The entries of a TOML table, in the file's order.
#[derive(Clone)]
pub(super) struct Entries<'a> {
    pub span: Range<usize>,
    pub entries: Vec<Entry<'a>>,
}

impl<'a> Entry<'a> {
    pub fn span(self) -> Range<usize> {
        self.value.span()
    }

    pub fn key_span(self) -> Range<usize> {
        self.key_span.0..self.key_span.1
    }

    pub fn fault(self, message: impl Into<String>) -> Fault {
        Fault::new(self.span(), message)
    }

    fn wanted(self, what: &str) -> Fault {
        let found = match self.value.get_ref() {
            DeValue::String(_) => "text",
            DeValue::Integer(_) | DeValue::Float(_) => "a number",
            DeValue::Boolean(_) => "true or false",
            DeValue::Datetime(_) => "a date",
            DeValue::Array(_) => "a list",
            DeValue::Table(_) => "a table",
        };
        self.fault(format!(
            "`{}` must be {what}, but it is {found}",
            excerpt(self.key)
        ))
    }

    pub fn is_list(self) -> bool {
        self.value.get_ref().is_array()
    }

    pub fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }

    /// A string, or a number with the digits that it was written in.
    pub fn text(self) -> Result<&'a str> {
        match self.value.get_ref() {
            DeValue::String(text) => Ok(text),
            DeValue::Integer(number) if number.radix() == 10 => Ok(number.as_str()),
            DeValue::Float(number) => Ok(number.as_str()),
            _ => Err(self.wanted("text in quotes")),
        }
    }

    pub fn flag(self) -> Result<bool> {
        self.value
            .get_ref()
            .as_bool()
            .ok_or_else(|| self.wanted("true or false, without quotes"))
    }

    pub fn whole(self, range: std::ops::RangeInclusive<u32>) -> Result<u32> {
        let number = self.text().ok().and_then(|text| text.parse().ok());
        number
            .filter(|number| range.contains(number))
            .ok_or_else(|| {
                self.fault(format!(
                    "`{}` must be a whole number from {} to {}",
                    self.key,
                    range.start(),
                    range.end()
                ))
            })
    }

    /// The meaning of one of a fixed set of words.
    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T> {
        let word = self.text()?;
        let found = choices
            .iter()
            .find(|choice| choice.0 == word.trim())
            .map(|choice| choice.1);
        found.ok_or_else(|| {
            let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
            self.fault(format!("`{}` cannot be `{}`", self.key, excerpt(word)))
                .help(format!("the choices are: {}", names.join(", ")))
        })
    }

    /// The items of a list. Any other value is a list of one.
    pub fn list(self, limit: usize) -> Result<Vec<Self>> {
        match self.value.get_ref() {
            DeValue::Array(items) if items.len() > limit => Err(Fault::past_limit(
                items[limit].span(),
                limit,
                &format!("items in `{}`", excerpt(self.key)),
            )),
            DeValue::Array(items) => Ok(items.iter().map(|value| Self { value, ..self }).collect()),
            _ => Ok(vec![self]),
        }
    }

    /// A list of two.
    pub fn pair(self) -> Result<[Self; 2]> {
        self.list(usize::MAX)?
            .try_into()
            .map_err(|_| self.fault(format!("`{}` must be a list of two", self.key)))
    }

    /// A table with keys of the user's choice.
    pub fn entries(self, limit: usize) -> Result<Vec<Self>> {
        let table = self
            .value
            .get_ref()
            .as_table()
            .ok_or_else(|| self.wanted("a table"))?;
        let entries = Entries::new(table, self.span()).entries;
        match entries.get(limit) {
            Some(extra) => Err(Fault::past_limit(
                extra.key_span(),
                limit,
                &format!("entries in `{}`", excerpt(self.key)),
            )),
            None => Ok(entries),
        }
    }

    /// A table with none but the `known` keys.
    pub fn table(self, known: &[&str]) -> Result<Entries<'a>> {
        let fields = Entries {
            span: self.span(),
            entries: self.entries(usize::MAX)?,
        };
        fields.only(known)?;
        Ok(fields)
    }
}

impl Entry<'_> {
    /// A claim's printed formula under the name that the claim `defines`, as an entry of `[define]`.
    pub fn definition(self) -> Result<Option<Self>> {
        let DeValue::Table(table) = self.value.get_ref() else {
            return Ok(None);
        };
        let claim = Entries::new(table, self.span());
        let Some(name) = claim.get("defines") else {
            return Ok(None);
        };
        let printed = claim.get("printed");
        Ok(Some(Self {
            key: name.text()?,
            key_span: (name.span().start, name.span().end),
            ..printed.ok_or_else(|| name.fault("`defines` needs `printed`"))?
        }))
    }
}

impl<'a> Entries<'a> {
    pub fn new(table: &'a DeTable<'a>, span: Range<usize>) -> Self {
        let field = |(key, value): (&'a Spanned<std::borrow::Cow<'a, str>>, _)| Entry {
            key: key.get_ref(),
            key_span: (key.span().start, key.span().end),
            value,
        };
        let mut entries: Vec<_> = table.iter().map(field).collect();
        entries.sort_by_key(|field| field.key_span);
        Self { span, entries }
    }

    pub fn only(&self, known: &[&str]) -> Result<()> {
        match self
            .entries
            .iter()
            .find(|field| !known.contains(&field.key))
        {
            Some(field) => Err(Fault::new(
                field.key_span(),
                format!("unknown key `{}`", excerpt(field.key)),
            )
            .among(field.key, known.iter().copied())),
            None => Ok(()),
        }
    }

    pub fn get(&self, key: &str) -> Option<Entry<'a>> {
        self.entries.iter().find(|field| field.key == key).copied()
    }

    pub fn require(&self, key: &str) -> Result<Entry<'a>> {
        self.get(key)
            .ok_or_else(|| Fault::new(self.span.clone(), format!("`{key}` is missing")))
    }

    /// The one entry, if any, whose key is among `keys`.
    pub fn one_of(&self, keys: &[&str]) -> Result<Option<Entry<'a>>> {
        let mut found = self
            .entries
            .iter()
            .filter(|field| keys.contains(&field.key));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => Err(Fault::new(
                second.key_span(),
                format!("`{}` and `{}` cannot stand together", first.key, second.key),
            )),
            (first, _) => Ok(first.copied()),
        }
    }

    pub fn prose(&self, key: &str) -> Result<Option<String>> {
        self.get(key)
            .map(|field| Ok(field.text()?.trim().to_owned()))
            .transpose()
    }

    pub fn flag(&self, key: &str) -> Result<bool> {
        self.get(key).map_or(Ok(false), Entry::flag)
    }

    pub fn list(&self, key: &str, limit: usize) -> Result<Vec<Entry<'a>>> {
        self.get(key)
            .map_or(Ok(Vec::new()), |field| field.list(limit))
    }

    pub fn entries_of(&self, key: &str, limit: usize) -> Result<Vec<Entry<'a>>> {
        self.get(key)
            .map_or(Ok(Vec::new()), |field| field.entries(limit))
    }
}
