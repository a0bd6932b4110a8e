//! The `types` domain.

use aam_analyses::Types;
use aam_datum::Number;

use super::Numbers;

/// Knows the kind of a value, `#t` from `#f`, and where a pair, vector, record or procedure was
/// made. Of a number it knows nothing more.
impl Numbers for Types {
    type Num = ();

    fn any(&self) {}

    fn of(&self, _: &Number) {}
}
