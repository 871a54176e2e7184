//! Closed forms as text that the notation reads back.

use super::{Atom, Forms};
use crate::{RatFunc, Var, budget};

/// The steps allowed for finding a constant's own polynomial, which only shortens its text.
const SIMPLIFYING_STEPS: u64 = 30_000;

impl Forms {
    /// The factored form, given the names of the first symbols.
    pub fn display(&self, value: &RatFunc, names: &dyn Fn(Var) -> String) -> String {
        let plain = self.written(value, names);
        let atoms = self.atoms_in(value.vars());
        if atoms.is_empty() || plain.len() < 24 {
            return plain;
        }
        let name = atoms.iter().find_map(|&var| match self.atom(var) {
            Some(Atom::Root(symbol)) => Some(self.name(*symbol, names)),
            _ => None,
        });
        let number = budget::run_apart(SIMPLIFYING_STEPS, || {
            let number = self.algebraic(value)?;
            (name.is_some() || number.as_rational().is_some() || number.as_quadratic().is_some())
                .then(|| number.display(name.as_deref().unwrap_or("")))
        });
        number
            .ok()
            .flatten()
            .filter(|short| short.len() < plain.len())
            .unwrap_or(plain)
    }

    fn written(&self, value: &RatFunc, names: &dyn Fn(Var) -> String) -> String {
        let name = |var| self.name(var, names);
        let text = if self.symbols(value).is_empty() {
            value.display_constant(&name)
        } else {
            value.display(&name)
        };
        budget::spend(text.len() as u64);
        text
    }

    /// A symbol's name, or an atom's formula.
    pub fn name(&self, var: Var, names: &dyn Fn(Var) -> String) -> String {
        let Some(atom) = self.atom(var) else {
            return names(var);
        };
        let arguments: Vec<_> = atom
            .arguments()
            .iter()
            .map(|a| self.written(a, names))
            .collect();
        let arguments = arguments.join(", ");
        let function = match atom {
            Atom::Symbol(like) => return self.name(*like, names),
            Atom::Pi => return "pi".into(),
            Atom::Root(symbol) => {
                let (symbol, root) = (
                    self.name(*symbol, names),
                    self.tower.get(var).expect("a constant"),
                );
                if let Some(value) = root.rational() {
                    return format!("({value})");
                }
                let poly = root.polynomial().display(&|v| {
                    if v == var {
                        symbol.clone()
                    } else {
                        self.name(v, names)
                    }
                });
                let ends = root.first_bounds();
                return format!("root({poly}, {symbol}, {}, {})", ends.lower(), ends.upper());
            }
            Atom::Radical(2, _) => "sqrt",
            Atom::Radical(3, _) => "cbrt",
            Atom::Radical(order, _) => return format!("(({arguments})^(1/{order}))"),
            Atom::Abs(_) => "abs",
            Atom::Max(..) => "max",
            Atom::Min(..) => "min",
            Atom::Exp(_) => "exp",
            Atom::Sin(_) => "sin",
            Atom::Cos(_) => "cos",
            Atom::Atan(_) => "atan",
            Atom::Log(_) => "log",
        };
        format!("{function}({arguments})")
    }
}
