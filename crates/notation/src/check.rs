//! Checks that each part of a tree is of the kind that its place needs.

use crate::{Construct, Error, Expr, Function, Kind, Names, Relation, Role};

type Checked = Result<(), Error>;
pub(crate) type Check = fn(&Expr, &Names) -> Checked;

pub(crate) fn either(expr: &Expr, names: &Names) -> Checked {
    match &expr.kind {
        Kind::Infinity => Err(Error::new(expr.span.clone(), "`inf` is not a number").help(
            "it may stand only as an end of a range or of `root`, and as the target of `limit`",
        )),
        Kind::Group(inner) => either(inner, names),
        Kind::Call(function, arguments) => call(expr, *function, arguments, names),
        Kind::Written(construct, parts) => {
            (parts.iter().enumerate()).try_for_each(|(at, part)| match construct {
                Construct::Apply if at == 0 => Ok(()),
                Construct::Sum | Construct::Product if at >= 4 => relation(part, names),
                Construct::Operator(Function::Limit) if at == 2 && part.as_infinity().is_some() => {
                    Ok(())
                }
                _ => formula(part, names),
            })
        }
        Kind::Not(_) | Kind::And(_) | Kind::Or(_) | Kind::Implies(..) | Kind::Iff(..) => expr
            .children()
            .into_iter()
            .try_for_each(|child| relation(child, names)),
        _ => expr
            .children()
            .into_iter()
            .try_for_each(|child| formula(child, names)),
    }
}

pub(crate) fn formula(expr: &Expr, names: &Names) -> Checked {
    if !names.is_relation(expr) {
        return either(expr, names);
    }
    let error = Error::new(
        expr.span.clone(),
        "this is a relation, but a formula is needed here",
    );
    Err(match &expr.kind {
        Kind::Compare(..) => error.help("give one side alone, such as what follows the `=`"),
        _ => error,
    })
}

/// A formula, or two with `=` between them.
pub(crate) fn equation(expr: &Expr, names: &Names) -> Checked {
    match &expr.kind {
        Kind::Compare(_, rest) if matches!(rest.as_slice(), [(Relation::Equal, _)]) => {
            either(expr, names)
        }
        _ => formula(expr, names),
    }
}

pub(crate) fn relation(expr: &Expr, names: &Names) -> Checked {
    if names.is_relation(expr) {
        return either(expr, names);
    }
    Err(Error::new(
        expr.span.clone(),
        "this is a formula, but a relation is needed here",
    )
    .help("compare it with something, as in `… >= 0`"))
}

fn call(whole: &Expr, function: Function, arguments: &[Expr], names: &Names) -> Checked {
    use Function::{
        Bernstein, Cases, Diff, Exists, Forall, Integrate, Limit, Max, Maximum, Min, Minimum, Root,
        Subs,
    };
    let count = arguments.len();
    let fits = match function {
        Diff => count == 2 || count == 3,
        Subs => count >= 3 && count % 2 == 1,
        Limit => count == 3,
        Bernstein | Integrate | Root | Maximum | Minimum => count == 4,
        Min | Max => count >= 1,
        Forall | Exists | Cases => count >= 2,
        _ => count == 1,
    };
    let usage = || format!("write {}", function.usage());
    if !fits {
        let plural = if count == 1 { "" } else { "s" };
        let message = format!(
            "`{}` does not take {count} argument{plural}",
            function.name()
        );
        return Err(Error::new(whole.span.clone(), message).help(usage()));
    }
    let mut bound = std::collections::HashSet::new();
    for (index, argument) in arguments.iter().enumerate() {
        if function.binds(index, count) {
            let message = match &argument.kind {
                Kind::Name(name)
                    if names.role(name).is_some_and(|role| role != Role::Symbol)
                        && (!names.arguments.contains(name)
                            || matches!(function, Forall | Exists)) =>
                {
                    format!(
                        "`{name}` is a definition, but `{}` needs a symbol here",
                        function.name()
                    )
                }
                Kind::Name(name) if !bound.insert(name) => format!("`{name}` is named twice"),
                Kind::Name(_) => continue,
                _ => format!("`{}` needs the name of a symbol here", function.name()),
            };
            return Err(Error::new(argument.span.clone(), message).help(usage()));
        }
        match function {
            Forall | Exists => relation(argument, names)?,
            Cases if index % 2 == 0 && index + 1 < count => relation(argument, names)?,
            Subs if index == 0 => either(argument, names)?,
            Limit | Root if index >= 2 && argument.as_infinity().is_some() => {}
            _ => formula(argument, names)?,
        }
    }
    Ok(())
}
