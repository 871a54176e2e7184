//! The structure of a LaTeX document.

use std::collections::HashMap;
use std::ops::Range;

use super::token::{Block, Document, Table, Token};
use super::words;
use crate::text::{Text, after_group, environment_end, group, token};

/// Environments in which nothing is asserted, or `=` means something else.
const PASSED_OVER: [&str; 16] = [
    "abstract",
    "thebibliography",
    "figure",
    "wrapfigure",
    "picture",
    "tikzpicture",
    "pspicture",
    "axis",
    "algorithm",
    "algorithmic",
    "algorithm2e",
    "keywords",
    "keyword",
    "titlepage",
    "frontmatter",
    "tabbing",
];
/// Commands whose argument is no part of the running text.
const WITH_ARGUMENT: [&str; 22] = [
    r"\footnote",
    r"\thanks",
    r"\label",
    r"\index",
    r"\includegraphics",
    r"\vspace",
    r"\hspace",
    r"\title",
    r"\author",
    r"\date",
    r"\address",
    r"\keywords",
    r"\bibliography",
    r"\bibliographystyle",
    r"\todo",
    r"\marginpar",
    r"\color",
    r"\textcolor",
    r"\frametitle",
    r"\sout",
    r"\texttt",
    r"\abstract",
];

struct Reader<'a> {
    text: &'a Text,
    /// The environments that `\newtheorem` declares, each with its printed name.
    theorems: HashMap<&'a str, String>,
    /// Where the tokens of the open table start. Its caption goes there.
    float: Option<usize>,
    /// Whether a block is open that no `\end` will close.
    is_run_in: bool,
    tokens: Vec<Token>,
}

pub(super) fn read(text: &Text) -> Document {
    let mut reader = Reader {
        text,
        theorems: HashMap::new(),
        float: None,
        is_run_in: false,
        tokens: Vec::new(),
    };
    for (at, command) in text.match_indices("newtheorem") {
        let at = at + command.len();
        let Some(name) = group(text, at + usize::from(text[at..].starts_with('*')), '{') else {
            continue;
        };
        if let Some(printed) = group(text, after_group(text, name.end + 1, '['), '{') {
            reader
                .theorems
                .insert(&text[name], words::plain(&text[printed]));
        }
    }
    let start = text.find(r"\begin{document}").unwrap_or(0);
    let end = text[start..]
        .rfind(r"\end{document}")
        .map_or(text.len(), |end| start + end);
    reader.stretch(start..end);
    let title = text
        .match_indices(r"\title")
        .find_map(|(at, _)| group(text, after_group(text, at + 6, '['), '{'));
    Document {
        title: title.map(|title| words::plain(&text[title])),
        tokens: reader.tokens,
        ..Document::default()
    }
}

