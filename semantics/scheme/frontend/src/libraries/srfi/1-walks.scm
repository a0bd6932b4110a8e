;;; SRFI 1: walking lists with a procedure of the caller's.

;;; Folds

(define fold
  (%over-lists %row-first (f seed) (xs ...)
    (let loop ((state seed) (xs xs) ...)
      (if (and (pair? xs) ...)
          (loop (f (car xs) ... state) (cdr xs) ...)
          (%ending state xs ...)))))

(define fold-right
  (%over-lists %row-first (f seed) (xs ...)
    (let loop ((xs xs) ...)
      (if (and (pair? xs) ...)
          (f (car xs) ... (loop (cdr xs) ...))
          (%ending seed xs ...)))))

(define (reduce f nothing xs)
  (%expect-procedure f)
  (%expect-list xs)
  (if (pair? xs)
      (let loop ((state (car xs)) (xs (cdr xs)))
        (if (pair? xs) (loop (f (car xs) state) (cdr xs)) (%ending state xs)))
      nothing))

(define (reduce-right f nothing xs)
  (%expect-procedure f)
  (%expect-list xs)
  (if (pair? xs)
      (let loop ((x (car xs)) (xs (cdr xs)))
        (if (pair? xs) (f x (loop (car xs) (cdr xs))) (%ending x xs)))
      nothing))

