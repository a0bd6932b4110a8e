//! Keeping the findings few: one for each unbound name, and none that a comment silences.

use std::collections::{HashMap, HashSet};

use monadic_aam::datum::{Source, Span};

use super::finding::{DowngradeReason, Error, ListedError};

const MARKER: &str = "aam: ignore";

/// The most weak warnings of one program that are listed. More than these show that the analysis
/// has lost track of some structure, and they then say little.
pub const MOST_WEAK: usize = 3;

/// Takes the errors of one program, in the order of their places.
pub fn quieten(mut errors: Vec<Error>) -> Vec<Error> {
    let weak = errors.iter().filter(|error| error.is_unlisted).map(|error| error.location.key());
    if weak.collect::<HashSet<_>>().len() <= MOST_WEAK {
        for error in &mut errors {
            error.is_unlisted &= error.rule == "unbound-name"
                || error.downgrade_reason == Some(DowngradeReason::Unused);
        }
    }
    // An unbound name is listed once, at its most serious use, so that use is sorted first.
    errors.sort_by_key(|error| (error.is_silenced, error.is_unlisted, !error.certain));
    let (mut kept, mut names) = (Vec::<Error>::new(), HashMap::new());
    for error in errors {
        if error.rule == "unbound-name" {
            let first = *names.entry(error.message.clone()).or_insert(kept.len());
            if let Some(first) = kept.get_mut(first).filter(|_| !error.is_silenced) {
                first.also.push(error.location);
                continue;
            }
        }
        kept.push(error);
    }
    kept
}

/// Marks the errors that a comment silences. They must be in the order of their places.
pub fn mark_silenced(errors: &mut [ListedError], sources: &[Source]) {
    for in_file in errors.chunk_by_mut(|a, b| a.span.file == b.span.file) {
        let source = &sources[in_file[0].span.file.0 as usize];
        // Scanning a long line once for each of its errors would take quadratic time.
        if !source.text().contains(MARKER) {
            continue;
        }
        for ListedError { span, error, .. } in in_file {
            error.is_silenced = is_silenced(source, *span, error.rule);
        }
    }
}

/// Whether `; aam: ignore` ends the line on which the place starts, or stands alone on the line
/// above. If the names of rules follow it, it is for those alone.
fn is_silenced(source: &Source, span: Span, rule: &str) -> bool {
    let (text, at) = (source.text(), span.start as usize);
    let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
    let above = text[..start.saturating_sub(1)].rsplit('\n').next().unwrap_or_default();
    let rest = text[at..].split('\n').next().unwrap_or_default();
    let alone = above.trim_start().starts_with(';').then_some(above);
    [alone, comment(rest)].into_iter().flatten().any(|comment| {
        let Some((_, after)) = comment.split_once(MARKER) else { return false };
        let words = after.split([' ', '\t', ',']);
        let mut rules =
            words.filter(|word| super::RULES.iter().any(|it| it.name == *word)).peekable();
        rules.peek().is_none() || rules.any(|name| name == rule)
    })
}

/// The comment at the end of some code.
fn comment(code: &str) -> Option<&str> {
    let (mut in_string, mut chars) = (false, code.char_indices());
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => {
                chars.next();
            }
            '"' => in_string = !in_string,
            ';' if !in_string && !code[..at].ends_with('#') => return Some(&code[at..]),
            _ => {}
        }
    }
    None
}
