//! A normal form for elementary functions.
//!
//! The arguments of `exp` are written over a basis, with whole coordinates, and so are those of `sin`
//! and `cos`; the addition formulas then leave only the functions of the basis. These satisfy no
//! equation but cos² + sin² = 1, so a rational function of them is zero only if it plainly is.
//! Logarithms are reduced to those of multiplicatively independent arguments.

use std::collections::BTreeMap;

use super::{Atom, Failure, Forms};
use crate::{Monomial, Poly, RatFunc, Rational, Var, budget};

/// The largest multiple of an angle that is multiplied out.
const MOST_TURNS: u32 = 64;
/// The largest power of an exponential in a test for zero.
const MOST_POWERS: u32 = 2000;
/// A pass settles one depth of nesting after another, and may bring atoms to a lesser depth.
const PASSES: usize = 3;

type Vector<K> = BTreeMap<K, Rational>;
/// Multiples of forms, to be added.
type Combination = Vec<(RatFunc, Rational)>;
type Map = BTreeMap<Var, RatFunc>;

fn add_multiple<K: Ord + Clone>(sum: &mut Vector<K>, multiple: &Rational, of: &Vector<K>) {
    budget::spend(4 * of.len() as u64);
    for (key, value) in of {
        let total = sum.remove(key).unwrap_or(Rational::ZERO) + multiple * value;
        sum.extend((!total.is_zero()).then(|| (key.clone(), total)));
    }
}

/// Each vector as a combination of those that are independent of all before them.
fn coordinates<K: Ord + Clone>(vectors: &[Vector<K>]) -> Vec<Vector<usize>> {
    let mut rows: Vec<(K, Vector<K>, Vector<usize>)> = Vec::new();
    let mut all = Vec::new();
    for (at, vector) in vectors.iter().enumerate() {
        let (mut rest, mut taken) = (vector.clone(), Vector::new());
        for (pivot, row, meaning) in &rows {
            if let Some(multiple) = rest.get(pivot).map(|entry| entry / &row[pivot]) {
                add_multiple(&mut rest, &-&multiple, row);
                add_multiple(&mut taken, &multiple, meaning);
            }
        }
        if let Some(pivot) = rest.keys().next().cloned() {
            let own = Vector::from([(at, Rational::ONE)]);
            let mut meaning = own.clone();
            add_multiple(&mut meaning, &-Rational::ONE, &taken);
            rows.push((pivot, rest, meaning));
            taken = own;
        }
        all.push(taken);
    }
    all
}

/// The coefficients of forms over one denominator.
fn vectors(forms: &[RatFunc]) -> Vec<Vector<Monomial>> {
    let mut common = RatFunc::from(1);
    for form in forms {
        let missing = Poly::product((form * &common).denominator());
        common = common * RatFunc::from(missing);
    }
    let vector = |form: &RatFunc| {
        let whole = form * &common;
        let terms = whole
            .numerator()
            .terms()
            .iter()
            .filter(|_| !whole.is_zero());
        terms
            .map(|(m, c)| (m.clone(), whole.scale() * Rational::from(c.clone())))
            .collect()
    };
    forms.iter().map(vector).collect()
}

/// The largest number of which both are whole multiples.
fn common_unit(a: &Rational, b: &Rational) -> Rational {
    let above = (a.numer() * b.denom()).gcd(&(b.numer() * a.denom()));
    Rational::new(above, a.denom() * b.denom())
}

/// Each argument as rational multiples of the `known` forms, and whole multiples, up to `most`, of
/// parts of the simplest arguments.
fn over_a_basis(known: &[RatFunc], arguments: &[RatFunc], most: u32) -> Vec<Combination> {
    let all = [known, arguments].concat();
    let rows = coordinates(&vectors(&all)).split_off(known.len());
    // For each member of the basis, its unit and its largest multiple.
    let mut units: BTreeMap<usize, (Rational, Rational)> = BTreeMap::new();
    let (mut fits, mut misfits) = (Vec::new(), Vec::new());
    for (row, argument) in rows.iter().zip(arguments) {
        let mut wider = units.clone();
        for (at, multiple) in row.range(known.len()..) {
            let (unit, largest) = wider.entry(*at).or_insert((Rational::ONE, Rational::ONE));
            *unit = common_unit(unit, multiple);
            *largest = multiple.abs().max(largest.clone());
        }
        let most = Rational::from(i64::from(most.max(1)));
        fits.push(wider.values().all(|(unit, top)| *top <= unit * &most));
        match fits.last() {
            Some(true) => units = wider,
            _ => misfits.push(argument.clone()),
        }
    }
    let mut apart = match misfits.is_empty() {
        true => Vec::new().into_iter(),
        false => over_a_basis(known, &misfits, most).into_iter(),
    };
    let part = |(at, multiple): (&usize, &Rational)| match units.get(at) {
        Some((unit, _)) => {
            let unit = unit * Rational::from(all[*at].scale().sign() as i64);
            (&all[*at] * RatFunc::from(unit.clone()), multiple / unit)
        }
        None => (all[*at].clone(), multiple.clone()),
    };
    let combination = |(row, fits): (&Vector<usize>, bool)| match fits {
        true => row.iter().map(part).collect(),
        false => apart.next().expect("one for each misfit"),
    };
    rows.iter().zip(fits).map(combination).collect()
}

