//! The engine's files import each other without a cycle, and no room imports what it must know nothing of.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Each module that has a file of its own, as `room::file`, with the paths after its `use crate::`.
fn read_modules(folder: &Path, prefix: &str, modules: &mut BTreeMap<String, Vec<String>>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = format!("{prefix}{}", path.file_stem().unwrap().to_str().unwrap());
        if path.is_dir() {
            read_modules(&path, &format!("{name}::"), modules);
        } else if !name.ends_with("mod") && name != "lib" {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]").next().unwrap();
            assert!(!code.contains("use super::"), "{name} hides an import behind `super`");
            let imports = code.split("use crate::").skip(1).map(|rest| rest.split(';').next().unwrap().to_owned());
            modules.insert(name, imports.collect());
        }
    }
}

fn imports() -> BTreeMap<String, BTreeSet<String>> {
    let mut modules = BTreeMap::new();
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "", &mut modules);
    let files_of = |path: &String| {
        let group = path.split("::{").next().unwrap();
        let is_named = |name: &&String| {
            format!("{group}::").starts_with(&format!("{name}::")) || name.starts_with(&format!("{group}::"))
        };
        let files: Vec<_> = modules.keys().filter(is_named).cloned().collect();
        assert!(!files.is_empty(), "crate::{path} goes through a re-export");
        files
    };
    modules.iter().map(|(name, paths)| (name.clone(), paths.iter().flat_map(files_of).collect())).collect()
}

#[test]
fn no_file_imports_one_that_imports_it() {
    let mut left = imports();
    while let Some(leaf) = left.keys().find(|name| left[*name].iter().all(|other| !left.contains_key(other))).cloned() {
        left.remove(&leaf);
    }
    assert!(left.is_empty(), "there is a cycle among {:?}", left.keys());
}

#[test]
fn each_room_knows_nothing_of_what_is_not_its_business() {
    let strangers = [
        ("domain", "relaxation presolve learning tree search"),
        ("presolve", "relaxation tree search"),
        ("learning", "relaxation branching tree search"),
        ("relaxation", "branching tree search"),
        ("branching", "tree search"),
        ("heuristics", "domain relaxation presolve tree search"),
        ("tree", "relaxation branching search"),
        ("proof", "tree search"),
    ];
    let room = |name: &str| name.split("::").next().unwrap().to_owned();
    for (file, imported) in imports() {
        for (_, forbidden) in strangers.iter().filter(|(own, _)| room(&file) == *own) {
            assert_eq!(
                imported.iter().find(|other| forbidden.split(' ').any(|own| own == room(other))),
                None,
                "in {file}"
            );
        }
    }
}
