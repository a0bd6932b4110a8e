//! Two small values in one machine word.

use std::marker::PhantomData;
use std::num::NonZeroU32;

use aam_analyses::Addr;

/// A value that fits in 32 bits.
pub(crate) trait Half: Copy {
    fn to_bits(self) -> u32;
    fn from_bits(bits: u32) -> Self;
}

/// If each variant of an enum holds one word, the compiler keeps the enum in two registers, and copies
/// it without a case for each variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Packed<A, B>(u64, PhantomData<(A, B)>);

impl<A: Half, B: Half> Packed<A, B> {
    #[inline(always)]
    pub fn new(first: A, second: B) -> Self {
        Packed(u64::from(first.to_bits()) << 32 | u64::from(second.to_bits()), PhantomData)
    }

    #[inline(always)]
    pub fn first(self) -> A {
        A::from_bits((self.0 >> 32) as u32)
    }

    #[inline(always)]
    pub fn second(self) -> B {
        B::from_bits(self.0 as u32)
    }
}

/// Implements [`Half`], from the two conversions.
macro_rules! half {
    ($type:ty, $to:expr, $from:expr) => {
        impl $crate::packed::Half for $type {
            #[inline(always)]
            fn to_bits(self) -> u32 {
                ($to as fn($type) -> u32)(self)
            }

            #[inline(always)]
            fn from_bits(bits: u32) -> Self {
                ($from as fn(u32) -> $type)(bits)
            }
        }
    };
}
pub(crate) use half;

half!((), |()| 0, |_| ());
half!(bool, u32::from, |bits| bits != 0);
half!(u8, u32::from, |bits| bits as u8);
half!(Addr, |addr| addr.0, Addr);
half!(symbol_table::GlobalSymbol, |name| NonZeroU32::from(name).get(), |bits| {
    NonZeroU32::new(bits).unwrap_or(NonZeroU32::MIN).into()
});
