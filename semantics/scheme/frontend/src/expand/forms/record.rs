//! `define-record-type`.
//!
//! Each definition in the source is one type of the tree. One that is inside a procedure makes a
//! new type whenever it runs, so its records also carry a token, in a last field, that tells the
//! runs apart (see [`generative`](super::generative)).

use aam_datum::{Datum, Span, Symbol};
use aam_primitives::{Literal, Prim, RecordId, RecordType};
use rustc_hash::FxHashMap;

use super::Checked;
use crate::error::{Error, Result};
use crate::expand::Expander;
use crate::expand::body::{Item, Value};
use crate::expand::keyword::Form;
use crate::expand::scope::Id;
use crate::expand::syntax::Syntax;
use crate::tree::{Expr, ExprId, VarId};

/// How many fields a record may have. One index is left for the token.
const MAX_FIELDS: usize = u16::MAX as usize - 1;

pub struct Record {
    id: RecordId,
    fields: Vec<Symbol>,
    token: Option<VarId>,
    /// The names that the definition binds, apart from the type's own.
    pub procedures: Vec<(Syntax, Role)>,
}

pub enum Role {
    /// The constructor, with the fields that it takes.
    Constructor(Vec<u16>),
    Predicate,
    Field(Prim),
}

impl Expander<'_> {
    pub(in crate::expand) fn define_record_type(
        &mut self,
        form: &Form,
        items: &mut Vec<Item>,
    ) -> Result<()> {
        let token = self.in_procedure.then(|| self.temporary("type"));
        let (record, span) = (self.declare_record(form, token, false)?, form.span);
        if token.is_some() {
            let parts = [false; 2].map(|part| self.literal(Literal::Bool(part), span));
            let fresh = self.call_builtin("cons", parts.to_vec(), span);
            items.push(self.item(token, Value::Expanded(fresh), span));
        }
        // The type's name has no use but to be exported, and a constructor often shares it.
        let (name, id) = (form.operands[0], self.syntax.id(form.operands[0]));
        if record.procedures.iter().all(|(procedure, _)| self.syntax.id(*procedure) != id) {
            let (value, unwritten) = (self.quote(name, span), self.syntax.moved(name, span));
            let variable = self.define(unwritten);
            items.push(self.item(Some(variable), Value::Expanded(value), span));
        }
        let foreign = token.map(|_| self.declare_foreign(record.id));
        for (name, role) in &record.procedures {
            let variable = self.define(*name);
            let value = match (role, token.zip(foreign)) {
                (&Role::Field(prim), Some((token, foreign))) => {
                    let checked = Checked { prim, record: record.id, token, foreign };
                    self.checked_accessor(variable, checked, span)
                }
                _ => self.record_procedure(&record, role, span),
            };
            items.push(self.item(Some(variable), Value::Expanded(value), span));
        }
        Ok(())
    }

    /// Checks a definition, and adds its type to the tree.
    pub(in crate::expand) fn declare_record(
        &mut self,
        form: &Form,
        token: Option<VarId>,
        library: bool,
    ) -> Result<Record> {
        let [name, constructor, predicate, ref specs @ ..] = form.operands[..] else {
            return Err(form.malformed());
        };
        if specs.len() > MAX_FIELDS {
            let message = format!("the record has more than the limit of {MAX_FIELDS} fields");
            return Err(Error::limit(form.span, message));
        }
        let id = RecordId(self.tree.records.len() as u32);
        let mut record = Record { id, fields: Vec::new(), token, procedures: Vec::new() };
        let indices = self.record_fields(form, specs, &mut record)?;
        if !self.is_false(predicate) {
            record.procedures.insert(0, (predicate, Role::Predicate));
        }
        if !self.is_false(constructor) {
            record.procedures.insert(0, self.constructor(form, constructor, &indices)?);
        }
        let procedures = record.procedures.iter().map(|(name, role)| {
            let prim = match role {
                Role::Constructor(_) => Prim::Make(id),
                Role::Predicate => Prim::Is(id),
                Role::Field(prim) => *prim,
            };
            Ok((prim, self.identifier(form, *name)?.name))
        });
        let procedures = procedures.collect::<Result<_>>()?;
        let name = self.identifier(form, name)?.name.as_str();
        let bare = name.strip_prefix('<').and_then(|name| name.strip_suffix('>'));
        let name = bare.unwrap_or(name).into();
        let fields = record.fields.iter().copied().chain(token.map(|_| "%type".into())).collect();
        self.tree.records.push(RecordType { name, library, fields, procedures });
        Ok(record)
    }

    pub(super) fn is_false(&self, syntax: Syntax) -> bool {
        matches!(self.syntax.atom(syntax), Some(Datum::Bool(false)))
    }

    fn record_fields(
        &mut self,
        form: &Form,
        specs: &[Syntax],
        record: &mut Record,
    ) -> Result<FxHashMap<Id, u16>> {
        let mut indices = FxHashMap::default();
        for (&spec, index) in specs.iter().zip(0..) {
            let parts = self.syntax.items(spec).unwrap_or_else(|| vec![spec]);
            let (1..=3, [field, procedures @ ..]) = (parts.len(), &parts[..]) else {
                return Err(self.misfit(form, spec));
            };
            let field = self.identifier(form, *field)?;
            if indices.insert(field, index).is_some() {
                let message = format!("the record has two fields named `{}`", field.name);
                return Err(Error::new(self.syntax.span(spec), message));
            }
            record.fields.push(field.name);
            let roles = [Prim::Get(record.id, index), Prim::Set(record.id, index)].map(Role::Field);
            record.procedures.extend(procedures.iter().copied().zip(roles));
        }
        Ok(indices)
    }

    fn constructor(
        &mut self,
        form: &Form,
        spec: Syntax,
        indices: &FxHashMap<Id, u16>,
    ) -> Result<(Syntax, Role)> {
        let Some((name, fields)) = self.syntax.pair(spec) else {
            return Ok((spec, Role::Constructor((0..indices.len() as u16).collect())));
        };
        let mut untaken = indices.clone();
        let taken = self.parts(form, fields)?.into_iter().map(|field| {
            let id = self.identifier(form, field)?;
            untaken.remove(&id).ok_or_else(|| {
                let fault = if indices.contains_key(&id) { "twice" } else { "but it is no field" };
                let message = format!("the constructor takes `{}` {fault}", id.name);
                Error::new(self.syntax.span(field), message)
            })
        });
        Ok((name, Role::Constructor(taken.collect::<Result<_>>()?)))
    }

    pub(in crate::expand) fn record_procedure(
        &mut self,
        record: &Record,
        role: &Role,
        span: Span,
    ) -> ExprId {
        let count = record.fields.len() as u16;
        let prim = match (role, record.token) {
            (Role::Field(prim), _) => *prim,
            (Role::Predicate, None) => Prim::Is(record.id),
            (Role::Predicate, Some(token)) => return self.token_test(record, token, span),
            (Role::Constructor(taken), None) if taken.iter().copied().eq(0..count) => {
                Prim::Make(record.id)
            }
            (Role::Constructor(taken), _) => return self.filling_constructor(record, taken, span),
        };
        self.literal(Literal::Prim(prim), span)
    }

    fn filling_constructor(&mut self, record: &Record, taken: &[u16], span: Span) -> ExprId {
        let mut sources = vec![None; record.fields.len()];
        let mut params = Vec::new();
        for &field in taken {
            let param = self.temporary(record.fields[usize::from(field)]);
            sources[usize::from(field)] = Some(param);
            params.push(param);
        }
        sources.extend(record.token.map(Some));
        let values = sources.into_iter().map(|source| match source {
            Some(variable) => self.fetch(variable, span),
            None => self.literal(Literal::Bool(false), span),
        });
        let values = values.collect();
        let body = self.call_prim(Prim::Make(record.id), values, span);
        self.helper(params, body, span)
    }

    fn token_test(&mut self, record: &Record, token: VarId, span: Span) -> ExprId {
        let object = self.temporary("object");
        let prims = [Prim::Is(record.id), Prim::Get(record.id, record.fields.len() as u16)];
        let [is_record, its_token] = prims.map(|prim| {
            let object = self.fetch(object, span);
            self.call_prim(prim, vec![object], span)
        });
        let tokens = vec![its_token, self.fetch(token, span)];
        let same = self.call_builtin("eq?", tokens, span);
        let no = self.literal(Literal::Bool(false), span);
        let body = self.derived(Expr::If(is_record, same, no), span);
        self.helper(vec![object], body, span)
    }

    pub(super) fn call_prim(&mut self, prim: Prim, operands: Vec<ExprId>, span: Span) -> ExprId {
        let operator = self.literal(Literal::Prim(prim), span);
        self.derived(Expr::Call(operator, operands), span)
    }
}
