//! Local rewrites of the tree, each of which spares the machine some steps.

use super::expr;
use crate::tree::{Clause, Expr, ExprId, Tree, VarId};

pub(super) fn simplify(tree: &mut Tree) {
    let mut mentions = vec![0_u32; tree.variables.len()];
    for node in &tree.nodes {
        if let Expr::Ref(variable) | Expr::Set(variable, _) = node.expr {
            mentions[variable.0 as usize] += 1;
        }
    }
    let mentions = |variable: VarId| mentions[variable.0 as usize];
    // A parent is made after its children, and is rewritten before them.
    for at in (0..tree.nodes.len()).rev() {
        let id = ExprId(at as u32);
        if let Some(operands) = as_or(tree, id, mentions) {
            tree.nodes[at].expr = Expr::Or(operands.into());
        } else if let Some((lambda, taken)) = only_clause(tree, id, mentions)
            && let Expr::Lambda(_, clauses) = &mut tree.nodes[lambda.0 as usize].expr
        {
            *clauses = vec![clauses.swap_remove(taken)];
        }
    }
}

/// The lambda that a copy of a library procedure evaluates to, and the variable that names it.
pub(super) fn main_lambda(tree: &Tree, copy: ExprId) -> Option<(ExprId, Option<VarId>)> {
    let is_lambda = |id| matches!(expr(tree, id), Expr::Lambda(..));
    let Expr::Letrec(entries, body) = expr(tree, copy) else {
        return is_lambda(copy).then_some((copy, None));
    };
    match *expr(tree, *body) {
        Expr::Ref(main) => {
            let &(_, lambda) = entries.iter().find(|(variable, _)| *variable == Some(main))?;
            is_lambda(lambda).then_some((lambda, Some(main)))
        }
        _ => is_lambda(*body).then_some((*body, None)),
    }
}

/// `(if t t b)` is `(or t b)`, and `(let ((t a)) (if t t b))` is `(or a b)` if no row lists `t`.
fn as_or(tree: &Tree, id: ExprId, mentions: impl Fn(VarId) -> u32) -> Option<[ExprId; 2]> {
    let reference = |id| match *expr(tree, id) {
        Expr::Ref(variable) => Some(variable),
        _ => None,
    };
    let alternatives = |id| match *expr(tree, id) {
        Expr::If(test, yes, no) if reference(test)? == reference(yes)? => Some([test, no]),
        _ => None,
    };
    let Expr::Let(bindings, body) = expr(tree, id) else { return alternatives(id) };
    let [(variable, value)] = bindings[..] else { return None };
    let [test, otherwise] = alternatives(*body)?;
    let hidden = tree.variables[variable.0 as usize].spans.is_empty();
    (hidden && reference(test)? == variable && mentions(variable) == 2)
        .then_some([value, otherwise])
}

/// For a direct call of a library procedure, its lambda and the one clause that can run.
fn only_clause(
    tree: &Tree,
    id: ExprId,
    mentions: impl Fn(VarId) -> u32,
) -> Option<(ExprId, usize)> {
    let Expr::Call(operator, operands) = expr(tree, id) else { return None };
    let Expr::Library(_, copy) = *expr(tree, *operator) else { return None };
    let (lambda, name) = main_lambda(tree, copy)?;
    let Expr::Lambda(_, clauses) = expr(tree, lambda) else { return None };
    let accepts = |clause: &Clause| match clause.rest {
        Some(_) => clause.params.len() <= operands.len(),
        None => clause.params.len() == operands.len(),
    };
    let calls_itself = name.is_some_and(|name| mentions(name) > 1);
    (!calls_itself).then_some((lambda, clauses.iter().position(accepts)?))
}