/// Pairwise coprime polynomials, of whose powers each of the given ones is a product, up to sign.
fn coprime(mut open: Vec<Poly>) -> Vec<Poly> {
    let mut basis: Vec<Poly> = Vec::new();
    while let Some(poly) = open.pop() {
        if poly.constant().is_some_and(|c| c.abs().is_one()) {
            continue;
        }
        let mut shared = basis.iter().map(|known| known.gcd(&poly)).enumerate();
        match shared.find(|pair| !pair.1.is_one()) {
            Some((at, common)) => {
                let rest = [basis.swap_remove(at), poly].map(|p| p.divide(&common));
                open.extend(rest.into_iter().flatten().chain([common]));
            }
            None => basis.push(poly),
        }
    }
    basis
}

fn whole(multiple: &Rational, most: u32) -> Option<u32> {
    let count = u32::try_from(multiple.numer().abs().to_i64()?).ok()?;
    (count <= most).then_some(count)
}

impl Forms {
    /// Whether a variable is `exp`, `log`, `sin`, `cos` or `atan` of something, and not known to be
    /// algebraic.
    pub fn is_transcendental(&self, var: Var) -> bool {
        use Atom::{Atan, Cos, Exp, Log, Sin};
        matches!(
            self.atom(var),
            Some(Exp(_) | Log(_) | Sin(_) | Cos(_) | Atan(_))
        ) && self.coordinate(var).is_none()
    }

    /// The forms in terms of as few elementary functions as the addition formulas allow, with no
    /// multiple of an argument beyond `most`. Each keeps its value wherever all of them have one.
    pub fn normal(&mut self, values: &[RatFunc], most: u32) -> Result<Vec<RatFunc>, Failure> {
        let mut values = values.to_vec();
        for _ in 0..PASSES {
            let levels = self.levels(&values);
            let mut map = Map::new();
            for depth in 0..levels.len() {
                self.settle(&levels[..=depth].concat(), most, &mut map)?;
                map.retain(|var, image| *image != RatFunc::var(*var));
            }
            if map.is_empty() {
                break;
            }
            for value in &mut values {
                *value = self.replace(value, &map)?;
            }
            if levels.len() < 2 {
                break;
            }
        }
        Ok(values)
    }

    /// Whether the normal form of a polynomial in atoms is zero.
    pub(super) fn is_normally_zero(&self, poly: &Poly) -> bool {
        let atoms = self.atoms_in(poly.vars());
        let count = atoms.iter().filter(|&&v| self.is_transcendental(v)).count();
        if count < 2 || poly.terms().len() < 2 {
            return false;
        }
        budget::spend(4 * self.atoms.len() as u64);
        let mut forms = self.clone();
        let normal = forms
            .normal(&[poly.clone().into()], MOST_POWERS)
            .and_then(|normal| forms.lower_cosines(&normal[0]));
        normal.is_ok_and(|value| value.is_zero() || forms.tower.annuls(value.numerator()))
    }

    /// The same form with no square of a cosine in its numerator.
    pub fn lower_cosines(&mut self, value: &RatFunc) -> Result<RatFunc, Failure> {
        let mut value = value.clone();
        for var in value.numerator().vars() {
            if let Some(Atom::Cos(angle)) = self.atom(var).cloned()
                && self.is_transcendental(var)
                && value.numerator().degree(var) > 1
            {
                let square = RatFunc::from(1) - self.apply(Atom::Sin(angle))?.pow(2);
                value = super::with_power(&value, var, 2, &square);
            }
        }
        Ok(self.lower_powers(value))
    }

