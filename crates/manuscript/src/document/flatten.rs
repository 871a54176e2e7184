//! One text from a manuscript's files: without comments, and with its macros expanded.

use std::path::{Path, PathBuf};

use knotary_notation::Glossary;

use super::token::DIRECTIVE;
use crate::limits;
use crate::source::{self, Sources};
use crate::text::{Text, after_blanks, after_group, excerpt, group, token, tokens};

/// Environments whose text is not LaTeX.
const VERBATIM: [&str; 7] = [
    "verbatim",
    "verbatim*",
    "Verbatim",
    "lstlisting",
    "minted",
    "comment",
    "filecontents",
];
/// Commands that we read ourselves, whatever the manuscript makes of them.
const KEPT: [&str; 12] = [
    r"\begin",
    r"\end",
    r"\section",
    r"\subsection",
    r"\item",
    r"\cite",
    r"\ref",
    r"\eqref",
    r"\label",
    r"\caption",
    r"\left",
    r"\right",
];

#[derive(Default)]
pub(super) struct Flat {
    pub text: Text,
    pub warnings: Vec<String>,
}

struct Flattener<'a> {
    sources: &'a mut Sources,
    folder: Option<&'a Path>,
    /// The files that are being read.
    open: Vec<PathBuf>,
    macros: Glossary,
    /// The paragraph so far, with its macros still in it.
    waiting: Text,
    flat: Flat,
}

pub(super) fn flatten(
    text: &Text,
    is_latex: bool,
    folder: Option<&Path>,
    sources: &mut Sources,
) -> Flat {
    let mut flattener = Flattener {
        open: Vec::from_iter(folder.and_then(|_| Path::new(sources.name()).canonicalize().ok())),
        sources,
        folder,
        macros: Glossary::new(),
        waiting: Text::default(),
        flat: Flat::default(),
    };
    flattener.file(&if is_latex {
        latex_uncommented(text)
    } else {
        markdown_uncommented(text)
    });
    flattener.expand();
    flattener.flat
}

/// Leaves a mark in `kept` if the comment at `inside` is a directive.
fn keep_directive(text: &Text, inside: std::ops::Range<usize>, kept: &mut Text) {
    let comment = text[inside.clone()].trim_start_matches(['%', ' ', '\t', '\n']);
    if comment
        .get(..8)
        .is_some_and(|start| start.eq_ignore_ascii_case("knotary:"))
    {
        kept.push(
            &DIRECTIVE.to_string(),
            text.origin(inside.end - comment.len()..inside.end),
        );
    }
}

fn latex_uncommented(text: &Text) -> Text {
    let (mut kept, mut at) = (Text::default(), 0);
    let past = |from: usize, end: &str| {
        text[from..]
            .find(end)
            .map_or(text.len(), |found| from + found + end.len())
    };
    while at < text.len() {
        let next = at + token(&text[at..]).len();
        let environment = || {
            group(text, next, '{')
                .map(|name| &text[name])
                .filter(|name| VERBATIM.contains(name))
        };
        at = match &text[at..next] {
            "%" => {
                let end = past(at, "\n");
                keep_directive(text, at..end, &mut kept);
                let indent = text[end..]
                    .bytes()
                    .take_while(|c| matches!(c, b' ' | b'\t'))
                    .count();
                // A blank line after a comment still ends the paragraph.
                kept.insert(if text[end + indent..].starts_with('\n') {
                    "\n"
                } else {
                    " "
                });
                end + indent
            }
            r"\verb" => past(next + token(&text[next..]).len(), token(&text[next..])),
            r"\url" | r"\href" => after_group(text, next, '{'),
            r"\iffalse" => {
                let mut depth = 0;
                let end = tokens(&text[next..]).find(|(_, token)| {
                    depth += i32::from(token.starts_with(r"\if") && *token != r"\iff")
                        - i32::from(*token == r"\fi");
                    depth < 0 || (depth == 0 && *token == r"\else")
                });
                end.map_or(text.len(), |(end, token)| next + end + token.len())
            }
            r"\endinput" => text.len(),
            r"\begin" if environment().is_some() => past(
                next,
                &format!("\\end{{{}}}", environment().unwrap_or_default()),
            ),
            token => {
                if !token.starts_with(DIRECTIVE) {
                    kept.append(text, at..next);
                }
                next
            }
        };
    }
    kept
}

fn markdown_uncommented(text: &Text) -> Text {
    let (mut kept, mut at) = (Text::default(), 0);
    while at < text.len() {
        let rest = &text[at..];
        let closing = |from: usize, end: &str| {
            rest[from..]
                .find(end)
                .map_or(text.len(), |found| at + from + found)
        };
        let fence = ["```", "~~~"]
            .into_iter()
            .find(|fence| rest.starts_with(fence));
        if rest.starts_with("<!--") {
            let end = closing(4, "-->");
            keep_directive(text, at + 4..end, &mut kept);
            at = (end + 3).min(text.len());
        } else if let Some(fence) = fence.filter(|_| kept.is_empty() || kept.ends_with('\n')) {
            let end = closing(3, fence);
            if rest[3..].starts_with("math") && at + 7 <= end {
                kept.insert("$$");
                kept.append(text, at + 7..end);
                kept.insert("$$");
            }
            at = (end + 3).min(text.len());
        } else {
            let next = at + token(rest).len();
            if !rest.starts_with(DIRECTIVE) {
                kept.append(text, at..next);
            }
            at = next;
        }
    }
    kept
}

