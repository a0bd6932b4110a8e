//! The concrete domain.

use aam_analyses::{Closure, Heap, Tracer, budget};
use aam_cps::{Args, Callee, Delta, Problem, Program};
use aam_datum::DatumId;
use aam_primitives::{Failure, Fault, Kinds, Literal, Prim, Runtime, Value, World};

use crate::explain::explain;

/// Each value is itself. This is the only domain that does I/O.
pub struct Exact<'p> {
    pub(crate) runtime: Runtime,
    program: &'p Program,
}

impl<'p> Exact<'p> {
    /// The domain for one run of a program in a world.
    pub fn new(program: &'p Program, world: World) -> Self {
        Exact { runtime: Runtime::new(program.records(), world), program }
    }

    pub(crate) fn explain(&self, problem: &Problem<Value>, heap: &mut dyn Heap<Value>) -> String {
        explain(self.program, problem, |value| self.runtime.brief(value, heap))
    }

    #[cold]
    fn flatten(
        &mut self,
        first: &[Value],
        more: &Value,
        heap: &mut dyn Heap<Value>,
    ) -> Result<Vec<Value>, Problem<Value>> {
        let (mut all, mut rest, mut landmark) = (first.to_vec(), more.clone(), more.clone());
        while let Some([car, cdr]) = self.elim_pair(&rest, heap) {
            // Brent's test for a cycle.
            if cdr.is_eqv(&landmark) {
                let message = "apply expects a list that is not circular";
                return Err(Problem::Failed(Failure::new(Fault::Range, message)));
            }
            if all.len().is_power_of_two() {
                landmark = cdr.clone();
            }
            all.push(car);
            rest = cdr;
        }
        if matches!(rest, Value::Null) { Ok(all) } else { Err(Problem::NotList(rest)) }
    }
}

impl Delta for Exact<'_> {
    type Val = Value;
    const MERGES_CELLS: bool = false;

    fn lit(&mut self, literal: &Literal) -> Value {
        literal.into()
    }

    #[inline]
    fn clo(&mut self, closure: Closure) -> Value {
        Value::Closure(closure)
    }

    fn quote(&mut self, datum: DatumId, heap: &mut dyn Heap<Value>) -> Value {
        self.runtime.quote(self.program.data(), datum, heap)
    }

    #[inline]
    fn op(
        &mut self,
        prim: Prim,
        args: Args<Value>,
        heap: &mut dyn Heap<Value>,
        problems: &mut Vec<Problem<Value>>,
    ) -> Option<Value> {
        if let Some(more) = args.more {
            let all = self.flatten(args.first, more, heap).map_err(|p| problems.push(p)).ok()?;
            return self.op(prim, all[..].into(), heap, problems);
        }
        let result = self.runtime.apply(prim, args.first, heap);
        result.map_err(|failure| problems.push(Problem::Failed(failure))).ok()
    }

    #[inline]
    fn kinds(&self, value: &Value) -> Kinds {
        value.kind()
    }

    #[inline(always)]
    fn narrow(&self, value: &Value, kinds: Kinds) -> Option<Value> {
        (kinds == Kinds::ANY || value.kind().meets(kinds)).then(|| value.clone())
    }

    #[inline]
    fn elim_clo(&self, value: &Value, callees: &mut Vec<Callee>) {
        match *value {
            Value::Closure(closure) => callees.push(Callee::Closure(closure)),
            Value::Prim(prim) => callees.push(Callee::Prim(prim)),
            _ => {}
        }
    }

    fn elim_pair(&mut self, value: &Value, heap: &mut dyn Heap<Value>) -> Option<[Value; 2]> {
        let &Value::Pair(car, cdr) = value else { return None };
        // `apply` takes a list of any length apart in one step.
        _ = budget::charge(1);
        Some([heap.fetch(car)?.clone(), heap.fetch(cdr)?.clone()])
    }

    fn message(&mut self, problem: &Problem<Value>, heap: &mut dyn Heap<Value>) -> Value {
        self.explain(problem, heap).as_str().into()
    }

    #[inline]
    fn trace(&self, value: &Value, tracer: &mut Tracer) {
        value.trace(tracer);
    }
}
