//! What the libraries of R7RS-small export.

/// Each library, with groups of the names that it exports.
pub const STANDARD_LIBRARIES: &[(&str, &[&str])] = &[
    ("(scheme base)", &[CLASSIC, MODERN]),
    ("(scheme case-lambda)", &["case-lambda"]),
    ("(scheme char)", &[CLASSIC_CHAR, MODERN_CHAR]),
    ("(scheme complex)", &[COMPLEX]),
    ("(scheme cxr)", &[CXR]),
    ("(scheme eval)", &["eval environment"]),
    ("(scheme file)", &[CLASSIC_FILE, MODERN_FILE]),
    ("(scheme inexact)", &[TRANSCENDENTAL, "finite? infinite? nan?"]),
    ("(scheme lazy)", &["delay force delay-force make-promise promise?"]),
    ("(scheme load)", &["load"]),
    ("(scheme process-context)", &[PROCESS]),
    ("(scheme r5rs)", &[CLASSIC, CLASSIC_CHAR, CLASSIC_FILE, COMPLEX, CXR, TRANSCENDENTAL, R5RS]),
    ("(scheme read)", &["read"]),
    ("(scheme repl)", &["interaction-environment"]),
    ("(scheme time)", &["current-second current-jiffy jiffies-per-second"]),
    ("(scheme write)", &["display write write-shared write-simple"]),
];

/// The part of the base library that R5RS has too.
pub const CLASSIC: &str = "
    quote quasiquote unquote unquote-splicing lambda define set! begin if cond case and or else =>
    let let* letrec do define-syntax let-syntax letrec-syntax syntax-rules ... _
    eq? eqv? equal? not boolean? procedure? apply map for-each
    call-with-current-continuation values call-with-values dynamic-wind
    number? complex? real? rational? integer? exact? inexact? zero? positive? negative? odd? even?
    = < > <= >= + - * / abs min max quotient remainder modulo gcd lcm numerator denominator
    floor ceiling round truncate rationalize expt number->string string->number
    pair? null? list? cons car cdr caar cadr cdar cddr set-car! set-cdr!
    list length append reverse list-tail list-ref memq memv member assq assv assoc
    symbol? symbol->string string->symbol
    char? char=? char<? char>? char<=? char>=? char->integer integer->char
    string? string make-string string-length string-ref string-set! substring string-append
    string=? string<? string>? string<=? string>=? string->list list->string string-copy string-fill!
    vector? vector make-vector vector-length vector-ref vector-set! vector->list list->vector
    vector-fill!
    input-port? output-port? current-input-port current-output-port close-input-port
    close-output-port read-char peek-char char-ready? eof-object? write-char newline";

/// The rest of the base library.
const MODERN: &str = "
    when unless letrec* let-values let*-values define-values define-record-type parameterize guard
    cond-expand include include-ci syntax-error
    call/cc make-parameter features boolean=? symbol=?
    error raise raise-continuable with-exception-handler error-object? error-object-message
    error-object-irritants read-error? file-error?
    exact inexact exact-integer? exact-integer-sqrt square
    floor/ floor-quotient floor-remainder truncate/ truncate-quotient truncate-remainder
    make-list list-copy list-set!
    string-copy! string-map string-for-each string->vector vector->string
    vector-copy vector-copy! vector-append vector-map vector-for-each
    bytevector? bytevector make-bytevector bytevector-length bytevector-u8-ref bytevector-u8-set!
    bytevector-copy bytevector-copy! bytevector-append utf8->string string->utf8
    port? textual-port? binary-port? input-port-open? output-port-open? current-error-port
    call-with-port close-port flush-output-port eof-object
    open-input-string open-output-string get-output-string
    open-input-bytevector open-output-bytevector get-output-bytevector
    read-line read-string write-string
    read-u8 peek-u8 u8-ready? read-bytevector read-bytevector! write-u8 write-bytevector";

pub const CLASSIC_CHAR: &str = "
    char-alphabetic? char-numeric? char-whitespace? char-upper-case? char-lower-case?
    char-upcase char-downcase char-ci=? char-ci<? char-ci>? char-ci<=? char-ci>=?
    string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=?";

const MODERN_CHAR: &str = "digit-value char-foldcase string-upcase string-downcase string-foldcase";

const CLASSIC_FILE: &str = "
    open-input-file open-output-file call-with-input-file call-with-output-file
    with-input-from-file with-output-to-file";

const MODERN_FILE: &str = "open-binary-input-file open-binary-output-file file-exists? delete-file";

pub const COMPLEX: &str = "make-rectangular make-polar real-part imag-part magnitude angle";

pub const CXR: &str = "
    caaar caadr cadar caddr cdaar cdadr cddar cdddr
    caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr
    cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr";

pub const TRANSCENDENTAL: &str = "sqrt exp log sin cos tan asin acos atan";

const PROCESS: &str =
    "command-line exit emergency-exit get-environment-variable get-environment-variables";

const R5RS: &str = "
    delay force exact->inexact inexact->exact read write display load
    eval scheme-report-environment null-environment interaction-environment";
