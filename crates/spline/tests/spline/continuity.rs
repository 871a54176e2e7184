//! The curve moves with its data, and is as calm as PCHIP's.

use knotary_spline::{Curve, Ends, Fitter, Scheme, Shape, Smoothness};

use crate::numbers;
use crate::pchip::pchip;
use crate::wild::audit;

struct Random(u64);

impl Random {
    /// Between 0 and 1.
    fn next(&mut self) -> f64 {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        ((self.0 >> 11) as f64 + 0.5) / (1u64 << 53) as f64
    }

    /// Between 1 and 10 to the power of −`decades`, evenly in the logarithm.
    fn size(&mut self, decades: f64) -> f64 {
        10f64.powf(-decades * self.next())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Rising,
    Convex,
    Valley,
    /// Positive, and kept only so.
    Positive,
    /// From 0 to 1, and kept only so.
    Bounded,
    /// With extrema, which come and go as the value moves.
    Wavy,
    Periodic,
}

const KINDS: [Kind; 7] = [
    Kind::Rising,
    Kind::Convex,
    Kind::Valley,
    Kind::Positive,
    Kind::Bounded,
    Kind::Wavy,
    Kind::Periodic,
];

/// Data, with one value that can move between two limits and leave them their shape.
#[derive(Debug)]
struct Drag {
    x: Vec<f64>,
    y: Vec<f64>,
    point: usize,
    limits: [f64; 2],
    is_valley: bool,
}

impl Drag {
    fn new(kind: Kind, random: &mut Random) -> Self {
        let (count, decades) = (
            5 + (random.next() * 6.0) as usize,
            0.3 + 3.0 * random.next(),
        );
        let widest = std::env::var("STEP_RATIO").map_or(5.0, |ratio| ratio.parse::<f64>().unwrap());
        let mut slope = if kind == Kind::Valley {
            -random.next()
        } else {
            0.0
        };
        let (mut x, mut y) = (vec![0.0], vec![random.next()]);
        for k in 1..count {
            let (step, size) = (random.size(widest.log10()), random.size(decades));
            slope += size;
            x.push(x[k - 1] + step);
            y.push(match kind {
                Kind::Rising => y[k - 1] + size,
                Kind::Convex | Kind::Valley => y[k - 1] + slope * step,
                Kind::Positive => size,
                Kind::Bounded => {
                    if random.next() < 0.5 {
                        size
                    } else {
                        1.0 - size
                    }
                }
                Kind::Wavy | Kind::Periodic => y[k - 1] + size.copysign(random.next() - 0.5),
            });
        }
        if kind == Kind::Periodic {
            y[count - 1] = y[0];
        }
        let k = 1 + (random.next() * (count - 2) as f64) as usize;
        let line = |a: usize, b: usize| y[a] + (y[b] - y[a]) * (x[k] - x[a]) / (x[b] - x[a]);
        let limits = match kind {
            Kind::Rising => [y[k - 1], y[k + 1]],
            Kind::Convex | Kind::Valley => {
                let lines = [
                    (k > 1).then(|| line(k - 2, k - 1)),
                    (k + 2 < count).then(|| line(k + 1, k + 2)),
                ];
                [
                    lines.into_iter().flatten().fold(f64::MIN, f64::max),
                    line(k - 1, k + 1),
                ]
            }
            Kind::Positive | Kind::Bounded => [0.0, 1.0],
            Kind::Wavy | Kind::Periodic => {
                [y[k - 1].min(y[k + 1]) - 0.3, y[k - 1].max(y[k + 1]) + 0.3]
            }
        };
        Self {
            x,
            y,
            point: k,
            limits,
            is_valley: kind == Kind::Valley,
        }
    }

    /// Whether a nearly straight run ends at the minimum, beside a much steeper chord. That is the limit that
    /// the manual states: S″ is then huge on the flat side, and C2 makes the steep side match it.
    fn nears_a_corner(&self, value: f64) -> bool {
        let y = |k: usize| if k == self.point { value } else { self.y[k] };
        let secants: Vec<_> = (1..self.x.len())
            .map(|k| (y(k) - y(k - 1)) / (self.x[k] - self.x[k - 1]))
            .collect();
        secants.windows(3).any(|run| {
            [[run[0], run[1], run[2]], [run[2], run[1], run[0]]]
                .iter()
                .any(|[outer, flat, steep]| {
                    flat * steep < 0.0
                        && steep.abs() > 2.0 * flat.abs()
                        && (outer - flat).abs() < flat.abs()
                })
        })
    }

