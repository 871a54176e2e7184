//! Cuts a printed formula into its statements, and drops its layout.

use std::ops::Range;

use crate::document::DIRECTIVE;
use crate::text::{
    Span, Text, after_blanks, after_group, decimal, environment_end, group, token, tokens,
};

/// How two sides of a statement are related.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Equal,
    /// `:=`
    Defines,
    /// `=:`
    Names,
    About,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Unequal,
    In,
    /// An arrow, or another sign that has no exact meaning for us.
    Other,
}

impl Sign {
    fn of(token: &str) -> Option<Self> {
        Some(match token {
            "=" | r"\equiv" | "≡" => Self::Equal,
            r"\coloneqq" | r"\triangleq" | "≔" | r"\coloneq" => Self::Defines,
            r"\eqqcolon" => Self::Names,
            r"\approx" | "≈" | r"\simeq" | r"\doteq" | r"\cong" => Self::About,
            "<" | r"\lt" => Self::Less,
            ">" | r"\gt" => Self::Greater,
            r"\le" | r"\leq" | r"\leqslant" | r"\leqq" | "≤" | "⩽" => Self::AtMost,
            r"\ge" | r"\geq" | r"\geqslant" | r"\geqq" | "≥" | "⩾" => Self::AtLeast,
            r"\ne" | r"\neq" | "≠" => Self::Unequal,
            r"\in" | "∈" => Self::In,
            r"\to" | r"\rightarrow" | r"\longrightarrow" | "→" | r"\sim" | r"\propto"
            | r"\mapsto" | r"\leftarrow" | r"\gets" | r"\ll" | r"\gg" | r"\notin" | r"\not"
            | r"\subset" | r"\subseteq" | r"\lesssim" => Self::Other,
            _ => return None,
        })
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::Defines | Self::Names)
    }

    pub fn is_order(self) -> bool {
        matches!(
            self,
            Self::Less | Self::AtMost | Self::Greater | Self::AtLeast
        )
    }

    pub fn text(self) -> &'static str {
        match self {
            Self::Equal | Self::Defines | Self::Names => "=",
            Self::About => r"\approx",
            Self::Less => "<",
            Self::AtMost => r"\le",
            Self::Greater => ">",
            Self::AtLeast => r"\ge",
            Self::Unequal => r"\ne",
            Self::In => r"\in",
            Self::Other => r"\to",
        }
    }
}

/// Formulas with a sign between each two, or one formula alone.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chain {
    pub sides: Vec<Text>,
    pub signs: Vec<Sign>,
    /// The number or the label of its equation.
    pub label: Option<String>,
    /// Whether its layout leaves doubt about where it starts or ends.
    pub is_damaged: bool,
}

impl Chain {
    pub fn span(&self) -> Span {
        let spans = || {
            self.sides
                .iter()
                .filter(|side| !side.is_empty())
                .map(Text::span)
        };
        let start = spans().next().unwrap_or_default().start;
        start
            ..spans()
                .next_back()
                .map_or(start, |span| span.end.max(start))
    }

    pub fn text(&self) -> String {
        let rest = self.signs.iter().zip(&self.sides[1..]);
        rest.fold(self.sides[0].to_string(), |text, (sign, side)| {
            format!("{text} {} {}", sign.text(), &**side)
        })
    }

    pub fn is_equation(&self) -> bool {
        !self.signs.is_empty() && self.signs.iter().all(|sign| sign.is_equality())
    }

    fn is_empty(&self) -> bool {
        self.signs.is_empty() && self.sides.iter().all(|side| side.trim().is_empty())
    }

    fn last(&mut self) -> &mut Text {
        if self.sides.is_empty() {
            self.sides.push(Text::default());
        }
        let last = self.sides.len() - 1;
        &mut self.sides[last]
    }

