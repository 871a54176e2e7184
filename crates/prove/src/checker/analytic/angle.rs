//! Makes a statement algebraic in a symbol that stands only in one angle, or one exponent.

use knotary_algebra::{Atom, Forms, RatFunc, Var};

use super::{Facts, Statement, is, linear};
use crate::{Comparison, Logic, Signs};

/// A statement without elementary functions of `x`, which some value of `x` meets exactly where some
/// value meets the given one. The new `x` is the tangent of a half angle, or an exponential.
///
/// Outside those functions, `x` may only be compared with constants. A comparison may gain a value
/// where it had none.
pub fn without_angle(
    forms: &mut Forms,
    x: Var,
    statement: &Logic<Comparison>,
) -> Option<Logic<Comparison>> {
    let moves = |forms: &Forms, var: Var| {
        forms.is_transcendental(var) && forms.symbols(&RatFunc::var(var)).contains(&x)
    };
    let waves = |forms: &Forms, value: &RatFunc| -> Vec<Var> {
        forms
            .atoms_in(value.vars())
            .into_iter()
            .filter(|&var| moves(forms, var))
            .collect()
    };
    let values = statement
        .leaves()
        .into_iter()
        .map(|leaf| leaf.value.clone());
    let (inside, outside): (Vec<_>, Vec<_>) = values
        .filter(|v| forms.symbols(v).contains(&x))
        .partition(|v| !waves(forms, v).is_empty());
    let atoms = forms.atoms_in(inside.iter().flat_map(RatFunc::vars).collect());
    if statement.bound_vars().contains(&x) || !atoms.iter().all(|&var| is_total(forms, var)) {
        return None;
    }
    let normal = forms.normal(&inside, 24).ok()?;
    let mut functions: Vec<_> = normal
        .iter()
        .flat_map(|value| waves(forms, value))
        .collect();
    functions.sort();
    functions.dedup();
    let first = forms.atom(*functions.first()?)?.clone();
    let (angle, is_exponent) = (first.arguments()[0].clone(), matches!(first, Atom::Exp(_)));
    let is_alike = |var: &Var| {
        forms
            .atom(*var)
            .is_some_and(|a| *a.arguments()[0] == angle && matches!(a, Atom::Exp(_)) == is_exponent)
    };
    let is_bare = |value: &RatFunc| {
        let others = forms
            .atoms_in(value.vars())
            .into_iter()
            .filter(|var| !functions.contains(var));
        value.contains(x)
            || others
                .filter_map(|var| forms.atom(var))
                .flat_map(Atom::arguments)
                .any(|a| a.contains(x))
    };
    if !functions.iter().all(is_alike) || normal.iter().any(is_bare) || forms.symbols(&angle) != [x]
    {
        return None;
    }
    let rate = forms
        .sign(&linear(forms, &angle, x)?[1])
        .ok()
        .filter(|sign| sign.is_ne())?;
    // For each comparison with a constant, the angle there, and the sign of its slope in the angle.
    let mut marks = Vec::new();
    for value in &outside {
        let [rest, slope] = linear(forms, value, x).filter(|_| forms.symbols(value) == [x])?;
        let sign = forms.sign(&slope).ok().filter(|sign| sign.is_ne())?;
        marks.push((
            forms.substitute(&angle, x, &(-rest / slope)).ok()?,
            sign as i64 * rate as i64,
        ));
    }
    let u = RatFunc::var(x);
    let mut images = inside.iter().map(|_| Vec::new()).collect::<Vec<_>>();
    let (points, places) = if is_exponent {
        let places = marks
            .iter()
            .map(|mark| forms.apply(Atom::Exp(mark.0.clone())).ok());
        (
            vec![[u.clone(), u.clone()]],
            places.collect::<Option<Vec<_>>>()?,
        )
    } else {
        let ends = Facts::of(forms, [statement.clone()])
            .bounds(forms)
            .remove(&x)
            .unwrap_or_default();
        (marks.is_empty() || ends.iter().all(Option::is_some)).then_some(())?;
        circle(forms, &u, &marks)?
    };
    for (value, images) in normal.iter().zip(&mut images) {
        for [cosine, sine] in &points {
            let mut image = Some(value.clone());
            for &var in &functions {
                let by = if matches!(forms.atom(var), Some(Atom::Cos(_))) {
                    cosine
                } else {
                    sine
                };
                image = match image.map(|image| forms.substitute_atom(&image, var, by)) {
                    Some(Err(knotary_algebra::Failure::Undefined(_))) | None => None,
                    Some(image) => Some(image.ok()?),
                };
            }
            images.push(image);
        }
    }
    let at = |point: usize| {
        statement.map(&mut |leaf| -> Statement {
            let place = |list: &[RatFunc]| list.iter().position(|value| *value == leaf.value);
            match (place(&inside), place(&outside)) {
                (Some(at), _) => images[at][point]
                    .as_ref()
                    .map_or(false.into(), |image| is(image, leaf.signs)),
                (_, Some(at)) => is(
                    &((&u - &places[at]) * RatFunc::from(marks[at].1)),
                    leaf.signs,
                ),
                _ => Logic::Leaf(leaf.clone()),
            }
        })
    };
    let range = if is_exponent {
        is(&u, Signs::POSITIVE)
    } else {
        true.into()
    };
    Some(Logic::and([range, Logic::or((0..points.len()).map(at))]))
}

