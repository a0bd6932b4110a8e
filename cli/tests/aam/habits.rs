//! What every command does alike.

use crate::{Folder, aam, finish};

#[test]
fn help_has_examples_and_usage_errors_have_status_2() {
    for command in ["", "check", "analyze", "run", "compare", "cps", "completions"] {
        let ran = aam(&format!("{command} --help"), "");
        assert!(ran.status == 0 && ran.out.contains("\nExample"), "{ran:?}");
    }
    aam("--version", "").is(0, concat!("aam ", env!("CARGO_PKG_VERSION"), "\n"), "");
    aam("", "").says(2, &["Usage"]);
    aam("check", "").says(2, &["<PATH>"]);
    aam("analyze main.scm --context cfa", "").says(2, &["expected 0cfa, 1cfa"]);
    aam("analyze main.scm --store heap", "").says(2, &["shared, flow, path"]);
    aam("run main.scm --timeout 0", "").says(2, &["expected a positive number"]);
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let out = aam(&format!("completions {shell}"), "").out;
        assert!(out.contains("summarize") && out.contains("constants"), "{shell}");
    }
}

#[test]
fn no_color_turns_colour_off() {
    let folder = Folder::of(&[("main.scm", "(car 1)")]);
    for words in ["check main.scm", "run main.scm"] {
        let mut command = folder.command(words);
        let coloured = finish(command.env("CLICOLOR_FORCE", "1"), "");
        assert!((coloured.out + &coloured.err).contains("\x1b["));
        assert_eq!(finish(command.env("NO_COLOR", "1"), ""), folder.aam(words));
    }
}

const REPORTS: [&str; 9] = [
    "check",
    "check --format json",
    "check --format sarif",
    "analyze --values constants",
    "analyze --values constants --format json",
    "analyze --values constants --format html",
    "analyze --format dot",
    "analyze --format dot --graph states",
    "cps",
];

#[cfg(unix)]
#[test]
fn hostile_text_stays_text() {
    let hostile = "\x1b[2J\u{9b}31m\u{202e}\x07</script>";
    let name = "\x1b]0;\x07<i>.scm";
    let source = format!(
        "(define (|f{hostile}| s) (car s)) ; {hostile}\n\
         (if (read) (|f{hostile}| (if (read) \"{hostile}\" '|{hostile}|)) (|g{hostile}|))"
    );
    let sources = [
        source,
        format!("(error \"{hostile}\")"),
        format!("(#{hostile}"),
        format!("(include \"{hostile}\")"),
    ];
    for source in sources {
        let folder = Folder::of(&[(name, source)]);
        for words in REPORTS.into_iter().chain(["run"]) {
            // Colour is forced, or else escape codes would be stripped along with the colours.
            let ran = finish(folder.command(words).arg(name).env("CLICOLOR_FORCE", "1"), "");
            let text = without_colours(&(ran.out + &ran.err));
            let obeyed = |c: char| c.is_control() && c != '\n' || c == '\u{202e}';
            assert!(!text.is_empty() && !text.contains(obeyed), "{words}: {text:?}");
            if text.starts_with("<!DOCTYPE") {
                assert_eq!(
                    (text.matches("</script>").count(), text.matches("<i>").count()),
                    (2, 0)
                );
            }
        }
    }
}

#[cfg(unix)]
fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |text, piece| {
        match piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m') {
            Some(rest) => text + rest,
            None => text + "\x1b[" + piece,
        }
    })
}

/// Objects that are told apart only by symbols, which the default analysis mixes up.
fn objects(count: usize) -> String {
    let object = |n| {
        format!(
            "(define (make{n} x) (lambda (m) (if (eq? m 'get) x (lambda (y) (set! x y)))))\n\
             (let ((o (make{n} {n}))) ((o 'set) (read)) (+ (o 'get) 1))\n"
        )
    };
    (0..count).map(object).collect()
}

#[test]
fn two_runs_print_the_same_bytes() {
    let files: Vec<_> = (0..8).map(|n| (format!("{n}.scm"), objects(8 - n))).collect();
    let folder = Folder::of(&files.iter().map(|(name, text)| (&**name, text)).collect::<Vec<_>>());
    let untimed = |words: &str| {
        let out = folder.aam(&format!("{words} 0.scm")).out;
        let parts =
            out.split(['\n', ',']).filter(|it| !it.contains("seconds") && !it.ends_with(" ms."));
        parts.collect::<String>()
    };
    for words in REPORTS {
        assert_eq!(untimed(words), untimed(words), "{words}");
    }
    for format in ["text", "json", "sarif"] {
        let [alone, together] =
            [1, 8].map(|n| folder.aam(&format!("check . --format {format} -j {n}")));
        assert_eq!(alone, together);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let endless = "(let loop () (display \"y\") (newline) (loop))".to_owned();
    let folder = Folder::of(&[("main.scm", objects(3)), ("yes.scm", endless)]);
    let reports = REPORTS.map(|words| format!("{words} main.scm"));
    let others = ["run yes.scm", "compare main.scm", "completions bash"].map(String::from);
    for words in reports.iter().chain(&others) {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        finish(folder.command(words).stdout(writer), "").is(0, "", "");
    }
}
