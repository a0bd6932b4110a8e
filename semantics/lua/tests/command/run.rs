//! `aam-lua run`.

use crate::lua::{RECORDED, lua, output_on_text, record};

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
