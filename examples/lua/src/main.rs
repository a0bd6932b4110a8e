//! Lua 5.4 in direct style. With no arguments, this prints a small program and its call graphs under
//! 0CFA and 1CFA. It also takes the commands of `aam-lua`, whose source is in `semantics/lua`.

fn main() -> std::process::ExitCode {
    aam_lua::main()
}
