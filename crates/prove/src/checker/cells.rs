//! Cylindrical algebraic decomposition: the complete method.
//!
//! It uses Lazard's projection and evaluation, whose validity McCallum, Parusiński and Paunescu
//! proved, and skips every cell over which the formula is already false.

use std::collections::BTreeSet;

use knotary_algebra::{Coordinate, Point, Poly, Var, budget};

use super::Case;
use crate::{Formula, Signs};

/// For each variable in order, polynomials in it and earlier ones whose roots cut its axis.
pub(crate) struct Decomposition {
    levels: Vec<(Var, Vec<Poly>)>,
    /// The solutions, if any, fill an open set, so cells of lower dimension can be skipped.
    open: bool,
}

/// A point of an axis, or an open interval whose missing ends are infinite.
pub(crate) struct Cell {
    pub lower: Option<Coordinate>,
    pub upper: Option<Coordinate>,
    pub is_point: bool,
    pub sample: Coordinate,
}

/// Whether a formula is true at a point that gives each of its free variables a value.
pub(crate) fn holds_at(formula: &Formula, point: &Point) -> bool {
    let rest = remainder(formula, point, None);
    rest.truth()
        .unwrap_or_else(|| Decomposition::over(&rest, point, None).truth(&rest, &mut point.clone()))
}

/// The cells of one axis over a point that gives values to the other free variables, and whether
/// the formula is true on each.
pub(crate) fn line(formula: &Formula, var: Var, point: &Point) -> Vec<(Cell, bool)> {
    let rest = remainder(formula, point, Some(var));
    let decomposition = Decomposition::over(&rest, point, Some(var));
    let mut above = point.clone();
    let judge = |cell: Cell| {
        above.push(var, cell.sample.clone());
        let holds = decomposition.truth(&rest.at(&above), &mut above);
        above.pop();
        (cell, holds)
    };
    decomposition
        .cells(var, point)
        .into_iter()
        .map(judge)
        .collect()
}

/// The formula at a point, with its quantifiers binding variables that are used nowhere else.
fn remainder(formula: &Formula, point: &Point, axis: Option<Var>) -> Formula {
    if formula.bound_vars().is_empty() {
        return formula.at(point);
    }
    let taken = point.coordinates().iter().map(|c| c.0).chain(axis);
    let mut next = taken
        .map(|var| Var(var.0.saturating_add(1)))
        .fold(formula.unused(), Var::max);
    formula.with_fresh_bindings(&mut next).at(point)
}

impl Decomposition {
    /// A solution of the case, if it has one. `None` unless `order` lists each free variable once.
    pub fn find(case: &Case, order: &[Var]) -> Option<Option<Point>> {
        let free = case.free_vars();
        if order.len() != free.len() || BTreeSet::from_iter(order.iter().copied()) != free {
            return None;
        }
        let formula = Formula::and(case.facts());
        let inner = Formula::And(case.open.clone());
        // A variable's weak sign is harmless: an open set that meets an orthant meets its interior.
        let open = inner.bound_vars().is_empty()
            && inner.leaves().iter().all(|leaf| !leaf.signs.has_zero())
            && case.polys.values().all(|signs| !signs.has_zero())
            && case.vars.values().all(|signs| *signs != Signs::ZERO);
        let mut point = Point::default();
        let found =
            Self::project(&formula, order.to_vec(), 1, open).extend(&formula, order, &mut point);
        Some(found.then_some(point))
    }

    /// The polynomials that cut the space of the free variables, which `order` lists, with `extra` among
    /// them. For each cell that meets `given`: their signs, and whether the formula is true.
    pub fn survey(
        formula: &Formula,
        given: &Formula,
        order: &[Var],
        extra: &[Poly],
    ) -> (Vec<Poly>, Vec<(Vec<Signs>, bool)>) {
        let cuts = extra.iter().map(|poly| Formula::sign(poly, Signs::ZERO));
        let mut next = Formula::And(vec![formula.clone(), given.clone()]).unused();
        let formula = formula.with_fresh_bindings(&mut next);
        let all = Formula::And(
            [formula.clone(), given.clone()]
                .into_iter()
                .chain(cuts)
                .collect(),
        );
        let this = Self::project(&all, order.to_vec(), 1, false);
        let polys: Vec<_> = this.levels[..order.len()]
            .iter()
            .flat_map(|level| level.1.clone())
            .collect();
        let mut found = Vec::new();
        this.visit(given, order, &mut Point::default(), &mut |point| {
            let signs = polys.iter().map(|poly| point.sign(poly).into()).collect();
            found.push((signs, this.truth(&formula.at(point), point)));
        });
        (polys, found)
    }

    /// The values of the first variable at which the cells of the formula's polynomials change.
    pub fn cuts(formula: &Formula, order: &[Var]) -> Vec<Coordinate> {
        let cells =
            Self::project(formula, order.to_vec(), 1, false).cells(order[0], &Point::default());
        cells
            .into_iter()
            .filter(|cell| cell.is_point)
            .map(|cell| cell.sample)
            .collect()
    }

    fn visit(
        &self,
        given: &Formula,
        order: &[Var],
        point: &mut Point,
        look: &mut dyn FnMut(&mut Point),
    ) {
        match order.split_first() {
            _ if given.truth() == Some(false) => {}
            None => look(point),
            Some((&var, later)) => {
                for cell in self.cells(var, point) {
                    point.push(var, cell.sample);
                    self.visit(&given.at(point), later, point, look);
                    point.pop();
                }
            }
        }
    }

