//! Programs to measure, as Scheme text.

/// Programs in the pure core, which the baselines can analyse too. The last is the largest.
pub fn pure() -> Vec<(String, String)> {
    vec![
        ("satisfiability".into(), satisfiability(40)),
        ("church".into(), church(30)),
        ("k-cfa-worst".into(), worst_for_k_cfa(100)),
        ("0-cfa-worst".into(), worst_for_zero_cfa(160)),
        ("pairs".into(), pairs(100)),
        ("ordinary-200".into(), ordinary_pure(200)),
        ("ordinary-1000".into(), ordinary_pure(1000)),
    ]
}

/// The example programs, which use much of Scheme.
pub fn realistic() -> Vec<(String, String)> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/scheme");
    in_folder(folder.as_ref()).expect("the examples are in the repository")
}

/// The `.scm` files of a folder, by name.
pub fn in_folder(folder: &std::path::Path) -> std::io::Result<Vec<(String, String)>> {
    let mut programs = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if let (Some(name), true) = (path.file_stem(), path.extension() == Some("scm".as_ref())) {
            let text = String::from_utf8_lossy(&std::fs::read(&path)?).into_owned();
            programs.push((name.to_string_lossy().into_owned(), text));
        }
    }
    programs.sort();
    Ok(programs)
}

fn each(count: usize, part: impl FnMut(usize) -> String) -> String {
    (1..=count).map(part).collect()
}

