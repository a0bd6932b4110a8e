//! Each built-in and operator, on arguments of every kind.

use std::collections::BTreeSet;

use crate::arguments::{argument, blurred};
use crate::oracle::{our_calls, ours, real};
use crate::random::Random;

const PRELUDE: &str = include_str!("prelude.lua");

/// A form is Lua statements in which `@` stands for the arguments, or else the name of a function.
/// After `|` come the kinds of the arguments, and in front is the number of cases.
const BASE: &str = "
    60 tonumber | numeral
    30 tonumber | numeral base
    20 tostring | any
    10 local m = getmetatable(@) return type(m) | any
    15 return drained(ipairs(@)) | table
    10 local iterator = pairs(@) return type(iterator) | any
    20 xpcall | function function string
    30 local a, b = @ return a + b, a - b, a * b, -a | numeral number
    30 local a, b = @ return a / b, a ^ b | number numeral
    30 local a, b = @ return pcall(function() return a // b, a % b end) and a // b | number number
    20 local a, b = @ return pcall(function() return a & b end) and a << b ~ a >> b | integer integer
    20 local a, b = @ return a < b, a <= b, a == b | number number
    20 local a, b = @ return a .. b | string number";

const STRING: &str = "
    20 string.byte | string integer integer
    15 string.char | index integer
    8 string.len | string
    8 string.lower | string
    8 string.upper | string
    8 string.reverse | string
    20 string.rep | string index string
    30 string.sub | string integer integer
    60 string.format | conversion integer
    80 string.format | conversion number
    40 string.format | conversion string
    20 string.format | conversion any
    50 string.pack | layout integer index string
    20 string.pack | layout string number
    30 string.packsize | layout
    60 string.unpack | layout bytes index";

const PATTERNS: &str = "
    80 string.find | string pattern index
    15 string.find | string string integer boolean
    80 string.match | string pattern
    50 return drained(string.gmatch(@)) | string pattern index
    60 string.gsub | string pattern template index
    30 string.gsub | string pattern table
    30 string.gsub | string pattern function index";

const UTF8: &str = "
    20 utf8.char | code code
    30 utf8.codepoint | utf8 index integer boolean
    30 utf8.len | utf8 index integer boolean
    40 utf8.offset | utf8 integer index
    30 return drained(utf8.codes(@)) | utf8 boolean";

const MATH: &str = "
    15 math.abs | number
    15 math.ceil | number
    15 math.floor | number
    25 math.fmod | number number
    15 math.modf | number
    15 math.frexp | number
    15 math.ldexp | number integer
    15 math.max | number number number
    15 math.min | number number number
    15 math.tointeger | number
    10 math.type | any
    15 math.ult | integer integer
    8 math.deg | number
    8 math.rad | number
    8 math.sqrt | number
    30 math.randomseed(7) return math.random(@) | integer integer
    10 math.randomseed(1, @) return math.random(100) | integer";

/// The last bits of these depend on the C library, so only some digits are compared.
const INEXACT: &str = "acos asin atan atan2 cos cosh exp log log10 pow sin sinh tan tanh";

const TABLE: &str = "
    40 table.concat | table string index index
    20 local t = (...) table.insert(t, select(2, ...)) return t | table any
    30 local t = (...) table.insert(t, select(2, ...)) return t | table index any
    8 table.insert | small any
    30 local t = (...) return table.remove(...), t | table index
    40 table.move | table index index index table
    10 table.pack | any any
    40 table.unpack | table index index
    50 local t = (...) table.sort(...) return t | table function";

const OS: &str = "
    60 os.date | calendar time
    40 local t = (...) return os.time(t or 1), t | date
    10 os.difftime | time time
    8 os.getenv | string
    8 io.type | any";

struct Case {
    form: String,
    arguments: Vec<String>,
}

impl Case {
    /// A function that makes the call. It is no tail call, so messages can name its place.
    fn function(&self, arguments: &[impl AsRef<str>]) -> String {
        let arguments = Vec::from_iter(arguments.iter().map(AsRef::as_ref)).join(", ");
        let body = match self.form.replace('@', "...") {
            name if !name.contains(' ') => format!("return {name}(...)"),
            statements => statements,
        };
        let (before, results) = body.rsplit_once("return ").unwrap();
        let body = match before.contains("function()") {
            true => body.clone(),
            false => format!("{before}return identity({results})"),
        };
        format!("function() return (function(...) {body} end)({arguments}) end")
    }
}

fn cases(table: &str) -> Vec<Case> {
    let mut cases = Vec::new();
    for line in table.trim().lines().map(str::trim) {
        let (count, line) = line.split_once(' ').unwrap();
        let (form, kinds) = line.rsplit_once(" | ").unwrap();
        let random = &mut Random::new(line);
        let odd_kind = if kinds.contains("index") { "small" } else { "any" };
        for _ in 0..count.parse().unwrap() {
            let mut kinds = Vec::from_iter(kinds.split(' '));
            match random.below(8) {
                // Without a time, `os.date` would give today's.
                _ if kinds[0] == "calendar" => {}
                0 | 1 => kinds.truncate(random.below(kinds.len())),
                2 | 3 => {
                    let place = random.below(kinds.len());
                    kinds[place] = odd_kind;
                }
                4 => kinds.push(odd_kind),
                _ => {}
            }
            let arguments = kinds.iter().map(|kind| argument(random, kind)).collect();
            cases.push(Case { form: form.into(), arguments });
        }
    }
    cases
}

/// Our one known difference. When an operator fails inside a built-in, Lua's message has no place and
/// names no variable, and ours may do both.
fn only_adds_a_place(ours: &str, luas: &str) -> bool {
    let message = luas.strip_prefix("false\t\"").and_then(|rest| rest.strip_suffix('"'));
    message.is_some_and(|message| {
        message.starts_with("attempt to ") && ours.starts_with("false\t") && ours.contains(message)
    })
}

fn check(name: &str, table: &str) {
    let cases = cases(table);
    let reports = cases.iter().map(|case| format!("report({})\n", case.function(&case.arguments)));
    let source = format!("{PRELUDE}{}", String::from_iter(reports));
    let (expected, printed) = (real(name, &source), ours(&source));
    let expected = Vec::from_iter(expected.lines());
    assert_eq!((expected.len(), printed.lines().count()), (cases.len(), cases.len()));

    let mut faults = Vec::new();
    for ((case, expected), printed) in cases.iter().zip(&expected).zip(printed.lines()) {
        if *expected != printed && !only_adds_a_place(printed, expected) {
            let call = format!("{} on {}", case.form, case.arguments.join(", "));
            faults.push(format!("{call}\n   Lua: {expected}\n  ours: {printed}"));
        }
    }
    let random = &mut Random::new(name);
    for (cases, expected) in cases.chunks(50).zip(expected.chunks(50)) {
        faults.extend(missed(cases, expected, |case| case.function(&case.arguments)));
        faults.extend(missed(cases, expected, |case| {
            case.function(&Vec::from_iter(case.arguments.iter().map(|text| blurred(random, text))))
        }));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// The cases for which the analysis does not allow what Lua has done: to fail, or to give its results.
fn missed(
    cases: &[Case],
    expected: &[&str],
    mut write: impl FnMut(&Case) -> String,
) -> Vec<String> {
    let mut source = PRELUDE.to_owned();
    let mut marks = Vec::new();
    for (case, expected) in cases.iter().zip(expected) {
        // One more result is asked for than Lua has given, and must be `nil`.
        let mut results = Vec::from_iter(expected.split('\t').chain(["nil"]));
        if results[0] == "false" {
            results.truncate(1);
        }
        let names = Vec::from_iter((0..results.len()).map(|index| format!("r{index}")));
        let tests = names.iter().zip(results).map(|(name, result)| match result {
            _ if result.starts_with('?') => name.clone(),
            _ => format!("{name} == {result}"),
        });
        let (names, tests) = (names.join(", "), Vec::from_iter(tests).join(" and "));
        let function = write(case);
        source += &format!("do local {names} = pcall({function}) if {tests} then\n");
        source += "(function() end)() end end\n";
        marks.push((source.lines().count(), format!("{function}\n  does not allow: {expected}")));
    }
    let called = BTreeSet::from_iter(our_calls(&source, "").into_iter().map(|(_, callee)| callee));
    marks.into_iter().filter(|(line, _)| !called.contains(line)).map(|(_, fault)| fault).collect()
}

#[test]
fn the_basic_functions_and_the_operators_are_luas() {
    check("base", BASE);
}

#[test]
fn string_is_luas() {
    check("string", STRING);
}

#[test]
fn patterns_are_luas() {
    check("patterns", PATTERNS);
}

#[test]
fn utf8_is_luas() {
    check("utf8", UTF8);
}

#[test]
fn math_is_luas() {
    let inexact = INEXACT
        .split(' ')
        .map(|name| format!("\n8 return ('%.10g'):format(math.{name}(@)) | number number"));
    check("math", &format!("{MATH}{}", String::from_iter(inexact)));
}

#[test]
fn table_is_luas() {
    check("table", TABLE);
}

#[test]
fn os_is_luas() {
    check("os", OS);
}
