;;; R6RS: the list utilities that SRFI 1 lacks, or has under other names.

(define for-all every)
(define exists any)
(define memp find-tail)
(define remp remove)

(define fold-left
  (%over-lists %row-last (f seed) (xs ...)
    (let loop ((state seed) (xs xs) ...)
      (if (and (pair? xs) ...)
          (loop (f state (car xs) ...) (cdr xs) ...)
          (%ending state xs ...)))))

(define (rnrs:remove x xs) (delete x xs))
(define (remv x xs) (delete x xs eqv?))
(define (remq x xs) (delete x xs eq?))

(define (assp wanted? entries) (find (lambda (entry) (wanted? (car entry))) entries))
