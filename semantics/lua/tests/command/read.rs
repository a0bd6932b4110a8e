//! Reading source text. The expected messages, lines and values are those of Lua 5.4.4.

use std::fs;
use std::process::Command;

/// Runs a command on `t` in a new folder with these files. Gives what it prints, or its error message.
pub fn on_files(verb: &str, files: &[(&str, &[u8])]) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, source) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, source).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_aam-lua"));
    let output = command.args([verb, "t"]).current_dir(&folder).output().unwrap();
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    Err(String::from_utf8_lossy(&output.stderr).trim_end().to_owned())
}

fn run(source: impl AsRef<[u8]>) -> Result<String, String> {
    on_files("run", &[("t", source.as_ref())])
}

#[test]
fn a_syntax_error_has_the_line_and_the_words_of_lua() {
    let errors = [
        ("x = `a`", "1: unexpected symbol near '`'"),
        ("x = \u{e9}", "1: unexpected symbol near '<\\195>'"),
        ("x = \x1b", "1: unexpected symbol near '<\\27>'"),
        ("x = 1..2", "1: malformed number near '1..2'"),
        ("x = 3xy", "1: malformed number near '3x'"),
        ("x = 0x", "1: malformed number near '0x'"),
        ("x = 'a\nb'", "1: unfinished string near ''a'"),
        ("x = 'a\\", "1: unfinished string near <eof>"),
        ("x = '\\q'", "1: invalid escape sequence near ''\\q'"),
        ("x = '\\256'", "1: decimal escape too large near ''\\256''"),
        ("x = '\\x+1'", "1: hexadecimal digit expected near ''\\x+'"),
        ("x = '\\u{80000000}'", "1: UTF-8 value too large near ''\\u{80000000'"),
        ("x = [=x", "1: invalid long string delimiter near '[='"),
        ("--[[\n\n", "3: unfinished long comment (starting at line 1) near <eof>"),
        ("if x then\n\n", "3: 'end' expected (to close 'if' at line 1) near <eof>"),
        ("return 1;;", "1: <eof> expected near ';'"),
        ("f() = 1", "1: syntax error near '='"),
        ("(a) = 1", "1: syntax error near '='"),
        ("a.b\nc()", "2: syntax error near 'c'"),
        ("a:b = 1", "1: function arguments expected near '='"),
        ("function f(..., a) end", "1: ')' expected near ','"),
        ("function f() g(...) end", "1: cannot use '...' outside a vararg function near '...'"),
        ("local x <fixed>", "1: unknown attribute 'fixed'"),
        ("local a <close>, b <close>", "1: multiple to-be-closed variables in local list"),
        ("local c <const>\nfunction f() c = 1 end", "2: attempt to assign to const variable 'c'"),
        ("local c <close>\nfunction c() end", "2: attempt to assign to const variable 'c'"),
        ("while x do f(function()\nbreak\nend) end", "3: break outside loop at line 2"),
        ("goto a\ndo ::a:: end", "2: no visible label 'a' for <goto> at line 1"),
        ("::a:: f(function() goto a end)", "1: no visible label 'a' for <goto> at line 1"),
        ("::a::\ndo ::a:: end", "2: label 'a' already defined on line 1"),
        ("goto a local x ::a:: f()", "1: <goto a> at line 1 jumps into the scope of local 'x'"),
        (
            "repeat goto a local x ::a:: until x",
            "1: <goto a> at line 1 jumps into the scope of local 'x'",
        ),
    ];
    for (source, message) in errors {
        assert_eq!(run(source), Err(format!("t:{message}")), "{source}");
    }
}

#[test]
fn unusual_programs_are_accepted() {
    let programs = [
        ";;; return;",
        "while x do break f() end",
        "goto a local x ::a:: ; ::b::",
        "do ::a:: end do ::a:: end ::a::",
        "::a:: local x ::b:: local y ::c:: goto a goto b goto c",
        "repeat local x goto a ::a:: until x",
        "local c <const> = 1 local c = 2 c = 3",
        "x = a<b>c, - - not #~1, 2^-3, f'a'{}[[b]], {1; 2,}",
        "--[==[ ]] ]=] ]==] --[= a short comment\n\x0b\x0c",
    ];
    for program in programs {
        let source = format!("local function unused() {program} end print 'read'");
        assert_eq!(run(source).as_deref(), Ok("read\n"), "{program}");
    }
}

