//! `aam-lua run`.

use crate::lua::{RECORDED, lua, on_text, output_on_text, record};

#[test]
fn programs_print_what_lua_prints() {
    for name in RECORDED {
        let printed = lua(&["run", &format!("{name}.lua")]).unwrap();
        assert_eq!(printed, record(&format!("{name}.out")));
    }
}

#[test]
fn the_status_is_the_programs_and_no_output_is_lost() {
    let endings = [
        ("", 0),
        ("os.exit()", 0),
        ("os.exit(true)", 0),
        ("os.exit(false)", 1),
        ("pcall(os.exit, 7)", 7),
        ("error('no')", 1),
    ];
    for (ending, status) in endings {
        let output = output_on_text("run", &format!("io.write('so far') {ending}"));
        assert_eq!(output.status.code(), Some(status), "{ending}");
        assert_eq!(output.stdout, b"so far", "{ending}");
    }
}

#[test]
fn a_stack_overflow_is_caught_however_large_the_frames() {
    let nested = format!("{}f(){}", "1 + (".repeat(40), ")".repeat(40));
    let source = format!("local function f() return {nested} end print(pcall(f))");
    let printed = on_text("run", &source).unwrap();
    assert!(printed.starts_with("false\tt:1: stack overflow"), "{printed}");
}