    /// The atoms that are not algebraic constants, by how deeply others are nested in them. There are
    /// none if some atom can have a value where one of its arguments has not.
    fn levels(&self, values: &[RatFunc]) -> Vec<Vec<Var>> {
        let (mut depths, mut levels) = (BTreeMap::new(), Vec::<Vec<Var>>::new());
        for var in self.atoms_in(values.iter().flat_map(RatFunc::vars).collect()) {
            let atom = self.atom(var).expect("an atom");
            if self.coordinate(var).is_some() || *atom == Atom::Pi {
                continue;
            }
            if !atom.is_function() {
                return Vec::new();
            }
            let inner = atom.arguments().into_iter().flat_map(RatFunc::vars);
            let depth = inner
                .filter_map(|v| depths.get(&v))
                .max()
                .map_or(0, |d| d + 1);
            depths.insert(var, depth);
            levels.resize(levels.len().max(depth + 1), Vec::new());
            levels[depth].push(var);
        }
        levels
    }

    /// Adds the normal forms of some atoms to `map`, which has those of the atoms within them.
    fn settle(&mut self, level: &[Var], most: u32, map: &mut Map) -> Result<(), Failure> {
        let mut atoms = Vec::new();
        for &var in level {
            let atom = self.atom(var).expect("an atom").clone();
            let atom = atom.with_arguments(|a| {
                let a = self.replace(a, map)?;
                self.lower_cosines(&a)
            })?;
            atoms.push((var, atom));
        }
        atoms.sort_by_cached_key(|(_, atom)| {
            let a = atom.arguments()[0];
            let inner = self.atoms_in(a.vars());
            let nested = inner.iter().filter(|&&v| self.is_transcendental(v)).count();
            let size = (nested, a.numerator().terms().len() + a.vars().len());
            (
                size,
                a.denominator().len(),
                a.numerator().clone(),
                a.scale().abs(),
            )
        });
        let mut family = |belongs: fn(&Atom) -> bool| -> (Vec<_>, Vec<_>) {
            let members = atoms.extract_if(.., |pair| belongs(&pair.1));
            members
                .map(|pair| (pair.1.arguments()[0].clone(), pair))
                .unzip()
        };
        let (exponents, exponentials) = family(|atom| matches!(atom, Atom::Exp(_)));
        let (angles, waves) = family(|atom| matches!(atom, Atom::Sin(_) | Atom::Cos(_)));
        let (powers, logarithms) = family(|atom| matches!(atom, Atom::Log(_)));

        let known = self.among(&exponents, |atom| matches!(atom, Atom::Log(_)));
        for ((var, _), parts) in exponentials
            .iter()
            .zip(over_a_basis(&known, &exponents, most))
        {
            map.insert(*var, self.exponential(&parts, most)?);
        }
        let known = self.among(&angles, |atom| matches!(atom, Atom::Pi | Atom::Atan(_)));
        let turns = over_a_basis(&known, &angles, most.min(MOST_TURNS));
        for ((var, atom), parts) in waves.iter().zip(turns) {
            let (cosine, sine) = self.turn(&parts, &known)?;
            map.insert(
                *var,
                if matches!(atom, Atom::Cos(_)) {
                    cosine
                } else {
                    sine
                },
            );
        }
        for ((var, _), value) in logarithms.iter().zip(self.logarithms(&powers)?) {
            map.insert(*var, value);
        }
        for (var, atom) in atoms {
            let value = match atom {
                Atom::Atan(a) if a.scale().sign().is_lt() => -self.apply(Atom::Atan(-a))?,
                atom => self.apply(atom)?,
            };
            map.insert(var, value);
        }
        Ok(())
    }

    /// The atoms of one kind that stand in some forms.
    fn among(&self, forms: &[RatFunc], kind: fn(&Atom) -> bool) -> Vec<RatFunc> {
        let vars = std::collections::BTreeSet::from_iter(forms.iter().flat_map(RatFunc::vars));
        let fitting = vars.into_iter().filter(|&v| self.atom(v).is_some_and(kind));
        fitting.map(RatFunc::var).collect()
    }