    /// The curve's values and PCHIP's, with the dragged value at `value`.
    fn curves(&self, fitter: &Fitter, value: f64) -> (f64, [Vec<f64>; 2]) {
        let mut y = self.y.clone();
        y[self.point] = value;
        let sample = |curve: Curve| {
            let places = self
                .x
                .windows(2)
                .flat_map(|x| [0.05, 0.3, 0.5, 0.7, 0.95].map(|t| x[0] + t * (x[1] - x[0])));
            places.map(|x| curve.value(x).unwrap()).collect()
        };
        (
            value,
            [
                fitter.fit_slices(&self.x, &y).unwrap().curve,
                pchip(&self.x, &y),
            ]
            .map(sample),
        )
    }

    /// The most that the curve moves, over the larger of what the value and PCHIP's curve move, and the
    /// value at which it does.
    ///
    /// Steps crowd toward the limits. The worst are then halved many times, which would lay bare a jump.
    fn worst(&self, fitter: &Fitter) -> (f64, f64) {
        type Stop = (f64, [Vec<f64>; 2]);
        let ratio = |a: &Stop, b: &Stop| {
            let moved = |k: usize| {
                a.1[k]
                    .iter()
                    .zip(&b.1[k])
                    .map(|(a, b)| (a - b).abs())
                    .fold(0.0, f64::max)
            };
            moved(0) / moved(1).max(b.0 - a.0)
        };
        let near = [1e-6, 1e-5, 1e-4, 1e-3, 1e-2];
        let shares = near
            .into_iter()
            .chain((1..40).map(|k| f64::from(k) / 40.0))
            .chain(near.map(|t| 1.0 - t).into_iter().rev());
        let [low, high] = self.limits;
        let stops: Vec<Stop> = shares
            .map(|t| self.curves(fitter, low + t * (high - low)))
            .collect();
        let is_fair = |step: &&[Stop]| {
            !self.is_valley || step.iter().all(|stop| !self.nears_a_corner(stop.0))
        };
        let mut steps: Vec<_> = stops.windows(2).filter(is_fair).collect();
        steps.sort_by(|a, b| ratio(&b[0], &b[1]).total_cmp(&ratio(&a[0], &a[1])));
        let mut worst = (0.0, 0.0);
        for step in steps.iter().take(3) {
            let [mut a, mut b] = [step[0].clone(), step[1].clone()];
            while b.0 - a.0 > 1e-8 {
                if ratio(&a, &b) > worst.0 {
                    worst = (ratio(&a, &b), a.0);
                }
                let middle = self.curves(fitter, a.0.midpoint(b.0));
                if ratio(&a, &middle) > ratio(&middle, &b) {
                    b = middle
                } else {
                    a = middle
                }
            }
        }
        worst
    }
}

fn fitter_for(kind: Kind, fitter: &Fitter) -> Fitter {
    let fitter = fitter.clone();
    match kind {
        Kind::Rising | Kind::Wavy => fitter.shapes(&[Shape::Monotone]),
        Kind::Convex => fitter.shapes(&[Shape::Convex]),
        Kind::Valley => fitter,
        Kind::Positive => fitter.shapes(&[Shape::Positive]),
        Kind::Bounded => fitter.shapes(&[]).bounds_f64(0.0, 1.0),
        Kind::Periodic => fitter.ends(Ends::Periodic),
    }
}

fn drag(fitter: &Fitter, kinds: &[Kind], sets: u64) {
    let sets = std::env::var("PROPTEST_CASES").map_or(sets, |n| n.parse().unwrap());
    let mut failures = Vec::new();
    for &kind in kinds {
        let (mut random, fitter) = (Random(7), fitter_for(kind, fitter));
        let drags = (0..sets).map(|_| Drag::new(kind, &mut random));
        let mut ratios: Vec<_> = drags.map(|drag| (drag.worst(&fitter), drag)).collect();
        ratios.sort_by(|a, b| b.0.0.total_cmp(&a.0.0));
        println!(
            "{kind:?}: median {:.2}, worst {:.2}, {} over 10",
            ratios[ratios.len() / 2].0.0,
            ratios[0].0.0,
            ratios.iter().filter(|r| r.0.0 > 10.0).count()
        );
        failures.extend(
            ratios
                .drain(..1)
                .filter(|(ratio, _)| ratio.0 > 10.0)
                .map(|worst| format!("{kind:?} {worst:?}")),
        );
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn c2_moves_with_a_dragged_value() {
    drag(&Fitter::new(), &KINDS, 40);
}

#[test]
fn c1_moves_with_a_dragged_value() {
    drag(&Fitter::new().smoothness(Smoothness::C1), &KINDS, 40);
}

#[test]
fn karims_scheme_moves_with_a_dragged_value() {
    drag(&Fitter::new().scheme(Scheme::Karim), &KINDS, 8);
}

#[test]
fn one_tension_for_both_ends_moves_with_a_dragged_value() {
    let kinds = [
        Kind::Rising,
        Kind::Convex,
        Kind::Valley,
        Kind::Wavy,
        Kind::Periodic,
    ];
    drag(&Fitter::new().scheme(Scheme::AbbasConvex), &kinds, 8);
    drag(&Fitter::new().parameter_f64("alpha", 1.5), &kinds, 8);
}

#[test]
fn mirrored_data_give_the_mirrored_curve() {
    let mut random = Random(11);
    for (kind, smoothness) in KINDS
        .repeat(20)
        .into_iter()
        .zip([Smoothness::C1, Smoothness::C2].repeat(70))
    {
        let Drag { x, y, .. } = Drag::new(kind, &mut random);
        let fitter = fitter_for(kind, &Fitter::new().smoothness(smoothness));
        let fit = fitter.fit_slices(&x, &y).unwrap();
        audit(&fit);
        assert_eq!(fit.joints, [], "{kind:?}");
        let mirrored = fitter.fit(
            x.iter().rev().map(|x| -x).collect(),
            y.iter().rev().copied().collect(),
        );
        let mirrored = mirrored.unwrap().curve;
        for at in x.windows(2).map(|x| 0.3 * x[0] + 0.7 * x[1]) {
            let miss = fit.curve.value(at).unwrap() - mirrored.value(-at).unwrap();
            assert!(miss.abs() < 1e-10, "{kind:?} {smoothness}: {miss}");
        }
    }
}

/// The integral of the square of S″, and the largest size of S″. The points crowd toward the knots, where
/// a stiff piece does its bending.
fn bending(curve: &Curve) -> (f64, f64) {
    let (mut energy, mut largest) = (0.0, 0.0f64);
    for x in curve.x().windows(2) {
        let place = |k: i32| x[0] + (x[1] - x[0]) / (1.0 + (-f64::from(k) / 50.0).exp());
        for k in -1000..1000 {
            let bend = curve
                .derivative(place(k).midpoint(place(k + 1)), 2)
                .unwrap();
            energy += bend * bend * (place(k + 1) - place(k));
            largest = largest.max(bend.abs());
        }
    }
    (energy, largest)
}

#[test]
fn classic_data_bend_no_more_than_under_pchip() {
    // Akima, J. ACM 17 (1970); RPN 14 of Fritsch and Carlson, SIAM J. Numer. Anal. 17 (1980); a steep step.
    for (x, y) in [
        (
            "0 2 3 5 6 8 9 11 12 14 15",
            "10 10 10 10 10 10 10.5 15 50 60 85",
        ),
        (
            "7.99 8.09 8.19 8.7 9.2 10 12 15 20",
            "0 2.76429e-5 4.37498e-2 0.169183 0.469428 0.943740 0.998636 0.999919 0.999994",
        ),
        ("0 1 2 3 4", "0 0.001 0.002 5 6"),
    ] {
        let fit = |smoothness| {
            Fitter::new()
                .smoothness(smoothness)
                .fit_fractions(numbers(x), numbers(y))
                .unwrap()
                .curve
        };
        let (c1, c2) = (fit(Smoothness::C1), fit(Smoothness::C2));
        let peer = bending(&pchip(c2.x(), c2.y()));
        let ratios = (bending(&c2).0 / peer.0, bending(&c1).1 / peer.1);
        println!("{ratios:?}");
        assert!(ratios.0 <= 1.0 && ratios.1 <= 1.5, "{ratios:?}");
    }
}
