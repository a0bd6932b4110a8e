//! `aam-lua calls`.

use std::collections::BTreeSet;

use crate::lua::{RECORDED, lua, on_text, record};

const CONTEXTS: [&str; 3] = ["0cfa", "1cfa", "m1"];
const STORES: [&str; 3] = ["--store shared", "--store flow", "--store flow --gc --count"];

#[test]
fn each_analysis_lists_the_calls_that_lua_makes() {
    for name in RECORDED {
        let made = record(&format!("{name}.calls"));
        for context in CONTEXTS {
            for store in STORES {
                let command = format!("calls {name}.lua --context {context} {store}");
                let listed = lua(&Vec::from_iter(command.split(' '))).unwrap();
                let listed = BTreeSet::from_iter(listed.lines());
                let missed = Vec::from_iter(made.lines().filter(|call| !listed.contains(call)));
                assert!(missed.is_empty(), "`{command}` misses {missed:?}");
            }
        }
    }
}

#[test]
fn context_keeps_the_shapes_apart() {
    let square = "shapes.lua:6 -> shapes.lua:4";
    let circle = "shapes.lua:6 -> shapes.lua:5";
    let tour = lua(&[]).unwrap();
    let (coarse, fine) = tour.split_once("1CFA").unwrap();
    assert!(coarse.contains(square) && coarse.contains(circle));
    assert!(fine.contains(square) && !fine.contains(circle));
}

#[test]
fn a_drawing_names_the_functions_of_modules() {
    let drawing = lua(&["calls", "library.lua", "--dot"]).unwrap();
    assert!(drawing.contains(r#""library.lua:0" -> "module.lua:3";"#), "{drawing}");
}

#[test]
fn an_analysis_allows_for_every_order_and_input() {
    let calls =
        ["select(2, next {f, g})()", "(os.clock() > 1 and f or g)()", "(arg[1] and f or g)()"];
    for call in calls {
        let source = format!("local function f() end\nlocal function g() end; {call}");
        assert_eq!(on_text("calls", &source).unwrap(), "t:0 -> t:1\nt:0 -> t:2\n", "{call}");
    }
}

#[test]
fn the_default_analysis_lists_the_calls_that_lua_makes_and_is_certified() {
    for name in RECORDED {
        let listed = lua(&["calls", &format!("{name}.lua"), "--certify"]).unwrap();
        for call in record(&format!("{name}.calls")).lines() {
            assert!(listed.lines().any(|line| line == call), "{name}: {call}");
        }
    }
}

#[test]
fn helpers_that_build_a_class_keep_each_method_under_its_name() {
    let source = "\
        local function declare(class, name, method) rawset(class, name, method) end
        local function define(class, name, method) declare(class, name, method) end
        local class, methods = {}, { a = function() end,
          b = function() end }
        for name, method in pairs(methods) do define(class, name, method) end
        class.a()";
    assert_eq!(on_text("calls", source).unwrap(), "t:0 -> t:2\nt:0 -> t:3\nt:2 -> t:1\n");
}

#[test]
fn a_call_of_very_many_functions_lists_each() {
    let source = format!("local t = {{\n{}}}\nt[os.time()]()", "function() end,\n".repeat(40));
    let listed = on_text("calls", &source).unwrap();
    let listed = BTreeSet::from_iter(listed.lines().map(String::from));
    assert_eq!(listed, (2..=41).map(|line| format!("t:0 -> t:{line}")).collect());
}

#[test]
fn a_missing_module_may_be_anything_unless_it_is_part_of_luajit() {
    let calls = |module: &str| {
        let source = format!("local ok, f = pcall(require, '{module}')\nf(function() end)");
        on_text("calls", &source).unwrap()
    };
    assert_eq!(calls("absent"), "outside -> t:2\nt:0 -> t:2\n");
    assert_eq!(calls("table.new"), "");
}
