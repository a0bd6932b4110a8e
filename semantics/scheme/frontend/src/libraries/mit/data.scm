;;; MIT Scheme's and SICP's constants, and their procedures on numbers, lists, vectors and tables.

(define true #t)
(define false #f)
(define nil '())
(define false? not)
(define (identity x) x)

;;; Numbers

(define 1+ add1)
(define -1+ sub1)
(define 1- sub1)
(define inc add1)
(define dec sub1)
(define (cube x) (* x x x))

(define (exact-rational? x) (and (rational? x) (exact? x)))
(define (exact-nonnegative-integer? x) (and (exact-integer? x) (>= x 0)))
(define (exact-positive-integer? x) (and (exact-integer? x) (> x 0)))

(define (floor->exact x) (exact (floor x)))
(define (ceiling->exact x) (exact (ceiling x)))
(define (round->exact x) (exact (round x)))
(define (truncate->exact x) (exact (truncate x)))
(define exact-floor floor->exact)
(define exact-ceiling ceiling->exact)
(define exact-round round->exact)
(define integer-floor floor-quotient)
(define integer-truncate truncate-quotient)
(define (integer-ceiling n d) (ceiling (/ n d)))
(define (integer-round n d) (round (/ n d)))

(define bit-and bitwise-and)
(define bit-or bitwise-ior)
(define bit-xor bitwise-xor)
(define shift-left bitwise-arithmetic-shift-left)
(define shift-right bitwise-arithmetic-shift-right)

;;; Lists

(define list-head take)
(define make-initialized-list list-tabulate)
(define (sublist xs start end) (drop (take xs end) start))
(define (except-last-pair xs) (drop-right xs 1))
(define except-last-pair! except-last-pair)
(define (reduce-left f nothing xs) (reduce (%flipped f) nothing xs))
(define (list-search-positive xs wanted?) (find wanted? xs))
(define (list-transform-positive xs keep?) (filter keep? xs))
(define (list-transform-negative xs drop?) (remove drop? xs))
(define (tree-copy x) (if (pair? x) (cons (tree-copy (car x)) (tree-copy (cdr x))) x))
(define (alist? object) (and (list? object) (every pair? object)))

(define delq remq)
(define delq! remq)
(define delv remv)
(define delv! remv)

(define (del-assq key entries) (alist-delete key entries eq?))
(define (del-assv key entries) (alist-delete key entries eqv?))
(define (del-assoc key entries) (alist-delete key entries))
(define del-assq! del-assq)
(define del-assv! del-assv)
(define del-assoc! del-assoc)

;; Chez Scheme gives the order first, which cannot be mistaken.
(define (sort a b) (if (procedure? a) (%sort b a) (%sort a b)))

(define (%sort items less?) (if (vector? items) (vector-sort less? items) (list-sort less? items)))

(define (sort! items less?)
  (if (vector? items)
      (begin (vector-sort! less? items) items)
      (%overwrite! items (list-sort less? items))))

(define (merge-sort items less?) (%sort items less?))
(define merge-sort! sort!)

;;; Vectors

(define (make-initialized-vector size f) (list->vector (list-tabulate size f)))
(define (vector-tabulate f size) (make-initialized-vector size f))
(define (vector-grow v size) (vector-append v (make-vector (- size (vector-length v)))))
(define (subvector v start end) (vector-copy v start end))
(define (subvector->list v start end) (vector->list v start end))
(define (subvector-fill! v start end fill) (vector-fill! v fill start end))
(define (vector-head v end) (vector-copy v 0 end))
(define (vector-tail v start) (vector-copy v start))
(define (vector-first v) (vector-ref v 0))
(define (vector-last v) (vector-ref v (- (vector-length v) 1)))

;; Unlike SRFI 133's, it compares the key with an item, and gives the item.
(define (mit:vector-binary-search v key compare)
  (let ((index (vector-binary-search v key (lambda (item key) (- (compare key item))))))
    (and index (vector-ref v index))))

;;; Cells and tables

(define-record-type <cell> (%new-cell contents) cell? (contents cell-contents set-cell-contents!))

(define make-cell (%defaulting () (contents (if #f #f)) (%new-cell contents)))

(define make-equal-hash-table (%defaulting () (capacity 0) (%new-table equal? hash hash)))
(define make-strong-eqv-hash-table (%defaulting () (capacity 0) (%table-for eqv?)))
(define make-string-hash-table
  (%defaulting () (capacity 0) (%new-table string=? string-hash string-hash)))
(define make-eqv-hash-table make-strong-eqv-hash-table)
(define make-eq-hash-table make-strong-eqv-hash-table)
(define make-key-weak-eqv-hash-table make-strong-eqv-hash-table)

(define hash-table/get hash-table-ref/default)
(define hash-table/put! hash-table-set!)
(define hash-table/remove! hash-table-delete!)
(define hash-table/clear! hash-table-clear!)
(define hash-table/count hash-table-size)
(define hash-table/key-list hash-table-keys)
(define hash-table/datum-list hash-table-values)

(define mit:hash-table-count
  (case-lambda
    ((table) (hash-table-size table))
    ((a b) (if (hash-table? a) (hash-table-count b a) (hash-table-count a b)))))

;; The one table of two dimensions, as an association list of association lists.
(define %associations '())

(define (2d-get-alist-x x) (let ((row (assq x %associations))) (if row (cdr row) '())))

(define (2d-get x y) (let ((entry (assq y (2d-get-alist-x x)))) (and entry (cdr entry))))

(define (%set-associations! x entries)
  (set! %associations (alist-cons x entries (del-assq x %associations))))

(define (2d-put! x y value)
  (%set-associations! x (cons (cons y value) (del-assq y (2d-get-alist-x x)))))

(define (2d-remove! x y) (%set-associations! x (del-assq y (2d-get-alist-x x))))
