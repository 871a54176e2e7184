//! What a manuscript defines, what it supposes, and what it may be asserting.

mod definitions;
mod habits;
mod lexicon;
mod settings;

use crate::display::{Chain, Sign, has_dots};
use crate::document::Block;
use crate::name::Name;
use crate::prose::{Mood, Prose};
use crate::text::{Text, decimal};
pub(crate) use definitions::{Definition, Definitions};
pub(crate) use lexicon::{Key, Lexicon, Use};
use settings::Finder;
pub(crate) use settings::{End, Given, Setting};

/// What a candidate says of its sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Equal,
    /// The right side is the left one, rounded.
    Rounded,
    /// The right side is a relation.
    Holds,
    /// A function with a name of its own, such as an example's `P_1`, is the scheme's `P`.
    Instance,
    /// The right side says that the ends of a range are in order.
    Range,
    /// A theorem states a shape in words.
    Shape,
}

/// Something that the manuscript may be asserting.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub statement: usize,
    pub form: Form,
    pub left: Text,
    pub right: Text,
    /// The sides before `left` in its chain.
    pub earlier: Vec<Text>,
}

pub(crate) struct Reading {
    pub prose: Prose,
    pub lexicon: Lexicon,
    pub definitions: Definitions,
    pub settings: Vec<Setting>,
    pub candidates: Vec<Candidate>,
    /// Statements that are no candidates, and why.
    pub passed: Vec<(usize, String)>,
    /// The names that are arguments of functions.
    pub variables: Vec<Name>,
}

struct Sorter<'a> {
    finder: Finder<'a>,
    candidates: Vec<Candidate>,
    passed: Vec<(usize, String)>,
}

impl Reading {
    pub fn new(mut prose: Prose) -> Self {
        for side in prose
            .statements
            .iter_mut()
            .flat_map(|statement| &mut statement.chain.sides)
        {
            *side = habits::spelled_out(side);
        }
        let lexicon = Lexicon::new(&prose);
        let equations = || {
            prose
                .statements
                .iter()
                .map(|statement| &statement.chain)
                .filter(|chain| chain.is_equation())
        };
        let named = || {
            equations().filter_map(|chain| {
                Some((
                    lexicon.name(&chain.sides[0])?,
                    lexicon.uses(&chain.sides[1]),
                ))
            })
        };
        let is_numbered =
            |name: &Name| matches!(name.slots.as_slice(), [slot] if slot.letter.is_empty());
        let keys = equations()
            .filter(|chain| !lexicon.uses(&chain.sides[1]).is_empty())
            .filter_map(|chain| lexicon.key(&chain.sides[0]));
        let numbered = keys
            .filter(|key| is_numbered(&key.name))
            .map(|key| key.name.family())
            .collect();
        let locals: Vec<Name> = named()
            .filter(|(name, uses)| {
                name.is_bare() && uses.iter().any(|used| lexicon.is_knot(&used.name))
            })
            .map(|(name, _)| name)
            .collect();
        for side in prose
            .statements
            .iter_mut()
            .flat_map(|statement| &mut statement.chain.sides)
        {
            if let Some(renamed) = habits::own_letter(side, &lexicon, &numbered, &locals) {
                *side = renamed;
            }
        }
        let definitions = Definitions::new(&prose, &lexicon);
        let finder = Finder {
            prose: &prose,
            lexicon: &lexicon,
            definitions: &definitions,
            settings: Vec::new(),
        };
        let mut sorter = Sorter {
            finder,
            candidates: Vec::new(),
            passed: Vec::new(),
        };
        for (number, sentence) in prose.sentences.iter().enumerate() {
            sorter.finder.spacing(number);
            match sentence.table {
                Some(first) => sorter.row(first, number),
                None => sentence
                    .statements
                    .clone()
                    .for_each(|at| sorter.statement(at)),
            }
            sorter.shape(number);
        }
        let names = definitions.all.iter().flat_map(|definition| {
            definition
                .key
                .arguments
                .iter()
                .chain([&definition.key.name])
        });
        let mut variables: Vec<Name> = names
            .chain(&lexicon.variable)
            .filter(|name| sorter.finder.is_variable(name))
            .cloned()
            .collect();
        variables.sort();
        variables.dedup();
        let Sorter {
            finder: Finder { settings, .. },
            candidates,
            passed,
        } = sorter;
        Self {
            prose,
            lexicon,
            definitions,
            settings,
            candidates,
            passed,
            variables,
        }
    }

