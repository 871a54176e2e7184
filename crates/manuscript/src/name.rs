//! A name and its indices.

/// One index, such as `i+1`, `3` or `max`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot {
    /// Empty for a whole number.
    pub letter: String,
    pub offset: i64,
}

impl Slot {
    fn parse(text: &str) -> Self {
        let sign = text.rfind(['+', '-']).unwrap_or(0);
        match text[sign..].parse() {
            Ok(offset) if text.len() - sign < 8 => Self {
                letter: text[..sign].to_owned(),
                offset,
            },
            _ => Self {
                letter: text.to_owned(),
                offset: 0,
            },
        }
    }

    pub fn text(&self) -> String {
        match (self.letter.as_str(), self.offset) {
            ("", offset) => offset.to_string(),
            (letter, 0) => letter.to_owned(),
            (letter, offset) => format!("{letter}{offset:+}"),
        }
    }
}

/// What names have in common that differ only in their indices: the letter with its accents, and
/// whether there is a subscript.
pub(crate) type Family = (String, bool);

/// A name in the notation's canonical spelling, taken apart.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Name {
    pub stem: String,
    pub slots: Vec<Slot>,
    /// Accents, primes and superscripts.
    ending: String,
    /// Whether the indices stand without commas, as in `C_{i0}`.
    is_compact: bool,
}

impl Name {
    pub fn parse(name: &str) -> Self {
        let (stem, rest) = name.split_at(name.find(['_', '\'', '^']).unwrap_or(name.len()));
        let (script, ending) = match (rest.strip_prefix("_{"), rest.strip_prefix('_')) {
            (Some(inside), _) => inside.split_once('}').unwrap_or((inside, "")),
            (_, Some(bare)) => bare.split_at(
                bare.find(|c: char| !c.is_alphanumeric())
                    .unwrap_or(bare.len()),
            ),
            _ => ("", rest),
        };
        let is_accent = ["bar", "hat", "tilde", "bf", "cal", "star"].contains(&script);
        let (script, ending) = if is_accent {
            ("", rest)
        } else {
            (script, ending)
        };
        let is_compact = script.len() == 2
            && script.chars().all(|c| c.is_ascii_alphanumeric())
            && script.parse::<u8>().is_err();
        let slots = match script {
            "" => Vec::new(),
            _ if is_compact => vec![Slot::parse(&script[..1]), Slot::parse(&script[1..])],
            _ => script.split(',').map(Slot::parse).collect(),
        };
        Self {
            stem: stem.to_owned(),
            slots,
            ending: ending.to_owned(),
            is_compact,
        }
    }

    pub fn text(&self) -> String {
        let slots: Vec<String> = self.slots.iter().map(Slot::text).collect();
        let script = slots.join(
            if self.is_compact && slots.iter().all(|slot| slot.len() == 1) {
                ""
            } else {
                ","
            },
        );
        match script.as_str() {
            "" => format!("{}{}", self.stem, self.ending),
            _ if script.chars().all(char::is_alphanumeric) => {
                format!("{}_{script}{}", self.stem, self.ending)
            }
            _ => format!("{}_{{{script}}}{}", self.stem, self.ending),
        }
    }

    pub fn latex(&self) -> String {
        knotary_notation::name_to_latex(&self.text())
    }

    pub fn family(&self) -> Family {
        (
            format!("{}{}", self.stem, self.ending),
            !self.slots.is_empty(),
        )
    }

    /// Whether it has no subscript, star or accent, as a variable has none.
    pub fn is_bare(&self) -> bool {
        self.slots.is_empty() && self.ending.is_empty()
    }

    /// Without the primes or the order of a derivative, if it has any.
    pub fn underived(&self) -> Option<Self> {
        let ending = self
            .ending
            .split("^{(")
            .next()
            .unwrap_or_default()
            .trim_end_matches('\'');
        (ending != self.ending).then(|| Self {
            ending: ending.to_owned(),
            ..self.clone()
        })
    }

    /// Its first index that runs over one of these letters.
    pub fn running(&self, indices: &[String]) -> Option<&Slot> {
        self.slots
            .iter()
            .find(|slot| indices.contains(&slot.letter))
    }

    /// With `value` for each of these letters.
    pub fn at(&self, letters: &[String], value: &Slot) -> Self {
        let mut name = self.clone();
        for slot in name
            .slots
            .iter_mut()
            .filter(|slot| letters.contains(&slot.letter))
        {
            *slot = Slot {
                letter: value.letter.clone(),
                offset: slot.offset + value.offset,
            };
        }
        name
    }

    /// With this for its one index.
    pub fn indexed(&self, letter: &str, offset: i64) -> Self {
        Self {
            slots: vec![Slot {
                letter: letter.to_owned(),
                offset,
            }],
            ..self.clone()
        }
    }

    /// Whether this key may give the `wanted` name, in which some letters `run` over whole numbers.
    pub fn may_give(&self, wanted: &Self, indices: &[String], runs: &dyn Fn(&str) -> bool) -> bool {
        let fits = |(own, slot): (&Slot, &Slot)| {
            own == slot
                || indices.contains(&own.letter)
                || (own.letter.len() == 1 && slot.letter.is_empty())
                || (own.letter.len() < 2 && runs(&slot.letter))
        };
        let is_pair = |name: &Self| matches!(name.slots.as_slice(), [slot] if slot.letter.is_empty() && slot.offset > 9);
        self.family() == wanted.family()
            && match self.slots.len() == wanted.slots.len() {
                true => self.slots.iter().zip(&wanted.slots).all(fits),
                false => self.is_compact || wanted.is_compact || is_pair(self) || is_pair(wanted),
            }
    }
}
