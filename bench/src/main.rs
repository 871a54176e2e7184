//! Times the spline library beside its peers, on the same data in one run, and prints Markdown.
//!
//! `PYTHON` names an interpreter that has SciPy; the default is `python3`.

use std::error::Error;
use std::hint::black_box;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

use cpu_time::ProcessTime;
use knotary_spline::{Curve, Fitter, Shape, Smoothness};
use peroxide::numerical::spline::{CubicHermiteSpline, SlopeMethod, Spline};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Each time is the best of at least this many runs, and of at least a second of them. It is
/// processor time, which other work on the machine disturbs less than it does the clock.
const RUNS: usize = 7;
const POINTS: usize = 1_000_000;

#[derive(Clone, Copy)]
enum Kind {
    /// A smooth function, on which the cubic spline is monotone already.
    Smooth,
    /// Random rises, of which about half need tension.
    Rough,
}

/// Rising data on uneven knots.
fn data(kind: Kind, count: usize) -> (Vec<f64>, Vec<f64>) {
    let mut random = fastrand::Rng::with_seed(1);
    let mut sums = |least: f64| {
        let mut sum = 0.0;
        (0..count)
            .map(|_| {
                sum += least + random.f64();
                sum
            })
            .collect::<Vec<f64>>()
    };
    let x = sums(0.1);
    let y = match kind {
        Kind::Smooth => x.iter().map(|x| x + 9.0 * (x / 10.0).sin()).collect(),
        Kind::Rough => sums(1e-6),
    };
    (x, y)
}

fn best<T>(mut work: impl FnMut() -> T) -> f64 {
    let (start, mut times) = (Instant::now(), Vec::new());
    while times.len() < RUNS || start.elapsed().as_secs_f64() < 1.0 {
        let start = ProcessTime::now();
        black_box(work());
        times.push(start.elapsed().as_secs_f64());
    }
    times.into_iter().fold(f64::MAX, f64::min)
}

/// SciPy's time to evaluate `points`, or to fit if there are none.
fn scipy(x: &[f64], y: &[f64], points: &[f64]) -> Result<f64> {
    let python = std::env::var("PYTHON").unwrap_or("python3".into());
    let mut child = Command::new(&python)
        .args(["-c", include_str!("../scipy_peer.py")])
        .args([RUNS, x.len(), points.len()].map(|number| number.to_string()))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let bytes: Vec<u8> = [x, y, points]
        .concat()
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect();
    let sent = child.stdin.take().ok_or("no pipe")?.write_all(&bytes);
    let output = child.wait_with_output()?;
    if sent.is_err() || !output.status.success() {
        return Err(format!(
            "{python} could not run SciPy; set PYTHON to an interpreter that has it"
        )
        .into());
    }
    Ok(String::from_utf8(output.stdout)?.trim().parse()?)
}

/// A certified fit from borrowed data.
fn fit(smoothness: Smoothness, x: &[f64], y: &[f64]) -> Curve {
    let fit = Fitter::new()
        .smoothness(smoothness)
        .fit(x.to_vec(), y.to_vec())
        .expect("usable data");
    assert!(fit.curve.shapes().contains(&Shape::Increasing) && fit.joints.is_empty());

    fit.curve
}

