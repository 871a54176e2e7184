//! Python for SymPy: the file's formulas as written, on top of `runtime.py`.

use std::fmt::Write;

use knotary_engine::{Form, Range, Scope};
use knotary_notation::{Expr, Function, Kind, Names, Relation, Role};

use super::item::{Item, identifier};
use crate::context::Context;

const RUNTIME: &str = include_str!("runtime.py");

pub(super) fn script(context: &Context, items: &[Item]) -> String {
    let writer = Writer {
        scope: &context.paper.scope,
    };
    let (symbols, definitions) = (&writer.scope.symbols, &writer.scope.definitions);
    let mut script = format!("{RUNTIME}\n\n");
    let mut names = Names::new();
    for (name, range) in symbols {
        names.declare(name, Role::Symbol);
        let _ = writeln!(
            script,
            "{} = declare(\"{0}\", lambda: {})",
            writer.name(name),
            writer.range(range)
        );
    }
    for (name, expr) in definitions {
        let _ = writeln!(
            script,
            "{} = cache(lambda: {})",
            writer.name(name),
            writer.expr(expr)
        );
    }
    script += "\n";
    for item in items {
        script += &writer
            .claim(item, &names)
            .unwrap_or_else(|| format!("# {} is left out: it is no formula.\n", item.label));
    }
    script + "\nsys.exit(main())\n"
}

struct Writer<'a> {
    scope: &'a Scope,
}

impl Writer<'_> {
    fn name(&self, name: &str) -> String {
        let symbols = &self.scope.symbols;
        let definition = || Some(symbols.len() + self.scope.definitions.get_index_of(name)?);
        identifier(
            name,
            symbols
                .get_index_of(name)
                .or_else(definition)
                .unwrap_or(usize::MAX),
        )
    }

    fn range(&self, range: &Range) -> String {
        let [(lower, left_open), (upper, right_open)] =
            [(&range.lower, "-sp.oo"), (&range.upper, "sp.oo")].map(|(end, infinite)| {
                let open = if end.as_ref().is_some_and(|end| end.closed) {
                    "False"
                } else {
                    "True"
                };
                (
                    end.as_ref()
                        .map_or(infinite.into(), |end| self.expr(&end.value)),
                    open,
                )
            });
        format!("({lower}, {upper}, {left_open}, {right_open})")
    }

    fn claim(&self, item: &Item, names: &Names) -> Option<String> {
        let question = item.question.as_ref()?;
        let pair = |function: &str, a: &Expr, b: &Expr| {
            format!("{function}({}, {})", self.expr(a), self.expr(b))
        };
        let goal = match &question.form {
            Form::Equals { printed, derived } => pair("Equals", printed, derived),
            Form::Proportional { printed, derived } => pair("Proportional", printed, derived),
            Form::Approximates { printed, derived } => format!(
                "Approximates(\"{}\", {})",
                printed.as_decimal()?,
                self.expr(derived)
            ),
            Form::Holds(relation) => format!("Holds({})", self.expr(relation)),
            Form::Range { .. } => return None,
        };
        let entry = |name: &str, value: &Expr| format!("{}: {}", self.name(name), self.expr(value));
        let with: Vec<_> = question
            .with
            .iter()
            .map(|(name, value)| entry(name, value))
            .collect();
        let read =
            |(name, value): &(String, String)| Some(entry(name, &names.formula(value).ok()?.value));
        let witness: Vec<_> = item
            .decision
            .counterexample
            .iter()
            .map(read)
            .collect::<Option<_>>()?;
        let (with, witness, assume) = (
            with.join(", "),
            witness.join(", "),
            self.list(&question.assume),
        );
        Some(format!(
            "claim(\"{}\", \"{}\", lambda: Claim({goal}, {{{with}}}, [{assume}], {{{witness}}}))\n",
            item.label,
            item.verdict()
        ))
    }

    fn list<'e>(&self, items: impl IntoIterator<Item = &'e Expr>) -> String {
        items
            .into_iter()
            .map(|item| self.expr(item))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// Sums and products are calls, since Python's parser nests long chains of operators too deeply.
    fn expr(&self, expr: &Expr) -> String {
        let call = |function: &str| format!("{function}({})", self.list(expr.children()));
        let marked = |items: &[(bool, Expr)], function: &str, mark: &str| {
            let item = |(marked, item): &(bool, Expr)| {
                if *marked {
                    format!("{mark}({})", self.expr(item))
                } else {
                    self.expr(item)
                }
            };
            format!(
                "{function}({})",
                items.iter().map(item).collect::<Vec<_>>().join(", ")
            )
        };
        match &expr.kind {
            Kind::Number(digits) => format!("sp.Rational(\"{digits}\")"),
            Kind::Name(name) if self.scope.symbols.contains_key(name) => self.name(name),
            Kind::Name(name) => format!("{}()", self.name(name)),
            Kind::Pi => "sp.pi".into(),
            Kind::Infinity => "sp.oo".into(),
            Kind::Group(inner) => self.expr(inner),
            Kind::Sum(terms) => marked(terms, "sp.Add", "-"),
            Kind::Product(factors) => marked(factors, "sp.Mul", "1 / "),
            Kind::Power(..) => call("power"),
            Kind::Call(Function::Forall | Function::Exists, _) => "unsupported()".into(),
            Kind::Call(function, _) => call(&format!("{}_of", function.name())),
            Kind::Compare(first, rest) => {
                let link = |(relation, side): &(Relation, Expr)| {
                    format!(", \"{}\", {}", relation.sign(), self.expr(side))
                };
                format!(
                    "chain({}{})",
                    self.expr(first),
                    rest.iter().map(link).collect::<String>()
                )
            }
            Kind::Not(_) => call("sp.Not"),
            Kind::And(_) => call("sp.And"),
            Kind::Or(_) => call("sp.Or"),
            Kind::Implies(..) => call("sp.Implies"),
            Kind::Iff(..) => call("sp.Equivalent"),
            _ => "unsupported()".into(),
        }
    }
}
