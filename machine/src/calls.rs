//! What a language tells a policy of a call.

use std::rc::Rc;

use aam_monads::Label;

/// The kind of an argument that was not split, because the call would have had too many cases.
const MIXED: u32 = u32::MAX;

/// A call, as [`Aam::enter`](crate::Aam::enter) sees it. `T` is the policy's time.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Invocation<'a, T> {
    /// The call.
    pub site: Label,
    /// The code that it enters.
    pub procedure: Label,
    /// For a method, the site that made its receiver, and the time in the receiver's address.
    pub receiver: Option<(Label, &'a T)>,
    /// The kind of each argument, as the language numbers them. It is empty unless the language tells
    /// and the policy [asks](crate::Aam::max_cases).
    pub kinds: &'a [u32],
}

type Parts<V> = Vec<(u32, V)>;

/// The arguments of a call, in the cases that a policy tells apart. Most policies have just one.
#[derive(Debug)]
pub struct Arguments<'a, V> {
    whole: &'a [V],
    /// For each argument, its parts with their kinds, if they are told apart. Unlike a box, an `Rc`
    /// is dropped without a call.
    parts: Option<Rc<[Parts<V>]>>,
}

/// Arguments that are one case, whatever the policy.
impl<'a, V> From<&'a [V]> for Arguments<'a, V> {
    #[inline(always)]
    fn from(whole: &'a [V]) -> Self {
        Arguments { whole, parts: None }
    }
}

impl<'a, V: Clone> Arguments<'a, V> {
    /// Where there would be too many cases, the arguments that have the most kinds are left whole.
    /// So is a megamorphic one in any case: each of its parts would go on to make closures of its own.
    #[cold]
    pub(crate) fn split(
        whole: &'a [V],
        split: impl Fn(&V, &mut dyn FnMut(u32, V)),
        max_cases: usize,
    ) -> Self {
        let mut parts = vec![Vec::new(); whole.len()];
        for (value, parts) in whole.iter().zip(&mut parts) {
            split(value, &mut |kind, part| parts.push((kind, part)));
            if parts.is_empty() || parts.len() > max_cases.isqrt().max(2) {
                *parts = vec![(MIXED, value.clone())];
            }
        }
        while parts.iter().map(Vec::len).fold(1, usize::saturating_mul) > max_cases
            && let Some(widest) = (0..whole.len()).max_by_key(|&index| parts[index].len())
        {
            parts[widest] = vec![(MIXED, whole[widest].clone())];
        }
        Arguments { whole, parts: Some(parts.into()) }
    }

    /// The arguments as they were given.
    #[inline(always)]
    pub fn whole(&self) -> &'a [V] {
        self.whole
    }

    #[inline(always)]
    pub(crate) fn is_split(&self) -> bool {
        self.parts.is_some()
    }

    /// Each way to take one part of each argument, with the kinds of those parts.
    pub(crate) fn cases(&self) -> impl Iterator<Item = (Vec<u32>, Vec<V>)> {
        let all = self.parts.as_deref().unwrap_or_default();
        (0..all.iter().map(Vec::len).product()).map(|mut case: usize| {
            let pick = |parts: &Vec<(u32, V)>| {
                let part = parts[case % parts.len()].clone();
                case /= parts.len();
                part
            };
            all.iter().map(pick).unzip()
        })
    }
}
