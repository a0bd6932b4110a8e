//! What the reader makes, where no output of a program shows it.

use std::fs;

use aam_analyses::Label;
use tempfile::TempDir;

use crate::syntax::{Code, Node, Program};

fn read(source: &str) -> Program {
    super::text("t", source.as_bytes()).unwrap()
}

/// The nodes of the main chunk, in the order of their labels.
fn nodes(program: &Program) -> impl Iterator<Item = (Label, &Node)> {
    program.syntax.iter().filter(|(label, _)| program.place(*label).is_in_file())
}

/// Writes a block in braces, and a `Labelled` in brackets with a number before each later segment.
fn outline(program: &Program, at: Label) -> String {
    let inner = |label: &Label| outline(program, *label);
    match &program.syntax[at] {
        Node::Block(parts) => format!("{{{}}}", Vec::from_iter(parts.iter().map(inner)).join(" ")),
        Node::Labelled { targets, segments } => {
            assert_eq!(segments.len(), targets.len() + 1);
            let later = targets.iter().zip(&segments[1..]);
            let later = later.map(|(target, segment)| format!(" {target}:{}", inner(segment)));
            format!("[{}{}]", inner(&segments[0]), String::from_iter(later))
        }
        Node::Loop(body) => format!("loop{}", inner(body)),
        Node::Close { body, .. } => format!("close{}", inner(body)),
        Node::Goto(target) => format!("goto{target}"),
        Node::Local { .. } => "local".into(),
        Node::If { .. } => "if".into(),
        _ => "other".into(),
    }
}

#[test]
fn no_variable_is_in_scope_beyond_its_segment() {
    let outlines = [
        ("goto a f() ::a:: goto a", "{[{goto0 other} 0:{goto0}]}"),
        ("local x goto a ::a:: f()", "{local [{goto0} 0:{other}]}"),
        ("::a:: local x ::b:: goto a goto b", "{[{} 0:{local [{} 1:{goto0 goto1}]}]}"),
        ("goto a local x ::a::", "[{goto0 local} 0:{}]"),
        ("local x <close> goto a f() ::a::", "[{local close{goto0 other}} 0:{}]"),
        ("local x <close> ::a:: goto a", "{local close{[{} 0:{goto0}]}}"),
        ("repeat local x goto a ::a:: until x", "{loop{local [{goto0} 0:{if}]}}"),
        ("goto a do goto a ::a:: end ::a::", "[{goto1 [{goto0} 0:{}]} 1:{}]"),
    ];
    for (source, expected) in outlines {
        let program = read(source);
        let body = nodes(&program).find_map(|(_, node)| match node {
            Node::Function(function) if function.varargs.is_some() => Some(function.body),
            _ => None,
        });
        assert_eq!(outline(&program, body.unwrap()), expected, "{source}");
    }
}

#[test]
fn a_tail_call_leaves_nothing_to_close() {
    let programs = [
        ("return f()", true),
        ("for i = 1, 2 do return a:b() end", true),
        ("do local x <close> end return f()", true),
        ("local x <close> g(function() return f() end)", true),
        ("return (f())", false),
        ("return 1, f()", false),
        ("return 1 + f()", false),
        ("local x <close> do return f() end", false),
        ("for k in g do return f() end", false),
    ];
    for (source, expected) in programs {
        let has_tail_call = nodes(&read(source)).any(|(_, node)| matches!(node, Node::TailCall(_)));
        assert_eq!(has_tail_call, expected, "{source}");
    }
}

#[test]
fn a_loop_copies_fields_if_it_keeps_each_key_with_its_value() {
    let bodies = [
        ("b[k] = v", true),
        ("if v then goto next end a.b[k] = f(v) ::next::", true),
        ("rawset(b, k, v)", true),
        ("b[v] = k", false),
        ("f(k) f(v)", false),
        ("local k = 1 b[k] = v", false),
        ("b[k] = v v = 1", false),
        ("f(function() k = 1 end) b[k] = v", false),
        ("b[k] = v while x do end", false),
        ("for _, _ in g do end b[k] = v", false),
        ("::again:: b[k] = v goto again", false),
    ];
    for (body, expected) in bodies {
        let program = read(&format!("for k, v in pairs(a) do {body} end"));
        let copies_fields = nodes(&program).find_map(|(_, node)| match node {
            Node::GenericFor(header) => Some(header.copies_fields),
            _ => None,
        });
        assert_eq!(copies_fields, Some(expected), "{body}");
    }
}

/// Reads a main file from a new folder, which is not the current one, with other files beside it.
fn read_beside(main: &str, others: &[(&str, &str)]) -> (TempDir, Program) {
    let folder = tempfile::tempdir().unwrap();
    for (name, source) in others.iter().chain(&[("main.lua", main)]) {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, source).unwrap();
    }
    let program = super::file(folder.path().join("main.lua").to_str().unwrap()).unwrap();
    (folder, program)
}

fn kind(code: &Code) -> &'static str {
    match code {
        Code::Compiled(_) => "compiled",
        Code::Faulty(_) => "faulty",
        Code::NotCompiled => "not compiled",
    }
}

#[test]
fn a_module_is_found_under_a_given_path_or_under_all_that_literals_suggest() {
    let main = "require 'm' package.path = here .. '/a/?.lua;' .. here .. 'b/?.lua'";
    let (folder, program) =
        read_beside(main, &[("a/m.lua", ""), ("b/m.lua", "="), ("c/m.lua", "")]);
    let find = |name: &str, path: Option<&str>| {
        let path = path.map(|path| path.replace('@', folder.path().to_str().unwrap()));
        let modules = program.loadable.find(name.as_bytes(), path.as_deref().map(str::as_bytes));
        Vec::from_iter(modules.iter().map(|module| kind(&module.code)))
    };
    assert_eq!(find("m", None), ["compiled", "faulty"]);
    assert_eq!(find("m", Some("@/?.lua;@/b/?.lua;@/a/?.lua")), ["faulty"]);
    assert_eq!(find("a.m", Some("@/c/.././?.lua")), ["compiled"]);
    assert_eq!(find("m", Some("@/c/?.lua")), ["not compiled"]);
    assert!(find("absent", None).is_empty());
}

#[test]
fn a_file_that_a_literal_names_is_compiled_only_if_something_can_load_it() {
    for (callee, expected) in
        [("dofile", "compiled"), ("loadfile", "compiled"), ("print", "not compiled")]
    {
        let main = format!("{callee}(here .. '/part.lua')");
        let (folder, program) = read_beside(&main, &[("part.lua", "")]);
        let path = folder.path().join("part.lua");
        let code = program.loadable.file(path.as_os_str().as_encoded_bytes());
        assert_eq!(kind(&code.unwrap()), expected, "{callee}");
    }
}
