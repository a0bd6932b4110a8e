//! Parsing blocks and statements.

use super::Parser;
use super::scope::Attribute;
use crate::read::lexer::{Parsed, Token};
use crate::read::tree::{
    Block, Expression, ExpressionKind, Function, Statement, StatementKind, Suffix, SuffixKind,
};
use crate::value::Atom;

impl<'s> Parser<'s> {
    pub(super) fn block(&mut self) -> Parsed<Block<'s>> {
        self.block_with(&[])
    }

    /// A block that starts with these variables in scope.
    pub(super) fn block_with(&mut self, names: &[&'s str]) -> Parsed<Block<'s>> {
        self.scoped(|this| {
            for name in names {
                this.declare(name, Attribute::None);
            }
            this.statements()
        })
    }

    fn statements(&mut self) -> Parsed<Block<'s>> {
        let mut block = Vec::new();
        while !self.is_at_end_of_block() {
            let is_last = self.symbol() == "return";
            self.statement(&mut block)?;
            if is_last {
                break;
            }
        }
        Ok(block)
    }

    fn is_at_end_of_block(&self) -> bool {
        matches!(self.token, Token::End | Token::Symbol("end" | "else" | "elseif" | "until"))
    }

    /// Adds the next statement to a block, unless it is empty.
    fn statement(&mut self, block: &mut Block<'s>) -> Parsed<()> {
        let line = self.line();
        self.enter_level()?;
        if self.take("::")? {
            self.label(line, block)?;
        } else if self.take("for")? {
            block.push(self.for_loop(line)?);
        } else if !self.take(";")? {
            block.push(Statement { line, kind: self.other_statement(line)? });
        }
        self.levels -= 1;
        Ok(())
    }

    fn other_statement(&mut self, line: usize) -> Parsed<StatementKind<'s>> {
        let after_keyword: fn(&mut Self, usize) -> Parsed<StatementKind<'s>> = match self.symbol() {
            "if" => Self::conditional,
            "while" => Self::while_loop,
            "repeat" => Self::repeat_loop,
            "do" => Self::do_block,
            "function" => Self::function_statement,
            "local" => |this, _| this.local(),
            "return" => |this, _| this.return_statement(),
            "break" => |this, line| Ok(this.break_statement(line)),
            "goto" => |this, _| this.goto_statement(),
            _ => return self.call_or_assignment(),
        };
        self.advance()?;
        after_keyword(self, line)
    }

    /// The empty statements and the labels after a label come first, to see whether it ends its
    /// block. It does not before `until`, whose test is in the scope of the block's variables.
    fn label(&mut self, line: usize, block: &mut Block<'s>) -> Parsed<()> {
        let name = self.name()?;
        self.expect("::")?;
        while matches!(self.symbol(), ";" | "::") {
            self.statement(block)?;
        }
        let ends_block = self.is_at_end_of_block() && self.symbol() != "until";
        let number = self.declare_label(name, line, ends_block)?;
        block.push(Statement { line, kind: StatementKind::Label(number) });
        Ok(())
    }

    fn conditional(&mut self, line: usize) -> Parsed<StatementKind<'s>> {
        let mut arms = Vec::new();
        while arms.is_empty() || self.take("elseif")? {
            let test = self.expression()?;
            self.expect("then")?;
            arms.push((test, self.block()?));
        }
        let otherwise = if self.take("else")? { self.block()? } else { Vec::new() };
        self.close("end", "if", line)?;
        Ok(StatementKind::If { arms, otherwise })
    }

    fn do_block(&mut self, line: usize) -> Parsed<StatementKind<'s>> {
        let block = self.block()?;
        self.close("end", "do", line)?;
        Ok(StatementKind::Do(block))
    }

    fn while_loop(&mut self, line: usize) -> Parsed<StatementKind<'s>> {
        let test = self.expression()?;
        Ok(StatementKind::While(test, self.loop_body(&[], "while", line)?))
    }

    fn repeat_loop(&mut self, line: usize) -> Parsed<StatementKind<'s>> {
        let round = |this: &mut Self| {
            let mut block = this.statements()?;
            this.close("until", "repeat", line)?;
            let test = this.expression()?;
            block.push(Statement { line: test.line, kind: StatementKind::Until(test) });
            Ok(block)
        };
        self.in_loop(|this| this.scoped(round)).map(StatementKind::Repeat)
    }

    fn for_loop(&mut self, line: usize) -> Parsed<Statement<'s>> {
        let name = self.name()?;
        match self.symbol() {
            "=" => self.numeric_for(name, line),
            "," | "in" => self.generic_for(name, line),
            _ => self.lexer.error_near("'=' or 'in' expected"),
        }
    }

    fn numeric_for(&mut self, name: &'s str, for_line: usize) -> Parsed<Statement<'s>> {
        self.expect("=")?;
        let start = self.expression()?;
        self.expect(",")?;
        let limit = self.expression()?;
        let step = if self.take(",")? {
            self.expression()?
        } else {
            Expression { line: for_line, kind: ExpressionKind::Constant(Atom::Int(1)) }
        };
        let range = Box::new([start, limit, step]);
        let line = self.line();
        let body = self.loop_body(&[name], "for", for_line)?;
        Ok(Statement { line, kind: StatementKind::NumericFor { name, range, body } })
    }

    fn generic_for(&mut self, first: &'s str, for_line: usize) -> Parsed<Statement<'s>> {
        let mut names = vec![first];
        while self.take(",")? {
            names.push(self.name()?);
        }
        self.expect("in")?;
        let line = self.line();
        let iterator = self.expressions()?;
        let body = self.loop_body(&names, "for", for_line)?;
        Ok(Statement { line, kind: StatementKind::GenericFor { names, iterator, body } })
    }

    fn loop_body(&mut self, names: &[&'s str], keyword: &str, line: usize) -> Parsed<Block<'s>> {
        self.expect("do")?;
        let body = self.in_loop(|this| this.block_with(names))?;
        self.close("end", keyword, line)?;
        Ok(body)
    }

    /// `function a.b:c()` means `a.b.c = function(self)`.
    fn function_statement(&mut self, line: usize) -> Parsed<StatementKind<'s>> {
        let name = self.name()?;
        self.locals.mention(name);
        let mut fields = Vec::new();
        let mut is_method = false;
        while !is_method && matches!(self.symbol(), "." | ":") {
            is_method = self.advance()? == Token::Symbol(":");
            fields.push(Suffix { line, kind: SuffixKind::Field(self.name()?) });
        }
        let function = self.function(line, is_method)?;
        let target = Expression { line, kind: ExpressionKind::Name(name) }.followed_by(fields);
        self.check_target(&target)?;
        Ok(StatementKind::Assign { targets: vec![target], values: vec![as_expression(function)] })
    }

    fn local(&mut self) -> Parsed<StatementKind<'s>> {
        if self.take("function")? {
            return self.local_function();
        }
        let (mut names, mut attributes, mut closed) = (Vec::new(), Vec::new(), None);
        while names.is_empty() || self.take(",")? {
            let name = self.name()?;
            let attribute = self.attribute()?;
            if attribute == Attribute::Close && closed.replace(names.len()).is_some() {
                return self.lexer.error("multiple to-be-closed variables in local list");
            }
            names.push(name);
            attributes.push(attribute);
        }
        let values = if self.take("=")? { self.expressions()? } else { Vec::new() };
        for (name, attribute) in names.iter().zip(attributes) {
            self.declare(name, attribute);
        }
        Ok(StatementKind::Local { names, closed, values })
    }

    fn attribute(&mut self) -> Parsed<Attribute> {
        if !self.take("<")? {
            return Ok(Attribute::None);
        }
        let name = self.name()?;
        self.expect(">")?;
        match name {
            "const" => Ok(Attribute::Const),
            "close" => Ok(Attribute::Close),
            _ => self.lexer.error(format!("unknown attribute '{name}'")),
        }
    }

    fn local_function(&mut self) -> Parsed<StatementKind<'s>> {
        let name = self.name()?;
        self.declare(name, Attribute::None);
        let function = self.function(self.line(), false)?;
        if self.locals.find(name).is_some_and(|local| local.is_mentioned) {
            return Ok(StatementKind::RecursiveFunction(name, function));
        }
        let values = vec![as_expression(function)];
        Ok(StatementKind::Local { names: vec![name], closed: None, values })
    }

    fn return_statement(&mut self) -> Parsed<StatementKind<'s>> {
        let is_bare = self.is_at_end_of_block() || self.symbol() == ";";
        let values = if is_bare { Vec::new() } else { self.expressions()? };
        self.take(";")?;
        Ok(StatementKind::Return(values))
    }

    fn call_or_assignment(&mut self) -> Parsed<StatementKind<'s>> {
        let first = self.suffixed_expression()?;
        if !matches!(self.symbol(), "=" | ",") {
            if !first.is_call() {
                return self.lexer.error_near("syntax error");
            }
            return Ok(StatementKind::Call(first));
        }
        self.check_target(&first)?;
        let mut targets = vec![first];
        // Lua counts each further target as a level.
        let outer_levels = self.levels;
        while self.take(",")? {
            let target = self.suffixed_expression()?;
            self.enter_level()?;
            self.check_target(&target)?;
            targets.push(target);
        }
        self.expect("=")?;
        let values = self.expressions()?;
        self.levels = outer_levels;
        Ok(StatementKind::Assign { targets, values })
    }

    fn check_target(&mut self, target: &Expression) -> Parsed<()> {
        match (&target.kind, target.last_suffix()) {
            (ExpressionKind::Name(name), _) => self.check_not_constant(name),
            (_, Some(SuffixKind::Field(_) | SuffixKind::Index(_))) => Ok(()),
            _ => self.lexer.error_near("syntax error"),
        }
    }
}

fn as_expression(function: Function) -> Expression {
    Expression { line: function.line, kind: ExpressionKind::Function(Box::new(function)) }
}
