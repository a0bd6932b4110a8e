;;; SRFI 132: sorting. Every sort is a stable merge sort.

(define (list-sorted? less? xs)
  (%expect-list xs)
  (%neighbours? (lambda (a b) (not (less? b a))) xs))

(define (list-merge less? xs ys)
  (%expect-procedure less?)
  (let loop ((xs xs) (ys ys))
    (cond ((not (pair? xs)) (%ending ys xs))
          ((not (pair? ys)) (%ending xs ys))
          ((less? (car ys) (car xs)) (cons (car ys) (loop xs (cdr ys))))
          (else (cons (car xs) (loop (cdr xs) ys))))))

;; Merges neighbouring runs until one is left. No run is empty, so a pair sorts to a pair.
(define (list-sort less? xs)
  (%expect-procedure less?)
  (%expect-list xs)
  (define (merge xs ys)
    (if (less? (car ys) (car xs))
        (cons (car ys) (list-merge less? xs (cdr ys)))
        (cons (car xs) (list-merge less? (cdr xs) ys))))
  (define (merge-neighbours run runs)
    (if (pair? runs)
        (let ((merged (merge run (car runs))) (runs (cdr runs)))
          (cons merged (if (pair? runs) (merge-neighbours (car runs) (cdr runs)) '())))
        (list run)))
  (if (pair? xs)
      (let loop ((runs (merge-neighbours (list (car xs)) (map (lambda (x) (list x)) (cdr xs)))))
        (if (pair? (cdr runs)) (loop (merge-neighbours (car runs) (cdr runs))) (car runs)))
      '()))

(define (list-delete-neighbor-dups same? xs)
  (reverse (fold (lambda (x kept) (if (and (pair? kept) (same? (car kept) x)) kept (cons x kept)))
                 '()
                 xs)))

(define list-stable-sort list-sort)
(define list-sort! list-sort)
(define list-stable-sort! list-sort)
(define list-merge! list-merge)
(define list-delete-neighbor-dups! list-delete-neighbor-dups)

(define vector-sorted?
  (%ranged (less? v) (start end (vector-length v)) (list-sorted? less? (vector->list v start end))))

(define vector-sort
  (%ranged (less? v) (start end (vector-length v))
    (list->vector (list-sort less? (vector->list v start end)))))

(define vector-sort!
  (%ranged (less? v) (start end (vector-length v))
    (vector-copy! v start (list->vector (list-sort less? (vector->list v start end))))))

(define vector-stable-sort vector-sort)
(define vector-stable-sort! vector-sort!)

(define vector-merge
  (case-lambda
    ((less? u v) (%vector-merge less? u 0 (vector-length u) v 0 (vector-length v)))
    ((less? u v start) (%vector-merge less? u start (vector-length u) v 0 (vector-length v)))
    ((less? u v start end) (%vector-merge less? u start end v 0 (vector-length v)))
    ((less? u v start end from) (%vector-merge less? u start end v from (vector-length v)))
    ((less? u v start end from to) (%vector-merge less? u start end v from to))))

(define (%vector-merge less? u start end v from to)
  (list->vector (list-merge less? (vector->list u start end) (vector->list v from to))))

(define vector-merge!
  (case-lambda
    ((less? target u v) (vector-copy! target 0 (vector-merge less? u v)))
    ((less? target u v at . bounds)
     (vector-copy! target at (%apply vector-merge less? u v bounds)))))

(define vector-delete-neighbor-dups
  (%ranged (same? v) (start end (vector-length v))
    (list->vector (list-delete-neighbor-dups same? (vector->list v start end)))))

(define vector-delete-neighbor-dups!
  (%ranged (same? v) (start end (vector-length v))
    (let ((kept (vector-delete-neighbor-dups same? v start end)))
      (vector-copy! v start kept)
      (+ start (vector-length kept)))))

(define vector-find-median
  (%defaulting (less? v nothing) (mean (lambda (a b) (/ (+ a b) 2)))
    (%median (vector-sort less? v) nothing mean)))

(define vector-find-median!
  (%defaulting (less? v nothing) (mean (lambda (a b) (/ (+ a b) 2)))
    (vector-sort! less? v)
    (%median v nothing mean)))

(define (%median sorted nothing mean)
  (let* ((size (vector-length sorted)) (half (quotient size 2)))
    (cond ((= size 0) nothing)
          ((odd? size) (vector-ref sorted half))
          (else (mean (vector-ref sorted (- half 1)) (vector-ref sorted half))))))

(define vector-select!
  (%ranged (less? v k) (start end (vector-length v))
    (vector-ref (vector-sort less? v start end) k)))

(define vector-separate!
  (%ranged (less? v k) (start end (vector-length v)) (vector-sort! less? v start end)))
