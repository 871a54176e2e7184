//! The claim files of the five papers that knotary carries.
//!
//! ```
//! let text = knotary_papers::find("karim-2014").unwrap();
//! assert!(text.starts_with("format = 1"));
//! ```

macro_rules! papers {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../", $name, ".toml")))),*]
    };
}

/// Each paper's name and the text of its claim file.
pub const ALL: &[(&str, &str)] = papers![
    "karim-2014",
    "edeo-2015",
    "liu-2016",
    "abbas-2012-monotone",
    "abbas-2012-convex"
];

/// The claim file of the paper with this name.
pub fn find(name: &str) -> Option<&'static str> {
    ALL.iter()
        .find(|paper| paper.0 == name)
        .map(|paper| paper.1)
}
