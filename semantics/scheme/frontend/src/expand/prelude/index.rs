//! Which names are built in, and where the prelude and the libraries define theirs.
//!
//! Each definition starts in column 0, so it can be found without reading the others. All the files
//! share one namespace. A name that starts with `%` is private to them, and where two libraries
//! give a name different meanings, one has a qualifier: `rnrs:remove` is exported as `remove`.
//!
//! Beside definitions, a library's file may list names: `(%primitives ...)` are its own, though
//! they are written in Rust, and `(%lacking ...)` stop a run that calls them, as `eval` does.

use std::ops::Range;
use std::sync::LazyLock;

use aam_datum::Symbol;
use aam_primitives::Builtin;
use rustc_hash::FxHashMap;

use crate::expand::keyword::Keyword;
use crate::expand::modules::FEATURES;
use crate::expand::scope::Binding;

/// The files whose names every program sees.
const PRELUDE: [&str; 4] = [
    include_str!("../../prelude/lists.scm"),
    include_str!("../../prelude/control.scm"),
    include_str!("../../prelude/parameters.scm"),
    include_str!("../../prelude/ports.scm"),
];

macro_rules! files {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../libraries/", $name)))),*] };
}

/// The files whose names a library exports.
const LIBRARIES: &[(&str, &str)] = files! {
    "mit/arithmetic.scm" "mit/data.scm" "mit/streams.scm" "mit/syntax.scm" "mit/system.scm"
    "mit/text.scm" "rnrs/base.scm" "rnrs/bitwise.scm" "rnrs/bytevectors.scm" "rnrs/conditions.scm"
    "rnrs/fixnums.scm" "rnrs/flonums.scm" "rnrs/hashtables.scm" "rnrs/lacking.scm" "rnrs/lists.scm"
    "rnrs/ports.scm" "rnrs/records.scm" "sequences.scm" "srfi/1-lists.scm" "srfi/1-walks.scm"
    "srfi/125.scm" "srfi/128.scm" "srfi/132.scm" "srfi/133.scm" "srfi/151.scm" "srfi/64-runners.scm"
    "srfi/64-tests.scm" "srfi/69.scm" "srfi/syntax.scm" "tables.scm"
};

static FEATURES_DEFINITION: LazyLock<String> =
    LazyLock::new(|| format!("(define (features) (list '{}))", FEATURES.join(" '")));

pub static INDEX: LazyLock<Index> = LazyLock::new(Index::new);

#[derive(Default)]
pub struct Index {
    pub entries: FxHashMap<&'static str, Entry>,
    /// The `define-syntax` forms.
    pub macros: Vec<&'static str>,
    /// Every name, file by file.
    pub names: Vec<&'static str>,
    files: Vec<(&'static str, Range<usize>)>,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub meaning: Meaning,
    in_library: bool,
}

#[derive(Clone, Copy)]
pub enum Meaning {
    /// The text of a `define` or a `define-record-type`.
    Form(&'static str),
    Macro(u32),
    Primitive,
    Lacking,
}

impl Index {
    fn new() -> Index {
        let mut index = Index::default();
        for text in PRELUDE.into_iter().chain([FEATURES_DEFINITION.as_str()]) {
            index.add_file(text, false);
        }
        for &(file, text) in LIBRARIES {
            let first = index.names.len();
            index.add_file(text, true);
            index.files.push((file, first..index.names.len()));
        }
        index
    }

    fn add_file(&mut self, text: &'static str, in_library: bool) {
        let line_starts = text.match_indices('\n').map(|(at, _)| at + 1);
        let mut start = 0;
        for end in line_starts.filter(|&at| text[at..].starts_with('(')).chain([text.len()]) {
            self.add_form(&text[start..end], in_library);
            start = end;
        }
    }

    fn add_form(&mut self, form: &'static str, in_library: bool) {
        let mut words = words(form);
        let meaning = match words.next() {
            Some("define" | "define-record-type") => Meaning::Form(form),
            Some("define-syntax") => {
                self.macros.push(form);
                Meaning::Macro(self.macros.len() as u32 - 1)
            }
            Some("%primitives") => Meaning::Primitive,
            Some("%lacking") => Meaning::Lacking,
            _ => return,
        };
        let first = self.names.len();
        match meaning {
            Meaning::Primitive | Meaning::Lacking => self.names.extend(words),
            _ if form.starts_with("(define-record-type") => self.names.extend(procedures(form)),
            _ => self.names.extend(words.next()),
        }
        let entry = Entry { meaning, in_library };
        self.entries.extend(self.names[first..].iter().map(|&name| (name, entry)));
    }
}

/// The words of a form, up to its first comment.
fn words(text: &'static str) -> impl Iterator<Item = &'static str> {
    let words = text.split([' ', '\n', '(', ')']).filter(|word| !word.is_empty());
    words.take_while(|word| !word.starts_with(';'))
}

/// The constructor, predicate, accessors and modifiers of a `define-record-type`.
fn procedures(form: &'static str) -> impl Iterator<Item = &'static str> {
    let code = form.split(';').next().unwrap_or(form);
    let mut lists = code.split('(').skip(2);
    let (constructor, predicate) =
        lists.next().and_then(|it| it.split_once(')')).unwrap_or_default();
    let fields = lists.flat_map(|field| words(field).skip(1));
    words(constructor).take(1).chain(words(predicate)).chain(fields)
}

/// The name by which a program knows a built-in.
pub fn unqualified(name: &str) -> &str {
    name.split_once(':').map_or(name, |(_, name)| name)
}

/// Whether a library defines the name, and not the prelude.
pub fn is_in_library(name: Symbol) -> bool {
    INDEX.entries.get(name.as_str()).is_some_and(|entry| entry.in_library)
}

pub fn macro_count() -> usize {
    INDEX.macros.len()
}

/// The public names that a library's file defines, if there is such a file.
pub fn defined_in(file: &str) -> Option<impl Iterator<Item = &'static str> + use<>> {
    let (_, range) = INDEX.files.iter().find(|(name, _)| *name == file)?;
    Some(INDEX.names[range.clone()].iter().copied().filter(|name| !name.starts_with('%')))
}

/// What a name means before a program binds it. The `hidden` ones are seen only by the prelude,
/// and through a library that exports them.
pub fn builtin(name: &str, hidden: bool) -> Option<Binding> {
    let entry = INDEX.entries.get(name);
    let is_hidden =
        || name.starts_with('%') || name.contains(':') || entry.is_some_and(|it| it.in_library);
    match entry.map(|entry| entry.meaning) {
        _ if !hidden && is_hidden() => None,
        Some(Meaning::Macro(index)) => Some(Binding::Macro(index)),
        Some(_) => Some(Binding::Builtin(name.into())),
        None => (Keyword::named(name).map(Binding::Keyword))
            .or_else(|| Builtin::named(name).map(|_| Binding::Builtin(name.into()))),
    }
}

/// The names that every program sees without defining them, keywords too, in alphabetical order.
///
/// ```
/// let names = aam_scheme::builtin_names();
/// assert!(["car", "map", "lambda"].iter().all(|name| names.contains(name)));
/// ```
pub fn builtin_names() -> Vec<&'static str> {
    let mut names: Vec<_> = (Keyword::ALL.iter().map(|keyword| keyword.qualified_name()))
        .chain(Builtin::all().map(|builtin| builtin.signature().name))
        .chain(INDEX.names.iter().copied())
        .filter(|name| builtin(name, false).is_some())
        .collect();
    names.sort_unstable();
    names.dedup();
    names
}
