//! The concrete domain and an abstract one, in lockstep.

use monadic_aam::cps::{Abstract, Args, Delta, Exact, Op, Stmt, Val};
use monadic_aam::datum::DatumId;
use monadic_aam::prelude::*;
use monadic_aam::primitives::{Fault, Kinds, Literal, Prim, Value};
use rustc_hash::FxHashMap;

use crate::harness::world;
use crate::samples::{Sample, builtin};

/// A counting store. It is concrete if it has no `join`, and then each address is new.
struct Cells<V> {
    join: Option<fn(&mut V, &V) -> bool>,
    site: u32,
    addrs: FxHashMap<(u32, u32), Addr>,
    /// The value at each address, and whether it is that of several cells.
    cells: Vec<Option<(V, bool)>>,
}

impl<V> Cells<V> {
    fn new(join: Option<fn(&mut V, &V) -> bool>) -> Self {
        Cells { join, site: 0, addrs: FxHashMap::default(), cells: Vec::new() }
    }
}

impl<V> Heap<V> for Cells<V> {
    fn alloc(&mut self, field: u32) -> Addr {
        let new = Addr(self.cells.len() as u32);
        self.cells.push(None);
        if self.join.is_some() { *self.addrs.entry((self.site, field)).or_insert(new) } else { new }
    }

    fn fetch(&mut self, addr: Addr) -> Option<&V> {
        self.cells[addr.index()].as_ref().map(|(value, _)| value)
    }

    fn init(&mut self, addr: Addr, value: V) {
        self.cells[addr.index()].iter_mut().for_each(|(_, many)| *many = true);
        self.update(addr, value);
    }

    fn update(&mut self, addr: Addr, value: V) {
        match (&mut self.cells[addr.index()], self.join) {
            (Some((old, true)), Some(join)) => _ = join(old, &value),
            (cell, _) => *cell = Some((value, false)),
        }
    }

    fn is_single(&mut self, addr: Addr) -> bool {
        !matches!(self.cells[addr.index()], Some((_, true)))
    }
}

/// A concrete value, and an abstract one that must cover it.
type Both<D> = (Value, Val<<D as Numbers>::Num>);