    fn over(formula: &Formula, point: &Point, axis: Option<Var>) -> Self {
        let order: Vec<_> = point
            .coordinates()
            .iter()
            .map(|c| c.0)
            .chain(axis)
            .collect();
        let fixed = point.coordinates().len() + 1;
        Self::project(formula, order, fixed, false)
    }

    /// The first `fixed` levels are lifted over one point alone, so they need no projection.
    fn project(formula: &Formula, mut order: Vec<Var>, fixed: usize, open: bool) -> Self {
        order.extend(formula.bound_vars());
        let mut this = Self {
            levels: order.into_iter().map(|var| (var, Vec::new())).collect(),
            open,
        };
        formula.polys().for_each(|poly| this.add(poly, fixed));
        for level in (fixed..this.levels.len()).rev() {
            let (var, polys) = this.levels[level].clone();
            for (k, poly) in polys.iter().enumerate() {
                let coefficients = poly.coefficients(var);
                this.add(&coefficients[coefficients.len() - 1], fixed);
                if let Some(trailing) = coefficients.iter().find(|c| !c.is_zero() && !open) {
                    this.add(trailing, fixed);
                }
                let derivative = (coefficients.len() > 2).then(|| poly.derivative(var));
                for other in polys[..k].iter().chain(&derivative) {
                    let resultant = poly.resultant(other, var);
                    assert!(!resultant.is_zero(), "a level is square-free and coprime");
                    this.add(&resultant, fixed);
                }
            }
        }
        this
    }

    /// Adds a polynomial's factors, keeping each level that is projected pairwise coprime.
    fn add(&mut self, poly: &Poly, fixed: usize) {
        let level_of = |poly: &Poly| self.levels.iter().rposition(|level| poly.contains(level.0));
        let factors = match level_of(poly) {
            None => return,
            Some(level) if level < fixed && fixed == self.levels.len() => {
                vec![(level, poly.primitive())]
            }
            Some(_) => poly
                .factor()
                .1
                .into_iter()
                .filter_map(|f| Some((level_of(&f.0)?, f.0)))
                .collect(),
        };
        for (level, mut new) in factors {
            let list = &mut self.levels[level].1;
            if list.contains(&new) {
                continue;
            }
            let mut shared = Vec::new();
            for old in list.iter_mut().filter(|_| level >= fixed) {
                let common = old.gcd(&new);
                if !common.is_constant() {
                    let over = |poly: &Poly| poly.divide(&common).expect("a gcd divides");
                    (*old, new) = (over(old), over(&new));
                    shared.push(common);
                }
            }
            list.extend(shared.into_iter().chain([new]));
            list.retain(|poly| !poly.is_constant());
        }
    }

    /// The cells of one axis over a point, rising.
    fn cells(&self, var: Var, point: &Point) -> Vec<Cell> {
        let mut cuts = Vec::new();
        for poly in self
            .levels
            .iter()
            .filter(|level| level.0 == var)
            .flat_map(|level| &level.1)
        {
            let roots = point
                .roots(poly, var)
                .or_else(|| point.roots(&lazard(poly, point), var));
            point.merge(
                var,
                &mut cuts,
                roots.expect("Lazard's evaluation does not vanish"),
            );
        }
        let mut cells = Vec::new();
        let mut lower: Option<Coordinate> = None;
        for upper in cuts.into_iter().map(Some).chain([None]) {
            budget::spend(10);
            let sample = point.between(var, lower.as_ref(), upper.as_ref()).into();
            cells.push(Cell {
                lower,
                upper: upper.clone(),
                is_point: false,
                sample,
            });
            if let Some(sample) = upper.clone().filter(|_| !self.open) {
                cells.push(Cell {
                    lower: upper.clone(),
                    upper: upper.clone(),
                    is_point: true,
                    sample,
                });
            }
            lower = upper;
        }
        cells
    }

    /// Extends the point to one where the formula is true, if there is one.
    fn extend(&self, formula: &Formula, order: &[Var], point: &mut Point) -> bool {
        let Some((&var, later)) = order
            .split_first()
            .filter(|_| formula.truth() != Some(false))
        else {
            return self.truth(formula, point);
        };
        let mut cells = self.cells(var, point);
        cells.sort_by_key(|cell| {
            cell.sample
                .rational()
                .map_or(u64::MAX, |x| x.numer().bits() + x.denom().bits())
        });
        for cell in cells {
            point.push(var, cell.sample);
            if self.extend(&formula.at(point), later, point) {
                return true;
            }
            point.pop();
        }
        false
    }

    /// The truth of a formula that has been taken at the point, and has no free variable left.
    fn truth(&self, formula: &Formula, point: &mut Point) -> bool {
        match formula {
            Formula::Leaf(_) => formula
                .at(point)
                .truth()
                .expect("a value for each variable"),
            Formula::And(parts) => parts.iter().all(|part| self.truth(part, point)),
            Formula::Or(parts) => parts.iter().any(|part| self.truth(part, point)),
            Formula::Forall(var, body) | Formula::Exists(var, body) => {
                let sought = matches!(formula, Formula::Exists(..));
                let mut cells = self.cells(*var, point);
                cells.sort_by_key(|cell| cell.is_point);
                let found = cells.into_iter().any(|cell| {
                    point.push(*var, cell.sample);
                    let holds = self.truth(&body.at(point), point);
                    point.pop();
                    holds == sought
                });
                found == sought
            }
        }
    }
}

/// Differentiates by each coordinate in turn for as long as the polynomial vanishes there.
fn lazard(poly: &Poly, point: &Point) -> Poly {
    let (mut poly, mut head) = (poly.clone(), Point::default());
    for (var, value) in point.coordinates() {
        head.push(*var, value.clone());
        while head.annuls(&poly) {
            poly = poly.derivative(*var);
        }
    }
    poly
}
