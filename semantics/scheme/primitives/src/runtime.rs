//! The state of a concrete run outside its store, and the call of a primitive.

use std::time::Instant;

use aam_datum::{Data, DatumId, Number};
use aam_monads::{Heap, budget};

use crate::port::{Content, Input, Output, WeakPort};
use crate::print::{Printer, Style};
use crate::refusal::{Outcome, Refusal};
use crate::store::{Store, Walk, new_slots, slots};
use crate::table::{Context, Function};
use crate::{
    Arithmetic, Failure, Fault, Kinds, MAX_OBJECT_BYTES, Param, Port, Prim, RecordId, RecordType,
    Rule, Value, World, describe_arity,
};

/// How many bytes of a value a message shows.
const BRIEF_BYTES: usize = 72;

/// The index of each standard port, and of each current port.
pub(crate) const INPUT: usize = 0;
pub(crate) const OUTPUT: usize = 1;
pub(crate) const ERROR: usize = 2;

/// The ports and other state of a run. It holds no address, so it is no root of a collection.
pub struct Runtime {
    pub(crate) records: Vec<RecordType>,
    pub(crate) standard: [Port; 3],
    pub(crate) current: [Port; 3],
    /// Output files that may still be open.
    pub(crate) written_files: Vec<WeakPort>,
    pub(crate) command_line: Vec<String>,
    pub(crate) environment: Vec<(String, String)>,
    pub(crate) files: bool,
    pub(crate) started: Instant,
    seed: u64,
    sealed: bool,
}

impl Runtime {
    /// The start of a run of a program with these record types.
    pub fn new(records: &[RecordType], world: World) -> Runtime {
        let output =
            Port::writing(Content::Textual, Output::standard(world.output, world.terminal));
        let standard = [
            Port::reading(Content::Textual, Input::standard(world.input, output.clone())),
            output,
            Port::writing(Content::Textual, Output::standard(world.error, false)),
        ];
        Runtime {
            records: records.to_vec(),
            current: standard.clone(),
            standard,
            written_files: Vec::new(),
            command_line: world.command_line,
            environment: world.environment,
            files: world.files,
            started: Instant::now(),
            seed: world.seed,
            sealed: world.sealed,
        }
    }

    /// Calls a primitive, after checking the number and the kinds of its arguments.
    ///
    /// # Panics
    ///
    /// If an argument refers to a cell that the heap does not hold, or the primitive to a record
    /// type that the program does not have.
    #[inline]
    pub fn apply(
        &mut self,
        prim: Prim,
        args: &[Value],
        heap: &mut dyn Heap<Value>,
    ) -> Result<Value, Box<Failure>> {
        match self.call(prim, args, heap) {
            Ok(value) => Ok(value),
            Err(refusal) => Err(self.explain(prim.name(&self.records), *refusal, heap)),
        }
    }

    #[inline]
    fn call(&mut self, prim: Prim, args: &[Value], heap: &mut Store) -> Outcome {
        if let Prim::Builtin(builtin) = prim
            && plainly_fits(builtin.signature().rule, args)
        {
            return self.function(builtin.entry().function, args, heap);
        }
        if !prim.accepts(&self.records, args.len()) {
            return Err(self.wrong_count(prim, args.len()));
        }
        match prim {
            Prim::Builtin(builtin) => {
                let entry = builtin.entry();
                for (index, arg) in args.iter().enumerate() {
                    self.check(entry.signature.param(index), arg, heap)?;
                }
                let result = self.function(entry.function, args, heap);
                // If the budget has refused a part of the call, the result may be wrong.
                budget::charge(1)?;
                if let Ok(Value::Number(number)) = &result
                    && !matches!(number, Number::Int(_) | Number::Float(_))
                {
                    heap.charge(number.heap_share());
                }
                result
            }
            Prim::Make(id) => Ok(Value::Record(id, new_slots(heap, args.to_vec()))),
            Prim::Is(id) => Ok(matches!(args[0], Value::Record(of, _) if of == id).into()),
            Prim::Get(id, field) => {
                Ok(slots(heap, self.record(id, &args[0])?).items()[field as usize].clone())
            }
            Prim::Set(id, field) => {
                let fields = slots(heap, self.record(id, &args[0])?);
                fields.items_mut()[field as usize] = args[1].clone();
                Ok(Value::Unspecified)
            }
        }
    }

    #[inline(always)]
    fn function(&mut self, function: Function, args: &[Value], heap: &mut Store) -> Outcome {
        match function {
            Function::Pure(function) => function(args),
            Function::Impure(function) => function(args, &mut Context { heap, runtime: self }),
        }
    }

    #[inline]
    fn check(&self, param: Param, arg: &Value, heap: &mut Store) -> Outcome<()> {
        let fits = match param {
            Param::Of(kinds) => arg.kind().meets(kinds),
            Param::ListOf(kinds) => is_list_of(kinds, arg, heap)?,
        };
        if fits { Ok(()) } else { Err(Refusal::wrong_kind(param.describe(&self.records), arg)) }
    }

