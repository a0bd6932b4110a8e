//! Random programs of a grammar.

use fastrand::Rng;

use crate::code;
use crate::error::{Span, deeper};
use crate::grammar::{Form, Grammar, Part, SortId};
use crate::sexp::{Sexp, read_all};
use crate::term::Head;

const NAMES: [&str; 3] = ["x", "y", "f"];
const INTEGERS: [i64; 6] = [0, 0, 1, 2, 5, -1];

type Subterm = (std::ops::Range<usize>, SortId);

/// Generates programs. A wholly random one soon gets stuck on an unbound name or a value of the
/// wrong kind, so half of them are examples with one part replaced.
pub(crate) struct Generator<'g> {
    grammar: &'g Grammar,
    programs: SortId,
    pub rng: Rng,
    /// By head, the least height of a term that a program can hold.
    heights: Vec<Option<u32>>,
    /// The text of each example, and its parts with their sorts.
    examples: Vec<(String, Vec<Subterm>)>,
    /// The symbols that have been generated. Using one again often refers to a variable that is in
    /// scope.
    symbols: Vec<String>,
    /// How many more terms may be given more than the least height of their sort.
    room: u32,
}

impl<'g> Generator<'g> {
    pub fn new<'s>(
        grammar: &'g Grammar,
        programs: SortId,
        examples: impl Iterator<Item = &'s Sexp>,
        seed: u64,
    ) -> Self {
        let examples = examples.filter_map(|sexp| {
            let (text, mut parts) = (sexp.to_string(), Vec::new());
            let visit = &mut |span: Span, sort| parts.push((span.range(), sort));
            code::read(grammar, read_all(&text).ok()?.first()?, programs, visit).ok()?;
            Some((text, parts))
        });
        let (rng, heights) = (Rng::with_seed(seed), vec![None; grammar.constructors.len()]);
        let mut generator = Generator {
            grammar,
            programs,
            rng,
            heights,
            examples: examples.collect(),
            symbols: Vec::new(),
            room: 0,
        };
        while generator.measure() {}
        generator
    }

    /// Finds more heights, and says whether it found any.
    fn measure(&mut self) -> bool {
        let height = |head: Head| match (head, self.grammar[head].form) {
            (Head::MAP | Head::SET | Head::ADDRESS | Head::WEAK | Head::CONS, _) => None,
            (_, Form::Domain(domain)) if domain.samples.is_empty() => None,
            _ => self.grammar[head]
                .fields
                .iter()
                .try_fold(0, |most: u32, &it| Some(most.max(self.height(it)? + 1))),
        };
        let heights: Vec<_> =
            (0..self.heights.len() as u64).map(|head| height(Head(head))).collect();
        std::mem::replace(&mut self.heights, heights) != self.heights
    }

    fn height(&self, sort: SortId) -> Option<u32> {
        self.grammar[sort].heads.iter().filter_map(|head| self.heights[head.index()]).min()
    }

    /// The text of a program of about this size, if the grammar has any.
    pub fn program(&mut self, size: u32) -> Option<String> {
        self.room = size;
        self.symbols.clear();
        if self.examples.is_empty() || self.rng.bool() {
            return self.term(self.programs, 6);
        }
        let (text, parts) = &self.examples[self.rng.usize(..self.examples.len())];
        let (text, (range, sort)) = (text.clone(), parts[self.rng.usize(..parts.len())].clone());
        let others = parts.iter().filter(|part| part.1 == sort).map(|part| &text[part.0.clone()]);
        let other = self.rng.choice(others.collect::<Vec<_>>()).map(str::to_owned);
        let is_symbol = |part: &&(_, SortId)| self.grammar[part.1].heads.iter().eq([&Head::SYMBOL]);
        let binders = parts.iter().filter(is_symbol).filter(|part| part.0.end <= range.start);
        self.symbols.extend(binders.map(|part| text[part.0.clone()].to_owned()));
        let part = if self.rng.bool() { self.term(sort, 2).or(other) } else { other }?;
        Some([&text[..range.start], &part, &text[range.end..]].concat())
    }

    fn term(&mut self, sort: SortId, depth: u32) -> Option<String> {
        let (grammar, least) = (self.grammar, self.height(sort)?);
        let may_grow = depth > 0 && self.room > 0;
        let (lowest, highest) = if may_grow { (0, u32::MAX) } else { (least, least) };
        let fits = |head: &&Head| {
            self.heights[head.index()].is_some_and(|it| (lowest..=highest).contains(&it))
        };
        let weight = |head: Head| match head {
            Head::SYMBOL if self.symbols.is_empty() => 1,
            Head::SYMBOL | Head::INTEGER => 4,
            _ if matches!(grammar[head].form, Form::Headless) => 4 * depth as usize + 1,
            _ => 1 + grammar[head].fields.len().min(1) * depth as usize,
        };
        let heads = grammar[sort]
            .heads
            .iter()
            .filter(fits)
            .flat_map(|&it| std::iter::repeat_n(it, weight(it)));
        let head = self.rng.choice(heads.collect::<Vec<_>>())?;
        self.room = self.room.saturating_sub(1);
        let (constructor, depth) = (&grammar[head], depth.saturating_sub(1));
        Some(match (head, constructor.form) {
            (Head::INTEGER, _) => self.rng.choice(INTEGERS)?.to_string(),
            (Head::SYMBOL, _) => self.symbol(grammar[sort].heads.len() == 1),
            (Head::FALSE, _) => "#f".to_owned(),
            (Head::TRUE, _) => "#t".to_owned(),
            (Head::NIL, _) => format!("({})", self.items(sort, depth, may_grow).join(" ")),
            (_, Form::Domain(domain)) => self.rng.choice(domain.samples)?.to_string(),
            (_, Form::Keyword) => constructor.name.clone(),
            (_, form) => {
                let mut items =
                    Vec::from_iter(matches!(form, Form::Named).then(|| constructor.name.clone()));
                for &field in constructor.fixed() {
                    items.push(deeper(|| self.term(field, depth))?);
                }
                if let Some(&list) = constructor.fields.get(constructor.fixed().len()) {
                    items.extend(self.items(list, depth, self.room > 0));
                }
                format!("({})", items.join(" "))
            }
        })
    }

    fn items(&mut self, list: SortId, depth: u32, may_grow: bool) -> Vec<String> {
        let count = if may_grow { [0, 1, 1, 1, 2, 2][self.rng.usize(..6)] } else { 0 };
        let element = self.grammar[list].part(Part::Element);
        (0..count).filter_map(|_| deeper(|| self.term(element?, depth))).collect()
    }

    /// A position that holds nothing but a symbol is most likely a binder.
    fn symbol(&mut self, is_binder: bool) -> String {
        if is_binder || self.symbols.is_empty() {
            self.symbols.push(NAMES[self.rng.usize(..NAMES.len())].to_owned());
        }
        let recent = if is_binder { 1 } else { self.symbols.len().min(4) };
        self.symbols[self.symbols.len() - 1 - self.rng.usize(..recent)].clone()
    }
}
