//! The `types` domain.

use aam_datum::Number;

use crate::Numbers;

/// Knows the kind of a value, `#t` from `#f`, and where a pair, vector, record or procedure was
/// made. Of a number it knows nothing more.
#[derive(Clone, Copy, Debug, Default)]
pub struct Types;

impl Numbers for Types {
    type Num = ();

    fn any(&self) {}

    fn of(&self, _: &Number) {}
}
