//! The `constants` domain.

use aam_analyses::Flat;
use aam_datum::Number;

use crate::Numbers;

/// As [`Types`](aam_analyses::Types), and knows sets of symbols and characters, and a number if it is
/// always the same.
///
/// A number that the program computes is kept only if it is an integer from -1024 to 1024. So there
/// are finitely many, and an analysis that never joins two turns of a loop still ends.
#[derive(Clone, Copy, Debug, Default)]
pub struct Constants;

impl Numbers for Constants {
    type Num = Flat<Number>;

    fn any(&self) -> Flat<Number> {
        Flat::Top
    }

    fn of(&self, number: &Number) -> Flat<Number> {
        Flat::Exactly(number.clone())
    }

    fn computed(&self, number: &Number) -> Flat<Number> {
        match number {
            Number::Int(-1024..=1024) => self.of(number),
            _ => Flat::Top,
        }
    }

    fn constant(&self, a: &Flat<Number>) -> Option<Number> {
        match a {
            Flat::Exactly(number) => Some(number.clone()),
            _ => None,
        }
    }

    fn keeps_names(&self) -> bool {
        true
    }
}
