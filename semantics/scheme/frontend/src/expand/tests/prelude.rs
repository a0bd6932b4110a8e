use std::collections::BTreeSet;

use aam_primitives::Builtin;

use super::{check, tree};
use crate::builtin_names;
use crate::expand::keyword::Keyword;
use crate::expand::modules::{OTHER_LIBRARIES, offered_exports};
use crate::expand::prelude::{INDEX, Meaning};
use crate::expand::scope::Binding;
use crate::tree::{Author, Expr, Tree};

fn globals(tree: &Tree) -> Vec<&'static str> {
    tree.variables.iter().filter(|it| it.global).map(|it| it.name.as_str()).collect()
}

fn unbound(tree: &Tree) -> Vec<&'static str> {
    let unbound = tree.nodes.iter().filter_map(|node| match node.expr {
        Expr::Unbound(name) => Some(name.as_str()),
        _ => None,
    });
    unbound.collect()
}

#[test]
fn hidden_names_are_unbound() {
    check("(%apply %handlers %cars)", "(?%apply ?%handlers ?%cars)");
    assert!(builtin_names().iter().all(|name| !name.starts_with('%')));
}

#[test]
fn each_reference_has_its_own_copy_at_the_users_span() {
    let tree = tree("(map f) call/cc map").unwrap();
    let copied = tree.nodes.iter().filter_map(|node| match node.author {
        Author::Library(name) => Some((node.span.start, node.span.end, name.as_str())),
        _ => None,
    });
    let mut copied: Vec<_> = copied.collect();
    copied.sort_unstable();
    copied.dedup();
    assert_eq!(copied, [(0, 7, "map"), (8, 15, "call/cc"), (16, 19, "map")]);
}

#[test]
fn references_that_may_be_compared_share_a_copy() {
    assert_eq!(globals(&tree("(eq? map map) (member 1 2) (apply for-each x)").unwrap()), ["map"]);
}

#[test]
fn a_call_copies_only_the_clause_that_takes_its_arguments() {
    let most_clauses = |text| {
        let clauses = tree(text).unwrap().nodes.into_iter().filter_map(|node| match node.expr {
            Expr::Lambda(_, clauses) => Some(clauses.len()),
            _ => None,
        });
        clauses.max().unwrap()
    };
    assert_eq!(most_clauses("(map f xs)"), 1);
    assert!(most_clauses("(map)") > 1 && most_clauses("map") > 1);
}

#[test]
fn a_direct_call_of_apply_needs_no_copy() {
    check("(apply f 1 x) (apply f) apply", "(apply ?f 1 ?x) (<apply> ?f) <apply>");
}

#[test]
fn a_redefined_name_starts_as_the_built_in() {
    check("(car 1) (define car 2) `(,1)", "(car 1) (define car 2) (#cons 1 '())");
    check("(cons `(,1)) (set! cons 2)", "(cons (#cons 1 '())) (set! cons 2)");
    let tree = tree("(define map 1) (define own 2) (set! car 3)").unwrap();
    let started = tree.variables.iter().filter(|variable| variable.builtin.is_some());
    assert_eq!(started.map(|it| it.name.as_str()).collect::<Vec<_>>(), ["map", "car"]);
}

#[test]
fn the_dynamic_environment_exists_only_if_it_is_used() {
    let plain = tree("(call/cc error)").unwrap();
    assert_eq!((globals(&plain), plain.handler), (vec![], None));
    let wound = tree("(parameterize () call/cc)").unwrap();
    assert_eq!((globals(&wound), wound.handler), (vec!["%winds", "%rewind", "%push-wind!"], None));
    let guarded = tree("(guard (e) 1)").unwrap();
    assert!(globals(&guarded).contains(&"%handlers") && guarded.handler.is_some());
}

#[test]
fn the_whole_prelude_links() {
    let names = builtin_names().into_iter().filter(|name| Keyword::named(name).is_none());
    let forms = " (delay 1) (delay-force 1) (parameterize () 1) (guard (e) 1)";
    let tree = tree(&(names.collect::<Vec<_>>().join(" ") + forms)).unwrap();
    assert_eq!(unbound(&tree), [""; 0]);
}

#[test]
fn every_library_links_and_exports_only_what_is_defined() {
    for (names, _) in OTHER_LIBRARIES {
        let library = &names[..=names.find(')').unwrap()];
        let parts: Vec<_> = library.trim_matches(['(', ')']).split(' ').map(String::from).collect();
        let mut text = format!("(import {library})");
        for (name, binding) in offered_exports(&parts).unwrap() {
            match binding {
                Binding::Builtin(_) => text += &format!(" |{name}|"),
                Binding::Unbound(_) => {
                    assert!(matches!(name.as_str(), "<>" | "<...>"), "{name}")
                }
                _ => {}
            }
        }
        let tree = tree(&text).unwrap_or_else(|error| panic!("{library}: {error}"));
        assert_eq!(unbound(&tree), [""; 0], "in {library}");
    }
}

#[test]
fn no_built_in_name_is_defined_twice() {
    let mut seen = BTreeSet::new();
    let is_taken = |name: &str| match INDEX.entries[name].meaning {
        Meaning::Primitive => false,
        _ => Keyword::named(name).is_some() || Builtin::named(name).is_some(),
    };
    let twice = INDEX.names.iter().filter(|name| !seen.insert(**name) || is_taken(name));
    assert_eq!(twice.copied().collect::<Vec<_>>(), [""; 0]);
}
