//! A newcomer's mistakes are compile errors that say what to do.
//!
//! The files in `mistakes/` are checked as a crate of their own, which depends on this one alone,
//! without its default features. Only the library's words are pinned: the rest varies with rustc.

use std::fs;
use std::path::Path;
use std::process::Command;

/// Each file, and what its first error must say.
const MISTAKES: &[(&str, &[&str])] = &[
    (
        "missing_cell",
        &["this stack has no `Depth` cell", "add a layer for it: `StateT<Depth, ...>`"],
    ),
    ("missing_cell_behind_a_bound", &["this stack has no `Depth` cell", "add a layer for it"]),
    ("missing_store", &["Store` cell", "add a layer for it"]),
    ("shared_number", &["`u8` is not a lattice", "or move its `StateT` above `NondetT`"]),
    ("shared_environment", &["Env` cannot be a cell here", "stand above a `NondetT`"]),
    ("flow_under_nondet", &["in an unlawful order", "write `FlowT<Tag, NondetT<...>>`"]),
    ("nondet_on_point", &["in an unlawful order", "either `Point` or one `NondetT`"]),
    ("gc_inside", &["in an unlawful order", "so they go outside them"]),
    ("no_nondet", &["Env` cannot be a cell here", "stand above a `NondetT`, or on `Point`"]),
    ("fresh_analysis", &["Env` cannot be a cell here", "an analysis takes any other"]),
    ("value_without_hash", &["`Store` cannot be a cell here", "PartialEq, Eq, Hash"]),
    ("value_without_eq", &["`Store` cannot be a cell here", "PartialEq, Eq, Hash"]),
    ("concrete_0cfa", &["Env` cannot be a cell here", "takes the policy `Fresh`"]),
    ("direct_per_path", &["direct style cannot keep a", "`PerPath` needs a machine"]),
    ("chosen_without_hash", &["this runner cannot solve", "must be `Lattice + Eq + Hash`"]),
    ("chosen_missing_cell", &["this runner cannot solve", "must ask for no more than"]),
];

/// These stacks are unlawful in more than one way. Any other mistake gives one error, even under
/// `choose`, which stands for nine machines.
const BREAK_SEVERAL_RULES: &[&str] =
    &["flow_under_nondet", "no_nondet", "nondet_on_point", "shared_environment"];

#[test]
fn each_mistake_is_explained() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let project = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mistakes");
    let mut manifest = format!(
        "[package]\nname = \"mistakes\"\nedition = \"2024\"\n[workspace]\n\
         [dependencies]\nmonadic-aam = {{ path = {root:?}, default-features = false }}\n"
    );
    for (name, _) in MISTAKES {
        let path = root.join(format!("tests/mistakes/{name}.rs"));
        manifest += &format!("[[bin]]\nname = {name:?}\npath = {path:?}\n");
    }
    fs::create_dir_all(&project).unwrap();
    fs::write(project.join("Cargo.toml"), manifest).unwrap();
    fs::copy(root.join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
    for (name, phrases) in MISTAKES {
        let output = Command::new(env!("CARGO"))
            .args(["check", "--quiet", "--offline", "--color=never", "--target-dir=target"])
            .args(["--bin", name])
            .current_dir(&project)
            .output()
            .unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        let first = errors.split("\nerror").find(|error| error.contains("[E0")).unwrap_or("");
        for phrase in *phrases {
            assert!(first.contains(phrase), "{name} does not say \"{phrase}\":\n{errors}");
        }
        let count = errors.lines().filter(|line| line.starts_with("error[")).count();
        assert!(
            count == 1 || BREAK_SEVERAL_RULES.contains(name),
            "{name} gives {count} errors:\n{errors}"
        );
    }
}
