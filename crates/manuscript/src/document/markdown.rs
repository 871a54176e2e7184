//! The structure of Markdown and plain text, as converters from PDF write them.
//!
//! A Markdown parser is of no use here: it takes the `_` and `*` of damaged formulas for emphasis, and
//! theorems and captions are marked only by their first words.

use super::token::{Block, DIRECTIVE, Document, Math, Table, Token};
use super::words;
use crate::text::Text;

/// The longest line that is taken for a heading without a `#`.
const HEADING: usize = 100;

struct Reader<'a> {
    text: &'a Text,
    document: Document,
    /// The block that is open.
    open: Option<Block>,
    /// Whether a table's caption has opened a block.
    is_caption: bool,
    in_references: bool,
}

pub(super) fn read(text: &Text) -> Document {
    let document = Document {
        is_markdown: true,
        ..Document::default()
    };
    let mut reader = Reader {
        text,
        document,
        open: None,
        is_caption: false,
        in_references: false,
    };
    let mut at = 0;
    while at < text.len() {
        at = reader.line(at);
    }
    reader.document
}

/// The level of a heading, which is 1 for a section.
fn heading(line: &str, starts_paragraph: bool) -> Option<usize> {
    let title = words::plain(line);
    let (number, name) = title.split_once(' ').unwrap_or(("", &title));
    let number = number.trim_end_matches('.');
    let is_numbered = words::is_label(number) && name.starts_with(char::is_uppercase);
    let hashes = line.bytes().take_while(|c| *c == b'#').count();
    let stands_alone = starts_paragraph
        && line.len() < HEADING
        && !line.contains(['=', '\t'])
        && !line.ends_with(['.', ',', ':']);
    match hashes {
        _ if is_numbered && (hashes > 0 || stands_alone) => Some(number.split('.').count()),
        0 => (stands_alone && title.eq_ignore_ascii_case("references")).then_some(1),
        _ => Some(hashes.max(2) - 1),
    }
}

/// For a line such as `**Theorem 2.** Let`: its first word, its name, and the length of that.
fn opening(line: &str) -> Option<(&str, String, usize)> {
    let markup = ['*', '_', '#', '>', ' ', DIRECTIVE];
    let bare = line.trim_start_matches(markup);
    let (word, rest) = bare.split_at(
        bare.find(|c: char| !c.is_ascii_alphabetic())
            .unwrap_or(bare.len()),
    );
    word.starts_with(char::is_uppercase).then_some(())?;
    let rest = rest.trim_start_matches(['.', ' ', '-', '–']);
    let (number, rest) = rest.split_at(
        rest.find(|c: char| !c.is_ascii_digit() && c != '.')
            .unwrap_or(rest.len()),
    );
    let is_marked =
        line.starts_with(['*', '_', '#']) && rest.trim_start().starts_with(['*', '_', '(', ':']);
    let is_set_off = is_marked
        || bare[word.len()..].starts_with(['.', ':'])
        || (!number.is_empty()
            && !rest
                .trim_start()
                .starts_with(|c: char| c.is_lowercase() || c == ','))
        || (line.starts_with('#') && rest.is_empty());
    let name = format!("{word} {}", number.trim_end_matches('.'));
    let rest = rest.trim_start_matches(['*', '_', ':', '.', ' ']);
    is_set_off.then(|| (word, name.trim_end().to_owned(), line.len() - rest.len()))
}

/// The end of a value such as `P'(0.5) = 1.4694`, which a converter has left without its dollars.
fn bare_value(text: &str, at: usize) -> Option<usize> {
    fn after_number(text: &str) -> Option<&str> {
        let digits = text.strip_prefix('-').unwrap_or(text);
        let length = digits
            .bytes()
            .take_while(|c| c.is_ascii_digit() || *c == b'.')
            .count();
        let number = digits[..length].trim_end_matches('.');
        (!number.is_empty()).then(|| &digits[number.len()..])
    }
    let head = text[at..]
        .strip_prefix(|c: char| c.is_ascii_alphabetic())
        .filter(|_| at == 0 || text[..at].ends_with([' ', '\n']))?;
    let head = head.trim_start_matches('\'');
    let rest = head
        .strip_prefix('(')
        .map_or(Some(head), |inside| after_number(inside)?.strip_prefix(')'))?;
    let rest = after_number(
        rest.trim_start_matches(' ')
            .strip_prefix('=')?
            .trim_start_matches(' '),
    )?;
    let next = rest.trim_start_matches([',', ' ']);
    let goes_on = next.starts_with(|c: char| c.is_ascii_digit() || "+-−*/^(=<>".contains(c))
        || rest.starts_with(char::is_alphabetic);
    (!goes_on).then_some(text.len() - rest.len())
}

