//! The tutorial's machine.

use aam_tutorial::lambda::machine::{Labelled, Term};
use aam_tutorial::lambda::terms::{apply, lambda, twice, var};
use monadic_aam::StoreChoice;
use monadic_aam::prelude::*;
use monadic_aam::testkit::{Kit, every_stack};
use proptest::prelude::*;

/// Terms whose variables are de Bruijn indices, written as characters.
fn shapes() -> impl Strategy<Value = Term> {
    (0..4u8).prop_map(|index| var(index.into())).prop_recursive(6, 200, 2, |term| {
        prop_oneof![
            2 => term.clone().prop_map(|body| lambda('_', body)),
            2 => [term.clone(), term.clone()].prop_map(|[f, x]| apply(f, x)),
            3 => [term.clone(), term].prop_map(|[x, body]| apply(lambda('_', body), x)),
        ]
    })
}

/// Gives each lambda a name of its own. A variable with no lambda around it becomes an identity.
fn named(shape: &Term, scope: &[char], names: &mut impl Iterator<Item = char>) -> Term {
    match shape {
        Term::Var(_) if scope.is_empty() => named(&lambda('_', shape.clone()), scope, names),
        Term::Var(index) => var(scope[*index as usize % scope.len()]),
        Term::Lambda(_, body) => {
            let name = names.next().unwrap();
            lambda(name, named(body, &[&[name], scope].concat(), names))
        }
        Term::Apply(f, x) => apply(named(f, scope, names), named(x, scope, names)),
    }
}

#[test]
fn it_is_sound_on_every_stack() {
    let terms = [shapes(), shapes()].prop_map(|[f, x]| named(&apply(f, x), &[], &mut ('a'..)));
    let outcome = Kit::new().cases(150).soundness(terms, |term, trial| {
        let term = Labelled::new(term).unwrap();
        let run = Stopped::split(term.run(Interpreter::new().max_steps(1000))).1;
        for choice in every_stack() {
            trial.covers(choice, term.run(<Runner>::new().max_states(500).choose(choice)), &run);
        }
    });
    outcome.unwrap();
}

#[test]
fn each_choice_is_the_stack_that_it_names() {
    let term = Labelled::new(&twice()).unwrap();
    for choice in every_stack() {
        let found = String::from_iter(term.run(<Runner>::new().choose(choice)).unwrap());
        let forgets = match choice.store {
            StoreChoice::Path => choice.gc,
            // The two calls meet at one state, unless their contexts keep them apart.
            StoreChoice::Flow => choice.gc && choice.summarize,
            _ => false,
        };
        let apart = forgets || choice.context != <_>::default();
        assert_eq!(found, if apart { "b" } else { "ab" }, "{choice}");
    }
}

#[test]
fn a_free_variable_is_refused() {
    assert!(Labelled::new(&lambda('x', var('y'))).is_none());
}
