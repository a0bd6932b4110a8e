//! The language that the library runs, and the ways in which it gives up on a program.

use crate::*;

pub const BREAK: Exit = Exit(0);
pub const ERROR: Exit = Exit(1);
pub const QUIT: Exit = Exit(2);

/// A monad whose store holds Lua's cells.
pub trait Run: Direct<Cell> {}

impl<M: Direct<Cell>> Run for M {}

/// What a program's text does not determine. That includes the words of errors, the order of a
/// table's keys, and the length of a table with holes.
pub struct World<'p> {
    pub arguments: &'p [String],
    pub output: cell::RefCell<&'p mut dyn Write>,
    pub start: std::time::Instant,
    /// The sites of the calls that are under way.
    pub callers: cell::RefCell<Vec<Label>>,
}

pub struct Lua<'p> {
    pub program: &'p Program,
    pub syntax: &'p Syntax<Node>,
    /// An analysis has no world, and allows for every one.
    pub world: Option<World<'p>>,
    pub refusal: cell::OnceCell<String>,
    /// How many built-ins and `__call`s are under way within the current function.
    pub nesting: cell::Cell<u32>,
}

impl Language for Lua<'_> {
    type Val = Cell;

    fn trace(&self, cell: &Cell, tracer: &mut Tracer) {
        cell.trace(tracer);
    }

    fn gave_up(&self) -> bool {
        self.refusal.get().is_some()
    }
}

impl Lua<'_> {
    /// The place of the program's own code that is `level` calls up from `at`.
    pub fn locate(&self, at: Label, level: usize) -> String {
        let callers = self.world.as_ref().map(|world| world.callers.borrow());
        let sites = [&at].into_iter().chain(callers.iter().flat_map(|it| it.iter().rev()));
        let places = sites.map(|it| &self.program.places[it.index()]);
        let place = places.filter(|it| &*it.chunk != LIBRARY).nth(level);
        place.map(|it| format!("{}:{}: ", it.chunk, it.line)).unwrap_or_default()
    }

    /// Raises an error.
    pub fn fail<T>(&self, m: &mut impl Run, at: Label, why: impl Display) -> Eval<T> {
        let words = self.world.as_ref().map(|_| text(format!("{}{why}", self.locate(at, 0))));
        m.exit(ERROR, Value::from(words.unwrap_or(AnyStr)).into())
    }

    /// Raises an error or goes on, as `fails` allows.
    pub fn check(&self, m: &mut impl Run, at: Label, fails: Truths, why: &str) -> Eval<()> {
        m.join(fails, |m, fails| if fails { self.fail(m, at, why) } else { Ok(()) })
    }

    /// Stops the run at something that has no meaning here.
    pub fn refuse<T>(&self, m: &mut impl Run, at: Label, what: impl Display) -> Eval<T> {
        self.refusal.get_or_init(|| format!("{}{what} is not supported", self.locate(at, 0)));
        m.step(at).and(Err(NoValue))
    }
}
