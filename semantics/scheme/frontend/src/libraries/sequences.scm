;;; What the procedures over any number of lists or vectors have in common.

;; A procedure that takes `f`, the other parameters, and one or more sequences. `body` is a
;; template over `pattern`, which stands for the sequences. Up to three have a clause each, so
;; that an analysis knows how many arguments `f` gets. More are zipped into one sequence of rows,
;; and `adapt` makes `f` take a row.
(define-syntax %variadic
  (syntax-rules ()
    ((_ expect zip adapt (f parameter ...) pattern body)
     (case-lambda
       ((f parameter ... a) (%instance expect f pattern body a))
       ((f parameter ... a b) (%instance expect f pattern body a b))
       ((f parameter ... a b c) (%instance expect f pattern body a b c))
       ((f parameter ... a b c . more)
        (let ((f (adapt f)) (rows (zip a b c more)))
          (%instance expect f pattern body rows)))))))

(define-syntax %instance
  (syntax-rules ()
    ((_ expect f pattern body sequence ...)
     (let-syntax ((walk (syntax-rules () ((_ . pattern) body))))
       (%expect-procedure f)
       (expect sequence) ...
       (walk sequence ...)))))

(define-syntax %over-lists
  (syntax-rules () ((_ . rest) (%variadic %expect-list %zip-lists . rest))))

(define-syntax %over-vectors
  (syntax-rules () ((_ . rest) (%variadic %expect-vector %zip-vectors . rest))))

(define (%zip-lists a b c more) (%apply map list a b c more))

(define (%zip-vectors a b c more) (%apply vector-map list a b c more))

(define (%row-alone f) (lambda (row) (%apply f row)))

(define (%row-first f) (lambda (row state) (%apply f (append row (list state)))))

(define (%row-last f) (lambda (state row) (%apply f state row)))

;; A procedure whose last two parameters, a start and an end in `sequence`, may be left out.
(define-syntax %ranged
  (syntax-rules ()
    ((_ (parameter ...) (start end size) body ...)
     (case-lambda
       ((parameter ...) (let ((start 0) (end size)) body ...))
       ((parameter ... start) (let ((end size)) body ...))
       ((parameter ... start end) body ...)))))

;; A procedure whose last parameter may be left out.
(define-syntax %defaulting
  (syntax-rules ()
    ((_ (parameter ...) (last default) body ...)
     (case-lambda
       ((parameter ...) (let ((last default)) body ...))
       ((parameter ... last) body ...)))))

(define (%expect-count count)
  (%expect-number count)
  (unless (and (exact-integer? count) (>= count 0))
    (%refuse "an exact integer that is not negative" count)))
