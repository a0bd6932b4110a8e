//! The nodes that statements become, where no output of a program shows them.

use aam_analyses::Label;

use crate::syntax::{Node, Program};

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
