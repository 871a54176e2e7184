//! `knotary control`.

use std::cmp::Ordering;
use std::path::PathBuf;

use knotary_algebra::{RatFunc, Rational, Var};
use knotary_spline::{Control, Scheme, Span, Stretch, Target, slopes};
use miette::{Result, miette};

use crate::curves::{self, Settings, Source, list_parameters, plainly, with_decimal};
use crate::data::{self, Series};
use crate::{Status, output};

/// The variable x, which comes after any scheme's parameters.
const X: Var = Var(99);
/// The powers of 2 tried for the other free parameters, when no one parameter is enough.
const SEARCH: [i64; 11] = [0, 1, -1, 2, -2, 4, -4, 8, -8, 16, -16];

/// Find parameters with which a curve takes a value or a slope, inflects, or bends one way at a point
///
/// Answers are exact. Each parameter that is not given is solved for in turn, with the others at
/// their defaults. If the target is out of reach, the reachable range is given and the exit status is 1.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("target").required(true), after_help = "\
Examples:
  knotary control data.csv --at 0.5 --value 4 --param alpha=1.5,beta=0.5
  knotary control data.csv --at 0.6 --inflection --param beta=1/2,gamma=1
  knotary control data.csv --scheme liu-2016 --at 2.5 --slope 5 --param W=13")]
pub(crate) struct Args {
    /// A table of x and y, and perhaps slopes; `-` for standard input
    data: PathBuf,
    /// The point to control
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    at: String,
    /// Take this value there
    #[arg(long, value_name = "Y", group = "target", allow_hyphen_values = true, value_parser = curves::number)]
    value: Option<Rational>,
    /// Have this slope there
    #[arg(long, value_name = "M", group = "target", allow_hyphen_values = true, value_parser = curves::number)]
    slope: Option<Rational>,
    /// Change between convex and concave there
    #[arg(long, group = "target")]
    inflection: bool,
    /// Have a positive second derivative there
    #[arg(long, group = "target")]
    convex: bool,
    /// Have a negative second derivative there
    #[arg(long, group = "target")]
    concave: bool,
    /// A scheme's name, as for `fit`, or a claim file with a [scheme] table
    #[arg(long, value_name = "NAME|FILE", default_value = "karim-2014")]
    scheme: String,
    /// Parameters to hold fixed. liu-2016 also takes U and W, for its first and last interval
    #[arg(long, value_name = "NAME=VALUE,…", value_delimiter = ',', value_parser = curves::assignment)]
    param: Vec<(String, Rational)>,
    /// Solve for this parameter alone
    #[arg(long, value_name = "NAME")]
    solve: Option<String>,
    #[command(flatten)]
    reading: data::Options,
}

/// A request, with all that its answer is written from.
struct Problem {
    scheme: Scheme,
    control: Control,
    target: Target,
    /// Such as `S'(1/2)`.
    quantity: String,
    /// The local variable, in x.
    theta: RatFunc,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let scheme = curves::scheme(&args.scheme)?;
    let (sources, data) = curves::read_data(&args.data, &args.reading)?;
    let ([source], [data]) = (&sources[..], &data.series[..]) else {
        return Err(miette!("control takes one column of y at a time"));
    };
    let mut settings = Settings::new(&scheme, &args.param)?;
    if let Some(name) = &args.solve {
        let unknown = scheme.parameter(name).map_err(plainly)?;
        settings.values = settings.filled(&scheme).into_iter().map(Some).collect();
        settings.values[unknown] = None;
    }
    if scheme.parameters().is_empty() {
        return Err(miette!("{scheme} has no parameter to control"));
    }
    if !settings.values.contains(&None) {
        return Err(miette!(
            help = "leave one out, or name it with --solve",
            "every parameter is given, so none is left to solve for"
        ));
    }
    let (text, status) = curves::bounded(|| {
        let (problem, heading) = Problem::new(args, scheme, source, data, &settings)?;
        let (answer, status) = problem.answer(&settings.values)?;
        Ok((heading + &answer, status))
    })?;
    output::print(&text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}"))?;
    Ok(status)
}