    fn extend(&mut self, other: Self) {
        let mut sides = other.sides.into_iter();
        self.last().join(&sides.next().unwrap_or_default());
        self.sides.extend(sides);
        self.signs.extend(other.signs);
        self.label = self.label.take().or(other.label);
        self.is_damaged |= other.is_damaged;
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Piece {
    Chain(Chain),
    /// A word in lower case.
    Word(String),
    Mark(char),
    Directive(Span),
}

/// What stands between two stretches of a formula, weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    /// `&`
    Column,
    Space,
    Row,
    Comma,
    /// Words, or the edge of the display.
    Full,
}

const OPERATORS: [&str; 8] = ["+", "-", "−", "/", r"\times", r"\cdot", "×", r"\pm"];
/// Environments that only lay formulas out.
const LAYOUTS: [&str; 14] = [
    "aligned",
    "alignedat",
    "split",
    "gathered",
    "array",
    "align",
    "gather",
    "multline",
    "multlined",
    "eqnarray",
    "equation",
    "cases",
    "dcases",
    "rcases",
];

/// Whether a text goes on from an earlier one.
pub(crate) fn continues(text: &str) -> bool {
    let layout = |token: &str| {
        token.trim().is_empty() || matches!(token, "&" | r"\quad" | r"\qquad" | r"\\")
    };
    let mut rest = tokens(text)
        .map(|(_, token)| token)
        .skip_while(|token| layout(token));
    rest.next()
        .is_some_and(|first| OPERATORS.contains(&first) || Sign::of(first).is_some())
}

/// Whether a text breaks off at a sign.
pub(crate) fn breaks_off(text: &str) -> bool {
    let last = tokens(text.trim_end()).last();
    last.is_some_and(|(at, last)| {
        (OPERATORS.contains(&last) || Sign::of(last).is_some()) && !text[..at].ends_with('^')
    })
}

pub(crate) fn has_dots(text: &str) -> bool {
    ["dots", "…", "⋯", "..."]
        .iter()
        .any(|dots| text.contains(dots))
}

struct Cutter<'a> {
    text: &'a Text,
    /// Each stretch, with the gap before it.
    pieces: Vec<(Gap, Piece)>,
    gap: Gap,
    open: Chain,
    braces: usize,
    brackets: usize,
    is_balanced: bool,
    /// Places of closing braces that go with a command that was dropped.
    dropped: Vec<usize>,
}

fn bracket(token: &str) -> i32 {
    match token {
        "(" | "[" | r"\{" | r"\lbrace" | r"\lfloor" | r"\langle" => 1,
        ")" | "]" | r"\}" | r"\rbrace" | r"\rfloor" | r"\rangle" => -1,
        _ => 0,
    }
}

/// The statements and words of a formula, in order.
pub(crate) fn cut(text: &Text) -> Vec<Piece> {
    let trimmed = text.tidied();
    let whole = group(&trimmed, 0, '(').filter(|inside| inside.end + 1 == trimmed.len());
    let text = match whole.filter(|inside| trimmed[inside.clone()].contains(['=', '<', '>'])) {
        Some(inside) => trimmed.part(inside),
        None => trimmed,
    };
    let mut cutter = Cutter {
        text: &text,
        pieces: Vec::new(),
        gap: Gap::Full,
        open: Chain::default(),
        braces: 0,
        brackets: 0,
        is_balanced: tokens(&text).map(|(_, token)| bracket(token)).sum::<i32>() == 0,
        dropped: Vec::new(),
    };
    let mut at = 0;
    while at < text.len() {
        at = cutter.step(at);
    }
    cutter.part(Gap::Full);
    listed(joined(cutter.pieces))
}

