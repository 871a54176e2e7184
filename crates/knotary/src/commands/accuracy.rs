//! `knotary accuracy`.

use knotary_algebra::{RatFunc, Rational};
use knotary_spline::Accuracy;
use miette::{Result, miette};

use crate::curves::{self, Settings, list_parameters, plainly};
use crate::{Status, output};

/// The derivative for which the papers state their constant c_i.
const PAPERS_ORDER: u32 = 3;

/// Give a scheme's true order, its Peano kernel and its error constants
///
/// The analysis is of one interval of length h, with fixed parameters and the function's true slopes.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  knotary accuracy --scheme hermite
  knotary accuracy --scheme abbas-2012-monotone --param gamma=1 --digits 20
  knotary accuracy --scheme mine.toml --derivative 2 --kernel")]
pub(crate) struct Args {
    /// A scheme's name, as for `fit`, or a claim file with a [scheme] table
    #[arg(long, value_name = "NAME|FILE", default_value = "abbas-2012-monotone")]
    scheme: String,
    /// The scheme's parameters; the others keep their defaults
    #[arg(long, value_name = "NAME=VALUE,…", value_delimiter = ',', value_parser = curves::assignment)]
    param: Vec<(String, Rational)>,
    /// Bound the error by the derivative of order N [default: the true order, and 3]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=12))]
    derivative: Option<u32>,
    /// The significant digits of each constant, all of them certain
    #[arg(long, default_value_t = 7, value_parser = clap::value_parser!(u32).range(1..=100))]
    digits: u32,
    /// Print the Peano kernels too
    #[arg(long)]
    kernel: bool,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let scheme = curves::scheme(&args.scheme)?;
    let settings = Settings::new(&scheme, &args.param)?;
    if settings.liu_u.is_some() || settings.liu_w.is_some() {
        return Err(miette!(
            "the analysis is of an inner interval, which has no free U or W"
        ));
    }
    let values = settings.filled(&scheme);
    let listed = list_parameters(
        &scheme,
        &values.iter().cloned().map(Some).collect::<Vec<_>>(),
    );
    let mut text = format!(
        "Scheme: {scheme}{}{listed}\n",
        if listed.is_empty() { "" } else { ", with " }
    );
    text += if scheme.uses_values_alone() {
        "Data: the values of f at evenly spaced knots\n"
    } else {
        "Data: the values and true slopes of f\n"
    };
    text += &curves::bounded(|| analyse(args, &Accuracy::new(&scheme, &values).map_err(plainly)?))?;
    output::print(&text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}"))?;
    Ok(Status::Success)
}

fn analyse(args: &Args, accuracy: &Accuracy) -> Result<String> {
    let order = accuracy.order();
    let mut text = match accuracy.degree() {
        Some(degree) => format!("Reproduces: polynomials up to degree {degree}\n"),
        None => "Reproduces: not even constants\n".into(),
    };
    text += &format!("True order: {order}\n");
    text += &format!(
        "Leading error: f - S = E {} + …, with E = {}\n",
        term(order),
        show(&accuracy.defect(order))
    );

    let mut orders = args
        .derivative
        .map_or(vec![order, PAPERS_ORDER], |n| vec![n]);
    orders.retain(|n| *n > 0);
    orders.dedup();
    for n in orders {
        let label = if n == PAPERS_ORDER {
            " (the papers' c_i)"
        } else {
            ""
        };
        text += &format!(
            "\nBy the derivative of order {n}{label}:\n  c = {}\n",
            constant(accuracy, n, args.digits)?
        );
        let bound = format!("|f - S| <= c {} max|{}|", power(n), derivative(n));
        if n <= order {
            text += &format!("  {bound}, and no smaller c will do\n");
        } else {
            text += &format!(
                "  {bound} is false, since the true order is {order}. It needs these terms too:\n"
            );
            for (k, defect) in (order..n)
                .map(|k| (k, accuracy.defect(k)))
                .filter(|(_, defect)| !defect.is_zero())
            {
                text += &format!("    |E {}|, with E = {}\n", term(k), show(&defect));
            }
        }
        if args.kernel {
            let stretches = ["0 < tau < theta", "theta < tau < 1", "1 < tau < 2"];
            for (part, stretch) in accuracy.kernel(n).map_err(plainly)?.iter().zip(stretches) {
                text += &format!("  for {stretch}: K = {}\n", show(part));
            }
        }
    }
    Ok(text)
}

/// The constant, enclosed ever more closely until both ends round alike.
fn constant(accuracy: &Accuracy, n: u32, digits: u32) -> Result<String> {
    let tenth = |places: u32| Rational::from(10).pow(-(places as i32));
    let mut enclosure = accuracy.constant(n, &tenth(3)).map_err(plainly)?;
    for _ in 0..12 {
        let tolerance = enclosure.upper() * tenth(digits.max(12) + 2);
        let ends =
            [enclosure.lower(), enclosure.upper()].map(|end| end.to_decimal(digits as usize));
        if ends[0].parse::<Rational>() == ends[1].parse() && enclosure.width() <= tolerance {
            let decimal = ends.into_iter().max_by_key(String::len).unwrap_or_default();
            let (lower, upper) = (
                enclosure.lower() - &tolerance,
                enclosure.upper() + &tolerance,
            );
            let simplest = Rational::simplest_between(Some(&lower), Some(&upper));
            // Any enclosure holds some fraction. One this simple is hardly there by chance.
            let is_striking = !simplest.is_integer()
                && Rational::from(simplest.denom().pow(2)) * tolerance < tenth(4);
            return Ok(if is_striking {
                format!(
                    "{decimal}, which agrees with {simplest} to {} digits",
                    digits.max(12)
                )
            } else {
                decimal
            });
        }
        enclosure = accuracy
            .constant(n, &(tolerance.min(enclosure.width()) / Rational::from(16)))
            .map_err(plainly)?;
    }
    // The constant sits on a tie between two roundings.
    let middle = enclosure.midpoint().to_decimal(digits as usize + 1);
    Ok(format!(
        "{middle}, rounded from within {}",
        enclosure.width().to_decimal(1)
    ))
}

fn show(formula: &RatFunc) -> String {
    formula.display(&|var| {
        if var == Accuracy::THETA {
            "theta"
        } else {
            "tau"
        }
        .into()
    })
}

fn power(k: u32) -> String {
    if k == 1 { "h".into() } else { format!("h^{k}") }
}

fn derivative(k: u32) -> String {
    if k <= 3 {
        format!("f{}", "'".repeat(k as usize))
    } else {
        format!("f^({k})")
    }
}

fn term(k: u32) -> String {
    format!("{} {}(x0)", power(k), derivative(k))
}
