//! The syntax tree to instructions.

use super::code::Instruction;
use super::syntax::{
    Block, Expression, ExpressionKind, Function, Infix, Literal, Statement, StatementKind,
};
use super::{Code, Op, Operator, Position, Program};

#[derive(Default)]
struct Compiler {
    instructions: Vec<Instruction>,
    slots: Vec<Option<usize>>,
    literals: Vec<Literal>,
    /// The size of the frame here.
    depth: usize,
}

impl Code {
    pub fn compile(program: Program) -> Code {
        let slots = vec![None; program.variables.len()];
        let mut compiler = Compiler { slots, ..Compiler::default() };
        compiler.emit(Op::Start, program.functions[program.main].at);
        let mut entries = Vec::new();
        for function in &program.functions {
            entries.push(compiler.here());
            compiler.function(function);
        }
        let Compiler { instructions, slots, literals, .. } = compiler;
        Code { program, instructions, entries, slots, literals }
    }
}

impl Compiler {
    fn function(&mut self, function: &Function) {
        self.depth = function.parameters.len();
        for (slot, &parameter) in function.parameters.iter().enumerate() {
            self.declare(parameter, slot, function.at);
        }
        self.block(&function.body);
        self.leave(function.body.end);
    }

    fn block(&mut self, block: &Block) {
        let outer = self.depth;
        for statement in &block.statements {
            self.statement(statement);
        }
        if self.depth > outer {
            self.emit(Op::Pop(self.depth - outer), block.end);
        }
    }

    fn statement(&mut self, &Statement { ref kind, at }: &Statement) {
        match kind {
            StatementKind::Block(block) => self.block(block),
            StatementKind::Local(variable, value) => {
                match value {
                    Some(value) => self.expression(value),
                    None => self.emit(Op::Reserve, at),
                }
                self.declare(*variable, self.depth - 1, at);
            }
            StatementKind::If(test, yes, no) => {
                self.expression(test);
                let skip_yes = self.emit_forward(Op::JumpUnless, at);
                self.statement(yes);
                match no {
                    Some(no) => {
                        let skip_no = self.emit_forward(Op::Jump, at);
                        self.land(skip_yes);
                        self.statement(no);
                        self.land(skip_no);
                    }
                    None => self.land(skip_yes),
                }
            }
            StatementKind::While(test, body) => {
                let again = self.here();
                self.expression(test);
                let exit = self.emit_forward(Op::JumpUnless, at);
                self.statement(body);
                self.emit(Op::Jump(again), at);
                self.land(exit);
            }
            StatementKind::Spawn(body) => {
                let parent = self.emit_forward(Op::Spawn, at);
                self.statement(body);
                let end = match &body.kind {
                    StatementKind::Block(block) => block.end,
                    _ => at,
                };
                self.leave(end);
                self.land(parent);
            }
            StatementKind::Assign(variable, value) => self.consume(value, Op::Store(*variable), at),
            StatementKind::Evaluate(value) => self.consume(value, Op::Pop(1), at),
            StatementKind::Return(value) => self.consume(value, Op::Return, at),
            StatementKind::Print(value) => self.consume(value, Op::Print, at),
            StatementKind::Acquire(value) => self.consume(value, Op::Acquire, at),
            StatementKind::Release(value) => self.consume(value, Op::Release, at),
            StatementKind::Mark(mark, value) => self.consume(value, Op::Mark(*mark), at),
        }
    }

    fn expression(&mut self, &Expression { ref kind, at }: &Expression) {
        match kind {
            ExpressionKind::Literal(literal) => self.push(literal.clone(), at),
            ExpressionKind::Variable(variable) => self.emit(Op::Load(*variable), at),
            &ExpressionKind::Call(function, ref arguments) => {
                for argument in arguments {
                    self.expression(argument);
                }
                self.emit(Op::Call { function, arguments: arguments.len() }, at);
            }
            ExpressionKind::Lock(number) => self.consume(number, Op::Lock, at),
            ExpressionKind::Not(operand) => {
                self.expression(operand);
                self.compare_with(false, at);
            }
            ExpressionKind::Chain(first, rest) => {
                self.expression(first);
                for (infix, right) in rest {
                    match infix.kind {
                        Infix::Strict(op) => self.consume(right, Op::Apply(op), infix.at),
                        lazy => self.short_circuit(lazy == Infix::Or, right, infix.at),
                    }
                }
            }
        }
    }

    /// If the left operand is `decisive`, that is the value. If not, the right one is.
    fn short_circuit(&mut self, decisive: bool, right: &Expression, at: Position) {
        if decisive {
            self.compare_with(false, at);
        }
        let decided = self.emit_forward(Op::JumpUnless, at);
        self.expression(right);
        self.compare_with(true, at);
        let done = self.emit_forward(Op::Jump, at);
        self.land(decided);
        self.depth -= 1;
        self.push(Literal::Bool(decisive), at);
        self.land(done);
    }

    /// This also makes it a type error if the operand is no boolean.
    fn compare_with(&mut self, truth: bool, at: Position) {
        self.push(Literal::Bool(truth), at);
        self.emit(Op::Apply(Operator::Equal), at);
    }

    fn declare(&mut self, variable: usize, slot: usize, at: Position) {
        self.slots[variable] = Some(slot);
        self.emit(Op::Declare(variable), at);
    }

    fn leave(&mut self, at: Position) {
        self.push(Literal::Nothing, at);
        self.emit(Op::Return, at);
    }

    fn push(&mut self, literal: Literal, at: Position) {
        self.emit(Op::Push(self.literals.len()), at);
        self.literals.push(literal);
    }

    /// Evaluates an instruction's last operand, and emits the instruction.
    fn consume(&mut self, operand: &Expression, op: Op, at: Position) {
        self.expression(operand);
        self.emit(op, at);
    }

    /// The address of the next instruction.
    fn here(&self) -> usize {
        self.instructions.len()
    }

    fn emit(&mut self, op: Op, position: Position) {
        self.instructions.push(Instruction { op, position, depth: self.depth });
        self.depth = match op {
            Op::Push(_) | Op::Reserve | Op::Load(_) => self.depth + 1,
            Op::Pop(count) => self.depth - count,
            Op::Call { arguments, .. } => self.depth - arguments + 1,
            Op::Start | Op::Declare(_) | Op::Lock | Op::Jump(_) | Op::Spawn(_) => self.depth,
            Op::Store(_) | Op::Apply(_) | Op::JumpUnless(_) | Op::Return => self.depth - 1,
            Op::Print | Op::Acquire | Op::Release | Op::Mark(_) => self.depth - 1,
        };
    }

    /// Emits a jump whose target is not known yet, and gives its address for [`land`](Self::land).
    fn emit_forward(&mut self, jump: fn(usize) -> Op, at: Position) -> usize {
        let address = self.here();
        self.emit(jump(0), at);
        address
    }

    /// Makes an earlier jump come here.
    fn land(&mut self, jump: usize) {
        let here = self.here();
        if let Op::Jump(to) | Op::JumpUnless(to) | Op::Spawn(to) = &mut self.instructions[jump].op {
            *to = here;
        }
    }
}
