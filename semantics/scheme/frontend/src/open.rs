//! Programs of which a part is not seen.

use aam_cps::Program;
use aam_datum::{FileId, Source, Span, Symbol};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::convert::convert;
use crate::error::Gap;
use crate::expand::Unseen;
use crate::tree::{Author, Expr, ExprId, Node, Tree, VarId, Variable};

/// A program that may lack some of its parts: the callers of a library, a library that cannot be
/// found, a macro that cannot be expanded. [`Frontend::open`](crate::Frontend::open) makes one.
///
/// The *unknown* value stands for whatever those parts supply. It may be anything, and is never
/// blamed. What is handed to it escapes: a procedure may be called with unknown arguments, and a
/// field that can be assigned may become unknown. Unseen code is taken to return at most once from
/// each call.
///
/// ```
/// let text = "(import (scheme base) (acme)) (define w (make-widget)) (car w)";
/// let open = aam_scheme::Frontend::new().open("main.scm", text.as_bytes())?;
/// assert_eq!(open.gaps()[0].message, "cannot find the library (acme)");
/// assert!(open.program().is_open());
/// # Ok::<(), aam_scheme::Error>(())
/// ```
#[derive(Debug)]
pub struct OpenProgram {
    tree: Tree,
    unseen: Unseen,
    resumed: FxHashSet<Span>,
    called: FxHashSet<Span>,
}

impl OpenProgram {
    pub(crate) fn new(mut tree: Tree, mut unseen: Unseen) -> Self {
        for id in ids(&tree) {
            if let Expr::Unbound(name) = tree.nodes[id.0 as usize].expr
                && (unseen.maybe_defined.contains(&name)
                    || unseen.stems.iter().any(|stem| name.as_str().contains(stem)))
            {
                tree.make_unknown(id);
            }
        }
        replace_stubs(&mut tree, &unseen.stubs);
        if !unseen.libraries.is_empty() {
            share_imported_state(&mut tree, &unseen.own);
        }
        tree.has_unseen_code = tree.is_open;
        tree.has_milestones = true;
        let mut seen = FxHashSet::default();
        unseen.gaps.retain(|gap| seen.insert((gap.span, gap.message.clone())));
        // With no importers, the most general caller stands for unknown operators alone.
        unseen.doubtful.extend(unseen.libraries.is_empty().then(Span::default));
        unseen.doubtful = outermost(unseen.doubtful);
        OpenProgram { tree, unseen, resumed: <_>::default(), called: <_>::default() }
    }

    /// The program as it stands. If nothing is missing, and it defines no library, this is a whole
    /// program like any other.
    pub fn program(&self) -> Program {
        let mut tree = self.tree.clone();
        if tree.is_open {
            tree.add_caller();
        }
        convert(tree)
    }

    /// What could not be found or expanded.
    pub fn gaps(&self) -> &[Gap] {
        &self.unseen.gaps
    }

    /// The files that have been read, by [`FileId`].
    pub fn sources(&self) -> &[Source] {
        &self.tree.sources
    }

    /// Whether the code of a file is part of the program.
    pub fn contains(&self, file: FileId) -> bool {
        self.unseen.examined.contains(&file)
    }

    /// Whether a file is the main one or a part of it, rather than of a library that it imports.
    pub fn owns(&self, file: FileId) -> bool {
        self.unseen.own.contains(&file)
    }

    /// Whether the importers of a library that the main file defines may get to this place.
    pub fn is_exposed(&self, span: Span) -> bool {
        let libraries = &self.unseen.libraries;
        libraries.iter().any(|library| library.file != span.file || contains(*library, span))
    }

    /// Whether the place is among the operands of an unknown operator. If that is a macro, the place
    /// may be no code at all.
    pub fn is_doubtful(&self, span: Span) -> bool {
        around(&self.unseen.doubtful, span).is_some()
    }

    /// Whether the main file says that it is for a Scheme with many more names than we have.
    pub fn is_dialect(&self) -> bool {
        self.unseen.is_dialect
    }

    /// Lets the program go on with the unknown value after these calls or top-level forms, which
    /// never return, and after every unbound name. Says whether that changes anything.
    pub fn resume_after(&mut self, places: impl IntoIterator<Item = Span>) -> bool {
        let places: FxHashSet<Span> = places.into_iter().collect();
        let tree = &mut self.tree;
        tree.is_open |= !places.is_empty();
        let values = tree.forms.iter().map(|&form| match tree.nodes[form.0 as usize].expr {
            Expr::Define(_, value) => (value, tree.nodes[form.0 as usize].span),
            _ => (form, tree.nodes[form.0 as usize].span),
        });
        let forms: FxHashMap<ExprId, Span> = values.collect();
        let stuck = ids(tree).filter_map(|id| {
            let node = &tree.nodes[id.0 as usize];
            let place = match node.expr {
                _ if matches!(node.author, Author::Library(_)) => None,
                Expr::Lambda(..) | Expr::Literal(_) | Expr::Quote(_) => None,
                _ if forms.get(&id).is_some_and(|form| places.contains(form)) => Some(forms[&id]),
                _ if node.author == Author::Outside => None,
                Expr::Unbound(_) => Some(node.span),
                Expr::Call(..) | Expr::Apply(..) | Expr::Ref(_) => places.get(&node.span).copied(),
                _ => None,
            };
            Some((id, place.filter(|place| !self.resumed.contains(place))?))
        });
        let stuck: Vec<(ExprId, Span)> = stuck.collect();
        for &(id, place) in &stuck {
            tree.resume_after(id);
            self.resumed.insert(place);
        }
        !stuck.is_empty()
    }

