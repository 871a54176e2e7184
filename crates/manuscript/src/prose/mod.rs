//! A document as sentences, and the statements in them.

mod directive;
mod mood;
pub(crate) mod vocabulary;

use std::ops::Range;

use crate::display::{self, Chain, Piece, Sign};
use crate::document::{Block, Math, Table, Token};
use crate::limits;
use crate::source::Sources;
use crate::text::{Span, Text, decimal};
pub(crate) use directive::Directed;
use mood::Item;
pub(crate) use mood::Mood;
use vocabulary as words;

/// The most items in a sentence. A longer one is cut.
const SENTENCE: usize = 400;

/// A formula in its sentence. One without a relation only mentions its names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Statement {
    pub chain: Chain,
    pub is_display: bool,
    pub mood: Mood,
    pub sentence: usize,
    /// Where it stands among the words of its sentence.
    pub word: usize,
    /// Whether its sentence has made a demand before it.
    pub follows_demand: bool,
    /// Why it may not be the author's own exact assertion.
    pub doubt: Option<String>,
    pub directed: Directed,
}

/// A theorem or the like.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Within {
    pub kind: Block,
    pub name: String,
    /// Its first sentence.
    pub start: usize,
    /// Its first byte in the manuscript.
    pub at: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sentence {
    pub words: Vec<String>,
    /// The mood at each word.
    pub moods: Vec<Mood>,
    pub statements: Range<usize>,
    /// The equations and tables that it refers to.
    pub references: Vec<(String, Mood)>,
    pub cites: bool,
    pub section: usize,
    /// It changes at every heading.
    pub part: usize,
    pub paragraph: usize,
    pub block: Option<Within>,
    /// If it stands for a row of a table, the first row's sentence.
    pub table: Option<usize>,
}

impl Sentence {
    pub fn is_in(&self, kind: Block) -> bool {
        self.block.as_ref().is_some_and(|block| block.kind == kind)
    }

    pub fn says(&self, word: &str) -> bool {
        self.words.iter().any(|own| own == word)
    }
}

#[derive(Default)]
pub(crate) struct Prose {
    pub sentences: Vec<Sentence>,
    pub statements: Vec<Statement>,
    pub warnings: Vec<String>,
}

impl Prose {
    pub fn sentence_of(&self, statement: usize) -> &Sentence {
        &self.sentences[self.statements[statement].sentence]
    }

    /// The words between a statement and the one before it in its sentence.
    pub fn lead(&self, at: usize) -> &[String] {
        let sentence = self.sentence_of(at);
        let start = if at > sentence.statements.start {
            self.statements[at - 1].word
        } else {
            0
        };
        &sentence.words[start..self.statements[at].word]
    }

    /// The words between a statement and the next one in its sentence.
    pub fn trail(&self, at: usize) -> &[String] {
        let sentence = self.sentence_of(at);
        let end = if at + 1 < sentence.statements.end {
            self.statements[at + 1].word
        } else {
            sentence.words.len()
        };
        &sentence.words[self.statements[at].word..end]
    }
}

struct Reader<'a> {
    sources: &'a Sources,
    prose: Prose,
    /// Where the next sentence stands.
    place: Sentence,
    items: Vec<Item>,
    directed: Directed,
    /// The directive that waits for its statement.
    waiting: Option<Span>,
    relations: usize,
}

pub(crate) fn read(tokens: &[Token], sources: &Sources) -> Prose {
    let mut reader = Reader {
        sources,
        prose: Prose::default(),
        place: Sentence::default(),
        items: Vec::new(),
        directed: Directed::default(),
        waiting: None,
        relations: 0,
    };
    let mut at = 0;
    while at < tokens.len() && reader.relations <= limits::STATEMENTS {
        at = reader.step(tokens, at);
    }
    reader.finish();
    if let Some(last) = reader
        .prose
        .statements
        .last()
        .filter(|_| reader.relations > limits::STATEMENTS)
    {
        let message = format!(
            "the rest is past the limit of {} statements, and is not read",
            limits::STATEMENTS
        );
        reader.warn(&last.chain.span(), &message);
    } else if let Some(span) = reader.waiting.take() {
        reader.warn(&span, "no statement follows this directive");
    }
    reader.doubt_across_sentences();
    reader.prose
}

