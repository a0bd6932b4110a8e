//! Files as they are saved, and positions in them.

use aam_datum::{MAX_SOURCE_BYTES, Position, Source};

fn decode(bytes: &[u8]) -> String {
    match Source::decode("test", bytes) {
        Ok(source) => source.text().to_owned() + source.note().unwrap_or(""),
        Err(error) => format!("refused: {error}"),
    }
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_saved_form_gives_the_clean_text() {
    let saved: [&[u8]; 7] = [
        "(λ)\n𝑥\n".as_bytes(),
        "\u{feff}(λ)\n𝑥\n".as_bytes(),
        "(λ)\r\n𝑥\r\n\x1a".as_bytes(),
        "(λ)\r\n𝑥\r\n\x1a\x1a\r\n".as_bytes(),
        "(λ)\r𝑥\r".as_bytes(),
        &utf16("\u{feff}(λ)\r\n𝑥\r\n", u16::to_le_bytes),
        &utf16("\u{feff}(λ)\n𝑥\n", u16::to_be_bytes),
    ];
    for bytes in saved {
        assert_eq!(decode(bytes), "(λ)\n𝑥\n");
    }
    assert_eq!(decode(b""), "");
}

#[test]
fn legacy_bytes_are_read_with_a_note() {
    assert_eq!(
        decode(b"\xce\xbb\r\xe9 \x80\x93\n"),
        "λ\né €“\nline 2 is not UTF-8; such bytes are read as Latin-1 (Windows-1252)"
    );
}

#[test]
fn other_files_are_refused_with_the_cause() {
    let files: [(&[u8], &str); 6] = [
        (b"%PDF-1.7", "PDF"),
        (b"\x7fELF\x02", "compiled"),
        (b"ab\0\0cd", "NUL"),
        (&[1, 2, 3, 4, 5, 6, 0x90], "control characters"),
        (b"\xff\xfea", "UTF-16"),
        (&utf16("(display 1)", u16::to_le_bytes), "without a byte-order mark"),
    ];
    for (bytes, cause) in files {
        let outcome = decode(bytes);
        assert!(outcome.starts_with("refused") && outcome.contains(cause), "{outcome}");
    }
    assert!(Source::decode("test", vec![b' '; MAX_SOURCE_BYTES + 1]).unwrap_err().is_limit);
}

#[test]
fn positions_count_lines_and_characters() {
    let text = "aλ\t€\n\n".repeat(100) + &"𝑥y".repeat(100_000);
    let source = Source::new("test", text.as_str());
    let (mut line, mut column) = (1, 1);
    for (offset, c) in text.char_indices() {
        assert_eq!(source.position(offset as u32), Position { line, column });
        (line, column) = if c == '\n' { (line + 1, 1) } else { (line, column + 1) };
    }
    assert_eq!(source.position(u32::MAX), Position { line, column });
}
