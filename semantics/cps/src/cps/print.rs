//! Prints a program, one procedure after another, so that nothing nests deeply.

use std::fmt::{self, Display, Formatter, Write};

use aam_datum::{Datum, DatumId};
use aam_monads::Label;
use aam_primitives::{Kinds, Literal};
use rustc_hash::FxHashSet;

use crate::{Atom, Call, Kont, Op, Program, Stmt};

/// Variables end in their label, blocks are `k` and theirs, and `return` is the continuation of the
/// procedure. A variable that tests have narrowed is followed by its kinds.
impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let printer = Printer(self);
        f.write_str("program\n")?;
        printer.blocks(f, self.entry())?;
        let mut lambdas: Vec<_> = self.lambdas().collect();
        lambdas.sort_by_key(|(label, _)| *label);
        for (label, lambda) in lambdas {
            for clause in &lambda.clauses {
                let params = clause.params.iter().map(|&x| printer.variable(x));
                let rest = clause.rest.map(|x| format!(". {}", printer.variable(x)));
                let params: Vec<_> = params.chain(rest).collect();
                writeln!(f, "\n{} ({})", printer.atom(&Atom::Lam(label)), params.join(" "))?;
                printer.blocks(f, clause.body)?;
            }
        }
        Ok(())
    }
}

struct Printer<'p>(&'p Program);

impl Printer<'_> {
    fn blocks(&self, f: &mut Formatter<'_>, entry: Label) -> fmt::Result {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![entry]);
        while let Some(label) = pending.pop() {
            let block = self.0.block(label);
            if label != entry {
                let param = block.param.map(|x| self.variable(x)).unwrap_or_default();
                writeln!(f, "  k{} ({param})", label.0)?;
            }
            let mut next = Vec::new();
            for stmt in &block.stmts {
                writeln!(f, "    {}", self.stmt(stmt))?;
                if let Stmt::Capture(_, kont) = stmt {
                    next.extend(kont.frame());
                }
            }
            writeln!(f, "    {}", self.call(&block.call))?;
            match block.call {
                Call::If(_, yes, no) => next.extend([no, yes]),
                Call::App { kont, .. } | Call::Ret(kont, _) => next.extend(kont.frame()),
                _ => {}
            }
            pending.extend(next.into_iter().filter(|&block| seen.insert(block)));
        }
        Ok(())
    }

    fn stmt(&self, stmt: &Stmt) -> String {
        let name = |x: &Label| self.variable(*x);
        match stmt {
            Stmt::Let(Some(x), op) => format!("(let {} {})", name(x), self.op(op)),
            Stmt::Let(None, op) => self.op(op),
            Stmt::Fix(procedures) => {
                let each = procedures.iter().map(|(x, lambda)| {
                    format!(" ({} {})", name(x), self.atom(&Atom::Lam(*lambda)))
                });
                format!("(fix{})", each.collect::<String>())
            }
            Stmt::Declare(x) => format!("(declare {})", name(x)),
            Stmt::Set(x, value) => format!("(set! {} {})", name(x), self.atom(value)),
            Stmt::Defined(_, x) => format!("(defined? {})", name(x)),
            Stmt::Capture(k, to) => format!("(capture {} {})", name(k), kont(*to)),
        }
    }

    fn op(&self, op: &Op) -> String {
        match op {
            Op::Atom(atom) => self.atom(atom),
            Op::Prim(_, prim, args) => {
                format!("({}{})", prim.name(self.0.records()), self.atoms(args))
            }
            Op::Quote(_, datum) => {
                let mut text = String::from("'");
                self.datum(*datum, &mut text);
                text
            }
        }
    }

    fn call(&self, call: &Call) -> String {
        match call {
            Call::If(test, yes, no) => format!("(if {} k{} k{})", self.atom(test), yes.0, no.0),
            Call::App { f, args, spread, kont: to, .. } => {
                let apply = if spread.is_some() { "apply " } else { "" };
                let args = self.atoms(args.iter().chain(spread));
                format!("({apply}{}{args} {})", self.atom(f), kont(*to))
            }
            Call::Ret(to, value) => format!("({} {})", kont(*to), self.atom(value)),
            Call::Throw(k, value) => format!("(throw {} {})", self.variable(*k), self.atom(value)),
            Call::Unbound(_, name) => format!("(unbound {})", name.as_str().escape_debug()),
            Call::Halt(value) => format!("(halt {})", self.atom(value)),
        }
    }

    fn atoms<'a>(&self, atoms: impl IntoIterator<Item = &'a Atom>) -> String {
        atoms.into_iter().map(|atom| format!(" {}", self.atom(atom))).collect()
    }

    fn atom(&self, atom: &Atom) -> String {
        match *atom {
            Atom::Lit(id) => match &self.0.literals()[id.0 as usize] {
                Literal::Prim(prim) => prim.name(self.0.records()).to_owned(),
                quoted @ (Literal::Symbol(_) | Literal::Null) => format!("'{quoted}"),
                literal => literal.to_string(),
            },
            Atom::Var(x, Kinds::ANY) => self.variable(x),
            Atom::Var(x, kinds) => {
                let few = kinds.iter().count() < 32;
                let (sign, shown) = if few { ("", kinds) } else { ("not ", !kinds) };
                let word = |kind: Kinds| match kind {
                    Kinds::FALSE => "#f",
                    Kinds::TRUE => "#t",
                    _ => kind.word(),
                };
                let mut words: Vec<_> = shown.iter().map(word).collect();
                words.dedup();
                format!("{}{{{sign}{}}}", self.variable(x), words.join(" "))
            }
            Atom::Lam(label) => {
                let name = self.0.lambda(label).name.map_or("", |name| name.as_str());
                format!("λ{}.{}", name.escape_debug(), label.0)
            }
        }
    }

    fn variable(&self, x: Label) -> String {
        format!("{}.{}", self.0.variable(x).name.as_str().escape_debug(), x.0)
    }

    /// Cuts a long datum short, which also bounds the recursion on a deep or circular one.
    fn datum(&self, id: DatumId, text: &mut String) {
        const WIDTH: usize = 60;
        let (open, items, tail) = match &self.0.data()[id] {
            Datum::List(items, tail) => ("(", items, *tail),
            Datum::Vector(items) => ("#(", items, None),
            atom => {
                _ = Literal::of(atom).map(|literal| write!(text, "{literal}"));
                return;
            }
        };
        text.push_str(open);
        for (i, &item) in items.iter().chain(&tail).enumerate() {
            text.push_str(if i == items.len() {
                " . "
            } else if i > 0 {
                " "
            } else {
                ""
            });
            if text.len() > WIDTH {
                text.push('…');
                break;
            }
            self.datum(item, text);
        }
        text.push(')');
    }
}

fn kont(kont: Kont) -> String {
    kont.frame().map_or_else(|| "return".to_owned(), |block| format!("k{}", block.0))
}
