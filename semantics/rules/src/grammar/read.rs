//! From `define-language` to a grammar.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sorts::parameters;
use super::{Constructor, Form, Grammar, Part, SortId};
use crate::error::{Result, Span, deeper};
use crate::external::Externals;
use crate::sexp::Sexp;
use crate::term::Head;

/// The most sorts, keywords and constructors in a grammar, together.
const MAX_PRODUCTIONS: usize = 2000;

const BUILTIN_HEADS: [&str; 10] = [
    "an integer",
    "a symbol",
    "a boolean",
    "a boolean",
    "a list",
    "a list",
    "a map",
    "a set",
    "an address",
    "a weak reference",
];

const RESERVED: [&str; 7] = ["_", "...", "::=", "any", "map-of", "set-of", "address-of"];

struct Reader {
    grammar: Grammar,
    /// Each sort that is an alternative of another.
    includes: Vec<(SortId, SortId)>,
    /// The sort of each production by its text, so that one which is written twice is one thing.
    productions: FxHashMap<String, SortId>,
}

impl Grammar {
    /// Reads the definitions `(name ... ::= production ...)`.
    pub fn read(definitions: &[&Sexp], externals: &Externals) -> Result<Grammar> {
        let mut reader = Reader::new(externals)?;
        let builtin = reader.grammar.names.len();
        let mut alternatives = Vec::new();
        for definition in definitions {
            let items = definition.list().unwrap_or_default();
            let middle = items.iter().position(|item| item.is("::="));
            let Some(middle) = middle.filter(|&at| at > 0 && at + 1 < items.len()) else {
                return Err(definition.span.error("expected `(NAME ::= PRODUCTION ...)`"));
            };
            for name in &items[..middle] {
                alternatives.push((reader.declare(name, builtin)?, &items[middle + 1..]));
            }
        }
        for (sort, productions) in alternatives {
            for production in productions {
                let alternative = reader.production(production)?;
                reader.includes.push((sort, alternative));
            }
        }
        reader.close()?;
        let mut grammar = reader.grammar;
        (0..grammar.sorts.len() as u32).try_for_each(|sort| grammar.check_keys(SortId(sort)))?;
        Ok(grammar)
    }
}

impl Reader {
    fn new(externals: &Externals) -> Result<Self> {
        let (includes, productions) = Default::default();
        let mut reader = Reader { grammar: Grammar::default(), includes, productions };
        let span = Span::default();
        for text in BUILTIN_HEADS {
            reader.head(text, text, span, Form::Builtin)?;
        }
        let mut sorts = vec![
            ("integer", vec![Head::INTEGER]),
            ("boolean", vec![Head::FALSE, Head::TRUE]),
            ("symbol", vec![Head::SYMBOL]),
            ("weak", vec![Head::WEAK]),
        ];
        for (name, domain) in &externals.domains {
            sorts.push((name, vec![reader.head(name, name, span, Form::Domain(*domain))?]));
        }
        for (name, heads) in sorts {
            let sort = reader.grammar.simple(name, span, &heads);
            reader.grammar.names.insert(name.to_owned(), sort);
        }
        Ok(reader)
    }

    fn check_size(&self, span: Span) -> Result<()> {
        if self.grammar.sorts.len() < MAX_PRODUCTIONS {
            return Ok(());
        }
        let message = format!("the grammar passes the limit of {MAX_PRODUCTIONS} productions");
        Err(span.error(message).at_limit())
    }

    fn head(&mut self, name: &str, text: &str, span: Span, form: Form) -> Result<Head> {
        self.check_size(span)?;
        self.grammar.constructors.push(Constructor {
            name: name.to_owned(),
            text: text.to_owned(),
            span,
            form,
            fields: Vec::new(),
            is_spliced: false,
            stored: Vec::new(),
            is_inline: false,
            has_origin: false,
        });
        Ok(Head(self.grammar.constructors.len() as u64 - 1))
    }

    /// A name that is defined again gains the new alternatives.
    fn declare(&mut self, name: &Sexp, builtin: usize) -> Result<SortId> {
        self.check_size(name.span)?;
        let is_plain = |word: &&str| !word.contains(['_', '"']) && !RESERVED.contains(word);
        let Some(word) = name.word().filter(is_plain) else {
            return Err(name.span.error(format!("{} cannot name a sort", name.excerpt())));
        };
        match self.grammar.names.get_full(word) {
            Some((index, ..)) if index < builtin => {
                Err(name.span.error(format!("`{word}` is a built-in sort")))
            }
            Some((.., &sort)) => Ok(sort),
            None => {
                let sort = self.grammar.simple(word, name.span, &[]);
                self.grammar.names.insert(word.to_owned(), sort);
                Ok(sort)
            }
        }
    }

