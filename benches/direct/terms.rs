//! Families of lambda terms. Each lambda has a name of its own.

use std::cell::Cell;

use aam_tutorial::lambda::machine::Term;

thread_local!(static NEXT: Cell<u32> = const { Cell::new(0x1_0000) });

fn lambda(body: impl FnOnce(Term) -> Term) -> Term {
    let name = char::from_u32(NEXT.replace(NEXT.get() + 1)).expect("there are enough names");
    Term::Lambda(name, body(Term::Var(name)).into())
}

fn apply<const N: usize>(operator: &Term, operands: [Term; N]) -> Term {
    operands.into_iter().fold(operator.clone(), |f, x| Term::Apply(f.into(), x.into()))
}

fn bind(value: Term, body: impl FnOnce(Term) -> Term) -> Term {
    Term::Apply(lambda(body).into(), value.into())
}

fn identity() -> Term {
    lambda(|x| x)
}

/// Definitions that each make one value from those before them.
fn chain(count: usize, known: &[Term], next: &mut dyn FnMut(&[Term]) -> Term) -> Term {
    match count {
        0 => known[known.len() - 1].clone(),
        _ => bind(next(known), |it| chain(count - 1, &[known, &[it]].concat(), next)),
    }
}

/// Small procedures that each wrap the last one, so that each variable has one value.
fn wrappers(count: usize) -> Term {
    let mut wrap = |known: &[Term]| lambda(|x| apply(&known[known.len() - 1], [x]));
    bind(identity(), |first| apply(&chain(count, &[first], &mut wrap), [identity()]))
}

/// All lambdas pass through one identity and are then called, which is 0CFA's cubic case.
fn funnel(count: usize) -> Term {
    let mut next = |known: &[Term]| apply(&known[0], [identity(), identity()]);
    bind(identity(), |shared| chain(count, &[shared], &mut next))
}

/// Sums and products of Church numerals.
fn church(count: usize) -> Term {
    let numeral = |n| lambda(|f| lambda(|x| (0..n).fold(x, |x, _| apply(&f, [x]))));
    let plus =
        lambda(|a| lambda(|b| lambda(|f| lambda(|x| apply(&a, [f.clone(), apply(&b, [f, x])])))));
    let times = lambda(|a| lambda(|b| lambda(|f| apply(&a, [apply(&b, [f])]))));
    let mut next = |known: &[Term]| {
        let at = known.len();
        apply(&known[at % 2], [known[at - 1].clone(), numeral(1 + at % 3)])
    };
    let all = |plus, times, two| {
        apply(&chain(count, &[plus, times, two], &mut next), [identity(), identity()])
    };
    bind(plus, |plus| bind(times, |times| bind(numeral(2), |two| { all }(plus, times, two))))
}

/// Combinators that are applied to each other, by a fixed sequence of choices.
fn tangle(count: usize) -> Term {
    let mut seed = 1usize;
    let mut next = |known: &[Term]| {
        let mut pick = |most: usize| {
            seed = (seed * 1103 + 12_345) % 65_521;
            seed % most
        };
        let [a, b] = [(); 2].map(|()| known[known.len() - 1 - pick(known.len().min(12))].clone());
        match pick(5) {
            0 => lambda(|x| apply(&a, [apply(&b, [x])])),
            1 => lambda(|x| lambda(|_| x)),
            2 => lambda(|f| apply(&f, [a])),
            _ => apply(&a, [b]),
        }
    };
    bind(identity(), |first| chain(count, &[first], &mut next))
}

type Family = (&'static str, fn(usize) -> Term, [usize; 2]);

pub fn all() -> impl Iterator<Item = (String, Term)> {
    let families: [Family; 4] = [
        ("wrappers", wrappers, [30, 1000]),
        ("funnel", funnel, [10, 60]),
        ("church", church, [4, 40]),
        ("tangle", tangle, [50, 500]),
    ];
    families
        .into_iter()
        .flat_map(|(name, make, sizes)| sizes.map(|it| (format!("{name} {it}"), make(it))))
}
