//! Which equations define a name, and which definition a name has at each place.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::lexicon::{Key, Lexicon, Use};
use crate::display::{Sign, has_dots};
use crate::document::Block;
use crate::name::{Family, Name};
use crate::prose::{Mood, Prose, vocabulary as words};
use crate::text::Text;

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub statement: usize,
    /// The side of the statement that is its key.
    pub side: usize,
    pub key: Key,
    pub body: Text,
    pub meaning: usize,
    /// Whether the text leaves doubt that this is all of it.
    pub is_shaky: bool,
}

/// One meaning of a family of names. A later section may give it another.
#[derive(Clone, Debug)]
pub(crate) struct Meaning {
    pub family: Family,
    /// The statements for which it is in force, unless a later one is.
    reach: Range<usize>,
    /// Empty if the letter was only said to mean something else.
    pub members: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Definitions {
    pub all: Vec<Definition>,
    pub meanings: Vec<Meaning>,
    by_family: BTreeMap<Family, Vec<usize>>,
    /// The statement that first uses each family.
    pub first_use: BTreeMap<Family, usize>,
    /// Families that the text introduces as data or parameters.
    given: BTreeSet<Family>,
    /// Families that a definition uses at the next index, as it does data but not parameters.
    pub at_knots: BTreeSet<Family>,
    /// Families that some definition uses.
    pub used: BTreeSet<Family>,
}

/// The statement after the last one of the block or paragraph in which this one stands.
pub(super) fn passage_end(prose: &Prose, at: usize) -> usize {
    let own = prose.sentence_of(at);
    let is_past = |other: &&crate::prose::Sentence| match own.block {
        Some(_) => other.block != own.block,
        None => other.paragraph != own.paragraph,
    };
    prose.sentences[prose.statements[at].sentence..]
        .iter()
        .find(is_past)
        .map_or(usize::MAX, |past| past.statements.start)
}

impl Definitions {
    pub fn new(prose: &Prose, lexicon: &Lexicon) -> Self {
        let mut this = Self::default();
        for (at, statement) in prose.statements.iter().enumerate() {
            let chain = &statement.chain;
            if prose.sentence_of(at).table.is_some() {
                continue;
            }
            if chain.signs.is_empty() {
                this.renew(prose, lexicon, at);
            } else if statement.directed.skip.is_none() && !statement.directed.insists() {
                this.define(prose, lexicon, at);
            }
            this.note_uses(prose, lexicon, at);
        }
        this.complete(prose, lexicon);
        this
    }

    fn note_uses(&mut self, prose: &Prose, lexicon: &Lexicon, at: usize) {
        let chain = &prose.statements[at].chain;
        let (lead, trail) = (prose.lead(at), prose.trail(at));
        let near = [
            &lead[lead.len().saturating_sub(3)..],
            &trail[..trail.len().min(6)],
        ]
        .concat();
        let is_introduced = words::GIVENS.among(&near).is_some()
            && !near.iter().any(|word| word.starts_with("coefficient"));
        for (number, side) in chain.sides.iter().enumerate() {
            let is_whole = lexicon.name(side).is_some();
            let is_bounded = is_whole
                && chain
                    .signs
                    .iter()
                    .any(|sign| sign.is_order() || *sign == Sign::In);
            let is_target = is_whole && number > 0 && chain.is_equation();
            for used in lexicon.uses(side) {
                self.first_use.entry(used.name.family()).or_insert(at);
                if (chain.signs.is_empty() && is_introduced && !lexicon.is_call(side, &used))
                    || is_bounded
                    || is_target
                {
                    self.given.insert(used.name.family());
                }
            }
        }
    }

    fn open(&mut self, family: Family, reach: Range<usize>) -> usize {
        self.by_family
            .entry(family.clone())
            .or_default()
            .push(self.meanings.len());
        self.meanings.push(Meaning {
            family,
            reach,
            members: Vec::new(),
        });
        self.meanings.len() - 1
    }