#[test]
fn literals_and_operators_mean_what_they_do_in_lua() {
    let values = [
        ("'\\65\\0661\\x43\\z  \n  d\\\ne'", "AB1Cd\ne"),
        ("('\\u{7FFFFFFF}\\u{d800}'):byte(1, -1)", "253\t191\t191\t191\t191\t191\t237\t160\t128"),
        ("[==[\n]]]=]]==]", "]]]=]"),
        ("0xA.8p1, .5, 5., 1E+2, 0xe+1", "21.0\t0.5\t5.0\t100.0\t15"),
        ("0x1p99999999999, 0x1p-99999999999, 0x0p2000", "inf\t0.0\t0.0"),
        ("0x10p-1078, 0x1p-1075, 0x1.1p-1075 > 0", "4.9406564584125e-324\t0.0\ttrue"),
        ("0x1.00000000000008p0 == 1, 0x1.00000000000008001p0 == 1", "true\tfalse"),
        ("0xffffffffffffffffff, 9223372036854775808", "-1\t9.2233720368548e+18"),
        ("-2^2, 2^3^2, 2^-1, 7 - 2 - 1, 1 .. 2 + 3", "-4.0\t512.0\t0.5\t4\t15"),
        ("1 | 6 ~ 3 & 5 << 1, not 1 == 2, 1 or nil and 2", "5\tfalse\t1"),
    ];
    for (expressions, printed) in values {
        assert_eq!(run(format!("print({expressions})")), Ok(format!("{printed}\n")));
    }
}

#[test]
fn each_kind_of_line_end_is_one_line_and_one_newline() {
    let source = "-- comment\nassert([[\na\n\nb]] == 'a\\n\\\nb')\nerror('here')";
    for line_end in ["\n", "\r", "\r\n", "\n\r"] {
        assert_eq!(run(source.replace('\n', line_end)), Err("t:7: here".into()), "{line_end:?}");
    }
}

#[test]
fn a_file_may_have_a_header_and_any_bytes() {
    let source = b"\xef\xbb\xbf#!/usr/bin/lua\r\n-- caf\xe9\0\nerror(#'\xe9\0\xff' .. ' bytes')";
    assert_eq!(run(source), Err("t:3: 3 bytes".into()));
    assert_eq!(run("# only this"), Ok(String::new()));
    let in_text = "nil\t[string \"#x\"]:1: unexpected symbol near '#'\n";
    assert_eq!(run("print(load '#x')").as_deref(), Ok(in_text));
}

#[test]
fn nesting_stops_where_it_does_in_lua() {
    let limits =
        [("", "do ", "", "end ", 198), ("x = ", "(", "1", ")", 196), ("x = ", "{", "", "}", 197)];
    for (start, open, middle, close, limit) in limits {
        let nest = |depth| run([start, &open.repeat(depth), middle, &close.repeat(depth)].concat());
        assert_eq!(nest(limit), Ok(String::new()));
        for depth in [limit + 1, 100_000] {
            assert!(nest(depth).unwrap_err().starts_with("t:1: too many nested levels"));
        }
    }
}

#[test]
fn a_long_chain_is_not_nesting() {
    let sum = format!("print(0{})", " + 1".repeat(20_000));
    let fields = format!("local t = {{n = 20000}} t.t = t print(t{}.n)", ".t".repeat(20_000));
    let arms = format!("if x then {} else print(20000) end", "elseif x then ".repeat(20_000));
    for source in [sum, fields, arms] {
        assert_eq!(run(source).as_deref(), Ok("20000\n"));
    }
}

#[test]
fn a_variable_stays_in_scope_past_a_label() {
    let source = "local x = 1 ::a:: local y = x + 1 ::b:: local x = y + 1 ::c:: print(x, y) ::d::";
    assert_eq!(run(source).as_deref(), Ok("3\t2\n"));
}

#[test]
fn a_function_is_named_by_the_line_that_lua_gives_it() {
    let source =
        b"local function\nf\n() end\nfunction\ng() end\nlocal h = function\n() end f() g() h()";
    let calls = on_files("calls", &[("t", source)]);
    assert_eq!(calls.as_deref(), Ok("t:0 -> t:3\nt:0 -> t:4\nt:0 -> t:7\n"));
}
