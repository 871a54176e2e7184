//! The necessary and sufficient condition for a claim.

mod picture;
mod setting;

use knotary_notation::{Expr, Kind};

use crate::context::SchemeError;
use crate::paper::Paper;
use crate::run::Options;
pub use picture::Picture;
use setting::Setting;

/// When a claim is true, as a relation in some of its symbols. All text is what a claim file can read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Condition {
    /// The symbols, in their canonical spelling.
    pub symbols: Vec<String>,
    /// The relation. Within the symbols' ranges, and where [`given`](Self::given) holds, it is true
    /// exactly when the claim holds for all values of the other symbols.
    pub relation: String,
    /// The claim's assumptions on these symbols that the relation takes for granted.
    pub given: Vec<String>,
    /// Those that it does not need, since they imply it.
    pub sufficient: Vec<String>,
    /// The relation through names for its long parts.
    pub short: String,
    /// Those names, each with its formula.
    pub abbreviations: Vec<(String, String)>,
}

impl Paper {
    /// The exact condition on the symbols `on` under which the claim `id` holds. A definition, such as
    /// the chord's slope, may be listed as if it were a symbol. Of the options, only the budget counts.
    ///
    /// If the claim's assumptions on these symbols already ensure it, the condition is given without
    /// them where that can be done, which shows how far they could be weakened.
    ///
    /// ```
    /// use knotary_claims::{Options, Paper};
    ///
    /// let text = r#"
    /// format = 1
    /// title = "A parabola"
    /// symbols = { t = "[0, 1]", c = "real" }
    /// claim = [{ id = "above", holds = "t^2 - c t + 1/9 >= 0" }]
    /// "#;
    /// let paper = Paper::load("parabola", text.as_bytes()).unwrap();
    /// let condition = paper.condition("above", &["c"], &Options::default()).unwrap();
    /// assert_eq!(condition.relation, "c <= 2/3");
    /// ```
    ///
    /// # Errors
    /// If there is no such claim or symbol, or no condition is found.
    pub fn condition(
        &self,
        id: &str,
        on: &[impl AsRef<str> + Sync],
        options: &Options,
    ) -> Result<Condition, SchemeError> {
        self.compute(|context| Setting::new(context, id, on, options.budget)?.condition())
    }

    /// The region of two symbols in which a claim holds, beside the one that it assumes.
    ///
    /// # Errors
    /// As for [`condition`](Self::condition), and unless two symbols are listed.
    pub fn condition_picture(
        &self,
        id: &str,
        on: &[impl AsRef<str> + Sync],
        options: &Options,
    ) -> Result<Picture, SchemeError> {
        self.compute(|context| picture::of(&Setting::new(context, id, on, options.budget)?))
    }
}

impl Setting {
    fn condition(&self) -> Result<Condition, String> {
        let mut found = self.under(&self.own)?;
        let (mut given, mut sufficient) = (self.own.clone(), Vec::new());
        if found.truth == Some(true) && !given.is_empty() {
            // The plainest assumptions, such as the signs of the data, are best kept.
            let is_plain = |a: &&Expr| {
                a.names().len() == 1
                    && matches!(&a.kind, Kind::Compare(_, rest) if rest.len() == 1 && a.children().iter().any(|side| side.to_string() == "0"))
            };
            let plain: Vec<_> = self.own.iter().filter(is_plain).cloned().collect();
            let options = [plain, Vec::new()]
                .into_iter()
                .filter(|kept| kept.len() < self.own.len());
            let mut wider = options.map_while(|kept| Some((self.under(&kept).ok()?, kept)));
            if let Some((wide, kept)) = wider.find(|pair| pair.0.truth != Some(true)) {
                sufficient = given.extract_if(.., |a| !kept.contains(a)).collect();
                found = wide;
            }
        }
        let texts = |relations: Vec<Expr>| relations.iter().map(Expr::to_string).collect();
        Ok(Condition {
            symbols: self.symbols.clone(),
            relation: found.text,
            given: texts(given),
            sufficient: texts(sufficient),
            short: found.short,
            abbreviations: found.abbreviations,
        })
    }
}
