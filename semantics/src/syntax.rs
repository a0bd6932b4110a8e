//! The code of a program in any language, by label.

use std::ops::Index;

use aam_monads::Label;

use crate::{Binding, Scopes};

/// A program's [`Scopes`], with a node of type `N` for each piece of code.
///
/// ```
/// # use aam_monads::Label;
/// # use aam_semantics::{Binding, Syntax};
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
    scopes: Scopes,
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
        self.nodes.push(Some(node));
        self.scopes.binder(variables, mentions)
    }

    /// Which code mentions which variables.
    pub fn scopes(&self) -> &Scopes {
        &self.scopes
    }
}

/// The node of some code. Panics for the label of a variable.
impl<N> Index<Label> for Syntax<N> {
    type Output = N;

    #[inline]
    fn index(&self, code: Label) -> &N {
        self.nodes[code.index()].as_ref().expect("a variable is no code")
    }
}
