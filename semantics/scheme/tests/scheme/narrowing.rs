//! Narrowing: the false alarms that it removes, and the real errors that it must leave.

use aam_scheme_tests::{errors, run};

/// `x` is unknown to an analysis: any datum.
fn guarded(body: &str) -> String {
    format!("(define (f x) {body})\n(f (read))")
}

#[track_caller]
fn clean(bodies: &[&str]) {
    for body in bodies {
        assert_eq!(errors(&guarded(body)), [""; 0], "{body}");
    }
}

/// Each body has just one place that can fail.
#[track_caller]
fn alarms(bodies: &[&str]) {
    for body in bodies {
        let mut found = errors(&guarded(body));
        found.dedup_by_key(|error| error.split(' ').next().map(String::from));
        assert_eq!(found.len(), 1, "{body}");
    }
}

/// Each program fails at the start of its last line, and the analysis says that it may.
#[track_caller]
fn fail(texts: &[&str]) {
    for text in texts {
        let place = format!("{}:1", text.lines().count());
        assert!(run(text).starts_with(&format!("{place}: ")), "{text}: {}", run(text));
        assert!(errors(text).iter().any(|error| error.starts_with(&format!("{place} "))), "{text}");
    }
}

#[test]
fn tests_narrow_their_branches() {
    clean(&[
        "(if (pair? x) (car x) 0)",
        "(cond ((not (string? x)) 0) (else (string-length x)))",
        "(and (integer? x) (+ x 1))",
        "(or (not (vector? x)) (vector-length x))",
        "(if (list? x) (if (null? x) 0 (car x)) 0)",
        "(if (list? x) (if (eq? '() x) 0 (car x)) 0)",
        "(case x ((a b) (symbol->string x)) ((1) (- x)))",
        "(let ((y (and (number? x) x))) (if y (- y) 0))",
        "(if (pair? x) ((lambda () (car x))) 0)",
    ]);
    alarms(&[
        "(if (pair? x) 0 (car x))",
        "(if (integer? x) 0 (if (number? x) (car x) 0))",
        "(if (eqv? x 1) 0 (if (number? x) (car x) 0))",
        "(if (list? x) 0 (if (pair? x) (- x) 0))",
    ]);
}

#[test]
fn a_variable_carries_a_test_or_another_variable() {
    clean(&[
        "(let ((ok (pair? x))) (if ok (car x) 0))",
        "(let ((y x)) (if (pair? y) (car x) 0))",
        "(let ((ok (and (pair? x) (car x)))) (if ok (cdr x) 0))",
        "(let ((bad (not (or (null? x) (pair? x))))) (if (or bad (null? x)) 0 (car x)))",
    ]);
    alarms(&["(let ((ok (or (pair? x) (read)))) (if ok (car x) 0))"]);
}

#[test]
fn a_join_keeps_the_union() {
    clean(&[
        "(if (or (null? x) (pair? x)) (if (null? x) 0 (car x)) 0)",
        "(unless (pair? x) (error \"no pair\" x)) (car x)",
        "(define (die) (raise 0)) (guard (e (#t 0)) (if (not (pair? x)) (die)) (car x))",
    ]);
    alarms(&["(if (or (null? x) (pair? x)) (car x) 0)", "(if (pair? x) (display 1)) (car x)"]);
}

#[test]
fn only_the_first_of_two_like_operations_can_fail() {
    alarms(&[
        "(cons (car x) (cdr x))",
        "(+ (* x x) x)",
        "(let ((g (if x car 5))) (g '(1)) (g '(2)))",
        "(define (first p) (car p)) (first x) (cdr x)",
        "(list (caddr x) (cadr x) (cdddr x))",
    ]);
}