    fn record(&self, id: RecordId, arg: &Value) -> Outcome<aam_monads::Addr> {
        match arg {
            Value::Record(of, addr) if *of == id => Ok(*addr),
            _ => Err(Refusal::wrong_kind(self.records[id.0 as usize].describe(), arg)),
        }
    }

    #[cold]
    fn wrong_count(&self, prim: Prim, count: usize) -> Box<Refusal> {
        let wanted = describe_arity(prim.arity(&self.records));
        Box::new(Refusal::Expects(Fault::Arity, wanted.into(), Value::count(count)))
    }

    #[cold]
    fn explain(&self, name: &str, refusal: Refusal, heap: &mut Store) -> Box<Failure> {
        match refusal {
            Refusal::Expects(fault, wanted, got) => {
                let got = self.brief(&got, heap);
                Failure::new(fault, format!("{name} expects {wanted}, but gets {got}"))
            }
            Refusal::Says(fault, text) => Failure::new(fault, format!("{name}: {text}")),
            Refusal::Passes(failure) => failure,
        }
    }

    /// A new copy of a datum, with its sharing and its cycles.
    pub fn quote(&self, data: &Data, datum: DatumId, heap: &mut dyn Heap<Value>) -> Value {
        crate::quote::quote(data, datum, heap)
    }

    /// The value as `write` shows it, cut short only at [`MAX_OBJECT_BYTES`], or where the
    /// [budget] refuses.
    pub fn written(&self, value: &Value, heap: &mut dyn Heap<Value>) -> String {
        Printer::new(&self.records, Style::WRITE, heap).text(value, MAX_OBJECT_BYTES)
    }

    /// The value as `write` shows it, cut short to fit in a message.
    pub fn brief(&self, value: &Value, heap: &mut dyn Heap<Value>) -> String {
        Printer::new(&self.records, Style::WRITE, heap).text(value, BRIEF_BYTES)
    }

    /// Whether standard output is empty so far, or ends in a newline.
    pub fn at_line_start(&self) -> bool {
        self.standard[OUTPUT].output().is_ok_and(|output| output.at_line_start())
    }

    /// Writes to standard output, even if the program has closed its port.
    pub fn print(&mut self, text: &str) -> Result<(), Box<Failure>> {
        let output = self.standard[OUTPUT].output();
        output.and_then(|mut output| output.write(text.as_bytes())).map_err(unnamed)
    }

    /// Passes on all that has been written to the standard ports and to files. Dropping the
    /// runtime and the ports does so too, but cannot report a failure.
    pub fn flush(&mut self) -> Result<(), Box<Failure>> {
        let files = self.written_files.iter().filter_map(WeakPort::upgrade);
        let ports = files.chain(self.standard[OUTPUT..].iter().cloned());
        let flushed: Vec<Outcome<()>> = ports.map(|port| port.output()?.flush()).collect();
        flushed.into_iter().collect::<Outcome<()>>().map_err(unnamed)
    }

    /// A primitive calls this before it does anything that depends on the world. It fails if the
    /// world is sealed.
    pub(crate) fn consult_world(&self) -> Outcome<()> {
        match self.sealed {
            true => Err(Refusal::new(Fault::Unsupported, "the world is sealed")),
            false => Ok(()),
        }
    }

    /// The next 64 bits of SplitMix64.
    pub(crate) fn random_bits(&mut self) -> u64 {
        self.seed = self.seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.seed ^ (self.seed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }
}

/// A circular list fails as out of range, and not as of the wrong type: no abstract value can tell
/// that a list is circular, and an analysis must list every wrong type.
fn is_list_of(kinds: Kinds, list: &Value, heap: &mut Store) -> Outcome<bool> {
    let mut walk = Walk::new(list);
    if kinds == Kinds::ANY {
        walk = walk.finish(heap);
    } else if !std::iter::from_fn(|| walk.next_item(heap)).all(|item| item.kind().meets(kinds)) {
        return Ok(false);
    }
    match walk.cycle() {
        Some(_) => Err(Refusal::out_of_range("a list that is not circular", list)),
        None => Ok(walk.is_proper()),
    }
}

/// A failure of output that no primitive asked for.
#[expect(clippy::boxed_local, reason = "an outcome's refusal comes in a box")]
fn unnamed(refusal: Box<Refusal>) -> Box<Failure> {
    match *refusal {
        Refusal::Expects(fault, text, _) => Failure::new(fault, text),
        Refusal::Says(fault, text) => Failure::new(fault, text),
        Refusal::Passes(failure) => failure,
    }
}

/// Whether a call is one of the commonest, which need no check and make no large number.
#[inline(always)]
fn plainly_fits(rule: Rule, args: &[Value]) -> bool {
    use Value::{Number as N, Pair};
    matches!(
        (rule, args),
        (Rule::Is(_), [_])
            | (Rule::Path(_), [Pair(..)])
            | (Rule::Cons | Rule::Same(_), [_, _])
            | (
                Rule::Compare(_) | Rule::Fold(Arithmetic::Add | Arithmetic::Subtract),
                [N(Number::Int(_)), N(Number::Int(_))]
            )
    )
}
