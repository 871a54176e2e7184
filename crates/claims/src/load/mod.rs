//! Reads a claim file.

mod claims;
mod curves;
mod entry;
mod limits;
mod loader;
mod readings;
mod scheme;
mod scope;
mod source;
mod tables;

use indexmap::IndexMap;
use knotary_notation::{Glossary, canonical_name};
use toml::de::DeTable;

use crate::paper::{Citation, Note, NoteKind, Paper};
use entry::{Entries, Entry};
use loader::Loader;
pub use source::LoadError;
use source::{Fault, Result, Source, excerpt};

/// The version of the claim format that this release reads.
const FORMAT: &str = "1";
const KEYS: &[&str] = &[
    "format", "title", "paper", "symbols", "define", "scheme", "table", "curve", "claim", "note",
    "figure", "indices", "assume", "macros",
];

impl Paper {
    /// Reads a claim file, in UTF-8 or UTF-16. `name` stands for the file in messages.
    ///
    /// # Errors
    /// If the file is no claim file of format 1, or is past a limit.
    pub fn load(name: &str, bytes: &[u8]) -> std::result::Result<Self, LoadError> {
        let source = Source::decode(name, bytes)?;
        crate::pool::install(|| read(name, &source)).map_err(|fault| source.error(fault))
    }
}

fn read(name: &str, source: &Source) -> Result<Paper> {
    let document = DeTable::parse(&source.text).map_err(|error| syntax_fault(source, &error))?;
    let file = Entries::new(document.get_ref(), 0..0);
    let format = file
        .require("format")
        .map_err(|fault| fault.help("a claim file starts with `format = 1` and `title = \"…\"`"))?;
    if source.text[format.span()].starts_with(['"', '\'']) {
        return Err(format
            .fault("`format` must be a number, without quotes")
            .help("write `format = 1`"));
    }
    if format.text()? != FORMAT {
        let written = excerpt(&source.text[format.span()]);
        return Err(format
            .fault(format!(
                "format {written} is not known: this release reads format {FORMAT}"
            ))
            .help("write `format = 1`, or use a later release of knotary"));
    }
    file.only(KEYS)?;
    let paper = Paper {
        name: name.to_owned(),
        title: file.require("title")?.text()?.trim().to_owned(),
        citation: Citation::default(),
        summary: None,
        symbols: Vec::new(),
        definitions: Vec::new(),
        tables: Vec::new(),
        claims: Vec::new(),
        notes: Vec::new(),
        figures: Vec::new(),
        warnings: Vec::new(),
        scope: Default::default(),
        glossary: Glossary::new(),
        scheme: None,
        curves: IndexMap::new(),
        contents: Vec::new(),
    };
    let mut loader = Loader {
        source,
        glossary: Glossary::new(),
        doubts: Vec::new(),
        scheme_doubts: Vec::new(),
        paper,
        parts: 0,
    };
    if let Some(offset) = source.guessed {
        loader.warn(
            offset,
            "the file is not UTF-8, and was read as Windows-1252",
        );
    }
    if let Some(field) = file.get("paper") {
        loader.citation(field)?;
    }
    loader.scope(&file)?;
    if let Some(field) = file.get("scheme") {
        loader.doubts.clear();
        loader.scheme(field)?;
        loader.scheme_doubts = std::mem::take(&mut loader.doubts);
    }
    for field in file.entries_of("table", limits::TABLES)? {
        loader.table(field)?;
    }
    for field in file.entries_of("curve", limits::TABLES)? {
        loader.curve(field)?;
    }
    loader.claims(&file)?;
    for field in file.list("note", limits::ITEMS)? {
        loader.paper.notes.push(note(field)?);
    }
    for field in file.list("figure", limits::FIGURES)? {
        loader.figure(field)?;
    }
    Ok(loader.finish())
}

/// TOML's complaint, with advice for the slips that pasting causes.
fn syntax_fault(source: &Source, error: &toml::de::Error) -> Fault {
    let span = error.span().unwrap_or(0..0);
    let at = source.boundary(span.start);
    let line = source.line_text(source.line(at));
    let message = error.message().lines().next().unwrap_or("this is not TOML");
    let is_escape = ["escape", "unicode", "hexadecimal"]
        .iter()
        .any(|word| message.contains(word));
    if let Some(slash) = source.text[..source.boundary(at + 1)]
        .rfind('\\')
        .filter(|slash| is_escape && at <= slash + 10)
    {
        let command = source.text[slash + 1..]
            .chars()
            .take(20)
            .take_while(char::is_ascii_alphabetic)
            .count();
        let span = slash..source.boundary(slash + 1 + command.max(1));
        let message = format!(
            "in double quotes, TOML takes `{}` for an escape, not for LaTeX",
            &source.text[span.clone()]
        );
        return Fault::new(span, message).help(r"put LaTeX in single quotes: '\frac{\theta}{2}'");
    }
    let fault = Fault::new(span.clone(), format!("this is not valid TOML: {message}"));
    let (key, value) = line.split_once('=').unwrap_or((line, ""));
    let is_invisible =
        |c: char| (c.is_whitespace() && !c.is_ascii()) || matches!(c, '\u{200b}' | '\u{feff}');
    if message.contains("duplicate") {
        let key = source.text.get(span.clone()).unwrap_or("");
        Fault::new(span, format!("duplicate key `{}`", excerpt(key)))
            .help("each claim starts with its own `[[claim]]` line, and each name is given once")
    } else if line.trim_start().starts_with("```") {
        fault.help("delete this line, which is a Markdown code fence")
    } else if value.trim_start().starts_with(['“', '”', '‘', '’', '„']) {
        fault.help("use straight quotes, \" or ', not curly ones")
    } else if let Some(space) = line.chars().find(|c| is_invisible(*c)) {
        fault.help(format!(
            "the line holds the invisible character U+{:04X}: type a plain space",
            space as u32
        ))
    } else if !value.is_empty()
        && !key.contains(['"', '\''])
        && canonical_name(key.trim()).is_ok()
        && key.contains(|c: char| !c.is_ascii() || "{\\".contains(c))
    {
        fault.help(format!(
            "put this name in single quotes: '{}'",
            excerpt(key.trim())
        ))
    } else if !value.is_empty() && !value.trim_start().starts_with(['"', '\'', '[', '{']) {
        fault.help("text and formulas stand in quotes")
    } else {
        fault
    }
}

fn note(field: Entry) -> Result<Note> {
    let fields = field.table(&["at", "kind", "text", "conversion"])?;
    let kinds = [
        NoteKind::Gap,
        NoteKind::Label,
        NoteKind::Reading,
        NoteKind::Remark,
    ]
    .map(|kind| (kind.name(), kind));
    Ok(Note {
        at: fields.prose("at")?,
        kind: fields
            .get("kind")
            .map_or(Ok(NoteKind::Remark), |kind| kind.choice(&kinds))?,
        text: fields.require("text")?.text()?.trim().to_owned(),
        conversion: fields.flag("conversion")?,
    })
}
