//! The names in a manuscript's formulas, its indices and its knots.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use knotary_notation::Glossary;

use crate::display::{Sign, has_dots, tuple};
use crate::name::{Family, Name, Slot};
use crate::prose::Prose;
use crate::text::{Text, after_blanks, decimal, group, spliced, token, tokens};

/// One use of a name in a formula.
#[derive(Clone, Debug)]
pub(crate) struct Use {
    pub name: Name,
    pub span: Range<usize>,
    pub is_derivative: bool,
    /// What stands between the commas of a round bracket after it.
    pub arguments: Vec<Range<usize>>,
}

/// The left side of a definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Key {
    pub name: Name,
    pub arguments: Vec<Name>,
}

impl Key {
    /// For people to read.
    pub fn plain(&self) -> String {
        let plain = |name: &Name| knotary_notation::name_to_unicode(&name.text());
        let arguments: Vec<String> = self.arguments.iter().map(plain).collect();
        plain(&self.name)
            + &if arguments.is_empty() {
                String::new()
            } else {
                format!("({})", arguments.join(", "))
            }
    }

    pub fn text(&self) -> String {
        let arguments: Vec<String> = self.arguments.iter().map(Name::latex).collect();
        match arguments.is_empty() {
            true => self.name.latex(),
            false => format!("{}({})", self.name.latex(), arguments.join(", ")),
        }
    }
}

#[derive(Default)]
pub(crate) struct Lexicon {
    /// It knows the functions, and the names of more than one letter.
    glossary: Glossary,
    pub indices: Vec<String>,
    /// A knot, with an index of no meaning.
    pub knot: Option<Name>,
    /// The index of the first knot.
    pub first: i64,
    /// The variable that runs between the knots.
    pub variable: Option<Name>,
    /// Each family's member that carries an index letter, such as `f_i`.
    pub generic: BTreeMap<Family, Name>,
    /// Families that are written with an argument somewhere.
    pub called: BTreeSet<Family>,
}

/// Passes the marks of a derivative after a name, and gives the place after them.
fn after_primes(text: &str, mut at: usize) -> usize {
    loop {
        let rest = &text[at..];
        let script = rest
            .strip_prefix('^')
            .and_then(|_| group(text, at + 1, '{'));
        at = match script {
            _ if rest.starts_with(['\'', '′', '″']) => at + token(rest).len(),
            Some(inside)
                if text[inside.clone()].starts_with('(')
                    || text[inside.clone()].contains("prime") =>
            {
                inside.end + 1
            }
            _ if rest.starts_with(r"^\prime") => at + 7,
            _ => return at,
        };
    }
}

fn arguments(text: &str, at: usize) -> Vec<Range<usize>> {
    let start = after_blanks(text, at);
    let size = token(&text[start..]);
    let is_sized = size == r"\left" || size.to_lowercase().starts_with(r"\big");
    let Some(inside) = group(text, start + if is_sized { size.len() } else { 0 }, '(') else {
        return Vec::new();
    };
    let sizing = tokens(&text[inside.clone()])
        .last()
        .filter(|_| is_sized)
        .filter(|(_, last)| last.starts_with('\\'));
    let end = sizing.map_or(inside.end, |(at, _)| inside.start + at);
    let (mut parts, mut from, mut depth) = (Vec::new(), inside.start, 0);
    for (at, token) in tokens(&text[inside.start..end]) {
        depth += i32::from(matches!(token, "{" | "(" | "["))
            - i32::from(matches!(token, "}" | ")" | "]"));
        if depth == 0 && matches!(token, "," | ";") {
            parts.push(from..inside.start + at);
            from = inside.start + at + 1;
        }
    }
    parts.push(from..end);
    parts
}

impl Lexicon {
    pub fn new(prose: &Prose) -> Self {
        let mut lexicon = Self::default();
        let sides = || {
            prose
                .statements
                .iter()
                .flat_map(|statement| &statement.chain.sides)
        };
        let keys: Vec<Key> = sides().filter_map(|side| lexicon.key(side)).collect();
        for key in keys
            .iter()
            .filter(|key| !key.arguments.is_empty() || key.name.stem.contains(' '))
        {
            lexicon.glossary.define(&key.text(), "0").ok();
        }
        let mut names = Vec::new();
        for side in sides() {
            for used in lexicon.uses(side) {
                if lexicon.is_call(side, &used) {
                    lexicon.called.insert(used.name.family());
                }
                names.push(used.name);
            }
        }
        lexicon.find_indices(prose, &names);
        for name in names
            .iter()
            .filter(|name| name.running(&lexicon.indices).is_some())
        {
            let mut generic = name.clone();
            generic
                .slots
                .iter_mut()
                .filter(|slot| lexicon.indices.contains(&slot.letter))
                .for_each(|slot| slot.offset = 0);
            lexicon.generic.entry(name.family()).or_insert(generic);
        }
        lexicon.find_knots(prose);
        lexicon
    }

