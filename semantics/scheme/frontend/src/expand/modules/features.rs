//! `cond-expand`.

use crate::error::Result;
use crate::expand::Expander;
use crate::expand::keyword::Form;
use crate::expand::syntax::Syntax;

/// What `cond-expand` knows. Nothing depends on the machine, so neither does an analysis.
pub const FEATURES: &[&str] =
    &["r7rs", "exact-closed", "ieee-float", "full-unicode", "ratios", "aam"];

impl Expander<'_> {
    /// The forms of the first clause whose requirement is met, if there is one.
    pub(in crate::expand) fn cond_expand(&mut self, form: &Form) -> Result<Vec<Syntax>> {
        for &clause in &form.operands {
            let [requirement, ref forms @ ..] = self.parts(form, clause)?[..] else {
                return Err(self.misfit(form, clause));
            };
            if self.syntax.name(requirement) == Some("else") {
                self.note_unsupported(form, Some(clause));
                return Ok(forms.to_vec());
            }
            if self.is_met(form, requirement)? {
                return Ok(forms.to_vec());
            }
        }
        self.note_unsupported(form, None);
        Ok(Vec::new())
    }

    fn is_met(&mut self, form: &Form, requirement: Syntax) -> Result<bool> {
        if let Some(feature) = self.syntax.name(requirement) {
            return Ok(FEATURES.contains(&feature));
        }
        let parts = self.parts(form, requirement)?;
        let (&operator, operands) =
            parts.split_first().ok_or_else(|| self.misfit(form, requirement))?;
        self.nested(form.span, |this| match (this.syntax.name(operator), operands) {
            (Some(operator @ ("and" | "or")), _) => {
                let decisive = operator == "or";
                for &operand in operands {
                    if this.is_met(form, operand)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            (Some("not"), &[operand]) => Ok(!this.is_met(form, operand)?),
            (Some("library"), &[name]) => this.library_exists(form, name),
            _ => Err(this.misfit(form, requirement)),
        })
    }
}