/// The next token that is not the end of a paragraph.
fn next(tokens: &[Token], at: usize) -> Option<(usize, &Token)> {
    tokens
        .iter()
        .enumerate()
        .skip(at)
        .take(20)
        .find(|(_, token)| !matches!(token, Token::Break))
}

fn starts_sentence(token: Option<(usize, &Token)>) -> bool {
    matches!(token, Some((_, Token::Word(word, true))) if !matches!(word.as_str(), "where" | "with" | "and" | "here"))
}

/// A formula with the later ones that a converter cut from it, and the place after them.
fn whole(tokens: &[Token], mut at: usize, first: &Math) -> (Math, usize) {
    let mut math = first.clone();
    while let Some((place, Token::Math(more))) = next(tokens, at) {
        let is_new = more.text.trim_start().starts_with(['-', '−'])
            && more.text.contains('=')
            && math.text.contains('=');
        let goes_on = (display::continues(&more.text) && !is_new)
            || display::breaks_off(&math.text)
            || more.text.trim_start().starts_with(r"\tag");
        if !goes_on || math.text.len() > limits::FORMULA {
            break;
        }
        math.text.join(&more.text);
        math.is_display |= more.is_display;
        at = place + 1;
    }
    (math, at)
}

impl Reader<'_> {
    fn warn(&mut self, span: &Span, message: &str) {
        self.prose
            .warnings
            .push(self.sources.warning(span, message));
    }

    fn step(&mut self, tokens: &[Token], at: usize) -> usize {
        if self.items.len() > SENTENCE {
            self.finish();
        }
        let after = next(tokens, at + 1);
        match &tokens[at] {
            Token::Word(word, _) => self.items.push(Item::Word(word.clone())),
            Token::Mark('.' | '?' | '!') => self.stop(after),
            Token::Mark(mark) => self.items.push(Item::Mark(*mark)),
            Token::Math(math) => return self.math(tokens, at, math),
            Token::Citation => self.items.push(Item::Citation),
            Token::Reference(label) => self.items.push(Item::Reference(label.clone())),
            Token::Directive(span) => self.items.push(Item::Directive(span.clone())),
            Token::Break if starts_sentence(after) => {
                self.finish();
                self.place.paragraph += 1;
            }
            Token::Break => {}
            Token::Item if matches!(after, Some((_, Token::Word(_, true)))) => self.stop(after),
            Token::Item => self.items.push(Item::Mark(',')),
            Token::Heading { is_major } => {
                self.enter(None);
                self.place.section += usize::from(*is_major);
                self.place.part += 1;
            }
            Token::Open(kind, name, at) => self.enter(Some((*kind, name, *at))),
            Token::Close => self.enter(None),
            Token::Table(table) => self.table(table),
        }
        at + 1
    }

    /// A full stop ends the sentence, unless a "where" carries it on.
    fn stop(&mut self, after: Option<(usize, &Token)>) {
        let has_formula = self
            .items
            .iter()
            .rev()
            .take(3)
            .any(|item| matches!(item, Item::Formula(..)));
        match after {
            Some((_, Token::Word(word, _)))
                if has_formula && matches!(word.as_str(), "where" | "here") =>
            {
                self.items.push(Item::Mark(','))
            }
            _ => self.finish(),
        }
    }

    fn enter(&mut self, block: Option<(Block, &String, usize)>) {
        self.finish();
        self.place.paragraph += 1;
        let start = self.prose.sentences.len();
        self.place.block = block.map(|(kind, name, at)| Within {
            kind,
            name: name.clone(),
            start,
            at,
        });
    }

    fn math(&mut self, tokens: &[Token], at: usize, first: &Math) -> usize {
        let (math, mut end) = whole(tokens, at + 1, first);
        let mut label = None;
        if let Some((place, Token::Reference(number))) =
            next(tokens, end).filter(|_| math.is_display)
            && number.starts_with(|c: char| c.is_ascii_digit())
        {
            (label, end) = (Some(number.clone()), place + 1);
        }
        // The rest of the formula may have been left outside it.
        let is_cut = matches!(
            next(tokens, end),
            Some((_, Token::Mark('+' | '/' | '×' | '=')))
        );
        let pieces = match math.text.len() > limits::FORMULA {
            true => vec![Piece::Chain(Chain {
                sides: vec![math.text.clone(), Text::default()],
                signs: vec![Sign::Other],
                ..Chain::default()
            })],
            false => display::cut(&math.text),
        };
        let (count, mut has_stopped) = (pieces.len(), false);
        for (number, piece) in pieces.into_iter().enumerate() {
            has_stopped = matches!(piece, Piece::Mark('.' | '□'));
            match piece {
                Piece::Chain(mut chain) => {
                    chain.label = chain.label.or(label.clone());
                    chain.is_damaged |= is_cut && number + 1 == count;
                    self.items.push(Item::Formula(chain, math.is_display));
                }
                Piece::Word(word) => self.items.push(Item::Word(word)),
                Piece::Mark('□') => self.enter(None),
                Piece::Mark(mark) => self.items.push(Item::Mark(mark)),
                Piece::Directive(span) => self.items.push(Item::Directive(span)),
            }
        }
        let after = next(tokens, end);
        let goes_on = matches!(after, Some((_, Token::Math(more))) if more.is_display);
        if (has_stopped && !goes_on) || (math.is_display && starts_sentence(after)) {
            self.stop(after);
        }
        end
    }

    /// Each row of a table becomes a sentence, in which each cell is an equation.
    fn table(&mut self, table: &Table) {
        self.finish();
        let is_number = |cell: &Text| {
            cell.contains(|c: char| c.is_ascii_digit())
                && !cell
                    .replace("frac", "")
                    .replace(r"\t", "")
                    .contains(|c: char| c.is_alphabetic() && c != 'e')
        };
        let mut rows = table.rows.clone();
        let width = rows.iter().map(Vec::len).max().unwrap_or(0);
        if table.span.len() > 5 * limits::FORMULA || rows.len() * width > 5 * limits::FORMULA {
            return self.warn(&table.span, "this table is too large, and is not read");
        }
        if rows
            .first()
            .is_some_and(|head| head.get(1).is_some_and(is_number))
        {
            rows = (0..width)
                .map(|at| {
                    rows.iter()
                        .map(|row| row.get(at).cloned().unwrap_or_default())
                        .collect()
                })
                .collect();
        }
        let Some((head, rows)) = rows.split_first() else {
            return;
        };
        self.place.table = Some(self.prose.sentences.len());
        for row in rows {
            for (name, cell) in head
                .iter()
                .zip(row)
                .filter(|(name, cell)| !name.is_empty() && is_number(cell))
            {
                // "Years (x_i)"
                let worded = name.split_once(" (").filter(|(word, _)| {
                    word.len() > 3 && word.chars().all(|c| c.is_alphabetic() || c == ' ')
                });
                let name = Text::made(
                    worded.map_or(name, |(_, rest)| rest.trim_end_matches(')')),
                    cell.span(),
                );
                let sign = if decimal(cell).is_some() && cell.contains('.') {
                    Sign::About
                } else {
                    Sign::Equal
                };
                self.items.push(Item::Formula(
                    Chain {
                        sides: vec![name, cell.clone()],
                        signs: vec![sign],
                        ..Chain::default()
                    },
                    false,
                ));
            }
            if self.relations <= limits::STATEMENTS {
                self.finish();
            }
        }
        self.items.clear();
        self.place.table = None;
    }

    fn finish(&mut self) {
        let items = std::mem::take(&mut self.items);
        if items.is_empty() {
            return;
        }
        let items = mood::with_worded_definitions(items);
        let moods = mood::moods(&items);
        let (mut sentence, first) = (self.place.clone(), self.prose.statements.len());
        let (mut follows_demand, mut doubt, mut denial) = (false, None, None);
        for (item, mood) in items.into_iter().zip(moods) {
            let base = Statement {
                mood,
                sentence: self.prose.sentences.len(),
                word: sentence.words.len(),
                ..Statement::default()
            };
            match item {
                Item::Word(word) => {
                    if words::DISOWNS.has(&word) {
                        doubt = Some(format!("its sentence says \"{word}\""));
                    }
                    if sentence.words.last().is_some_and(|last| last == "s")
                        && words::WORKS.has(&word)
                    {
                        doubt = Some("its sentence speaks of somebody's work".to_owned());
                    }
                    denial = match word.as_str() {
                        "not" | "nor" => Some("its sentence denies something".to_owned()),
                        "hard" | "difficult" | "but" | "since" | "because" => None,
                        _ => denial,
                    };
                    sentence.words.push(word);
                    sentence.moods.push(mood);
                }
                Item::Mark(';' | ',' | ':') => denial = None,
                Item::Mark(_) => {}
                Item::Citation => {
                    sentence.cites = true;
                    doubt = Some("its sentence cites other work".to_owned());
                }
                Item::Reference(label) => sentence.references.push((label, mood)),
                Item::Directive(span) => self.directive(span, &base),
                Item::Formula(chain, is_display) => {
                    self.relations += usize::from(!chain.signs.is_empty());
                    let directed = self.directions(&chain, mood, is_display);
                    let doubt = doubt.clone().or(denial.clone());
                    self.prose.statements.push(Statement {
                        chain,
                        is_display,
                        follows_demand,
                        doubt,
                        directed,
                        ..base
                    });
                }
            }
            follows_demand |= mood == Mood::Demanded;
        }
        sentence.statements = first..self.prose.statements.len();
        self.prose.sentences.push(sentence);
    }

    fn directive(&mut self, span: Span, base: &Statement) {
        let comment = Text::typed(self.sources.get(span.clone()), span.start);
        let heeded = match comment
            .get(..8)
            .is_some_and(|start| start.eq_ignore_ascii_case("knotary:"))
        {
            true => self.directed.heed(&comment),
            false => Err("it stands inside a macro".to_owned()),
        };
        match heeded {
            Ok(spelled) => {
                for (chain, directed) in spelled {
                    let mood = if directed.define {
                        Mood::Named
                    } else {
                        Mood::Concluded
                    };
                    self.prose.statements.push(Statement {
                        chain,
                        directed,
                        mood,
                        ..base.clone()
                    });
                }
            }
            Err(why) => self.warn(&span, &format!("this directive is passed over: {why}")),
        }
        self.waiting = (!self.directed.is_empty()).then_some(span);
    }

    /// The waiting directives, if this is the statement that they are for. They pass over the
    /// suppositions with which its sentence starts.
    fn directions(&mut self, chain: &Chain, mood: Mood, is_display: bool) -> Directed {
        let is_aside =
            mood.sets() && !is_display && mood::is_setting(chain) && !self.directed.define;
        if chain.signs.is_empty() || is_aside {
            return Directed::default();
        }
        self.waiting = None;
        std::mem::take(&mut self.directed)
    }

    /// A neighbouring sentence may disown a formula too.
    fn doubt_across_sentences(&mut self) {
        let Prose {
            sentences,
            statements,
            ..
        } = &mut self.prose;
        for (at, sentence) in sentences.iter().enumerate() {
            let near =
                |other: &&Sentence| other.part == sentence.part && other.block == sentence.block;
            let before = at.checked_sub(1).map(|at| &sentences[at]).filter(near);
            let after = sentences.get(at + 1).filter(near);
            let opening = &sentence.words[..sentence.words.len().min(5)];
            let doubt = if before.is_some_and(|before| before.cites)
                && words::POINTS_BACK.among(opening).is_some()
            {
                Some("it may belong to the work that is cited before it".to_owned())
            } else if sentence.is_in(Block::Question) {
                Some("it stands in a question".to_owned())
            } else {
                let words =
                    after.map_or(&[][..], |after| &after.words[..after.words.len().min(12)]);
                let word = words::RETRACTS
                    .among(&sentence.words)
                    .or(words::RETRACTS.among(words));
                word.map(|word| format!("the text calls something \"{word}\" there"))
            };
            for statement in &mut statements[sentence.statements.clone()] {
                statement.doubt = statement.doubt.take().or(doubt.clone());
            }
        }
    }
}
