//! Each test is a program's text, and the printed tree or the error that it gives.

mod forms;
mod libraries;
mod limits;
mod macros;
mod positions;
mod prelude;
mod print;
mod scoping;

use std::io::ErrorKind;
use std::path::Path;

use aam_datum::Source;

use crate::Frontend;
use crate::error::Result;
use crate::tree::Tree;

/// Expands `main.scm` beside these files, with `lib` on the search path.
fn tree_among(files: &[(&str, &str)], text: &str) -> Result<Tree> {
    let read = |path: &Path| match files.iter().find(|(name, _)| Path::new(name) == path) {
        Some((_, text)) => Ok(text.as_bytes().to_vec()),
        None => Err(ErrorKind::NotFound.into()),
    };
    super::expand(&Frontend::new().search_path("lib").files(read), Source::new("main.scm", text))
        .inspect(scoping::assert_well_scoped)
}

fn tree(text: &str) -> Result<Tree> {
    tree_among(&[], text)
}

#[track_caller]
fn check_among(files: &[(&str, &str)], text: &str, expected: &str) {
    let outcome = match tree_among(files, text) {
        Ok(tree) => print::program(&tree),
        Err(error) => error.to_string(),
    };
    let expected: Vec<_> = expected.split_whitespace().collect();
    assert_eq!(outcome, expected.join(" "), "for {text}");
}

#[track_caller]
fn check(text: &str, expected: &str) {
    check_among(&[], text, expected);
}
