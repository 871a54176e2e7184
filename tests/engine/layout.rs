//! No two files of a crate import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module's path within its crate, and the full paths that its `use` lines name.
type Modules = BTreeMap<Vec<String>, Vec<Vec<String>>>;

/// The paths in a `use` tree, such as `a::{self, b::{c, d}}`.
fn paths(tree: &str) -> Vec<Vec<String>> {
    let (mut found, mut stack, mut path) = (Vec::new(), vec![0], Vec::new());
    for part in tree.split_inclusive(['{', '}', ',', ';']) {
        let (words, mark) = part.split_at(part.len() - 1);
        let before = path.len();
        path.extend(
            words
                .split("::")
                .filter_map(|word| word.split_whitespace().next())
                .map(String::from),
        );
        if mark == "{" {
            stack.push(path.len());
            continue;
        }
        found.extend((path.len() > before).then(|| path.clone()));
        stack.pop_if(|_| mark == "}");
        path.truncate(*stack.last().unwrap());
    }
    found
}

fn read(folder: &Path, parent: &[String], modules: &mut Modules) {
    for file in fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let stem = file.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = Vec::from_iter(
            parent
                .iter()
                .cloned()
                .chain(Some(stem).filter(|stem| stem != "mod" && stem != "lib")),
        );
        if file.is_dir() {
            read(&file, &own, modules);
        } else if file.extension().is_some_and(|extension| extension == "rs")
            && own.last().is_none_or(|name| name != "tests")
        {
            let text = fs::read_to_string(&file).unwrap();
            let starts = [
                "\nuse ",
                "\npub use ",
                "\npub(crate) use ",
                "\npub(super) use ",
            ];
            let trees = starts.iter().flat_map(|start| text.split(start).skip(1));
            let full = |path: Vec<String>| {
                let up = path.iter().take_while(|word| *word == "super").count();
                match path[0].as_str() {
                    "crate" => path[1..].to_vec(),
                    _ => [&own[..own.len() - up], &path[up..]].concat(),
                }
            };
            let imports = trees
                .flat_map(|rest| paths(&rest[..=rest.find(';').unwrap()]))
                .map(full)
                .collect();
            modules.insert(own, imports);
        }
    }
}

/// The file that defines what a path names, through any re-exports.
fn home<'a>(modules: &'a Modules, path: &[String]) -> &'a Vec<String> {
    let (module, imports) = (0..=path.len())
        .rev()
        .find_map(|end| modules.get_key_value(&path[..end]))
        .unwrap();
    let name = path.get(module.len());
    let source = imports.iter().find(|import| {
        import.last() == name && import.len() > module.len() + 1 && import.starts_with(module)
    });
    source.map_or(module, |source| home(modules, source))
}

#[test]
fn imports_form_no_circle() {
    for name in ["claims", "engine", "spline"] {
        let mut modules = Modules::new();
        read(
            &Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../crates/{name}/src")),
            &[],
            &mut modules,
        );
        let mut open: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (module, imports) in &modules {
            let used = imports.iter().map(|path| home(&modules, path));
            open.insert(module, used.filter(|used| *used != module).collect());
        }
        assert!(open.values().filter(|used| !used.is_empty()).count() > 10);
        // What is left once the ends of all chains have been taken off is a circle.
        let is_end = |open: &BTreeMap<&Vec<String>, BTreeSet<&Vec<String>>>,
                      module: &Vec<String>| {
            open[module].iter().all(|used| !open.contains_key(used))
                || open.values().all(|used| !used.contains(module))
        };
        while let Some(end) = open.keys().copied().find(|module| is_end(&open, module)) {
            open.remove(end);
        }
        assert!(open.is_empty(), "{name}: {:?}", open.keys());
    }
}
