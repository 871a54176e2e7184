//! The values at a witness, under the names that the paper has for them.

use knotary_claims::{Claim, Decision, Shape, Statement};

/// The engine labels a value by its formula in the core, such as `subs(diff(S, x, 2), x, 1)`.
pub(super) fn labelled(claim: &Claim, decision: &Decision) -> Vec<(String, String)> {
    let mut values = decision.values.clone();
    match (&claim.statement, values.as_mut_slice()) {
        (Statement::Shape(shape), [(label, _)]) if claim.table.is_none() => {
            *label = match shape {
                Shape::Positive => "the value",
                Shape::Convex | Shape::Concave | Shape::StrictlyConvex | Shape::StrictlyConcave => {
                    "the second derivative"
                }
                _ => "the slope",
            }
            .to_owned();
        }
        (Statement::Holds(relation), _) if *relation.expr.written() != relation.expr => {
            for (label, _) in &mut values {
                let mut typed = None;
                relation.expr.visit(&mut |node| {
                    if typed.is_none() && !node.span.is_empty() && node.to_string() == *label {
                        typed = relation.text.get(node.span.clone());
                    }
                });
                typed.inspect(|typed| typed.trim().clone_into(label));
            }
        }
        _ => {}
    }
    values
}
