//! Programs that are wrong, or that use what is not supported.

use crate::lua::{lua, on_text, output_on_text};

#[test]
fn what_we_lack_stops_a_run_and_is_an_assumption_of_an_analysis() {
    let lacking = [
        "load('return ' .. 1)",
        "pcall(string.dump, print)",
        "debug.getinfo(1)",
        "io.popen('x')",
        "setmetatable({}, {__gc = print}) collectgarbage()",
    ];
    for code in lacking {
        let source = format!("\n{code};\n(function() end)()");
        let message = on_text("run", &source).unwrap_err();
        assert!(message.starts_with("t:2: "), "{message}");
        assert!(message.ends_with("is not supported"), "{message}");

        let output = output_on_text("calls", &source);
        assert!(output.status.success(), "{code}");
        assert!(output.stderr.starts_with(b"t:2: assumption: "), "{code}");
        assert!(String::from_utf8_lossy(&output.stdout).contains("t:0 -> t:3"), "{code}");

        on_text("run", &format!("if _VERSION == 'Lua 5.1' then {code} end")).unwrap();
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
