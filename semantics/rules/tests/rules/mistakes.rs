//! Each mistake in a file is reported at its place, before anything runs.

use aam_rules::{Error, Rules};

use super::{example_file, load};

/// The place of the mistake is between « and ».
#[track_caller]
fn reports(marked: &str, expected: &str, attempt: impl FnOnce(&str) -> Option<Error>) {
    let (start, end) = (marked.find('«').unwrap(), marked.find('»').unwrap() - '«'.len_utf8());
    let error =
        attempt(&marked.replace(['«', '»'], "")).unwrap_or_else(|| panic!("no error: {expected}"));
    let said = format!("{error}; {}", error.help.as_deref().unwrap_or_default());
    assert!(
        said.contains(expected) && error.span == (start..end),
        "{said} at {:?}, not {start}..{end}",
        error.span
    );
}

#[test]
fn in_a_rule() {
    let more = "(define-language (n ::= integer) (vs ::= (v ...)) (a ::= (address-of v)) (m ::= (map-of x v))
                  (s ::= (many vs) (cell a m) (+ n n) (watch weak weak) (some (set-of v))))";
    for (form, expected) in [
        (
            "(--> (ev («lamb» x e) r k) (co k v) it)",
            "unknown constructor `lamb`; did you mean `lam`?",
        ),
        (
            "(--> (co k v) («cp» k v) it)",
            "unknown constructor or metafunction `cp`; did you mean `co`?",
        ),
        ("(--> (ev «(lam x)» r k) (co k v) it)", "`(lam x e)` has 2 fields, but here it has 1"),
        ("(--> (co k v) «(co k v v)» it)", "has 2 fields, but here it has 3"),
        ("(--> (ev x r k) (co k «(find x)») it)", "`find` takes 2 arguments, but here it has 1"),
        ("(--> (co k v_1) (co k «v_2») it)", "`v_2` is not bound; did you mean `v_1`?"),
        (
            "(--> (co k «value») (co k v) it)",
            "unknown name `value`; a metavariable is named after its sort",
        ),
        (
            "(--> (co «fun» v) (co halt v) it)",
            "`fun` is a constructor, which is written `(fun v k)`",
        ),
        (
            "(--> (ev «(clo x e r)» r k) (co k v) it)",
            "can never be a term of `e`; `e` is one of: a symbol, (lam x e), (app e e)",
        ),
        ("(--> (co «v» k) (co k v) it)", "`v` can never be a term of `k`"),
        ("(--> (co k «5») (co k v) it)", "`5` can never be a term of `v`"),
        ("(--> (ev e r k) (co k «e») it)", "`e` can never be a term of `v`"),
        ("(--> (ev e r k) (co k (find «e» r)) it)", "`e` may be any `e`, but `x` is needed"),
        ("(--> (co k («find» x r)) (co k v) it)", "a pattern cannot call `find`"),
        ("(--> (co k v) (co k «_») it)", "`_` cannot stand here"),
        ("(--> (many (v ...)) (co halt «v») it)", "`v` is a sequence, and needs `...` after it"),
        ("(--> (co k v) (many («v» ...)) it)", "`v` was bound without `...`"),
        ("(--> (many (v «...» v_1)) (co halt v_1) it)", "`...` can only end a list"),
        (
            "(--> (many (v ...)) (many («(find 'x empty)» ...)) it)",
            "to map over a list, write a metafunction",
        ),
        ("(--> (co k v) (co k (lookup «v»)) it)", "`v` may be any `v`, but an address is needed"),
        ("(--> (cell a m) (cell a m) (update a «halt») it)", "`halt` can never be a term of `v`"),
        ("(--> (cell a m) (co halt (get m «1»)) it)", "`1` can never be a term of `x`"),
        ("(--> (+ n_1 n_2) (+ «(+ n_1 n_2)» 0) it)", "for the built-in, write `,(+ …)`"),
        ("(--> (watch weak «weak») (+ 1 1) it)", "a weak reference, which cannot be compared"),
        ("(--> (co k v) (co k v) «(when v)» it)", "expected a `where`"),
        ("«(--> (co k v) (co k v))»", "expected `(--> PATTERN RESULT CONDITION ... NAME)`"),
        ("(--> (co k v) (co k v) «call»)", "another rule is named `call`"),
        ("(define-metafunction f : e -> «w» [(f e) e])", "the grammar has no sort `w`"),
        ("(define-metafunction «lam» : e -> e [(lam e) e])", "the name `lam` is taken"),
        (
            "(define-metafunction f : e -> e «[(g e) e]»)",
            "expected `[(f PATTERN ...) RESULT CONDITION ...]`",
        ),
        ("(define-metafunction f : e -> e [(f e) e «(emit e)»])", "only a rule can `emit`"),
        (
            "(define-metafunction f : v -> (set-of a) [(f v) (set-of (new v))])
          (--> (some any) (some any) (where _ (union-map «f» any)) it)",
            "a set has no order",
        ),
        (
            "«(define-predicate p (cell a _) (update a (lookup a)))»",
            "a predicate cannot make an address",
        ),
        ("«(start : e -> s (ev e empty halt))»", "the file already has a `start`"),
        ("«(exmaple one x)»", "did you mean `example`?"),
        ("(example one (app «(lamm x x)» x))", "is not a term of `e`; did you mean `lam`?"),
        ("(example one x «(gives x)»)", "is not an expectation"),
        (
            "(define-term (both a) (app a a)) (example one «(both x y)»)",
            "takes 1 argument, but here it has 2",
        ),
        ("(analysis «--values» intervals)", "expected types, signs or constants"),
        ("(analysis --store «big»)", "expected one of shared, flow, path"),
    ] {
        reports(&format!("{}{more}{form}", example_file("cek")), expected, |text| {
            Rules::load(text).err()
        });
    }
}