    fn exponential(&mut self, parts: &Combination, most: u32) -> Result<RatFunc, Failure> {
        let mut product = RatFunc::from(1);
        for (base, multiple) in parts {
            let inverse = match base.vars()[..] {
                [var] if *base == RatFunc::var(var) => self.atom(var).cloned(),
                _ => None,
            };
            let order = whole(&multiple.denom().clone().into(), 12);
            let power = match (inverse, whole(multiple, most), order) {
                (Some(Atom::Log(a)), Some(count), Some(order)) => {
                    self.apply(Atom::Radical(order, a))?.pow(count)
                }
                (_, Some(count), Some(1)) => self.apply(Atom::Exp(base.clone()))?.pow(count),
                _ => self.apply(Atom::Exp(base * RatFunc::from(multiple.abs())))?,
            };
            product = match multiple.sign().is_lt() {
                true => product * power.recip().ok_or_else(Failure::division)?,
                false => product * power,
            };
        }
        Ok(self.lower_powers(product))
    }

    /// The cosine and the sine of a sum.
    fn turn(
        &mut self,
        parts: &Combination,
        known: &[RatFunc],
    ) -> Result<(RatFunc, RatFunc), Failure> {
        let (mut x, mut y) = (RatFunc::from(1), RatFunc::from(0));
        for (base, multiple) in parts {
            let (angle, count) = match whole(multiple, MOST_TURNS) {
                Some(count) if !known.contains(base) => (base.clone(), count),
                _ => (base * RatFunc::from(multiple.abs()), 1),
            };
            let c = self.apply(Atom::Cos(angle.clone()))?;
            let s = self.apply(Atom::Sin(angle))? * RatFunc::from(multiple.sign() as i64);
            for _ in 0..count {
                (x, y) = (
                    self.lower_powers(&x * &c - &y * &s),
                    self.lower_powers(&x * &s + &y * &c),
                );
            }
        }
        Ok((x, y))
    }

    /// Adds powers whose product has the magnitude of `value` to the power `times`.
    fn magnitudes(&self, value: &RatFunc, times: &Rational, powers: &mut Vec<(Poly, Rational)>) {
        powers.push((value.scale().numer().abs().into(), times.clone()));
        powers.push((value.scale().denom().clone().into(), -times));
        let above = value.numerator().factor().1.into_iter();
        let above = above.map(|(f, k)| (f, i64::from(k)));
        let below = value.denominator().iter();
        for (factor, power) in above.chain(below.map(|(f, k)| (f.clone(), -i64::from(*k)))) {
            let times = times * Rational::from(power);
            match factor
                .vars()
                .first()
                .filter(|_| factor.terms().len() == 1)
                .and_then(|&v| self.atom(v))
            {
                Some(Atom::Abs(a)) => self.magnitudes(a, &times, powers),
                Some(Atom::Radical(order, a)) => {
                    self.magnitudes(a, &(times / Rational::from(i64::from(*order))), powers);
                }
                _ => powers.push((factor, times)),
            }
        }
    }

    /// The logarithms of positive forms. If a product of their powers has the magnitude 1, it is 1.
    fn logarithms(&mut self, arguments: &[RatFunc]) -> Result<Vec<RatFunc>, Failure> {
        let within = self.atoms_in(arguments.iter().flat_map(RatFunc::vars).collect());
        let known = within.into_iter().filter_map(|var| match self.atom(var)? {
            Atom::Exp(a) => Some((RatFunc::var(var), Some(a.clone()))),
            _ => None,
        });
        let all: Vec<_> = known
            .chain(arguments.iter().map(|a| (a.clone(), None)))
            .collect();
        let mut products = vec![Vec::new(); all.len()];
        for ((value, _), powers) in all.iter().zip(&mut products) {
            self.magnitudes(value, &Rational::ONE, powers);
        }
        let basis = coprime(products.iter().flatten().map(|p| p.0.clone()).collect());
        let vector = |powers: &Vec<(Poly, Rational)>| {
            let mut vector = Vector::new();
            for (mut rest, times) in powers.iter().cloned() {
                for (at, member) in basis.iter().enumerate() {
                    while let Some(quotient) = rest.divide(member) {
                        add_multiple(&mut vector, &times, &[(at, Rational::ONE)].into());
                        rest = quotient;
                    }
                }
            }
            vector
        };
        let rows = coordinates(&products.iter().map(vector).collect::<Vec<_>>());
        let mut values = Vec::new();
        for row in &rows[all.len() - arguments.len()..] {
            let mut sum = RatFunc::from(0);
            for (at, multiple) in row {
                let (power, logarithm) = all[*at].clone();
                let logarithm = logarithm.map_or_else(|| self.apply(Atom::Log(power)), Ok)?;
                sum = sum + logarithm * RatFunc::from(multiple.clone());
            }
            values.push(sum);
        }
        Ok(values)
    }
}