#[test]
fn a_predicate_of_the_program_narrows_its_arguments() {
    clean(&[
        "(define (atom? y) (not (pair? y))) (if (atom? x) 0 (car x))",
        "(define (tagged? tag y) (and (pair? y) (eq? (car y) tag)))
         (define (quoted? y) (tagged? 'quote y))
         (if (quoted? x) (cdr x) 0)",
        "(define (use) (if (long? x) (cadr x) 0))
         (define (long? y) (and (pair? y) (pair? (cdr y))))
         (use)",
        "(define (ready?) (number? x)) (if (ready?) (- x) 0)",
    ]);
    alarms(&[
        "(define (quoted? y) (and (pair? y) (car y))) (if (quoted? x) 0 (if (pair? x) (- x) 0))",
        "(define (ok? y) (pair? y)) (set! ok? list) (if (ok? x) (car x) 0)",
        "(define (ok? y) (set! y '(1)) (pair? y)) (if (ok? x) (car x) 0)",
    ]);
    let defined_later =
        "(define (f x) (if (node? x) (car x) 0)) (define (node? y) (pair? y)) (f (read))";
    assert_eq!(errors(defined_later), [""; 0]);
}

#[test]
fn fields_are_narrowed() {
    clean(&[
        "(if (and (pair? x) (pair? (cdr x))) (begin (f 0) (cadr x)) 0)",
        "(if (and (pair? x) (number? (car x))) (- (car x)) 0)",
        "(define (left t) (car t)) (if (and (pair? x) (pair? (left x))) (left (left x)) 0)",
    ]);
    let record = "(define-record-type box (box v) box? (v unbox))";
    let test =
        "(let ((b (if x (box x) 0))) (if (and (box? b) (pair? (unbox b))) (car (unbox b)) 0))";
    assert_eq!(errors(&format!("{record} (define (f x) {test}) (f (read))")), [""; 0]);
    // Only counting could tell that the record is of this call's type.
    let local = errors(&format!("(define (f x) {record} {test}) (f (read))"));
    assert!(local.len() == 2 && local.iter().all(|error| error.contains("foreign box")));
}

#[test]
fn a_length_vouches_for_so_many_pairs() {
    let with = |body| errors(&format!("(define (f . x) {body}) (f) (f 1) (f 1 2) (f 1 2 3)")).len();
    assert_eq!(with("(if (= (length x) 3) (caddr x) 0)"), 0);
    assert_eq!(with("(if (< 1 (length x)) (cadr x) 0)"), 0);
    assert_eq!(
        with("(let ((n (length x))) (cond ((zero? n) 0) ((<= n 1) (car x)) (else (cadr x))))"),
        0
    );
    assert_eq!(with("(if (>= (length x) 1) (cadr x) 0)"), 1);
    assert_eq!(with("(if (= (length x) 2) 0 (car x))"), 1);
    fail(&["(let* ((x (list 1 2)) (n (length x))) (set-cdr! x 5) (if (= n 2)\n(cadr x)))"]);
}

#[test]
fn what_can_change_is_narrowed_until_it_may_have() {
    clean(&[
        "(set! x (read)) (if (pair? x) (car x) 0)",
        "(define (empty?) (not (pair? x))) (set! x (read)) (if (empty?) 0 (car x))",
        "(set! x (cons 1 x)) (car x)",
        "(when (pair? x) (set-cdr! x (read)) (if (pair? (cdr x)) (cadr x) 0))",
    ]);
    fail(&[
        "(define x '(1)) (if (pair? x) (begin (set! x 5)\n(car x)))",
        "(define x '(1)) (define (spoil) (set! x 5)) (if (pair? x) (begin (spoil)\n(car x)))",
        "(define x '(1)) (define later (if (pair? x) (lambda ()\n(car x)) list)) (set! x 5) (later)",
        "(define x '(1)) (if (pair? x) (begin (if (read) (set! x 5))\n(car x)))",
        "(define x '(1)) (let ((ok (pair? x))) (set! x 5) (if ok\n(car x)))",
        "(define x '(1)) (define (ok?) (let ((was (pair? x))) (set! x 5) was)) (if (ok?)\n(car x))",
        "(define x '(1)) (define (get) x) (if (pair? (get)) (begin (set! x 5)\n(car (get))))",
        "(define x '(1)) (define (f) (let ((old x)) (define (ok?) (pair? old)) (set! x 5) (if (ok?)\n(car x)))) (f)",
    ]);
}

#[test]
fn an_assignment_passes_on_the_kind_of_a_result() {
    clean(&[
        "(set! x (assq x '((a . 1)))) (if x (cdr x) 0)",
        "(define (make) (cons 1 2)) (set! x (make)) (car x)",
        "(set! x (if x 1 (+ 1 1))) (- x)",
    ]);
    alarms(&[
        "(set! x (assq x '((a . 1)))) (cdr x)",
        "(define (make) (if (read) (cons 1 2) 3)) (set! x (make)) (car x)",
        "(set! x (call/cc (lambda (k) (if x (k 'a)) 1))) (- x)",
    ]);
}

#[test]
fn a_result_that_is_an_argument_is_narrowed_by_its_tests() {
    clean(&["(define (id y) y) (id 1) (let ((p (id (cons 1 2)))) (if (pair? p) (car p) 0))"]);
}

#[test]
fn a_field_may_change_through_any_alias() {
    let with = |change: &str, read: &str| {
        format!(
            "(define (f a b) (if (pair? ({read} a)) (begin {change}\n(car ({read} a))))) (let ((p (list (list 1) 2))) (f p p))"
        )
    };
    fail(&[
        &with("(set-cdr! b 5)", "cdr"),
        &with("(set-car! b 5)", "car"),
        &with("(list-set! b 0 5)", "car"),
        &with("(apply set-car! b '(5))", "car"),
        &with("(for-each set-cdr! (list b) '(5))", "cdr"),
        "(define-record-type box (box v) box? (v unbox set-box!))
         (define (f a b) (if (pair? (unbox a)) (begin (set-box! b 5)\n(car (unbox a))))) (let ((b (box '(1)))) (f b b))",
    ]);
}

#[test]
fn a_global_that_a_continuation_defines_again_is_not_narrowed() {
    fail(&["(define again #f) (define back #f)
        (define first (call/cc (lambda (k) (set! again k) #t)))
        (define x (if first '(1) 5))
        (if back (back 0))
        (if (pair? x) (begin (call/cc (lambda (k) (set! back k) (again #f)))\n(car x)))"]);
}

#[test]
fn an_escape_skips_what_the_rest_would_have_proved() {
    fail(&["(define (f x) (call/cc (lambda (k) (k 0) (car x)))\n(car x)) (f 5)"]);
}

#[test]
fn record_types_that_share_a_kind_are_not_confused() {
    let types: String =
        (0..60).map(|i| format!("(define-record-type t{i} (make{i}) is{i}?)")).collect();
    fail(&[&format!("{types} (define (f x) (if (is58? x) 0\n(car x))) (f (make59))")]);
}

/// Seeded programs that test, assign and take apart a few variables in every order.
struct Generator {
    seed: u64,
    /// Forms in which `E` stands for an expression, `V` for a variable and `P` for a predicate.
    forms: Vec<&'static str>,
}

impl Generator {
    const FORMS: &str = "(if E E E)|(if (P V) E E)|(if (P E) E E)|(and E E)|(or E E)|(not E)|(P V)|\
        (P E)|(begin E E)|(let ((V E)) E)|(car V)|(cdr V)|(cadr V)|(cddr V)|(cons E E)|(eq? V E)|\
        (let ((s (lambda (x) E))) E (if (s V) E E))|(let () (define (s) E) (define y E) (if (s) E E))|\
        (> (length V) 1)|(try (lambda () E))|(if (P (car V)) E E)|(if (P (cdr V)) E E)";
    const CHANGES: [&str; 5] = [
        "(set! V E)",
        "(set! g E)",
        "(set-car! V E)",
        "(set-cdr! V E)",
        "(call/cc (lambda (k) (if E (k E)) E))",
    ];

    fn pick(&mut self, count: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.seed >> 33) as usize % count
    }

    fn word(&mut self, words: &str) -> String {
        let words: Vec<_> = words.split(' ').collect();
        words[self.pick(words.len())].into()
    }

    fn fill(&mut self, form: &str, depth: usize) -> String {
        let part = |letter| match letter {
            'E' if depth == 0 || self.pick(5) == 0 => self.word("x y g x y x #f '() 1"),
            'E' => {
                let form = self.pick(self.forms.len());
                self.fill(self.forms[form], depth - 1)
            }
            'V' => self.word("x y x g"),
            'P' => self.word("pair? pair? null? number? list? integer? not"),
            _ => letter.into(),
        };
        form.chars().map(part).collect()
    }

    fn program(seed: u64) -> String {
        let mut this = Generator { seed, forms: Self::FORMS.split('|').collect() };
        for change in Self::CHANGES {
            if this.pick(2) == 0 {
                this.forms.extend([change; 2]);
            }
        }
        // Each procedure calls only those made before it, so that every run ends.
        let mut procedures = Vec::new();
        for (head, call) in [("(q x y)", "(q E V)"), ("(r)", "(r)"), ("(p x y)", "(p V E)")] {
            procedures.push(this.fill(&format!("(define {head} E)"), 2));
            this.forms.extend([call; 2]);
        }
        procedures.push(this.fill("(define (f x y) E E E)", 4));
        procedures.rotate_left(this.pick(4));
        let procedures = procedures.concat();
        format!(
            "(define (try thunk) (guard (e (#t #f)) (thunk)))
             (define (inputs) (list #f '() 1 (list 1) (list (list 1) 2) (cons '() 3) (list #f 1 2)))
             (define g (list 1 2)) (define x 1) (define y '())
             {procedures}
             (for-each (lambda (a) (for-each (lambda (b) (try (lambda () (f a b)))) (inputs))) (inputs))
             'finished"
        )
    }
}

/// The interpreter obeys narrowing too: a run ends early if it meets a value that was ruled out.
#[test]
fn narrowing_rules_out_nothing_that_a_run_meets() {
    for seed in 0..400 {
        let text = Generator::program(seed);
        assert_eq!(run(&text), "finished", "{text}");
    }
}

#[test]
fn a_path_that_is_taken_in_steps_fails_under_its_own_name() {
    let text = "(define (f x) (if (pair? (cdr x)) 0 (cadr x))) (f (list 1))";
    assert_eq!(run(text), "1:37: in cadr: car expects a pair, but gets ()");
}
