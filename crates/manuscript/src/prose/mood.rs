//! What the words of a sentence make of each formula in it.

use super::vocabulary as words;
use crate::display::{Chain, Sign};

/// One thing in a sentence.
pub(super) enum Item {
    Word(String),
    Mark(char),
    /// A formula, and whether it is displayed.
    Formula(Chain, bool),
    Citation,
    Reference(String),
    Directive(crate::text::Span),
}

/// How a sentence puts a formula forward.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Mood {
    /// No word says.
    #[default]
    Plain,
    /// "gives", "then".
    Concluded,
    /// "where", "define".
    Named,
    /// "let", "take": from here on.
    Chosen,
    /// "if", "when", "for": in this sentence.
    Supposed,
    /// "require", "the root of".
    Demanded,
}

impl Mood {
    pub fn asserts(self) -> bool {
        matches!(self, Self::Plain | Self::Concluded)
    }

    pub fn sets(self) -> bool {
        matches!(self, Self::Chosen | Self::Supposed)
    }
}

/// Whether a formula looks as if it set a case: a short left side that is no value of a function.
pub(super) fn is_setting(chain: &Chain) -> bool {
    let is_call = |side: &str| {
        side.contains(['(', '\''])
            && side.starts_with(|c: char| c.is_alphabetic() || c == '\\')
            && !side.contains("frac")
    };
    match chain.is_equation() {
        true => chain.sides[0].len() < 24 && !is_call(&chain.sides[0]),
        false => !chain
            .sides
            .iter()
            .any(|side| side.len() < 40 && is_call(side) && chain.signs != [Sign::In]),
    }
}

fn word(item: Option<&Item>) -> &str {
    match item {
        Some(Item::Word(word)) => word,
        _ => "",
    }
}

#[derive(Default)]
struct Clause {
    mood: Mood,
    /// Whether a formula has come in this mood.
    has_formula: bool,
    /// The place of a word such as "for", which may start a short supposition.
    qualifier: Option<usize>,
    /// Whether such a supposition is going on.
    is_qualifying: bool,
    /// Whether the sentence has had its main clause.
    has_main: bool,
}

impl Clause {
    fn turn(&mut self, mood: Mood) {
        *self = Self {
            mood,
            has_main: self.has_main || mood.asserts(),
            ..Self::default()
        };
    }

    fn word(&mut self, items: &[Item], at: usize) {
        let back = |steps: usize| at.checked_sub(steps).map(|at| &items[at]);
        let (this, last, next) = (word(items.get(at)), word(back(1)), word(items.get(at + 1)));
        let is_open = !self.mood.asserts() && self.mood != Mood::Named;
        let starts_clause = match back(1) {
            Some(Item::Mark(',')) => {
                !words::JOINS.has(this)
                    && (self.has_formula
                        || self.mood == Mood::Supposed
                        || words::SUBJECTS.has(this))
            }
            Some(Item::Formula(chain, _)) => words::SUBJECTS.has(this) && !chain.signs.is_empty(),
            _ => self.has_formula && last == "and" && matches!(this, "we" | "one" | "so"),
        };
        if starts_clause && (is_open || self.mood == Mood::Named) {
            self.turn(Mood::Plain);
        }
        self.is_qualifying &= matches!(this, "and" | "or" | "all" | "ie");
        let is_pointer = matches!(
            last,
            "this" | "that" | "which" | "either" | "any" | "each" | "general" | "latter" | "former"
        );
        let is_demand = words::DEMANDS.has(this)
            || (last == "to"
                && matches!(
                    this,
                    "make"
                        | "get"
                        | "have"
                        | "be"
                        | "achieve"
                        | "keep"
                        | "pass"
                        | "reach"
                        | "satisfy"
                ))
            || (this == "equation" && !matches!(items.get(at + 1), Some(Item::Reference(_))))
            || (last == "only" && matches!(this, "if" | "when" | "for"))
            || (matches!(last, "exactly" | "precisely") && matches!(this, "if" | "when" | "where"));
        if is_demand {
            // "if the parameters satisfy the conditions" still supposes.
            if self.mood != Mood::Supposed
                || !matches!(
                    this,
                    "condition" | "conditions" | "constraints" | "sufficient"
                )
            {
                self.turn(Mood::Demanded);
            }
        } else if words::SUPPOSES.has(this) && !(this == "case" && is_pointer)
            || (last == "such" && this == "that" && self.mood.asserts())
        {
            self.turn(Mood::Supposed);
        } else if words::CHOOSES.has(this)
            && !(this == "set" && (matches!(last, "data" | "a" | "the") || next == "of"))
        {
            if self.mood != Mood::Supposed && !(this == "let" && next == "us") {
                self.turn(Mood::Chosen);
            }
        } else if words::NAMES.has(this)
            && !(this == "defined" && matches!(next, "in" | "above" | "on" | "over"))
        {
            if !(is_open && this == "defined") {
                self.turn(Mood::Named);
            }
        } else if words::CONCLUDES.has(this)
            && !(this == "follows" && last == "as")
            && (this != "obtain" || last != "to")
        {
            self.turn(Mood::Concluded);
        } else if matches!(
            this,
            "is" | "are"
                | "have"
                | "has"
                | "satisfies"
                | "equals"
                | "reads"
                | "written"
                | "rewritten"
        ) {
            let ends =
                self.mood == Mood::Named || (this == "have" && last == "we" && self.has_formula);
            if ends && !words::NAMES.has(next) && (self.has_formula || this.ends_with("written")) {
                self.turn(Mood::Plain);
            }
            self.has_main |= self.mood.asserts();
        } else if this == "with" && matches!(last, "left" | "up") {
            self.turn(Mood::Concluded);
        } else if words::QUALIFIES.has(this) && this != "and" && !last.starts_with("arriv") {
            self.qualifier = Some(at);
        }
    }

