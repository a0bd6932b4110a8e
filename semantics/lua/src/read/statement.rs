//! Lowering blocks and statements.

use std::mem::replace;

use aam_analyses::Label;
use full_moon::ast::{self, LastStmt, Stmt};

use super::expression::Use;
use super::lowering::{Lowered, Lowering};
use crate::syntax::{GenericFor, Node, NumericFor};
use crate::value::Atom;

impl Lowering<'_> {
    /// The statements of a block. Their variables stay in scope until the current node ends.
    pub fn statements(&mut self, block: &ast::Block) -> Lowered<Vec<Label>> {
        let mut statements = Vec::new();
        for statement in block.stmts() {
            statements.push(self.statement(statement)?);
        }
        if let Some(last) = block.last_stmt() {
            statements.push(self.last_statement(last)?);
        }
        Ok(statements)
    }

    fn block(&mut self, block: &ast::Block) -> Lowered<Label> {
        self.scope(|this| this.statements(block).map(Node::Block))
    }

    fn statement(&mut self, statement: &Stmt) -> Lowered<Label> {
        self.move_to(statement);
        match statement {
            // These two bind their variables in the block around them, so they open no scope.
            Stmt::LocalAssignment(local) => self.local(local),
            Stmt::LocalFunction(local) => self.local_function(local),
            Stmt::Do(inner) => self.block(inner.block()),
            Stmt::FunctionCall(call) => self.chain(call.prefix(), call.suffixes()),
            Stmt::Assignment(assignment) => self.scope(|this| this.assignment(assignment)),
            Stmt::FunctionDeclaration(function) => self.scope(|this| this.declaration(function)),
            Stmt::If(conditional) => self.scope(|this| this.conditional(conditional)),
            Stmt::While(header) => self.scope(|this| this.while_loop(header)),
            Stmt::Repeat(header) => self.scope(|this| this.repeat_loop(header)),
            Stmt::NumericFor(header) => self.scope(|this| this.numeric_for(header)),
            Stmt::GenericFor(header) => self.scope(|this| this.generic_for(header)),
            Stmt::Goto(_) => self.add(Node::Unsupported("`goto`")),
            Stmt::Label(_) => self.nothing(),
            _ => self.other_dialect(),
        }
    }

    fn last_statement(&mut self, statement: &LastStmt) -> Lowered<Label> {
        self.move_to(statement);
        match statement {
            LastStmt::Return(last) => {
                self.scope(|this| this.expressions(last.returns()).map(Node::Return))
            }
            LastStmt::Break(_) if self.state.function.is_in_loop => self.add(Node::Break),
            LastStmt::Break(_) => self.error("break outside a loop"),
            _ => self.other_dialect(),
        }
    }

    fn nothing(&mut self) -> Lowered<Label> {
        self.add(Node::Block(Vec::new()))
    }

    fn local(&mut self, local: &ast::LocalAssignment) -> Lowered<Label> {
        // The values come first, because they cannot see the new variables.
        let values = self.expressions(local.expressions())?;
        let variables = local.names().iter().map(|name| self.bind(name)).collect();
        for attribute in local.attributes().flatten() {
            if self.read(attribute.name()) != "const" {
                return self.add(Node::Unsupported("`<close>`"));
            }
        }
        self.add(Node::Local { variables, values })
    }

    /// `local function f` means `local f; f = function`, so that the body can call `f`.
    fn local_function(&mut self, local: &ast::LocalFunction) -> Lowered<Label> {
        let variable = self.bind(local.name());
        let function = self.declared_function(local.function_token(), false, local.body())?;
        let target = self.name(local.name(), Use::Assign)?;
        let declare = self.add(Node::Local { variables: vec![variable], values: Vec::new() })?;
        let assign = self.add(Node::Assign { targets: vec![target], values: vec![function] })?;
        self.add(Node::Block(vec![declare, assign]))
    }

    fn assignment(&mut self, assignment: &ast::Assignment) -> Lowered<Node> {
        let mut targets = Vec::new();
        for target in assignment.variables() {
            targets.push(self.variable(target, Use::Assign)?);
        }
        Ok(Node::Assign { targets, values: self.expressions(assignment.expressions())? })
    }

    /// `function a.b:c()` means `a.b.c = function(self)`.
    fn declaration(&mut self, declaration: &ast::FunctionDeclaration) -> Lowered<Node> {
        let method = declaration.name().method_name();
        let path = Vec::from_iter(declaration.name().names().iter().chain(method));
        let (first, fields) = (path[0], &path[1..]);
        let mut target =
            self.name(first, if fields.is_empty() { Use::Assign } else { Use::Read })?;
        for field in fields {
            target = self.field(target, "field", field)?;
        }
        let keyword = declaration.function_token();
        let function = self.declared_function(keyword, method.is_some(), declaration.body())?;
        Ok(Node::Assign { targets: vec![target], values: vec![function] })
    }

    /// Each `elseif` is an `If` inside the one before it, so they are built from the last one back.
    fn conditional(&mut self, conditional: &ast::If) -> Lowered<Node> {
        let mut otherwise = match conditional.else_block() {
            Some(block) => self.block(block)?,
            None => self.nothing()?,
        };
        let else_ifs = conditional.else_if().map_or(&[][..], Vec::as_slice);
        for arm in else_ifs.iter().rev() {
            otherwise = self.scope(|this| this.arm(arm.condition(), arm.block(), otherwise))?;
        }
        self.deeper(else_ifs.len(), |this| {
            this.arm(conditional.condition(), conditional.block(), otherwise)
        })
    }

    fn arm(
        &mut self,
        test: &ast::Expression,
        then: &ast::Block,
        otherwise: Label,
    ) -> Lowered<Node> {
        Ok(Node::If { test: self.expression(test)?, then: self.block(then)?, otherwise })
    }

    /// Each round is `if test then body else break end`.
    fn while_loop(&mut self, header: &ast::While) -> Lowered<Node> {
        let test = self.expression(header.condition())?;
        let then = self.in_loop(|this| this.block(header.block()))?;
        let otherwise = self.add(Node::Break)?;
        Ok(Node::Loop(self.add(Node::If { test, then, otherwise })?))
    }

    /// The test sees the body's variables, so it ends the body, as `if test then break end`.
    fn repeat_loop(&mut self, header: &ast::Repeat) -> Lowered<Node> {
        let round = |this: &mut Lowering| {
            let mut statements = this.statements(header.block())?;
            let test = this.expression(header.until())?;
            let then = this.add(Node::Break)?;
            let otherwise = this.nothing()?;
            statements.push(this.add(Node::If { test, then, otherwise })?);
            Ok(Node::Block(statements))
        };
        Ok(Node::Loop(self.in_loop(|this| this.scope(round))?))
    }

    fn numeric_for(&mut self, header: &ast::NumericFor) -> Lowered<Node> {
        let start = self.expression(header.start())?;
        let limit = self.expression(header.end())?;
        let step = match header.step() {
            Some(step) => self.expression(step)?,
            None => self.constant(Atom::Int(1))?,
        };
        let variable = self.bind(header.index_variable());
        let body = self.in_loop(|this| this.block(header.block()))?;
        Ok(Node::NumericFor(NumericFor { variable, start, limit, step, body }))
    }

    fn generic_for(&mut self, header: &ast::GenericFor) -> Lowered<Node> {
        let iterator = self.expressions(header.expressions())?;
        let variables = header.names().iter().map(|name| self.bind(name)).collect();
        let body = self.in_loop(|this| this.block(header.block()))?;
        Ok(Node::GenericFor(GenericFor { variables, iterator, body }))
    }

    /// Lowers the body of a loop, and goes back to its header, where Lua reports the loop's errors.
    fn in_loop(&mut self, lower: impl FnOnce(&mut Self) -> Lowered<Label>) -> Lowered<Label> {
        let was_in_loop = replace(&mut self.state.function.is_in_loop, true);
        let header_line = self.state.place.line;
        let body = lower(self);
        self.state.function.is_in_loop = was_in_loop;
        self.state.place.line = header_line;
        body
    }
}