impl Cutter<'_> {
    fn keep(&mut self, part: Range<usize>) -> usize {
        self.open.last().append(self.text, part.clone());
        part.end
    }

    fn part(&mut self, gap: Gap) {
        if !self.open.is_empty() {
            let chain = std::mem::take(&mut self.open);
            self.pieces.push((self.gap, Piece::Chain(chain)));
            self.gap = Gap::Column;
        }
        self.gap = self.gap.max(gap);
    }

    fn say(&mut self, piece: Piece) {
        self.part(Gap::Full);
        self.pieces.push((Gap::Full, piece));
    }

    fn sign(&mut self, sign: Sign) {
        self.open.last();
        self.open.signs.push(sign);
        self.open.sides.push(Text::default());
    }

    fn label(&mut self, label: &str) {
        let earlier = self
            .pieces
            .iter_mut()
            .rev()
            .find_map(|(_, piece)| match piece {
                Piece::Chain(chain) => Some(chain),
                _ => None,
            });
        let chain = earlier
            .filter(|_| self.open.is_empty() && self.gap != Gap::Row)
            .unwrap_or(&mut self.open);
        chain.label = Some(label.trim().to_owned());
    }

    /// Layout that is dropped at any depth.
    fn layout(&mut self, command: &str, at: usize, next: usize) -> Option<usize> {
        let text = self.text;
        let starred = next + usize::from(text[next..].starts_with('*'));
        let end = match command {
            r"\tag" | r"\label" => {
                let inside = group(text, starred, '{')?;
                self.label(&text[inside.clone()]);
                inside.end + 1
            }
            r"\eqno" => text.len(),
            r"\color" | r"\phantom" | r"\hphantom" | r"\vphantom" | r"\vspace" => {
                after_group(text, starred, '{')
            }
            r"\boxed" | r"\lefteqn" | r"\textcolor" | r"\ensuremath" | r"\shoveleft"
            | r"\shoveright" | r"\underbrace" => {
                let start = if command == r"\textcolor" {
                    after_group(text, next, '{')
                } else {
                    next
                };
                let inside = group(text, start, '{')?;
                self.dropped.push(inside.end);
                inside.start
            }
            "}" if self.dropped.contains(&at) => match text[next..].strip_prefix("_{") {
                Some(_) => after_group(text, next + 1, '{'),
                None => next,
            },
            "{" if text[next..].starts_with('}') && !text[next + 1..].starts_with(['^', '_']) => {
                next + 1
            }
            r"\nonumber" | r"\notag" | r"\displaystyle" | r"\textstyle" | r"\qedhere"
            | r"\hfill" | r"\IEEEnonumber" | "$" => next,
            r"\," | r"\;" | r"\:" | r"\!" | r"\ " | r"\" | "~" => next,
            // A bracket that is carried over a line break.
            r"\left" | r"\right" if text[next..].trim_start().starts_with('.') => {
                after_blanks(text, next) + 1
            }
            _ => return None,
        };
        self.open.last().insert(" ");
        Some(end)
    }

    fn step(&mut self, at: usize) -> usize {
        let text = self.text;
        let command = token(&text[at..]);
        let next = at + command.len();
        if command.starts_with(DIRECTIVE) {
            self.pieces
                .push((Gap::Column, Piece::Directive(text.origin(at..next))));
            return next;
        }
        let is_evaluation = command == r"\left" && text[next..].contains(r"\right|");
        if let Some(end) = (!is_evaluation)
            .then(|| self.layout(command, at, next))
            .flatten()
        {
            return end;
        }
        if command == r"\begin" || command == r"\end" {
            return self.environment(command, at, next);
        }
        if self.braces == 0 && command == "=" && !self.is_balanced && self.brackets > 0 {
            (self.brackets, self.open.is_damaged) = (0, true);
        }
        if self.braces + self.brackets == 0
            && let Some(end) = self.between(command, next)
        {
            return end;
        }
        match command {
            "{" => self.braces += 1,
            "}" => self.braces = self.braces.saturating_sub(1),
            r"\left" if is_evaluation && text[next..].starts_with('.') => {
                return self.keep(at..next + 1);
            }
            r"\\" | "&" | r"\quad" | r"\qquad" if self.braces == 0 => {
                self.open.last().insert(" ");
                return next;
            }
            _ => {
                self.brackets = self
                    .brackets
                    .saturating_add_signed(bracket(command) as isize)
            }
        }
        self.keep(at..next)
    }

    fn environment(&mut self, command: &str, at: usize, next: usize) -> usize {
        let text = self.text;
        let Some(name) = group(text, next, '{') else {
            return self.keep(at..next);
        };
        let kind = text[name.clone()].trim_end_matches('*');
        let (end, after) = environment_end(text, name.end, &text[name.clone()])
            .unwrap_or((text.len(), text.len()));
        let opens_row = self
            .open
            .sides
            .last()
            .is_some_and(|side| side.replace(' ', "").ends_with(r"\left\{"));
        let is_alone = self.open.signs.is_empty()
            && (self.open.is_empty() || (opens_row && self.brackets == 1));
        let is_rows = kind.ends_with("cases") || opens_row;
        let has_conditions = || {
            text[name.end..end].contains(['&', '<', '>']) || text[name.end..end].contains(r"\le")
        };
        if command == r"\begin"
            && (!LAYOUTS.contains(&kind) || (is_rows && !is_alone && has_conditions()))
        {
            self.keep(at..after);
            if opens_row && text[after..].trim_start().starts_with(r"\right.") {
                self.brackets = self.brackets.saturating_sub(1);
                return self.keep(after..after_blanks(text, after) + 7);
            }
            return after;
        }
        if command == r"\begin" && opens_row && is_alone {
            (self.open, self.brackets) = (Chain::default(), 0);
        }
        if command == r"\end" && self.braces + self.brackets == 0 {
            self.part(Gap::Space);
            if let Some(rest) = text[name.end + 1..].trim_start().strip_prefix(r"\right\}") {
                return text.len() - rest.len();
            }
        }
        match (command, kind) {
            (r"\begin", "array" | "alignedat") => {
                after_group(text, after_group(text, name.end + 1, '['), '{')
            }
            _ => name.end + 1,
        }
    }

    /// Signs, words and punctuation outside all brackets.
    fn between(&mut self, command: &str, next: usize) -> Option<usize> {
        let text = self.text;
        let rest = &text[next..];
        match command {
            ":" | "<" | ">" | r"\colon" if rest.trim_start().starts_with('=') => {
                self.sign(match command {
                    "<" => Sign::AtMost,
                    ">" => Sign::AtLeast,
                    _ => Sign::Defines,
                });
                return Some(after_blanks(text, next) + 1);
            }
            "=" if rest.starts_with(':') => {
                self.sign(Sign::Names);
                return Some(next + 1);
            }
            r"\stackrel" | r"\overset" => {
                let above = group(text, next, '{')?;
                let below = group(text, above.end + 1, '{')?;
                let sign = Sign::of(text[below.clone()].trim())?;
                self.sign(match &text[above] {
                    above if above.contains("def") => Sign::Defines,
                    above if above.contains(['!', '?']) => Sign::Other,
                    _ => sign,
                });
                return Some(below.end + 1);
            }
            "&" if Sign::of(token(rest.trim_start().trim_start_matches("{}"))).is_some()
                && !self.open.is_empty() =>
            {
                self.open.last().insert(" ")
            }
            "&" => self.part(Gap::Column),
            r"\quad" | r"\qquad" => self.part(Gap::Space),
            r"\hspace" => {
                self.part(Gap::Space);
                return Some(after_group(
                    text,
                    next + usize::from(rest.starts_with('*')),
                    '{',
                ));
            }
            r"\\" | r"\cr" => {
                self.part(Gap::Row);
                let skip = group(text, next, '[').filter(|inside| {
                    ["pt", "ex", "em", "mm", "cm"]
                        .iter()
                        .any(|unit| text[inside.clone()].ends_with(unit))
                });
                return Some(skip.map_or(next, |inside| inside.end + 1));
            }
            "," | ";" => self.part(Gap::Comma),
            "." if !rest.starts_with(|c: char| c.is_ascii_digit() || c == '.')
                && !text[..next].ends_with("..") =>
            {
                self.say(Piece::Mark('.'))
            }
            ":" | r"\colon" | r"\Rightarrow" | r"\implies" | r"\Longrightarrow" | "⇒" => {
                self.say(Piece::Mark('⇒'))
            }
            r"\Leftrightarrow" | r"\iff" | r"\Longleftrightarrow" | "⇔" => {
                self.say(Piece::Mark('⇔'))
            }
            r"\forall" | "∀" => self.say(Piece::Word("for".to_owned())),
            r"\exists" | "∃" => self.say(Piece::Word("exists".to_owned())),
            r"\square" | r"\Box" | r"\blacksquare" | r"\qed" => self.say(Piece::Mark('□')),
            r"\text" | r"\mbox" | r"\textrm" | r"\hbox" | r"\textit" | r"\textnormal"
            | r"\intertext" | r"\shortintertext" | r"\mathrm" => {
                return self.words(command, next);
            }
            _ => {
                let sign = Sign::of(command)?;
                self.sign(sign);
            }
        }
        Some(next)
    }

    /// Words in a formula, unless they are a name such as `\text{sgn}`.
    fn words(&mut self, command: &str, next: usize) -> Option<usize> {
        let inside = group(self.text, next, '{')?;
        let words = &self.text[inside.clone()];
        let small = [
            "and",
            "or",
            "for",
            "if",
            "where",
            "with",
            "when",
            "then",
            "so",
            "on",
            "at",
            "ie",
            "otherwise",
            "hence",
            "thus",
        ];
        let bare = words.replace(['.', ',', '~'], "").trim().to_lowercase();
        let is_prose = small.contains(&bare.as_str())
            || bare.is_empty()
            || (command != r"\mathrm" && words.contains([' ', ')', ':']));
        (is_prose && !self.text[..next - command.len()].ends_with(['_', '^'])).then_some(())?;
        self.part(Gap::Comma);
        let mut start = inside.start;
        for (number, part) in words.split('$').enumerate() {
            if number % 2 == 1 && !part.contains(r"\text") {
                cut(&self.text.part(start..start + part.len()))
                    .into_iter()
                    .for_each(|piece| self.say(piece));
            } else {
                let words = part
                    .split(|c: char| !c.is_alphabetic())
                    .filter(|word| word.len() > 1);
                words.for_each(|word| self.say(Piece::Word(word.to_lowercase())));
            }
            start += part.len() + 1;
        }
        Some(inside.end + 1)
    }
}

