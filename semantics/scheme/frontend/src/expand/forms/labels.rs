//! Datum labels that reach from one quote to another.
//!
//! Each quote makes its own copy of its datum. So quotes that share a labelled part become the
//! elements of one quoted list, which is taken apart before the program starts.

use aam_datum::{Data, Datum, DatumId, Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::expand::Expander;
use crate::expand::keyword::Keyword;
use crate::expand::syntax::Syntax;
use crate::tree::{Author, Expr, ExprId};

/// Visits the data that can be reached from the roots, as far as `enter` says.
fn walk(data: &Data, mut pending: Vec<DatumId>, mut enter: impl FnMut(DatumId) -> bool) {
    while let Some(datum) = pending.pop() {
        match &data[datum] {
            Datum::List(items, _) if items.is_empty() => {}
            Datum::List(items, tail) if enter(datum) => pending.extend(items.iter().chain(tail)),
            Datum::Vector(items) if enter(datum) => pending.extend(items),
            Datum::String(_) | Datum::Bytes(_) | Datum::Symbol(_) => drop(enter(datum)),
            _ => {}
        }
    }
}

/// The quotes in groups, such that no two groups share anything that has a label or lies in one.
fn groups(data: &Data, quotes: &[(ExprId, DatumId)]) -> Vec<Vec<(ExprId, DatumId)>> {
    let mut shared = FxHashSet::default();
    walk(data, data.labelled().collect(), |datum| shared.insert(datum));
    // A union-find forest, in which a quote's leader comes no later than it does.
    let mut leaders: Vec<_> = (0..quotes.len()).collect();
    let find = |leaders: &mut [usize], mut at: usize| {
        while leaders[at] != at {
            leaders[at] = leaders[leaders[at]];
            at = leaders[at];
        }
        at
    };
    let mut visitors = FxHashMap::default();
    for (index, &(_, root)) in quotes.iter().enumerate() {
        walk(data, vec![root], |datum| match visitors.insert(datum, index) {
            _ if matches!(data[datum], Datum::Symbol(_)) => false,
            Some(other) if shared.contains(&datum) => {
                let [a, b] = [index, other].map(|at| find(&mut leaders, at));
                leaders[a.max(b)] = a.min(b);
                false
            }
            other => other != Some(index),
        });
    }
    let mut groups = vec![Vec::new(); quotes.len()];
    (0..quotes.len()).for_each(|at| groups[find(&mut leaders, at)].push(quotes[at]));
    groups
}

impl Expander<'_> {
    /// The two halves of a `(quote datum)` in a template, if the datum has a label somewhere in it,
    /// and nothing to fill in.
    pub(in crate::expand) fn labelled_quotation(
        &mut self,
        template: Syntax,
        is_variable: &dyn Fn(Symbol) -> bool,
    ) -> Option<(Syntax, Syntax)> {
        let (head, operands) = self.syntax.pair(template)?;
        if !self.syntax.data().has_labels() || !self.is_keyword(head, Keyword::Quote) {
            return None;
        }
        let root = self.syntax.datum(template);
        let (data, mut seen, mut is_fixed) = (self.syntax.data(), FxHashSet::default(), true);
        walk(data, vec![root], |datum| {
            if let Datum::Symbol(name) = data[datum] {
                is_fixed &= !is_variable(name) && name.as_str() != Keyword::Ellipsis.name();
            }
            seen.insert(datum)
        });
        self.quota.keep(seen.len());
        (is_fixed && seen.into_iter().any(|datum| data.is_labelled(datum)))
            .then_some((head, operands))
    }

    pub(in crate::expand) fn share_labelled_data(&mut self) {
        if !self.syntax.data().has_labels() {
            return;
        }
        let quotes =
            (0..).map(ExprId).zip(&self.tree.nodes).filter_map(|(id, node)| match node.expr {
                Expr::Quote(datum) => Some((id, datum)),
                _ => None,
            });
        for group in groups(self.syntax.data(), &quotes.collect::<Vec<_>>()) {
            if let [(first, _), _, ..] = group[..] {
                let span = self.node_mut(first).span;
                self.quote_together(&group, span);
            }
        }
    }

    fn quote_together(&mut self, quotes: &[(ExprId, DatumId)], span: Span) {
        let list = Datum::List(quotes.iter().map(|&(_, datum)| datum).collect(), None);
        let (list, mut previous) = (self.syntax.data_mut().push(list, span), None);
        for &(quote, _) in quotes {
            let tail = match previous {
                None => self.derived(Expr::Quote(list), span),
                Some(previous) => {
                    let previous = self.fetch(previous, span);
                    self.call_builtin("cdr", vec![previous], span)
                }
            };
            let (pair, constant) = (self.definable("constants"), self.definable("constant"));
            self.define_first(pair, tail);
            let first = self.fetch(pair, span);
            let first = self.call_builtin("car", vec![first], span);
            self.define_first(constant, first);
            let node = self.node_mut(quote);
            node.expr = Expr::Ref(constant);
            node.author = Author::Form;
            previous = Some(pair);
        }
    }
}