    /// Hands some of these procedures, which nothing calls, to unseen code. Says whether it has.
    ///
    /// Unless `all` is asked for, it leaves out those that another of them may turn out to call,
    /// since their arguments are then known. Ask again with those that are still not called.
    pub fn call(&mut self, procedures: &[Span], all: bool) -> bool {
        let mut waiting = procedures.to_vec();
        waiting.retain(|span| !self.called.contains(span));
        let (outer, tree) = (outermost(waiting.clone()), &mut self.tree);
        let waiting: FxHashSet<Span> = waiting.into_iter().collect();
        let homes = homes(tree);
        let is_waiting = |id: &ExprId| {
            let node = &tree.nodes[id.0 as usize];
            matches!(node.expr, Expr::Lambda(..))
                && node.author == Author::User
                && waiting.contains(&node.span)
        };
        let mut lambdas: Vec<ExprId> = ids(tree).filter(is_waiting).collect();
        let mut users = FxHashMap::<VarId, FxHashSet<Span>>::default();
        for node in &tree.nodes {
            if let Expr::Ref(variable) = node.expr {
                users.entry(variable).or_default().extend(around(&outer, node.span));
            }
        }
        let is_root = |id: &ExprId| {
            let span = tree.nodes[id.0 as usize].span;
            let users = homes.get(id).and_then(|(variable, _)| users.get(variable));
            around(&outer, span) == Some(span) && users.into_iter().flatten().all(|&it| it == span)
        };
        if !all && lambdas.iter().any(is_root) {
            lambdas.retain(is_root);
        }
        for &id in &lambdas {
            let span = tree.nodes[id.0 as usize].span;
            self.called.insert(span);
            // A definition stays as it is, so that its callers still know what they call.
            match homes.get(&id) {
                Some(&(variable, Some(body))) => tree.escape_before(body, variable),
                Some(&(variable, None)) => {
                    let form = tree.escape(variable, span);
                    tree.forms.push(form);
                }
                None => tree.escape_values(id),
            }
        }
        !lambdas.is_empty()
    }
}

/// Lets the definitions of these names within these places give the unknown value instead.
fn replace_stubs(tree: &mut Tree, stubs: &[(Symbol, Span)]) {
    for id in ids(tree).filter(|_| !stubs.is_empty()) {
        let Node { expr: Expr::Define(variable, value), span, .. } = tree.nodes[id.0 as usize]
        else {
            continue;
        };
        let name = tree.variables[variable.0 as usize].name;
        if stubs.iter().any(|&(stub, place)| stub == name && contains(place, span)) {
            tree.resume_after(value);
        }
    }
}

/// Whoever imports a library may also import those that it does, and change their state. That is
/// taken to be in their variables that are assigned, or that a call has given a value.
fn share_imported_state(tree: &mut Tree, own: &FxHashSet<FileId>) {
    let mut state = IndexMap::<VarId, bool>::new();
    for node in &tree.nodes {
        let (variable, is_assigned) = match node.expr {
            Expr::Set(variable, _) => (variable, true),
            Expr::Define(variable, value)
                if matches!(tree.nodes[value.0 as usize].expr, Expr::Call(..)) =>
            {
                (variable, false)
            }
            _ => continue,
        };
        let Variable { global, spans, .. } = &tree.variables[variable.0 as usize];
        if *global && spans.first().is_some_and(|span| !own.contains(&span.file)) {
            *state.entry(variable).or_default() |= is_assigned;
        }
    }
    if !state.is_empty() {
        let form = tree.handover(state, Span::default());
        tree.forms.push(form);
    }
}

fn ids(tree: &Tree) -> impl Iterator<Item = ExprId> + use<> {
    (0..tree.nodes.len() as u32).map(ExprId)
}

/// For each expression that is the value of a definition: the variable, and the body that it is
/// local to.
fn homes(tree: &Tree) -> FxHashMap<ExprId, (VarId, Option<ExprId>)> {
    let mut homes = FxHashMap::default();
    for node in &tree.nodes {
        match &node.expr {
            &Expr::Define(variable, value) => _ = homes.insert(value, (variable, None)),
            Expr::Letrec(entries, body) => {
                homes.extend(
                    entries.iter().filter_map(|&(it, value)| Some((value, (it?, Some(*body))))),
                );
            }
            _ => {}
        }
    }
    homes
}

fn contains(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}

/// The spans that lie within no other, in order.
fn outermost(mut spans: Vec<Span>) -> Vec<Span> {
    spans.sort_by_key(|span| (span.file, span.start, std::cmp::Reverse(span.end)));
    spans.dedup_by(|inner, outer| contains(*outer, *inner));
    spans
}

/// The one of the [`outermost`] spans that a place lies in.
fn around(spans: &[Span], place: Span) -> Option<Span> {
    let after = spans.partition_point(|span| (span.file, span.start) <= (place.file, place.start));
    spans[..after].last().copied().filter(|&span| contains(span, place))
}
