//! Which names are built in, and where the prelude defines its own.
//!
//! Each definition starts in column 0, so it can be found without reading the others.

use std::sync::LazyLock;

use aam_datum::{Data, Datum, FileId, Source, read_all};
use aam_primitives::Builtin;
use rustc_hash::FxHashMap;

use crate::expand::keyword::Keyword;
use crate::expand::modules::FEATURES;
use crate::expand::scope::Binding;

const FILES: [&str; 3] = [
    include_str!("../../prelude/lists.scm"),
    include_str!("../../prelude/control.scm"),
    include_str!("../../prelude/ports.scm"),
];

static FEATURES_DEFINITION: LazyLock<String> =
    LazyLock::new(|| format!("(define (features) (list '{}))", FEATURES.join(" '")));

pub static INDEX: LazyLock<Index> = LazyLock::new(Index::new);

#[derive(Default)]
pub struct Index {
    /// For each name, the text of the form that defines it.
    pub definitions: FxHashMap<&'static str, &'static str>,
    /// The `define-syntax` forms, which only the prelude sees.
    pub macros: Vec<&'static str>,
}

impl Index {
    fn new() -> Index {
        let mut index = Index::default();
        for file in FILES.into_iter().chain([FEATURES_DEFINITION.as_str()]) {
            let mut end = file.len();
            for start in file.rmatch_indices("\n(").map(|(at, _)| at + 1).chain([0]) {
                index.add(&file[start..end]);
                end = start;
            }
        }
        index
    }

    fn add(&mut self, form: &'static str) {
        if form.starts_with("(define-syntax") {
            self.macros.push(form);
        } else if form.starts_with("(define-record-type") {
            self.definitions.extend(record_procedures(form).into_iter().map(|name| (name, form)));
        } else if let Some(rest) = form.strip_prefix("(define ") {
            let mut words = rest.split(|c: char| c.is_whitespace() || "()".contains(c));
            self.definitions.extend(words.find(|word| !word.is_empty()).map(|name| (name, form)));
        }
    }
}

/// The constructor, predicate, accessors and modifiers of a `define-record-type`.
fn record_procedures(form: &str) -> Vec<&'static str> {
    let mut data = Data::default();
    let forms = read_all(&Source::new("prelude", form), FileId(0), false, &mut data);
    let items = |datum| match &data[datum] {
        Datum::List(items, _) => items.to_vec(),
        _ => vec![datum],
    };
    let parts = items(forms.expect("the prelude is well formed")[0]);
    let fields = parts[4..].iter().flat_map(|&field| items(field).split_off(1));
    let names = [items(parts[2])[0], parts[3]].into_iter().chain(fields);
    names
        .filter_map(|name| match data[name] {
            Datum::Symbol(name) => Some(name.as_str()),
            _ => None,
        })
        .collect()
}

fn is_hidden(name: &str) -> bool {
    name.starts_with('%')
}

/// What a name means before a program binds it. Only the prelude sees the `hidden` ones.
pub fn builtin(name: &str, hidden: bool) -> Option<Binding> {
    if is_hidden(name) && !hidden {
        return None;
    }
    let is_value = || INDEX.definitions.contains_key(name) || Builtin::named(name).is_some();
    let keyword = Keyword::named(name).map(Binding::Keyword);
    keyword.or_else(|| is_value().then(|| Binding::Builtin(name.into())))
}

/// Every name that a program sees without defining it, keywords too, in alphabetical order.
///
/// ```
/// let names = aam_scheme::builtin_names();
/// assert!(["car", "map", "lambda"].iter().all(|name| names.contains(name)));
/// ```
pub fn builtin_names() -> Vec<&'static str> {
    let mut names: Vec<_> = (Keyword::ALL.iter().map(|keyword| keyword.name()))
        .chain(Builtin::all().map(|builtin| builtin.signature().name))
        .chain(INDEX.definitions.keys().copied())
        .filter(|name| !is_hidden(name))
        .collect();
    names.sort_unstable();
    names.dedup();
    names
}
