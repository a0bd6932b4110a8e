//! Any bytes compile, or give an error that can be shown: decoder, reader, expander and conversion.

#![no_main]

use std::path::Path;

use aam_scheme::Frontend;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // What follows the first NUL is the text of every file that the program asks for.
    let split = bytes.iter().position(|&byte| byte == 0).filter(|_| bytes[0].is_ascii());
    let (main, other) = split.map_or((bytes, &[][..]), |at| (&bytes[..at], &bytes[at + 1..]));
    let frontend = Frontend::new().files(|_: &Path| Ok(other.to_vec()));
    if let Err(error) = frontend.compile("main.scm", main) {
        assert!(!error.to_string().is_empty());
    }
});
