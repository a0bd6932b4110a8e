//! The kit finds each planted fault, and shrinks its input.

use std::collections::BTreeSet;

use monadic_aam::layer::{Cell, MonadStep, Register, StateId};
use monadic_aam::prelude::*;
use monadic_aam::testkit::{Counterexample, Kit, Place};
use proptest::prelude::*;

fn reason(outcome: Result<(), Counterexample>) -> String {
    outcome.unwrap_err().reason.lines().next().unwrap().replace("broken law: ", "")
}

/// The order of numbers, with one fault.
#[derive(Clone, Debug, Default, PartialEq)]
struct Max<const FAULT: char>(u16);

impl<const FAULT: char> Lattice for Max<FAULT> {
    fn join(&mut self, other: &Self) -> bool {
        let before = self.0;
        self.0 = match FAULT {
            '+' => before + other.0,
            '<' if before != 0 => before,
            _ => before.max(other.0),
        };
        self.0 != before && FAULT != '?'
    }

    fn widen(&mut self, other: &Self) -> bool {
        FAULT != 'w' && self.join(other)
    }

    fn gain(&mut self, other: &Self) -> Option<Self> {
        self.widen(other).then(|| Max(self.0 - u16::from(FAULT == 'g')))
    }
}

#[test]
fn broken_lattices_are_rejected() {
    fn check<const FAULT: char>() -> Result<(), Counterexample> {
        Kit::new().lattice((0..100u16).prop_map(Max::<FAULT>))
    }
    assert_eq!(check::<' '>(), Ok(()));
    assert_eq!(reason(check::<'+'>()), "join is idempotent");
    assert_eq!(reason(check::<'<'>()), "join is commutative");
    assert_eq!(reason(check::<'?'>()), "join says whether it changed the value");
    assert_eq!(reason(check::<'w'>()), "widen gives an upper bound");
    assert_eq!(reason(check::<'g'>()), "gain gives all that is new");
    assert_eq!(check::<'+'>().unwrap_err().input.unwrap(), "[Max(0), Max(1), Max(0)]");
}

/// A tag that is its own layer: a cell for each path, with one fault.
#[derive(Clone, Copy, Default)]
struct Own<const FAULT: char>(u8);

impl<const FAULT: char, L, P> Cell<L, P> for Own<FAULT> {
    type Layer = Self;
}

impl<const FAULT: char> Register for Own<FAULT> {
    type Value = u8;

    fn get(&mut self) -> &u8 {
        &self.0
    }

    fn put(&mut self, value: u8) {
        self.0 = if FAULT == 'p' { self.0.max(value) } else { value };
    }
}

impl<const FAULT: char> MonadStep for Own<FAULT> {
    type Key = u8;
    type Saved = u8;

    fn save(&self) -> u8 {
        self.0
    }

    fn restore(&mut self, saved: u8) {
        self.0 = if FAULT == 'r' { self.0 } else { saved };
    }

    fn key(&self) -> u8 {
        if FAULT == 'k' { self.0 / 2 } else { self.0 }
    }

    fn load(&mut self, _: StateId, &key: &u8) {
        self.0 = if FAULT == 'l' { self.0 } else { key };
    }
}

/// A shared cell that does not tell the solver which states have read it.
#[derive(Clone, Copy, Default)]
struct Silent {
    value: bool,
    grew: bool,
}

impl<L, P> Cell<L, P> for Silent {
    type Layer = Self;
}

impl Register for Silent {
    type Value = bool;

    fn get(&mut self) -> &bool {
        &self.value
    }

    fn put(&mut self, value: bool) {
        self.grew |= self.value.join(&value);
    }
}

impl MonadStep for Silent {
    type Key = ();
    type Saved = ();
    const JOINS: bool = true;

    fn save(&self) {}
    fn restore(&mut self, (): ()) {}
    fn key(&self) {}
    fn load(&mut self, _: StateId, (): &()) {}

    fn settle(&mut self, _: &mut impl FnMut(StateId)) -> bool {
        std::mem::take(&mut self.grew)
    }
}

#[test]
fn broken_layers_are_rejected() {
    fn check<const FAULT: char>(place: Place) -> Result<(), Counterexample> {
        Kit::new().stack::<StateT<Own<FAULT>, NondetT<Id>>>().cell(Own::<FAULT>(0), place, 0..4u8)
    }
    assert_eq!(check::<' '>(Place::EachPath), Ok(()));
    assert_eq!(reason(check::<' '>(Place::AllPaths)), "a layer that joins sets JOINS");
    assert_eq!(reason(check::<'r'>(Place::EachPath)), "restore goes back to what was saved");
    assert_eq!(reason(check::<'k'>(Place::EachPath)), "keys are equal just when values are");
    assert_eq!(
        reason(check::<'l'>(Place::EachPath)),
        "load gives the value that the key came from"
    );
    assert_eq!(reason(check::<'p'>(Place::EachPath)), "the last put wins");
    let shared = Kit::new().stack::<NondetT<StateT<Silent, Id>>>();
    assert_eq!(
        reason(shared.cell(Silent::default(), Place::AllPaths, any::<bool>())),
        "settle wakes the states that read a cell that grew"
    );
}

#[test]
fn each_monad_law_fails_on_a_machine_that_loses_part_of_a_cell() {
    let runner = Runner::<StateT<Own<'k'>, Widened>>::new;
    let broken =
        Kit::new().machine_cell(runner, Own::<'k'>(0), Place::EachPath, 0..4u8).unwrap_err();
    for law in
        ["pure is the left unit of bind", "pure is the right unit of bind", "bind is associative"]
    {
        assert!(broken.reason.contains(law), "{broken}");
    }
}

#[test]
fn an_unsound_analysis_is_shrunk_and_an_empty_check_fails() {
    let check = |analysis: Result<BTreeSet<u32>, ()>| {
        Kit::new().soundness(0..1000u32, |&n, trial| {
            trial.covers("digits", analysis.clone(), &BTreeSet::from([n / 100]));
        })
    };
    assert_eq!(check(Ok((0..10).collect())), Ok(()));
    assert_eq!(check(Ok((0..7).collect())).unwrap_err().to_string(), "digits misses: 7\non 700");
    assert_eq!(reason(check(Err(()))), "digits finished on no program");
    assert_eq!(reason(Kit::new().soundness(0..9, |_, _| {})), "no analysis was compared");
}