    /// "In this section θ stands for the angle".
    fn renew(&mut self, prose: &Prose, lexicon: &Lexicon, at: usize) {
        let (sentence, trail) = (prose.sentence_of(at), prose.trail(at));
        let Some(Key { name, .. }) = lexicon.key(&prose.statements[at].chain.sides[0]) else {
            return;
        };
        let is_said = trail.first().is_some_and(|word| words::MEANS.has(word))
            && words::RENEWS.among(&sentence.words).is_some();
        let old = self
            .meaning(prose, &name.family(), at)
            .and_then(|old| self.meanings[old].members.first());
        let is_old = old
            .is_some_and(|old| prose.sentence_of(self.all[*old].statement).part != sentence.part);
        let is_recalled = !sentence.references.is_empty()
            || [
                "above",
                "before",
                "again",
                "still",
                "same",
                "interpolant",
                "spline",
            ]
            .iter()
            .any(|word| sentence.says(word));
        if is_said && is_old && !is_recalled {
            let later = prose
                .sentences
                .iter()
                .find(|other| other.section > sentence.section);
            self.open(
                name.family(),
                at..later.map_or(usize::MAX, |later| later.statements.start),
            );
            self.given.remove(&name.family());
            self.first_use.insert(name.family(), at);
        }
    }

    /// The meaning of a family at a statement.
    pub fn meaning(&self, prose: &Prose, family: &Family, at: usize) -> Option<usize> {
        let all = self.by_family.get(family)?;
        let start = |meaning: usize| &prose.statements[self.meanings[meaning].reach.start];
        let current = all
            .iter()
            .copied()
            .rfind(|meaning| self.meanings[*meaning].reach.contains(&at));
        let next = all
            .iter()
            .copied()
            .find(|meaning| self.meanings[*meaning].reach.start > at);
        let Some(current) = current else {
            return next.filter(|next| *next == all[0]);
        };
        // A section that starts afresh may use a name a little before it defines it anew.
        let (here, part) = (prose.statements[at].sentence, |sentence: usize| {
            prose.sentences[sentence].part
        });
        let is_near = |next: &usize| {
            start(*next).sentence <= here + 1
                && part(start(*next).sentence) == part(here)
                && !self.meanings[*next].members.is_empty()
        };
        let is_fresh = self.all.iter().any(|definition| definition.statement == at);
        next.filter(|next| is_fresh && is_near(next) && part(start(current).sentence) != part(here))
            .or(Some(current))
    }

    /// The definitions that a use of a name in `text` may stand for.
    pub fn behind(
        &self,
        prose: &Prose,
        lexicon: &Lexicon,
        text: &str,
        used: &Use,
        at: usize,
    ) -> Vec<usize> {
        let name = &used.name;
        let members = |family: &Family| {
            self.meaning(prose, family, at)
                .map_or(&[][..], |meaning| &self.meanings[meaning].members)
        };
        let is_bound = |letter: &str| {
            ["=", " =", r"\le", r" \le"].iter().any(|sign| {
                text.contains(&format!("{{{letter}{sign}"))
                    || text.contains(&format!("le {letter}{sign}"))
            })
        };
        let runs = |letter: &str| {
            !letter.is_empty()
                && (is_bound(letter) || !lexicon.indices.iter().any(|index| index == letter))
        };
        let own = members(&name.family());
        let is_recursive = |id: &usize| {
            lexicon
                .uses(&self.all[*id].body)
                .iter()
                .any(|inner| inner.name.family() == name.family())
        };
        let exact = own.iter().find(|id| self.all[**id].key.name == *name);
        if let Some(exact) = exact
            .filter(|id| !name.slots.iter().any(|slot| is_bound(&slot.letter)) && !is_recursive(id))
        {
            return vec![*exact];
        }
        let mut found: Vec<usize> = own
            .iter()
            .copied()
            .filter(|id| {
                self.all[*id]
                    .key
                    .name
                    .may_give(name, &lexicon.indices, &runs)
            })
            .collect();
        if found.iter().any(|id| {
            is_recursive(id)
                && self.all[*id]
                    .key
                    .name
                    .slots
                    .iter()
                    .any(|slot| !slot.letter.is_empty())
        }) {
            found = own.to_vec();
        }
        if own.is_empty() && name.slots.is_empty() && !used.arguments.is_empty() {
            let is_piece = |id: &usize| {
                !self.all[*id].key.arguments.is_empty()
                    && self.all[*id].key.name.running(&lexicon.indices).is_some()
            };
            found.extend(
                members(&(name.family().0, true))
                    .iter()
                    .copied()
                    .filter(is_piece)
                    .take(1),
            );
        }
        found
    }

