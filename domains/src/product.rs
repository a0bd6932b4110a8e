//! A struct of lattices.

/// Makes a struct of lattices a [`Lattice`](aam_monads::Lattice) that can be widened and
/// [traced](crate::Trace), field by field. It must name every field. The derives of
/// [`Lattice`](derive@crate::Lattice) and [`Trace`](derive@crate::Trace) do the same with no list.
///
/// With `union`, the fields are alternatives: a concrete value is in just one of them. The struct can
/// then be [split](aam_monads::Split) by kind too, for the Cartesian product algorithm. A last clause such
/// as `where shape: Rc<str>` names the field that [holds a shape](crate::HoldsShape), and its keys.
/// It may go on with `, key_limit = 1000`, to set [`KEY_LIMIT`](crate::HoldsShape::KEY_LIMIT).
///
/// ```
/// # use aam_domains::*;
/// # use aam_monads::Lattice;
/// #[derive(Clone, Default, PartialEq, Eq, Hash)]
/// struct Value<N> { number: N, text: Strings<8>, truth: Truths, nil: bool, closures: Closures }
/// lattice!(union Value<N> { number, text, truth, nil, closures });
///
/// let mut value = Value { number: Interval::of(1), ..Value::default() };
/// value.join(&Value { number: Interval::of(2), nil: true, ..Value::default() });
/// assert_eq!(value.number.to_string(), "[1, 2]");
/// ```
#[macro_export]
macro_rules! lattice {
    ($($word:ident)+ $(<$($param:ident),+>)? { $($field:ident),+ $(,)? } where $shape:ident: $key:ty $(, key_limit = $limit:expr)?) => {
        $crate::lattice!($($word)+ $(<$($param),+>)? { $($field),+ });
        $crate::lattice!(@shape [$($word)+] $(<$($param),+>)? $shape: $key $(, $limit)?);
    };
    (@shape [union $name:ident] $($rest:tt)*) => {
        $crate::lattice!(@shape [$name] $($rest)*);
    };
    (@shape [$name:ident] $(<$($param:ident),+>)? $shape:ident: $key:ty $(, $limit:expr)?) => {
        impl $(<$($param: $crate::__macro::Lattice),+>)? $crate::HoldsShape for $name $(<$($param),+>)? {
            type Key = $key;
            $(const KEY_LIMIT: usize = $limit;)?

            fn shape(&self) -> &$crate::Shape<$key> {
                &self.$shape
            }

            fn of_shape($shape: $crate::Shape<$key>) -> Self {
                Self { $shape, ..Self::default() }
            }
        }
    };
    (union $name:ident $(<$($param:ident),+>)? { $($field:ident),+ $(,)? }) => {
        $crate::lattice!($name $(<$($param),+>)? { $($field),+ });

        impl $(<$($param: $crate::__macro::Lattice),+>)? $crate::__macro::Split for $name $(<$($param),+>)? {
            fn split(&self, visit: &mut dyn FnMut(u32, Self)) {
                let mut kinds = 0..;
                $(if let Some(kind) = kinds.next() {
                    let mut part = Self::default();
                    if $crate::__macro::Lattice::join(&mut part.$field, &self.$field) {
                        visit(kind, part);
                    }
                })+
            }

            #[inline]
            fn kinds(&self) -> u64 {
                let present = [$(!$crate::__macro::Lattice::leq(&self.$field, &Default::default())),+];
                present.into_iter().rev().fold(0, |kinds, is_there| kinds << 1 | u64::from(is_there))
            }
        }
    };
    ($name:ident $(<$($param:ident),+>)? { $($field:ident),+ $(,)? }) => {
        impl $(<$($param: $crate::__macro::Lattice),+>)? $crate::__macro::Lattice for $name $(<$($param),+>)? {
            const FINITE_HEIGHT: bool =
                true $(&& $crate::__macro::has_finite_height(|all: &Self| &all.$field))+;

            #[inline]
            fn join(&mut self, other: &Self) -> bool {
                false $(| $crate::__macro::Lattice::join(&mut self.$field, &other.$field))+
            }

            #[inline]
            fn widen(&mut self, other: &Self) -> bool {
                false $(| $crate::__macro::Lattice::widen(&mut self.$field, &other.$field))+
            }

            #[inline]
            fn leq(&self, other: &Self) -> bool {
                true $(&& $crate::__macro::Lattice::leq(&self.$field, &other.$field))+
            }

            fn coarsened(&self) -> Option<Self> {
                $(let $field = $crate::__macro::Lattice::coarsened(&self.$field);)+
                // A field that was left out is a compile error here, which names it.
                (false $(|| $field.is_some())+)
                    .then(|| Self { $($field: $field.unwrap_or_else(|| self.$field.clone())),+ })
            }
        }

        impl $(<$($param: $crate::Trace),+>)? $crate::Trace for $name $(<$($param),+>)? {
            fn trace(&self, tracer: &mut $crate::__macro::Tracer) {
                $($crate::Trace::trace(&self.$field, tracer);)+
            }
        }
    };
}
