//! Finding the `or`s that macros spell out, so that their tests jump as those of an `or` do.

use super::expr;
use crate::tree::{Expr, ExprId, Tree, VarId};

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
        }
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
