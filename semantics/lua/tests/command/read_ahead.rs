//! Which chunks are compiled ahead of a run.

use crate::read::on_files;

fn run(main: &str, others: &[(&str, &str)]) -> Result<String, String> {
    let mut files = vec![("t", main.as_bytes())];
    files.extend(others.iter().map(|(name, source)| (*name, source.as_bytes())));
    on_files("run", &files)
}

#[test]
fn a_literal_reaches_require_by_any_way() {
    let files = [("a.lua", "print 'a'"), ("b/init.lua", "print 'b'")];
    let programs = [
        "require 'a' pcall(require, 'b')",
        "for _, name in ipairs {'a', 'b'} do require(name) end",
        "local import = require import 'a' import 'b'",
        "_G['require']('a') _G.require('b')",
    ];
    for main in programs {
        assert_eq!(run(main, &files).as_deref(), Ok("a\nb\n"), "{main}");
    }
}

#[test]
fn a_computed_name_is_found_in_a_folder_that_a_literal_names() {
    let files = [("plugins/xx.lua", "print 'xx'"), ("plugins/yy/init.lua", "print 'yy'")];
    let main = "for _, c in ipairs {'x', 'y'} do require('plugins.' .. c:rep(2)) end";
    assert_eq!(run(main, &files).as_deref(), Ok("xx\nyy\n"));
}

#[test]
fn a_module_can_compute_the_names_of_its_parts() {
    let files = [("kit/init.lua", "require((...) .. '.a.b')"), ("kit/a/b.lua", "print((...))")];
    assert_eq!(run("require 'kit'", &files).as_deref(), Ok("kit.a.b\n"));
}

#[test]
fn a_missing_module_differs_from_one_that_was_not_compiled() {
    let main = "print((pcall(require, ('x'):rep(2))))";
    assert_eq!(run(main, &[]).as_deref(), Ok("false\n"));
    assert!(run(main, &[("xx.lua", "")]).unwrap_err().starts_with("t:1: "));
}

#[test]
fn a_syntax_error_matters_only_in_a_module_that_is_loaded() {
    let files = [("bad.lua", "\nx = = 1")];
    assert_eq!(run("if x then require 'bad' end", &files), Ok(String::new()));
    let message = run("require 'bad'", &files).unwrap_err();
    assert!(message.contains("./bad.lua:2: unexpected symbol near '='"), "{message}");
}

#[test]
fn a_literal_reaches_load_by_any_way() {
    let main = "local compile = loadstring or load print(compile('return load[[return 7]]')()())";
    assert_eq!(run(main, &[]).as_deref(), Ok("7\n"));
}

#[test]
fn load_finds_the_syntax_error_of_computed_text() {
    let printed = "nil\t[string \"x =...\"]:2: unexpected symbol near '='\n";
    assert_eq!(run("print(load(('x =\\n'):rep(1) .. '='))", &[]).as_deref(), Ok(printed));
}
