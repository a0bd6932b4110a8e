//! Limits, and Ctrl-C.

use crate::{Folder, aam};

/// `(shared 60)` has 60 pairs, and 2^60 leaves when it is written.
const SHARED: &str = "(define (shared n) (if (= n 0) '() (let ((x (shared (- n 1)))) (cons x x))))";

/// With a store for each path, the analysis of this takes time and memory in 2^`variables`.
fn exponential(variables: usize) -> String {
    (0..variables).map(|n| format!("(define x{n} (if (read) 1 'a))\n")).collect()
}

#[test]
fn time_and_memory_are_limited() {
    for command in ["analyze", "check"] {
        let words = format!("{command} main.scm --store path");
        aam(&format!("{words} --timeout 0.05"), exponential(60)).says(3, &["0.05 s (--timeout)"]);
        aam(&format!("{words} --max-memory 1"), exponential(60)).says(3, &["1 MiB (--max-memory)"]);
    }
}

#[test]
fn a_limit_inside_a_primitive_has_its_flag_and_its_place() {
    let source = format!("{SHARED}\n(display 'before)\n(write (shared 60) (open-output-string))");
    let ran = aam("run main.scm --timeout 0.5", &source);
    ran.says(3, &["(--timeout)", "main.scm:3:1"]);
    assert_eq!(ran.out, "before");
    aam("run main.scm --max-heap 1", source).says(3, &["1 MiB (--max-heap)", "main.scm:3:1"]);
}

/// Without the limit, each of these calls would take long. Only a stop inside the call has a place.
#[test]
fn no_handler_catches_a_limit_inside_a_primitive() {
    let strings = "(define s (make-string 1000000)) (define t (string-copy s))";
    for call in [
        "(equal? (make-list 100000 s) (make-list 100000 t))",
        "(apply string-ci=? (make-list 100000 s))",
        "(apply + (make-list 100000 (/ 1 (expt 7 100000))))",
        "(write-simple (shared 60) (open-output-string))",
    ] {
        let source = format!("{SHARED} {strings} (guard (e (#t (display 'caught)))\n{call})");
        let ran = aam("run main.scm --timeout 0.5", source);
        ran.says(3, &["(--timeout)", "main.scm:2:"]);
        assert_eq!(ran.out, "", "{call}");
    }
}

#[test]
fn writing_the_result_is_limited() {
    let ran = aam("run main.scm --result --timeout 0.05", format!("{SHARED} (shared 60)"));
    ran.is(3, "", "error: stopped at the limit of 0.05 s (--timeout)\n");
}

#[test]
fn a_run_that_waits_for_input_is_stopped() {
    let folder = Folder::of(&[("main.scm", "(display 'prompt) (read)")]);
    let mut child = folder.command("run main.scm --timeout 0.5").spawn().unwrap();
    let _still_open = child.stdin.take();
    let ran = crate::Ran::from(child.wait_with_output().unwrap());
    ran.is(3, "prompt", "error: stopped at the limit of 0.5 s (--timeout)\n");
}

#[test]
fn the_sealed_run_keeps_to_the_memory_limit() {
    // Only a run finds that the index is out of range, and it must make the string first.
    let source = "(string-ref (make-string 50000000) 50000000)";
    assert_eq!(aam("check main.scm", source).status, 1);
    assert_eq!(aam("check main.scm --max-memory 150", source).status, 0);
}

#[test]
fn macro_expansion_keeps_to_the_memory_limit() {
    let source = "(define-syntax m (syntax-rules () ((_ x ...) (m x ... x ...))))\n(m 1)";
    for command in ["analyze", "check"] {
        let ran = aam(&format!("{command} main.scm --max-memory 64"), source);
        ran.says(3, &["64 MiB (--max-memory)", "main.scm:2:1"]);
    }
}

#[test]
fn a_file_that_reaches_the_memory_limit_does_not_stop_the_others() {
    let folder = Folder::of(&[("a.scm", exponential(60)), ("b.scm", exponential(10))]);
    for jobs in [1, 2] {
        let ran = folder.aam(&format!("check . --store path --max-memory 80 --jobs {jobs}"));
        ran.says(3, &["a.scm: stopped at the limit of 80 MiB"]);
        assert!(!ran.err.contains("b.scm"), "{ran:?}");
    }
}

#[test]
fn rules_are_stopped_inside_a_step() {
    let rules = "(define-language (e ::= go) (n ::= integer) (s ::= (st n)))
                 (define-metafunction f : n -> n [(f n) (f n)])
                 (start : e -> s (st 0)) (--> (st n) (st (f n)) again) (example forever go)";
    let ran = Folder::of(&[("m.rules", rules)]).aam("rules run m.rules --timeout 0.02");
    ran.says(3, &["0.02 s (--timeout)"]);
}

#[cfg(unix)]
#[test]
fn an_included_pipe_is_refused() {
    let folder = Folder::of(&[("main.scm", "(include \"part.scm\")")]);
    let made = std::process::Command::new("mkfifo").arg(folder.0.path().join("part.scm")).status();
    assert!(made.unwrap().success());
    for words in ["check .", "analyze main.scm", "run main.scm"] {
        folder.aam(words).says(2, &["part.scm: it is not a regular file"]);
    }
}

#[cfg(target_os = "linux")]
mod ctrl_c {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;
    use std::time::Duration;

    use super::{SHARED, exponential};
    use crate::Folder;

    const SIGINT: i32 = 2;

    /// Sends the signal once the process is ready, and gives what it has printed. It must end by the
    /// signal, or else a shell's loop would go on.
    #[track_caller]
    fn interrupted(folder: &Folder, words: &str, is_ready: impl Fn(u32) -> bool) -> String {
        let mut child = folder.command(words).spawn().unwrap();
        let _still_open = child.stdin.take();
        while !is_ready(child.id()) {
            assert_eq!(child.try_wait().unwrap(), None, "{words}");
            std::thread::sleep(Duration::from_millis(10));
        }
        let kill = format!("kill -INT {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.signal(), Some(SIGINT), "{words}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    fn catches_interrupts(process: u32) -> bool {
        let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(caught.trim(), 16).unwrap() & (1 << (SIGINT - 1)) != 0
    }

    #[test]
    fn an_analysis_prints_what_was_reached() {
        let folder = Folder::of(&[("a.scm", exponential(60)), ("b.scm", exponential(60))]);
        for (words, expected) in [
            ("analyze a.scm --store path", "INCOMPLETE"),
            ("analyze a.scm --store path --format json", "\"complete\":false"),
            ("check a.scm b.scm --store path", "INCOMPLETE: checked 0 of 2 files"),
        ] {
            let out = interrupted(&folder, words, catches_interrupts);
            assert!(out.contains(expected), "{words}: {out}");
        }
    }

    #[test]
    fn a_test_of_rules_generates_no_more_programs() {
        let rules = "(define-language (e ::= go (not e))) (start : e -> e e) (--> (not e) e strip)";
        let folder = Folder::of(&[("m.rules", rules)]);
        let words = "rules test m.rules --programs 4000000000";
        assert_eq!(interrupted(&folder, words, catches_interrupts), "");
    }

    #[test]
    fn a_run_keeps_its_output() {
        for endless in ["(let loop () (loop))", "(write (shared 60) ready)", "(read)"] {
            let source = format!(
                "{SHARED} (display 'begun) (define ready (open-output-file \"ready\")) {endless}"
            );
            let folder = Folder::of(&[("main.scm", source)]);
            let is_ready = |_| folder.0.path().join("ready").exists();
            assert_eq!(interrupted(&folder, "run main.scm", is_ready), "begun");
        }
    }
}
