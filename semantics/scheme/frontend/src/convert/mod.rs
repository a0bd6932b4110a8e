//! Conversion from the core language to CPS.
//!
//! The tree is [simplified](simplify) and [surveyed](survey), an [emitter](emit) makes its blocks
//! in one walk, and [narrowing](narrow) then says which kinds each variable can have at each use.

mod binding;
mod call;
mod control;
mod emit;
mod narrow;
mod schedule;
mod simplify;
mod survey;

use std::mem::take;

use aam_cps::{Builder, Program};

use crate::tree::{Expr, ExprId, Tree};
use emit::Emitter;
use survey::Survey;

/// The CPS program that does what the tree does.
pub(crate) fn convert(mut tree: Tree) -> Program {
    let builder = Builder::new(take(&mut tree.sources), take(&mut tree.data), tree.records.clone());
    simplify::simplify(&mut tree);
    let survey = Survey::of(&tree);
    let mut emitter = Emitter::new(&tree, &survey, builder);
    let outline = emitter.program();
    let mut builder = emitter.builder;
    if tree.is_open {
        builder.open();
    }
    narrow::narrow(&mut builder, &outline);
    builder.finish(outline.entry)
}

/// Runs one level of a recursion that is as deep as the program, on more stack if it needs it.
#[inline]
fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 4 << 20, level)
}

fn expr(tree: &Tree, id: ExprId) -> &Expr {
    &tree.nodes[id.0 as usize].expr
}
