//! What names mean.
//!
//! Each use of a macro gives the names in its template a fresh mark. A binding of a marked name
//! captures only that name with that mark; where there is none, the name means what it meant
//! without the mark where the macro was defined.
//!
//! A local macro is used only inside its scope, so the place of a definition is always a prefix of
//! the scopes that are open, and a depth is enough to name it.

use aam_datum::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::keyword::Keyword;
use super::modules::dialect;
use super::prelude::{builtin, macro_count};
use crate::tree::VarId;

/// Which use of a macro brought a name in. The user's own names have mark 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mark(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id {
    pub name: Symbol,
    pub mark: Mark,
}

impl Id {
    pub fn plain(name: Symbol) -> Id {
        Id { name, mark: Mark(0) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Variable(VarId),
    /// A primitive, or a definition of the prelude.
    Builtin(Symbol),
    Keyword(Keyword),
    /// An index into the expander's macros.
    Macro(u32),
    Unbound(Symbol),
}

impl Binding {
    /// Whether it is one of ours, and not the program's.
    fn is_builtin(self) -> bool {
        match self {
            Binding::Builtin(_) | Binding::Keyword(_) => true,
            Binding::Macro(index) => (index as usize) < macro_count(),
            _ => false,
        }
    }
}

/// A top level: the main program's, the prelude's or a library's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModuleId(u32);

impl ModuleId {
    pub const MAIN: ModuleId = ModuleId(0);
    pub const PRELUDE: ModuleId = ModuleId(1);
}

/// A top level, and the scopes inside it down to a depth.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    module: ModuleId,
    depth: u32,
}

/// How many top-level definitions come before a form. A keyword means what it last was defined as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(u32);

#[derive(Default)]
struct Module {
    imports: FxHashMap<Symbol, Binding>,
    definitions: FxHashMap<Id, Vec<(Time, Binding)>>,
    variables: FxHashMap<Id, VarId>,
    now: Time,
    /// Whether it has imported a standard's base library, and so asks for no dialect's names.
    is_standard: bool,
    /// Whether it gets names from code that is not seen.
    is_leaky: bool,
}

/// The scopes that were open when a visit to the prelude began.
pub struct Suspended(ModuleId, Locals, Vec<Vec<Id>>);

/// Each name's local bindings with their depths, innermost last.
type Locals = FxHashMap<Id, Vec<(u32, Binding)>>;

pub struct Scopes {
    modules: Vec<Module>,
    module: ModuleId,
    /// For each mark after 0, the mark that it replaced and the place of its macro.
    marks: Vec<(Mark, Place)>,
    locals: Locals,
    /// The names that each open scope binds.
    open: Vec<Vec<Id>>,
    builtins: FxHashMap<(Symbol, bool), Option<Binding>>,
    steps: usize,
    /// The names that were looked up in vain at a top level where unseen code may define any name.
    leaked: FxHashSet<Symbol>,
}

impl Scopes {
    pub fn new() -> Self {
        Scopes {
            modules: vec![Module::default(), Module::default()],
            module: ModuleId::MAIN,
            marks: Vec::new(),
            locals: FxHashMap::default(),
            open: Vec::new(),
            builtins: FxHashMap::default(),
            steps: 0,
            leaked: FxHashSet::default(),
        }
    }

    /// How many marks have been looked through.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The names that were looked for and that nothing defines, in alphabetical order.
    pub fn unbound_names(&self) -> impl Iterator<Item = &'static str> {
        let defined = self.modules.iter().flat_map(|module| module.definitions.keys());
        let defined: FxHashSet<_> = defined.map(|id| id.name).collect();
        let mut names: Vec<_> = (self.builtins.iter())
            .filter(|((name, _), binding)| binding.is_none() && !defined.contains(name))
            .map(|((name, _), _)| name.as_str())
            .collect();
        names.sort_unstable();
        names.into_iter()
    }

    pub fn here(&self) -> Place {
        Place { module: self.module, depth: self.open.len() as u32 }
    }

    pub fn at_top_level(&self) -> bool {
        self.open.is_empty()
    }

    pub fn in_prelude(&self) -> bool {
        self.module == ModuleId::PRELUDE
    }

