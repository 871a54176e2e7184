//! Files that the first release read or wrote open whole, and give what they gave.

use std::fs;
use std::path::Path;

use knotary_algebra::Rational;
use knotary_claims::{Options, Paper};
use knotary_report::{Checked, Report};
use knotary_spline::Curve;
use serde_json::Value;

fn read(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("released");
    fs::read_to_string(folder.join(name)).unwrap()
}

fn paper(name: &str) -> Paper {
    Paper::load(name, read(&format!("claims/{name}")).as_bytes()).unwrap()
}

fn words(line: &str) -> [&str; 3] {
    line.splitn(3, ' ').collect::<Vec<_>>().try_into().unwrap()
}

#[test]
fn claim_files_keep_their_verdicts() {
    let (released, corrected) = (read("verdicts.txt"), read("corrected.txt"));
    let mut files: Vec<_> = released.lines().map(|line| words(line)[0]).collect();
    files.dedup();
    let mut options = Options::default();
    (options.repairs, options.float) = (false, false);
    let mut found = Vec::new();
    for file in files {
        for outcome in paper(file).check(&options) {
            for outcome in std::iter::once(&outcome).chain(&outcome.corrections) {
                let verdict = format!("{:?}", outcome.decision.verdict).to_lowercase();
                found.push(format!("{file} {verdict} {}", outcome.claim.id));
            }
        }
    }
    assert_eq!(found.len(), released.lines().count());
    let changed: Vec<_> = (found.iter().zip(released.lines()))
        .filter(|(now, then)| now != then)
        .map(|(now, _)| now.as_str())
        .collect();
    let listed = corrected.lines().skip(1);
    let listed: Vec<_> = listed
        .map(|line| line.split_once(": ").unwrap().0)
        .collect();
    assert_eq!(changed, listed);
}

/// Each field is still there, with a value of its kind. Wording and witnesses may improve.
fn assert_kept(then: &Value, now: &Value, path: &str) {
    match (then, now) {
        (Value::Object(_), Value::Object(_))
            if path.ends_with(".counterexample") || path.ends_with(".values") => {}
        (Value::Object(then), Value::Object(now)) => {
            for (key, value) in then {
                let path = format!("{path}.{key}");
                assert_kept(value, now.get(key).expect(&path), &path);
            }
        }
        (Value::Array(then), Value::Array(now)) => {
            assert!(then.is_empty() || !now.is_empty(), "{path}");
            then.iter()
                .zip(now)
                .for_each(|(then, now)| assert_kept(then, now, path));
        }
        _ if [".format", ".id", ".line", ".verdict", ".as_expected"]
            .iter()
            .any(|key| path.ends_with(key)) =>
        {
            assert_eq!(then, now, "{path}")
        }
        (Value::Null, _) => {}
        _ => assert_eq!(
            std::mem::discriminant(then),
            std::mem::discriminant(now),
            "{path}"
        ),
    }
}

#[test]
fn results_keep_their_fields() {
    let paper = paper("sampler.toml");
    let outcomes = paper.check(&Options::default());
    let now = Report::new(&[Checked::new(paper, outcomes)]).to_json();
    let [then, now] = [read("results.json"), now].map(|text| serde_json::from_str(&text).unwrap());
    assert_kept(&then, &now, "");
}

#[test]
fn saved_curves_keep_their_values() {
    for line in read("values.txt").lines() {
        let [name, x, y] = words(line);
        let text = read(&format!("curves/{name}"));
        let found = if name.ends_with("-exact.json") {
            let curve = Curve::<Rational>::from_json(&text).unwrap();
            curve.value(x.parse().unwrap()).unwrap().to_f64()
        } else {
            let curve = Curve::<f64>::from_json(&text).unwrap();
            curve.value(x.parse().unwrap()).unwrap()
        };
        // Vector units differ in whether they fuse a multiplication with an addition.
        assert!(
            (found / y.parse::<f64>().unwrap() - 1.0).abs() < 1e-14,
            "{line}: {found}"
        );
    }
}
