//! The core knows no language, and imports point one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The crates that know no language, by folder. Each may import only those before it.
const CORE: [&str; 7] = ["monads", "derive", "domains", "machine", "search", "analyses", "testkit"];

/// The folders of the crates in this workspace that a crate depends on, directly or not.
fn dependencies(folder: &Path) -> BTreeSet<PathBuf> {
    let output = Command::new(env!("CARGO"))
        .args(["tree", "--offline", "--all-features", "--edges=normal", "--prefix=none"])
        .args(["--no-dedupe", "--color=never"])
        .current_dir(Path::new(ROOT).join(folder))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    // A crate of the workspace is shown as `NAME VERSION (FOLDER)`. The first is the crate itself.
    let tree = String::from_utf8(output.stdout).unwrap();
    let paths = tree.lines().skip(1).filter_map(|line| line.split_once(" (")?.1.strip_suffix(')'));
    paths.filter_map(|path| Some(Path::new(path).strip_prefix(ROOT).ok()?.to_owned())).collect()
}

fn is_among(folder: &Path, allowed: &[&str]) -> bool {
    allowed.iter().any(|name| folder == Path::new(name))
}

#[test]
fn a_crate_of_the_core_imports_only_those_before_it() {
    for (index, name) in CORE.into_iter().enumerate() {
        for used in dependencies(Path::new(name)) {
            assert!(is_among(&used, &CORE[..index]), "{name} imports {used:?}");
        }
    }
}

#[test]
fn the_tutorials_languages_need_the_core_alone() {
    let used = dependencies(Path::new("examples/tutorial"));
    assert!(used.contains(Path::new("machine")), "{used:?}");
    assert!(used.iter().all(|folder| is_among(folder, &CORE)), "{used:?}");
}

/// The language of a folder under `semantics/`. CPS counts as Scheme, which is compiled to it, and
/// whose data and primitives it has.
fn language(folder: &Path) -> Option<&str> {
    let name = folder.strip_prefix("semantics").ok()?.iter().next()?.to_str()?;
    Some(if name == "cps" { "scheme" } else { name })
}

#[test]
fn a_language_imports_the_core_and_no_other_language() {
    let files = files(Path::new(ROOT).join("semantics"));
    let manifests = files.iter().filter(|file| file.ends_with("Cargo.toml"));
    let folders = manifests.map(|file| file.parent().unwrap().strip_prefix(ROOT).unwrap());
    // A crate of tests may use `monadic-aam`, as a user would.
    let crates = Vec::from_iter(folders.filter(|folder| !folder.ends_with("tests")));
    assert!(crates.contains(&Path::new("semantics/rules")), "{crates:?}");
    for folder in crates {
        for used in dependencies(folder) {
            let is_allowed = is_among(&used, &CORE) || language(&used) == language(folder);
            assert!(is_allowed, "{folder:?} imports {used:?}");
        }
    }
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

/// The names in each `use` item that starts with the prefix. Each is paired with the first name of
/// its item, which is a module if the item has a path.
fn uses<'t>(text: &'t str, prefix: &str) -> Vec<(&'t str, &'t str)> {
    let items = text.split(prefix).skip(1).map(|item| item.split(';').next().unwrap());
    let words = |item: &'t str| {
        item.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|it| !it.is_empty())
    };
    items
        .flat_map(|item| words(item).map(move |word| (words(item).next().unwrap(), word)))
        .collect()
}

#[test]
fn no_modules_of_a_crate_import_each_other() {
    for name in CORE.into_iter().chain(["semantics/scheme/analysis", "semantics/rules"]) {
        let source = Path::new(ROOT).join(name).join("src");
        let module = |path: &Path| {
            path.strip_prefix(&source)
                .unwrap()
                .iter()
                .next()
                .unwrap()
                .to_str()
                .unwrap()
                .replace(".rs", "")
        };
        let root = fs::read_to_string(source.join("lib.rs")).unwrap();
        let homes: BTreeMap<_, _> =
            uses(&root, "\npub use ").into_iter().map(|(home, item)| (item, home)).collect();
        let mut imports = BTreeMap::<String, BTreeSet<String>>::new();
        for file in files(source.clone()).iter().filter(|file| module(file) != "lib") {
            let text = fs::read_to_string(file).unwrap();
            let used = uses(&text, "\nuse crate::").into_iter().map(|(first, item)| {
                let is_path = first.starts_with(char::is_lowercase);
                if is_path { first } else { homes.get(item).copied().unwrap_or(item) }.to_owned()
            });
            imports.entry(module(file)).or_default().extend(used.filter(|it| *it != module(file)));
        }
        assert!(imports.values().any(|used| !used.is_empty()));
        while let Some(leaf) =
            imports.iter().find(|(_, used)| used.iter().all(|it| !imports.contains_key(it)))
        {
            imports.remove(&leaf.0.clone());
        }
        assert!(imports.is_empty(), "{name} has a cycle among {imports:?}");
    }
}
