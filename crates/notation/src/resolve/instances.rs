//! Makes the instances that a formula needs, with a stack of its own.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use super::resolver::{Read, Resolver};
use super::store::{Context, Instance, Library, Store, Target, Trace};
use crate::index::Linear;
use crate::{Error, Names, limits};

type Needs = Vec<(Target, Range<usize>)>;

/// Does `work` until it needs nothing more. If that fails, the store is left as it was.
pub(crate) fn run<'a, T>(
    names: &'a Names,
    library: &'a Library,
    store: &mut Store,
    context: &Context,
    work: impl Fn(&mut Resolver<'_>) -> Read<T>,
) -> Read<(T, Trace)> {
    let before = (
        store.symbols.len(),
        store.definitions.len(),
        store.known.len(),
        store.written_out,
    );
    let mut maker = Maker {
        names,
        library,
        store,
    };
    let result = (|| loop {
        let mut resolver = maker.resolver(context.clone());
        let result = work(&mut resolver);
        if resolver.pending.is_empty() {
            return Ok((result?, resolver.trace));
        }
        for (target, span) in resolver.pending {
            maker.make(target).map_err(|mut error| {
                error.span = span;
                error
            })?;
        }
    })();
    if result.is_err() {
        store.symbols.truncate(before.0);
        store.definitions.truncate(before.1);
        store.known.truncate(before.2);
        store.written_out = before.3;
    }
    result
}

struct Maker<'a> {
    names: &'a Names,
    library: &'a Library,
    store: &'a mut Store,
}

fn within(mut error: Error, key: &str, span: Option<Range<usize>>) -> Error {
    error.detail.within.get_or_insert((key.to_owned(), span));
    error
}

impl Maker<'_> {
    fn resolver(&mut self, context: Context) -> Resolver<'_> {
        Resolver {
            names: self.names,
            library: self.library,
            store: self.store,
            context,
            locals: Vec::new(),
            own: Vec::new(),
            text: None,
            trace: Trace::default(),
            pending: Vec::new(),
        }
    }

    fn make(&mut self, target: Target) -> Read<()> {
        let mut path: Vec<(Target, Needs)> = Vec::new();
        let (mut entered, mut depths) = (HashSet::new(), HashMap::<String, usize>::new());
        let mut next = Some(target);
        loop {
            if let Some(target) = next
                .take()
                .filter(|next| !self.store.known.contains_key(next))
            {
                if !entered.insert(target.clone()) {
                    return Err(cycle(&path, &target));
                }
                let depth = depths.entry(target.key.clone()).or_default();
                *depth += 1;
                if *depth > limits::RECURSION {
                    return Err(runaway(&target));
                }
                path.push((target, Vec::new()));
            }
            let Some((target, needs)) = path.last_mut() else {
                return Ok(());
            };
            if let Some((needed, _)) = needs.pop() {
                next = Some(needed);
                continue;
            }
            *needs = self.attempt(target)?;
            if needs.is_empty() {
                depths
                    .entry(target.key.clone())
                    .and_modify(|depth| *depth -= 1);
                path.pop();
            }
        }
    }

    /// Makes an instance, or gives those that must be made first.
    fn attempt(&mut self, target: &Target) -> Read<Needs> {
        let text = self.library.templates[&target.key].text.as_deref();
        let mut resolver = self.resolver(target.context.clone());
        resolver.own.clone_from(&target.own);
        resolver
            .check_count(&(0..0))
            .map_err(|error| within(error, &target.key, None))?;
        let result = match text {
            Some(Ok(text)) => resolver.whole(text),
            Some(Err(error)) => Err(error.clone()),
            None => Err(Error::new(0..0, "this definition has not been read")),
        };
        if !resolver.pending.is_empty() {
            return Ok(resolver.pending);
        }
        let trace = resolver.trace;
        let made = result.map_err(|error| {
            let span = error.span.clone();
            within(error, &target.key, Some(span))
        });
        let made = made.map(|expr| {
            let (name, free) = (instance_name(target, &trace), self.store.free(&expr));
            let instance = Instance {
                name: name.clone(),
                expr,
                trace,
                free,
            };
            let entry = self.store.definitions.entry(name);
            entry.or_insert_with(|| Arc::new(instance)).clone()
        });
        self.store.known.insert(target.clone(), made);
        Ok(Vec::new())
    }
}

/// The name, and after it whatever else sets the instance apart: `theta[i-1]`, `p_i[theta]`.
fn instance_name(target: &Target, trace: &Trace) -> String {
    let inherited = trace
        .letters
        .iter()
        .filter(|letter| !target.own.contains(letter));
    let values = inherited.filter_map(|letter| {
        let value = target.context.indices.get(letter)?;
        Some(match value.as_shift() == Some(letter) {
            true => value.to_string(),
            false => format!("{letter}={value}"),
        })
    });
    let marks: Vec<String> = values.chain(trace.switches.iter().cloned()).collect();
    match marks.as_slice() {
        [] => target.name.clone(),
        _ => format!("{}[{}]", target.name, marks.join(";")),
    }
}

fn cycle(path: &[(Target, Needs)], again: &Target) -> Error {
    let steps = path
        .iter()
        .map(|step| &step.0)
        .skip_while(|step| *step != again);
    let mut names: Vec<&str> = steps.map(|step| step.name.as_str()).collect();
    if names.len() > 10 {
        names.splice(5..names.len() - 4, ["…"]);
    }
    let message = format!(
        "the definitions form a cycle: {} → {}",
        names.join(" → "),
        again.name
    );
    within(Error::new(0..0, message), &again.key, None)
}

fn runaway(target: &Target) -> Error {
    let of = format!("steps in the recursion of `{}`", target.key);
    let error = within(
        Error::past_limit(0..0, limits::RECURSION, &of),
        &target.key,
        None,
    );
    let value = |letter: &String| {
        target
            .context
            .indices
            .get(letter)
            .and_then(Linear::as_whole)
    };
    if target.own.iter().all(|letter| value(letter).is_some()) {
        return error.help("define its first case too, under a key with a number for the index");
    }
    error
        .help("a recursion needs a whole number for its index, and a key for its first case")
        .generic()
}