impl Reader<'_> {
    fn push(&mut self, token: Token) {
        self.document.tokens.push(token);
    }

    fn line_end(&self, at: usize) -> usize {
        self.text[at..]
            .find('\n')
            .map_or(self.text.len(), |end| at + end)
    }

    /// Whether the last paragraph ended its sentence.
    fn has_ended(&self) -> bool {
        match self
            .document
            .tokens
            .iter()
            .rfind(|token| !matches!(token, Token::Break | Token::Reference(_)))
        {
            Some(Token::Mark('.')) => true,
            Some(Token::Math(math)) => math.is_display,
            _ => false,
        }
    }

    fn table(&mut self, at: usize, separator: char) -> Option<usize> {
        let is_row = |line: &&str| {
            line.trim().contains(separator)
                && (separator == '\t' || line.trim_start().starts_with('|'))
        };
        let rows: Vec<&str> = self.text[at..]
            .split_inclusive('\n')
            .take_while(is_row)
            .collect();
        (rows.len() > 1).then_some(())?;
        let end = at + rows.iter().map(|row| row.len()).sum::<usize>();
        self.push(Token::Table(Table::new(
            self.text,
            at..end,
            "\n",
            &separator.to_string(),
        )));
        if std::mem::take(&mut self.is_caption) {
            self.push(Token::Close);
        }
        Some(end)
    }

    /// Reads the line at `at`, and gives the start of the next one.
    fn line(&mut self, at: usize) -> usize {
        let (text, end) = (self.text, self.line_end(at));
        let line = text[at..end].trim_end();
        let starts_paragraph = matches!(self.document.tokens.last(), None | Some(Token::Break));
        if line.is_empty() {
            self.push(Token::Break);
            return end + 1;
        }
        if self.document.title.is_none() {
            self.document.title = Some(words::plain(line)).filter(|title| !title.is_empty());
        }
        let opening = opening(line);
        let block = opening.as_ref().and_then(|(word, ..)| Block::named(word));
        if let Some(level) = heading(line, starts_paragraph).filter(|_| block.is_none()) {
            let title = line.to_lowercase();
            self.in_references = ["references", "bibliography", "abstract"]
                .iter()
                .any(|word| title.contains(word));
            (self.open, self.is_caption) = (None, false);
            self.push(Token::Heading {
                is_major: level == 1,
            });
            return end + 1;
        }
        let word = opening
            .as_ref()
            .map(|(word, ..)| word.to_lowercase())
            .unwrap_or_default();
        let is_page_number = starts_paragraph && line.chars().all(|c| c.is_ascii_digit());
        if self.in_references
            || is_page_number
            || line.starts_with("![")
            || ["fig", "figure", "abstract"].contains(&word.as_str())
        {
            return end + 1;
        }
        if let Some(end) = self.table(at, '|').or_else(|| self.table(at, '\t')) {
            return end;
        }
        let mut at = at;
        match opening.filter(|_| block.is_some() || word == "table") {
            Some((_, name, length)) => {
                let directives = line[..length].match_indices(DIRECTIVE);
                directives.for_each(|(offset, _)| {
                    _ = words::step(text, at + offset, &mut self.document.tokens)
                });
                self.is_caption = block.is_none();
                self.open = block;
                self.push(Token::Open(
                    block.unwrap_or(Block::Aside),
                    name,
                    text.origin(at..end).start,
                ));
                at += length;
            }
            None if starts_paragraph => self.paragraph(line),
            None => {}
        }
        let item = text[at..end]
            .trim_start()
            .trim_start_matches(|c: char| c.is_ascii_digit());
        if ["- ", "* ", ". "]
            .iter()
            .any(|bullet| item.starts_with(bullet))
        {
            self.push(Token::Item);
            at = end - item.len() + 2;
        }
        while at < text.len() && !text[at..].starts_with('\n') {
            let tag = text[at..]
                .strip_prefix('<')
                .filter(|rest| rest.starts_with(|c: char| c.is_ascii_lowercase() || c == '/'));
            at = match tag.and_then(|rest| {
                rest.bytes()
                    .take(80)
                    .take_while(|c| *c != b'$')
                    .position(|c| c == b'>')
            }) {
                Some(length) => at + length + 2,
                None => match bare_value(text, at) {
                    Some(end) => {
                        self.push(Token::Math(Math {
                            text: text.part(at..end),
                            is_display: false,
                        }));
                        end
                    }
                    None => words::step(text, at, &mut self.document.tokens),
                },
            };
        }
        at + 1
    }

    /// Nothing marks the end of a theorem, so it ends with its paragraph.
    fn paragraph(&mut self, line: &str) {
        let first = line.trim_start_matches(['*', '_']);
        let goes_on = line.starts_with(['*', '_'])
            || ["Then", "Where", "With"]
                .iter()
                .any(|word| first.starts_with(word));
        let is_short = self
            .open
            .is_some_and(|block| !matches!(block, Block::Example | Block::Proof));
        if first.starts_with(char::is_uppercase)
            && (self.is_caption || (is_short && !goes_on && self.has_ended()))
        {
            (self.open, self.is_caption) = (None, false);
            self.push(Token::Close);
        }
    }
}