/// A search for values of `n` variables that satisfy a formula, by backtracking with closures.
pub fn satisfiability(n: usize) -> String {
    let variable = |i: usize| format!("x{}", i % n + 1);
    let clauses = each(3 * n, |i| {
        let [a, b, c] = [i, 7 * i + 1, 13 * i + 5].map(variable);
        format!(" (any3 {a} (flip {b}) {c})")
    });
    format!(
        "(define (flip b) (if b #f #t))
         (define (any3 a b c) (or a b c))
         (define (try k) (or (k #t) (k #f)))
         {} (and {clauses}) {}",
        each(n, |i| format!("(try (lambda (x{i}) ")),
        "))".repeat(n)
    )
}

/// Checks on Church numerals that multiplication distributes over addition, for `n` triples.
pub fn church(n: usize) -> String {
    let numerals = each(n + 2, |i| {
        format!("(define n{i} (lambda (f) (lambda (x) (f ((n{} f) x)))))\n", i - 1)
    });
    let checks = each(n, |i| {
        let (a, b, c) = (i, i + 1, i + 2);
        format!("(same? (times n{a} (plus n{b} n{c})) (plus (times n{a} n{b}) (times n{a} n{c})))")
    });
    format!(
        "(define n0 (lambda (f) (lambda (x) x)))
         {numerals}
         (define (plus m n) (lambda (f) (lambda (x) ((m f) ((n f) x)))))
         (define (times m n) (lambda (f) (m (n f))))
         (define (less-one n)
           (lambda (f) (lambda (x)
             (((n (lambda (g) (lambda (h) (h (g f))))) (lambda (u) x)) (lambda (u) u)))))
         (define (none? n) ((n (lambda (x) #f)) #t))
         (define (same? m n)
           (if (none? m) (none? n) (if (none? n) #f (same? (less-one m) (less-one n)))))
         (and {checks})"
    )
}

/// `n` variables that are each bound at two sites, and one closure over all of them. k-CFA finds
/// that closure in 2ⁿ environments.
pub fn worst_for_k_cfa(n: usize) -> String {
    format!(
        "{} (lambda (z) (z {})) {}",
        each(n, |i| format!("((lambda (f{i}) (f{i} #t) (f{i} #f)) (lambda (x{i}) ")),
        each(n, |i| format!(" x{i}")),
        "))".repeat(n)
    )
}

/// `n` procedures that meet in one variable, then are called at `n` sites with `n` others that
/// have met too. 0CFA takes cubic time.
pub fn worst_for_zero_cfa(n: usize) -> String {
    let round = |i| {
        format!(
            "(define (f{i} x) x) (define (g{i} x) x)
             (define a{i} (g{i} (mix-f f{i}))) (define b{i} ((mix-g g{i}) f{i}))\n"
        )
    };
    format!("(define (mix-f x) x) (define (mix-g x) x)\n{} (b{n} #t)", each(n, round))
}

/// `n` copies of a part of a program, in which `@` is the copy's number and `^` that of an earlier one.
fn modules(n: usize, module: &str) -> String {
    each(n, |i| {
        let earlier = (i * 7919 + 13) % i.min(97) + i - i.min(97);
        module.replace('@', &i.to_string()).replace('^', &earlier.to_string())
    })
}

/// A program of `n` modules in the pure core. Each has its own lists, made of closures, and uses
/// an earlier module and some procedures that all share.
pub fn ordinary_pure(n: usize) -> String {
    let module = "
        (define (empty@ on-empty on-link) (on-empty))
        (define (link@ head tail) (lambda (on-empty on-link) (on-link head tail)))
        (define (fold@ f acc items)
          (items (lambda () acc) (lambda (head tail) (fold@ f (f head acc) tail))))
        (define (map@ f items)
          (items (lambda () empty@) (lambda (head tail) (link@ (f head) (map@ f tail)))))
        (define (parity@ items) (fold@ differ #f items))
        (define (test@ flag)
          (let* ((items (link@ flag (link@ #t empty@)))
                 (flipped (map@ (lambda (b) (flip b)) items)))
            (if (parity@ flipped) (test^ (flip flag)) (fold@ (lambda (b all) (and b all)) #t items))))
        (test@ #f)";
    let shared = "(define (flip b) (if b #f #t)) (define (differ a b) (if a (flip b) b))";
    format!("{shared} (define (test0 flag) flag) {}", modules(n, module))
}

/// `n` passes over trees of pairs, as in a compiler. Each takes apart what an earlier one has built,
/// with helpers that all share, so the sets of pairs grow large.
pub fn pairs(n: usize) -> String {
    let module = "
        (define (leaf@ x) x)
        (define (node@ left right) (cons leaf@ (cons left (cons right '()))))
        (define (pass@ tree)
          (cond ((null? tree) (node@ #t '()))
                ((pair? tree)
                 (if (pair? (cdr tree))
                     (node@ (pass@ (car (cdr tree))) (each pass@ (cdr (cdr tree))))
                     (join (pass^ (car tree)) (cons #f '()))))
                (else (leaf@ tree))))
        (define tree@ (pass@ (node@ tree^ (join tree^ '()))))";
    let shared = "
        (define (join a b) (if (pair? a) (cons (car a) (join (cdr a) b)) b))
        (define (each f items) (if (pair? items) (cons (f (car items)) (each f (cdr items))) '()))
        (define (pass0 tree) tree)
        (define tree0 '())";
    format!("{shared} {} tree{n}", modules(n, module))
}

/// A program of about so many lines, with records, lists, vectors, strings and assignment. It runs.
pub fn ordinary(lines: usize) -> String {
    let module = "
(define (make-item@ name price tags) (vector name price tags))
(define (item-price@ item) (vector-ref item 1))
(define stock@ '())
(define (add-item@! name price . tags)
  (set! stock@ (cons (cons name (make-item@ name price tags)) stock@)))
(define (keep@ wanted? items)
  (cond ((null? items) '())
        ((wanted? (car items)) (cons (car items) (keep@ wanted? (cdr items))))
        (else (keep@ wanted? (cdr items)))))
(define (price-of@ name)
  (let ((entry (assq name stock@)))
    (if entry (item-price@ (cdr entry)) (price-of^ 'bolt))))
(define (total@ limit)
  (let loop ((prices (map (lambda (entry) (item-price@ (cdr entry))) stock@)) (sum 0))
    (if (null? prices) (clamp sum 0 limit) (loop (cdr prices) (+ sum (car prices))))))
(add-item@! 'bolt @ 'metal 'small)
(add-item@! 'plank (* 2 (price-of@ 'nut)))
(for-each (lambda (entry) (note (symbol->string (car entry)) (total@ 500)))
          (keep@ (lambda (entry) (even? (item-price@ (cdr entry)))) stock@))
";
    let shared = "(define (clamp n low high) (max low (min n high)))
(define (price-of0 name) 1)
(define written 0)
(define (note text n) (set! written (+ written n (string-length text))))";
    format!("{shared}{}written\n", modules(lines / module.lines().count(), module))
}