    /// The definitions behind a text, each once, and the families that are left free.
    pub fn closure(
        &self,
        prose: &Prose,
        lexicon: &Lexicon,
        text: &str,
        at: usize,
    ) -> (Vec<usize>, BTreeSet<Name>) {
        let (mut found, mut free, mut open) = (Vec::new(), BTreeSet::new(), vec![(text, at)]);
        while let Some((text, at)) = open
            .pop()
            .filter(|_| found.len() <= crate::limits::DEFINITIONS)
        {
            for used in lexicon.uses(text) {
                let behind = self.behind(prose, lexicon, text, &used, at);
                free.extend(behind.is_empty().then_some(used.name));
                for id in behind {
                    if !found.contains(&id) {
                        found.push(id);
                        open.push((&self.all[id].body, self.all[id].statement));
                    }
                }
            }
        }
        (found, free)
    }

    fn define(&mut self, prose: &Prose, lexicon: &Lexicon, at: usize) {
        let chain = &prose.statements[at].chain;
        let is_set = |side: &Text| {
            crate::display::tuple(side).is_some() || (side.contains(':') && side.contains(r"\{"))
        };
        if chain
            .sides
            .iter()
            .any(|side| is_set(side) || (has_dots(side) && !chain.is_equation()))
        {
            return;
        }
        let equalities = chain
            .signs
            .iter()
            .take_while(|sign| sign.is_equality())
            .count();
        let keys: Vec<Option<Key>> = chain.sides[..=equalities]
            .iter()
            .map(|side| lexicon.key(side))
            .collect();
        let body = keys
            .iter()
            .position(Option::is_none)
            .filter(|body| *body > 0)
            .unwrap_or(equalities);
        let mut pairs: Vec<(usize, usize)> = (0..body)
            .take_while(|side| keys[*side].is_some())
            .map(|side| (side, body))
            .collect();
        pairs.extend(
            (0..equalities)
                .filter(|sign| chain.signs[*sign] == Sign::Names)
                .map(|sign| (sign + 1, sign)),
        );
        for (side, body) in pairs {
            let (Some(key), body) = (keys[side].clone(), &chain.sides[body]) else {
                continue;
            };
            if body.is_empty()
                || has_dots(body) && (!key.arguments.is_empty() || key.name.is_bare())
            {
                continue;
            }
            if let Some(meaning) = self.place(prose, lexicon, at, &key, body) {
                for used in lexicon.uses(body) {
                    self.used.insert(used.name.family());
                    if used
                        .name
                        .running(&lexicon.indices)
                        .is_some_and(|slot| slot.offset > 0)
                    {
                        self.at_knots.insert(used.name.family());
                    }
                }
                self.meanings[meaning].members.push(self.all.len());
                self.all.push(Definition {
                    statement: at,
                    side,
                    key,
                    body: body.clone(),
                    meaning,
                    is_shaky: chain.is_damaged,
                });
            }
        }
    }