impl Problem {
    fn new(
        args: &Args,
        scheme: Scheme,
        source: &Source,
        data: &Series,
        settings: &Settings,
    ) -> Result<(Self, String)> {
        let at = &curves::place("--at", &args.at, source.axis)?;
        let (x, y, last) = (data.x.to_vec(), data.y.to_vec(), data.x.len() - 1);
        if *at < x[0] || *at > x[last] {
            let [at, from, to] = [at, &x[0], &x[last]].map(|x| x.to_decimal(17));
            return Err(miette!(
                "{}: x = {at} is outside the data, which run from {from} to {to}",
                source.name
            ));
        }
        let i = x[1..last].partition_point(|knot| knot <= at);
        let step = &x[i + 1] - &x[i];
        // A slope depends on two points to either side at most.
        let near = i.saturating_sub(2)..(i + 4).min(last + 1);
        let (found, origin) = match &data.slopes {
            Some(_) if scheme.uses_values_alone() => {
                return Err(miette!(
                    "{scheme} works from values alone, and takes no slopes"
                ));
            }
            Some(given) => (Ok(given[near.clone()].to_vec()), "given"),
            None if scheme.uses_values_alone() => (
                slopes::forward(&x[near.clone()], &y[near.clone()]),
                "forward differences",
            ),
            None => (
                slopes::arithmetic_mean(&x[near.clone()], &y[near.clone()]),
                "arithmetic means",
            ),
        };
        let found = found.map_err(plainly)?;
        let mut ends = [i, i + 1].map(|k| found[k - near.start].clone());
        let mut shown = ends.each_ref().map(Rational::to_string);
        if let Some(w) = settings.liu_w.as_ref().filter(|_| i + 1 == last) {
            ends[1] = slopes::liu_last(w, &step, &y[last]);
            shown[1] = format!("{} from W = {w}", ends[1]);
        }
        let theta = (at - &x[i]) / &step;
        let span = Span {
            step: step.clone(),
            values: [y[i].clone(), y[i + 1].clone()],
            slopes: ends,
        };
        let mut control = Control::new(&scheme, &span, &theta).map_err(plainly)?;
        if let Some(u) = settings.liu_u.clone().filter(|_| i == 0) {
            shown[0] = format!("that of U = {u}");
            control = control.with_liu_u(u);
        }

        let target = match (&args.value, &args.slope) {
            (Some(value), _) => Target::Value(value.clone()),
            (_, Some(slope)) => Target::Slope(slope.clone()),
            _ if args.inflection => Target::Inflection,
            _ if args.convex => Target::Convex,
            _ => Target::Concave,
        };
        let quantity = format!("S{}({at})", "'".repeat(target.order() as usize));
        let goal = match target.comparison() {
            (_, Ordering::Greater) => "> 0".into(),
            (_, Ordering::Less) => "< 0".into(),
            _ if target == Target::Inflection => "= 0, with a change of sign".into(),
            (level, _) => format!("= {level}"),
        };
        let heading = format!(
            "Scheme: {scheme}\nInterval: [{}, {}], values {} and {}, slopes {} and {} ({origin})\nTarget: {quantity} {goal}\n",
            x[i],
            x[i + 1],
            y[i],
            y[i + 1],
            shown[0],
            shown[1]
        );
        let theta = (RatFunc::var(X) - RatFunc::from(x[i].clone())) / RatFunc::from(step);
        Ok((
            Self {
                scheme,
                control,
                target,
                quantity,
                theta,
            },
            heading,
        ))
    }

    fn name(&self, var: Var) -> String {
        self.scheme
            .parameters()
            .get(usize::from(var.0))
            .map_or("x".into(), |p| p.name.clone())
    }

    fn show(&self, formula: &RatFunc) -> String {
        formula.display(&|var| self.name(var))
    }

    /// A curve as one expanded polynomial over another, as the papers print their examples.
    fn show_expanded(&self, curve: &RatFunc) -> String {
        let (above, below) = curve.fraction();
        let is_negative = below
            .terms()
            .last()
            .is_some_and(|term| term.1.sign().is_lt());
        let [above, below] = [above, below]
            .map(|poly| if is_negative { -poly } else { poly }.display(&|var| self.name(var)));
        if below == "1" {
            above
        } else {
            format!("({above})/({below})")
        }
    }