/// Whether a stretch is an equation's number that strayed into it.
fn stray_number(chain: &Chain) -> Option<String> {
    let inside = chain.sides[0].trim().strip_prefix('(')?.strip_suffix(')')?;
    (chain.signs.is_empty() && decimal(inside).is_some_and(|number| number > 0.0))
        .then(|| inside.to_owned())
}

/// Joins the stretches that layout alone keeps apart.
fn joined(pieces: Vec<(Gap, Piece)>) -> Vec<(Gap, Piece)> {
    let mut joined: Vec<(Gap, Piece)> = Vec::new();
    for (gap, piece) in pieces {
        let is_stop = |piece: &Piece| matches!(piece, Piece::Directive(_) | Piece::Mark('.'));
        let last = joined.iter().rposition(|(_, piece)| !is_stop(piece));
        let is_stopped = joined[last.unwrap_or(0)..]
            .iter()
            .any(|(_, piece)| matches!(piece, Piece::Mark('.')));
        let (Piece::Chain(next), Some((_, Piece::Chain(last)))) =
            (&piece, last.map(|last| &mut joined[last]))
        else {
            joined.push((gap, piece));
            continue;
        };
        let mut next = next.clone();
        if let Some(number) = stray_number(&next) {
            last.label = Some(number);
            continue;
        }
        let first = next.sides[0].trim();
        let is_open = last.last().trim().is_empty() || breaks_off(last.last());
        let is_negative =
            first.starts_with(['-', '−']) && !next.signs.is_empty() && !last.signs.is_empty();
        let goes_on = first.is_empty() || (continues(first) && !is_negative);
        let is_heading = last.signs.is_empty() && gap == Gap::Column;
        if is_open
            || (goes_on && (gap < Gap::Comma || first.is_empty() || first.starts_with('+')))
            || is_heading
        {
            // A sign that is repeated after a line break counts once.
            if first.is_empty()
                && last.last().trim().is_empty()
                && last.signs.last() == next.signs.first()
            {
                next.sides.remove(0);
                next.signs.remove(0);
            }
            last.extend(next);
            continue;
        }
        if gap < Gap::Comma && !is_stopped && !has_dots(first) {
            let is_loose = next.signs.is_empty() && first.len() > 1;
            next.is_damaged |= is_negative && gap == Gap::Row || last.signs.is_empty();
            last.is_damaged |= is_loose || next.is_damaged;
            // A product that is carried over a line break.
            if is_loose && gap == Gap::Row && !last.signs.is_empty() {
                last.extend(next);
                continue;
            }
        }
        joined.push((gap, Piece::Chain(next)));
    }
    joined
}

