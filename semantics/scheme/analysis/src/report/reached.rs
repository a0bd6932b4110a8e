//! The blocks that an analysis has reached, each with the procedure that it belongs to.

use aam_analyses::Label;
use aam_cps::{Atom, Block, Call, Op, Stmt};

use crate::{Numbers, Report};

/// The procedures around a block. Both are `None` at the top level.
#[derive(Clone, Copy, Default)]
pub(super) struct Owner {
    /// The innermost one, which [`Kont::Return`](aam_cps::Kont::Return) returns from.
    pub procedure: Option<Label>,
    /// The innermost one that the user wrote.
    pub written: Option<Label>,
}

impl<'p, D: Numbers> Report<'p, D> {
    pub(super) fn reached_blocks(&self) -> Vec<(&'p Block, Owner)> {
        let program = self.program();
        let mut seen = vec![false; program.scopes().labels()];
        let (mut pending, mut blocks) = (vec![(program.entry(), Owner::default())], Vec::new());
        while let Some((label, owner)) = pending.pop() {
            if std::mem::replace(&mut seen[label.index()], true) || !self.is_reached(label) {
                continue;
            }
            let block = program.block(label);
            blocks.push((block, owner));
            let (successors, procedures) = parts(block);
            pending.extend(successors.into_iter().map(|next| (next, owner)));
            for procedure in procedures {
                let lambda = program.lambda(procedure);
                let written = lambda.span.map(|_| procedure).or(owner.written);
                let owner = Owner { procedure: Some(procedure), written };
                pending.extend(lambda.clauses.iter().map(|clause| (clause.body, owner)));
            }
        }
        blocks
    }
}

/// The blocks that a block can go on to, and the procedures that it makes.
fn parts(block: &Block) -> (Vec<Label>, Vec<Label>) {
    let (mut successors, mut atoms) = (Vec::new(), Vec::new());
    for stmt in &block.stmts {
        match stmt {
            Stmt::Let(_, Op::Atom(atom)) | Stmt::Set(_, atom) => atoms.push(*atom),
            Stmt::Let(_, Op::Prim(_, _, args)) => atoms.extend(args),
            Stmt::Fix(all) => atoms.extend(all.iter().map(|&(_, lambda)| Atom::Lam(lambda))),
            Stmt::Capture(_, kont) => successors.extend(kont.frame()),
            _ => {}
        }
    }
    match &block.call {
        Call::If(_, yes, no) => successors.extend([yes, no]),
        Call::App { f, args, kont, .. } => {
            atoms.extend(args.iter().chain([f]));
            successors.extend(kont.frame());
        }
        Call::Ret(kont, atom) => {
            atoms.push(*atom);
            successors.extend(kont.frame());
        }
        Call::Throw(_, atom) => atoms.push(*atom),
        _ => {}
    }
    let procedure = |atom| if let Atom::Lam(lambda) = atom { Some(lambda) } else { None };
    (successors, atoms.into_iter().filter_map(procedure).collect())
}

/// The sites in a block that can fail.
pub(super) fn sites(block: &Block) -> impl Iterator<Item = Label> {
    let within = block.stmts.iter().filter_map(|stmt| match *stmt {
        Stmt::Let(_, Op::Prim(site, ..)) | Stmt::Defined(site, _) => Some(site),
        _ => None,
    });
    within.chain(match block.call {
        Call::App { site, .. } | Call::Unbound(site, _) => Some(site),
        _ => None,
    })
}