    /// An index is a letter in a subscript that does not end a range, as `n` does.
    fn find_indices(&mut self, prose: &Prose, names: &[Name]) {
        let mut ends = BTreeSet::new();
        let mut runs = BTreeSet::new();
        for chain in prose.statements.iter().map(|statement| &statement.chain) {
            let text = chain.text();
            let dots = ["dots", "…", "⋯", "..."]
                .iter()
                .filter_map(|dots| Some(text.rfind(dots)? + dots.len()))
                .max();
            let letters = |name: &Name| {
                if name.is_bare() {
                    vec![name.stem.clone()]
                } else {
                    name.slots.iter().map(|slot| slot.letter.clone()).collect()
                }
            };
            ends.extend(
                dots.iter()
                    .flat_map(|at| self.uses(&text[*at..]))
                    .flat_map(|used| letters(&used.name)),
            );
            if has_dots(&text)
                && chain.sides[0].len() == 1
                && matches!(chain.signs[..], [Sign::Equal | Sign::In])
            {
                runs.insert(chain.sides[0].to_string());
            }
        }
        let mut counts: BTreeMap<&str, (usize, bool)> = BTreeMap::new();
        for slot in names
            .iter()
            .flat_map(|name| &name.slots)
            .filter(|slot| slot.letter.len() == 1)
        {
            let count = counts.entry(&slot.letter).or_default();
            *count = (count.0 + 1, count.1 || slot.offset > 0);
        }
        let most = counts.values().map(|count| count.0).max().unwrap_or(0);
        let is_index = |(letter, (count, is_shifted)): &(&str, (usize, bool))| {
            let is_end = ends.contains(*letter)
                && !runs.contains(*letter)
                && !(*count == most && *is_shifted);
            !is_end
                && (*is_shifted && (*count == most || !"nmNM".contains(letter))
                    || "ij".contains(letter)
                    || (*count == most && "klnr".contains(letter)))
        };
        let mut indices: Vec<_> = counts.into_iter().filter(is_index).collect();
        indices.sort_by_key(|(_, (count, _))| std::cmp::Reverse(*count));
        self.indices = indices
            .into_iter()
            .take(4)
            .map(|(letter, _)| letter.to_owned())
            .collect();
    }

    /// For `[x_i, x_{i+1}]`, its left end.
    pub fn knot_interval(&self, text: &Text) -> Option<Name> {
        let ends = tuple(text)?;
        let (left, right) = (self.name(&ends[0])?, self.name(ends.get(1)?)?);
        let is_next = left.slots.len() == 1
            && right == left.indexed(&left.slots[0].letter, left.slots[0].offset + 1);
        (is_next && text.contains('[')).then_some(left)
    }

    fn find_knots(&mut self, prose: &Prose) {
        let chains = || prose.statements.iter().map(|statement| &statement.chain);
        let rising = chains().find_map(|chain| {
            let names: Vec<Name> = chain
                .sides
                .iter()
                .filter_map(|side| self.name(side))
                .filter(|name| name.slots.len() == 1)
                .collect();
            let is_rising = chain
                .signs
                .iter()
                .filter(|sign| matches!(sign, Sign::Less | Sign::AtMost))
                .count()
                > 1;
            (is_rising
                && names.len() > 1
                && names.iter().all(|name| name.family() == names[0].family()))
            .then(|| names[0].clone())
        });
        let interval = chains()
            .flat_map(|chain| &chain.sides)
            .find_map(|side| self.knot_interval(side));
        let step = chains()
            .filter(|chain| chain.is_equation())
            .find_map(|chain| self.difference(chain.sides.last()?));
        self.knot = interval.or(rising.clone()).or(step);
        self.first = rising
            .filter(|name| name.slots[0].letter.is_empty())
            .map_or(0, |name| name.slots[0].offset);
        let Some(knot) = &self.knot else { return };
        let member = chains().filter(|chain| {
            chain.signs == [Sign::In] && self.knot_interval(&chain.sides[1]).is_some()
        });
        let variable = member
            .filter_map(|chain| self.name(&chain.sides[0]))
            .find(Name::is_bare);
        self.variable = variable.or(Some(Name::parse(&knot.stem)));
    }

