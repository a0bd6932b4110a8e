//! How the time of `aam-lua calls` grows with the program: `cargo bench -p aam-lua`.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// The sizes in lines, for each set of flags.
const CASES: [(&[&str], &[usize]); 2] =
    [(&[], &[1_000, 10_000, 100_000]), (&["--store", "flow"], &[1_000, 10_000])];

/// A class with a constructor, a loop and a callback, and a use of it.
const UNIT: &str = "\
do
  local Stack = {}
  Stack.__index = Stack
  function Stack.new(name)
    return setmetatable({ name = name, items = {} }, Stack)
  end
  function Stack:push(item)
    if item == nil then return self end
    table.insert(self.items, item)
    return self
  end
  function Stack:fold(combine, sum)
    for _, item in ipairs(self.items) do
      sum = combine(sum, item)
    end
    return sum
  end
  local stack = Stack.new('numbers'):push(1):push(2)
  print(stack.name, stack:fold(function(a, b) return a + b end, 0))
end
";

fn seconds(file: &Path, flags: &[&str]) -> f64 {
    let mut command = Command::new(env!("CARGO_BIN_EXE_aam-lua"));
    command.arg("calls").arg(file).args(flags);
    let start = Instant::now();
    let output = command.output().expect("the command is built with the benchmark");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    start.elapsed().as_secs_f64()
}

fn main() {
    let folder = tempfile::tempdir().expect("there is a folder for temporary files");
    let file = folder.path().join("growth.lua");
    println!("| flags | lines | seconds |\n|---|---:|---:|");
    for (flags, sizes) in CASES {
        for lines in sizes {
            fs::write(&file, UNIT.repeat(lines / UNIT.lines().count())).expect("it is writable");
            let best = (0..3).map(|_| seconds(&file, flags)).fold(f64::INFINITY, f64::min);
            println!("| {} | {lines} | {best:.3} |", flags.join(" "));
        }
    }
}
