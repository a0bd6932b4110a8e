//! Sequences of operations on files.

use std::collections::BTreeSet;

use crate::oracle::{our_calls, ours, real};
use crate::random::Random;

const OPERATIONS: &str = "
    f:read(FORMAT)
    f:read(FORMAT, FORMAT)
    f:read()
    f:lines(FORMAT)()
    f:write(TEXT, TEXT) == f
    f:write(TEXT) == f
    f:seek('set', 2)
    f:seek('end', -1)
    f:seek('set')
    f:seek('middle')
    f:flush()
    f:setvbuf('no')
    f.read(TEXT)
    io.type(f), io.type(TEXT)
    io.read(FORMAT)
    io.lines()()
    io.lines('data', FORMAT)()
    io.lines('absent')
    io.open('absent')
    io.open('data', 'rw')
    io.input(TEXT)
    io.output() == io.stdout, io.input() == io.stdin
    io.stdout:close()
    io.stdin:write('x')
    io.tmpfile():write(TEXT):seek()
    os.remove('absent')
    os.remove(os.tmpname())
    os.rename('absent', 'other')";

const ENDINGS: [&str; 4] =
    ["f:close()", "io.close(f)", "f:close(), tostring(f)", "f:close(), f:read()"];
const FORMATS: &str = "'n' 'n' 'l' 'L' 'a' '*l' 0 1 4 'x' 1.5";
const TEXTS: &str = r"'abc' '\n' '12\x20' 7 2.5 1.0 '0x1F\n' {}";

/// The statement that opens a file, and then lists of expressions.
fn session(random: &mut Random) -> (String, Vec<String>) {
    let mode = random.word("r r r+ r+ w w+ a a+ rb");
    let start = format!(
        r"io.open('data', 'w'):write('12 0x1p1 -3e\nsecond line\n\n.5'):close() f = io.open('data', '{mode}')"
    );
    let operations = Vec::from_iter(OPERATIONS.trim().lines().map(str::trim));
    let mut steps = Vec::new();
    for _ in 0..8 {
        let mut step = random.pick(&operations).to_owned();
        for (hole, words) in [("FORMAT", FORMATS), ("TEXT", TEXTS)] {
            while step.contains(hole) {
                step = step.replacen(hole, random.word(words), 1);
            }
        }
        // C needs a seek between a read and a write, and leaves open what is seen before a flush.
        if step.starts_with("f:") || step.contains("'data'") {
            steps.push("f:flush(), f:seek()".into());
        }
        steps.push(step);
    }
    steps.extend([random.pick(&ENDINGS), "io.type(f), io.open('data'):read('a')"].map(Into::into));
    (start, steps)
}

#[test]
fn files_are_luas() {
    let random = &mut Random::new("files");
    let prelude = include_str!("prelude.lua");
    let (mut source, mut marked) = (prelude.to_owned(), prelude.to_owned());
    let mut steps = Vec::new();
    for _ in 0..25 {
        let (start, expressions) = session(random);
        source += &format!("{start}\n");
        marked += &format!("{start}\n");
        for expression in expressions {
            let function = format!("function() return identity({expression}) end");
            source += &format!("report({function})\n");
            marked += &format!("if pcall({function}) then\n(function() end)() else\n");
            marked += "(function() end)() end\n";
            steps.push((expression, marked.lines().count()));
        }
    }
    let (expected, printed) = (real("files", &source), ours(&source));
    let called = BTreeSet::from_iter(our_calls(&marked, "").into_iter().map(|(_, callee)| callee));
    assert_eq!((expected.lines().count(), printed.lines().count()), (steps.len(), steps.len()));
    for (((step, last_line), expected), printed) in
        steps.iter().zip(expected.lines()).zip(printed.lines())
    {
        assert_eq!(printed, expected, "{step}");
        let mark = if expected.starts_with("true") { last_line - 1 } else { *last_line };
        assert!(called.contains(&mark), "the analysis of `{step}` does not allow: {expected}");
    }
}
