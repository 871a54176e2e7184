//! What follows from a scheme's definition alone.

mod conditions;
mod line;
mod piece;
mod reproduction;
mod sections;

use crate::context::SchemeError;
use crate::paper::Paper;
use line::{Line, Section};
use piece::Piece;

/// The formulas that a paper on a scheme would print, derived from its numerator and denominator.
#[derive(Clone, Debug)]
pub struct Derivation {
    sections: Vec<Section>,
}

impl Paper {
    /// Derives from the `[scheme]` table: which interpolation conditions hold, the bases and their
    /// signs, the coefficients of S′ and S″, the C² and value-control equations, conditions for each
    /// shape, and the degree that is reproduced.
    ///
    /// # Errors
    /// If the file has no scheme, or its piece is no one closed form.
    pub fn derive(&self) -> Result<Derivation, SchemeError> {
        self.compute(|context| {
            Ok(Derivation {
                sections: sections::all(&Piece::new(context)?)?,
            })
        })
    }
}

impl Derivation {
    /// The parts, for the Python package.
    #[doc(hidden)]
    pub fn sections(&self) -> &[Section] {
        &self.sections
    }

    /// Plain text, whose formulas a claim file can read.
    pub fn to_text(&self) -> String {
        let line = |line: &Line| match &line.formula {
            None => format!("  {}\n", line.remark),
            Some([text, _]) if line.remark.is_empty() => format!("  {text}\n"),
            Some([text, _]) => format!("  {text}    ({})\n", line.remark),
        };
        self.write(str::to_owned, line)
    }

    /// A LaTeX fragment, which needs the package `amsmath`.
    pub fn to_latex(&self) -> String {
        let line = |line: &Line| match &line.formula {
            None => format!("{}\n", line.remark),
            Some([_, latex]) if line.remark.is_empty() => format!("\\[ {latex} \\]\n"),
            Some([_, latex]) => format!("\\[ {latex} \\qquad \\text{{({})}} \\]\n", line.remark),
        };
        self.write(|title| format!("\\paragraph{{{title}.}}"), line)
    }

    fn write(&self, heading: fn(&str) -> String, line: fn(&Line) -> String) -> String {
        let section = |section: &Section| {
            format!(
                "{}\n{}",
                heading(&section.title),
                section.lines.iter().map(line).collect::<String>()
            )
        };
        self.sections
            .iter()
            .map(section)
            .collect::<Vec<_>>()
            .join("\n")
    }
}
