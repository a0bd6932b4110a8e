//! What each entry says of its failures, against what its function does.
//!
//! An analysis lists a wrong type only where a parameter or a rule asks for one, and tells a handler
//! of other failures only if the entry is fallible. So a failure that an entry leaves out is unsound.

use std::cell::Cell;

use aam_datum::{Data, FileId, Source, read_all};
use aam_monads::{Addr, Heap};
use proptest::collection::vec;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::{Context, Entry, Function, TABLE};
use crate::refusal::Refusal;
use crate::store::Walk;
use crate::{Builtin, Contents, Fault, Kinds, Param, Prim, Rule, Runtime, Value, World};

/// Edges of every kind, and containers that hold wrong things, end badly or never end.
const DATA: &str = r#"
    0 1 2 3 -1 16 255 256 55296 1/2 0. 2. -1.5 +inf.0 +nan.0 +i #e1e30 -9223372036854775808
    #t #f a #\a #\é "" "ab" "12" "(a" ")" #u8() #u8(97 98) #u8(255 0)
    () (1) (1 2 3) (#\a #\b) (#\a 1) ((a . 1) (b . 2)) ((a . 1) 2) (1 . 2) (1 2 . #t) ((a . 1) . 2)
    #0=(1 . #0#) #1=((a) . #1#) #2=(#2# . #2#) #() #(1) #(#\a #\b) #(#\a a) #3=#(#3#)"#;

#[derive(Default)]
struct Cells(Vec<Value>);

impl Heap<Value> for Cells {
    fn alloc(&mut self, _: u32) -> Addr {
        self.0.push(Value::Unspecified);
        Addr(self.0.len() as u32 - 1)
    }

    fn fetch(&mut self, addr: Addr) -> Option<&Value> {
        self.0.get(addr.index())
    }

    fn init(&mut self, addr: Addr, value: Value) {
        self.update(addr, value);
    }

    fn update(&mut self, addr: Addr, value: Value) {
        self.0[addr.index()] = value;
    }

    fn is_single(&mut self, _: Addr) -> bool {
        true
    }
}

/// New values of every kind, with ports of each sort, open and closed.
fn samples(
    data: &(Data, Vec<aam_datum::DatumId>),
    runtime: &mut Runtime,
    heap: &mut Cells,
) -> Vec<Value> {
    let mut values: Vec<_> = data.1.iter().map(|&id| runtime.quote(&data.0, id, heap)).collect();
    let prim = |name| Prim::Builtin(Builtin::named(name).unwrap());
    let mut call = |name, args: &[Value]| runtime.apply(prim(name), args, heap).unwrap();
    for closed in [false, true] {
        let ports = [
            call("open-input-string", &["1 )".into()]),
            call("open-input-string", &["(".into()]),
            call("open-input-bytevector", &[Value::Bytes(vec![255].into())]),
            call("open-output-string", &[]),
            call("open-output-bytevector", &[]),
        ];
        for port in ports.iter().filter(|_| closed) {
            call("close-port", std::slice::from_ref(port));
        }
        values.extend(ports);
    }
    values.extend([Value::Eof, Value::Unspecified, Value::Prim(prim("car"))]);
    values
}

fn fits(param: Param, value: &Value, heap: &mut Cells) -> bool {
    let Param::ListOf(kinds) = param else { return value.kind().meets(param.kinds()) };
    let mut walk = Walk::new(value);
    walk.items(heap).iter().all(|item| item.kind().meets(kinds)) && walk.is_proper()
}

/// Whether the rule looks at the kinds inside an argument, or at a list's end.
fn looks_inside(entry: &Entry) -> bool {
    match entry.signature.rule {
        Rule::Path(path) => path.len() > 1,
        Rule::Element | Rule::Fill(Contents::Argument(_)) => {
            entry.signature.required[0].kinds().meets(Kinds::PAIR)
        }
        Rule::Append | Rule::Tail | Rule::Member | Rule::Assoc | Rule::StringOfVector => true,
        _ => false,
    }
}

/// Whether the entry allows for this failure, on arguments that fit its parameters.
fn is_listed(entry: &Entry, refusal: &Refusal, args: &[Value]) -> bool {
    let signature = &entry.signature;
    let does_io = !signature.pure && matches!(signature.rule, Rule::Returns(_) | Rule::Read);
    match (refusal.fault(), refusal) {
        (Fault::Type, _) => looks_inside(entry),
        // What is out of range is an argument. A bad element is of a wrong type, and so is listed.
        (Fault::Range, Refusal::Expects(_, _, got)) => {
            !signature.total && args.iter().any(|arg| arg.is_eqv(got))
        }
        (Fault::Range, _) => !signature.total,
        (Fault::File | Fault::Read, _) => !signature.total && does_io,
        (Fault::Uncaught | Fault::Exit(_), _) => signature.rule == Rule::Ends,
        (Fault::Unsupported, _) => matches!(signature.rule, Rule::Unsupported | Rule::Unknown),
        (fault, _) => fault == Fault::Limit,
    }
}

/// Tries the entry on arguments that fit. Says whether any call raised, or what is wrong.
fn audit(entry: &Entry) -> Result<bool, String> {
    let mut data = Data::default();
    let roots = read_all(&Source::new("samples", DATA), FileId(0), false, &mut data).unwrap();
    let (data, signature, raised) = ((data, roots), &entry.signature, Cell::new(false));
    let least = signature.required.len();
    let most = least + signature.optional.len() + if signature.rest.is_some() { 3 } else { 0 };
    let cases = [1, 200, 400][most.min(2)];
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(
        &vec(proptest::arbitrary::any::<Index>(), least..=most),
        |picks| {
            let (runtime, heap) =
                (&mut Runtime::new(&[], World::captured("").0), &mut Cells::default());
            let values = samples(&data, runtime, heap);
            let pick = |(at, index): (usize, &Index)| {
                let fitting = values.iter().filter(|it| fits(signature.param(at), it, heap));
                Value::clone(index.get::<&Value>(&fitting.collect::<Vec<_>>()))
            };
            let args: Vec<_> = picks.iter().enumerate().map(pick).collect();
            let result = match entry.function {
                Function::Pure(function) => function(&args),
                Function::Impure(function) => function(&args, &mut Context { heap, runtime }),
            };
            if let Err(refusal) = result {
                raised.set(raised.get() || refusal.fault().is_raised());
                proptest::prop_assert!(
                    is_listed(entry, &refusal, &args),
                    "{refusal:?} on {args:?}"
                );
            }
            Ok(())
        },
    );
    outcome.map(|()| raised.get()).map_err(|why| format!("{}: {why}", signature.name))
}

#[test]
fn every_failure_is_in_its_entry_and_every_fallible_entry_fails() {
    let complaints = TABLE.iter().filter_map(|entry| match audit(entry) {
        // Closing a port fails only if its file cannot be written.
        Ok(false) if !entry.signature.total && entry.signature.name != "close-port" => {
            Some(format!("{} never fails", entry.signature.name))
        }
        outcome => outcome.err(),
    });
    assert_eq!(complaints.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_audit_finds_what_an_entry_leaves_out() {
    let entry = |name| *Builtin::named(name).unwrap().entry();
    let (mut total, mut blind) = (entry("integer->char"), entry("vector->string"));
    total.signature.total = true;
    blind.signature.rule = Rule::Returns(Kinds::STRING);
    assert!(audit(&total).is_err() && audit(&blind).is_err());
}
