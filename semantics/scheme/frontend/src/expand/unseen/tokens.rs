//! Tokens of other Schemes, such as `#!default` and `#%require`, which the reader refuses.

use aam_datum::{DatumId, FileId, Source, Symbol, read_all};

use crate::error::{Error, Result};
use crate::expand::Expander;

/// How many different foreign tokens a file may have. The file is read anew for each.
const MOST_TOKENS: usize = 16;

impl Expander<'_> {
    /// The data of a file. In an open program, each such token is a gap, and reads as an unknown
    /// name of the same length, so that every place stays where it is.
    pub(in crate::expand) fn read_file(
        &mut self,
        file: FileId,
        fold_case: bool,
    ) -> Result<Vec<DatumId>> {
        let (mut patched, mut left) = (None::<Source>, MOST_TOKENS);
        loop {
            let source = patched.as_ref().unwrap_or(&self.tree.sources[file.0 as usize]);
            let error = match read_all(source, file, fold_case, self.syntax.data_mut()) {
                Ok(data) => return Ok(data),
                Err(error) => error,
            };
            let place = error.span.start as usize..error.span.end as usize;
            let token = source.text().get(place).unwrap_or_default().to_owned();
            let is_foreign =
                token.len() > 2 && (token.starts_with("#!") || token.starts_with("#%"));
            if !is_foreign || left == 0 || !self.is_tolerant() {
                return Err(error.into());
            }
            // As a name, `#!key` would pass for one more parameter.
            let name =
                if token == "#!key" { "\"key\"".to_owned() } else { token.replacen('#', "^", 1) };
            patched = Some(Source::new(source.name(), source.text().replace(&token, &name)));
            left -= 1;
            self.unseen().maybe_defined.insert(Symbol::from(name.as_str()));
            if token == "#%require" {
                self.scopes.leak();
            }
            self.tolerating(|_| vec![token], |_| Err::<(), Error>(error.into()))?;
        }
    }
}
