//! `apply`: calls whose last arguments come from a list of unknown length.

use aam_machine::Effects;
use aam_monads::{Closure, Label};
use aam_primitives::{Builtin, Kinds, Prim};

use crate::{Args, Callee, Cps, Delta, Log, Problem};

/// The arguments of such a call, as far as some callee has needed them. All its callees share the walk.
pub(crate) struct Spread<V> {
    args: Vec<V>,
    /// How many of them come before the list.
    written: usize,
    /// The list, and what is left of it after each element that is among the arguments. `None` if it
    /// cannot go on.
    tails: Vec<Option<V>>,
}

impl<V: Clone> Spread<V> {
    pub fn new(first: &[V], list: V) -> Self {
        Spread { args: first.to_vec(), written: first.len(), tails: vec![Some(list)] }
    }
}

impl<D: Delta, L: Log<D::Val>> Cps<'_, D, L> {
    /// Forks for each length that the callee can tell apart, and once for all greater lengths.
    #[inline(never)]
    pub(crate) fn apply_spread(
        &mut self,
        m: &mut impl Effects<D::Val>,
        site: Label,
        callee: Callee,
        Spread { args, written, tails }: &mut Spread<D::Val>,
    ) -> Option<()> {
        let named = match callee {
            Callee::Closure(closure) => {
                let clauses = self.program.lambda(closure.label).clauses.iter();
                clauses.map(|clause| clause.params.len()).max().unwrap_or(0)
            }
            Callee::Prim(prim) => {
                let (least, most) = prim.arity(self.program.records());
                most.unwrap_or(least)
            }
        };
        for taken in 0.. {
            let mut list = tails[taken].clone()?;
            let first = &args[..*written + taken];
            if let Some([own, unknown]) = self.delta.elim_unknown(&list) {
                self.apply_unknown(m, site, callee, first, &unknown, named);
                list = own;
            }
            if let Some(end) = self.delta.narrow(&list, !Kinds::LIST) {
                self.fail(m, site, Problem::NotList(end));
            }
            if self.delta.kinds(&list).meets(Kinds::NULL) {
                m.fork(|m| _ = self.apply(m, site, callee, first.into()));
            }
            if first.len() >= named + 2 {
                let more = self.delta.narrow(&list, Kinds::PAIR)?;
                return self.apply(m, site, callee, Args { first, more: Some(&more) });
            }
            if taken + 1 == tails.len() {
                let pair = self.delta.elim_pair(&list, &mut m.heap(site));
                let (car, cdr) = pair.map(|[car, cdr]| (car, cdr)).unzip();
                args.extend(car);
                tails.push(cdr);
            }
        }
        None
    }

    /// The rest of the arguments come from unseen code, which is trusted to give a number that the
    /// callee takes. `named` is the most that the callee names.
    fn apply_unknown(
        &mut self,
        m: &mut impl Effects<D::Val>,
        site: Label,
        callee: Callee,
        first: &[D::Val],
        unknown: &D::Val,
        named: usize,
    ) {
        let (program, given) = (self.program, first.len());
        let takes = |count: &usize| match callee {
            Callee::Closure(closure) => program.lambda(closure.label).clause(*count).is_some(),
            Callee::Prim(prim) => prim.accepts(program.records(), *count),
        };
        let most = given.max(named + 2);
        if !(given..=most).any(|count| takes(&count)) {
            return self.fail(m, site, Problem::Arity { callee, given, more: false });
        }
        let (list, pair) =
            (self.delta.narrow(unknown, Kinds::LIST), self.delta.narrow(unknown, Kinds::PAIR));
        m.msum((given..=most).filter(takes), |m, count| {
            let mut args = first.to_vec();
            args.resize(count, unknown.clone());
            match callee {
                Callee::Closure(closure) => {
                    _ = self.enter_with(m, site, closure, &args, given, &list)
                }
                Callee::Prim(_) => {
                    m.fork(|m| _ = self.apply(m, site, callee, args[..].into()));
                    if count == most {
                        self.apply(m, site, callee, Args { first: &args, more: pair.as_ref() });
                    }
                }
            }
        });
    }

    /// Enters a closure. Its rest parameter gets those of the first `given` arguments that are left
    /// over, in front of an unknown list: a new one would be the program's own, and be blamed.
    fn enter_with(
        &mut self,
        m: &mut impl Effects<D::Val>,
        site: Label,
        closure: Closure,
        args: &[D::Val],
        given: usize,
        list: &Option<D::Val>,
    ) -> Option<()> {
        let clause = self.program.lambda(closure.label).clause(args.len())?;
        let cons = Prim::Builtin(Builtin::named("cons").expect("`cons` is a primitive"));
        let mut rest = list.clone()?;
        for extra in args[..given].iter().skip(clause.params.len()).rev() {
            rest = self.op(m, site, cons, [extra.clone(), rest][..].into())?;
        }
        self.log.passed(site);
        m.enter(site, closure);
        clause.params.iter().zip(args).for_each(|(&x, value)| self.bind(m, Some(x), value));
        self.bind(m, clause.rest, &rest);
        m.goto(clause.body);
        Some(())
    }
}
