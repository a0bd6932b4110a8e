//! The `aam-lua` command.

fn main() -> std::process::ExitCode {
    aam_lua::main()
}
