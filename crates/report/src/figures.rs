//! A paper's figures and counterexamples, as SVG.

use knotary_claims::{Figure, Outcome, Paper, SchemeError, Trace};

use crate::Plot;

/// A figure of a paper, drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Drawn {
    /// The figure's id, fit for a file name.
    pub id: String,
    /// Its place in the paper.
    pub at: Option<String>,
    /// What it shows.
    pub caption: String,
    /// One `<svg>` element.
    pub svg: String,
}

/// Draws one of a paper's figures, and marks where a curve lacks the figure's shape.
///
/// # Errors
/// If a curve cannot be solved, or a parameter has no value.
pub fn figure(paper: &Paper, figure: &Figure) -> Result<Drawn, SchemeError> {
    let title = figure.at.as_ref().map_or(figure.caption.clone(), |at| {
        format!("{at}. {}", figure.caption)
    });
    let plot = Plot::new(&title).axes(&figure.axes[0], &figure.axes[1]);
    Ok(Drawn {
        id: figure.id.clone(),
        at: figure.at.clone(),
        caption: figure.caption.clone(),
        svg: draw(plot, &paper.traces(figure)?).to_svg(),
    })
}

/// Draws those of a paper's figures that can be drawn. [`figure`] says why one cannot.
pub fn figures(paper: &Paper) -> Vec<Drawn> {
    paper
        .figures
        .iter()
        .filter_map(|one| figure(paper, one).ok())
        .collect()
}

/// The curve on which a refuted claim fails, if it has one, as one `<svg>` element.
pub fn counterexample_svg(paper: &Paper, outcome: &Outcome) -> Option<String> {
    let trace = paper.counterexample_trace(outcome)?;
    let place = outcome.claim.at.as_ref().unwrap_or(&outcome.claim.id);
    Some(draw(Plot::new(&format!("{place}: where it fails")), &[trace]).to_svg())
}

fn draw(mut plot: Plot, traces: &[Trace]) -> Plot {
    for (index, trace) in traces.iter().enumerate() {
        let points = trace.points.iter().copied();
        // The curves of a figure often nearly coincide, and dashes let the lower one show.
        plot = if index % 2 == 0 {
            plot.curve(&trace.label, points)
        } else {
            plot.dashed(&trace.label, points)
        };
        let whose = if traces.len() > 1 {
            format!("{}: ", trace.label)
        } else {
            String::new()
        };
        let lacks = trace.shape.map_or(String::new(), |shape| {
            format!("{whose}not {}", shape.name())
        });
        for stretch in &trace.violations {
            plot = plot.violation(&lacks, stretch.iter().copied());
        }
        if let Some(witness) = trace.witness.filter(|_| trace.violations.is_empty()) {
            plot = plot.violation("the claim fails here", [witness]);
        }
    }
    for (index, trace) in traces.iter().enumerate() {
        if !trace.data.is_empty()
            && traces[..index]
                .iter()
                .all(|earlier| earlier.data != trace.data)
        {
            let label = if trace.data == traces[0].data {
                "data".to_owned()
            } else {
                format!("data of {}", trace.label)
            };
            plot = plot.points(&label, trace.data.iter().copied());
        }
    }
    plot
}
