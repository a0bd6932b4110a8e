//! What the libraries beyond R7RS-small export.
//!
//! A group is a list of words. A word is a name, a file of `libraries/` that stands for the names
//! which it defines, or `~name`, which takes a name out. Of two words for one name, the later counts.

use super::standard::{CLASSIC, CLASSIC_CHAR, COMPLEX, CXR, TRANSCENDENTAL};

/// Each library's names, with its groups.
pub const OTHER_LIBRARIES: &[(&str, &[&str])] = &[
    ("(srfi 0)", &["cond-expand"]),
    ("(srfi 1) (scheme list)", &[LISTS, CLASSIC_LISTS, CXR]),
    ("(srfi 2) (ice-9 and-let-star)", &["and-let*"]),
    ("(srfi 6)", &["open-input-string open-output-string get-output-string"]),
    ("(srfi 8) (ice-9 receive)", &["receive"]),
    ("(srfi 9)", &["define-record-type"]),
    ("(srfi 11)", &["let-values let*-values"]),
    ("(srfi 16)", &["case-lambda"]),
    ("(srfi 23)", &["error"]),
    ("(srfi 26)", &["cut cute <> <...>"]),
    ("(srfi 31)", &["rec"]),
    ("(srfi 34)", &["with-exception-handler guard raise"]),
    ("(srfi 39)", &["make-parameter parameterize"]),
    ("(srfi 64)", &["srfi/64-runners.scm srfi/64-tests.scm"]),
    ("(srfi 69)", &[TABLES]),
    ("(srfi 87)", &["case else =>"]),
    ("(srfi 98)", &["get-environment-variable get-environment-variables"]),
    ("(srfi 125) (scheme hash-table)", &[TABLES, "srfi/125.scm"]),
    ("(srfi 128) (scheme comparator)", &["srfi/128.scm string-hash string-ci-hash"]),
    ("(srfi 132) (scheme sort)", &["srfi/132.scm"]),
    ("(srfi 133) (scheme vector)", &["srfi/133.scm", CLASSIC_VECTORS]),
    ("(srfi 151) (scheme bitwise)", &["srfi/151.scm bitwise-and bitwise-not"]),
    ("(mit legacy runtime)", DIALECT),
    // R6RS.
    ("(rnrs)", RNRS),
    ("(rnrs base)", &[CLASSIC, COMPLEX, CXR, TRANSCENDENTAL, NOT_IN_BASE, BASE]),
    ("(rnrs arithmetic bitwise)", &[BITWISE]),
    ("(rnrs arithmetic fixnums)", &["rnrs/fixnums.scm"]),
    ("(rnrs arithmetic flonums)", &["rnrs/flonums.scm"]),
    ("(rnrs bytevectors)", &[BYTEVECTORS]),
    ("(rnrs conditions)", &["rnrs/conditions.scm"]),
    ("(rnrs control)", &[CONTROL]),
    ("(rnrs eval)", &["eval environment"]),
    ("(rnrs exceptions)", &[EXCEPTIONS]),
    ("(rnrs files)", &[FILES]),
    ("(rnrs hashtables)", &[HASHTABLES]),
    ("(rnrs io ports)", &[PORTS, IO]),
    ("(rnrs io simple)", &[SIMPLE_IO, IO]),
    ("(rnrs lists)", &[RNRS_LISTS]),
    ("(rnrs mutable-pairs)", &["set-car! set-cdr!"]),
    ("(rnrs mutable-strings)", &["string-set! string-fill!"]),
    ("(rnrs programs)", &[PROGRAMS]),
    ("(rnrs r5rs)", &[R5RS]),
    ("(rnrs records syntactic)", &[RECORDS]),
    ("(rnrs sorting)", &[SORTING]),
    ("(rnrs unicode)", &[CLASSIC_CHAR, UNICODE]),
];

