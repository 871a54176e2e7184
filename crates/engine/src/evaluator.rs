//! The state of one symbolic evaluation: its atoms, its needs, and the case that it is in.
//!
//! A formula that is given piece by piece is evaluated once for each of its cases. Work that meets a
//! test calls [`Evaluator::decide`], which picks an answer, and [`Evaluator::pieces`] runs the work
//! again until every answer has had its turn. So the algebra only ever sees plain closed forms.

use std::collections::{BTreeMap, HashMap, HashSet};

use indexmap::IndexSet;
use knotary_algebra::{Failure, Forms, RatFunc, Var, budget};
use knotary_prove::{Comparison, Logic, Negate, Signs};

use crate::engine::Engine;
use crate::need::{Cause, Need, Piece, Pieces, unsupported};
use crate::search::{Search, search};
use crate::statement::{Gap, Statement, Truth, compare, conjuncts};

/// The most cases of one formula.
const MAX_PIECES: usize = 1000;
/// The steps for showing that a case cannot arise. If that fails, the case is simply kept.
const PRUNING: u64 = 20_000;

/// Values for symbols. A symbol that is absent stands for itself.
pub(crate) type Env = BTreeMap<Var, Pieces>;

/// A formula whose value is worth keeping.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Kept {
    Definition(usize),
    /// A root or an extremum, by its text.
    Search(String),
}

/// What a relation is for, which says what points it may leave out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Purpose {
    Conclusion,
    Assumption,
    /// Two functions are compared, with or without assumptions.
    Identity {
        assumed: bool,
    },
}

/// An answer that was picked, and whether the other one still has to be tried.
#[derive(Clone)]
struct Choice {
    fact: Comparison,
    is_first: bool,
}