    pub fn new_module(&mut self) -> ModuleId {
        self.modules.push(Module::default());
        ModuleId(self.modules.len() as u32 - 1)
    }

    /// Moves to another top level, and gives the one that was left.
    pub fn switch(&mut self, module: ModuleId) -> ModuleId {
        debug_assert!(self.at_top_level());
        std::mem::replace(&mut self.module, module)
    }

    /// Moves to the prelude's top level from anywhere, until [`Scopes::resume`].
    pub fn visit_prelude(&mut self) -> Suspended {
        let (locals, open) = (std::mem::take(&mut self.locals), std::mem::take(&mut self.open));
        Suspended(self.switch(ModuleId::PRELUDE), locals, open)
    }

    pub fn resume(&mut self, Suspended(module, locals, open): Suspended) {
        self.module = module;
        self.locals = locals;
        self.open = open;
    }

    /// Notes that code which is not seen may define any name at this top level.
    pub fn leak(&mut self) {
        self.current().is_leaky = true;
    }

    pub fn is_leaky(&self) -> bool {
        self.modules[self.module.0 as usize].is_leaky
    }

    pub fn leaked(&self) -> impl Iterator<Item = Symbol> {
        self.leaked.iter().copied()
    }

    /// Closes the scopes that a failed expansion has left open.
    pub fn return_to(&mut self, place: Place) {
        (place.depth..self.here().depth).for_each(|_| self.leave());
        self.module = place.module;
    }

    /// Imports what every program sees under this name, if there is such a thing.
    pub fn import_builtin(&mut self, name: Symbol) -> bool {
        self.builtin(name, false).is_some_and(|binding| self.import(name, binding))
    }

    /// Imports a name whose meaning is not known. It hides a built-in, but for a keyword.
    pub fn import_unbound(&mut self, name: Symbol) {
        let old = self.current().imports.entry(name).or_insert(Binding::Unbound(name));
        if let Binding::Builtin(_) = old {
            *old = Binding::Unbound(name);
        }
    }

    pub fn leave_dialect(&mut self) {
        self.current().is_standard = true;
    }

    /// A new identifier, which means what the name does in the prelude until it is bound.
    pub fn fresh_id(&mut self, name: Symbol) -> Id {
        Id { name, mark: self.new_mark(Mark(0), Place { module: ModuleId::PRELUDE, depth: 0 }) }
    }

    pub fn now(&self) -> Time {
        self.modules[self.module.0 as usize].now
    }

    pub fn set_now(&mut self, now: Time) {
        self.current().now = now;
    }

    pub fn enter(&mut self) {
        self.open.push(Vec::new());
    }

    pub fn leave(&mut self) {
        for id in self.open.pop().unwrap_or_default() {
            self.locals.get_mut(&id).and_then(Vec::pop);
        }
    }

    /// A mark to replace `old` in one use of a macro that was defined at `place`.
    pub fn new_mark(&mut self, old: Mark, place: Place) -> Mark {
        self.marks.push((old, place));
        Mark(self.marks.len() as u32)
    }

    /// Binds a name in the innermost scope, or at the top level.
    pub fn bind(&mut self, id: Id, binding: Binding) {
        let depth = self.open.len() as u32;
        if let Some(scope) = self.open.last_mut() {
            scope.push(id);
            self.locals.entry(id).or_default().push((depth, binding));
            return;
        }
        let module = self.current();
        module.now.0 += 1;
        module.definitions.entry(id).or_default().push((module.now, binding));
        if let Binding::Variable(variable) = binding {
            module.variables.insert(id, variable);
        }
    }

    /// The variable of this name that the innermost scope, or the top level, has itself.
    pub fn own_variable(&mut self, id: Id) -> Option<VarId> {
        if self.at_top_level() {
            return self.current().variables.get(&id).copied();
        }
        match self.locals.get(&id)?.last()? {
            &(depth, Binding::Variable(variable)) if depth == self.here().depth => Some(variable),
            _ => None,
        }
    }