/// Whether an atom is no elementary function, or one that has a value everywhere.
fn is_total(forms: &Forms, var: Var) -> bool {
    let is_constant = |var| {
        forms
            .atom(var)
            .is_none_or(|atom| matches!(atom, Atom::Symbol(_) | Atom::Pi))
    };
    match forms.atom(var) {
        Some(Atom::Exp(a) | Atom::Sin(a) | Atom::Cos(a)) => {
            forms.coordinate(var).is_some()
                || a.denominator().is_empty() && a.vars().into_iter().all(is_constant)
        }
        _ => !forms.is_transcendental(var),
    }
}

/// The cosine and sine in terms of `u`, and the value of `u` at each marked angle. The marks must lie
/// within a half turn of a multiple of π/2. With none, the point that `u` misses is listed too.
fn circle(
    forms: &mut Forms,
    u: &RatFunc,
    marks: &[(RatFunc, i64)],
) -> Option<(Vec<[RatFunc; 2]>, Vec<RatFunc>)> {
    let (one, quarter) = (
        RatFunc::from(1),
        forms.apply(Atom::Pi).ok()? / RatFunc::from(2),
    );
    let fits = |turns: &i64| {
        let is_within = |side: RatFunc| {
            forms
                .sign(&(&quarter * RatFunc::from(2) - side))
                .is_ok_and(|sign| sign.is_gt())
        };
        marks
            .iter()
            .map(|mark| &mark.0 - &quarter * RatFunc::from(*turns))
            .all(|off| is_within(-&off) && is_within(off))
    };
    let turns = [0, 1, -1, 2, -2, 3, -3, 4].into_iter().find(fits)?;
    let below = &one + u.pow(2);
    let mut point = [(&one - u.pow(2)) / &below, (u + u) / below];
    for _ in 0..turns.rem_euclid(4) {
        point = [-&point[1], point[0].clone()];
    }
    let mut places = Vec::new();
    for (angle, _) in marks {
        let off = angle - &quarter * RatFunc::from(turns);
        let below = &one + forms.apply(Atom::Cos(off.clone())).ok()?;
        places.push(forms.apply(Atom::Sin(off)).ok()? * forms.recip(&below).ok()?);
    }
    let missed = marks.is_empty().then(|| [-&one, 0.into()]);
    Some(([point].into_iter().chain(missed).collect(), places))
}
