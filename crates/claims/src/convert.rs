//! A claim file's scheme, for the spline library.

use std::ops::Bound;

use knotary_engine::End;
use knotary_spline::{CustomScheme, Parameter, Roles};

use crate::context::{Context, SchemeError};
use crate::paper::Paper;

impl Paper {
    /// The `[scheme]` table as a scheme that can fit data. Its parameters keep the file's names,
    /// order and ranges.
    ///
    /// # Errors
    /// If the file has no scheme, or its piece is no rational function that takes the two values.
    pub fn scheme(&self) -> Result<knotary_spline::Scheme, SchemeError> {
        self.compute(convert)
    }
}

pub(crate) fn convert(context: &Context) -> Result<knotary_spline::Scheme, String> {
    let scheme = context.scheme()?;
    if scheme.second_derivatives.is_some() {
        return Err(
            "a scheme that takes second derivatives cannot fit data, or give an error constant"
                .into(),
        );
    }
    let var = |name: &String| context.var(name);
    let bound = |end: &Option<End>| match end {
        None => Ok(Bound::Unbounded),
        Some(end) => context.rational(&end.value).map(if end.closed {
            Bound::Included
        } else {
            Bound::Excluded
        }),
    };
    let mut roles = Roles::new(var(&scheme.variable), scheme.values.each_ref().map(var));
    roles.step = scheme.step_symbol().map(var);
    roles.slopes = [
        scheme.slopes.as_ref().map(|slopes| var(&slopes[0])),
        scheme.right_slope().map(var),
    ];
    for name in &scheme.parameters {
        let range = &context.paper.scope.symbols[name];
        roles.parameters.push((
            var(name),
            Parameter::new(name, bound(&range.lower)?, bound(&range.upper)?),
        ));
    }
    let [numerator, denominator] = [&scheme.numerator, &scheme.denominator].map(|part| {
        context
            .engine
            .rational_function(&scheme.in_units(scheme.by_share(part.clone())), &[])
            .map_err(|why| format!("the scheme is no rational function: {why}"))
    });
    let custom = CustomScheme::new(&context.paper.title, &numerator?, &denominator?, &roles);
    custom.map(Into::into).map_err(|error| error.to_string())
}
