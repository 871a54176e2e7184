//! The outlines of regions in the plane of two symbols, found in `f64`.

use knotary_engine::{Engine, Form, Probe, Question};
use knotary_notation::{Expr, Kind};

use super::setting::Setting;

const COLUMNS: usize = 400;
const ROWS: usize = 240;
const HALVINGS: usize = 12;
/// How far an axis reaches from 0 where nothing marks a length.
const REACH: f64 = 4.0;

/// A closed polygon.
type Outline = Vec<(f64, f64)>;

/// Where a claim holds, in the plane of two symbols. Parts without area are not drawn.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Picture {
    /// The two symbols.
    pub axes: [String; 2],
    /// The least and the greatest value shown of each.
    pub window: [[f64; 2]; 2],
    /// Polygons that together cover the exact region.
    pub exact: Vec<Outline>,
    /// Likewise for the claim's own assumptions on the two symbols, if it has any.
    pub assumed: Vec<Outline>,
}

pub(super) fn of(setting: &Setting) -> Result<Picture, String> {
    let [x, y] = &setting.symbols[..] else {
        return Err("a picture needs two symbols".into());
    };
    let engine = Engine::new(&setting.scope, setting.budget);
    let exact = setting.under(&[])?;
    let probe = |mut parts: Vec<Expr>| {
        parts.push(setting.read(&format!("{x} = {x} and {y} = {y}"))?);
        let question = Question {
            form: Form::Holds(Kind::And(parts).into()),
            with: setting.question.with.clone(),
            assume: Vec::new(),
        };
        engine
            .probe(&question)
            .ok_or_else(|| "an assumption with a quantifier cannot be drawn".to_owned())
    };
    let (region, own) = (
        probe(vec![setting.read(&exact.text)?])?,
        probe(setting.own.clone())?,
    );
    let places = [x, y].map(|name| setting.scope.symbols.get_index_of(name).unwrap_or(0));
    let bounds = Question {
        form: Form::Holds(Kind::And(setting.own.clone()).into()),
        with: setting.question.with.clone(),
        assume: Vec::new(),
    };
    let marks = engine
        .condition(&bounds, &setting.symbols)
        .map(|found| found.landmarks)
        .unwrap_or_default();
    let window = [0, 1].map(|axis| {
        let range = region
            .symbols
            .iter()
            .find(|symbol| usize::from(symbol.0.0) == places[axis]);
        let all = [&exact.landmarks[axis][..], &marks[axis]].concat();
        window(
            &all,
            range.map_or([f64::NEG_INFINITY, f64::INFINITY], |symbol| symbol.1),
        )
    });
    let drawn = |probe: &Probe| {
        let mut point = vec![0.0; setting.scope.symbols.len()];
        outlines(window, &mut |x, y| {
            (point[places[0]], point[places[1]]) = (x, y);
            probe.truth(&point) == Some(true)
        })
    };
    Ok(Picture {
        axes: [x.clone(), y.clone()],
        window,
        exact: drawn(&region),
        assumed: if setting.own.is_empty() {
            Vec::new()
        } else {
            drawn(&own)
        },
    })
}

/// A stretch of a range that holds its landmarks, with a margin.
fn window(marks: &[f64], [least, most]: [f64; 2]) -> [f64; 2] {
    let all = marks
        .iter()
        .copied()
        .chain([least, most])
        .filter(|x| x.is_finite() && (least..=most).contains(x));
    let (low, high) = (
        all.clone().reduce(f64::min).unwrap_or(0.0),
        all.reduce(f64::max).unwrap_or(0.0),
    );
    let margin = if high > low {
        (high - low) / 4.0
    } else {
        REACH.max(low.abs())
    };
    [(low - margin).max(least), (high + margin).min(most)]
}

/// Neighbouring columns with as many stretches inside are joined, each stretch to its neighbour.
fn outlines(
    [across, up]: [[f64; 2]; 2],
    is_inside: &mut dyn FnMut(f64, f64) -> bool,
) -> Vec<Outline> {
    // The outermost samples lie just within the window, whose edge may be outside an open range.
    let place = |[low, high]: [f64; 2], k: usize, count: usize| {
        low + (high - low) * (k as f64 / count as f64).clamp(1e-9, 1.0 - 1e-9)
    };
    let mut columns = Vec::new();
    for x in (0..=COLUMNS).map(|k| place(across, k, COLUMNS)) {
        let (mut edges, mut before) = (Vec::new(), up[0]);
        for y in (0..=ROWS).map(|k| place(up, k, ROWS)) {
            let inside = is_inside(x, y);
            if inside != (edges.len() % 2 == 1) {
                let mut ends = [before, y];
                for _ in 0..HALVINGS {
                    let middle = ends[0].midpoint(ends[1]);
                    ends[usize::from(is_inside(x, middle) == inside)] = middle;
                }
                edges.push((x, ends[1]));
            }
            before = y;
        }
        edges.extend((edges.len() % 2 == 1).then_some((x, up[1])));
        columns.push(edges);
    }
    let mut polygons = Vec::new();
    for run in columns.chunk_by(|a, b| a.len() == b.len()) {
        for at in (0..run[0].len()).step_by(2) {
            let (lower, upper) = (
                run.iter().map(|edges| edges[at]),
                run.iter().rev().map(|edges| edges[at + 1]),
            );
            polygons.push(lower.chain(upper).chain([run[0][at]]).collect());
        }
    }
    polygons
}
