//! The code that stands, in the tree of an open program, for the code that is not seen.

use aam_datum::Span;
use aam_primitives::{Builtin, Literal, Prim};

use crate::tree::{Author, Clause, Expr, ExprId, Node, Tree, VarId, Variable};

/// The prelude's global that holds the exception handlers.
const HANDLERS: &str = "%handlers";

impl Tree {
    pub(crate) fn outside(&mut self, expr: Expr, span: Span) -> ExprId {
        self.is_open = true;
        self.nodes.push(Node { expr, span, author: Author::Outside });
        ExprId(self.nodes.len() as u32 - 1)
    }

    fn primitive(&mut self, name: &str, operands: Vec<ExprId>, span: Span) -> ExprId {
        let prim = Prim::Builtin(Builtin::named(name).expect("it is a primitive"));
        let operator = self.outside(Expr::Literal(Literal::Prim(prim)), span);
        self.outside(Expr::Call(operator, operands), span)
    }

    pub(crate) fn unknown(&mut self, span: Span) -> ExprId {
        self.primitive("%unknown", Vec::new(), span)
    }

    /// Hands the value of a variable to unseen code.
    pub(crate) fn escape(&mut self, variable: VarId, span: Span) -> ExprId {
        let value = self.outside(Expr::Ref(variable), span);
        self.primitive("%escape", vec![value], span)
    }

    /// Evaluates the expression, or gives the unknown value without doing so.
    fn perhaps(&mut self, expr: ExprId, span: Span) -> Expr {
        Expr::If(self.unknown(span), expr, self.unknown(span))
    }

    /// Lets unseen code read these variables at any time, and assign those that are marked.
    pub(crate) fn handover(
        &mut self,
        variables: impl IntoIterator<Item = (VarId, bool)>,
        span: Span,
    ) -> ExprId {
        let mut steps = vec![self.unknown(span)];
        for (variable, is_assigned) in variables {
            let mut step = self.escape(variable, span);
            if is_assigned {
                let assignment = Expr::Set(variable, self.unknown(span));
                let both = vec![step, self.outside(assignment, span)];
                step = self.outside(Expr::Seq(both), span);
            }
            // One that has no value yet must not keep the others back.
            let step = self.perhaps(step, span);
            steps.push(self.outside(step, span));
        }
        let body = self.outside(Expr::Seq(steps), span);
        let clause = Clause { params: Vec::new(), rest: None, body };
        let thunk = self.outside(Expr::Lambda(None, vec![clause]), span);
        self.primitive("%escape", vec![thunk], span)
    }

    /// Moves an expression to a new node, and lets `around` make what takes its place.
    fn wrap(&mut self, id: ExprId, around: impl FnOnce(&mut Self, ExprId, Span) -> Expr) {
        let node = self.nodes[id.0 as usize].clone();
        let (span, moved) = (node.span, ExprId(self.nodes.len() as u32));
        self.nodes.push(node);
        let expr = around(self, moved, span);
        self.nodes[id.0 as usize] = Node { expr, span, author: Author::Outside };
    }

    pub(crate) fn make_unknown(&mut self, id: ExprId) {
        self.wrap(id, |tree, _, span| Expr::Seq(vec![tree.unknown(span)]));
    }

    /// Lets the program go on, with the unknown value, though the expression does not return.
    pub(crate) fn resume_after(&mut self, id: ExprId) {
        self.wrap(id, Tree::perhaps);
    }

    /// Hands each value of the expression to unseen code.
    pub(crate) fn escape_values(&mut self, id: ExprId) {
        self.wrap(id, |tree, value, span| {
            let variable = tree.local("procedure");
            let steps = vec![tree.escape(variable, span), tree.outside(Expr::Ref(variable), span)];
            Expr::Let(vec![(variable, value)], tree.outside(Expr::Seq(steps), span))
        });
    }

    /// Hands a variable to unseen code before the expression is evaluated.
    pub(crate) fn escape_before(&mut self, id: ExprId, variable: VarId) {
        self.wrap(id, |tree, rest, span| Expr::Seq(vec![tree.escape(variable, span), rest]));
    }

    fn local(&mut self, name: &str) -> VarId {
        let variable = Variable { name: name.into(), spans: vec![], global: false, builtin: None };
        self.variables.push(variable);
        VarId(self.variables.len() as u32 - 1)
    }

    /// Starts the program with the most general caller: it calls whatever has escaped, with
    /// unknown arguments, and the result escapes too. In a run nothing has escaped.
    pub(crate) fn add_caller(&mut self) {
        let (span, callee) = (Span::default(), self.local("escaped"));
        let operator = self.outside(Expr::Ref(callee), span);
        let call = Expr::Apply(operator, vec![self.unknown(span)]);
        let result = self.outside(call, span);
        let steps = vec![
            self.primitive("%escape", vec![result], span),
            self.primitive("emergency-exit", Vec::new(), span),
        ];
        let calls = self.outside(Expr::Seq(steps), span);
        let test = self.outside(Expr::Ref(callee), span);
        let otherwise = self.outside(Expr::Literal(Literal::Unspecified), span);
        let choice = self.outside(Expr::If(test, calls, otherwise), span);
        let escaped = self.primitive("%escaped", Vec::new(), span);
        let mut forms = vec![self.outside(Expr::Let(vec![(callee, escaped)], choice), span)];

        // Unseen code may raise anything to the program's handlers, and may install its own.
        let is_handlers = |it: &Variable| it.global && it.name.as_str() == HANDLERS;
        let handlers = (0..).map(VarId).zip(&self.variables).filter(|(_, it)| is_handlers(it));
        let handlers: Vec<_> = handlers.map(|(variable, _)| (variable, true)).collect();
        if !handlers.is_empty() {
            forms.push(self.handover(handlers, span));
        }
        self.forms.splice(..0, forms);
    }
}
