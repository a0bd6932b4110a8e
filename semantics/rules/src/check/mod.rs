//! From the forms of a file to a [`Definition`]. Every mistake that the grammar shows is found here.

mod builtin;
mod clause;
mod lists;
mod pattern;
mod template;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result, Span};
use crate::external::Externals;
use crate::grammar::{Grammar, SortId};
use crate::rule::{Body, Candidates, Clause, Definition, Function, Halt, Rule};
use crate::sexp::Sexp;
use crate::term::Head;
use clause::{PathKey, Role, Scope};

/// The most rules, and the most metafunctions.
const MAX_RULES: usize = 2000;

struct Signature {
    parameters: Vec<SortId>,
    result: SortId,
    /// Whether it may allocate an explicit address, or update one.
    has_effects: bool,
}

struct Checker {
    grammar: Grammar,
    /// A metafunction has the same index in both. Those that work on lists follow in `functions`.
    signatures: IndexMap<String, Signature>,
    functions: Vec<Function>,
    paths: FxHashMap<PathKey, u32>,
    sites: u32,
    scope: Scope,
    has_ticks: bool,
}

/// The forms with a head, each with its other items.
pub(crate) fn forms<'s>(file: &'s [Sexp], head: &str) -> impl Iterator<Item = (Span, &'s [Sexp])> {
    let items = move |form: &'s Sexp| form.form().filter(|it| it.0 == head).map(|it| it.1);
    file.iter().filter_map(move |form| Some((form.span, items(form)?)))
}

pub(crate) fn expected(span: Span, usage: &str) -> Error {
    span.error(format!("expected `{usage}`"))
}

pub(crate) fn check(text: &str, file: &[Sexp], externals: &Externals) -> Result<Definition> {
    // As in Redex, a language may have a name.
    let unnamed = |items: &[Sexp]| usize::from(items.first().is_some_and(|it| it.word().is_some()));
    let definitions =
        forms(file, "define-language").flat_map(|(_, items)| &items[unnamed(items)..]);
    let mut checker = Checker {
        grammar: Grammar::read(&definitions.collect::<Vec<_>>(), externals)?,
        signatures: IndexMap::new(),
        functions: Vec::new(),
        paths: FxHashMap::default(),
        sites: 0,
        scope: Scope::default(),
        has_ticks: false,
    };
    checker.metafunctions(file, externals)?;
    let (programs, states, start) = checker.start(file)?;
    let rules = checker.rules(file, states)?;
    let halts = checker.halts(file, states)?;
    let predicates = checker.predicates(file, states)?;
    let inline = forms(file, "inline").flat_map(|(_, sorts)| sorts);
    let inline = inline.map(|sort| checker.grammar.sort(sort)).collect::<Result<Vec<_>>>()?;
    let Checker { mut grammar, functions, has_ticks, .. } = checker;
    grammar.find_recursion(&inline, states);
    let heads = (0..grammar.constructors.len() as u64).map(Head);
    let candidates = heads.map(|head| Candidates::new(&rules, head)).collect();
    let text = text.into();
    Ok(Definition {
        text,
        grammar,
        programs,
        start,
        rules,
        candidates,
        halts,
        functions,
        predicates,
        has_ticks,
    })
}

fn too_many(span: Span, count: usize, what: &str) -> Result<()> {
    if count < MAX_RULES {
        return Ok(());
    }
    Err(span.error(format!("the file passes the limit of {MAX_RULES} {what}")).at_limit())
}