;; The tails that are pairs. They are all taken first, so `f` may assign to their `cdr`s.
(define (%tails xs) (if (pair? xs) (cons xs (%tails (cdr xs))) (%ending '() xs)))

;; The same for lists that are walked together, some of which may be circular.
(define (%rows-of-tails lists)
  (if (%cars lists) (cons lists (%rows-of-tails (%cdrs lists))) '()))

(define pair-fold
  (case-lambda
    ((f seed xs) (fold f seed (%tails xs)))
    ((f seed xs . more) (fold (%row-first f) seed (%rows-of-tails (cons xs more))))))

(define pair-fold-right
  (case-lambda
    ((f seed xs) (fold-right f seed (%tails xs)))
    ((f seed xs . more) (fold-right (%row-first f) seed (%rows-of-tails (cons xs more))))))

(define pair-for-each
  (case-lambda
    ((f xs) (for-each f (%tails xs)))
    ((f xs . more) (for-each (%row-alone f) (%rows-of-tails (cons xs more))))))

(define unfold
  (%defaulting (stop? item next seed) (ending (lambda (seed) '()))
    (let loop ((seed seed))
      (if (stop? seed) (ending seed) (let ((x (item seed))) (cons x (loop (next seed))))))))

(define unfold-right
  (%defaulting (stop? item next seed) (tail '())
    (let loop ((seed seed) (xs tail))
      (if (stop? seed) xs (let ((x (item seed))) (loop (next seed) (cons x xs)))))))

(define count
  (%over-lists %row-alone (f) (xs ...)
    (let loop ((total 0) (xs xs) ...)
      (if (and (pair? xs) ...)
          (loop (if (f (car xs) ...) (+ total 1) total) (cdr xs) ...)
          (%ending total xs ...)))))

;;; Maps

(define append-map
  (%over-lists %row-alone (f) (xs ...)
    (if (and (pair? xs) ...)
        (let loop ((xs xs) ...)
          (let ((ys (f (car xs) ...)) (xs (cdr xs)) ...)
            (if (and (pair? xs) ...) (append ys (loop xs ...)) (%ending ys xs ...))))
        '())))

(define append-map! append-map)

(define filter-map
  (%over-lists %row-alone (f) (xs ...)
    (let loop ((xs xs) ...)
      (if (and (pair? xs) ...)
          (let* ((y (f (car xs) ...)) (ys (loop (cdr xs) ...)))
            (if y (cons y ys) ys))
          (%ending '() xs ...)))))

(define map-in-order map)

(define map!
  (case-lambda
    ((f xs) (%overwrite! xs (map f xs)))
    ((f xs ys) (%overwrite! xs (map f xs ys)))
    ((f xs . more) (%overwrite! xs (%apply map f xs more)))))

(define (%overwrite! xs ys)
  (let loop ((rest xs) (ys ys))
    (if (and (pair? rest) (pair? ys))
        (begin (set-car! rest (car ys)) (loop (cdr rest) (cdr ys)))
        xs)))

;;; Filters

(define (filter keep? xs)
  (%expect-procedure keep?)
  (%expect-list xs)
  (let loop ((xs xs))
    (if (pair? xs)
        (let ((x (car xs)))
          (if (keep? x) (cons x (loop (cdr xs))) (loop (cdr xs))))
        (%ending '() xs))))

(define (remove drop? xs)
  (%expect-procedure drop?)
  (%expect-list xs)
  (filter (lambda (x) (not (drop? x))) xs))

(define (partition keep? xs)
  (%expect-procedure keep?)
  (%expect-list xs)
  (let loop ((xs xs) (kept '()) (dropped '()))
    (cond ((not (pair? xs)) (%ending (values (reverse kept) (reverse dropped)) xs))
          ((keep? (car xs)) (loop (cdr xs) (cons (car xs) kept) dropped))
          (else (loop (cdr xs) kept (cons (car xs) dropped))))))

(define delete
  (%defaulting (x xs) (same? equal?)
    (%expect-list xs)
    (remove (lambda (y) (same? x y)) xs)))

(define delete-duplicates
  (%defaulting (xs) (same? equal?)
    (%expect-list xs)
    (reverse (%adjoin same? '() xs))))

(define filter! filter)
(define remove! remove)
(define partition! partition)
(define delete! delete)
(define delete-duplicates! delete-duplicates)

;;; Searches

(define (find-tail wanted? xs)
  (%expect-procedure wanted?)
  (%expect-list xs)
  (let loop ((xs xs))
    (cond ((not (pair? xs)) (%ending #f xs))
          ((wanted? (car xs)) xs)
          (else (loop (cdr xs))))))

(define (find wanted? xs)
  (%expect-procedure wanted?)
  (%expect-list xs)
  (let ((tail (find-tail wanted? xs)))
    (and tail (car tail))))

;; In these two the last call of `f` is a tail call.
(define any
  (%over-lists %row-alone (f) (xs ...)
    (and (pair? xs) ...
         (let loop ((xs xs) ...)
           (if (and (pair? (cdr xs)) ...)
               (or (f (car xs) ...) (let ((xs (cdr xs)) ...) (and (pair? xs) ... (loop xs ...))))
               (f (car xs) ...))))))

(define every
  (%over-lists %row-alone (f) (xs ...)
    (let loop ((xs xs) ...)
      (cond ((not (and (pair? xs) ...)) #t)
            ((and (pair? (cdr xs)) ...) (and (f (car xs) ...) (loop (cdr xs) ...)))
            (else (f (car xs) ...))))))

(define list-index
  (%over-lists %row-alone (f) (xs ...)
    (let loop ((index 0) (xs xs) ...)
      (cond ((not (and (pair? xs) ...)) (%ending #f xs ...))
            ((f (car xs) ...) index)
            (else (loop (+ index 1) (cdr xs) ...))))))

(define (take-while keep? xs)
  (%expect-procedure keep?)
  (%expect-list xs)
  (let loop ((xs xs))
    (if (and (pair? xs) (keep? (car xs))) (cons (car xs) (loop (cdr xs))) (%ending '() xs))))

(define (drop-while drop? xs)
  (%expect-procedure drop?)
  (%expect-list xs)
  (let loop ((xs xs))
    (if (and (pair? xs) (drop? (car xs))) (loop (cdr xs)) xs)))

(define (span keep? xs)
  (%expect-procedure keep?)
  (%expect-list xs)
  (let loop ((xs xs) (kept '()))
    (if (and (pair? xs) (keep? (car xs)))
        (loop (cdr xs) (cons (car xs) kept))
        (values (reverse kept) xs))))

(define (break stop? xs)
  (%expect-procedure stop?)
  (span (lambda (x) (not (stop? x))) xs))

(define take-while! take-while)
(define span! span)
(define break! break)