pub struct Twin<'p, D: Numbers> {
    program: &'p Program,
    numbers: D,
    real: (Exact<'p>, Cells<Value>),
    model: (Abstract<'p, D>, Cells<Val<D::Num>>),
    known: Vec<Both<D>>,
}

impl<'p, D: Numbers> Twin<'p, D> {
    /// The program must have a handler, or the abstract domain leaves out some failures.
    pub fn new(program: &'p Program, numbers: D) -> Self {
        assert!(program.handler().is_some());
        let real = (Exact::new(program, world(0)), Cells::new(None));
        let model = (Abstract::new(program, numbers.clone()), Cells::new(Some(Lattice::join)));
        Twin { program, numbers, real, model, known: Vec::new() }
    }

    /// Makes the call, then looks into its result and into every value made before. Says whether
    /// the concrete call has a result.
    pub fn check(
        mut self,
        prim: Prim,
        args: &[Sample],
        more: Option<&Sample>,
    ) -> Result<bool, String> {
        let args = self.make_all(args)?;
        let more = more.map(|list| self.make(list)).transpose()?;
        let result = self.call(0, prim, &args, more.as_ref())?;
        for (index, old) in self.known.clone().iter().enumerate() {
            self.look_into(old, 1).map_err(|why| format!("value {index} afterwards: {why}"))?;
        }
        if let Some(result) = &result {
            self.look_into(result, 6).map_err(|why| format!("the result: {why}"))?;
            for old in self.known.clone() {
                self.follow(builtin("eq?"), &[result.clone(), old], 0)?;
            }
        }
        Ok(result.is_some())
    }

    fn constant(&mut self, literal: &Literal) -> Both<D> {
        (self.real.0.lit(literal), self.model.0.lit(literal))
    }

    fn make_all(&mut self, samples: &[Sample]) -> Result<Vec<Both<D>>, String> {
        samples.iter().map(|sample| self.make(sample)).collect()
    }

    fn make(&mut self, sample: &Sample) -> Result<Both<D>, String> {
        let both = match sample {
            Sample::Constant(literal) => return Ok(self.constant(literal)),
            Sample::Closure => (self.real.0.clo(<_>::default()), self.model.0.clo(<_>::default())),
            Sample::Again(_) if self.known.is_empty() => self.constant(&Literal::Unspecified),
            Sample::Again(back) => {
                self.known[self.known.len() - 1 - back % self.known.len()].clone()
            }
            Sample::Quoted(index) => {
                let quoted = quoted(self.program);
                let datum = quoted[index % quoted.len()];
                self.model.1.site = 100 + *index as u32;
                let real = self.real.0.quote(datum, &mut self.real.1);
                (real, self.model.0.quote(datum, &mut self.model.1))
            }
            Sample::Made(prim, site, args) => {
                let args = self.make_all(args)?;
                self.call(*site, *prim, &args, None)?.expect("a sample can be made")
            }
            Sample::Either(both) => {
                let (mut first, second) = (self.make(&both[0])?, self.make(&both[1])?);
                first.1.join(&second.1);
                first
            }
            Sample::Circle(car) => {
                let args = [self.make(car)?, self.constant(&Literal::Null)];
                let pair = self.call(7, builtin("cons"), &args, None)?.expect("`cons` is total");
                self.call(7, builtin("set-cdr!"), &[pair.clone(), pair.clone()], None)?;
                pair
            }
        };
        self.known.push(both.clone());
        Ok(both)
    }

    /// Calls a primitive in both domains. The abstract call must have the concrete one's outcome.
    fn call(
        &mut self,
        site: u32,
        prim: Prim,
        args: &[Both<D>],
        more: Option<&Both<D>>,
    ) -> Result<Option<Both<D>>, String> {
        let (reals, models): (Vec<_>, Vec<_>) = args.iter().cloned().unzip();
        let (mut failure, mut problems) = (Vec::new(), Vec::new());
        let args = Args { first: &reals, more: more.map(|list| &list.0) };
        let real = self.real.0.op(prim, args, &mut self.real.1, &mut failure);
        self.model.1.site = site;
        let args = Args { first: &models, more: more.map(|list| &list.1) };
        let model = self.model.0.op(prim, args, &mut self.model.1, &mut problems);
        let name = prim.name(self.program.records());
        if let Some(real) = real {
            let model = model.ok_or_else(|| format!("{name} gives {real:?}, not nothing"))?;
            return Ok(Some((real, model)));
        }
        let fault = failure[0].fault();
        let ends_the_run = !fault.is_raised() && fault != Fault::Unsupported;
        match ends_the_run || problems.iter().any(|problem| problem.fault() == fault) {
            true => Ok(None),
            false => Err(format!("{name} fails unforeseen: {:?}", failure[0])),
        }
    }

    fn follow(&mut self, prim: Prim, args: &[Both<D>], depth: u32) -> Result<(), String> {
        let part = self.call(0, prim, args, None)?.expect("the part is there");
        let name = prim.name(self.program.records());
        self.look_into(&part, depth).map_err(|why| format!("{name}: {why}"))
    }

    /// Checks that the abstract value covers the concrete one, and so do its parts.
    fn look_into(&mut self, both: &Both<D>, depth: u32) -> Result<(), String> {
        if !self.covers(both)? {
            return Err(format!("{:?} is not covered", both.0));
        }
        let Some(depth) = depth.checked_sub(1) else { return Ok(()) };
        let object = std::slice::from_ref(both);
        match both.0 {
            Value::Pair(..) => {
                self.follow(builtin("car"), object, depth.min(2))?;
                self.follow(builtin("cdr"), object, depth)
            }
            Value::Record(id, _) => {
                (0..2).try_for_each(|field| self.follow(Prim::Get(id, field), object, depth.min(2)))
            }
            Value::Vector(_) => (0..4).try_for_each(|index| {
                let args = [both.clone(), self.constant(&Literal::Number(index.into()))];
                self.follow(builtin("vector-length"), object, 0)?;
                let item = self.call(0, builtin("vector-ref"), &args, None)?;
                item.map_or(Ok(()), |item| self.look_into(&item, depth.min(2)))
            }),
            _ => Ok(()),
        }
    }

    fn covers(&mut self, both @ (real, model): &Both<D>) -> Result<bool, String> {
        Ok(model.kinds().meets(real.kind())
            && match real.to_literal() {
                Some(Literal::Number(number)) => {
                    model.number().is_some_and(|all| self.numbers.of(&number).leq(all))
                }
                Some(literal @ (Literal::Symbol(_) | Literal::Char(_) | Literal::Prim(_))) => {
                    let args = [both.clone(), self.constant(&literal)];
                    let same = self.call(0, builtin("eq?"), &args, None)?;
                    same.is_some_and(|(_, same)| same.kinds().meets(Kinds::TRUE))
                }
                _ => true,
            })
    }
}

fn quoted(program: &Program) -> Vec<DatumId> {
    let statements = program.blocks().flat_map(|(_, block)| &block.stmts);
    let data = statements.filter_map(|statement| match statement {
        Stmt::Let(_, Op::Quote(_, datum)) => Some(*datum),
        _ => None,
    });
    data.collect()
}
