//! Programs in the CPS language of Darais's *A Modular Monadic Framework for Abstract
//! Interpretation*, built from Rust and run on each stack. A continuation is a procedure like any
//! other, and the primitives are `Add1`, `Sub1` and `IsNonNeg`.

use std::error::Error;

use monadic_aam::cps::{Atom, Forms};
use monadic_aam::primitives::World;
use monadic_aam::{
    Ending, GcT, Interpreter, KCfa, PerPath, PerPoint, Program, Run, Runner, Widened,
};

fn add1(b: &Forms, n: Atom) -> Atom {
    b.prim("+", [n, b.int(1)])
}

fn sub1(b: &Forms, n: Atom) -> Atom {
    b.prim("-", [n, b.int(1)])
}

fn is_non_neg(b: &Forms, n: Atom) -> Atom {
    b.prim(">=", [n, b.int(0)])
}

/// `id 1 (λa. id #t (λr. halt r))`: a context, or GC, tells the two calls apart.
fn identity() -> Program {
    Program::build(|b| {
        let id = b.define("id", ["x", "k"], |_, [x, k]| b.tail_call(k, [x]));
        let again =
            b.lambda(["a"], |_| b.tail_call(id, [b.bool(true), b.lambda(["r"], |[r]| b.halt(r))]));
        b.tail_call(id, [b.int(1), again])
    })
}

/// Counts `n` down from 3 and `total` up from 0, until `n` is negative.
fn countdown() -> Program {
    Program::build(|b| {
        let count = b.define("count", ["n", "total"], |count, [n, total]| {
            let more = || b.tail_call(count, [sub1(b, n), add1(b, total)]);
            b.branch(is_non_neg(b, n), more, || b.halt(total))
        });
        b.tail_call(count, [b.int(3), b.int(0)])
    })
}

/// Two branches pass `x` and `y` alike, and then `x` chooses between `y` and its opposite. It takes
/// a store for each path, or a context, to know that the two agree.
fn correlated() -> Program {
    Program::build(|b| {
        let agree = b.define("agree", ["x", "y"], |_, [x, y]| {
            b.branch(x, || b.halt(y), || b.halt(b.prim("not", [y])))
        });
        let both = |truth| b.tail_call(agree, [b.bool(truth), b.bool(truth)]);
        b.branch(is_non_neg(b, sub1(b, b.int(1))), || both(true), || both(false))
    })
}

/// The results of each program on each stack.
fn table() -> Result<String, Box<dyn Error>> {
    let mut text = String::new();
    for (name, program) in
        [("identity", identity()), ("countdown", countdown()), ("correlated", correlated())]
    {
        let run = Run::with_value(&program, World::captured("").0, Interpreter::new())?;
        let Ending::Value(Some(value)) = run.ending else { return Err("the run failed".into()) };
        text += &format!("{name}\n  Concrete       {value}\n");
        for (stack, outcome) in [
            ("Widened", Runner::<Widened>::new().analyze(&program)),
            ("Widened, 1CFA", Runner::<Widened, KCfa>::new().analyze(&program)),
            ("PerPoint", Runner::<PerPoint>::new().analyze(&program)),
            ("PerPath", Runner::<PerPath>::new().analyze(&program)),
            ("GcT<PerPath>", Runner::<GcT<PerPath>>::new().analyze(&program)),
        ] {
            let report = outcome?;
            let results: Vec<_> = report.result().iter().map(ToString::to_string).collect();
            text += &format!("  {stack:14} {}\n", results.join(", "));
        }
    }
    Ok(text)
}

fn main() -> Result<(), Box<dyn Error>> {
    print!("{}", table()?);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_programs_tell_the_stacks_apart() {
        let expected = "\
identity
  Concrete       #t
  Widened        #t, number
  Widened, 1CFA  #t
  PerPoint       #t, number
  PerPath        #t, number
  GcT<PerPath>   #t
countdown
  Concrete       4
  Widened        number
  Widened, 1CFA  number
  PerPoint       number
  PerPath        number
  GcT<PerPath>   number
correlated
  Concrete       #t
  Widened        #f, #t
  Widened, 1CFA  #t
  PerPoint       #f, #t
  PerPath        #t
  GcT<PerPath>   #t
";
        assert_eq!(table().unwrap(), expected);
    }
}
