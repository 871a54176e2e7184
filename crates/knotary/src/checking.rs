//! What `check`, `explain` and `report` share: their flags, the progress bar and the formats.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use knotary_claims::Options;
use knotary_report::{Checked, Detail, Report};
use rayon::prelude::*;

use crate::input::{self, Input};
use crate::{Status, output};

/// A run that is shorter than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(400);
/// Longer lines are hard to read, however wide the terminal is.
const WIDEST: usize = 120;

#[derive(clap::Args)]
pub(crate) struct Effort {
    /// Steps of exact work allowed for each claim, such as 5e9; past them it is undecided
    #[arg(long, value_name = "STEPS", value_parser = steps, default_value_t = Options::default().budget)]
    budget: u64,
}

fn steps(text: &str) -> Result<u64, String> {
    let digits = text.replace('_', "");
    let whole = |steps: &f64| *steps >= 0.0 && steps.fract() == 0.0;
    let steps = digits
        .parse()
        .ok()
        .or_else(|| digits.parse().ok().filter(whole).map(|steps| steps as u64));
    steps
        .filter(|steps| *steps > 0)
        .ok_or_else(|| "give a whole number above 0, such as 1000000 or 5e9".to_owned())
}

impl Effort {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.budget = self.budget;
        options
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Format {
    Text,
    Markdown,
    Json,
    Sarif,
}

impl Format {
    /// Writes the verdicts to standard output.
    pub(crate) fn print(self, papers: &[Checked], detail: Detail) -> miette::Result<()> {
        let report = Report::new(papers).detail(detail);
        output::print(&match self {
            Self::Text => {
                let width = terminal_size::terminal_size_of(std::io::stdout())
                    .map(|(width, _)| usize::from(width.0).min(WIDEST));
                report.colour(output::wants_colour()).width(width).to_text()
            }
            Self::Markdown => report.to_markdown(),
            Self::Json => report.to_json(),
            Self::Sarif => report.to_sarif(),
        })
    }
}

/// Checks the papers. If that takes long, a bar on the terminal shows how far it has come.
pub(crate) fn check(papers: Vec<Input>, options: &Options) -> Vec<Checked> {
    let bar = ProgressBar::hidden();
    let count = |paper: &Input| match paper {
        Input::Claims(paper) => paper.claims.len() as u64,
        Input::Manuscript(_) => 1,
    };
    bar.set_length(papers.iter().map(count).sum());
    if let Ok(style) = ProgressStyle::with_template("checking {bar:30} {pos}/{len}, {elapsed}") {
        bar.set_style(style);
    }
    let (finished, wait) = std::sync::mpsc::channel::<()>();
    let checked = std::thread::scope(|scope| {
        let bar = &bar;
        scope.spawn(move || {
            if wait.recv_timeout(PATIENCE) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.enable_steady_tick(Duration::from_millis(200));
            }
        });
        let check = |paper: Input| match paper {
            Input::Claims(paper) => {
                let outcomes = paper.check_with(options, &|_| bar.inc(1));
                Checked::new(*paper, outcomes)
            }
            Input::Manuscript(manuscript) => {
                let review = manuscript.check(options);
                bar.suspend(|| input::warn(&review.paper));
                bar.inc(1);
                review.into()
            }
        };
        let checked = papers.into_par_iter().map(check).collect();
        drop(finished);
        checked
    });
    bar.finish_and_clear();
    checked
}

pub(crate) fn status(papers: &[Checked]) -> Status {
    if papers.iter().all(Checked::as_expected) {
        Status::Success
    } else {
        Status::Unexpected
    }
}
