//! From the parser's tree to ours.

use full_moon::ast::{self, Expression as E, FunctionArgs, LastStmt as Last, Stmt, Suffix};
use full_moon::tokenizer::{StringLiteralQuoteType, TokenReference as Token, TokenType};

use crate::{Node::*, Op::*, source::unescape, *};

#[derive(Default)]
pub struct Notes {
    pub places: Vec<Place>,
    pub literals: BTreeSet<Rc<[u8]>>,
    pub place: Place,
    /// The current function, its variable for `...`, and whether this is in one of its loops.
    function: (Label, Option<Label>, bool),
    depth: usize,
}

pub struct Lower<'a>(pub &'a mut Resolver<Node>, pub &'a mut Notes);

/// The parser's types have room for other dialects, which it has not been built to read.
const DIALECT: &str = "this is not Lua 5.4";

fn word(token: &Token) -> String {
    token.token().to_string()
}

impl Lower<'_> {
    pub fn chunk(&mut self, name: &str, source: &[u8]) -> Made {
        let source = source.strip_prefix("\u{feff}".as_bytes()).unwrap_or(source);
        // The parser recurses on brackets, and has no bound of its own.
        let change = |it| i64::from(b"({[".contains(it)) - i64::from(b")}]".contains(it));
        let depth = source.iter().try_fold(0, |n, it| (n < 50_000).then(|| n + change(it)));
        depth.ok_or_else(|| format!("{name}: nested too deeply"))?;
        let tree = full_moon::parse(&String::from_iter(source.iter().map(|&it| char::from(it))));
        let place = |it: &full_moon::Error| format!("{name}:{}: ", it.range().0.line());
        let tree = tree.map_err(|errors| place(&errors[0]) + &errors[0].error_message());
        self.1.place = Place { chunk: name.into(), ..Place::default() };
        self.lambda(vec!["...".into()], tree?.nodes())
    }

    /// A node that is a scope. The evaluator recurses on nodes, so their depth is bounded.
    fn scope(&mut self, make: impl FnOnce(&mut Lower) -> Made<Node>) -> Made {
        self.deeper(1, |Lower(names, notes)| {
            let label = names.node(|names| make(&mut Lower(names, notes)))?;
            notes.places.resize(notes.places.len().max(label.index() + 1), Place::default());
            notes.places[label.index()] = notes.place.clone();
            Ok(label)
        })
    }

    fn deeper<T>(&mut self, levels: usize, make: impl FnOnce(&mut Self) -> Made<T>) -> Made<T> {
        self.1.depth += levels;
        let made = if self.1.depth > 1000 { self.error("nested too deeply") } else { make(self) };
        self.1.depth -= levels;
        made
    }

    fn add(&mut self, node: Node) -> Made {
        self.scope(|_| Ok(node))
    }

    fn named(&mut self, node: Node, role: &str, name: &str) -> Made {
        self.add(node).inspect(|it| self.1.places[it.index()].name = format!(" ({role} '{name}')"))
    }

    fn error<T>(&self, message: &str) -> Made<T> {
        Err(format!("{}:{}: {message}", self.1.place.chunk, self.1.place.line))
    }

    fn go(&mut self, to: &impl full_moon::node::Node) {
        self.1.place.line = to.start_position().map_or(0, |it| it.line());
    }

    /// Moves to the line of a token, and gives its text.
    fn at(&mut self, token: &Token) -> String {
        (self.go(token), word(token)).1
    }

    fn constant(&mut self, atom: Atom) -> Made {
        self.1.literals.extend(plain(&atom).filter(|_| atom.kind() == "string"));
        self.add(Constant(atom.into()))
    }

    fn field(&mut self, object: Label, role: &str, name: &Token) -> Made {
        let name = self.at(name);
        self.constant(text(&name)).and_then(|key| self.named(Index(object, key), role, &name))
    }

    fn name(&mut self, token: &Token, is_target: bool) -> Made {
        let (name, function) = (&self.at(token), self.1.function.0);
        match if is_target { self.0.assign(name) } else { self.0.resolve(name) } {
            Ok(x) if is_target && x == REGISTRY[0] => self.add(Refused("a change of `_ENV`")),
            Ok(x) => self.named(Var(x), if x < function { "upvalue" } else { "local" }, name),
            _ if &*self.1.place.chunk == LIBRARY => self.constant(Builtin(name.as_str().into())),
            _ => {
                let globals = self.scope(|l| l.0.resolve("_ENV").map(Var).map_err(|it| it.name))?;
                self.field(globals, "global", token)
            }
        }
    }

    fn bind<'t>(&mut self, names: impl IntoIterator<Item = &'t Token>) -> Vec<Label> {
        names.into_iter().map(|name| self.0.bind(name.token())).collect()
    }

    /// Code that may call built-ins, and so needs the registry.
    pub fn body(&mut self, make: impl FnOnce(&mut Lower) -> Made<Node>) -> Made {
        self.scope(|this| (REGISTRY.map(|x| this.0.mention(x)), make(this)).1)
    }

    fn lambda(&mut self, names: impl IntoIterator<Item = String>, block: &ast::Block) -> Made {
        let (outer, line, names) = (self.1.function, self.1.place.line, Vec::from_iter(names));
        let around = replace(&mut self.1.place.function, line);
        let lambda = self.scope(|this| {
            let mut params = Vec::from_iter(names.iter().map(|name| this.0.bind(name)));
            let varargs = params.pop_if(|_| names.last().is_some_and(|it| it == "..."));
            this.1.function = (this.0.here(), varargs, false);
            Ok(Lambda(params, varargs, this.body(|this| this.statements(block, None))?))
        });
        (self.1.function, self.1.place.function) = (outer, around);
        lambda
    }

    fn function(&mut self, keyword: &Token, has_self: bool, body: &ast::FunctionBody) -> Made {
        let names = body.parameters().iter().flat_map(full_moon::node::Node::tokens).map(word);
        self.go(keyword);
        self.lambda(has_self.then(|| "self".into()).into_iter().chain(names), body.block())
    }

    /// A block, and then the test of a `repeat`, which sees the block's variables.
    fn statements(&mut self, block: &ast::Block, until: Option<&E>) -> Made<Node> {
        let mut all = block.stmts().map(|it| self.statement(it)).collect::<Made<Vec<_>>>()?;
        match block.last_stmt().inspect(|it| self.go(it)) {
            Some(Last::Return(it)) => all.push(self.scope(|l| l.list(it.returns()).map(Return))?),
            Some(_) if self.1.function.2 => all.push(self.add(Break)?),
            Some(_) => return self.error("break outside a loop"),
            None => {}
        }
        if let Some(test) = until {
            let test = If(self.expression(test)?, self.add(Break)?, self.add(Block(vec![]))?);
            all.push(self.add(test)?);
        }
        Ok(Block(all))
    }

    fn block(&mut self, block: &ast::Block) -> Made {
        self.scope(|this| this.statements(block, None))
    }

    /// The body of a loop.
    fn round(&mut self, block: &ast::Block, until: Option<&E>) -> Made {
        let (in_loop, line) = (replace(&mut self.1.function.2, true), self.1.place.line);
        let body = self.scope(|this| this.statements(block, until));
        (self.1.function.2, self.1.place.line) = (in_loop, line);
        body
    }

    fn statement(&mut self, statement: &Stmt) -> Made {
        self.go(statement);
        let node = match statement {
            Stmt::Do(it) => return self.block(it.block()),
            Stmt::FunctionCall(it) => return self.chain(it.prefix(), it.suffixes().collect()),
            Stmt::LocalAssignment(it) => {
                let (values, variables) = (self.list(it.expressions())?, self.bind(it.names()));
                let closes = it.attributes().flatten().any(|it| self.at(it.name()) != "const");
                if closes { Refused("`<close>`") } else { Local(variables, values) }
            }
            Stmt::LocalFunction(it) => {
                let local = Local(self.bind([it.name()]), vec![]);
                let function = self.function(it.function_token(), false, it.body())?;
                let assign = Assign(vec![self.name(it.name(), true)?], vec![function]);
                Block(vec![self.add(local)?, self.add(assign)?])
            }
            _ => return self.scope(|this| this.compound(statement)),
        };
        self.add(node)
    }

    /// A statement whose variables end with it.
    fn compound(&mut self, statement: &Stmt) -> Made<Node> {
        Ok(match statement {
            Stmt::Assignment(it) => {
                let targets = it.variables().iter().map(|it| self.var(it, true));
                Assign(targets.collect::<Made<_>>()?, self.list(it.expressions())?)
            }
            Stmt::FunctionDeclaration(it) => {
                let method = it.name().method_name();
                let path = Vec::from_iter(it.name().names().iter().chain(method));
                let first = self.name(path[0], path.len() == 1)?;
                let target = path[1..].iter().try_fold(first, |of, it| self.field(of, "field", it));
                let function = self.function(it.function_token(), method.is_some(), it.body())?;
                Assign(vec![target?], vec![function])
            }
            Stmt::If(it) => {
                let (others, empty) = (it.else_if().map_or(&[][..], Vec::as_slice), <_>::default());
                let last = self.block(it.else_block().unwrap_or(&empty))?;
                let rest = others.iter().try_rfold(last, |no, it| {
                    self.scope(|this| this.arm(it.condition(), it.block(), no))
                });
                self.deeper(others.len(), |this| this.arm(it.condition(), it.block(), rest?))?
            }
            Stmt::While(it) => {
                let test = self.expression(it.condition())?;
                let round = If(test, self.round(it.block(), None)?, self.add(Break)?);
                Loop(self.add(round)?)
            }
            Stmt::Repeat(it) => Loop(self.round(it.block(), Some(it.until()))?),
            Stmt::NumericFor(it) => {
                let mut range = self.list([it.start(), it.end()].into_iter().chain(it.step()))?;
                range.push(self.constant(Int(1))?);
                let x = self.bind([it.index_variable()])[0];
                NumericFor(x, [range[0], range[1], range[2]], self.round(it.block(), None)?)
            }
            Stmt::GenericFor(it) => {
                let iterator = self.list(it.expressions())?;
                GenericFor(self.bind(it.names()), iterator, self.round(it.block(), None)?)
            }
            Stmt::Goto(_) => Refused("`goto`"),
            Stmt::Label(_) => Block(vec![]),
            _ => return self.error(DIALECT),
        })
    }

    fn arm(&mut self, test: &E, yes: &ast::Block, no: Label) -> Made<Node> {
        Ok(If(self.expression(test)?, self.block(yes)?, no))
    }

    fn list<'e>(&mut self, all: impl IntoIterator<Item = &'e E>) -> Made<Vec<Label>> {
        all.into_iter().map(|it| self.expression(it)).collect()
    }

    fn var(&mut self, var: &ast::Var, is_target: bool) -> Made {
        match var {
            ast::Var::Expression(it) => self.chain(it.prefix(), it.suffixes().collect()),
            ast::Var::Name(it) => self.name(it, is_target),
            _ => self.error(DIALECT),
        }
    }

    /// An expression with indices and calls after it.
    fn chain(&mut self, prefix: &ast::Prefix, suffixes: Vec<&Suffix>) -> Made {
        let first = self.deeper(suffixes.len(), |this| match prefix {
            ast::Prefix::Expression(it) => this.expression(it),
            ast::Prefix::Name(it) => this.name(it, false),
            _ => this.error(DIALECT),
        });
        suffixes.iter().try_fold(first?, |so_far, suffix| match suffix {
            Suffix::Index(ast::Index::Dot { name, .. }) => self.field(so_far, "field", name),
            Suffix::Index(ast::Index::Brackets { expression: key, .. }) => {
                self.expression(key).and_then(|key| self.named(Index(so_far, key), "field", "?"))
            }
            Suffix::Call(ast::Call::AnonymousCall(args)) => {
                self.scope(|this| Ok(Call(so_far, None, this.arguments(args)?)))
            }
            Suffix::Call(ast::Call::MethodCall(it)) => {
                let (name, args) = (self.at(it.name()), self.arguments(it.args())?);
                self.named(Call(so_far, Some(string(&name)), args), "method", &name)
            }
            _ => self.error(DIALECT),
        })
    }

    fn arguments(&mut self, args: &FunctionArgs) -> Made<Vec<Label>> {
        let line = self.1.place.line;
        let args = match args {
            FunctionArgs::Parentheses { arguments, .. } => self.list(arguments),
            FunctionArgs::String(it) => self.list([&E::String(it.clone())]),
            FunctionArgs::TableConstructor(it) => Ok(vec![self.scope(|this| this.table(it))?]),
            _ => self.error(DIALECT),
        };
        args.inspect(|_| self.1.place.line = line)
    }

    fn literal(&mut self, token: &Token) -> Made {
        let atom = match (token.token_type(), &*self.at(token), self.1.function.1) {
            (TokenType::StringLiteral { literal, quote_type, .. }, ..) => {
                unescape(literal, *quote_type == StringLiteralQuoteType::Brackets).map(text)
            }
            (_, "...", Some(x)) => return self.scope(|this| Ok(Varargs(this.0.mention(x)))),
            (_, "...", None) => return self.error("cannot use '...' outside a vararg function"),
            (_, "nil", _) => Some(Nil),
            (_, word, _) => word.parse().ok().map(Bool).or_else(|| numeral(word.as_bytes())),
        };
        if let Some(atom) = atom { self.constant(atom) } else { self.error("malformed literal") }
    }

    fn table(&mut self, table: &ast::TableConstructor) -> Made<Node> {
        use ast::Field::*;
        let mut fields = Vec::new();
        for field in table.fields() {
            let (key, value) = match field {
                NoKey(value) => (None, value),
                ExpressionKey { key, value, .. } => (Some(self.expression(key)), &**value),
                NameKey { key, value, .. } => (Some(self.constant(text(word(key)))), &**value),
                _ => return self.error(DIALECT),
            };
            fields.push((key.transpose()?, self.expression(value)?));
        }
        let open = fields.pop_if(|(key, _)| key.is_none()).map(|(_, value)| value);
        Ok(Constructor(fields, open))
    }

    fn expression(&mut self, expression: &E) -> Made {
        match expression {
            E::Number(it) | E::String(it) | E::Symbol(it) => self.literal(it),
            E::Var(it) => self.var(it, false),
            E::FunctionCall(it) => self.chain(it.prefix(), it.suffixes().collect()),
            E::TableConstructor(it) => self.scope(|this| this.table(it)),
            E::Function(it) => self.function(it.function_token(), false, it.body()),
            E::Parentheses { expression: it, .. } => self.scope(|l| l.expression(it).map(First)),
            E::UnaryOperator { unop, expression } => self.scope(|this| {
                let ops = [("#", Len), ("-", Unm), ("~", BNot)];
                let op = ops.into_iter().find(|(symbol, _)| *symbol == this.at(unop.token()));
                this.expression(expression).map(|it| op.map_or(Not(it), |(_, op)| Unary(op, it)))
            }),
            E::BinaryOperator { lhs, binop, rhs } => self.scope(|l| l.binary(lhs, binop, rhs)),
            _ => self.error(DIALECT),
        }
    }

    fn binary(&mut self, left: &E, op: &ast::BinOp, right: &E) -> Made<Node> {
        let symbols = "+ - * / ^ // % & | ~ << >> .. < <= == > >=".split(' ');
        let ops = [Add, Sub, Mul, Div, Pow, IDiv, Mod, BAnd, BOr, BXor, Shl, Shr];
        let mut ops = symbols.zip(ops.into_iter().chain([Concat, Lt, Le, Eq, Lt, Le]));
        let (symbol, a, b) = (self.at(op.token()), self.expression(left)?, self.expression(right)?);
        Ok(match ops.find(|(known, _)| *known == symbol) {
            Some((_, op)) => Binary(op, a, b, symbol == ">" || symbol == ">="),
            None if symbol == "~=" => Not(self.add(Binary(Eq, a, b, false))?),
            None => ShortCircuit(symbol == "or", a, b),
        })
    }
}