    /// The meaning to which an equation adds a definition, if it is one.
    fn place(
        &mut self,
        prose: &Prose,
        lexicon: &Lexicon,
        at: usize,
        key: &Key,
        body: &str,
    ) -> Option<usize> {
        let (statement, sentence, family) = (
            &prose.statements[at],
            prose.sentence_of(at),
            key.name.family(),
        );
        let is_explicit = statement.directed.define
            || statement
                .chain
                .signs
                .iter()
                .any(|sign| matches!(sign, Sign::Defines | Sign::Names));
        let (behind, free) = self.closure(prose, lexicon, body, at);
        let as_use = Use {
            name: key.name.clone(),
            span: 0..0,
            is_derivative: false,
            arguments: key.arguments.iter().map(|_| 0..0).collect(),
        };
        let old = self.behind(prose, lexicon, "", &as_use, at);
        let is_recursive = |id: usize| {
            lexicon
                .uses(&self.all[id].body)
                .iter()
                .any(|used| used.name.family() == family)
        };
        let is_base = |id: usize| {
            self.all[id]
                .key
                .name
                .slots
                .iter()
                .zip(&key.name.slots)
                .any(|(old, new)| old.letter.is_empty() && !new.letter.is_empty())
        };
        let joins = |id: &usize| {
            self.all[*id].key.name != key.name
                && (is_base(*id)
                    || self.all[*id].statement >= sentence.statements.start
                    || is_recursive(*id)
                        && prose.sentence_of(self.all[*id].statement).part == sentence.part
                        && !statement.mood.sets()
                        && statement.mood != Mood::Concluded)
        };
        let current = self.meaning(prose, &family, at);
        if free.contains(&key.name) || lexicon.indices.contains(&key.name.text()) {
            return None;
        }
        if old.iter().all(joins) {
            let is_new = statement.directed.define
                || self.introduces(prose, lexicon, at, key, body, is_explicit);
            let end = if sentence.is_in(Block::Example)
                && !family.1
                && !key.arguments.is_empty()
                && !self.all.is_empty()
            {
                passage_end(prose, at)
            } else {
                usize::MAX
            };
            return is_new.then(|| {
                current.unwrap_or_else(|| self.open(family, sentence.statements.start..end))
            });
        }
        let earlier = self.all[old[0]].statement;
        if earlier >= sentence.statements.start && !is_explicit {
            // The pieces of one function, each with its range.
            let has_range = |at: usize| {
                prose.statements.get(at + 1).is_some_and(|next| {
                    next.is_display && !next.chain.is_equation() && !next.chain.signs.is_empty()
                })
            };
            self.all[old[0]].is_shaky |= has_range(earlier) && has_range(at);
            return None;
        }
        let is_long = !key.arguments.is_empty() || lexicon.uses(body).len() > 1;
        let is_named = matches!(statement.mood, Mood::Named | Mood::Chosen)
            && !self.is_special(prose, lexicon, at);
        let is_apart = prose.sentence_of(earlier).part != sentence.part
            || sentence.block != prose.sentence_of(earlier).block;
        let is_instance = self.all[old[0]]
            .key
            .name
            .slots
            .iter()
            .any(|slot| !slot.letter.is_empty())
            && key.name.slots.iter().all(|slot| slot.letter.is_empty())
            && family.1;
        let is_point = key
            .arguments
            .iter()
            .any(|name| !name.is_bare() && !self.all[old[0]].key.arguments.contains(name))
            || (!key.arguments.is_empty()
                && (lexicon.name(body).is_some() || lexicon.uses(body).is_empty()));
        let is_unrelated = self.is_unrelated(prose, lexicon, (at, old[0]), key, &free);
        let is_anew = statement.directed.define
            || (is_long
                && !is_instance
                && !is_point
                && (is_explicit || is_unrelated || (is_named && is_apart)));
        let is_local = statement.doubt.is_some() && !sentence.cites
            || sentence.block.is_some() && !sentence.is_in(Block::Definition);
        let end = if is_local && !statement.directed.define {
            passage_end(prose, at)
        } else {
            usize::MAX
        };
        (is_anew && !behind.contains(&old[0]))
            .then(|| self.open(family, sentence.statements.start..end))
    }

