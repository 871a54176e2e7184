//! Random claims that nest guards, kinks, binders, `with` and `assume`: the engine's verdict on each is
//! set against the evaluator at a point, on a grid that holds their delicate points.

use fastrand::Rng;
use knotary_engine::{End, Engine, Form, Question, Range, Scope, Verdict, build};
use knotary_notation::{Expr, Kind, Names, Role};

const BUDGET: u64 = 1_500_000;
const GRID: [(&str, &[&str]); 2] = [
    ("x", &["-2", "-1", "-1/2", "0", "1/3", "1/2", "1", "2", "3"]),
    ("t", &["0", "1/4", "1/2", "1"]),
];

struct Writer(Rng);

impl Writer {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.0.usize(..choices.len())]
    }

    /// `w` is replaced by `with`, and `u` is always bound.
    fn formula(&mut self, depth: u32, names: &[&str]) -> String {
        if depth == 0 {
            return match self.0.u32(..3) {
                0 => format!("({})", self.0.i32(-1..=2)),
                _ => self.pick(names).into(),
            };
        }
        let lower = self.0.u32(..depth);
        let (a, b) = (self.formula(depth - 1, names), self.formula(lower, names));
        let inner = [names, &["u", "u"]].concat();
        match self.0.u32(..19) {
            0 | 1 => format!("({a} + {b})"),
            2 => format!("({a} - {b})"),
            3 | 4 => format!("({a}*{b})"),
            5 | 6 => format!("({a}/{b})"),
            7 => format!("{}({a}, {b})", self.pick(&["min", "max"])),
            8 => format!("abs({a})"),
            9 => format!("{}({a})", self.pick(&["sqrt", "sqrt", "cbrt", "log"])),
            10 => format!("cases({}, {a}, {b})", self.relation(0, names)),
            11 | 12 => format!("diff({a}, {})", self.pick(&["x", "x", "t"])),
            13 => format!("subs({a}, x, {b})"),
            14 => format!(
                "limit({}, u, {})",
                self.formula(depth, &inner[1..]),
                self.pick(&["0", "inf", "-inf", "t"])
            ),
            15 => format!("integrate({}, u, 0, {b})", self.formula(depth - 1, &inner)),
            16 => format!(
                "{}({}, u, -1, 1)",
                self.pick(&["maximum", "minimum"]),
                self.formula(depth - 1, &inner)
            ),
            17 => format!("subs(diff({}, u), u, {b})", self.formula(depth - 1, &inner)),
            _ => format!("({a})^2"),
        }
    }

    fn relation(&mut self, depth: u32, names: &[&str]) -> String {
        if depth == 0 {
            let size = self.0.u32(..3);
            let sign = self.pick(&["<", "<=", ">=", ">=", ">", "!=", "="]);
            return format!(
                "{} {sign} {}",
                self.formula(size, names),
                self.formula(0, names)
            );
        }
        let lower = self.0.u32(..depth);
        if self.0.u32(..6) == 0 {
            let body = self.relation(lower, &[names, &["u", "u"]].concat());
            return format!("{}(u, {body})", self.pick(&["forall", "exists"]));
        }
        let word = self.pick(&["and", "or", "or", "implies", "implies", "iff", "or not"]);
        format!(
            "(({}) {word} ({}))",
            self.relation(depth - 1, names),
            self.relation(lower, names)
        )
    }
}

#[test]
fn no_verdict_contradicts_the_evaluator_at_a_point() {
    let count = std::env::var("KNOTARY_CLAIMS").map_or(400, |count| count.parse().unwrap());
    let (mut names, mut scope) = (Names::new(), Scope::default());
    let end = |value| {
        Some(End {
            value: Expr::integer(value),
            closed: true,
        })
    };
    for name in ["x", "t", "w", "u"] {
        names.declare(name, Role::Symbol);
        let range = if name == "t" {
            Range {
                lower: end(0),
                upper: end(1),
            }
        } else {
            Range::default()
        };
        scope.symbols.insert(name.into(), range);
    }
    let read = |text: &str| names.expression(text).unwrap().value;
    let engine = Engine::new(&scope, BUDGET);
    let (mut proved, mut refuted) = (0, 0);
    for seed in 0..count {
        let mut writer = Writer(Rng::with_seed(seed));
        let with = writer.formula(1, &["x", "t"]);
        let assume = writer.relation(u32::from(seed % 3 == 0), &["x", "t", "w"]);
        let holds = writer.relation((seed % 3) as u32, &["x", "t", "w"]);
        let question = Question {
            form: Form::Holds(read(&holds)),
            with: vec![("w".into(), read(&with))],
            assume: Vec::from_iter((seed % 2 == 0).then(|| read(&assume))),
        };
        let decision = engine.decide(&question, false);
        let claim =
            format!("seed {seed}: {holds}, assuming {assume}, with w = {with}: {decision:?}");
        assert!(!decision.reason.contains("step by step"), "{claim}");
        // Whether the assumption is true at a point, and the conclusion false.
        let fails_at = |point: &[(String, Expr)]| {
            let parts = question
                .assume
                .iter()
                .cloned()
                .chain([Kind::Not(read(&holds).into()).into()]);
            let broken = build::subs(Kind::And(parts.collect()).into(), &question.with);
            engine.truth_at(&broken, point)
        };
        match decision.verdict {
            Verdict::Proved => {
                proved += 1;
                for (x, t) in GRID[0]
                    .1
                    .iter()
                    .flat_map(|x| GRID[1].1.iter().map(move |t| (x, t)))
                {
                    let point = [(GRID[0].0.into(), read(x)), (GRID[1].0.into(), read(t))];
                    assert_ne!(fails_at(&point), Some(true), "at x = {x}, t = {t}; {claim}");
                }
            }
            Verdict::Refuted => {
                refuted += 1;
                let point: Vec<_> = decision
                    .counterexample
                    .iter()
                    .map(|(name, value)| (name.clone(), read(value)))
                    .collect();
                assert_eq!(fails_at(&point), Some(true), "{claim}");
            }
            Verdict::Undecided => {}
        }
    }
    assert!(
        proved > count / 10 && refuted > count / 4,
        "{proved} and {refuted} of {count}"
    );
}