/// The items of `(a, b, c)`.
pub(crate) fn tuple(text: &Text) -> Option<Vec<Text>> {
    let first = tokens(text).find(|(_, token)| !matches!(*token, r"\left" | r"\bigl" | " "))?;
    (bracket(first.1) == 1).then_some(())?;
    let (mut items, mut start, mut depth) = (Vec::new(), first.0 + first.1.len(), 0);
    for (at, token) in tokens(text) {
        depth += bracket(token) + i32::from(token == "{") - i32::from(token == "}");
        let closes = depth == 0 && bracket(token) == -1;
        if closes || (depth == 1 && token == ",") {
            let item = text
                .get(start..at)?
                .trim_end()
                .trim_end_matches(r"\right")
                .trim_end_matches(r"\bigr");
            items.push(text.part(start..start + item.len()).tidied());
            start = at + token.len();
        }
        if closes {
            return (start == text.len() && items.len() > 1).then_some(items);
        }
    }
    None
}

/// Reads `a, b > 0` as two statements, `(a, b) = (1, 2)` likewise, and `i = 1, …, n` as one.
fn listed(pieces: Vec<(Gap, Piece)>) -> Vec<Piece> {
    let mut listed: Vec<Piece> = Vec::new();
    let mut heads = 0;
    for (gap, piece) in pieces {
        let Piece::Chain(mut chain) = piece else {
            heads = 0;
            listed.push(piece);
            continue;
        };
        chain
            .sides
            .iter_mut()
            .for_each(|side| *side = side.tidied());
        if gap != Gap::Comma {
            heads = 0;
        }
        let start = listed.len() - heads;
        if let (Some(Piece::Chain(last)), Gap::Comma, true) =
            (listed.last_mut(), gap, chain.signs.is_empty())
        {
            let is_list = last.is_equation() && last.sides[0].len() < 12 && last.last().len() < 200;
            let is_bounded = last.signs.len() == 1
                && last.signs[0].is_order()
                && decimal(&last.sides[0]).is_some();
            if (is_list
                && (decimal(&chain.sides[0]).is_some()
                    || has_dots(&chain.sides[0])
                    || has_dots(last.last())))
                && !is_bounded
            {
                last.last().insert(",");
                last.last().join(&chain.sides[0]);
                continue;
            }
        }
        if chain.signs.is_empty() {
            heads += 1;
        } else {
            for head in listed[start..].iter_mut().filter(|_| !chain.is_equation()) {
                if let Piece::Chain(head) = head {
                    head.sides.extend_from_slice(&chain.sides[1..]);
                    head.signs.clone_from(&chain.signs);
                }
            }
            heads = 0;
        }
        let tuples: Option<Vec<_>> = chain.sides.iter().map(tuple).collect();
        match tuples.filter(|tuples| {
            chain.is_equation() && tuples.iter().all(|items| items.len() == tuples[0].len())
        }) {
            Some(tuples) => listed.extend((0..tuples[0].len()).map(|at| {
                let sides = tuples.iter().map(|items| items[at].clone()).collect();
                Piece::Chain(Chain {
                    sides,
                    ..chain.clone()
                })
            })),
            None => listed.push(Piece::Chain(chain)),
        }
    }
    // One number may stand for all rows of a display.
    let mut label = None;
    for piece in listed.iter_mut().rev() {
        if let Piece::Chain(chain) = piece {
            label = chain.label.take().or(label);
            chain.label.clone_from(&label);
        }
    }
    listed
}
