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
    assert!(drawing.contains("[label=\"module.lua:3\"]"), "{drawing}");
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
