//! The accessors and modifiers of a record type that a procedure defines.
//!
//! Each call of the procedure makes a new type, and they refuse a record of another call's. To do
//! so they apply their primitive to a record of a *foreign* type, which has no other use, and so
//! fail as on any wrong argument. A direct call does the check in place, and stays a primitive's
//! call, which conversion and an analysis know more of than of a procedure's.

use aam_datum::Span;
use aam_primitives::{Literal, Prim, RecordId, RecordType};

use crate::expand::Expander;
use crate::tree::{Author, Expr, ExprId, Node, VarId};

#[derive(Clone, Copy)]
pub struct Checked {
    pub prim: Prim,
    pub record: RecordId,
    /// The variable that holds this call's token.
    pub token: VarId,
    pub foreign: RecordId,
}

impl Checked {
    fn arity(self) -> usize {
        if matches!(self.prim, Prim::Set(..)) { 2 } else { 1 }
    }
}

impl Expander<'_> {
    pub(super) fn declare_foreign(&mut self, record: RecordId) -> RecordId {
        let name = format!("foreign {}", self.tree.records[record.0 as usize].name).into();
        let foreign = RecordType { name, library: true, fields: vec![], procedures: vec![] };
        self.tree.records.push(foreign);
        RecordId(self.tree.records.len() as u32 - 1)
    }

    /// The procedure as a value. As with a library's procedure, its failures stand at its calls.
    pub(super) fn checked_accessor(
        &mut self,
        variable: VarId,
        checked: Checked,
        span: Span,
    ) -> ExprId {
        self.linker.checked.insert(variable, checked);
        let (name, first) = (self.variable_mut(variable).name, self.tree.nodes.len());
        let params: Vec<_> = (0..checked.arity()).map(|_| self.temporary("argument")).collect();
        let (check, call) = self.checked_call(checked, &params, span);
        let body = self.seq(vec![check, call], span);
        let procedure = self.helper(params, body, span);
        let procedure = self.named(variable, procedure).1;
        let value = self.node(Expr::Library(name, procedure), span);
        self.tree.nodes[first..].iter_mut().for_each(|node| node.author = Author::Library(name));
        value
    }

    /// The check of the first argument's token, and the call that follows it.
    fn checked_call(
        &mut self,
        checked: Checked,
        arguments: &[VarId],
        span: Span,
    ) -> (ExprId, ExprId) {
        let Checked { prim, record, token, foreign } = checked;
        let last_field = self.tree.records[record.0 as usize].fields.len() as u16 - 1;
        let [mut failing, passing] = [(); 2].map(|()| {
            arguments.iter().map(|&argument| self.fetch(argument, span)).collect::<Vec<_>>()
        });
        let object =
            std::mem::replace(&mut failing[0], self.call_prim(Prim::Make(foreign), vec![], span));
        let is_record = self.call_prim(Prim::Is(record), vec![object], span);
        let object = self.fetch(arguments[0], span);
        let tokens = vec![
            self.call_prim(Prim::Get(record, last_field), vec![object], span),
            self.fetch(token, span),
        ];
        let (same, failure) =
            (self.call_builtin("eq?", tokens, span), self.call_prim(prim, failing, span));
        let [fine, other] = [(); 2].map(|()| self.literal(Literal::Unspecified, span));
        let check = self.derived(Expr::If(same, fine, failure), span);
        (self.derived(Expr::If(is_record, check, other), span), self.call_prim(prim, passing, span))
    }

    /// Puts the check in the place of each direct call, unless the program assigns the name.
    pub(in crate::expand) fn inline_checked_accessors(&mut self) {
        let mut all = std::mem::take(&mut self.linker.checked);
        if all.is_empty() {
            return;
        }
        for node in &self.tree.nodes {
            if let Expr::Set(variable, _) = node.expr {
                all.remove(&variable);
            }
        }
        for index in 0..self.tree.nodes.len() {
            let Node { expr: Expr::Call(operator, ref operands), span, author } =
                self.tree.nodes[index]
            else {
                continue;
            };
            let Expr::Ref(variable) = self.tree.nodes[operator.0 as usize].expr else { continue };
            let Some(&checked) = all.get(&variable).filter(|it| it.arity() == operands.len())
            else {
                continue;
            };
            let operands = operands.clone();
            let arguments: Vec<_> = operands.iter().map(|_| self.temporary("argument")).collect();
            let (check, call) = self.checked_call(checked, &arguments, span);
            self.node_mut(call).author = author;
            let body = self.seq(vec![operator, check, call], span);
            let expr = Expr::Let(arguments.into_iter().zip(operands).collect(), body);
            self.tree.nodes[index] = Node { expr, span, author: Author::Form };
        }
    }
}
