;;; SRFI 64: tests, groups and specifiers.
;;;
;;; Only the code that runs a test's own expressions is copied for each test. The rest is shared.

;;; Specifiers

(define (test-match-name name) (lambda (runner) (equal? name (test-runner-test-name runner))))

(define test-match-nth
  (%defaulting (n) (count 1)
    (let ((seen 0))
      (lambda (runner)
        (set! seen (+ seen 1))
        (and (>= seen n) (< seen (+ n count)))))))

(define (%specifier given)
  (cond ((string? given) (test-match-name given))
        ((number? given) (test-match-nth 1 given))
        (else (%expect-procedure given) given)))

;; Each specifier is asked, whatever the others say, since it may count the tests.
(define (%matches specifiers runner) (count (lambda (matches?) (matches? runner)) specifiers))

(define (test-match-any . given)
  (let ((specifiers (map %specifier given)))
    (lambda (runner) (> (%matches specifiers runner) 0))))

(define (test-match-all . given)
  (let ((specifiers (map %specifier given)))
    (lambda (runner) (= (%matches specifiers runner) (length specifiers)))))

(define (test-skip . given)
  (let ((runner (%runner)))
    (%set-runner-skipped! runner (cons (%apply test-match-all given) (%runner-skipped runner)))))

(define (test-expect-fail . given)
  (let ((runner (%runner)))
    (%set-runner-expected! runner (cons (%apply test-match-all given) (%runner-expected runner)))))

(define (%skips? runner) (> (%matches (%runner-skipped runner) runner) 0))

