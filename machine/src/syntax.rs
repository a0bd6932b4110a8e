//! The code of a program in any language, by label.

use std::ops::Index;

use aam_monads::Label;

use crate::{Binding, Scopes};

/// A program's [`Scopes`], with a node of type `N` for each piece of code. A
/// [`Resolver`](crate::Resolver) builds one from a tree, and works out what each node mentions.
///
/// ```
/// # use aam_monads::Label;
/// # use aam_machine::{Binding, Syntax};
/// enum Code {
///     Var(Label),
///     Lambda { param: Label, body: Label },
/// }
///
/// let mut syntax = Syntax::default();
/// let x = syntax.variable(Binding::Local);
/// let body = syntax.code(Code::Var(x), &[x]);
/// let identity = syntax.binder(Code::Lambda { param: x, body }, &[x], &[body]);
/// assert!(matches!(syntax[body], Code::Var(_)));
/// assert_eq!(syntax.scopes().free(identity), []);
/// ```
#[derive(Clone, Debug)]
pub struct Syntax<N> {
    pub(crate) scopes: Scopes,
    nodes: Vec<Option<N>>,
}

impl<N> Default for Syntax<N> {
    fn default() -> Self {
        Syntax { scopes: Scopes::default(), nodes: Vec::new() }
    }
}

impl<N> Syntax<N> {
    /// A new variable.
    pub fn variable(&mut self, binding: Binding) -> Label {
        self.nodes.push(None);
        self.scopes.variable(binding)
    }

    /// New code. It `mentions` each variable that it uses, and all code that it goes to, pushes or
    /// closes in its own environment.
    pub fn code(&mut self, node: N, mentions: &[Label]) -> Label {
        self.binder(node, &[], mentions)
    }

    /// New code that binds `variables` in what it mentions.
    pub fn binder(&mut self, node: N, variables: &[Label], mentions: &[Label]) -> Label {
        let label = self.label();
        self.define(label, node, variables, mentions);
        label
    }

    /// A label for code that is [defined](Syntax::define) later, so that other code can mention it
    /// first: the head of a loop, the target of a jump, or one of several recursive procedures.
    ///
    /// ```
    /// # use aam_monads::Label;
    /// # use aam_machine::{Binding, Syntax};
    /// enum Code {
    ///     While { test: Label, body: Label },
    ///     Increment { variable: Label, next: Label },
    /// }
    ///
    /// let mut syntax = Syntax::default();
    /// let [more, count] = [(); 2].map(|()| syntax.variable(Binding::Assigned));
    /// let head = syntax.label();
    /// let body = syntax.code(Code::Increment { variable: count, next: head }, &[count, head]);
    /// syntax.define(head, Code::While { test: more, body }, &[], &[more, body]);
    /// assert_eq!(syntax.scopes().free(body), [more, count]);
    /// ```
    pub fn label(&mut self) -> Label {
        self.nodes.push(None);
        self.scopes.label()
    }

    /// Gives a [`label`](Syntax::label) its node, as [`binder`](Syntax::binder) does.
    pub fn define(&mut self, code: Label, node: N, variables: &[Label], mentions: &[Label]) {
        self.nodes[code.index()] = Some(node);
        self.scopes.define(code, mentions.iter().copied(), variables.iter().copied());
    }

    /// Gives a label a name, which messages use.
    pub fn name(&mut self, label: Label, name: &str) {
        self.scopes.name(label, name);
    }

    /// Each piece of code, with its node.
    pub fn iter(&self) -> impl Iterator<Item = (Label, &N)> {
        (0..).map(Label).zip(&self.nodes).filter_map(|(label, node)| Some((label, node.as_ref()?)))
    }

    /// Which code mentions which variables.
    pub fn scopes(&self) -> &Scopes {
        &self.scopes
    }

    /// As [`Scopes::trust`].
    pub fn trust(&mut self) {
        self.scopes.trust();
    }
}

/// The node of some code. Panics for a variable, and for a label that has not been defined.
impl<N> Index<Label> for Syntax<N> {
    type Output = N;

    #[inline]
    fn index(&self, code: Label) -> &N {
        self.nodes[code.index()].as_ref().expect("the label is a variable, or has not been defined")
    }
}
