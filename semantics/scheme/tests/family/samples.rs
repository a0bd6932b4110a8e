//! Calls of primitives, on arguments that mostly fit.

use std::fmt;

use monadic_aam::datum::Number;
use monadic_aam::primitives::{Builtin, Kinds, Literal, Param, Prim, RecordId};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::Union;

/// How to make a value in a concrete and an abstract domain at once.
#[derive(Clone)]
pub enum Sample {
    Constant(Literal),
    /// One of the program's quoted data.
    Quoted(usize),
    Closure,
    /// A value that has been made before.
    Again(usize),
    /// The result of a primitive at a site. There are few sites, so objects share addresses.
    Made(Prim, u32, Vec<Sample>),
    /// The first of the two, in an abstract value that holds the second too.
    Either(Vec<Sample>),
    /// A pair that is its own `cdr`.
    Circle(Box<Sample>),
}

impl fmt::Debug for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sample::Constant(literal) => write!(f, "{literal}"),
            Sample::Quoted(index) => write!(f, "quoted {index}"),
            Sample::Closure => f.write_str("closure"),
            Sample::Again(index) => write!(f, "again {index}"),
            Sample::Made(Prim::Builtin(builtin), site, args) => {
                write!(f, "{}@{site}{args:?}", builtin.signature().name)
            }
            Sample::Made(prim, site, args) => write!(f, "{prim:?}@{site}{args:?}"),
            Sample::Either(both) => write!(f, "either{both:?}"),
            Sample::Circle(car) => write!(f, "circle[{car:?}]"),
        }
    }
}

pub fn builtin(name: &str) -> Prim {
    Prim::Builtin(Builtin::named(name).unwrap_or_else(|| panic!("{name} is no primitive")))
}

type Samples = BoxedStrategy<Sample>;

fn constants(literals: impl IntoIterator<Item = Literal>) -> Samples {
    select(literals.into_iter().map(Sample::Constant).collect::<Vec<_>>()).boxed()
}

fn numbers(texts: &str) -> Samples {
    let number = |text| Literal::Number(Number::parse(text, 10).unwrap().unwrap());
    constants(texts.split(' ').map(number))
}

fn made(prim: Prim, args: impl Strategy<Value = Vec<Sample>> + 'static) -> Samples {
    (0..4u32, args).prop_map(move |(site, args)| Sample::Made(prim, site, args)).boxed()
}

fn list_of(items: Samples) -> Samples {
    let pairs = |items: Vec<(u32, Sample)>| {
        let cons = |rest, (site, item)| Sample::Made(builtin("cons"), site, vec![item, rest]);
        items.into_iter().fold(Sample::Constant(Literal::Null), cons)
    };
    vec((0..6u32, items), 0..5).prop_map(pairs).boxed()
}

/// Samples by kind.
pub struct Pool(Vec<(Kinds, Samples)>);

impl Pool {
    /// Its records are of these types, each of two fields.
    pub fn new(records: &[RecordId]) -> Pool {
        let pool = Pool::atoms();
        Pool::holding(Pool::holding(pool.any(), records).any(), records)
    }

    fn atoms() -> Pool {
        let strings =
            constants(["", "ab", "12", "(a #(1)) ) é"].map(|s| Literal::String(s.into())));
        let bytes = constants([&[][..], &[97, 98], &[255, 0, 1]].map(|b| Literal::Bytes(b.into())));
        let odd = "-1 -3 10 255 1025 1/2 -3/2 0. -0. 2. -1.5 1e-300 +inf.0 +nan.0 +i 1.+2.i \
                   100000000000000000000 -9223372036854775808";
        let ports = prop_oneof![
            made(builtin("open-input-string"), vec(strings.clone(), 1)),
            made(builtin("open-input-bytevector"), vec(bytes.clone(), 1)),
            made(builtin("open-output-string"), Just(vec![])),
            made(builtin("open-output-bytevector"), Just(vec![])),
        ];
        let procedures = [Sample::Closure, Sample::Constant(Literal::Prim(builtin("car")))];
        Pool(vec![
            (Kinds::NUMBER, prop_oneof![numbers("0 1 2 3"), numbers(odd)].boxed()),
            (Kinds::BOOLEAN, constants([false, true].map(Literal::Bool))),
            (Kinds::NULL, constants([Literal::Null])),
            (Kinds::SYMBOL, constants(["a", "b"].map(|name| Literal::Symbol(name.into())))),
            (Kinds::CHAR, constants(['a', 'B', '7', 'é'].map(Literal::Char))),
            (Kinds::STRING, strings),
            (Kinds::BYTEVECTOR, bytes),
            (Kinds::PROCEDURE, select(procedures.to_vec()).boxed()),
            (Kinds::PORT, ports.boxed()),
            (Kinds::EOF, made(builtin("eof-object"), Just(vec![]))),
        ])
    }