    /// An introduction may give a letter to a curve of other work, and the paper then to its own.
    fn is_unrelated(
        &self,
        prose: &Prose,
        lexicon: &Lexicon,
        (at, old): (usize, usize),
        key: &Key,
        free: &BTreeSet<Name>,
    ) -> bool {
        let (statement, sentence) = (&prose.statements[at], prose.sentence_of(at));
        let earlier = self.all[old].statement;
        let is_variable =
            |name: &Name| key.arguments.contains(name) || lexicon.variable.as_ref() == Some(name);
        let old_free = self.closure(prose, lexicon, &self.all[old].body, earlier).1;
        let shares = old_free.iter().any(|name| {
            !is_variable(name) && free.iter().any(|other| other.family() == name.family())
        });
        let has_data = free.iter().any(|name| {
            name.running(&lexicon.indices)
                .is_some_and(|slot| slot.offset > 0)
        });
        prose.sentence_of(earlier).section != sentence.section
            && !shares
            && !key.arguments.is_empty()
            && statement.doubt.is_none()
            && (has_data || prose.sentence_of(earlier).cites)
    }

    /// Whether numbers or a special case are set earlier in the sentence.
    fn is_special(&self, prose: &Prose, lexicon: &Lexicon, at: usize) -> bool {
        let earlier = prose.sentence_of(at).statements.start..at;
        let sets = |other: usize| {
            prose.statements[other].chain.is_equation()
                && prose.statements[other].mood.sets()
                && lexicon
                    .name(&prose.statements[other].chain.sides[0])
                    .is_some()
                && self
                    .all
                    .iter()
                    .all(|definition| definition.statement != other)
        };
        earlier
            .into_iter()
            .any(|other| sets(other) && !has_dots(&prose.statements[other].chain.text()))
    }

    /// Whether the first equation for a name defines it. It may also choose a parameter, or ask for a value.
    fn introduces(
        &self,
        prose: &Prose,
        lexicon: &Lexicon,
        at: usize,
        key: &Key,
        body: &str,
        is_explicit: bool,
    ) -> bool {
        let (statement, sentence, family) = (
            &prose.statements[at],
            prose.sentence_of(at),
            key.name.family(),
        );
        let uses = lexicon.uses(body);
        if let [first, ..] = key.arguments.as_slice() {
            let is_point = !first.is_bare() && !uses.iter().any(|used| used.name == *first);
            let is_value = lexicon.name(body).is_some_and(|name| name != *first)
                || (uses.is_empty() && !family.1);
            let is_passed_on = lexicon.key(body).is_some_and(|other| {
                !other.arguments.is_empty()
                    && !lexicon.called.is_empty()
                    && !self.by_family.contains_key(&other.name.family())
                    && statement.mood == Mood::Demanded
            });
            return !is_point && !is_value && !is_passed_on;
        }
        let first = self.first_use.get(&family).copied().unwrap_or(at);
        let distance = statement.sentence - prose.statements[first].sentence;
        let is_member = self.by_family.contains_key(&family);
        let is_free_member = family.1
            && key.name.running(&lexicon.indices).is_none()
            && lexicon.generic.contains_key(&family)
            && !is_member
            && self.given.contains(&family);
        let is_argument = self
            .all
            .iter()
            .any(|definition| definition.key.arguments.contains(&key.name));
        if lexicon.is_knot(&key.name)
            || lexicon.variable.as_ref() == Some(&key.name)
            || is_free_member
        {
            return false;
        }
        if uses.is_empty() {
            let is_told =
                statement.mood == Mood::Named || (statement.mood.asserts() && statement.is_display);
            return is_told
                && !is_argument
                && !self.given.contains(&family)
                && (distance <= 1 || is_member)
                && !sentence.is_in(Block::Example)
                && !body.contains(',');
        }
        let is_local_variable = key.name.is_bare()
            && uses
                .iter()
                .any(|used| Some(&used.name) == lexicon.variable.as_ref())
            && uses.len() > 1;
        let is_difference = uses.iter().any(|upper| {
            let lower = |used: &Use| {
                used.name.slots.len() == 1
                    && upper.name
                        == used
                            .name
                            .indexed(&used.name.slots[0].letter, used.name.slots[0].offset + 1)
            };
            uses.iter().any(lower)
                && uses.len() <= 4
                && subtracts(body)
                && !self.at_knots.contains(&family)
        });
        if first == at || is_local_variable || (is_difference && statement.mood != Mood::Demanded) {
            return true;
        }
        if (self.given.contains(&family) || is_argument) && !is_member {
            let is_listed = statement.is_display
                && statement.mood != Mood::Chosen
                && at > 0
                && self.all.last().is_some_and(|last| last.statement + 1 == at);
            return distance <= 1
                && (is_explicit || statement.mood == Mood::Named || is_listed)
                && !is_argument;
        }
        match statement.mood {
            _ if is_explicit => true,
            Mood::Named => true,
            Mood::Supposed | Mood::Chosen => {
                distance == 0 || (is_member || distance == 1) && uses.len() > 1
            }
            _ => distance <= 2 || prose.sentence_of(first).section == sentence.section,
        }
    }

