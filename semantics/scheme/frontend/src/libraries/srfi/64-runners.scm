;;; SRFI 64: test runners, and the results that they keep.

;; A test is run if every specifier of `only` matches it, and none of `skipped`.
(define-record-type <test-runner>
  (%make-runner passes failures xpasses xfailures skips total groups only skipped expected results
                on-test-begin on-test-end on-group-begin on-group-end on-final on-bad-count
                on-bad-end-name aux)
  test-runner?
  (passes test-runner-pass-count test-runner-pass-count!)
  (failures test-runner-fail-count test-runner-fail-count!)
  (xpasses test-runner-xpass-count test-runner-xpass-count!)
  (xfailures test-runner-xfail-count test-runner-xfail-count!)
  (skips test-runner-skip-count test-runner-skip-count!)
  (total %runner-total %set-runner-total!)
  (groups %runner-groups %set-runner-groups!)
  (only %runner-only %set-runner-only!)
  (skipped %runner-skipped %set-runner-skipped!)
  (expected %runner-expected %set-runner-expected!)
  (results test-result-alist test-result-alist!)
  (on-test-begin test-runner-on-test-begin test-runner-on-test-begin!)
  (on-test-end test-runner-on-test-end test-runner-on-test-end!)
  (on-group-begin test-runner-on-group-begin test-runner-on-group-begin!)
  (on-group-end test-runner-on-group-end test-runner-on-group-end!)
  (on-final test-runner-on-final test-runner-on-final!)
  (on-bad-count test-runner-on-bad-count test-runner-on-bad-count!)
  (on-bad-end-name test-runner-on-bad-end-name test-runner-on-bad-end-name!)
  (aux test-runner-aux-value test-runner-aux-value!))

;; An open group, with what the runner had when it began.
(define-record-type <test-group>
  (%make-group name count total skipped expected)
  %group?
  (name %group-name)
  (count %group-count)
  (total %group-total)
  (skipped %group-skipped)
  (expected %group-expected))

(define (test-runner-null)
  (let ((ignore (lambda arguments #f)))
    (%make-runner 0 0 0 0 0 0 '() '() '() '() '() ignore ignore
                  ignore ignore ignore ignore ignore #f)))

(define (test-runner-simple)
  (%make-runner 0 0 0 0 0 0 '() '() '() '() '()
                test-on-test-begin-simple test-on-test-end-simple
                test-on-group-begin-simple test-on-group-end-simple test-on-final-simple
                test-on-bad-count-simple test-on-bad-end-name-simple #f))

(define test-runner-current (make-parameter #f))

(define test-runner-factory (make-parameter test-runner-simple))

(define (test-runner-create) ((test-runner-factory)))

(define (test-runner-get)
  (let ((runner (test-runner-current)))
    (if (test-runner? runner) runner (%refuse "a current test runner" runner))))

;; The latest runner that was made because there was none.
(define %default-runner #f)

(define %runner
  (%shared-lambda ()
    (unless (test-runner-current)
      (set! %default-runner (test-runner-create))
      (test-runner-current %default-runner))
    (test-runner-get)))

(define-syntax test-with-runner
  (syntax-rules () ((_ runner body ...) (parameterize ((test-runner-current runner)) body ...))))

(define (test-runner-reset runner)
  (test-runner-pass-count! runner 0)
  (test-runner-fail-count! runner 0)
  (test-runner-xpass-count! runner 0)
  (test-runner-xfail-count! runner 0)
  (test-runner-skip-count! runner 0)
  (%set-runner-total! runner 0)
  (%set-runner-groups! runner '())
  (%set-runner-only! runner '())
  (%set-runner-skipped! runner '())
  (%set-runner-expected! runner '())
  (test-result-clear runner))

(define (test-runner-group-stack runner) (map %group-name (%runner-groups runner)))

(define (test-runner-group-path runner) (reverse (test-runner-group-stack runner)))

;;; The properties of the latest test

(define test-result-ref
  (%defaulting (runner name) (default #f)
    (let ((entry (assq name (test-result-alist runner)))) (if entry (cdr entry) default))))

(define (test-result-set! runner name value)
  (test-result-alist! runner
                      (cons (cons name value) (alist-delete name (test-result-alist runner) eq?))))

(define (test-result-remove runner name)
  (test-result-alist! runner (alist-delete name (test-result-alist runner) eq?)))

(define (test-result-clear runner) (test-result-alist! runner '()))

(define (test-runner-test-name runner)
  (let ((name (test-result-ref runner 'test-name))) (if (string? name) name "")))

(define test-result-kind
  (%defaulting () (runner (test-runner-get))
    (let ((kind (test-result-ref runner 'result-kind))) (and (symbol? kind) kind))))

(define test-passed?
  (%defaulting () (runner (test-runner-get))
    (let ((kind (test-result-kind runner))) (or (eq? kind 'pass) (eq? kind 'xpass)))))

;;; The simple runner. It writes to the current output port, and keeps no log.

(define (%say . items)
  (for-each display items)
  (newline))

(define (test-on-test-begin-simple runner) #f)

(define (test-on-test-end-simple runner)
  (let ((kind (test-result-kind runner)) (name (test-result-ref runner 'test-name)))
    (when (or (eq? kind 'fail) (eq? kind 'xpass))
      (display (if (eq? kind 'fail) "FAIL " "XPASS "))
      (if name (display name) (write (test-result-ref runner 'source-form)))
      (newline)
      (for-each (lambda (entry)
                  (when (memq (car entry) (list 'expected-value 'actual-value 'actual-error))
                    (let ((value (cdr entry)))
                      (display "  ")
                      (display (car entry))
                      (display ": ")
                      (write (if (error-object? value)
                                 (cons (error-object-message value) (error-object-irritants value))
                                 value))
                      (newline))))
                (reverse (test-result-alist runner))))))

(define (test-on-group-begin-simple runner name count)
  (when (null? (%runner-groups runner)) (%say "%%%% Starting test " name)))

(define (test-on-group-end-simple runner) #f)

(define (test-on-final-simple runner)
  (let ((report (lambda (label count) (when (> count 0) (%say label count)))))
    (report "# of expected passes      " (test-runner-pass-count runner))
    (report "# of expected failures    " (test-runner-xfail-count runner))
    (report "# of unexpected successes " (test-runner-xpass-count runner))
    (report "# of unexpected failures  " (test-runner-fail-count runner))
    (report "# of skipped tests        " (test-runner-skip-count runner))))

(define (test-on-bad-count-simple runner actual expected)
  (%say "*** The group has " actual " tests, but " expected " were expected."))

(define (test-on-bad-end-name-simple runner begun ended)
  (%say "*** The group " begun " is ended as " ended "."))
