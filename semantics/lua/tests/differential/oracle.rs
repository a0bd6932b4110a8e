//! Running a program on our Lua, and on the real one or its record.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

const RECORDS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/differential/records");

/// The words of some errors differ in other releases.
static IS_INSTALLED: LazyLock<bool> = LazyLock::new(|| {
    let version = Command::new("lua5.4").arg("-v").output();
    version.is_ok_and(|version| version.stdout.starts_with(b"Lua 5.4.4 "))
});

pub fn other_seed() -> Option<u64> {
    env::var("AAM_LUA_SEED").ok().map(|seed| seed.parse().expect("a seed is a number"))
}

/// What the real Lua prints for a program. `name` is that of its record.
pub fn real(name: &str, source: &str) -> String {
    let record = Path::new(RECORDS).join(format!("{name}.txt"));
    let is_recording = env::var_os("AAM_LUA_RECORD").is_some();
    if !*IS_INSTALLED {
        assert!(!is_recording && other_seed().is_none(), "this needs Lua 5.4.4 as `lua5.4`");
        return fs::read_to_string(record).unwrap();
    }
    let printed = output("lua5.4", &["t"], source);
    if other_seed().is_none() {
        if is_recording {
            fs::write(&record, &printed).unwrap();
        }
        assert!(fs::read_to_string(record).unwrap() == printed, "the record `{name}` is stale");
    }
    printed
}

pub fn ours(source: &str) -> String {
    output(env!("CARGO_BIN_EXE_aam-lua"), &["run", "t"], source)
}

/// The lines of each caller and callee that an analysis lists.
pub fn our_calls(source: &str, flags: &str) -> BTreeSet<(usize, usize)> {
    let arguments = Vec::from_iter(["calls", "t"].into_iter().chain(flags.split_whitespace()));
    output(env!("CARGO_BIN_EXE_aam-lua"), &arguments, source).lines().map(parse_call).collect()
}

/// Reads `t:1 -> t:2`.
pub fn parse_call(call: &str) -> (usize, usize) {
    let (caller, callee) = call.strip_prefix("t:").unwrap().split_once(" -> t:").unwrap();
    (caller.parse().unwrap(), callee.parse().unwrap())
}

/// Runs a command in a new folder, where the file `t` holds the program and `input` is the input.
fn output(command: &str, arguments: &[&str], source: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("t"), source).unwrap();
    fs::write(folder.path().join("input"), "first\n0x1p4 -.5e1 rest\n\nlast").unwrap();
    let output = Command::new(command)
        .args(arguments)
        .current_dir(folder.path())
        .stdin(fs::File::open(folder.path().join("input")).unwrap())
        .env("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
        .output()
        .unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command} {arguments:?}: {message}");
    String::from_utf8(output.stdout).unwrap()
}