/// For a command that defines something and ends at `at`: what it defines, and where that ends.
fn definition<'t>(text: &'t str, command: &str, at: usize) -> Option<(&'t str, usize)> {
    let bodies = match command {
        r"\newcommand"
        | r"\renewcommand"
        | r"\providecommand"
        | r"\DeclareRobustCommand"
        | r"\DeclareMathOperator" => 1,
        r"\def" | r"\gdef" | r"\edef" | r"\let" => 1,
        r"\newenvironment"
        | r"\renewenvironment"
        | r"\DeclarePairedDelimiter"
        | r"\NewDocumentCommand" => 2,
        _ => return None,
    };
    let argument = |at: usize| {
        let start = after_blanks(text, at);
        let bare = start..start + token(&text[start..]).len();
        group(text, at, '{').map_or((bare.clone(), bare.end), |inside| {
            (inside.clone(), inside.end + 1)
        })
    };
    let (name, mut end) = argument(at + usize::from(text[at..].starts_with('*')));
    if command.ends_with("def") {
        end += text[end..].bytes().take(100).position(|c| c == b'{')?;
    } else if command == r"\let" {
        end = after_blanks(text, end);
        end += usize::from(text[end..].starts_with('='));
    } else {
        end = after_group(text, after_group(text, end, '['), '[');
    }
    Some((
        text[name].trim(),
        (0..bodies).fold(end, |end, _| argument(end).1),
    ))
}

impl Flattener<'_> {
    fn warn(&mut self, span: crate::text::Span, message: &str) {
        self.flat
            .warnings
            .push(self.sources.warning(&span, message));
    }

    fn file(&mut self, text: &Text) {
        let mut at = 0;
        while at < text.len() {
            let command = token(&text[at..]);
            let mut next = at + command.len();
            if let Some((name, end)) = definition(text, command, next) {
                self.expand();
                if !KEPT.contains(&name) {
                    self.macros.macros(&text[at..end]);
                }
                next = end;
            } else if matches!(command, r"\input" | r"\include" | r"\subfile") {
                let start = after_blanks(text, next);
                let bare = start
                    ..text[start..]
                        .find(char::is_whitespace)
                        .map_or(text.len(), |end| start + end);
                let name = group(text, next, '{').unwrap_or(bare.clone());
                next = if name == bare { bare.end } else { name.end + 1 };
                if let Err(why) = self.include(text[name.clone()].trim(), "tex") {
                    self.warn(
                        text.origin(at..next),
                        &format!("`{}` is passed over: {why}", excerpt(&text[name])),
                    );
                }
            } else if command == r"\usepackage" {
                // The author's own macros may stand in a package beside the manuscript.
                let names = group(text, after_group(text, next, '['), '{').unwrap_or_default();
                text[names]
                    .split(',')
                    .for_each(|name| _ = self.include(name.trim(), "sty"));
            } else {
                self.waiting.append(text, at..next);
                if command == "\n"
                    && text[next..]
                        .trim_start_matches([' ', '\t'])
                        .starts_with('\n')
                {
                    self.expand();
                }
            }
            at = next;
        }
    }

    fn include(&mut self, name: &str, extension: &str) -> Result<(), String> {
        let folder = self
            .folder
            .ok_or("the manuscript was not read from a folder")?;
        let paths = [
            folder.join(format!("{name}.{extension}")),
            folder.join(name),
        ];
        let path = paths
            .iter()
            .find(|path| path.is_file())
            .ok_or("there is no such file")?;
        let real = path.canonicalize().map_err(|error| error.to_string())?;
        if !folder
            .join(".")
            .canonicalize()
            .is_ok_and(|folder| real.starts_with(folder))
        {
            return Err("it lies outside the manuscript's folder".to_owned());
        }
        if self.open.contains(&real) {
            return Err("it includes itself".to_owned());
        }
        let past = |limit: usize, of: &str| Err(format!("it is past the limit of {limit} {of}"));
        if self.open.len() > limits::NESTING {
            return past(limits::NESTING, "files within one another");
        }
        if self.sources.count() > limits::FILES {
            return past(limits::FILES, "included files");
        }
        let bytes = source::read(&real).map_err(|error| error.to_string())?;
        if self.sources.bytes() + bytes.len() > limits::BYTES {
            return past(limits::BYTES, "bytes in a manuscript");
        }
        let text = source::decode(name, &bytes).map_err(|_| "it is not text")?;
        let typed = self.sources.add(&path.to_string_lossy(), &text);
        self.open.push(real);
        self.file(&latex_uncommented(&typed));
        self.open.pop();
        Ok(())
    }

    fn expand(&mut self) {
        let paragraph = std::mem::take(&mut self.waiting);
        if self.flat.text.len() > 2 * limits::BYTES {
            return self.flat.text.append(&paragraph, 0..paragraph.len());
        }
        match self.macros.expanded(&paragraph) {
            Ok((text, origins)) => {
                for (at, c) in text.char_indices() {
                    self.flat.text.push(
                        &text[at..at + c.len_utf8()],
                        paragraph.origin(origins[at].clone()),
                    );
                }
            }
            Err(error) => {
                let message = format!(
                    "the macros of this paragraph are not expanded: {}",
                    error.message
                );
                self.warn(paragraph.origin(error.span), &message);
                self.flat.text.append(&paragraph, 0..paragraph.len());
            }
        }
    }
}