impl Reader<'_> {
    fn stretch(&mut self, part: Range<usize>) {
        let mut at = part.start;
        while at < part.end {
            at = self.step(at);
        }
    }

    /// Opens a block for a heading such as `\paragraph{Example 2.}`.
    fn run_in(&mut self, title: &str, at: usize) -> bool {
        let title = words::plain(title);
        let first = title
            .split(|c: char| !c.is_alphabetic())
            .next()
            .unwrap_or_default();
        let block = Block::named(first)
            .filter(|_| first.starts_with(char::is_uppercase) && title.len() < 60);
        self.tokens.extend(block.map(|block| {
            Token::Open(
                block,
                title.trim_end_matches(['.', ':']).to_owned(),
                self.text.origin(at..at + 1).start,
            )
        }));
        self.is_run_in |=
            block.is_some_and(|block| !matches!(block, Block::Example | Block::Proof));
        block.is_some()
    }

    fn step(&mut self, at: usize) -> usize {
        let text = self.text;
        let command = token(&text[at..]);
        let next = at + command.len();
        if command == "\n"
            && text[next..]
                .trim_start_matches([' ', '\t'])
                .starts_with('\n')
        {
            self.tokens.push(Token::Break);
            self.tokens
                .extend(std::mem::take(&mut self.is_run_in).then_some(Token::Close));
        }
        if !command.starts_with('\\') || words::math(text, at).is_some() {
            return words::step(text, at, &mut self.tokens);
        }
        let optional = after_group(
            text,
            after_group(text, next + usize::from(text[next..].starts_with('*')), '['),
            '[',
        );
        let argument = group(text, optional, '{');
        let (inside, after) = argument
            .clone()
            .map_or(("", next), |inside| (&text[inside.clone()], inside.end + 1));
        match command {
            r"\begin" => return self.begin(inside.trim(), after),
            r"\end" => self.end(inside.trim()),
            r"\chapter" | r"\section" | r"\subsection" | r"\subsubsection" | r"\paragraph" => {
                let is_major = matches!(command, r"\chapter" | r"\section");
                self.tokens.push(if command == r"\paragraph" {
                    Token::Break
                } else {
                    Token::Heading { is_major }
                });
                self.run_in(inside, at);
            }
            r"\textbf" | r"\textit" | r"\emph" | r"\textsc" => {
                let starts = matches!(
                    self.tokens.last(),
                    Some(Token::Break | Token::Close | Token::Heading { .. })
                );
                return if starts && self.run_in(inside, at) {
                    after
                } else {
                    next
                };
            }
            r"\caption" => {
                if let (Some(start), Some(caption)) = (self.float.take(), argument) {
                    let table = self.tokens.split_off(start.min(self.tokens.len()));
                    self.stretch(caption);
                    self.tokens.extend(table);
                }
            }
            r"\ref" | r"\eqref" | r"\cref" | r"\Cref" | r"\autoref" => {
                self.tokens.push(Token::Reference(inside.to_owned()))
            }
            _ if command.to_lowercase().contains("cite") => self.tokens.push(Token::Citation),
            _ if WITH_ARGUMENT.contains(&command) => {}
            _ => {
                self.tokens.extend(match command {
                    r"\item" => Some(Token::Item),
                    r"\par" => Some(Token::Break),
                    r"\qed" => Some(Token::Close),
                    _ => None,
                });
                return if matches!(command, r"\item" | r"\\") {
                    after_group(text, next, '[')
                } else {
                    next
                };
            }
        }
        after
    }

    fn block(&self, name: &str) -> Option<(Block, String)> {
        match self.theorems.get(name) {
            Some(printed) => {
                let block = printed
                    .split(' ')
                    .find_map(Block::named)
                    .unwrap_or(Block::Aside);
                Some((block, printed.clone()))
            }
            None => {
                let block = Block::named(name)?;
                Some((
                    block,
                    name[..1].to_uppercase() + name[1..].trim_end_matches('*'),
                ))
            }
        }
    }

    fn begin(&mut self, name: &str, at: usize) -> usize {
        let text = self.text;
        let kind = name.trim_end_matches('*');
        let start = text
            .origin(text[..at].rfind(r"\begin").unwrap_or(0)..at)
            .start;
        if let Some((block, printed)) = self.block(name) {
            self.tokens.push(Token::Open(block, printed, start));
            let title = group(text, at, '[').filter(|title| text[title.clone()].contains("cite"));
            self.tokens.extend(title.map(|_| Token::Citation));
        } else if kind == "table" {
            self.tokens
                .push(Token::Open(Block::Aside, "Table".to_owned(), start));
            self.float = Some(self.tokens.len());
        } else if matches!(kind, "tabular" | "tabularx" | "longtable") {
            let Some((end, after)) = environment_end(text, at, name) else {
                return at;
            };
            let mut start = after_group(text, after_group(text, at, '['), '{');
            if matches!(name, "tabularx" | "tabular*") {
                start = after_group(text, start, '{');
            }
            self.tokens.push(Token::Table(Table::new(
                text,
                start.min(end)..end,
                r"\\",
                "&",
            )));
            return after;
        } else if PASSED_OVER.contains(&kind) {
            return environment_end(text, at, name).map_or(at, |(_, after)| after);
        } else if matches!(kind, "frame" | "block") {
            self.tokens.push(Token::Break);
            let start = after_group(text, at, '[');
            if let Some(title) = group(text, start, '{') {
                self.run_in(&text[title], at - 1);
            }
            return after_group(text, start, '{');
        }
        after_group(text, at, '[')
    }

    fn end(&mut self, name: &str) {
        if self.block(name).is_some() || name.trim_end_matches('*') == "table" {
            self.float = None;
            self.tokens.push(Token::Close);
        }
    }
}
