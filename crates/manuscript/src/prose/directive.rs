//! The comments with which an author directs the next statement.

use knotary_claims::Verdict;

use crate::display::{Chain, Piece, cut};
use crate::text::{Text, excerpt};

/// What the comments before a statement ask for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Directed {
    /// What `assume` and `with` give.
    pub settings: Vec<Chain>,
    pub define: bool,
    pub claim: bool,
    /// The author's reason, which may be empty.
    pub skip: Option<String>,
    pub expect: Option<Verdict>,
}

impl Directed {
    /// Whether the author has said that the statement is to be checked.
    pub fn insists(&self) -> bool {
        self.claim || self.expect.is_some() || !self.settings.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        !self.insists() && !self.define && self.skip.is_none()
    }

    /// Heeds a comment that starts with `knotary:`. It gives the statements that `define` and `claim`
    /// spell out.
    pub(super) fn heed(&mut self, comment: &Text) -> Result<Vec<(Chain, Self)>, String> {
        let line = comment.part("knotary:".len()..comment.len()).tidied();
        let word = line.split([' ', ':']).next().unwrap_or_default();
        let rest = line
            .part((word.len() + 1).min(line.len())..line.len())
            .tidied();
        let chains = || {
            let chains = cut(&rest.spliced(
                rest.match_indices(" and ")
                    .map(|(at, and)| (at..at + and.len(), ";".to_owned())),
            ))
            .into_iter()
            .filter_map(|piece| match piece {
                Piece::Chain(chain) => Some(chain),
                _ => None,
            });
            let chains: Vec<Chain> = chains.collect();
            let fits = |chain: &Chain| {
                chain.is_equation()
                    || (!chain.signs.is_empty() && matches!(word, "assume" | "claim"))
            };
            match !chains.is_empty() && chains.iter().all(fits) {
                true => Ok(chains),
                false => Err(format!(
                    "`{word}` takes {}",
                    if matches!(word, "assume" | "claim") {
                        "relations, such as `a > 0`"
                    } else {
                        "equations, such as `a = 1`"
                    }
                )),
            }
        };
        match (word, &*rest) {
            ("assume" | "with", _) => self.settings.extend(chains()?),
            ("define", "") => self.define = true,
            ("claim", "") => self.claim = true,
            ("define", _) => {
                return Ok(chains()?
                    .into_iter()
                    .map(|chain| {
                        (
                            chain,
                            Self {
                                define: true,
                                ..Self::default()
                            },
                        )
                    })
                    .collect());
            }
            ("claim", _) => {
                let (chains, directed) = (
                    chains()?,
                    Self {
                        claim: true,
                        ..std::mem::take(self)
                    },
                );
                return Ok(chains
                    .into_iter()
                    .map(|chain| (chain, directed.clone()))
                    .collect());
            }
            ("skip", reason) => self.skip = Some(reason.to_owned()),
            ("expect", "proved") => self.expect = Some(Verdict::Proved),
            ("expect", "refuted") => self.expect = Some(Verdict::Refuted),
            ("expect", "undecided") => self.expect = Some(Verdict::Undecided),
            ("expect", _) => return Err("`expect` takes proved, refuted or undecided".to_owned()),
            _ => {
                return Err(format!(
                    "`{}` is none of assume, with, define, claim, skip and expect",
                    excerpt(word)
                ));
            }
        }
        Ok(Vec::new())
    }
}