    /// Imports a name, unless two of the program's libraries give it different meanings. The
    /// program's own wins over a built-in. Of two built-ins the later wins, but R7RS's never does.
    pub fn import(&mut self, name: Symbol, binding: Binding) -> bool {
        if let Binding::Unbound(_) = binding {
            return true;
        }
        let standard = self.builtin(name, false);
        let rank = |it: Binding| (Some(it) != standard, !it.is_builtin());
        let old = self.current().imports.entry(name).or_insert(binding);
        if let Binding::Unbound(_) = old {
            return true;
        }
        if old.is_builtin() && rank(binding) >= rank(*old) {
            *old = binding;
        }
        *old == binding || binding.is_builtin()
    }

    /// What a name means at this top level when nothing there defines it.
    pub fn inherited(&mut self, id: Id) -> Option<Binding> {
        self.inherited_in(id, self.module).or_else(|| self.dialect_in(id, self.module))
    }

    pub fn resolve(&mut self, id: Id) -> Binding {
        self.resolve_at(id, self.here())
    }

    pub fn resolve_at(&mut self, mut id: Id, mut place: Place) -> Binding {
        loop {
            if let Some(binding) = self.local(id, place.depth) {
                return binding;
            }
            if let Some(binding) = self.global(id, place.module) {
                return binding;
            }
            let Some(index) = id.mark.0.checked_sub(1) else {
                if self.modules[place.module.0 as usize].is_leaky {
                    self.leaked.insert(id.name);
                }
                return Binding::Unbound(id.name);
            };
            (id.mark, place) = self.marks[index as usize];
            self.steps += 1;
        }
    }

    fn local(&self, id: Id, depth: u32) -> Option<Binding> {
        latest(self.locals.get(&id)?, depth)
    }

    fn global(&mut self, id: Id, module: ModuleId) -> Option<Binding> {
        let Module { definitions, now, .. } = &self.modules[module.0 as usize];
        let definitions = definitions.get(&id).map_or(&[][..], Vec::as_slice);
        if let Some(binding) = latest(definitions, *now) {
            return Some(binding);
        }
        let later = definitions.first().map(|&(_, binding)| binding);
        match (self.inherited_in(id, module), later) {
            // The variable starts out with the inherited value.
            (Some(Binding::Builtin(_) | Binding::Variable(_)), Some(Binding::Variable(_))) => later,
            // A program that imports a large library may not know all its keywords.
            (Some(ours @ Binding::Macro(_)), Some(_)) if ours.is_builtin() => later,
            (inherited, _) => inherited.or(later).or_else(|| self.dialect_in(id, module)),
        }
    }

    fn dialect_in(&self, id: Id, module: ModuleId) -> Option<Binding> {
        let sees_it = module == ModuleId::MAIN && !self.modules[module.0 as usize].is_standard;
        let binding =
            (sees_it && id == Id::plain(id.name)).then(|| dialect(id.name.as_str()))??;
        // Unseen code may well have a procedure of its own by such a name.
        let is_hidden =
            self.modules[module.0 as usize].is_leaky && matches!(binding, Binding::Builtin(_));
        (!is_hidden).then_some(binding)
    }

    fn inherited_in(&mut self, id: Id, module: ModuleId) -> Option<Binding> {
        if id != Id::plain(id.name) {
            return None;
        }
        let imported = self.modules[module.0 as usize].imports.get(&id.name).copied();
        imported.or_else(|| match module {
            ModuleId::MAIN => self.builtin(id.name, false),
            ModuleId::PRELUDE => self.builtin(id.name, true),
            // What is missing must be where a library with no base gets the usual names from.
            _ if matches!(
                self.modules[module.0 as usize],
                Module { is_leaky: true, is_standard: false, .. }
            ) =>
            {
                self.builtin(id.name, false)
            }
            _ => None,
        })
    }

    fn builtin(&mut self, name: Symbol, hidden: bool) -> Option<Binding> {
        *self.builtins.entry((name, hidden)).or_insert_with(|| builtin(name.as_str(), hidden))
    }

    fn current(&mut self) -> &mut Module {
        &mut self.modules[self.module.0 as usize]
    }
}

/// The last of the sorted bindings that is not past `bound`.
fn latest<K: Ord>(bindings: &[(K, Binding)], bound: K) -> Option<Binding> {
    let visible = bindings.partition_point(|(key, _)| *key <= bound);
    bindings[..visible].last().map(|(_, binding)| *binding)
}
