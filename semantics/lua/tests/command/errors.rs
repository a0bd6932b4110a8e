//! Programs that are wrong, or that use what is not supported.

use crate::lua::{lua, on_text};

#[test]
fn what_is_not_supported_is_refused_when_it_is_reached() {
    let refused = [
        "goto out ::out::",
        "local x <close> = {}",
        "coroutine.wrap(print)",
        "package.path = '?'",
        "load('return ' .. 1)",
        "setmetatable({}, {__gc = print})",
        "pcall(string.dump, print)",
    ];
    for code in refused {
        for verb in ["run", "calls"] {
            let message = on_text(verb, &format!("\n{code}")).unwrap_err();
            assert!(message.starts_with("t:2: "), "{message}");
            assert!(message.ends_with("is not supported"), "{message}");
            on_text(verb, &format!("if _VERSION == 'Lua 5.1' then {code} end")).unwrap();
        }
    }
}

#[test]
fn a_bad_program_gets_an_error_with_its_place() {
    let deep = format!("return {}1{}", "(".repeat(5000), ")".repeat(5000));
    let programs = [
        "x = = 1",
        "break",
        "return '\\q'",
        "function f() return ... end",
        "x.y = 1",
        "local t = {} t.__index = t return setmetatable(t, t).x",
        &deep,
    ];
    for code in programs {
        let message = on_text("run", &format!("\n{code}")).unwrap_err();
        assert!(message.starts_with("t:2: "), "{message}");
    }
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    assert!(lua(&["run", "absent.lua"]).unwrap_err().starts_with("absent.lua: "));
}
