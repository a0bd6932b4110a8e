//! The core knows no language, and imports point one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn cargo(folder: &Path, args: &[&str]) -> String {
    let output = Command::new(env!("CARGO"))
        .args(args)
        .arg("--offline")
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_tutorials_machine_needs_nothing_of_scheme() {
    let project = Path::new(env!("CARGO_TARGET_TMPDIR")).join("lambda");
    let [analyses, main] =
        ["analyses", "examples/lambda/main.rs"].map(|path| Path::new(ROOT).join(path));
    let manifest = format!(
        "[package]\nname = \"lambda\"\nedition = \"2024\"\n[workspace]\n\
         [dependencies]\naam-analyses = {{ path = {analyses:?} }}\n[[bin]]\nname = \"lambda\"\npath = {main:?}\n"
    );
    fs::create_dir_all(&project).unwrap();
    fs::write(project.join("Cargo.toml"), manifest).unwrap();
    fs::copy(Path::new(ROOT).join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
    cargo(&project, &["check", "--quiet", "--target-dir=../mistakes/target"]);
    let tree = cargo(&project, &["tree", "--prefix=none", "--format={lib}"]);
    assert!(tree.contains("aam_machine"), "{tree}");
    for word in ["scheme", "cps", "datum", "primitives", "num_"] {
        assert!(!tree.contains(word), "{tree}");
    }
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

/// Each name in the `use` items of a file that start with the prefix, with the first name in its item.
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
    for name in [
        "monads",
        "search",
        "domains",
        "machine",
        "analyses",
        "testkit",
        "semantics/scheme/analysis",
        "semantics/rules",
    ] {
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
