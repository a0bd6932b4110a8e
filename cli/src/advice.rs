//! What might put an unbound name right.

use std::cell::{Cell, OnceCell};
use std::cmp::Reverse;

use monadic_aam::datum::Span;
use monadic_aam::primitives::Fault;
use monadic_aam::{Binding, Program, scheme};

/// Advice stops after so many names have been looked at, as each error may look at them all.
const MOST_LOOKS: usize = 2_000_000;

/// Suggests names. It collects those of the program when it is first asked.
pub struct Adviser<'p> {
    program: &'p Program,
    /// Each name, and for a local one, where it may be in scope.
    names: OnceCell<Vec<(&'static str, Option<Span>)>>,
    looks: Cell<usize>,
}

impl<'p> Adviser<'p> {
    pub fn new(program: &'p Program) -> Self {
        Adviser { program, names: OnceCell::new(), looks: Cell::new(0) }
    }

    /// Advice on a failure of a run or an error of an analysis.
    pub fn on(&self, fault: Fault, message: &str, at: Span) -> Option<String> {
        let name = message.strip_suffix(" is not defined").filter(|_| fault == Fault::Unbound)?;
        let names = self.names.get_or_init(|| names(self.program));
        if self.looks.replace(self.looks.get() + names.len()) > MOST_LOOKS {
            return None;
        }
        let folded = name.to_lowercase();
        if folded != name && scheme::builtin_names().contains(&folded.as_str()) {
            return Some(
                "names are case-sensitive; for old upper-case code, pass --fold-case".into(),
            );
        }
        let length = name.chars().count();
        let most = (length / 3).clamp(1, 4);
        let candidates = names.iter().filter(|&&(known, scope)| {
            scope.is_none_or(|scope| contains(scope, at))
                && known != name
                && known.chars().count().abs_diff(length) <= most
        });
        let distance = |known: &str| strsim::osa_distance(&known.to_lowercase(), &folded);
        let (distance, nearest) =
            candidates.map(|&(known, _)| (distance(known), known)).min_by_key(|it| it.0)?;
        (distance <= most && distance < length).then(|| format!("did you mean `{nearest}`?"))
    }
}

fn contains(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}

/// Of two names that are as near, the earlier is suggested: local, then global, then built in.
fn names(program: &Program) -> Vec<(&'static str, Option<Span>)> {
    // In the order of the text, each procedure before what it contains.
    let procedures = program.lambdas().filter_map(|(_, it)| Some((it.span?, it.name, None)));
    let variables = program.variables().filter_map(|(label, it)| {
        Some((*it.spans.first()?, Some(it.name), program.scopes().binding(label)))
    });
    let mut all: Vec<_> = procedures.chain(variables).collect();
    all.sort_by_key(|&(span, ..)| (span.file, span.start, Reverse(span.end)));

    let (mut names, mut around) = (Vec::new(), Vec::new());
    for (span, name, binding) in all {
        while around.pop_if(|&mut (procedure, _)| !contains(procedure, span)).is_some() {}
        let Some((variable, binding)) = name.zip(binding) else {
            around.push((span, name));
            continue;
        };
        // A procedure's name is written inside it, and bound outside.
        let procedure = around.iter().rfind(|it| it.1 != name).map(|it| it.0);
        let scope = procedure.unwrap_or(Span { end: u32::MAX, ..span });
        names.push((variable.as_str(), (binding != Binding::Global).then_some(scope)));
    }
    names.sort_by_key(|(_, scope)| scope.is_none());
    names.extend(scheme::builtin_names().into_iter().map(|name| (name, None)));
    names
}