(define test-apply
  (case-lambda
    ((thunk) (%test-apply (%runner) '() thunk))
    ((a thunk)
     (if (test-runner? a) (%test-apply a '() thunk) (%test-apply (%runner) (list a) thunk)))
    ((a b thunk)
     (if (test-runner? a) (%test-apply a (list b) thunk) (%test-apply (%runner) (list a b) thunk)))
    ((a b c . more)
     (let ((given (drop-right (cons* b c more) 1)) (thunk (last (cons c more))))
       (cond ((not (procedure? thunk)) (%refuse "a procedure as its last argument" thunk))
             ((test-runner? a) (%test-apply a given thunk))
             (else (%test-apply (%runner) (cons a given) thunk)))))))

(define (%test-apply runner given thunk)
  (let* ((outer (%runner-only runner))
         (inner (if (pair? given) (cons (%apply test-match-any given) outer) outer)))
    (test-with-runner runner
      (dynamic-wind (lambda () (%set-runner-only! runner inner))
                    thunk
                    (lambda () (%set-runner-only! runner outer))))))

;;; Groups

(define test-begin (%defaulting (name) (count #f) (%begin-group name count)))

(define test-end
  (%defaulting () (name #f)
    (unless (%end-group name) (%refuse "a group that `test-begin` has begun" name))))

;; A default runner stays after its last group, since programs ask it for the counts. The next
;; outermost group gets a new one.
(define %begin-group
  (%shared-lambda (name count)
    (let ((old (%runner)))
      (when (and (eq? old %default-runner) (null? (%runner-groups old)) (> (%runner-total old) 0))
        (test-runner-current #f)))
    (let ((runner (%runner)))
      ((test-runner-on-group-begin runner) runner name count)
      (%set-runner-groups! runner
                           (cons (%make-group name count (%runner-total runner)
                                              (%runner-skipped runner) (%runner-expected runner))
                                 (%runner-groups runner))))))

;; Says whether there is a group to end. It counts as one test of the group around it.
(define %end-group
  (%shared-lambda (name)
    (let* ((runner (%runner)) (groups (%runner-groups runner)))
      (and (pair? groups)
           (let* ((group (car groups)) (count (- (%runner-total runner) (%group-total group))))
             (when (and name (not (equal? name (%group-name group))))
               ((test-runner-on-bad-end-name runner) runner (%group-name group) name))
             (when (and (%group-count group) (not (eqv? count (%group-count group))))
               ((test-runner-on-bad-count runner) runner count (%group-count group)))
             ((test-runner-on-group-end runner) runner)
             (%set-runner-groups! runner (cdr groups))
             (%set-runner-total! runner (+ (%group-total group) 1))
             (%set-runner-skipped! runner (%group-skipped group))
             (%set-runner-expected! runner (%group-expected group))
             (when (null? (cdr groups)) ((test-runner-on-final runner) runner))
             #t)))))

(define %runs-group?
  (%shared-lambda (name)
    (let ((runner (%runner)))
      (test-result-alist! runner (list (cons 'test-name name)))
      (not (and (%skips? runner) (%set-runner-total! runner (+ (%runner-total runner) 1)))))))

(define (%test-group name body)
  (when (%runs-group? name)
    (dynamic-wind (lambda () (%begin-group name #f)) body (lambda () (%end-group name)))))

(define-syntax test-group
  (syntax-rules () ((_ name body ...) (%test-group name (lambda () body ... (if #f #f))))))

(define-syntax test-group-with-cleanup
  (syntax-rules ()
    ((_ name body ... cleanup)
     (test-group name (dynamic-wind (lambda () #f) (lambda () body ... #f) (lambda () cleanup))))))

;;; Tests

;; Says whether the test is to be run.
(define %begin-test
  (%shared-lambda (name form)
    (let ((runner (%runner)))
      (test-result-alist! runner (list (cons 'source-form form)))
      (when name (%note 'test-name name))
      (let* ((only (%runner-only runner))
             (chosen? (= (%matches only runner) (length only)))
             (skipped? (or (%skips? runner) (not chosen?))))
        (cond (skipped? (%note 'result-kind 'skip))
              ((> (%matches (%runner-expected runner) runner) 0) (%note 'result-kind 'xfail)))
        ((test-runner-on-test-begin runner) runner)
        (not skipped?)))))

(define %note (%shared-lambda (name value) (test-result-set! (%runner) name value)))

(define %end-test
  (%shared-lambda (passed?)
    (let* ((runner (%runner)) (planned (test-result-kind runner)))
      (define-syntax tally
        (syntax-rules ()
          ((_ kind count count!)
           (begin (count! runner (+ (count runner) 1)) (%note 'result-kind kind)))))
      (cond ((eq? planned 'skip) (tally 'skip test-runner-skip-count test-runner-skip-count!))
            ((not (eq? planned 'xfail))
             (if passed?
                 (tally 'pass test-runner-pass-count test-runner-pass-count!)
                 (tally 'fail test-runner-fail-count test-runner-fail-count!)))
            (passed? (tally 'xpass test-runner-xpass-count test-runner-xpass-count!))
            (else (tally 'xfail test-runner-xfail-count test-runner-xfail-count!)))
      (%set-runner-total! runner (+ (%runner-total runner) 1))
      ((test-runner-on-test-end runner) runner)
      (if #f #f))))

;; `passes?` runs the test. If that raises an object, `wanted?` says whether the test has passed.
(define (%test name form passes? wanted?)
  (%end-test (and (%begin-test name form)
                  (guard (raised (#t (%note 'actual-error raised) (wanted? raised)))
                    (and (passes?) #t)))))

(define-syntax %noted
  (syntax-rules () ((_ name expression) (let ((value expression)) (%note 'name value) value))))

(define-syntax %test-that
  (syntax-rules () ((_ name form test) (%test name 'form (lambda () test) (lambda (raised) #f)))))

(define-syntax test-assert
  (syntax-rules ()
    ((_ actual) (test-assert #f actual))
    ((_ name actual) (%test-that name actual (%noted actual-value actual)))))

(define-syntax %test-same
  (syntax-rules ()
    ((_ same? name expected actual)
     (%test-that name actual
                 (same? (%noted expected-value expected) (%noted actual-value actual))))))

(define-syntax test-equal
  (syntax-rules ()
    ((_ expected actual) (%test-same equal? #f expected actual))
    ((_ name expected actual) (%test-same equal? name expected actual))))

(define-syntax test-eqv
  (syntax-rules ()
    ((_ expected actual) (%test-same eqv? #f expected actual))
    ((_ name expected actual) (%test-same eqv? name expected actual))))

(define-syntax test-eq
  (syntax-rules ()
    ((_ expected actual) (%test-same eq? #f expected actual))
    ((_ name expected actual) (%test-same eq? name expected actual))))

(define-syntax test-approximate
  (syntax-rules ()
    ((_ expected actual margin) (test-approximate #f expected actual margin))
    ((_ name expected actual margin)
     (%test-that name actual
                 (%near? (%noted expected-value expected) (%noted actual-value actual) margin)))))

(define (%near? a b margin) (and (number? a) (number? b) (<= (magnitude (- a b)) margin)))

;; A predicate says which errors will do, and with any other type all will. Where there are two
;; operands and the first is a string, it names the test.
(define-syntax test-error
  (syntax-rules ()
    ((_ actual) (test-error #f #t actual))
    ((_ first actual) (let ((given first)) (test-error (and (string? given) given) given actual)))
    ((_ name type actual)
     (%test name 'actual (lambda () (%note 'actual-value actual) #f) (%error-matcher type)))))

(define (%error-matcher type) (lambda (raised) (or (not (procedure? type)) (and (type raised) #t))))

(%lacking test-read-eval-string)
