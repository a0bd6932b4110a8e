//! The step function. It is the interpreter and every analysis.
//!
//! Throughout, `m` is the monad, and `at` is the label of the code that is being run. A value is a
//! set, so a step may have several successors. It names each by `m.goto` or `m.end`, and a step that
//! names none is the end of its path.

use aam_analyses::domain::{Comparison, Numeric, Objects, Trace};
use aam_analyses::{Effects, End, Label, Language, Semantics, Split, Tracer};

use crate::code::{Code, Completion, Program};
use crate::primitive::{self, stuck_unless};
use crate::syntax::Primitive;
use crate::value::{CLOSURE, NUMBER, Value};

pub struct Machine<'p, N> {
    pub program: &'p Program,
    /// Gives the next number of the input. For an analysis, that is any number.
    pub input: &'p mut dyn FnMut() -> N,
}

/// The functions that a call may enter, and what `this` is in them.
struct Callee<N> {
    functions: Value<N>,
    this: Value<N>,
}

impl<N: Numeric> Language for Machine<'_, N> {
    type Val = Value<N>;

    fn trace(&self, value: &Value<N>, tracer: &mut Tracer) {
        value.trace(tracer);
    }
}

impl<N: Numeric, M: Effects<Value<N>>> Semantics<M> for Machine<'_, N> {
    fn step(&mut self, m: &mut M, at: Label) {
        match *self.program.code(at) {
            Code::Variable(_) | Code::Assign { .. } | Code::Function(_) | Code::Primitive(..) => {
                self.complete(m, at, Completion::Return);
            }
            Code::Throw(value) => self.complete(m, value, Completion::Throw),
            Code::Push { first, frame } => {
                m.push(frame);
                m.goto(first);
            }
            Code::Goto(next) => m.goto(next),
            Code::If { test, then, otherwise } => self.branch(m, test, then, otherwise),
            Code::Call { callee, ref arguments } => self.call_function(m, at, callee, arguments),
            Code::MethodCall { object, key, ref arguments } => {
                self.call_method(m, at, object, key, arguments);
            }
            Code::Frame(_) => unreachable!("a frame is pushed, and no step goes to it"),
        }
    }
}

