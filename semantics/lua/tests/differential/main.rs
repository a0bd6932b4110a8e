//! Our Lua against Lua 5.4.4, on generated programs.
//!
//! `records/` has what that Lua prints for each program, and stands in for it where it is not
//! installed. Two variables need it to be installed:
//!
//! - `AAM_LUA_RECORD=1` writes the records anew, as any change to a generator requires.
//! - `AAM_LUA_SEED=7` generates other programs, which have no records.

mod arguments;
mod built_ins;
mod files;
mod oracle;
mod programs;
mod random;