    /// For `x_{i+1} - x_i`, the lower name.
    pub fn difference(&self, text: &str) -> Option<Name> {
        let uses = self.uses(text);
        let [upper, lower] = uses.as_slice() else {
            return None;
        };
        let rest = spliced(
            text,
            uses.iter().map(|used| (used.span.clone(), String::new())),
        );
        let [slot] = lower.name.slots.as_slice() else {
            return None;
        };
        (rest.replace([' ', '(', ')'], "") == "-"
            && upper.name == lower.name.indexed(&slot.letter, slot.offset + 1))
        .then(|| lower.name.clone())
    }

    pub fn is_knot(&self, name: &Name) -> bool {
        self.knot
            .as_ref()
            .is_some_and(|knot| knot.family() == name.family())
            && name.slots.len() == 1
    }

    /// The knots at the ends of the general interval.
    pub fn ends(&self) -> Option<[String; 2]> {
        let generic = self.generic.get(&self.knot.as_ref()?.family())?;
        Some([0, 1].map(|offset| generic.indexed(&generic.slots[0].letter, offset).latex()))
    }

    pub fn uses(&self, text: &str) -> Vec<Use> {
        let used = |mention: knotary_notation::Mention| {
            let name = Name::parse(&mention.name);
            let end = after_primes(text, mention.span.end);
            let written = text.get(mention.span.start..end)?;
            let is_derivative = ["'", "′", "″", "prime", "^{("]
                .iter()
                .any(|mark| written.contains(mark));
            let is_exponential = mention.name == "e" && text[end..].starts_with('^');
            (!is_exponential).then(|| Use {
                name: name
                    .underived()
                    .filter(|_| !mention.declared)
                    .unwrap_or(name),
                arguments: arguments(text, end),
                span: mention.span,
                is_derivative,
            })
        };
        self.glossary
            .mentions(text)
            .into_iter()
            .filter_map(used)
            .collect()
    }

    /// The name that is all of a text.
    pub fn name(&self, text: &str) -> Option<Name> {
        self.key(text)
            .filter(|key| key.arguments.is_empty())
            .map(|key| key.name)
    }

    /// A text that is a name, or a function of names.
    pub fn key(&self, text: &str) -> Option<Key> {
        let key = self
            .glossary
            .key(text.trim())
            .ok()
            .filter(|_| text.len() < 120)?;
        let count = Glossary::new().mentions(text).len();
        let is_increment = key.name.starts_with("Delta ") || key.name.starts_with("delta ");
        let is_one = count == 1 + key.arguments.len() + usize::from(is_increment)
            && (is_increment || !key.name.contains([' ', '(', '[']));
        let name = Name::parse(&key.name);
        let is_power =
            key.name.contains('^') && !["+}", "-}"].iter().any(|sign| key.name.ends_with(sign));
        let is_number_first =
            name.stem.len() > 1 && name.stem.ends_with(|c: char| c.is_ascii_digit());
        (is_one && !is_power && !is_number_first && name.underived().is_none()).then(|| Key {
            name,
            arguments: key.arguments.iter().map(|name| Name::parse(name)).collect(),
        })
    }

    /// Whether the bracket after a name cannot be a factor.
    pub fn is_call(&self, text: &str, used: &Use) -> bool {
        match used.arguments.as_slice() {
            [] => false,
            [only] => {
                used.is_derivative
                    || decimal(&text[only.clone()]).is_some()
                    || self.name(&text[only.clone()]).is_some()
            }
            _ => true,
        }
    }

    /// `text` with `value` for each index letter.
    pub fn shifted(&self, text: &str, letters: &[String], value: &Slot) -> String {
        let splice = |used: Use| match used.name.running(letters) {
            Some(_) if used.is_derivative => None,
            Some(_) => Some((
                used.span,
                format!(" {} ", used.name.at(letters, value).latex()),
            )),
            None if used.name.is_bare() && letters.contains(&used.name.stem) => {
                Some((used.span, format!("({})", value.text())))
            }
            None => None,
        };
        let shifted = spliced(text, self.uses(text).into_iter().filter_map(splice));
        shifted.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}
