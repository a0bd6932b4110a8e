//! What has been handed to unseen code, and what that may do with it.

use aam_machine::{Direct, Eval, Exit};
use aam_monads::{Heap, Label, Lattice};

/// The values that unseen code has got hold of. They are kept in a [global](crate::Binding::Global)
/// variable, which the language binds at the start of the program.
///
/// A language has one more value, *unknown*, for whatever unseen code supplies. To call that is to
/// [`add`](Escaped::add) the arguments, let unseen code [`run`](Escaped::run), and give unknown again.
///
/// ```
/// # use aam_analyses::{direct::*, outside::Escaped};
/// /// `closures` lists the procedures in a value, and `enter` binds their parameters to `unknown`.
/// fn call_unknown<V: Lattice, M: Direct<V>>(
///     m: &mut M,
///     (at, escaped): (Label, Escaped),
///     (argument, unknown): (&V, V),
///     closures: impl Fn(&V) -> Vec<Closure>,
///     enter: impl Fn(&mut M, Closure) -> Label,
/// ) -> Eval<V> {
///     escaped.add(m, argument)?;
///     escaped.run(m, at, |m, all| m.call_any(at, closures(all), &enter))?;
///     Ok(unknown)
/// }
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Escaped(Label);

/// Unseen code gives control back.
const DONE: Exit = Exit(u32::MAX - 2);

impl Escaped {
    /// The values in this variable.
    pub const fn in_variable(variable: Label) -> Self {
        Escaped(variable)
    }

    /// All that has escaped.
    pub fn get<V: Lattice>(self, m: &mut impl Direct<V>) -> Eval<V> {
        m.lookup(self.0).cloned()
    }

    /// Hands a value to unseen code, for good.
    pub fn add<V: Lattice>(self, m: &mut impl Direct<V>, value: &V) -> Eval<()> {
        // A shared store joins by itself. To read it would have this step woken by every other escape.
        let mut all = if m.heap(self.0).is_shared() { V::default() } else { self.get(m)? };
        all.join(value);
        m.assign(self.0, &all);
        Ok(())
    }

    /// Lets unseen code do all that it can with what has escaped, any number of times.
    ///
    /// `expose` does one such thing, or joins several: it calls a procedure with unknown arguments, reads a
    /// field, or writes unknown to one. What it gives escapes too. To have this analysed once, and not at
    /// each call of unseen code, make it the body of a procedure.
    pub fn run<V: Lattice, M: Direct<V>>(
        self,
        m: &mut M,
        at: Label,
        expose: impl Fn(&mut M, &V) -> Eval<V>,
    ) -> Eval<()> {
        let round = |m: &mut M, _: &V| {
            m.join([true, false], |m, is_done| {
                if is_done {
                    return m.exit(DONE, V::default());
                }
                let all = self.get(m)?;
                let more = expose(m, &all)?;
                self.add(m, &more)?;
                self.get(m)
            })
        };
        m.catch(DONE, |m| m.repeat(at, V::default(), round), |_, _| Ok(()))
    }
}
