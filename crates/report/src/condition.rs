//! A claim's exact condition as text, JSON and SVG.

use std::fmt::Write;

use knotary_claims::{Condition, Picture};
use serde_json::json;

use crate::plot::Plot;

/// One object, whose field `condition` is the relation.
pub fn condition_json(condition: &Condition) -> String {
    let named = condition
        .abbreviations
        .iter()
        .map(|(name, value)| (name.clone(), json!(value)));
    let whole = json!({
        "condition": condition.relation,
        "on": condition.symbols,
        "given": condition.given,
        "sufficient": condition.sufficient,
        "short": condition.short,
        "abbreviations": serde_json::Map::from_iter(named),
    });
    format!("{whole:#}\n")
}

/// The condition for the claim `id`, in words and formulas.
pub fn condition_text(id: &str, condition: &Condition) -> String {
    let mut text = match condition.given.is_empty() {
        true => String::new(),
        false => format!("Given {},\n", condition.given.join("; ")),
    };
    let symbols = condition.symbols.join(", ");
    let _ = match condition.relation.as_str() {
        "0 = 0" => writeln!(text, "{id} holds for all {symbols}."),
        "0 = 1" => writeln!(text, "{id} holds for no {symbols}."),
        _ => writeln!(text, "{id} holds if and only if\n  {}", condition.short),
    };
    for (at, (name, value)) in condition.abbreviations.iter().enumerate() {
        let _ = writeln!(
            text,
            "{}  {name} = {value}",
            if at == 0 { "where\n" } else { "" }
        );
    }
    if !condition.sufficient.is_empty() {
        let _ = writeln!(
            text,
            "Its own condition is sufficient: {}.",
            condition.sufficient.join("; ")
        );
    }
    text
}

/// The region in which the claim `id` holds, shaded, with its own condition outlined over it.
pub fn condition_svg(id: &str, picture: &Picture) -> String {
    let ([x, y], [across, up]) = (&picture.axes, picture.window);
    let mut plot = Plot::new(&format!("Where {id} holds"))
        .axes(x, y)
        .window(across, up);
    let joined = |outlines: &[Vec<(f64, f64)>]| outlines.join(&(f64::NAN, f64::NAN));
    plot = plot.area("the exact region", joined(&picture.exact));
    if !picture.assumed.is_empty() {
        plot = plot.dashed("the claim's own condition", joined(&picture.assumed));
    }
    plot.to_svg()
}