    fn answer(&self, given: &[Option<Rational>]) -> Result<(String, Status)> {
        let free: Vec<usize> = (0..given.len()).filter(|&k| given[k].is_none()).collect();
        let formula = self
            .control
            .formula(self.target.order(), given)
            .map_err(plainly)?;
        let mut text = format!("Formula: {} = {}\n", self.quantity, self.show(&formula));
        if let (level, Ordering::Equal) = self.target.comparison() {
            let equation = (formula - RatFunc::from(level)).numerator().clone();
            if !equation.is_constant() {
                text += &format!("Control equation: {} = 0\n", self.show(&equation.into()));
            }
        }
        let mut is_met = false;
        for &k in &free {
            let mut parameters: Vec<_> = given
                .iter()
                .zip(self.scheme.defaults())
                .map(|(own, default)| own.clone().or(Some(default)))
                .collect();
            parameters[k] = None;
            let solutions = self
                .control
                .solve(&self.target, &parameters)
                .map_err(plainly)?;
            is_met |= !solutions.is_empty();
            text += &self.section(&parameters, k, &solutions)?;
        }
        if !is_met && free.len() > 1 {
            match self.search(given, &free) {
                Some((parameters, k, solutions)) => {
                    text += &self.section(&parameters, k, &solutions)?;
                    is_met = true;
                }
                None => {
                    text += "\nA search over several parameters at once found no solution either, which does not rule one out.\n"
                }
            }
        }
        Ok((
            text,
            if is_met {
                Status::Success
            } else {
                Status::Unexpected
            },
        ))
    }

    /// Solves for each free parameter, with two of the others on a grid of powers of 2.
    fn search(
        &self,
        given: &[Option<Rational>],
        free: &[usize],
    ) -> Option<(Vec<Option<Rational>>, usize, Vec<Stretch>)> {
        let mut grid: Vec<[i64; 2]> = SEARCH
            .iter()
            .flat_map(|a| SEARCH.map(|b| [*a, b]))
            .collect();
        grid.sort_by_key(|[a, b]| a.abs() + b.abs());
        grid.iter()
            .flat_map(|powers| free.iter().map(move |&k| (powers, k)))
            .find_map(|(powers, k)| {
                let (mut parameters, mut powers) = (given.to_vec(), powers.iter());
                for &other in free.iter().filter(|other| **other != k) {
                    parameters[other] = Some(
                        powers
                            .next()
                            .map_or(self.scheme.parameters()[other].default.clone(), |e| {
                                Rational::power_of_two(*e)
                            }),
                    );
                }
                let solutions = self
                    .control
                    .solve(&self.target, &parameters)
                    .ok()
                    .filter(|found| !found.is_empty())?;
                Some((parameters, k, solutions))
            })
    }

    /// What varying parameter `k` alone achieves.
    fn section(
        &self,
        parameters: &[Option<Rational>],
        k: usize,
        solutions: &[Stretch],
    ) -> Result<String> {
        let parameter = &self.scheme.parameters()[k];
        let (name, others) = (&parameter.name, list_parameters(&self.scheme, parameters));
        let held = if others.is_empty() {
            others
        } else {
            format!(", with {others}")
        };
        let mut text = format!("\nVarying {name} over {}{held}:\n", parameter.range_text());
        for solution in solutions {
            text += &format!("  {name} {}\n", member(solution, name));
            let mut chosen = parameters.to_vec();
            chosen[k] = solution.example().as_rational().cloned();
            let example = chosen[k]
                .as_ref()
                .filter(|_| solution.single().is_none())
                .map(|value| format!("for {name} = {value}: "));
            let curve = self
                .control
                .piece(&chosen)
                .map_err(plainly)?
                .value(&self.theta);
            text += &format!(
                "    {}S(x) = {}\n",
                example.unwrap_or_default(),
                self.show_expanded(&curve)
            );
        }
        if solutions.is_empty() {
            text += &format!("  out of reach: no {name} meets the target\n");
        }
        let reach = self
            .control
            .reach(self.target.order(), parameters)
            .map_err(plainly)?;
        if reach.is_empty() {
            return Ok(
                text + &format!("  with every {name}, the piece has a pole on the interval\n")
            );
        }
        let reach: Vec<_> = reach.iter().map(|stretch| member(stretch, "y")).collect();
        Ok(text + &format!("  reachable: {} {}\n", self.quantity, reach.join(", or ")))
    }
}

/// Such as "= 1/2 = 0.5" or "in (0, 11/2], in decimals (0, 5.5]".
fn member(stretch: &Stretch, variable: &str) -> String {
    if let Some(value) = stretch.single() {
        return format!("= {}", with_decimal(value, variable));
    }
    let (exact, decimal) = (
        stretch.display(|x| x.display(variable)),
        stretch.display(|x| x.to_decimal(10)),
    );
    if exact == decimal {
        format!("in {exact}")
    } else {
        format!("in {exact}, in decimals {decimal}")
    }
}