    pub fn behind(&self, text: &str, used: &Use, at: usize) -> Vec<usize> {
        self.definitions
            .behind(&self.prose, &self.lexicon, text, used, at)
    }

    pub fn closure(&self, text: &str, at: usize) -> (Vec<usize>, std::collections::BTreeSet<Name>) {
        self.definitions
            .closure(&self.prose, &self.lexicon, text, at)
    }
}

impl Sorter<'_> {
    fn pass(&mut self, at: usize, why: &str) {
        self.passed.push((at, why.to_owned()));
    }

    fn propose(&mut self, at: usize, form: Form, left: &Text, right: &Text, earlier: &[&Text]) {
        let (left, right) = (self.trimmed(left, at), self.trimmed(right, at));
        let earlier = earlier.iter().map(|side| self.trimmed(side, at)).collect();
        self.candidates.push(Candidate {
            statement: at,
            form,
            left,
            right,
            earlier,
        });
    }

    /// `P(1/2, \alpha)` without the parameters that it lists beside the arguments of `P`.
    fn trimmed(&self, side: &Text, at: usize) -> Text {
        let Finder {
            prose,
            lexicon,
            definitions,
            ..
        } = self.finder;
        let extra = |used: Use| {
            let id = *definitions
                .behind(prose, lexicon, side, &used, at)
                .first()?;
            let count = definitions.all[id].key.arguments.len();
            let (own, extra) = used
                .arguments
                .split_at_checked(count)
                .filter(|(own, _)| !own.is_empty())?;
            let is_parameter = |part: &std::ops::Range<usize>| {
                lexicon
                    .name(&side[part.clone()])
                    .is_some_and(|name| !self.finder.is_variable(&name) && !lexicon.is_knot(&name))
            };
            (extra.iter().all(is_parameter) && !own.iter().any(is_parameter))
                .then_some((own[count - 1].end..extra.last()?.end, String::new()))
        };
        side.spliced(lexicon.uses(side).into_iter().filter_map(extra))
    }

    /// Whether a chain only says over which numbers an index runs, or what kind of thing a name is.
    fn is_bookkeeping(&self, chain: &Chain) -> bool {
        let lexicon = self.finder.lexicon;
        let uses: Vec<Use> = chain
            .sides
            .iter()
            .flat_map(|side| lexicon.uses(side))
            .collect();
        let is_index = |name: &Name| name.is_bare() && lexicon.indices.contains(&name.stem);
        let counts = |name: &Name| {
            name.is_bare()
                && "ijklmnN".contains(&name.stem)
                && !self.finder.definitions.used.contains(&name.family())
        };
        let is_listing = chain.sides.iter().any(|side| has_dots(side))
            && (!chain.is_equation() || chain.sides[0].len() == 1);
        let is_set = |side: &Text| {
            crate::display::tuple(side).is_none_or(|ends| ends.len() != 2 || side.contains(r"\{"))
        };
        let is_interval = chain.is_equation()
            && chain.sides.last().is_some_and(|side| {
                lexicon.knot_interval(side).is_some()
                    || side.starts_with(r"\{") && side.ends_with(r"\}")
                    || side.starts_with(r"\left\{")
            });
        is_listing
            || is_interval
            || (chain.signs == [Sign::In] && is_set(&chain.sides[1]))
            || lexicon
                .name(&chain.sides[0])
                .is_some_and(|name| is_index(&name))
            || (!uses.is_empty()
                && uses
                    .iter()
                    .all(|used| is_index(&used.name) || counts(&used.name))
                && chain.text().len() < 30
                && !chain.is_equation())
    }

    fn statement(&mut self, at: usize) {
        let Finder {
            prose, definitions, ..
        } = self.finder;
        let statement = &prose.statements[at];
        let chain = &statement.chain;
        for given in &statement.directed.settings {
            let count = self.finder.settings.len();
            if given.is_equation() {
                self.finder.equation(at, given)
            } else {
                self.finder.bound(at, given)
            }
            for setting in &mut self.finder.settings[count..] {
                (setting.firm, setting.near, setting.span) = (at..at + 1, 0, given.span());
            }
        }
        if chain.signs.is_empty() {
            return self.finder.signed(at);
        }
        if let Some(why) = &statement.directed.skip {
            return self.pass(
                at,
                &if why.is_empty() {
                    "a directive skips it".to_owned()
                } else {
                    format!("a directive skips it: {why}")
                },
            );
        }
        let keys: Vec<&Definition> = definitions
            .all
            .iter()
            .filter(|definition| definition.statement == at && definition.side != usize::MAX)
            .collect();
        let insists = statement.directed.insists();
        if keys.is_empty()
            && !insists
            && (self.is_bookkeeping(chain) || self.finder.sample(at).is_some())
        {
            return;
        }
        if chain.signs.contains(&Sign::Other) || chain.sides.iter().any(|side| side.is_empty()) {
            return self.pass(at, "it is no equation or inequality between two formulas");
        }
        if !chain
            .signs
            .iter()
            .any(|sign| sign.is_equality() || *sign == Sign::About)
        {
            return self.inequality(at);
        }
        keys.iter().for_each(|definition| self.instance(definition));
        let mut from = 0;
        if keys.is_empty() && !insists {
            from = self.setting(at);
        }
        let sides = chain
            .sides
            .iter()
            .enumerate()
            .skip(from)
            .filter(|(side, _)| keys.iter().all(|key| key.side != *side));
        let (numbers, sides): (Vec<usize>, Vec<&Text>) = sides.unzip();
        let mut start = 0;
        for link in 1..sides.len() {
            let (left, right) = (sides[link - 1], sides[link]);
            match chain.signs[numbers[link] - 1] {
                sign if sign.is_equality() => {
                    self.propose(at, Form::Equal, left, right, &sides[start..link - 1])
                }
                Sign::About => {
                    self.propose(at, Form::Rounded, left, right, &sides[start..link - 1])
                }
                sign => {
                    let mut relation = left.clone();
                    relation.insert(&format!(" {}", sign.text()));
                    relation.join(right);
                    self.propose(at, Form::Holds, &Text::default(), &relation, &[]);
                    start = link;
                }
            }
        }
    }

    /// Takes what an equation sets, and gives the first side from which it may still assert something.
    fn setting(&mut self, at: usize) -> usize {
        let statement = &self.finder.prose.statements[at];
        let (chain, lexicon) = (&statement.chain, self.finder.lexicon);
        let is_free =
            |side: &Text| lexicon.name(side).is_some() && !self.finder.is_defined(side, at);
        let names = chain
            .sides
            .iter()
            .take_while(|side| is_free(side))
            .count()
            .min(chain.signs.len());
        let is_solved = names > 0
            && lexicon.name(&chain.sides[0]).is_some_and(|name| {
                self.finder
                    .definitions
                    .closure(self.finder.prose, lexicon, &chain.sides[names], at)
                    .1
                    .contains(&name)
            });
        let is_call = |side: &Text| {
            lexicon
                .uses(side)
                .iter()
                .any(|used| lexicon.is_call(side, used) || used.is_derivative)
        };
        let is_point = lexicon
            .name(&chain.sides[0])
            .is_some_and(|name| self.finder.is_variable(&name))
            && lexicon.uses(&chain.sides[1]).is_empty();
        let is_step =
            chain.is_equation() && chain.sides.iter().all(|side| lexicon.name(side).is_some());
        let end = if names > 0 && !is_solved {
            names
        } else if chain.is_equation()
            && (statement.mood.sets() || is_point || is_step)
            && !chain.sides.iter().any(is_call)
        {
            chain.signs.len()
        } else {
            if statement.mood.sets() && chain.is_equation() {
                let (count, end) = (
                    self.finder.settings.len(),
                    self.finder.prose.sentence_of(at).statements.end,
                );
                self.finder.equation(at, chain);
                for setting in &mut self.finder.settings[count..] {
                    // A condition on a function's values is a hypothesis only where the text concludes from it.
                    if !self.finder.prose.sentence_of(at).is_in(Block::Theorem) {
                        (setting.firm.end, setting.near) = (end, 0);
                    }
                }
            }
            return 0;
        };
        let given = Chain {
            sides: chain.sides[..=end].to_vec(),
            signs: chain.signs[..end].to_vec(),
            ..Chain::default()
        };
        let count = self.finder.settings.len();
        self.finder.equation(at, &given);
        let is_wanted = statement.mood == Mood::Demanded
            || (statement.mood.asserts() && !lexicon.uses(&chain.sides[end]).is_empty());
        for setting in self.finder.settings[count..].iter_mut().filter(|setting| {
            is_wanted && !setting.is_number && !matches!(setting.given, Given::Spacing(_))
        }) {
            setting.firm.end = setting
                .firm
                .end
                .min(self.finder.prose.sentence_of(at).statements.end);
        }
        if statement.is_display || !statement.mood.sets() {
            self.pass(at, "it chooses a value or sets a case");
        }
        end
    }

    fn inequality(&mut self, at: usize) {
        let Finder { prose, lexicon, .. } = self.finder;
        let statement = &prose.statements[at];
        let chain = &statement.chain;
        let (name, ends) = self.finder.bounded(chain);
        if let Some([Some((lower, _)), Some((upper, _))]) = &ends {
            let value = |text: &str| {
                decimal(text).or_else(|| {
                    let parts: Vec<f64> = text
                        .replace("frac", "")
                        .replace(r"\t", "")
                        .split(['\\', '{', '}', '/'])
                        .filter(|part| !part.is_empty())
                        .map(decimal)
                        .collect::<Option<_>>()?;
                    (parts.len() == 2 && (text.contains('/') || text.starts_with('\\')))
                        .then(|| parts[0] / parts[1])
                })
            };
            if value(lower)
                .zip(value(upper))
                .is_some_and(|(lower, upper)| lower > upper)
                && name.is_some()
            {
                return self.propose(
                    at,
                    Form::Range,
                    &Text::default(),
                    &Text::made(&format!(r"{lower} \le {upper}"), chain.span()),
                    &[],
                );
            }
        }
        let is_range = name.is_some_and(|name| {
            self.finder.is_variable(&name) || !self.finder.is_defined(&name.latex(), at)
        });
        let is_order = chain
            .sides
            .iter()
            .all(|side| lexicon.name(side).is_some() && !self.finder.is_defined(side, at));
        let is_supposed = !statement.mood.asserts()
            && (statement.mood != Mood::Demanded || prose.sentence_of(at).is_in(Block::Theorem));
        if !statement.directed.insists() && (is_range || is_order || is_supposed) {
            return self.finder.bound(at, chain);
        }
        if statement.mood == Mood::Demanded && !statement.directed.insists() {
            self.finder.bound(at, chain);
            return self.pass(at, "it is a condition, not an assertion");
        }
        let mut relation = chain.sides[0].clone();
        for (sign, side) in chain.signs.iter().zip(&chain.sides[1..]) {
            relation.insert(&format!(" {}", sign.text()));
            relation.join(side);
        }
        self.propose(at, Form::Holds, &Text::default(), &relation, &[]);
    }

    /// `P_1(t) = …` or `S_i(x) = …` defines that name, and may also say what the scheme's own is.
    fn instance(&mut self, definition: &Definition) {
        let (at, key) = (definition.statement, &definition.key);
        let whole = Key {
            name: Name::parse(&key.name.family().0),
            ..key.clone()
        }
        .text();
        let Finder {
            prose,
            lexicon,
            definitions,
            ..
        } = self.finder;
        let (behind, _) = definitions.closure(prose, lexicon, &whole, at);
        let is_older = behind.first().is_some_and(|id| {
            definitions.all[*id].statement < prose.sentence_of(at).statements.start
                && definitions.all[*id].key.name.slots.is_empty()
        });
        let is_part = behind
            .iter()
            .any(|id| definitions.all[*id].meaning == definition.meaning);
        let is_alone = prose.statements[at]
            .chain
            .sides
            .iter()
            .all(|side| lexicon.key(side).is_none_or(|other| other == *key));
        let has_numbers =
            self.finder.settings.iter().any(|setting| {
                setting.is_number && (setting.firm.start..setting.near).contains(&at)
            });
        if !key.name.slots.is_empty()
            && key.arguments.len() == 1
            && is_older
            && !is_part
            && is_alone
            && (has_numbers || key.name.running(&lexicon.indices).is_some())
        {
            let left = Text::made(
                &whole,
                prose.statements[at].chain.sides[definition.side].span(),
            );
            self.propose(at, Form::Instance, &left, &definition.body, &[]);
        }
    }

    /// A row of a table either gives data, or says what some functions come to.
    fn row(&mut self, first: usize, number: usize) {
        let Finder {
            prose,
            lexicon,
            definitions,
            ..
        } = self.finder;
        let cells = prose.sentences[number].statements.clone();
        let side = |at: usize, side: usize| &prose.statements[at].chain.sides[side];
        let name = |at: usize| lexicon.name(side(at, 0));
        let datum = |at: usize| {
            let key = lexicon
                .key(side(at, 0))
                .filter(|_| !self.finder.is_defined(side(at, 0), at))?;
            let generic = key.name.indexed("", 0);
            (definitions.at_knots.contains(&generic.family()) || lexicon.is_knot(&generic))
                .then_some(generic)
        };
        let is_result = |at: usize| self.finder.is_defined(side(at, 0), at) && at > cells.start;
        let data: Vec<(usize, Name)> = cells
            .clone()
            .filter_map(|at| Some((at, datum(at)?)))
            .collect();
        let is_data = data.iter().any(|(_, name)| !lexicon.is_knot(name))
            && !cells.clone().any(|at| is_result(at) && name(at).is_none());
        let results: Vec<usize> = cells
            .clone()
            .filter(|at| !is_data && is_result(*at))
            .collect();
        if is_data {
            let counter = cells
                .clone()
                .find(|at| name(*at).is_some_and(|name| lexicon.indices.contains(&name.text())));
            let index = counter
                .and_then(|at| side(at, 1).parse().ok())
                .unwrap_or(lexicon.first + (number - first) as i64);
            let parameters = cells.clone().filter_map(|at| {
                Some((
                    at,
                    name(at).filter(|name| {
                        name.running(&lexicon.indices).is_some()
                            && datum(at).is_none()
                            && !self.finder.is_defined(side(at, 0), at)
                    })?,
                ))
            });
            let all: Vec<(usize, Name)> = parameters.chain(data).collect();
            for (at, name) in all {
                let section = prose.sentences[number].section;
                let end = prose.sentences[number..]
                    .iter()
                    .find(|other| other.section != section)
                    .map_or(usize::MAX, |other| other.statements.start);
                let setting = self.finder.value(at, name.indexed("", index), side(at, 1));
                (setting.table, setting.near) = (Some(first), end);
            }
            return;
        }
        for at in cells.filter(|_| !results.is_empty()) {
            let chain = &prose.statements[at].chain;
            if let Some(why) = &prose.statements[prose.sentences[first].statements.start]
                .directed
                .skip
            {
                self.passed.extend(results.contains(&at).then(|| {
                    (
                        at,
                        format!("a directive skips its table {why}")
                            .trim_end()
                            .to_owned(),
                    )
                }));
            } else if results.contains(&at) {
                self.propose(
                    at,
                    if chain.is_equation() {
                        Form::Equal
                    } else {
                        Form::Rounded
                    },
                    side(at, 0),
                    side(at, 1),
                    &[],
                );
            } else {
                let count = self.finder.settings.len();
                self.finder.equation(at, chain);
                self.finder.settings[count..]
                    .iter_mut()
                    .for_each(|setting| setting.near = 0);
            }
        }
    }

    /// At the end of a theorem that concludes no formula, looks for a shape in its words.
    fn shape(&mut self, number: usize) {
        let prose = self.finder.prose;
        let Some(block) = prose.sentences[number]
            .block
            .as_ref()
            .filter(|block| block.kind == Block::Theorem)
        else {
            return;
        };
        let (start, end) = (
            prose.sentences[block.start].statements.start,
            prose.sentences[number].statements.end,
        );
        let is_last = prose
            .sentences
            .get(number + 1)
            .is_none_or(|next| next.block.as_ref() != Some(block));
        if is_last
            && start < end
            && self
                .candidates
                .last()
                .is_none_or(|last| last.statement < start)
        {
            let left = Text::made("?", prose.statements[start].chain.span());
            self.propose(end - 1, Form::Shape, &left, &Text::default(), &[]);
        }
    }
}