impl<N: Numeric> Machine<'_, N> {
    /// The value of a simple term, or `None` if it is surely stuck.
    fn eval(&mut self, m: &mut impl Effects<Value<N>>, at: Label) -> Option<Value<N>> {
        let value = match *self.program.code(at) {
            Code::Variable(variable) => m.lookup(variable)?.clone(),
            Code::Assign { variable, value } => {
                let value = self.eval(m, value)?;
                m.assign(variable, &value);
                Value::nil()
            }
            Code::Function(_) => Value::closure(m.close(at)),
            Code::Primitive(ref primitive, ref operands) => {
                let operands = self.eval_all(m, operands)?;
                primitive::apply(m, at, primitive, &operands, self.input)
            }
            _ => unreachable!("the parser leaves only simple terms as operands"),
        };
        if value.is_empty() { None } else { Some(value) }
    }

    fn eval_all(
        &mut self,
        m: &mut impl Effects<Value<N>>,
        terms: &[Label],
    ) -> Option<Vec<Value<N>>> {
        terms.iter().map(|&term| self.eval(m, term)).collect()
    }

    /// Returns or throws the value of a simple term, to each frame that can be on top of the stack.
    fn complete(&mut self, m: &mut impl Effects<Value<N>>, term: Label, completion: Completion) {
        let Some(value) = self.eval(m, term) else { return };
        m.pop(|m, top| {
            let Some(top) = top else {
                return m.end(match completion {
                    Completion::Return => End::Final,
                    Completion::Throw => End::Stuck,
                });
            };
            // A value passes one frame in each step, so a throw ends even on a cyclic abstract stack.
            let frame = match (self.program.code(top), completion) {
                (Code::Frame(frame), _) if frame.awaits == completion => frame,
                (_, Completion::Return) => &self.program.return_again,
                (_, Completion::Throw) => &self.program.throw_again,
            };
            m.bind(frame.variable, &value);
            m.goto(frame.next);
        });
    }

    fn branch(
        &mut self,
        m: &mut impl Effects<Value<N>>,
        test: Label,
        then: Label,
        otherwise: Label,
    ) {
        let next = |holds| if holds { then } else { otherwise };
        let Code::Primitive(Primitive::Compare(comparison), ref terms) = *self.program.code(test)
        else {
            let Some(value) = self.eval(m, test) else { return };
            return m.msum(value.truths(), |m, holds| m.goto(next(holds)));
        };

        // On each branch of a comparison, its operands are known to have passed it, or to have failed.
        let Some(left) = self.eval(m, terms[0]) else { return };
        let Some(right) = self.eval(m, terms[1]) else { return };
        let truths = primitive::compare(m, test, comparison, &left, &right);
        m.msum(truths, |m, holds| {
            let known = if holds { comparison } else { !comparison };
            self.refine(m, terms[0], &left, known, &right);
            self.refine(m, terms[1], &right, known.flipped(), &left);
            m.goto(next(holds));
        });
    }

    /// If `term` is a variable, it keeps only those of its numbers that compare so with `bound`.
    fn refine(
        &self,
        m: &mut impl Effects<Value<N>>,
        term: Label,
        value: &Value<N>,
        comparison: Comparison,
        bound: &Value<N>,
    ) {
        if let Code::Variable(variable) = *self.program.code(term)
            && bound.must_be(NUMBER)
        {
            let number = value.number.refine(comparison, &bound.number);
            m.refine(variable, &Value { number, ..value.clone() });
        }
    }

    fn call_function(
        &mut self,
        m: &mut impl Effects<Value<N>>,
        at: Label,
        callee: Label,
        arguments: &[Label],
    ) {
        let Some(functions) = self.eval(m, callee) else { return };
        let Some(arguments) = self.eval_all(m, arguments) else { return };
        self.enter(m, at, &[Callee { functions, this: Value::nil() }], &arguments);
    }

    fn call_method(
        &mut self,
        m: &mut impl Effects<Value<N>>,
        at: Label,
        object: Label,
        key: Label,
        arguments: &[Label],
    ) {
        let Some(object) = self.eval(m, object) else { return };
        let Some(key) = self.eval(m, key) else { return };
        let Some(arguments) = self.eval_all(m, arguments) else { return };
        stuck_unless(m, primitive::names_a_field(&object, &key));

        // Each object is taken by itself, so that a method gets only the objects that have it as `this`.
        let mut callees = Vec::new();
        for address in object.objects.iter() {
            let this = Value::objects(Objects::of(address));
            let functions = primitive::get(m, at, &this, &key);
            callees.push(Callee { functions, this });
        }
        self.enter(m, at, &callees, &arguments);
    }

    /// Goes to the body of each function that can be called.
    fn enter(
        &self,
        m: &mut impl Effects<Value<N>>,
        at: Label,
        callees: &[Callee<N>],
        arguments: &[Value<N>],
    ) {
        stuck_unless(m, callees.iter().all(|callee| callee.functions.must_be(CLOSURE)));
        let mut targets = Vec::new();
        for Callee { functions, this } in callees {
            targets.extend(functions.closures.iter().map(|&closure| (closure, this)));
        }

        // A policy may choose the callee's context by the kinds of the arguments, or by the receiver.
        let by_kind = m.arguments(arguments, Value::split);
        m.msum(targets, |m, (closure, this)| {
            let Code::Function(function) = self.program.code(closure.label) else {
                unreachable!("only functions are closed over")
            };
            if function.parameters.len() != arguments.len() {
                return m.end(End::Stuck);
            }
            let receiver = this.objects.iter().next();
            m.call(at, closure, receiver, &by_kind, |m, arguments| {
                m.bind(function.itself, &Value::closure(closure));
                m.bind(function.this, this);
                for (&parameter, argument) in function.parameters.iter().zip(arguments) {
                    m.bind(parameter, argument);
                }
                m.goto(function.body);
            });
        });
    }
}
