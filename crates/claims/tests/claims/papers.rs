//! The built-in papers.

use std::collections::BTreeSet;

use knotary_claims::{Options, Verdict};

use crate::{check, load};

#[test]
fn every_claim_is_decided_as_expected_and_every_fault_is_corrected() {
    for (name, text) in knotary_papers::ALL {
        let paper = load(text);
        assert_eq!(paper.warnings, Vec::<String>::new());
        for outcome in check(&paper) {
            let (id, decision) = (&outcome.claim.id, &outcome.decision);
            assert_eq!(
                outcome.surprise(),
                None,
                "{name}, {id}: {}",
                decision.reason
            );
            assert_ne!(decision.verdict, Verdict::Undecided, "{name}, {id}");
            assert_eq!(
                decision.verdict == Verdict::Refuted,
                !outcome.corrections.is_empty(),
                "{name}, {id}"
            );
            // Only the two readings of Karim's Theorem 6 are one fault without a proof.
            let cause = outcome.follows_from.as_ref();
            assert_eq!(
                cause.map(|cause| &cause.id),
                outcome.claim.follows_from.as_ref(),
                "{name}, {id}"
            );
            assert!(
                cause.is_none_or(|cause| cause.proof.is_some()) || id == "theorem-6-negative",
                "{name}, {id}"
            );
            assert!(
                outcome
                    .parts
                    .iter()
                    .all(|part| part.decision.verdict != Verdict::Undecided),
                "{name}, {id}"
            );
        }
    }
}

#[test]
fn every_numbered_part_is_covered() {
    for (name, text) in knotary_papers::ALL {
        let coverage = load(text).coverage();
        assert!(coverage.len() > 20);
        assert_eq!(
            coverage.iter().find(|entry| !entry.is_covered()),
            None,
            "{name}"
        );
    }
}

/// For each paper, a wrong term in its own symbols, and the proved claims that are not about the scheme's
/// values. They speak of data, of given slopes and weights, or of printed formulas that other claims tie
/// to the scheme.
const APART: [(&str, &str, &str); 5] = [
    (
        "karim-2014",
        "α_i^2 β_i^2 γ_i^2 θ",
        "eq-12 eq-21-expanded p8-beta property-1a property-1b property-1c theorem-3 theorem-3-converse
         theorem-6-excepted-case",
    ),
    (
        "edeo-2015",
        "-1000 θ",
        "convex-exactly eq-11 eq-12 inner-coefficients remark-2 remark-2-excess table-1-positive
         table-2-differences table-3-monotone table-4-differences table-4-parameters table-5-convex
         table-6-differences table-6-parameters union-to-r1",
    ),
    (
        "liu-2016",
        "δ_i^2 θ + θ^2 (U + W)",
        "example-1-u example-1-w partition-of-unity positive-solution sum-of-moduli",
    ),
    (
        "abbas-2012-monotone",
        "α_i β_i γ_i θ",
        "by-parts case-3 case-4 case-4-split case-5 eq-18 eq-19 remark-1 remark-4-constant remark-4-xi-1
         remark-4-xi-2 remark-4-xi-3 table-1-monotone table-2-differences table-2-end-slopes
         table-2-parameters table-3-monotone table-4-differences table-4-end-slopes table-4-parameters
         table-4-rule theorem-3-table-5 zero-tau-1 zero-tau-2 zeros-in-theta zeros-of-s",
    ),
    (
        "abbas-2012-convex",
        "u_i v_i w_i θ",
        "a-on-the-diagonal by-parts eq-3.10 eq-3.17 eq-3.18 eq-3.5-centre eq-3.6 eq-3.8 eq-4.5 eq-5.1
         eq-5.2-first eq-5.2-last hermite-constant table-1-convex table-1-strictly-convex
         table-2-differences table-2-rule table-2-slopes table-3-convex table-4-differences table-4-rule
         table-4-slopes zero-slopes",
    ),
];

/// No one wrong term breaks both `S > 0` and `S < 0`, so a claim must fail for one of these, or for
/// the paper's own.
const TERMS: [&str; 3] = [
    "1000 (1 + θ)^5 θ",
    "-1000 (2 - θ)^5",
    "1000 f_{i+1} θ^3 (1-θ)^2 + 1000 d_i + 1000 d_{i+1} θ + 1000 f_i",
];

#[test]
fn a_corrupted_numerator_fails_every_claim_about_the_schemes_values() {
    let mut options = Options::default();
    (options.repairs, options.float) = (false, false);
    options.budget /= 8;
    let mut found = Vec::new();
    for (name, own, _) in APART {
        let text = knotary_papers::find(name).unwrap();
        let key = text.find("\n\"p_i(").unwrap();
        let value = key + text[key..].find(" = ").unwrap() + " = ".len();
        let start = text.len() - text[value..].trim_start_matches('"').len();
        let mut standing: Option<BTreeSet<String>> = None;
        for term in TERMS.into_iter().chain([own]) {
            let mut paper = load(&format!("{}{term} + {}", &text[..start], &text[start..]));
            paper.claims.retain(|claim| {
                claim.expect == Verdict::Proved
                    && standing.as_ref().is_none_or(|ids| ids.contains(&claim.id))
            });
            let proved = paper
                .check(&options)
                .into_iter()
                .filter(|outcome| outcome.decision.verdict == Verdict::Proved);
            standing = Some(proved.map(|outcome| outcome.claim.id).collect());
        }
        found.push((name, Vec::from_iter(standing.unwrap()).join(" ")));
    }
    let listed =
        APART.map(|(name, _, ids)| (name, ids.split_whitespace().collect::<Vec<_>>().join(" ")));
    assert_eq!(found, listed);
}
