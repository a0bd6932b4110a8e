//! The templates of `syntax-rules`.

use aam_datum::Span;
use rustc_hash::FxHashMap;

use super::Draft;
use crate::error::{Error, Result};
use crate::expand::Expander;
use crate::expand::scope::{Id, Mark, Place};
use crate::expand::syntax::{Shape, Syntax};

pub type Templates = Vec<Template>;

pub enum Template {
    Variable(usize),
    Name(Id),
    Constant(Syntax),
    Null,
    Vector(usize),
    List(Vec<Element>, usize),
}

/// An item of a list, and the ellipses after it, outermost first.
pub struct Element {
    template: usize,
    loops: Vec<Loop>,
}

/// What an ellipsis goes through: the slots that hold lists, each with the slot for its items.
pub type Loop = FxHashMap<usize, usize>;

/// One template being filled in for one use.
struct Filling<'a> {
    templates: &'a [Template],
    place: Place,
    span: Span,
    slots: &'a mut [Syntax],
    marks: FxHashMap<Mark, Mark>,
}

impl Expander<'_> {
    /// Adds a template that is inside these loops, and gives its index. If it is `escaped`, an
    /// ellipsis is a name like any other.
    pub(super) fn compile_template(
        &mut self,
        draft: &mut Draft<'_>,
        syntax: Syntax,
        loops: &mut Vec<Loop>,
        escaped: bool,
    ) -> Result<usize> {
        let span = self.syntax.span(syntax);
        if !escaped
            && let Some((head, rest)) = self.syntax.pair(syntax)
            && self.is_ellipsis(draft, head)
            && let Some(&[inner]) = self.syntax.items(rest).as_deref()
        {
            return self.compile_template(draft, inner, loops, true);
        }
        let is_variable = |name| draft.variables.keys().any(|id| id.name == name);
        let labelled = self.labelled_quotation(syntax, &is_variable);
        let template = self.nested(span, |this| match this.syntax.shape(syntax) {
            // A copy of the datum would not be the one that its label names.
            _ if let Some((quote, operands)) = labelled => {
                let template = this.compile_template(draft, quote, loops, escaped)?;
                draft.rule.templates.push(Template::Constant(operands));
                let quote = Element { template, loops: Vec::new() };
                Ok(Template::List(vec![quote], draft.rule.templates.len() - 1))
            }
            Shape::Null => Ok(Template::Null),
            Shape::Atom(_) | Shape::Circular => Ok(Template::Constant(syntax)),
            Shape::Vector(items) => {
                this.compile_template(draft, items, loops, escaped).map(Template::Vector)
            }
            Shape::Pair(..) => this.compile_list_template(draft, syntax, loops, escaped),
            Shape::Id(_) if !escaped && this.is_ellipsis(draft, syntax) => {
                Err(Error::new(span, "an ellipsis must follow a template")
                    .with_help("(... ...) stands for the ellipsis itself"))
            }
            Shape::Id(id) => {
                let Some(&(mut slot, depth)) = draft.variables.get(&id) else {
                    return Ok(Template::Name(id));
                };
                let Some(outer) = loops.len().checked_sub(depth) else {
                    let message = format!("`{}` needs as many ellipses as in its pattern", id.name);
                    return Err(Error::new(span, message));
                };
                // The innermost ellipses go through the variable, and the others repeat it.
                this.quota.keep(depth);
                for each in &mut loops[outer..] {
                    slot = *each.entry(slot).or_insert_with(|| draft.new_slot());
                }
                Ok(Template::Variable(slot))
            }
        })?;
        self.quota.keep(1);
        draft.rule.templates.push(template);
        Ok(draft.rule.templates.len() - 1)
    }

    fn compile_list_template(
        &mut self,
        draft: &mut Draft<'_>,
        list: Syntax,
        loops: &mut Vec<Loop>,
        escaped: bool,
    ) -> Result<Template> {
        let (items, tail) = self.syntax.unfold(list);
        let (mut items, mut elements) = (items.into_iter().peekable(), Vec::new());
        while let Some(item) = items.next() {
            let outer = loops.len();
            while items.next_if(|&next| !escaped && self.is_ellipsis(draft, next)).is_some() {
                loops.push(Loop::default());
            }
            let template = self.compile_template(draft, item, loops, escaped)?;
            let loops = loops.split_off(outer);
            if loops.iter().any(Loop::is_empty) {
                let message = "an ellipsis follows this template, but no variable in it repeats";
                return Err(Error::new(self.syntax.span(item), message));
            }
            elements.push(Element { template, loops });
        }
        Ok(Template::List(elements, self.compile_template(draft, tail, loops, escaped)?))
    }

    /// Fills in a rule's template for the use at `span`.
    pub(super) fn instantiate_rule(
        &mut self,
        templates: &[Template],
        place: Place,
        span: Span,
        slots: &mut [Syntax],
    ) -> Result<Syntax> {
        let mut filling = Filling { templates, place, span, slots, marks: FxHashMap::default() };
        self.fill(&mut filling, templates.len() - 1)
    }

    fn fill(&mut self, with: &mut Filling<'_>, template: usize) -> Result<Syntax> {
        let span = with.span;
        self.nested(span, |this| {
            let shape = match &with.templates[template] {
                Template::Variable(slot) => return Ok(with.slots[*slot]),
                Template::Constant(constant) => return Ok(this.syntax.moved(*constant, span)),
                Template::List(elements, tail) => return this.fill_list(with, elements, *tail),
                Template::Null => Shape::Null,
                Template::Vector(items) => Shape::Vector(this.fill(with, *items)?),
                &Template::Name(Id { name, mark }) => {
                    let fresh = || this.scopes.new_mark(mark, with.place);
                    Shape::Id(Id { name, mark: *with.marks.entry(mark).or_insert_with(fresh) })
                }
            };
            Ok(this.syntax.make(shape, span))
        })
    }

    fn fill_list(
        &mut self,
        with: &mut Filling<'_>,
        elements: &[Element],
        tail: usize,
    ) -> Result<Syntax> {
        let (elements, tail) = match shared_end(with, elements, tail) {
            Some(list) => (&elements[..elements.len() - 1], list),
            None => (elements, self.fill(with, tail)?),
        };
        let mut items = Vec::new();
        for Element { template, loops } in elements {
            self.fill_loops(with, *template, loops, &mut items)?;
        }
        if items.is_empty() && self.syntax.is_list(tail) {
            return Ok(self.syntax.moved(tail, with.span));
        }
        Ok(self.syntax.list(&items, Some(tail), with.span))
    }

    fn fill_loops(
        &mut self,
        with: &mut Filling<'_>,
        template: usize,
        loops: &[Loop],
        items: &mut Vec<Syntax>,
    ) -> Result<()> {
        let Some((outermost, inner)) = loops.split_first() else {
            items.push(self.fill(with, template)?);
            return Ok(());
        };
        let columns: Vec<_> = (outermost.iter())
            .map(|(&list, &item)| (item, self.syntax.unfold(with.slots[list]).0))
            .collect();
        let count = columns[0].1.len();
        if columns.iter().any(|(_, column)| column.len() != count) {
            let message = "pattern variables under one ellipsis matched different numbers of forms";
            return Err(Error::new(with.span, message));
        }
        self.nested(with.span, |this| {
            (0..count).try_for_each(|index| {
                for (slot, column) in &columns {
                    with.slots[*slot] = column[index];
                }
                this.fill_loops(with, template, inner, items)
            })
        })
    }
}

/// What a last `x ...` matched, which can end the new list without being copied.
fn shared_end(with: &Filling<'_>, elements: &[Element], tail: usize) -> Option<Syntax> {
    let last = elements.last()?;
    match (&with.templates[last.template], &last.loops[..], &with.templates[tail]) {
        (Template::Variable(_), [only], Template::Null) => Some(with.slots[*only.keys().next()?]),
        _ => None,
    }
}