impl Checker {
    /// Reads `NAME : SORT ... -> SORT`, and gives the items after it.
    fn declare<'s>(&mut self, span: Span, items: &'s [Sexp]) -> Result<(&'s str, &'s [Sexp])> {
        too_many(span, self.signatures.len(), "metafunctions")?;
        let arrow = items.iter().position(|item| item.is("->") || item.is("→"));
        let name = items.first().and_then(Sexp::word);
        let (Some(name), Some(arrow)) = (name, arrow.filter(|&at| at >= 2 && at + 1 < items.len()))
        else {
            return Err(expected(span, "NAME : SORT ... -> SORT"));
        };
        if !items[1].is(":") {
            return Err(expected(items[1].span, ":"));
        }
        let grammar = &self.grammar;
        let is_taken = grammar.named.contains_key(name) || grammar.keywords.contains_key(name);
        if is_taken || self.signatures.contains_key(name) || self.declared(name).is_some() {
            return Err(items[0].span.error(format!("the name `{name}` is taken")));
        }
        let parameters = items[2..arrow].iter().map(|sort| self.grammar.sort(sort));
        let parameters = parameters.collect::<Result<_>>()?;
        let result = self.grammar.sort(&items[arrow + 1])?;
        self.signatures
            .insert(name.to_owned(), Signature { parameters, result, has_effects: false });
        Ok((name, &items[arrow + 2..]))
    }

    fn metafunctions(&mut self, file: &[Sexp], externals: &Externals) -> Result<()> {
        let mut bodies = Vec::new();
        for (span, items) in forms(file, "define-metafunction") {
            let (name, clauses) = self.declare(span, items)?;
            if clauses.is_empty() {
                return Err(span.error(format!("`{name}` has no clauses")));
            }
            let body = Body::Clauses(Vec::new());
            self.functions.push(Function { name: name.to_owned(), body, is_recursive: false });
            bodies.push(clauses);
        }
        forms(file, "define-external").try_for_each(|it| self.external(it.0, it.1, externals))?;
        self.follow_calls(&bodies);
        for (index, clauses) in bodies.into_iter().enumerate() {
            let clauses = clauses.iter().map(|clause| self.function_clause(index, clause));
            self.functions[index].body = Body::Clauses(clauses.collect::<Result<_>>()?);
        }
        Ok(())
    }

    fn external(&mut self, span: Span, items: &[Sexp], externals: &Externals) -> Result<()> {
        let (name, []) = self.declare(span, items)? else {
            return Err(expected(span, "(define-external NAME : SORT ... -> SORT)"));
        };
        let Some((_, function)) = externals.functions.iter().find(|it| it.0 == name) else {
            let error = items[0].span.error(format!("nothing provides the external `{name}`"));
            return Err(error.with_help("a Rust program gives one to `Rules::load_with`"));
        };
        let Signature { ref parameters, result, .. } = self.signatures[name];
        if let Some(&sort) =
            parameters.iter().chain([&result]).find(|&&it| !self.grammar.is_atomic(it))
        {
            let sort = &self.grammar[sort].name;
            return Err(
                span.error(format!("an external works on atoms, and `{sort}` has other terms"))
            );
        }
        if self.grammar[result].has(Head::SYMBOL) {
            let message = format!("the results of `{name}` are unbounded: it can make new symbols");
            self.grammar.unbounded.get_or_insert(items[items.len() - 1].span.error(message));
        }
        let body = Body::External(function.clone(), result);
        self.functions.push(Function { name: name.to_owned(), body, is_recursive: false });
        Ok(())
    }

    /// Finds which metafunctions are recursive, and which have effects, from the names in their text.
    fn follow_calls(&mut self, bodies: &[&[Sexp]]) {
        let (mut callees, mut has_effects) = (Vec::new(), Vec::new());
        for clauses in bodies {
            let right_sides =
                clauses.iter().flat_map(|it| it.list().unwrap_or_default().iter().skip(1));
            let words: FxHashSet<&str> =
                right_sides.flat_map(Sexp::parts).filter_map(Sexp::word).collect();
            let called = words.iter().filter_map(|word| self.signatures.get_index_of(*word));
            callees.push(Vec::from_iter(called.filter(|&index| index < bodies.len())));
            has_effects.push(words.contains("new") || words.contains("update"));
        }
        for index in 0..bodies.len() {
            let (mut left, mut reached) = (vec![index], FxHashSet::default());
            while let Some(caller) = left.pop() {
                left.extend(callees[caller].iter().filter(|&&callee| reached.insert(callee)));
            }
            self.functions[index].is_recursive = reached.contains(&index);
            self.signatures[index].has_effects =
                reached.iter().chain([&index]).any(|&it| has_effects[it]);
        }
    }

    fn function_clause(&mut self, index: usize, clause: &Sexp) -> Result<Clause> {
        let (name, signature) = self.signatures.get_index(index).expect("it has been declared");
        let (parameters, sort) = (signature.parameters.clone(), signature.result);
        let usage =
            || expected(clause.span, &format!("[({name} PATTERN ...) RESULT CONDITION ...]"));
        let [call, result, conditions @ ..] = clause.list().unwrap_or_default() else {
            return Err(usage());
        };
        let patterns = call.form().filter(|(head, _)| head == name).ok_or_else(usage)?.1;
        template::check_arity(call.span, name, parameters.len(), patterns.len())?;
        let patterns = patterns.iter().zip(parameters).collect();
        self.clause(Role::Other, patterns, conditions, Some((result, Some(sort))))
    }

    fn start(&mut self, file: &[Sexp]) -> Result<(SortId, SortId, Clause)> {
        const USAGE: &str = "(start : PROGRAM-SORT -> STATE-SORT STATE)";
        let mut starts = forms(file, "start");
        let missing = || Span::default().error(format!("the file has no `{USAGE}`"));
        let (span, items) = starts.next().ok_or_else(missing)?;
        if let Some((span, _)) = starts.next() {
            return Err(span.error("the file already has a `start`"));
        }
        let [colon, program, arrow, state, result, conditions @ ..] = items else {
            return Err(expected(span, USAGE));
        };
        if !colon.is(":") || !(arrow.is("->") || arrow.is("→")) {
            return Err(expected(span, USAGE));
        }
        let (programs, states) = (self.grammar.sort(program)?, self.grammar.sort(state)?);
        let (patterns, result) = (vec![(program, programs)], Some((result, Some(states))));
        Ok((programs, states, self.clause(Role::Other, patterns, conditions, result)?))
    }

    fn rules(&mut self, file: &[Sexp], states: SortId) -> Result<Vec<Rule>> {
        let mut rules: Vec<Rule> = Vec::new();
        for (span, items) in forms(file, "-->") {
            too_many(span, rules.len(), "rules")?;
            let usage = || expected(span, "(--> PATTERN RESULT CONDITION ... NAME)");
            let [pattern, result, conditions @ .., name] = items else { return Err(usage()) };
            let (span, name) =
                (name.span, name.word().ok_or_else(usage)?.trim_matches('"').to_owned());
            if rules.iter().any(|rule| rule.name == name) {
                return Err(span.error(format!("another rule is named `{name}`")));
            }
            let result = Some((result, Some(states)));
            let clause = self.clause(Role::Rule, vec![(pattern, states)], conditions, result)?;
            rules.push(Rule { name, span, clause });
        }
        Ok(rules)
    }

    fn halts(&mut self, file: &[Sexp], states: SortId) -> Result<Vec<Halt>> {
        let mut halts = Vec::new();
        for form in file {
            let Some((head @ ("final" | "error"), items)) = form.form() else { continue };
            let [pattern, result, conditions @ ..] = items else {
                return Err(expected(form.span, &format!("({head} PATTERN RESULT CONDITION ...)")));
            };
            let clause = self.clause(
                Role::Other,
                vec![(pattern, states)],
                conditions,
                Some((result, None)),
            )?;
            halts.push(Halt { is_error: head == "error", clause });
        }
        Ok(halts)
    }

    fn predicates(&mut self, file: &[Sexp], states: SortId) -> Result<Vec<(String, Clause)>> {
        let mut predicates: Vec<(String, Clause)> = Vec::new();
        for (span, items) in forms(file, "define-predicate") {
            too_many(span, predicates.len(), "predicates")?;
            let usage = || expected(span, "(define-predicate NAME PATTERN CONDITION ...)");
            let [name, pattern, conditions @ ..] = items else { return Err(usage()) };
            let word = name.word().ok_or_else(usage)?;
            if predicates.iter().any(|it| it.0 == word)
                || ["final", "stuck", "error"].contains(&word)
            {
                return Err(name.span.error(format!("the name `{word}` is taken")));
            }
            let clause = self.clause(Role::Other, vec![(pattern, states)], conditions, None)?;
            if self.scope.has_effects {
                return Err(span.error("a predicate cannot make an address, or update one"));
            }
            predicates.push((word.to_owned(), clause));
        }
        Ok(predicates)
    }
}
