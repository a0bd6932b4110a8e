//! What a run knows and an analysis does not.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{BufReader, Write};
use std::time::Instant;

use aam_analyses::{Addr, Label};

/// The surroundings of a concrete run. An analysis has no world, and allows for every one.
///
/// A run also settles what Lua leaves open: the words of errors, the order of a table's keys, and
/// the length of a table with holes. So the evaluator gives one answer to those only in a world.
pub struct World<'a> {
    /// The name of the program, and then its arguments.
    pub arguments: &'a [String],
    pub output: RefCell<&'a mut dyn Write>,
    /// The open files, by their handles. The standard ones are 0, 1 and 2, and no handle is used twice.
    pub files: RefCell<BTreeMap<i64, Stream>>,
    last_handle: Cell<i64>,
    pub random: RefCell<Random>,
    pub started: Instant,
    /// The sites of the calls that are under way, the innermost last. Error messages name them.
    pub call_sites: RefCell<Vec<Label>>,
    /// The coroutines that have been resumed and have not yet given control back, the innermost last.
    pub running: RefCell<Vec<Addr>>,
    pub statuses: RefCell<HashMap<Addr, Status>>,
    /// Whether the program has made a weak table or a finalizer, by which it could tell a collection.
    pub sees_collections: Cell<bool>,
    pub is_collecting: Cell<bool>,
}

/// What a coroutine is doing.
#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    /// It stands for the program itself.
    Main,
    New,
    Suspended,
    Running,
    /// It has resumed another.
    Normal,
    /// It has ended with an error, which `coroutine.close` has yet to give.
    Failed,
    Dead,
}

impl<'a> World<'a> {
    pub fn new(arguments: &'a [String], output: &'a mut dyn Write) -> Self {
        let files = [(0, Stream::Input), (1, Stream::Output), (2, Stream::Errors)];
        World {
            arguments,
            output: RefCell::new(output),
            files: RefCell::new(files.into()),
            last_handle: Cell::new(2),
            random: RefCell::new(Random::new(Random::any_seed())),
            started: Instant::now(),
            call_sites: RefCell::default(),
            running: RefCell::default(),
            statuses: RefCell::default(),
            sees_collections: Cell::new(false),
            is_collecting: Cell::new(true),
        }
    }

    /// Gives a handle to a file that has been opened.
    pub fn add_file(&self, stream: Stream) -> i64 {
        let handle = self.last_handle.get() + 1;
        self.last_handle.set(handle);
        self.files.borrow_mut().insert(handle, stream);
        handle
    }
}

/// An open file.
pub enum Stream {
    Input,
    Output,
    Errors,
    Disk(BufReader<File>),
}

/// Lua's generator of random numbers, xoshiro256**. So a seed gives the same numbers as in Lua.
pub struct Random([u64; 4]);

impl Random {
    pub fn new(seed: [i64; 2]) -> Self {
        let mut random = Random([seed[0] as u64, 0xff, seed[1] as u64, 0]);
        // The first numbers are too much like the seed.
        for _ in 0..16 {
            random.next();
        }
        random
    }

    pub fn any_seed() -> [i64; 2] {
        [0, 1].map(|part| RandomState::new().hash_one(part) as i64)
    }

    pub fn next(&mut self) -> u64 {
        let [a, b, c, d] = self.0;
        self.0 = [a ^ d ^ b, b ^ c ^ a, c ^ a ^ b << 17, (d ^ b).rotate_left(45)];
        b.wrapping_mul(5).rotate_left(7).wrapping_mul(9)
    }
}
