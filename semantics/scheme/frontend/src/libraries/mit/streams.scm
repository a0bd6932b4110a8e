;;; The streams of SICP and MIT Scheme: a pair whose `cdr` is a promise, or the empty list.

(define the-empty-stream '())
(define stream-nil '())
(define stream-null? null?)
(define empty-stream? null?)
(define stream-car car)
(define stream-first car)

(define (stream-pair? object) (and (pair? object) (promise? (cdr object))))

(define (stream-cdr s) (force (cdr s)))

(define stream-rest stream-cdr)

(define (list->stream xs)
  (if (pair? xs) (cons-stream (car xs) (list->stream (cdr xs))) (%ending '() xs)))

(define (stream . items) (list->stream items))

(define stream->list
  (%defaulting (s) (limit -1)
    (let loop ((s s) (left limit))
      (cond ((or (= left 0) (not (pair? s))) (%ending '() s))
            ((= left 1) (list (car s)))
            (else (cons (car s) (loop (stream-cdr s) (- left 1))))))))

(define (stream-length s) (length (stream->list s)))

(define (stream-tail s count)
  (%expect-list s)
  (%expect-count count)
  (let loop ((rest s) (left count))
    (cond ((= left 0) rest)
          ((pair? rest) (loop (stream-cdr rest) (- left 1)))
          (else (%refuse "a longer stream" s)))))

(define (stream-ref s index)
  (let ((rest (stream-tail s index)))
    (if (pair? rest) (car rest) (%refuse "a longer stream" s))))

(define (stream-head s count)
  (%expect-count count)
  (let ((items (stream->list s count)))
    (if (= (length items) count) (list->stream items) (%refuse "a longer stream" s))))

(define (stream-last-pair s)
  (let ((rest (stream-cdr s))) (if (pair? rest) (stream-last-pair rest) s)))

(define (%zip-streams a b c more)
  (let loop ((streams (cons* a b c more)))
    (let ((row (%cars streams)))
      (if row (cons-stream row (loop (map stream-cdr streams))) '()))))

(define stream-map
  (%variadic %expect-list %zip-streams %row-alone (f) (s ...)
    (let loop ((s s) ...)
      (if (and (pair? s) ...)
          (cons-stream (f (car s) ...) (loop (force (cdr s)) ...))
          (%ending '() s ...)))))

(define stream-for-each
  (%variadic %expect-list %zip-streams %row-alone (f) (s ...)
    (let loop ((s s) ...)
      (if (and (pair? s) ...)
          (begin (f (car s) ...) (loop (force (cdr s)) ...))
          (%ending (if #f #f) s ...)))))

(define (stream-filter keep? s)
  (%expect-procedure keep?)
  (%expect-list s)
  (let loop ((s s))
    (cond ((not (pair? s)) (%ending '() s))
          ((keep? (car s)) (cons-stream (car s) (loop (stream-cdr s))))
          (else (loop (stream-cdr s))))))

(define (stream-append . streams)
  (let next ((streams streams))
    (if (pair? streams)
        (let loop ((s (car streams)))
          (if (pair? s)
              (cons-stream (car s) (loop (stream-cdr s)))
              (%ending (next (cdr streams)) s)))
        '())))