fn evaluation() -> Result<()> {
    let (x, y) = data(Kind::Rough, 1000);
    let mut random = fastrand::Rng::with_seed(2);
    let shuffled: Vec<f64> = (0..POINTS)
        .map(|_| x[0] + (x[999] - x[0]) * random.f64())
        .collect();
    let mut sorted = shuffled.clone();
    sorted.sort_by(f64::total_cmp);
    let ours = fit(Smoothness::C2, &x, &y);
    let peroxide = CubicHermiteSpline::from_nodes(&x, &y, SlopeMethod::Quadratic)?;
    let mut reused = vec![0.0; POINTS];

    println!("Evaluating 1e6 points on 1,000 uneven knots, in ns a point:\n");
    println!(
        "| Order | knotary | with a new vector | SciPy | peroxide | interpn | memory copy | Times SciPy | Times the faster crate |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
    for (order, points) in [("sorted", &sorted), ("random", &shuffled)] {
        let own = best(|| {
            ours.values(points, black_box(&mut reused))
                .expect("points within the data")
        });
        // SciPy and peroxide always allocate their results.
        let allocating = best(|| {
            let mut values = vec![0.0; POINTS];
            ours.values(points, &mut values)
                .expect("points within the data");
            values
        });
        let times = [
            own,
            allocating,
            scipy(&x, &y, points)?,
            best(|| peroxide.eval_vec(points)),
            best(|| {
                interpn::multicubic::rectilinear::interpn(&[&x], &y, false, &[points], &mut reused)
                    .expect("a grid")
            }),
            best(|| black_box(&mut reused).copy_from_slice(points)),
        ];
        let cells = times
            .map(|time| format!("{:.2}", time * 1e9 / POINTS as f64))
            .join(" | ");
        println!(
            "| {order} | {cells} | {:.1} | {:.1} |",
            times[2] / own,
            times[3].min(times[4]) / own
        );
    }
    Ok(())
}

fn fitting() -> Result<()> {
    println!("\nFitting 1e6 monotone points, in ms:\n");
    println!(
        "| Data | SciPy's PCHIP | C1 | C2 | C1 over SciPy | C2 over SciPy | C1 and a first batch |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    for (name, kind) in [("smooth", Kind::Smooth), ("rough", Kind::Rough)] {
        let (x, y) = data(kind, POINTS);
        let peer = scipy(&x, &y, &[])? * 1e3;
        let [c1, c2] = [Smoothness::C1, Smoothness::C2]
            .map(|smoothness| best(|| fit(smoothness, &x, &y)) * 1e3);
        println!(
            "| {name} | {peer:.0} | {c1:.0} | {c2:.0} | {:.2} | {:.2} | {:.0} |",
            c1 / peer,
            c2 / peer,
            best(|| fit_and_evaluate(Smoothness::C1, &x, &y)) * 1e3
        );
    }
    println!("\nGrowth, on rough data:\n");
    println!(
        "| Knots | C1, ns a knot | C2, ns a knot | C2, peak bytes a knot |\n|--:|--:|--:|--:|"
    );
    for count in [100_000, 1_000_000, 10_000_000] {
        let (x, y) = data(Kind::Rough, count);
        let [c1, c2] = [Smoothness::C1, Smoothness::C2]
            .map(|smoothness| best(|| fit(smoothness, &x, &y)) * 1e9 / count as f64);
        let memory = Command::new(std::env::current_exe()?)
            .args(["memory", &count.to_string()])
            .output()?;
        println!(
            "| {count} | {c1:.0} | {c2:.0} | {} |",
            String::from_utf8(memory.stdout)?.trim()
        );
    }
    Ok(())
}

/// A fit and a first batch, which builds the table of intervals.
fn fit_and_evaluate(smoothness: Smoothness, x: &[f64], y: &[f64]) -> Curve {
    let curve = fit(smoothness, x, y);
    curve.values(&x[..64], &mut [0.0; 64]).expect("knots");
    curve
}

/// The growth of a fresh process's peak resident size during one fit. Only Linux reports it.
fn memory(count: usize) -> Option<usize> {
    let kilobytes = |field: &str| -> Option<usize> {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        status
            .split_once(field)?
            .1
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    let (x, y) = data(Kind::Rough, count);
    let before = kilobytes("VmRSS:")?;
    black_box(fit_and_evaluate(Smoothness::C2, &x, &y));
    Some((kilobytes("VmHWM:")? - before) * 1024 / count)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => evaluation().and_then(|()| fitting()),
        ["evaluation"] => evaluation(),
        ["fitting"] => fitting(),
        ["memory", count] => {
            println!(
                "{}",
                memory(count.parse()?).map_or("not measured".into(), |bytes| bytes.to_string())
            );
            Ok(())
        }
        _ => Err("the only arguments are `evaluation` and `fitting`".into()),
    }
}
