//! Types and units as a person reads them: a signature for each name, or the places that conflict.

use super::show::Source;
use super::{Answer, Status};
use crate::check::{Certificate, Conflict, Types, Units, check};
use crate::language::{Error, Position, Type};

impl Source<'_> {
    pub(super) fn types(&self, file: &str) -> Result<Answer, Error> {
        Ok(self.certificate(file, check(&self.code.program, Types::default())?))
    }

    /// Only integers have units. So the types are checked first, and any other value shows its type.
    pub(super) fn units(&self, file: &str) -> Result<Answer, Error> {
        let types = check(&self.code.program, Types::default())?;
        if !types.conflicts.is_empty() {
            return Ok(self.certificate(file, types));
        }
        let mut units = check(&self.code.program, Units::default())?;
        let unitless = [Type::Bool, Type::Lock, Type::Nothing].map(|of| of.to_string());
        for (units, types) in units.signatures.iter_mut().zip(types.signatures) {
            for (shown, type_name) in units.terms.iter_mut().zip(types.terms) {
                if unitless.contains(&type_name) {
                    *shown = type_name;
                }
            }
        }
        Ok(self.certificate(file, units))
    }

    fn certificate(&self, file: &str, certificate: Certificate) -> Answer {
        let Certificate { signatures, conflicts } = certificate;
        if conflicts.is_empty() {
            let text = signatures.iter().map(|signature| format!("{signature}\n")).collect();
            return Answer { text, status: Status::Fine };
        }
        let show = |Conflict { at, message, places }: &Conflict| {
            let places: String = places.iter().map(|(what, at)| self.point(*at, what)).collect();
            format!("{file}:{at}: {message}\n{places}")
        };
        Answer { text: conflicts.iter().map(show).collect(), status: Status::Found }
    }

    /// A line of the program, and under it a caret with a remark.
    fn point(&self, at: Position, what: &str) -> String {
        let line = self.lines[at.line - 1].replace('\t', " ");
        let indent = " ".repeat(at.column - 1);
        format!("{:>4} | {}\n     | {indent}^ {what}\n", at.line, line.trim_end())
    }
}