#[test]
fn in_a_grammar_or_its_brackets() {
    for (text, expected) in [
        ("«»", "the file has no `(start"),
        ("(define-language «(e (lam x e))»)", "expected `(NAME ::= PRODUCTION ...)`"),
        ("(define-language (e ::= (f e) «(f e e)»))", "`f` is already `(f e)`"),
        ("(define-language (e ::= (f «e_1»)))", "has a subscript"),
        ("(define-language (e ::= (f e «...» e)))", "can only follow the last field"),
        ("(define-language («integer» ::= one))", "`integer` is a built-in sort"),
        ("(define-language («a» ::= b) (b ::= a))", "`a` has no terms"),
        ("(define-language («e» ::= (integer ...) (symbol ...)))", "`e` is a list in two ways"),
        ("(define-language (e ::= x (e e) «(e e ...)»))", "looks like `(e e)`"),
        ("(define-language (e ::= x «(map-of (f e) e)»))", "must be an atom"),
        ("«(»define-language (e ::= x)", "this has no `)` to close it"),
        ("(define-language [e ::= x«)»)", "expected `]`, found `)`"),
        ("()«)»", "closes nothing"),
        ("(a «\"»b)", "this string has no"),
        ("«#»| a", "this comment has no `|#`"),
        ("(a «'»)", "nothing follows `'`"),
        ("«99999999999999999999»", "needs over 64 bits"),
    ] {
        reports(text, expected, |text| Rules::load(text).err());
    }
}

#[test]
fn in_a_program() {
    let rules = load(&example_file("cek"));
    for (text, expected) in [
        ("«»; nothing", "the program is empty"),
        ("x «y»", "this is a second"),
        ("(app x «(lam x)»)", "`(lam x e)` has 2 fields, but here it has 1"),
        ("(lam «(x)» x)", "`(x)` is not a term of `x`"),
        ("(app x «\"y\"»)", "is not a term of `e`"),
    ] {
        reports(text, expected, |text| rules.program(text).err());
    }
}

#[test]
fn an_unbounded_position_is_named_before_an_analysis() {
    let text = "(define-language (n ::= integer) (s ::= (heap «(map-of n n)»))) (start : n -> s (heap (put (map-of) n n)))";
    reports(text, "the keys of `(map-of n n)` are unbounded: one can be an integer", |text| {
        let rules = load(text);
        let program = rules.program("1").unwrap();
        assert!(program.run(aam_analyses::Interpreter::new()).is_ok());
        program.analyzer(rules.choice()).err()
    });
}
