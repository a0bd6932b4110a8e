//! One abstract call of a primitive: checks its arguments, then follows its rule.

use aam_analyses::Heap;
use aam_cps::{Args, Callee, Delta, Problem};
use aam_primitives::{Builtin, Fault, Kinds, Literal, Param, Prim, Rule};

use super::structures::{CAR, CDR, LENGTH};
use super::{Abstract, V, Val};
use crate::Numbers;

pub struct PrimCall<'a, 'h, 'p, D: Numbers> {
    pub domain: &'a mut Abstract<'p, D>,
    pub prim: Prim,
    pub heap: &'a mut (dyn Heap<V<D>> + 'h),
    pub problems: &'a mut Vec<Problem<V<D>>>,
    /// Whether the last argument stands for one or more.
    pub many: bool,
}

impl<D: Numbers> PrimCall<'_, '_, '_, D> {
    pub fn run(mut self, args: Args<V<D>>) -> Option<V<D>> {
        let Some(more) = args.more else {
            self.takes(args.first.len())?;
            return self.checked(args.first);
        };
        let spine = self.spine(more);
        if let Some(end) = self.domain.narrow(&spine.ends, !Kinds::NULL) {
            self.problems.push(Problem::NotList(end));
        }
        self.may_refuse(false);
        let last = spine.elements.some().filter(|_| spine.ends.kinds.meets(Kinds::NULL))?;
        self.takes(args.first.len())?;
        self.checked(&[args.first, &[last]].concat())
    }

    #[inline]
    fn takes(&mut self, given: usize) -> Option<()> {
        if self.prim.accepts(self.domain.program.records(), given) {
            return Some(());
        }
        let (callee, more) = (Callee::Prim(self.prim), self.many);
        self.problems.push(Problem::Arity { callee, given, more });
        None
    }

    /// Each rule looks only at the part of an argument that fits, so none needs narrowing here.
    fn checked(&mut self, args: &[V<D>]) -> Option<V<D>> {
        for (index, arg) in args.iter().enumerate() {
            let param = self.prim.param(index);
            self.expect(arg, param.kinds(), param, false)?;
            if let Param::ListOf(kinds) = param {
                let spine = self.spine(&self.domain.narrow(arg, Kinds::LIST)?);
                self.may_refuse(false);
                // A run may meet a wrong element first, even in a list that has no end.
                let fit = self.expect(&spine.elements, kinds, param, true);
                self.expect(&spine.ends, Kinds::NULL, param, true)?;
                fit.or(arg.kinds.meets(Kinds::NULL).then_some(()))?;
            }
        }
        let known = self.problems.len();
        let result = match self.prim {
            Prim::Builtin(builtin) => self.builtin(builtin, args),
            _ => self.record(args),
        };
        let result = result.and_then(Val::some);
        let explained =
            self.problems[known..].iter().any(|problem| problem.fault() != Fault::Range);
        if let (None, false, Prim::Builtin(builtin)) = (&result, explained, self.prim)
            && !builtin.signature().total
            && builtin.signature().rule != Rule::Ends
        {
            self.problems.push(Problem::Refused(self.prim, Fault::Range));
        }
        result
    }

    /// Reports the part of a value that has none of the kinds. `None` if that is all of it.
    #[inline]
    pub fn expect(
        &mut self,
        value: &V<D>,
        kinds: Kinds,
        expected: Param,
        inside: bool,
    ) -> Option<()> {
        let fits = value.kinds.meets(kinds);
        // An unknown value that may fit is not to blame, and the handlers hear from unseen code anyway.
        if (!value.own.within(kinds) || !fits)
            && let Some(got) = self.domain.narrow(value, !kinds)
        {
            self.problems.push(Problem::Argument { prim: self.prim, expected, got, inside });
        }
        fits.then_some(())
    }

    /// The call may fail for a reason that the domain cannot see, such as a circular list. Nobody
    /// is told of that but a handler.
    #[inline]
    pub fn may_refuse(&mut self, does_io: bool) {
        if self.domain.program.handler().is_some() {
            let faults = &[Fault::Range, Fault::File, Fault::Read][..if does_io { 3 } else { 1 }];
            self.problems.extend(faults.iter().map(|&fault| Problem::Refused(self.prim, fault)));
        }
    }

    fn builtin(&mut self, builtin: Builtin, args: &[V<D>]) -> Option<V<D>> {
        let signature = builtin.signature();
        if signature.pure
            && let Some(result) = self.fold(builtin, args)
        {
            return result;
        }
        if !signature.total {
            self.may_refuse(
                matches!(signature.rule, Rule::Returns(_) | Rule::Read) && !signature.pure,
            );
        }
        Some(match signature.rule {
            Rule::Returns(kinds) => self.domain.flat(kinds),
            Rule::Is(kinds) => Val::truth([kinds, !kinds].map(|kinds| args[0].kinds.meets(kinds))),
            Rule::Among(kinds) => Val::truth([args[0].kinds.meets(kinds), true]),
            Rule::IsList => self.is_list(&args[0]),
            Rule::Same(sameness) => Val::truth(self.same(sameness, &args[0], &args[1])),
            Rule::Fold(op) => Val::numeric(self.arithmetic(op, args)?),
            Rule::Offset(by) => Val::numeric(self.offset(&args[0], by)?),
            Rule::Abs => Val::numeric(self.domain.numbers.abs(&args[0].number)),
            Rule::Compare(relation) => Val::truth(self.compare(relation, args)),
            Rule::CompareZero(relation) => Val::truth(self.compare_zero(relation, &args[0])),
            Rule::Count => Val::numeric(self.domain.numbers.count()),
            Rule::VectorLength => self.domain.field(&args[0], Kinds::VECTOR, LENGTH, self.heap),
            Rule::Cons => self.cons(0, &args[0], &args[1]),
            Rule::List => self.list(args),
            Rule::Path(path) => self.path(path, &args[0])?,
            Rule::SetCar => self.assign(&args[0], Kinds::PAIR, CAR, &args[1]),
            Rule::SetCdr => self.assign(&args[0], Kinds::PAIR, CDR, &args[1]),
            Rule::Append => self.append(args)?,
            Rule::Reverse => self.reverse(&args[0]),
            Rule::CopyList => self.copy_list(&args[0]),
            Rule::Tail => self.tail(&args[0], &args[1]),
            Rule::Member => self.search(&args[0], &args[1], false),
            Rule::Assoc => self.search(&args[0], &args[1], true),
            Rule::Element => self.element(&args[0], &args[1])?,
            Rule::Fill(contents) => self.fill(args, contents),
            Rule::NewList(contents) => self.new_list(args, contents),
            Rule::NewVector(contents) => {
                let elements = self.contents(args, contents);
                self.vector(self.domain.numbers.count(), elements)
            }
            Rule::MakeVector => {
                let unspecified = Val::bare(Kinds::UNSPECIFIED);
                self.vector(args[0].number.clone(), args.get(1).unwrap_or(&unspecified).clone())
            }
            Rule::Vector => {
                let numbers = &self.domain.numbers;
                let exact = numbers.computed(&(args.len() as i64).into());
                let length = if self.many { numbers.count() } else { exact };
                self.vector(length, args.iter().fold(Val::default(), Val::or))
            }
            Rule::StringOfVector => self.string_of_vector(args)?,
            Rule::Refuses => return None,
            Rule::Read => self.any_datum().or(&Val::bare(Kinds::EOF)),
            Rule::Ends => {
                // What is raised may reach a handler that is not seen.
                if self.domain.program.is_open() {
                    self.escape(args);
                }
                return None;
            }
            Rule::Unknown => self.escape(args)?,
            Rule::Escape => self.escape(args).map(|_| Val::bare(Kinds::UNSPECIFIED))?,
            Rule::Escaped => self.escaped()?,
            // No sound answer exists past `eval`, or past a rule that this domain does not know.
            _ => {
                self.problems.push(Problem::Refused(self.prim, Fault::Unsupported));
                return self.domain.program.is_open().then(|| self.escape(args))?;
            }
        })
    }

    /// The concrete outcome, if every argument is a constant.
    fn fold(&mut self, builtin: Builtin, args: &[V<D>]) -> Option<Option<V<D>>> {
        // Type tests and comparisons of kinds are exact already.
        let decided = matches!(builtin.signature().rule, Rule::Is(_) | Rule::Same(_));
        if self.many || decided || self.fitting(args.first()?, 0).is_none() {
            return None;
        }
        let args = args.iter().enumerate().map(|(index, arg)| self.fitting(arg, index));
        match builtin.fold(&args.collect::<Option<Vec<_>>>()?)? {
            Ok(Literal::Number(n)) => Some(Some(Val::numeric(self.domain.numbers.computed(&n)))),
            Ok(literal) => Some(Some(self.domain.lit(&literal))),
            Err(Fault::Limit) => None,
            Err(_) => Some(None),
        }
    }

    #[inline]
    fn fitting(&self, arg: &V<D>, index: usize) -> Option<Literal> {
        self.domain.constant(&self.domain.narrow(arg, self.prim.param(index).kinds())?)
    }
}