    fn formula(&mut self, items: &[Item], at: usize, chain: &Chain, is_display: bool) -> Mood {
        if chain.signs.is_empty() {
            return self.mood;
        }
        let later = &items[at + 1..];
        let is_short = chain
            .sides
            .iter()
            .all(|side| side.len() < if is_display { 20 } else { 40 })
            || !chain.is_equation();
        let qualifier = self.qualifier.take().filter(|start| at - start <= 6);
        let after_comma = at > 0 && matches!(items[at - 1], Item::Mark(',' | ':'));
        let has_then = later
            .iter()
            .any(|item| words::CONCLUDES.has(word(Some(item))));
        let is_last = !later.iter().any(
            |item| matches!(item, Item::Word(word) if !words::JOINS.has(word) && word != "all"),
        );
        let is_main = after_comma
            && !has_then
            && !self.has_main
            && (!is_setting(chain) || (is_last && is_display));
        if self.mood.sets() && self.has_formula && is_main {
            self.turn(Mood::Concluded);
        }
        self.has_formula = true;
        self.is_qualifying = (self.is_qualifying || qualifier.is_some())
            && is_setting(chain)
            && is_short
            && !(is_main && is_display);
        let with = qualifier.is_some_and(|at| word(items.get(at)) == "with");
        if with && !self.is_qualifying && chain.is_equation() && self.mood.asserts() {
            self.turn(Mood::Named);
            self.has_formula = true;
        }
        let next: Vec<&str> = later
            .iter()
            .take(4)
            .map(|item| word(Some(item)))
            .take_while(|word| !word.is_empty())
            .collect();
        match later.first() {
            _ if next.iter().any(|word| words::WANTED.has(word)) => Mood::Demanded,
            _ if matches!(
                next.as_slice(),
                ["if", "and", "only", ..] | ["only" | "iff", ..] | ["holds", "only", ..]
            ) && chain.is_equation() =>
            {
                Mood::Demanded
            }
            Some(Item::Mark('⇒')) => Mood::Supposed,
            Some(Item::Mark('⇔')) => Mood::Demanded,
            _ if self.is_qualifying && !self.mood.sets() => Mood::Supposed,
            _ => self.mood,
        }
    }
}

/// The mood at each item of a sentence.
pub(super) fn moods(items: &[Item]) -> Vec<Mood> {
    let mut clause = Clause::default();
    let mood = |(at, item): (usize, &Item)| {
        match item {
            Item::Word(_) => clause.word(items, at),
            Item::Formula(chain, is_display) => {
                return clause.formula(items, at, chain, *is_display);
            }
            Item::Mark('⇒') => clause.turn(Mood::Concluded),
            Item::Mark('⇔') => clause.turn(Mood::Demanded),
            Item::Mark(';') if !matches!(items.get(at + 1), Some(Item::Formula(..))) => {
                clause = Clause::default()
            }
            Item::Mark(',') => clause.qualifier = None,
            _ => {}
        }
        clause.mood
    };
    items.iter().enumerate().map(mood).collect()
}

/// Reads "h denotes the step $b - a$" and "let h be $b - a$" as equations.
pub(super) fn with_worded_definitions(mut items: Vec<Item>) -> Vec<Item> {
    let lone = |item: &Item| match item {
        Item::Formula(chain, _) if chain.signs.is_empty() => chain.sides.first().cloned(),
        _ => None,
    };
    for at in 0..items.len() {
        let between = items[at + 1..]
            .iter()
            .take(6)
            .take_while(|item| matches!(item, Item::Word(_)))
            .count();
        let said: Vec<&str> = (1..=between)
            .map(|offset| word(items.get(at + offset)))
            .collect();
        let is_naming = matches!(
            said[..],
            ["denotes" | "denote" | "be" | "abbreviates", ..]
                | ["stands" | "stand", "for", ..]
                | ["is", "the" | "short", ..]
        );
        let has_preposition = said.iter().skip(2).any(|word| {
            [
                "of", "at", "in", "on", "to", "by", "with", "between", "over", "from", "and",
                "than",
            ]
            .contains(word)
        });
        let (Some(name), Some(body)) =
            (lone(&items[at]), items.get(at + between + 1).and_then(lone))
        else {
            continue;
        };
        let mut depth = 0;
        let is_formula = crate::text::tokens(&body).any(|(_, token)| {
            depth += i32::from(matches!(token, "{" | "[")) - i32::from(matches!(token, "}" | "]"));
            depth == 0 && matches!(token, "+" | "-" | "/" | r"\frac")
        });
        if is_naming && !has_preposition && is_formula && name.len() < 30 && !body.contains(',') {
            let chain = Chain {
                sides: vec![name, body],
                signs: vec![Sign::Equal],
                ..Chain::default()
            };
            items[at] = Item::Word("define".to_owned());
            items[at + between + 1] = Item::Formula(chain, false);
        }
    }
    items
}
