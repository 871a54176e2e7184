//! How much a fault matters.

/// How much a fault matters, gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Grade {
    /// A theorem is false, or an example does not show what it is said to.
    Conclusion,
    /// A formula, a number or a step is wrong, and the conclusions stand.
    Formula,
    /// The statement fails only at an end of a range, or in a degenerate case.
    Edge,
    /// The conversion of the paper to text may be the cause.
    Conversion,
}

impl Grade {
    /// Every grade, gravest first.
    pub const ALL: &[Self] = &[
        Self::Conclusion,
        Self::Formula,
        Self::Edge,
        Self::Conversion,
    ];

    /// The word that a claim file uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Conclusion => "conclusion",
            Self::Formula => "formula",
            Self::Edge => "edge",
            Self::Conversion => "conversion",
        }
    }

    /// What a report calls it.
    pub fn words(self) -> &'static str {
        match self {
            Self::Conclusion => "changes a conclusion",
            Self::Formula => "wrong formula or number",
            Self::Edge => "edge case",
            Self::Conversion => "perhaps the conversion",
        }
    }
}