    /// The atoms, and objects that hold the parts.
    fn holding(parts: Samples, records: &[RecordId]) -> Pool {
        let mut pool = Pool::atoms();
        let pair = made(builtin("cons"), vec(parts.clone(), 2));
        let circle = parts.clone().prop_map(|car| Sample::Circle(Box::new(car)));
        let pairs = prop_oneof![
            4 => list_of(parts.clone()),
            2 => pair.clone(),
            2 => list_of(pair),
            1 => made(builtin("list"), vec(parts.clone(), 1..4)),
            1 => made(builtin("cons"), (parts.clone(), circle).prop_map(|(a, b)| vec![a, b])),
            1 => (0..8usize).prop_map(Sample::Quoted),
        ];
        let size = (numbers("0 1 3"), parts.clone()).prop_map(|(size, fill)| vec![size, fill]);
        let vectors = prop_oneof![
            3 => made(builtin("vector"), vec(parts.clone(), 0..4)),
            1 => made(builtin("vector"), vec(pool.of(Kinds::CHAR), 0..4)),
            1 => made(builtin("make-vector"), size),
        ];
        pool.0.extend([(Kinds::PAIR, pairs.boxed()), (Kinds::VECTOR, vectors.boxed())]);
        let record = |&id| (Kinds::record(id), made(Prim::Make(id), vec(parts.clone(), 2)));
        pool.0.extend(records.iter().map(record));
        pool
    }

    fn of(&self, kinds: Kinds) -> Samples {
        let fitting = self.0.iter().filter(|(kind, _)| kind.meets(kinds));
        let weight = |kind| if kind == Kinds::PAIR || kind == Kinds::NUMBER { 5 } else { 1 };
        Union::new_weighted(fitting.map(|(kind, all)| (weight(*kind), all.clone())).collect())
            .boxed()
    }

    fn any(&self) -> Samples {
        prop_oneof![
            6 => self.of(Kinds::ANY),
            1 => (0..8usize).prop_map(Sample::Again),
            1 => vec(self.of(Kinds::ANY), 2).prop_map(Sample::Either),
        ]
        .boxed()
    }

    fn argument(&self, param: Param) -> Samples {
        let fitting = match param {
            Param::ListOf(kinds) if kinds != Kinds::ANY => list_of(self.of(kinds)),
            _ => self.of(param.kinds()),
        };
        let either = |a: &Samples, b: &Samples| vec![a.clone(), b.clone()].prop_map(Sample::Either);
        prop_oneof![
            9 => fitting.clone(),
            5 => either(&fitting, &fitting),
            1 => either(&fitting, &self.any()),
            1 => either(&self.any(), &fitting),
            1 => (0..8usize).prop_map(Sample::Again),
            1 => self.any(),
        ]
        .boxed()
    }

    /// Arguments for a primitive, and perhaps a list of further ones, as `apply` passes them.
    pub fn calls(
        &self,
        prim: Prim,
        (least, most): (usize, Option<usize>),
    ) -> impl Strategy<Value = (Vec<Sample>, Option<Sample>)> + use<> {
        let named = most.unwrap_or(least);
        let args = |count| (0..count).map(|at| self.argument(prim.param(at))).collect::<Vec<_>>();
        let fitting = (least..=most.unwrap_or(least + 3)).map(args);
        let misfitting = [least.saturating_sub(1), named + 1].map(args);
        let further = self.argument(prim.param(named));
        let tail = prop_oneof![9 => list_of(further.clone()), 1 => self.any()];
        let more = made(builtin("cons"), (further, tail).prop_map(|(a, b)| vec![a, b]));
        prop_oneof![
            20 => (Union::new(fitting), Just(None)),
            1 => (Union::new(misfitting), Just(None)),
            if most.is_none() { 10 } else { 1 } => (args(named + 2), more.prop_map(Some)),
        ]
    }
}