#[derive(Clone)]
pub(crate) struct Evaluator<'a> {
    pub engine: &'a Engine<'a>,
    pub forms: Forms,
    /// The needs of the formula in hand.
    pub needs: IndexSet<Need>,
    /// The gaps of the relation in hand.
    pub gaps: Vec<Gap>,
    /// Every test that a relation has rested on.
    pub guards: IndexSet<Comparison>,
    /// What the assumptions say of the free symbols, outside which no case matters.
    pub given: Vec<Comparison>,
    /// The bound symbols along which `abs`, `min` and `max` are taken piece by piece.
    pub unfolded: HashSet<Var>,
    pub values: HashMap<(Kept, Env), Pieces>,
    pub relations: HashMap<(usize, Purpose, Env), (Truth, Vec<Gap>)>,
    /// The statement that each declared symbol lies in its range, once it has been asked for.
    pub ranges: HashMap<Var, Statement>,
    /// `None` where no one would try the other answers.
    choices: Option<Vec<Choice>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(engine: &'a Engine<'a>) -> Self {
        Self {
            engine,
            forms: Forms::new(engine.scope.symbols.len()),
            needs: IndexSet::new(),
            gaps: Vec::new(),
            guards: IndexSet::new(),
            given: Vec::new(),
            unfolded: HashSet::new(),
            values: HashMap::new(),
            relations: HashMap::new(),
            ranges: HashMap::new(),
            choices: None,
        }
    }

    pub fn show(&self, value: &RatFunc) -> String {
        self.forms.display(value, &|var| self.engine.name(var))
    }

    pub fn is_constant(&self, value: &RatFunc) -> bool {
        value.constant().is_some() || self.forms.symbols(value).is_empty()
    }

    pub fn has_atoms(&self, value: &RatFunc) -> bool {
        !self.forms.atoms_in(value.vars()).is_empty()
    }

    /// Whether a statement speaks of a symbol.
    pub fn moves(&self, statement: &Statement, symbol: Var) -> bool {
        let moves = |leaf: &Comparison| self.forms.symbols(&leaf.value).contains(&symbol);
        statement.leaves().into_iter().any(moves)
    }

    pub fn search(&self, statement: &Statement) -> Result<Search, Failure> {
        search(&self.forms, &self.guards, statement)
    }

    /// The result of some work in each of its cases. The caller's own needs and case play no part.
    pub fn pieces<T>(
        &mut self,
        mut work: impl FnMut(&mut Self) -> Result<T, Failure>,
    ) -> Vec<Piece<T>> {
        let outer = (std::mem::take(&mut self.needs), self.choices.take());
        let (mut pieces, mut choices) = (Vec::new(), Vec::new());
        loop {
            self.choices = Some(choices);
            let value = work(self);
            let needs: Vec<_> = self.needs.drain(..).collect();
            pieces.push(Piece { needs, value });
            choices = self.choices.take().unwrap_or_default();
            while choices.pop_if(|choice| !choice.is_first).is_some() {}
            let Some(last) = choices.last_mut() else {
                break;
            };
            *last = Choice {
                fact: last.fact.negated(),
                is_first: false,
            };
            if pieces.len() == MAX_PIECES {
                let value = unsupported(format!("it passes the limit of {MAX_PIECES} cases"));
                pieces = vec![Piece {
                    needs: Vec::new(),
                    value,
                }];
                break;
            }
        }
        (self.needs, self.choices) = outer;
        pieces
    }

    /// The value of the piece that applies in the present case.
    pub fn select(&mut self, pieces: &[Piece]) -> Result<RatFunc, Failure> {
        // Pieces share their needs up to the test that parts them.
        'pieces: for piece in pieces {
            budget::spend(piece.needs.len() as u64);
            for need in &piece.needs {
                if need.cause != Cause::Branch {
                    self.needs.insert(need.clone());
                } else if !self.decide_statement(&need.test)? {
                    continue 'pieces;
                }
            }
            return piece.value.clone();
        }
        unsupported("a case arises that the ranges and assumptions rule out")
    }

    /// Whether a value has one of these signs, in the present case.
    pub fn decide(&mut self, value: &RatFunc, signs: Signs) -> Result<bool, Failure> {
        if let Some(sign) = self.constant_sign(value)? {
            return Ok(sign.within(signs));
        }
        let fact = Comparison {
            value: value / RatFunc::from(value.scale().clone()),
            signs: signs * Signs::from(value.scale().sign()),
        };
        let Some(choices) = &self.choices else {
            return unsupported("it is given piece by piece");
        };
        let both = [fact.clone(), fact.negated()];
        let picked = both
            .iter()
            .position(|fact| choices.iter().any(|choice| choice.fact == *fact));
        if picked.is_none() {
            // Only the answers on the way here count: a piece records no others.
            let branches = self.needs.iter().filter(|need| need.cause == Cause::Branch);
            let case = Logic::and(branches.map(|need| need.test.clone()));
            for (answer, other) in [(true, &both[1]), (false, &both[0])] {
                let rest = Logic::and([case.clone(), Logic::Leaf(other.clone())]);
                if self.is_ruled_out(&self.polynomial_part(&rest), PRUNING) {
                    return Ok(answer);
                }
            }
            self.choices.get_or_insert_default().push(Choice {
                fact,
                is_first: true,
            });
        }
        let side = picked.unwrap_or(0);
        let test = Logic::Leaf(both[side].clone());
        self.needs.insert(Need {
            cause: Cause::Branch,
            test,
        });
        Ok(side == 0)
    }

    /// Whether a statement is true in the present case. Its parts are asked in order, guards first.
    pub fn decide_statement(&mut self, statement: &Statement) -> Result<bool, Failure> {
        let (parts, decisive) = match statement {
            Logic::Leaf(leaf) => return self.decide(&leaf.value, leaf.signs),
            Logic::And(parts) => (parts, false),
            Logic::Or(parts) => (parts, true),
            _ => return unsupported("a condition of cases holds a quantifier"),
        };
        for part in parts {
            if self.decide_statement(part)? == decisive {
                return Ok(decisive);
            }
        }
        Ok(!decisive)
    }

    /// The sign of a value that is the same everywhere.
    fn constant_sign(&self, value: &RatFunc) -> Result<Option<Signs>, Failure> {
        if self.is_constant(value) {
            return Ok(Some(self.forms.sign(value)?.into()));
        }
        Ok(self.forms.is_zero(value).then_some(Signs::ZERO))
    }

    /// Those of a statement's conjuncts that compare polynomials.
    pub fn polynomial_part(&self, statement: &Statement) -> Statement {
        let is_polynomial = |part: &&Statement| matches!(part, Logic::Leaf(leaf) if leaf.value.denominator().is_empty() && !self.has_atoms(&leaf.value));
        Logic::and(conjuncts(statement).iter().filter(is_polynomial).cloned())
    }

    /// Whether a short search shows that the ranges and assumptions leave no room for a statement.
    pub fn is_ruled_out(&mut self, statement: &Statement, steps: u64) -> bool {
        if let Some(truth) = statement.truth() {
            return !truth;
        }
        let leaves = statement.leaves();
        let mut symbols: IndexSet<Var> = leaves
            .iter()
            .flat_map(|leaf| self.forms.symbols(&leaf.value))
            .collect();
        let mut parts = vec![statement.clone()];
        // Assumptions bear on it through a chain of shared symbols.
        let mut rest = self.given.clone();
        let bears = |fact: &Comparison, symbols: &IndexSet<Var>| {
            fact.value.vars().iter().any(|var| symbols.contains(var))
        };
        while let Some(at) = rest.iter().position(|fact| bears(fact, &symbols)) {
            let fact = rest.remove(at);
            symbols.extend(fact.value.vars());
            parts.push(Logic::Leaf(fact));
        }
        parts.extend(
            symbols
                .into_iter()
                .filter_map(|var| self.declared_range(var).ok()),
        );
        let found = budget::run(steps, || self.search(&Logic::and(parts)));
        matches!(found, Ok(Ok(Search::Impossible(_))))
    }

    /// Records a need, or settles it at once if it is about a constant.
    pub fn require(&mut self, cause: Cause, value: RatFunc, signs: Signs) -> Result<(), Failure> {
        budget::spend(4);
        match self.constant_sign(&value)? {
            Some(sign) if sign.within(signs) => Ok(()),
            Some(_) => Err(cause.failure()),
            None => self.require_statement(cause, compare(value, signs)),
        }
    }

    pub fn require_statement(&mut self, cause: Cause, test: Statement) -> Result<(), Failure> {
        match test.truth() {
            Some(true) => {}
            Some(false) => return Err(cause.failure()),
            None => drop(self.needs.insert(Need { cause, test })),
        }
        Ok(())
    }
}
