//! The type checker.

use super::syntax::{Error, Form, Term, Type, Typed};

pub fn check(term: &Term) -> Result<Type, Error> {
    infer(term, &mut Vec::new())
}

fn expect(term: &Term, wanted: &Type, scope: &mut Vec<Typed>) -> Result<(), Error> {
    match infer(term, scope)? {
        found if found == *wanted => Ok(()),
        found => Err((term.span, format!("expected {wanted}, found {found}"))),
    }
}

fn infer(term: &Term, scope: &mut Vec<Typed>) -> Result<Type, Error> {
    let fail = |message| Err((term.span, message));
    match &term.form {
        Form::Number(_) => Ok(Type::Num),
        Form::Op(op) => Ok(Type::Function(vec![Type::Num; op.arity()], Type::Num.into())),
        Form::Var(name) => match scope.iter().rfind(|(bound, _)| bound == name) {
            Some((_, found)) => Ok(found.clone()),
            None => fail(format!("{name} is not bound")),
        },
        Form::Lambda { itself, params, body } => {
            let outer = scope.len();
            scope.extend(itself.iter().chain(params).cloned());
            let result = infer(body, scope)?;
            scope.truncate(outer);
            let found = Type::Function(params.iter().map(|x| x.1.clone()).collect(), result.into());
            if let Some(at) =
                (1..params.len()).find(|&i| params[..i].iter().any(|x| x.0 == params[i].0))
            {
                return fail(format!("two parameters are named {}", params[at].0));
            }
            match itself {
                Some((_, said)) if *said != found => {
                    fail(format!("expected {said}, found {found}"))
                }
                _ => Ok(found),
            }
        }
        Form::If0(parts) => {
            expect(&parts[0], &Type::Num, scope)?;
            let found = infer(&parts[1], scope)?;
            expect(&parts[2], &found, scope).map(|()| found)
        }
        Form::Apply(operator, operands) => match infer(operator, scope)? {
            Type::Function(params, result) if params.len() == operands.len() => {
                operands.iter().zip(&params).try_for_each(|(x, param)| expect(x, param, scope))?;
                Ok(*result)
            }
            found => {
                fail(format!("expected a function of arity {}, found {found}", operands.len()))
            }
        },
    }
}
