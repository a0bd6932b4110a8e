//! What a run knows and an analysis does not.

use std::cell::RefCell;
use std::io::Write;
use std::time::Instant;

use aam_analyses::Label;

/// The surroundings of a concrete run. An analysis has no world, and allows for every one.
///
/// A run also settles what Lua leaves open: the words of errors, the order of a table's keys, and
/// the length of a table with holes. So the evaluator gives one answer to those only in a world.
pub struct World<'a> {
    /// The name of the program, and then its arguments.
    pub arguments: &'a [String],
    pub output: RefCell<&'a mut dyn Write>,
    pub started: Instant,
    /// The sites of the calls that are under way, the innermost last. Error messages name them.
    pub call_sites: RefCell<Vec<Label>>,
}

impl<'a> World<'a> {
    pub fn new(arguments: &'a [String], output: &'a mut dyn Write) -> Self {
        let output = RefCell::new(output);
        World { arguments, output, started: Instant::now(), call_sites: RefCell::default() }
    }
}
