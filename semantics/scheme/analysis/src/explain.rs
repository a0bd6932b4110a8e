//! The text of a failure, for a run and an analysis alike.

use aam_cps::{Callee, Lambda, Origin, Problem, Program, Site};
use aam_primitives::{Arithmetic, Fault, Prim, Rule, describe_arity};

/// `show` puts the offending value into words.
pub fn explain<V>(
    program: &Program,
    problem: &Problem<V>,
    mut show: impl FnMut(&V) -> String,
) -> String {
    let records = program.records();
    match problem {
        Problem::Argument { prim, expected, got, inside } => {
            let (name, expected, got) = (prim.name(records), expected.describe(records), show(got));
            match inside {
                false => format!("{name} expects {expected}, but gets {got}"),
                true => format!("{name} expects {expected}, but finds {got} in its argument"),
            }
        }
        Problem::Arity { callee, given, more } => {
            let (name, expected) = match *callee {
                Callee::Prim(prim) => (prim.name(records), describe_arity(prim.arity(records))),
                Callee::Closure(closure) => {
                    let lambda = program.lambda(closure.label);
                    (lambda.name.map_or("the procedure", |name| name.as_str()), arities(lambda))
                }
            };
            format!(
                "{name} expects {expected}, but gets {}{given}",
                if *more { "more than " } else { "" }
            )
        }
        Problem::NotProcedure(got) => format!("a call expects a procedure, but gets {}", show(got)),
        Problem::NotList(end) => format!("apply expects a proper list, but finds {}", show(end)),
        Problem::Unbound(name) => format!("{name} is not defined"),
        Problem::Uninitialised(x) => {
            format!("{} is used before its definition", program.variable(*x).name)
        }
        Problem::Refused(prim, Fault::Unsupported) => {
            format!("{} is not supported: no sound answer exists past it", prim.name(records))
        }
        Problem::Refused(Prim::Builtin(builtin), Fault::Range)
            if builtin.signature().rule == Rule::Fold(Arithmetic::Divide) =>
        {
            "/ divides by zero".to_owned()
        }
        Problem::Refused(prim, _) => {
            format!("{} gets an argument that is out of range", prim.name(records))
        }
        Problem::Failed(failure) => failure.message.clone(),
        _ => "the program fails".to_owned(),
    }
}

/// The numbers of arguments that the clauses take, with neighbouring ones merged.
fn arities(lambda: &Lambda) -> String {
    let each = lambda.clauses.iter().map(|it| (it.params.len(), it.rest.is_none()));
    let mut ranges: Vec<_> = each.map(|(least, is_all)| (least, is_all.then_some(least))).collect();
    ranges.sort_unstable();
    ranges.dedup_by(|next, (_, most)| {
        let touches = most.is_none_or(|most| next.0 <= most + 1);
        if touches {
            *most = most.zip(next.1).map(|(a, b)| a.max(b));
        }
        touches
    });
    let described = ranges.into_iter().map(describe_arity).reduce(|a, b| format!("{a} or {b}"));
    described.unwrap_or_else(|| "no call at all".to_owned())
}

/// Makes a message from inside a library procedure speak of that procedure.
pub fn at_site(site: &Site, message: String) -> String {
    match (site.origin, message.split_once(' ')) {
        (Origin::Library { name, .. }, Some((hidden, rest))) if hidden.starts_with('%') => {
            format!("{name} {rest}")
        }
        (Origin::Library { name, .. } | Origin::Step { name, .. }, _) => {
            format!("in {name}: {message}")
        }
        _ => message,
    }
}