    fn production(&mut self, sexp: &Sexp) -> Result<SortId> {
        let (text, span) = (sexp.to_string(), sexp.span);
        if self.grammar.names.contains_key(&text) {
            return self.grammar.sort_named(&text, span);
        }
        if let Some(&sort) = self.productions.get(&text) {
            return Ok(sort);
        }
        self.check_size(span)?;
        let sort = match sexp.list() {
            Some([]) => self.grammar.simple("()", span, &[Head::NIL]),
            Some(items) => deeper(|| self.compound(items, &text, span))?,
            None => {
                let head = self.head(self.fresh_name(sexp)?, &text, span, Form::Keyword)?;
                self.grammar.keywords.insert(text.clone(), head);
                self.grammar.simple(&text, span, &[head])
            }
        };
        self.productions.insert(text, sort);
        Ok(sort)
    }

    /// The name of a keyword or a constructor.
    fn fresh_name<'s>(&self, sexp: &'s Sexp) -> Result<&'s str> {
        let error = |what: &str| sexp.span.error(format!("{} {what}", sexp.excerpt()));
        let is_sort = |name| name == "any" || self.grammar.names.contains_key(name);
        match sexp.word() {
            Some("...") => Err(error("can only follow the last field")),
            Some(word) if word.split_once('_').is_some_and(|(sort, _)| is_sort(sort)) => {
                Err(error("has a subscript, which only a rule can use"))
            }
            Some(word) if !RESERVED.contains(&word) && !word.starts_with('"') => Ok(word),
            _ => Err(error("cannot be a production")),
        }
    }

    fn compound(&mut self, items: &[Sexp], text: &str, span: Span) -> Result<SortId> {
        if let Some((part, parameters)) = parameters(items, span)? {
            let sorts = parameters.iter().map(|it| self.production(it));
            let sorts = sorts.collect::<Result<Vec<_>>>()?;
            return Ok(self.grammar.instance(part, &sorts, span));
        }
        let is_named = items[0].word().is_some_and(|word| !self.grammar.names.contains_key(word));
        let name = if is_named { self.fresh_name(&items[0])? } else { "" };
        let is_spliced = items.len() > 2 && items[items.len() - 1].is("...");
        let written = &items[usize::from(is_named)..items.len() - usize::from(is_spliced)];
        let mut fields =
            written.iter().map(|it| self.production(it)).collect::<Result<Vec<_>>>()?;
        if let Some(last) = fields.last_mut().filter(|_| is_spliced) {
            *last = self.grammar.container(Part::Element, *last, span);
        }
        let head =
            self.head(name, text, span, if is_named { Form::Named } else { Form::Headless })?;
        let constructor = &mut self.grammar.constructors[head.index()];
        constructor.fields = fields;
        constructor.is_spliced = is_spliced;
        if is_named && let Some(other) = self.grammar.named.insert(name.to_owned(), head) {
            let error = span.error(format!("`{name}` is already `{}`", self.grammar[other].text));
            return Err(
                error.with_help("a constructor has one list of fields: rename one of the two")
            );
        }
        Ok(self.grammar.simple(text, span, &[head]))
    }

    /// Gives each named sort the terms of its alternatives, and of theirs.
    fn close(&mut self) -> Result<()> {
        let mut alternatives: FxHashMap<SortId, Vec<SortId>> = FxHashMap::default();
        self.includes.iter().for_each(|&(sort, it)| alternatives.entry(sort).or_default().push(it));
        for index in 0..self.grammar.names.len() {
            let id = self.grammar.names[index];
            let mut sort = self.grammar[id].clone();
            let (mut left, mut seen) = (vec![id], FxHashSet::default());
            while let Some(next) = left.pop() {
                if let Some(more) = alternatives.get(&next) {
                    left.extend(more.iter().filter(|&&it| seen.insert(it)));
                    continue;
                }
                sort.heads.extend(&self.grammar[next].heads);
                for part in Part::ALL {
                    let Some(theirs) = self.grammar[next].part(part) else { continue };
                    if *sort.parts[part as usize].get_or_insert(theirs) != theirs {
                        let what = &self.grammar[part.head()].text;
                        let message = format!("`{}` is {what} in two ways", sort.name);
                        return Err(sort.span.error(message).with_help("give one a constructor"));
                    }
                }
            }
            if sort.heads.is_empty() {
                return Err(sort.span.error(format!("`{}` has no terms", sort.name)));
            }
            self.grammar.sorts[id.0 as usize] = sort;
            self.check_lists(id)?;
        }
        Ok(())
    }

    /// Productions with no name are told apart by their lengths alone.
    fn check_lists(&self, sort: SortId) -> Result<()> {
        let (grammar, sort) = (&self.grammar, &self.grammar[sort]);
        let all = sort.heads.iter().map(|&head| &grammar[head]);
        let headless: Vec<_> = all.filter(|it| matches!(it.form, Form::Headless)).collect();
        for (index, one) in headless.iter().enumerate() {
            let clashes =
                |it: &&&Constructor| it.takes(one.fixed().len()) || one.takes(it.fixed().len());
            let other = headless[..index].iter().find(clashes).map(|it| format!("`{}`", it.text));
            if let Some(other) = other.or(sort.has(Head::CONS).then(|| "a list".to_owned())) {
                let message = format!("in `{}`, `{}` looks like {other}", sort.name, one.text);
                return Err(one.span.error(message).with_help("start one of them with a name"));
            }
        }
        Ok(())
    }
}
