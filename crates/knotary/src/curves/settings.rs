//! A scheme and its parameters, as the command line gives them, and the budget for work on them.

use std::path::Path;

use knotary_algebra::{Rational, budget};
use knotary_spline::{Error, Scheme};
use miette::{Report, Result, miette};

use super::numerals::number;
use crate::input;

/// The steps of exact work that one command may take: some tens of seconds.
const BUDGET: u64 = 2_000_000_000;
pub(crate) fn plainly(error: Error) -> Report {
    miette!("{error}")
}

/// A built-in scheme, or else the scheme of a claim file.
pub(crate) fn scheme(argument: &str) -> Result<Scheme> {
    let path = Path::new(argument);
    match argument.parse() {
        Ok(scheme) => Ok(scheme),
        Err(_) if path.exists() => input::paper(path)?
            .scheme()
            .map_err(|error| miette!("{argument}: {error}")),
        Err(error) => Err(miette!(
            help = "a scheme may also be a claim file with a [scheme] table",
            "{error}"
        )),
    }
}

/// `NAME=VALUE`.
pub(crate) fn assignment(text: &str) -> std::result::Result<(String, Rational), String> {
    let (name, value) = text
        .split_once('=')
        .ok_or("write NAME=VALUE, such as alpha=1.5")?;
    Ok((name.trim().into(), number(value)?))
}

/// The values given for a scheme's parameters, and for the free coefficients U and W of Liu's.
pub(crate) struct Settings {
    pub values: Vec<Option<Rational>>,
    pub liu_u: Option<Rational>,
    pub liu_w: Option<Rational>,
}

impl Settings {
    pub fn new(scheme: &Scheme, assignments: &[(String, Rational)]) -> Result<Self> {
        let mut settings = Self {
            values: vec![None; scheme.parameters().len()],
            liu_u: None,
            liu_w: None,
        };
        for (name, value) in assignments {
            let slot = match name.as_str() {
                "U" if *scheme == Scheme::Liu => &mut settings.liu_u,
                "W" if *scheme == Scheme::Liu => &mut settings.liu_w,
                _ => &mut settings.values[scheme.parameter(name).map_err(plainly)?],
            };
            if slot.replace(value.clone()).is_some() {
                return Err(miette!("the parameter `{name}` is given twice"));
            }
        }
        Ok(settings)
    }

    /// Each parameter's value, or its default.
    pub fn filled(&self, scheme: &Scheme) -> Vec<Rational> {
        self.values
            .iter()
            .zip(scheme.defaults())
            .map(|(value, default)| value.clone().unwrap_or(default))
            .collect()
    }
}

/// Such as "alpha = 2, gamma = 1/3", for the parameters that have a value.
pub(crate) fn list_parameters(scheme: &Scheme, values: &[Option<Rational>]) -> String {
    let named = scheme
        .parameters()
        .iter()
        .zip(values)
        .filter_map(|(p, value)| Some(format!("{} = {}", p.name, value.as_ref()?)));
    named.collect::<Vec<_>>().join(", ")
}

/// Runs exact work within the budget.
pub(crate) fn bounded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    budget::run(BUDGET, work)
        .map_err(|limit| miette!("the exact arithmetic is too large: {limit}"))?
}
