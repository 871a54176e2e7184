//! A defined name before a bracket: a factor, which may have been meant as a function.

use super::resolver::{Read, Resolver};
use super::variables::VARIABLES;
use crate::error::excerpt;
use crate::{Doubt, Expr, Function, Kind};

/// The most variables at which a defined name is tried as a function.
const TRIED: usize = 4;

impl Resolver<'_> {
    /// A defined name before a bracket is a factor, though it may have been meant as a function.
    pub(super) fn product(&mut self, factors: &[(bool, Expr)]) -> Read {
        let mut resolved = Vec::new();
        let mut rest = factors;
        while let [(divides, factor), after @ ..] = rest {
            let call = match after.first() {
                Some((false, next)) => self.doubted_call(factor, next)?,
                _ => None,
            };
            rest = &after[usize::from(call.is_some())..];
            resolved.push((*divides, call.map_or_else(|| self.expr(factor), Ok)?));
        }
        Ok(Kind::Product(resolved).into())
    }

    /// Records that `left` and `right` may be a call, and gives that call if it is supposed.
    fn doubted_call(&mut self, left: &Expr, right: &Expr) -> Read<Option<Expr>> {
        let split = |factor: &'_ Expr| match &factor.kind {
            Kind::Power(base, exponent) => ((**base).clone(), Some((**exponent).clone())),
            _ => (factor.clone(), None),
        };
        let end = match &right.kind {
            Kind::Power(base, _) => base.span.end,
            _ => right.span.end,
        };
        let span = left.span.start..end;
        let Some((source, _)) = self.text.as_ref().filter(|text| text.1.contains(&span)) else {
            return Ok(None);
        };
        let text = excerpt(source.get(span.clone()).unwrap_or_default());
        let ((name, early), (bracket, late)) = (split(left), split(right));
        let defined = self.expr(&name)?;
        let (Some(key), true) = (
            name.as_name(),
            self.store
                .definitions
                .contains_key(defined.as_name().unwrap_or_default()),
        ) else {
            return Ok(None);
        };
        // A variable is no function, as in θ(1 − θ).
        let is_variable =
            |name: &str| VARIABLES[..4].contains(&name) || self.names.arguments.contains(name);
        if bracket.names().contains(&key) && is_variable(key) {
            return Ok(None);
        }
        let inner = bracket
            .names()
            .into_iter()
            .filter(|name| !is_variable(name));
        let is_long = bracket.ungrouped().as_name().is_none();
        let defined_inside: Vec<_> = inner.filter(|_| is_long).map(Expr::name).collect();
        let is_variable = is_variable(key);
        for variable in self.likely_variables(&name, &defined, &bracket)? {
            let switch = format!("{key}({variable})");
            if self.is_on(&switch) {
                let at = Expr::at(span.clone(), Kind::Name(variable));
                let call = Expr::call(Function::Subs, vec![name, at, bracket]);
                let raise =
                    |base: Expr, exponent: Expr| Kind::Power(base.into(), exponent.into()).into();
                return self
                    .expr(&early.into_iter().chain(late).fold(call, raise))
                    .map(Some);
            }
            // In q(N − P), with P a function of the same variable, a factor is far likelier.
            let is_function = |name: &Expr| {
                let instance = name
                    .as_name()
                    .and_then(|name| self.store.definitions.get(name));
                instance.is_some() && self.store.depends(name, &variable)
            };
            let is_set_apart = left.span.end < right.span.start && defined_inside.len() > 1;
            let is_faint = is_set_apart
                || (is_variable && !bracket.names().is_empty())
                || defined_inside.iter().any(is_function);
            self.trace.doubts.insert(Doubt {
                text: text.clone(),
                taken: "a product".to_owned(),
                other: format!(
                    "`{key}` at {variable} = {}",
                    excerpt(&bracket.ungrouped().to_string())
                ),
                switch,
                is_faint,
            });
        }
        Ok(None)
    }

    /// The variables of which a defined name might be a function, with `bracket` for its argument.
    fn likely_variables(
        &mut self,
        name: &Expr,
        defined: &Expr,
        bracket: &Expr,
    ) -> Read<Vec<String>> {
        let mut likely = Vec::new();
        let candidates = VARIABLES
            .into_iter()
            .chain(self.names.arguments.iter().map(String::as_str));
        for variable in candidates.filter(|variable| self.library.templates.contains_key(*variable))
        {
            let meaning = self.variable(&Expr::name(variable))?;
            let freed = self.bound(&meaning);
            let body = self.under(&[meaning], &name.span, &|this| this.expr(name))?;
            if body.kind != freed.kind
                && self
                    .store
                    .depends(&body, freed.as_name().unwrap_or_default())
            {
                likely.push(variable.to_owned());
            }
        }
        let free = self.store.free(defined);
        let symbols = free
            .iter()
            .filter_map(|id| self.store.symbols.get_index(*id));
        let symbols: Vec<_> = symbols.filter(|(name, _)| !name.contains('[')).collect();
        let is_likely = |(name, key): &&(&String, &Option<String>)| {
            VARIABLES.contains(&name.as_str())
                || self.names.arguments.contains(*name)
                || key.as_ref().and_then(|key| self.library.ends.get(key)) == Some(&2)
        };
        likely.extend(
            symbols
                .iter()
                .filter(is_likely)
                .map(|(name, _)| (*name).clone()),
        );
        // Nobody writes a number in brackets for a factor.
        if likely.is_empty() && (symbols.len() == 1 || bracket.names().is_empty()) {
            likely.extend(symbols.iter().map(|(name, _)| (*name).clone()));
        }
        likely.dedup();
        likely.truncate(TRIED);
        Ok(likely)
    }
}
