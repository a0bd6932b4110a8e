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
            for (index, (name, _)) in params.iter().enumerate() {
                if params[..index].iter().any(|(earlier, _)| earlier == name) {
                    return fail(format!("two parameters are named {name}"));
                }
            }
            let param_types = params.iter().map(|(_, declared)| declared.clone()).collect();
            let found = Type::Function(param_types, result.into());
            match itself {
                Some((_, declared)) if *declared != found => {
                    fail(format!("expected {declared}, found {found}"))
                }
                _ => Ok(found),
            }
        }
        Form::If0(parts) => {
            let [test, zero, other] = &**parts;
            expect(test, &Type::Num, scope)?;
            let found = infer(zero, scope)?;
            expect(other, &found, scope)?;
            Ok(found)
        }
        Form::Apply(operator, operands) => match infer(operator, scope)? {
            Type::Function(params, result) if params.len() == operands.len() => {
                for (operand, param) in operands.iter().zip(&params) {
                    expect(operand, param, scope)?;
                }
                Ok(*result)
            }
            found => {
                fail(format!("expected a function of arity {}, found {found}", operands.len()))
            }
        },
    }
}