/// What a program sees beyond R7RS, unless it imports a standard's base library.
pub const DIALECT: &[&str] = &[
    "rnrs/lists.scm srfi/125.scm srfi/133.scm srfi/151.scm srfi/syntax.scm list-sort",
    LISTS,
    TABLES,
    "~hash-table ~bits mit:define-structure guile:use-modules guile:define-module
     mit/arithmetic.scm mit/data.scm mit/streams.scm mit/syntax.scm mit/system.scm mit/text.scm",
];

const LISTS: &str = "srfi/1-lists.scm srfi/1-walks.scm";

const CLASSIC_LISTS: &str = "
    cons list make-list list-copy pair? null? car cdr caar cadr cdar cddr list-ref length append
    reverse map for-each member memq memv assoc assq assv set-car! set-cdr!";

const CLASSIC_VECTORS: &str = "
    make-vector vector vector-copy vector-append vector? vector-ref vector-length vector-map
    vector-for-each vector-set! vector-fill! vector-copy! vector->list list->vector vector->string
    string->vector";

const TABLES: &str = "tables.scm srfi/69.scm";

#[rustfmt::skip]
const RNRS: &[&str] = &[
    CLASSIC, COMPLEX, CXR, TRANSCENDENTAL, NOT_IN_BASE, BASE, BITWISE, BYTEVECTORS, CONTROL,
    EXCEPTIONS, FILES, HASHTABLES, PORTS, SIMPLE_IO, IO, RNRS_LISTS, PROGRAMS, RECORDS, SORTING,
    CLASSIC_CHAR, UNICODE,
    "rnrs/conditions.scm rnrs/fixnums.scm rnrs/flonums.scm rnrs/lacking.scm",
];

/// What R6RS moved from R5RS to libraries of their own.
const NOT_IN_BASE: &str = "
    ~do ~quotient ~remainder ~modulo ~set-car! ~set-cdr! ~string-set! ~string-fill! ~memq ~memv
    ~member ~assq ~assv ~assoc ~input-port? ~output-port? ~current-input-port ~current-output-port
    ~close-input-port ~close-output-port ~read-char ~peek-char ~char-ready? ~eof-object?
    ~write-char ~newline";

const BASE: &str = "
    rnrs/base.scm letrec* let-values let*-values call/cc boolean=? symbol=? exact inexact finite?
    infinite? nan? exact-integer-sqrt string-for-each vector-map vector-for-each identifier-syntax";

const BITWISE: &str = "rnrs/bitwise.scm bitwise-and bitwise-ior bitwise-xor bitwise-not bitwise-if";

const BYTEVECTORS: &str = "
    rnrs/bytevectors.scm bytevector? bytevector-length bytevector-copy bytevector-u8-ref
    bytevector-u8-set! string->utf8 utf8->string";

const CONTROL: &str = "when unless do case-lambda";

const EXCEPTIONS: &str = "with-exception-handler guard raise raise-continuable else =>";

const FILES: &str = "file-exists? delete-file";

const HASHTABLES: &str = "rnrs/hashtables.scm string-hash string-ci-hash symbol-hash";

const IO: &str = "
    eof-object eof-object? input-port? output-port? current-input-port current-output-port
    current-error-port &i/o make-i/o-error i/o-error?";

const PORTS: &str =
    "rnrs/ports.scm port? textual-port? binary-port? close-port call-with-port flush-output-port";

const SIMPLE_IO: &str = "
    call-with-input-file call-with-output-file with-input-from-file with-output-to-file
    open-input-file open-output-file close-input-port close-output-port read-char peek-char read
    write-char newline display write";

const RNRS_LISTS: &str =
    "rnrs/lists.scm find filter partition fold-right cons* member memv memq assoc assv assq";

const PROGRAMS: &str = "command-line exit";

const R5RS: &str = "
    exact->inexact inexact->exact quotient remainder modulo delay force null-environment
    scheme-report-environment";

const RECORDS: &str = "
    rnrs:define-record-type rnrs/records.scm record-type-descriptor record-constructor-descriptor";

const SORTING: &str = "list-sort vector-sort vector-sort!";

const UNICODE: &str = "char-foldcase string-upcase string-downcase string-foldcase";
