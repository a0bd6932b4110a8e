//! A tree on one line. Later variables of one name are `x.2`, `x.3`; a name that nothing defines is
//! `?x`, a primitive `#car`, a copy of a library procedure `<map>`, and no value `_`.

use aam_primitives::{Literal, Prim};

use crate::expand::show::show;
use crate::tree::{Clause, Expr, ExprId, Tree, VarId};

struct Printer<'a> {
    tree: &'a Tree,
    seen: Vec<VarId>,
}

/// The forms of a program, but for the prelude's hidden globals.
pub fn program(tree: &Tree) -> String {
    let forms = Printer { tree, seen: Vec::new() }.each(&tree.forms);
    forms.into_iter().filter(|form| !form.starts_with("(define %")).collect::<Vec<_>>().join(" ")
}

fn list(head: &str, parts: impl IntoIterator<Item = String>) -> String {
    let parts: Vec<_> = [head.to_owned()].into_iter().chain(parts).collect();
    format!("({})", parts.join(" ").trim_start())
}

impl Printer<'_> {
    fn variable(&mut self, variable: VarId) -> String {
        if !self.seen.contains(&variable) {
            self.seen.push(variable);
        }
        let name = |variable: &VarId| self.tree.variables[variable.0 as usize].name;
        let earlier = self.seen.iter().take_while(|other| **other != variable);
        match earlier.filter(|other| name(other) == name(&variable)).count() {
            0 => name(&variable).to_string(),
            count => format!("{}.{}", name(&variable), count + 1),
        }
    }

    fn each(&mut self, nodes: &[ExprId]) -> Vec<String> {
        nodes.iter().map(|&node| self.node(node)).collect()
    }

    fn bound(&mut self, head: &str, variable: VarId, value: ExprId) -> String {
        list(head, [self.variable(variable), self.node(value)])
    }

    fn scope(&mut self, head: &str, entries: &[(Option<VarId>, ExprId)], body: ExprId) -> String {
        let entries = entries.iter().map(|&(variable, value)| match variable {
            Some(variable) => self.bound("", variable, value),
            None => self.node(value),
        });
        list(head, [list("", entries), self.node(body)])
    }

    fn clause(&mut self, clause: &Clause) -> String {
        let mut params: Vec<_> = clause.params.iter().map(|&it| self.variable(it)).collect();
        params.extend(clause.rest.map(|rest| format!(". {}", self.variable(rest))));
        format!("{} {}", list("", params), self.node(clause.body))
    }

    fn node(&mut self, node: ExprId) -> String {
        match &self.tree.nodes[node.0 as usize].expr {
            Expr::Literal(value) => literal(value),
            Expr::Quote(datum) => format!("'{}", show(&self.tree.data, *datum)),
            Expr::Ref(variable) => self.variable(*variable),
            Expr::Unbound(name) => format!("?{name}"),
            Expr::Library(name, _) => format!("<{name}>"),
            Expr::Set(variable, value) => self.bound("set!", *variable, *value),
            Expr::Define(variable, value) => self.bound("define", *variable, *value),
            Expr::Capture(variable, body) => self.bound("capture", *variable, *body),
            Expr::Throw(variable, value) => self.bound("throw", *variable, *value),
            Expr::If(test, then, otherwise) => list("if", self.each(&[*test, *then, *otherwise])),
            Expr::Or(tests) => list("or", self.each(tests)),
            Expr::Seq(expressions) => list("begin", self.each(expressions)),
            Expr::Let(entries, body) => {
                let entries: Vec<_> = entries.iter().map(|&(name, it)| (Some(name), it)).collect();
                self.scope("let", &entries, *body)
            }
            Expr::Letrec(entries, body) => self.scope("letrec", entries, *body),
            Expr::Lambda(_, clauses) => list("λ", clauses.iter().map(|it| self.clause(it))),
            Expr::Call(operator, operands) => list(&self.node(*operator), self.each(operands)),
            Expr::Apply(operator, operands) => {
                list(&format!("apply {}", self.node(*operator)), self.each(operands))
            }
        }
    }
}

fn literal(literal: &Literal) -> String {
    match literal {
        Literal::Unspecified => "_".into(),
        Literal::Null => "'()".into(),
        Literal::Bool(value) => if *value { "#t" } else { "#f" }.into(),
        Literal::Number(number) => number.to_string(),
        Literal::Symbol(name) => format!("'{name}"),
        Literal::String(string) => format!("{string:?}"),
        Literal::Prim(Prim::Builtin(builtin)) => format!("#{}", builtin.signature().name),
        Literal::Prim(Prim::Make(_)) => "#make".into(),
        Literal::Prim(Prim::Is(_)) => "#is".into(),
        Literal::Prim(Prim::Get(_, field)) => format!("#get{field}"),
        Literal::Prim(Prim::Set(_, field)) => format!("#set{field}"),
        other => format!("{other:?}"),
    }
}
