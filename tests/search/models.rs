//! Search and LTL on machines with infinitely many states.

use monadic_aam::Plain;
use monadic_aam::prelude::*;

/// Doubles or adds 1, for ever; and from 6 it can go back to 3.
struct Growing;

impl<M: MonadPlus<Control = u64>> Semantics<M> for Growing {
    fn step(&mut self, m: &mut M, n: u64) {
        m.msum([2 * n, n + 1].into_iter().chain((n == 6).then_some(3)), M::goto);
    }
}

fn formula(text: &str) -> Formula<String> {
    Formula::parse(text, |name| Ok(name.into())).unwrap()
}

#[test]
fn search_is_on_the_fly() {
    let mut model = Runner::<NondetT<Id>>::new().max_states(1000).model_of(Plain::new(Growing, 1));
    let stopped = model.search(|_, &n| n == 21).unwrap_err();
    assert_eq!(stopped.limit(), Limit::States(1000));
    assert_eq!(stopped.incomplete().found().len(), 1);

    let matches = model.nearest(1, |_, &n| n == 21).unwrap();
    let path = matches.path(matches.found()[0].state);
    assert_eq!(Vec::from_iter(path.states().map(|s| *model.view(s).1)), [1, 2, 4, 5, 10, 20, 21]);
}

#[test]
fn a_loop_is_found_among_infinitely_many_states() {
    let mut model =
        Runner::<NondetT<Id>>::new().max_states(1000).model_of(Plain::new(Growing, 1)).concrete();
    let mut check = |text| model.check(&formula(text), Fairness::None, |_, &n, _| n > 6);
    assert_eq!(check("X X !big").unwrap(), Checked::Holds);
    assert_eq!(check("G (big -> G big)").unwrap_err().limit(), Limit::States(1000));
    let Ok(Checked::Fails(lasso)) = check("F big") else { panic!("6 goes back to 3") };
    assert_eq!(Vec::from_iter(lasso.states().map(|s| *model.view(s).1)), [1, 2, 4, 5, 6, 3, 4]);
    assert_eq!(lasso.cycle.len(), 4);
}
