//! Procedures, and calls of them.

use aam_cps::{Atom, BuiltinCall, Call, Clause, Kont, Lambda, Op, Origin};
use aam_datum::Symbol;
use aam_monads::Label;
use aam_primitives::{Builtin, Kinds, Literal, Prim, Rule};

use super::control::Target;
use super::emit::{Emitter, LibraryCopy, Progress};
use super::expr;
use crate::tree::{Author, Expr, ExprId, Tree};

/// The most operands of a `list` whose pairs an analysis keeps apart.
const LONGEST_UNROLLED_LIST: usize = 16;

impl Emitter<'_> {
    pub(super) fn lambda(&mut self, id: ExprId) -> Label {
        let node = &self.tree.nodes[id.0 as usize];
        let Expr::Lambda(name, sources) = &node.expr else { unreachable!("this is no lambda") };
        let copy = self.library.filter(|copy| copy.main == id);
        let label = copy.map_or_else(|| self.builder.reserve(), |copy| copy.label);
        let progress = Progress { at_start: copy.is_some() && sources.len() == 1, branches: 0 };
        let clauses = sources.iter().map(|clause| {
            let params = clause.params.iter().map(|&param| self.variable(param)).collect();
            let rest = clause.rest.map(|rest| self.variable(rest));
            let body = self.builder.reserve();
            self.aside(progress, |this| {
                this.open(body, None);
                this.flow(clause.body, Target::pass(Kont::Return));
            });
            Clause { params, rest, body }
        });
        let lambda = Lambda {
            clauses: clauses.collect(),
            name: copy.map(|copy| copy.name).or(*name),
            span: (node.author == Author::User).then_some(node.span),
        };
        self.builder.define_lambda(label, lambda);
        label
    }

    pub(super) fn library_copy(&mut self, name: Symbol, copy: ExprId, is_value: bool) -> Atom {
        let inner = main_lambda(self.tree, copy).map(|main| LibraryCopy {
            name,
            main,
            label: self.builder.reserve(),
            is_value,
        });
        let outer = std::mem::replace(&mut self.library, inner);
        let procedure = self.value(copy);
        self.library = outer;
        procedure
    }

    /// Closes the block with a `Call` or an `Apply` whose operator is no known primitive.
    pub(super) fn application(&mut self, id: ExprId, kont: Kont) {
        let node = &self.tree.nodes[id.0 as usize];
        let (Expr::Call(operator, operands) | Expr::Apply(operator, operands)) = &node.expr else {
            unreachable!("this is no call")
        };
        let spreads = matches!(node.expr, Expr::Apply(..));
        if spreads && node.author == Author::Form {
            self.note_builtin(id, "apply");
        }
        let mut f = match *expr(self.tree, *operator) {
            Expr::Library(name, copy) => self.library_copy(name, copy, false),
            _ => self.value(*operator),
        };
        if operands.iter().any(|&operand| self.survey.is_loud(operand)) {
            f = self.snapshot(f);
        }
        let mut args = self.operands(operands);
        let spread = args.pop_if(|_| spreads);
        let site = self.site(id, Origin::Call);
        self.progress.at_start = false;
        self.close(Call::App { site, f, args: args.into(), spread, kont });
    }

    pub(super) fn primitive_call(
        &mut self,
        id: ExprId,
        operator: ExprId,
        operands: &[ExprId],
    ) -> Op {
        let prim = self.primitive_operator(id, operator);
        let args = self.operands(operands);
        if rule(prim) != Some(Rule::List) || args.len() > LONGEST_UNROLLED_LIST {
            return Op::Prim(self.site(id, Origin::Form), prim, args.into());
        }
        let cons = Prim::Builtin(Builtin::named("cons").expect("`cons` is a primitive"));
        let null = Op::Atom(self.literal(Literal::Null, id));
        args.into_iter().rfold(null, |rest, first| {
            let rest = match rest {
                Op::Atom(null) => null,
                pair => self.named(pair),
            };
            Op::Prim(self.site(id, Origin::Form), cons, [first, rest].into())
        })
    }

    /// If the expression is `(not x)`, evaluates its operator and returns `x`.
    pub(super) fn negated(&mut self, id: ExprId) -> Option<ExprId> {
        let Expr::Call(operator, ref operands) = *expr(self.tree, id) else { return None };
        let [operand] = operands[..] else { return None };
        (rule(self.survey.primitive(self.tree, operator)?)? == Rule::Is(Kinds::FALSE)).then(|| {
            self.primitive_operator(id, operator);
            operand
        })
    }

    /// Does what is left of evaluating an operator that is known to be a primitive.
    fn primitive_operator(&mut self, call: ExprId, operator: ExprId) -> Prim {
        let tree = self.tree;
        let prim = self.survey.primitive(tree, operator).expect("the operator is a primitive");
        if let Expr::Ref(variable) = *expr(tree, operator) {
            self.defined(operator, variable);
        }
        if tree.nodes[call.0 as usize].author == Author::User {
            self.note_builtin(call, prim.name(&tree.records));
        }
        prim
    }

    fn note_builtin(&mut self, call: ExprId, name: &str) {
        let span = self.tree.nodes[call.0 as usize].span;
        self.builder.builtin_call(BuiltinCall { span, name: name.into(), block: self.block.label });
    }

    /// Evaluates operands from left to right.
    fn operands(&mut self, operands: &[ExprId]) -> Vec<Atom> {
        let last_loud = operands.iter().rposition(|&operand| self.survey.is_loud(operand));
        let evaluate = |(index, &operand)| {
            let atom = self.value(operand);
            if Some(index) < last_loud { self.snapshot(atom) } else { atom }
        };
        operands.iter().enumerate().map(evaluate).collect()
    }

    /// An atom for the value that this one has now, whatever is assigned later.
    fn snapshot(&mut self, atom: Atom) -> Atom {
        match atom {
            Atom::Var(variable, _) if self.changing.contains(&variable) => {
                self.named(Op::Atom(atom))
            }
            _ => atom,
        }
    }
}

/// The lambda that a copy of a library procedure evaluates to.
fn main_lambda(tree: &Tree, copy: ExprId) -> Option<ExprId> {
    match expr(tree, copy) {
        Expr::Lambda(..) => Some(copy),
        Expr::Letrec(entries, body) => match *expr(tree, *body) {
            Expr::Ref(main) => main_lambda(tree, entries.iter().find(|it| it.0 == Some(main))?.1),
            _ => main_lambda(tree, *body),
        },
        _ => None,
    }
}

/// The abstract meaning of an entry of the table. A record's primitives have none.
pub(super) fn rule(prim: Prim) -> Option<Rule> {
    match prim {
        Prim::Builtin(builtin) => Some(builtin.signature().rule),
        _ => None,
    }
}
