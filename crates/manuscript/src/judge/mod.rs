//! Tries each candidate, and accuses one only on evidence.

mod blame;
mod cases;
mod conditions;
mod edits;
mod evidence;
mod numbers;
mod theorem;
mod trial;
mod variables;

use knotary_claims::Options;
use rayon::prelude::*;

use crate::question::Swaps;
use crate::reading::Reading;
use crate::source::Sources;
pub(crate) use trial::{Attempt, Judge, State};

pub(crate) fn judge<'a>(
    reading: &'a Reading,
    sources: &'a Sources,
    options: &'a Options,
) -> Judge<'a> {
    let mut judge = Judge {
        reading,
        sources,
        options,
        states: Vec::new(),
        slips: Vec::new(),
        mends: Swaps::default(),
        rivals: Vec::new(),
    };
    judge.states = reading
        .candidates
        .par_iter()
        .with_max_len(1)
        .map(|candidate| judge.try_out(candidate))
        .collect();
    judge.blame(false);
    judge.find_rivals();
    judge.blame(true);
    judge.revise(|judge, number| {
        judge.states[number]
            .failures()
            .first()
            .map(|_| judge.accuse(number))
    });
    judge
}
