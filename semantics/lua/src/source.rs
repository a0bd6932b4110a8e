//! Files and literals. All code needs its labels before a run, so each literal that `require` or
//! `load` may be given is compiled ahead.

use crate::lower::{Lower, Notes};
use crate::*;

/// Reads a program. Modules are found from the current folder, as in Lua.
pub fn program(name: &str, source: &[u8]) -> Result<Program, String> {
    let (mut program, mut names, mut notes) = <(Program, Resolver<Node>, Notes)>::default();
    _ = ["_ENV", "(loaded)", "(strings)"].map(|name| names.bind_as(name, Binding::Global));
    let mut lower = Lower(&mut names, &mut notes);
    let library = lower.chunk(LIBRARY, include_bytes!("library/library.lua"))?;
    lower.1.literals.clear();
    let (main, mut done) = (lower.chunk(name, source)?, 0);
    while replace(&mut done, lower.1.literals.len()) < done {
        // A global is an index by a literal, so the literals show whether these two are named.
        let all = lower.1.literals.clone();
        let [requires, loads] = ["require", "load"].map(|it| all.contains(it.as_bytes()));
        for literal in all.iter().filter(|_| requires) {
            let name = lossy(literal).replace('.', "/");
            let paths = [format!("./{name}.lua"), format!("./{name}/init.lua")];
            let read = |path: &String| Some(lower.chunk(path, &std::fs::read(path).ok()?));
            program.modules.entry(literal.clone()).or_insert_with(|| paths.iter().find_map(read));
        }
        for literal in all.iter().filter(|_| loads) {
            let name = format!("[string \"{:.45}\"]", lossy(literal));
            program.texts.entry(Rc::clone(literal)).or_insert_with(|| lower.chunk(&name, literal));
        }
    }
    lower.1.place.chunk = LIBRARY.into();
    program.start = lower.body(|_| Ok(Node::Start(library, main)))?;
    Ok(Program { syntax: names.finish(), places: notes.places, ..program })
}

/// The bytes that the inside of a literal stands for. Each `char` of a source is one byte.
pub fn unescape(literal: &str, is_long: bool) -> Option<Vec<u8>> {
    let (literal, mut bytes) = (literal.replace("\r\n", "\n").replace('\r', "\n"), Vec::new());
    let mut rest = literal.strip_prefix('\n').filter(|_| is_long).unwrap_or(&literal);
    while let Some((plain, escape)) = rest.split_once('\\').filter(|_| !is_long) {
        let (first, after) = escape.split_at_checked(1)?;
        let digits = escape.bytes().take(3).take_while(u8::is_ascii_digit).count();
        let more: Vec<u8>;
        (more, rest) = match first {
            "z" => (vec![], after.trim_ascii_start()),
            "x" => (vec![u8::from_str_radix(after.get(..2)?, 16).ok()?], &after[2..]),
            "u" if let Some((code, after)) = after.strip_prefix('{')?.split_once('}') => {
                (char::from_u32(u32::from_str_radix(code, 16).ok()?)?.to_string().into(), after)
            }
            _ if digits > 0 => (vec![escape[..digits].parse().ok()?], &escape[digits..]),
            _ => (vec![b"\x07\x08\x0c\n\r\t\x0b\\\"'\n"["abfnrtv\\\"'\n".find(first)?]], after),
        };
        bytes.extend(plain.chars().map(|char| char as u8).chain(more));
    }
    Some(bytes.into_iter().chain(rest.chars().map(|char| char as u8)).collect())
}
