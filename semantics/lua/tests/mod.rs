//! The Lua example. Beside each program, `NAME.out` is what Lua 5.4 prints, and `NAME.calls` the calls
//! that its debug hook sees.

use std::collections::BTreeSet;
use std::fs;
use std::sync::atomic::{AtomicU32, Ordering};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests");

fn lua(words: &[&str]) -> Result<String, String> {
    std::env::set_current_dir(FOLDER).unwrap();
    let words = Vec::from_iter(["lua"].iter().chain(words).map(|&word| word.to_owned()));
    let mut output = Vec::new();
    assert_eq!(crate::tool::command(&words, &mut output)?, 0);
    Ok(String::from_utf8_lossy(&output).into_owned())
}

/// Gives a command a program as a file, which its messages call `t`.
fn on_text(verb: &str, source: &str) -> Result<String, String> {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    let name = format!("aam-lua-{}-{}", std::process::id(), NEXT.fetch_add(1, Ordering::Relaxed));
    let path = std::env::temp_dir().join(&name).to_str().unwrap().to_owned();
    fs::write(&path, source).unwrap();
    let result = lua(&[verb, &path]);
    fs::remove_file(&path).unwrap();
    let shorten = |text: String| text.replace(&path, "t").replace(&name, "t");
    result.map(shorten).map_err(shorten)
}

fn record(name: &str) -> String {
    fs::read_to_string(format!("{FOLDER}/{name}")).unwrap()
}

#[test]
fn programs_print_what_lua_prints() {
    for name in ["language", "library"] {
        assert_eq!(lua(&["run", &format!("{name}.lua")]).unwrap(), record(&format!("{name}.out")));
    }
}

#[test]
fn each_analysis_lists_the_calls_that_lua_makes() {
    let stores = ["--store shared", "--store flow", "--store flow --gc --count"];
    for name in ["language", "library"] {
        let (file, real) = (format!("{name}.lua"), record(&format!("{name}.calls")));
        for (context, store) in
            ["0cfa", "1cfa", "m1"].iter().flat_map(|it| stores.map(|store| (it, store)))
        {
            let words = ["calls", &file, "--context", context].into_iter().chain(store.split(' '));
            let listed = lua(&Vec::from_iter(words)).unwrap();
            let listed = BTreeSet::from_iter(listed.lines());
            let missed = Vec::from_iter(real.lines().filter(|edge| !listed.contains(edge)));
            assert!(missed.is_empty(), "{name} under {context} {store} misses {missed:?}");
        }
    }
}

#[test]
fn context_keeps_the_shapes_apart() {
    let tour = lua(&[]).unwrap();
    let (coarse, fine) = tour.split_once("1CFA").unwrap();
    let lists = |graph: &str, line| graph.contains(&format!("shapes.lua:6 -> shapes.lua:{line}"));
    assert!(lists(coarse, 4) && lists(coarse, 5) && lists(fine, 4) && !lists(fine, 5));
    assert!(lua(&["calls", "library.lua", "--dot"]).unwrap().contains("[label=\"module.lua:3\"]"));
}

#[test]
fn an_analysis_allows_for_every_order_and_input() {
    let functions = "local function f() end\nlocal function g() end\n";
    for call in
        ["select(2, next {f, g})()", "(os.clock() > 1 and f or g)()", "(arg[1] and f or g)()"]
    {
        let listed = on_text("calls", &format!("{functions};{call}").replace("\n;", ";")).unwrap();
        assert_eq!(listed, "t:0 -> t:1\nt:0 -> t:2\n", "{call}");
    }
}

#[test]
fn what_is_not_supported_is_refused_when_it_is_reached() {
    let refused = [
        "goto out ::out::",
        "local x <close> = nil",
        "coroutine.wrap(print)",
        "('a'):gsub('a', 'b')",
        "package.path = '?'",
        "io.read()",
        "_ENV = {}",
        "load('return ' .. 1)",
        "require(('x'):rep(2))",
        "setmetatable({}, {__gc = print})",
        "pcall(string.find, 'a', 'b')",
    ];
    for (code, verb) in refused.iter().flat_map(|code| ["run", "calls"].map(|verb| (code, verb))) {
        let message = on_text(verb, &format!("\n{code}")).unwrap_err();
        assert!(message.starts_with("t:2: ") && message.ends_with("is not supported"), "{message}");
        on_text(verb, &format!("if _VERSION == 'Lua 5.1' then {code} end")).unwrap();
    }
}

#[test]
fn a_bad_program_gets_an_error_with_its_place() {
    let deep = format!("return {}1{}", "(".repeat(5000), ")".repeat(5000));
    let cycle = "local t = {} t.__index = t return setmetatable(t, t).x";
    for code in
        ["x = = 1", "break", "return '\\q'", "function f() return ... end", "x.y = 1", &deep, cycle]
    {
        let message = on_text("run", &format!("\n{code}")).unwrap_err();
        assert!(message.starts_with("t:2: "), "{message}");
    }
    assert_eq!(on_text("run", &"{".repeat(1 << 20)).unwrap_err(), "t: nested too deeply");
    assert!(lua(&["run", "absent.lua"]).unwrap_err().starts_with("absent.lua: "));
}

#[test]
fn it_is_short() {
    let lines =
        |path: &std::path::Path| fs::read_to_string(path).map_or(0, |it| it.lines().count());
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let evaluator = ["src/eval.rs", "src/tables.rs", "src/lua.rs"].map(|it| lines(&root.join(it)));
    let files =
        ["", "src", "src/library"].iter().flat_map(|it| fs::read_dir(root.join(it)).unwrap());
    assert!(evaluator.iter().sum::<usize>() < 500);
    assert!(files.map(|file| lines(&file.unwrap().path())).sum::<usize>() < 2000);
}