    /// Adds what authors leave unsaid: that `S_i` is the piece of `S`, and that `q` is `q(θ)`.
    fn complete(&mut self, prose: &Prose, lexicon: &Lexicon) {
        for id in 0..self.all.len() {
            let Definition {
                key,
                statement,
                body,
                ..
            } = self.all[id].clone();
            let pieces = (key.name.family().0, true);
            let generic = lexicon.generic.get(&pieces).cloned().or(lexicon
                .indices
                .first()
                .map(|index| key.name.indexed(index, 0)));
            let is_unsaid = key.name.slots.is_empty()
                && !key.arguments.is_empty()
                && lexicon.called.contains(&pieces);
            let is_own = self.by_family.get(&pieces).is_some_and(|all| {
                all.iter().any(|meaning| {
                    self.meanings[*meaning]
                        .members
                        .iter()
                        .any(|id| self.all[*id].side != usize::MAX)
                })
            });
            if let Some(name) =
                generic.filter(|_| is_unsaid && !is_own && !self.used.contains(&pieces))
            {
                let meaning = self.open(pieces, self.meanings[self.all[id].meaning].reach.clone());
                self.meanings[meaning].members.push(self.all.len());
                let (body, key) = (
                    Text::made(&key.text(), body.span()),
                    Key {
                        name,
                        ..key.clone()
                    },
                );
                self.all.push(Definition {
                    statement,
                    side: usize::MAX,
                    key,
                    body,
                    meaning,
                    is_shaky: false,
                });
            }
            if key.arguments.is_empty() && lexicon.called.contains(&key.name.family()) {
                let sides = prose
                    .statements
                    .iter()
                    .flat_map(|statement| &statement.chain.sides);
                let calls = sides
                    .flat_map(|side| lexicon.uses(side).into_iter().map(move |used| (side, used)));
                let mut names = calls
                    .filter(|(_, used)| used.name.family() == key.name.family())
                    .filter_map(|(side, used)| {
                        lexicon.name(&side[used.arguments.first()?.clone()])
                    });
                let uses = lexicon.uses(&body);
                self.all[id].key.arguments.extend(
                    names.find(|name| name.is_bare() && uses.iter().any(|used| used.name == *name)),
                );
            }
        }
    }
}

/// Whether a formula has a minus sign outside its subscripts.
fn subtracts(body: &str) -> bool {
    let mut parts = body.split("_{");
    let first = parts.next();
    let rest = parts.filter_map(|part| Some(part.split_once('}')?.1));
    first.into_iter().chain(rest).any(|part| part.contains('-'))
}
