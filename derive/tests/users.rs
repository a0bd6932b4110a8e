//! The derives, in crates that depend on one of the library's crates alone.

use std::fs;
use std::path::Path;
use std::process::Command;

/// Checks a library with this text, and gives the compiler's errors and warnings, one to a line.
fn check(name: &str, package: &str, source: &str) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let project = scratch.join("derive").join(name);
    let folder = if package == "aam-analyses" { root.join("analyses") } else { root.to_owned() };
    let manifest = format!(
        "[package]\nname = {name:?}\nedition = \"2024\"\n[workspace]\n[dependencies]\n\
         aam = {{ package = {package:?}, path = {folder:?}, default-features = false }}\n"
    );
    fs::create_dir_all(project.join("src")).unwrap();
    fs::write(project.join("Cargo.toml"), manifest).unwrap();
    fs::write(project.join("src/lib.rs"), source).unwrap();
    fs::copy(root.join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
    let output = Command::new(env!("CARGO"))
        .args(["check", "--quiet", "--offline", "--color=never", "--message-format=short"])
        // The workspace's other test of compile errors builds the same libraries there.
        .env("CARGO_TARGET_DIR", scratch.join("mistakes/target"))
        .current_dir(&project)
        .output()
        .unwrap();
    let text = String::from_utf8_lossy(&output.stderr);
    let lines = text.lines().filter(|line| line.starts_with("src/lib.rs"));
    let messages = Vec::from_iter(lines.map(str::to_owned));
    assert!(output.status.success() || !messages.is_empty(), "{text}");
    messages
}

#[test]
fn either_crate_is_enough() {
    let source = "
        #[derive(Clone, Default, aam::Lattice, aam::domain::Trace)]
        #[lattice(union)]
        pub struct Value<N> { number: N, nil: bool, private: Private<N> }

        #[derive(Clone, Default, aam::Lattice, aam::domain::Trace)]
        enum Private<N> { #[default] None, Some(N) }

        mod both_globs {
            use aam::direct::*;
            use aam::domain::*;

            #[derive(Clone, Default, Lattice, Trace)]
            pub struct Flag(Truths, Option<bool>);

            pub fn grows(flag: &mut Flag) -> bool { flag.join(&Flag::default()) }
        }
        pub use both_globs::*;
    ";
    for package in ["aam-analyses", "monadic-aam"] {
        assert_eq!(check(&format!("on-{package}"), package, source), [""; 0]);
    }
}

#[test]
fn each_mistake_gives_one_error_that_names_it() {
    let mistakes = [
        (
            "#[derive(Clone, Default, Lattice)] #[lattice(union)] pub struct V { nil: bool, count: u8 }",
            "the field `count` of `V` is not a lattice",
        ),
        (
            "#[derive(Clone, Default, Lattice)] pub enum V<N> { #[default] No, Two(N, Option<u8>) }",
            "the field `1` of `V::Two` is not a lattice",
        ),
        (
            "#[derive(Trace)] pub struct V { time: std::time::Duration }",
            "the field `time` of `V` cannot be traced",
        ),
        (
            "#[derive(Clone, Default)] pub struct V { nil: bool, truth: Truths } lattice!(V { nil });",
            "missing field `truth`",
        ),
        (
            "#[derive(Clone, Default, Lattice)] pub enum V { #[default] No, Open, Shut }",
            "say how different variants join",
        ),
        ("#[derive(Clone, Lattice)] pub enum V { Open, Shut }", "a lattice needs a bottom"),
        (
            "#[derive(Clone, Default, Lattice)] #[lattice(chain)] pub enum V { A, #[default] B }",
            "a chain must start with",
        ),
        (
            "#[derive(Clone, Default, Lattice)] pub enum V { #[default] A, #[lattice(top)] B(bool) }",
            "the top must be one variant that has no fields",
        ),
        (
            "#[derive(Clone, Default, Lattice)] #[lattice(onion)] pub struct V(bool);",
            "only `#[lattice(union)]` can stand here",
        ),
    ];
    for (source, words) in mistakes {
        let errors = check("mistake", "aam-analyses", &format!("use aam::domain::*;\n{source}"));
        assert!(matches!(&errors[..], [error] if error.contains(words)), "{source}\n{errors:#?}");
    }
}
