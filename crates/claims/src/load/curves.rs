//! Curves, and the figures that show them.

use knotary_notation::Expr;

use super::claims::SHAPES;
use super::entry::{Entries, Entry};
use super::limits;
use super::loader::Loader;
use super::source::{Fault, Result, excerpt};
use crate::curve::{Curve, Setting, Slopes};
use crate::paper::Figure;
use crate::scheme::Scheme;
use crate::table::Role;

impl Loader<'_> {
    /// The scheme, for something at `field` that cannot do without one.
    pub(super) fn needed_scheme(&self, field: Entry) -> Result<&Scheme> {
        self.paper.scheme.as_ref().ok_or_else(|| {
            Fault::new(
                field.key_span(),
                format!("`{}` needs a [scheme] table", excerpt(field.key)),
            )
        })
    }

    pub(super) fn curve(&mut self, field: Entry) -> Result<()> {
        let fields = field.table(&[
            "label",
            "data",
            "x",
            "y",
            "slopes",
            "end_slopes",
            "second_derivatives",
            "parameters",
            "formula",
        ])?;
        let scheme = self.needed_scheme(field)?.clone();
        let fault = |message: String| Fault::new(field.key_span(), message);
        let mut values = |key: &str, role| match fields.get(key) {
            Some(list) => self.formulas(list),
            None => self
                .data_column(&fields, |name| self.paper.plays(name, role), 0)?
                .ok_or_else(|| {
                    fault(format!("this curve has no `{key}`")).help(format!(
                        "list them, or name under `data` a table with a column `{key}`"
                    ))
                }),
        };
        let (x, y) = (values("x", Role::Knot)?, values("y", Role::Value)?);
        let count = x.len();
        if count < 2 {
            return Err(fault("a curve needs at least two knots".into()));
        }
        let counted = |what, values, wanted| counted(field, count, what, values, wanted);
        let y = counted("y", y, count)?;

        let (slopes, ends) = self.slopes(field, &fields, &scheme, count)?;
        let second_derivatives =
            match (fields.get("second_derivatives"), &scheme.second_derivatives) {
                (Some(list), None) => {
                    return Err(list.fault("the [scheme] names no second derivatives"));
                }
                (Some(list), _) => Some(self.formulas(list)?),
                (None, names) => self.data_column(
                    &fields,
                    |name| names.as_ref().is_some_and(|names| name == names[0]),
                    0,
                )?,
            };
        let second_derivatives = second_derivatives.map_or(Ok(Vec::new()), |given| {
            counted("second_derivatives", given, count)
        })?;
        let parameters = self.parameters(field, &fields, &scheme, count)?;
        let formula = fields
            .get("formula")
            .map(|field| self.formula(field))
            .transpose()?
            .map(|formula| formula.expr);
        let label = fields
            .prose("label")?
            .unwrap_or_else(|| field.key.to_owned());
        self.paper.curves.insert(
            field.key.to_owned(),
            Curve {
                label,
                x,
                y,
                slopes,
                ends,
                second_derivatives,
                parameters,
                formula,
            },
        );
        Ok(())
    }

    /// The slopes of a curve with `count` knots, and those at its ends if they are given apart.
    fn slopes(
        &mut self,
        field: Entry,
        fields: &Entries,
        scheme: &Scheme,
        count: usize,
    ) -> Result<(Slopes, Option<[Expr; 2]>)> {
        let fault = |message: String| Fault::new(field.key_span(), message);
        let counted = |what: &str, values, wanted| counted(field, count, what, values, wanted);
        let rules = [
            ("mean", &Slopes::Mean),
            ("limited mean", &Slopes::LimitedMean),
            ("forward", &Slopes::Forward),
            ("c2", &Slopes::C2),
        ];
        let column = |loader: &Self| {
            loader.data_column(fields, |name| loader.paper.plays(name, Role::Slope), 0)
        };
        let slopes = match fields.get("slopes") {
            Some(list) if list.is_list() => {
                Slopes::Given(counted("slopes", self.formulas(list)?, count)?)
            }
            Some(rule) => rule.choice(&rules)?.clone(),
            None if scheme.next_slope.is_some() => Slopes::Forward,
            None => column(self)?.map_or(Ok(Slopes::Free), |given| {
                counted("slopes", given, count).map(Slopes::Given)
            })?,
        };
        let mut ends = None;
        if let Some(given) = fields.get("end_slopes") {
            let [left, right] = given.pair()?;
            ends = Some([self.formula(left)?.expr, self.formula(right)?.expr]);
        } else if matches!(slopes, Slopes::C2) {
            let given = column(self)?.ok_or_else(|| fault("slopes from the C2 system need `end_slopes`, or a column of slopes to take them from".into()))?;
            let given = counted("slopes", given, count)?;
            ends = Some([given[0].clone(), given[count - 1].clone()]);
        }
        match (&slopes, scheme.right_slope()) {
            (Slopes::Free, _) if ends.is_some() => {
                return Err(fault("`end_slopes` needs `slopes`".into()));
            }
            (Slopes::Free, _) | (_, Some(_)) => {}
            (_, None) => {
                return Err(fault(
                    "this curve has slopes, but the [scheme] names none".into(),
                ));
            }
        }

        Ok((slopes, ends))
    }

    fn parameters(
        &mut self,
        field: Entry,
        fields: &Entries,
        scheme: &Scheme,
        count: usize,
    ) -> Result<Vec<(String, Setting)>> {
        let counted = |what: &str, values, wanted| counted(field, count, what, values, wanted);
        let mut given: Vec<(String, Setting)> = Vec::new();
        for entry in fields.entries_of("parameters", limits::LIST)? {
            let name = self.symbol(entry.key, entry.key_span())?;
            if !scheme.parameters.contains(&name) || given.iter().any(|(other, _)| *other == name) {
                return Err(Fault::new(
                    entry.key_span(),
                    format!("`{name}` is not a parameter of the [scheme], or is given twice"),
                ));
            }
            let setting = if entry.is_list() {
                Setting::Each(counted(&name, self.formulas(entry)?, count - 1)?)
            } else {
                Setting::Rule(self.formula(entry)?.expr)
            };
            given.push((name, setting));
        }
        let mut parameters = Vec::new();
        for name in scheme
            .parameters
            .iter()
            .filter(|name| given.iter().all(|(other, _)| other != *name))
        {
            if let Some(mut cells) = self.data_column(fields, |column| column == name, 1)? {
                // A table may fill the row of the last knot, where no interval starts.
                cells.truncate(if cells.len() == count {
                    count - 1
                } else {
                    cells.len()
                });
                parameters.push((
                    name.clone(),
                    Setting::Each(counted(name, cells, count - 1)?),
                ));
            }
        }
        parameters.extend(given);

        Ok(parameters)
    }

    fn formulas(&mut self, list: Entry) -> Result<Vec<Expr>> {
        list.list(limits::ROWS)?
            .into_iter()
            .map(|item| Ok(self.formula(item)?.expr))
            .collect()
    }

    /// The first column of a curve's tables whose name is `wanted`. It may end in `spare` blanks.
    fn data_column(
        &self,
        curve: &Entries,
        wanted: impl Fn(&str) -> bool,
        spare: usize,
    ) -> Result<Option<Vec<Expr>>> {
        let mut found = None;
        for field in curve.list("data", limits::LIST)? {
            let table = self.named_table(field)?;
            let Some(name) = table
                .columns
                .iter()
                .find(|name| wanted(name))
                .filter(|_| found.is_none())
            else {
                continue;
            };
            let cells = table.column(name).unwrap_or_default();
            let filled: Vec<Expr> = cells
                .iter()
                .map_while(|cell| cell.map(|cell| cell.expr.clone()))
                .collect();
            if filled.len() + spare < cells.len() {
                return Err(field.fault(format!(
                    "row {} of this table has no `{name}`",
                    filled.len() + 1
                )));
            }
            found = Some(filled);
        }
        Ok(found)
    }

    /// The curve that a field names.
    pub(super) fn named_curve(&self, field: Entry) -> Result<&Curve> {
        let name = field.text()?;
        self.paper.curves.get(name).ok_or_else(|| {
            field
                .fault(format!("there is no [curve.{}]", excerpt(name)))
                .among(name, self.paper.curves.keys().map(String::as_str))
        })
    }

    pub(super) fn figure(&mut self, field: Entry) -> Result<()> {
        let fields = field.table(&[
            "id",
            "at",
            "caption",
            "curves",
            "derivative",
            "shape",
            "axes",
        ])?;
        let id = fields.require("id")?;
        let name = id.text()?;
        if name.is_empty()
            || name.len() > 100
            || !name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
        {
            return Err(id.fault("a figure's id names its file, so it may hold only ASCII letters, digits, `-` and `_`"));
        }
        if self
            .paper
            .figures
            .iter()
            .any(|figure| figure.id.eq_ignore_ascii_case(name))
        {
            return Err(id.fault(format!("two figures have the id `{name}`")));
        }
        let listed = fields.require("curves")?;
        let curve = |field: Entry| {
            self.named_curve(field)
                .and_then(|_| Ok(field.text()?.to_owned()))
        };
        let curves: Vec<String> = listed
            .list(limits::LIST)?
            .into_iter()
            .map(curve)
            .collect::<Result<_>>()?;
        self.count_parts(
            listed.span(),
            curves
                .iter()
                .map(|name| self.paper.curves[name].x.len())
                .sum(),
        )?;
        if curves.is_empty() {
            return Err(listed.fault("a figure needs a curve"));
        }
        let axes = match fields.get("axes").map(Entry::pair).transpose()? {
            Some([x, y]) => [x.text()?, y.text()?],
            None => ["x", "y"],
        };
        let at = fields.prose("at")?;
        self.paper.figures.push(Figure {
            id: name.to_owned(),
            caption: fields
                .prose("caption")?
                .unwrap_or_else(|| curves.join(", ")),
            at,
            curves,
            derivative: fields
                .get("derivative")
                .map_or(Ok(0), |order| order.whole(0..=3))?,
            shape: fields
                .get("shape")
                .map(|shape| shape.choice(&SHAPES.map(|shape| (shape.name(), shape))))
                .transpose()?,
            axes: axes.map(str::to_owned),
        });
        Ok(())
    }
}

/// `values`, if they are as many as the curve at `field` needs with its `count` knots.
fn counted(
    field: Entry,
    count: usize,
    what: &str,
    values: Vec<Expr>,
    wanted: usize,
) -> Result<Vec<Expr>> {
    let found = values.len();
    if found == wanted {
        return Ok(values);
    }
    let message = format!(
        "with {count} knots, this curve needs {wanted} values of `{what}`, but has {found}"
    );
    Err(Fault::new(field.key_span(), message))
}
