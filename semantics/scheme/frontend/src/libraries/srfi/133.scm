;;; SRFI 133: vectors. A new vector is made from a list, so that it never holds a placeholder.

;;; Constructors

;; Calls `f` on each index from `from` to just before `to`, and gives `emit` the index and the item.
(define-syntax %unfolding
  (syntax-rules ()
    ((_ (parameter ...) (f from to step) (index item state start) emit finish)
     (case-lambda
       ((parameter ...)
        (do ((index from (+ index step)) (state start (let ((item (f index))) emit)))
            ((= index to) finish)))
       ((parameter ... seed)
        (let loop ((index from) (state start) (seed seed))
          (if (= index to)
              finish
              (let-values (((item seed) (f index seed))) (loop (+ index step) emit seed)))))
       ((parameter ... one two)
        (let loop ((index from) (state start) (one one) (two two))
          (if (= index to)
              finish
              (let-values (((item one two) (f index one two)))
                (loop (+ index step) emit one two)))))
       ((parameter ... . seeds)
        (let loop ((index from) (state start) (seeds seeds))
          (if (= index to)
              finish
              (let-values (((item . seeds) (%apply f index seeds)))
                (loop (+ index step) emit seeds)))))))))

(define (%count-between start end) (%expect-count (- end start)) start)

(define vector-unfold
  (%unfolding (f size) (f (%count-between 0 size) size 1) (index item items '())
    (cons item items)
    (reverse-list->vector items)))

(define vector-unfold-right
  (%unfolding (f size) (f (+ (%count-between 0 size) size -1) -1 -1) (index item items '())
    (cons item items)
    (list->vector items)))

(define vector-unfold!
  (%unfolding (f v start end) (f (%count-between start end) end 1) (index item state #f)
    (vector-set! v index item)
    (if #f #f)))

(define vector-unfold-right!
  (%unfolding (f v start end) (f (begin (%count-between start end) (- end 1)) (- start 1) -1)
              (index item state #f)
    (vector-set! v index item)
    (if #f #f)))

(define vector-reverse-copy
  (%ranged (v) (start end (vector-length v)) (reverse-list->vector (vector->list v start end))))

(define (vector-concatenate vectors)
  (list->vector (append-map (lambda (v) (vector->list v)) vectors)))

(define (vector-append-subvectors . parts)
  (list->vector
   (let loop ((parts parts))
     (if (pair? parts)
         (let ((v (list-ref parts 0)) (start (list-ref parts 1)) (end (list-ref parts 2)))
           ;; An analysis may merge the three sorts of argument, so a misfit here is no finding.
           (if (and (vector? v) (number? start) (number? end))
               (append (vector->list v start end) (loop (list-tail parts 3)))
               (%refuse "a vector, a start and an end" parts)))
         '()))))

(define reverse-vector->list
  (%ranged (v) (start end (vector-length v)) (reverse (vector->list v start end))))

(define (reverse-list->vector xs) (list->vector (reverse xs)))

;;; Predicates

(define (vector-empty? v) (= (vector-length v) 0))

(define (vector= same? . vectors)
  (%neighbours? (lambda (u v)
                  (and (= (vector-length u) (vector-length v)) (vector-every same? u v) #t))
                vectors))

;;; Walks

(define-syntax %shortest
  (syntax-rules () ((_ v ...) (min (vector-length v) ...))))

(define vector-fold
  (%over-vectors %row-last (f seed) (v ...)
    (do ((size (%shortest v ...)) (i 0 (+ i 1)) (state seed (f state (vector-ref v i) ...)))
        ((>= i size) state))))

(define vector-fold-right
  (%over-vectors %row-last (f seed) (v ...)
    (do ((i (- (%shortest v ...) 1) (- i 1)) (state seed (f state (vector-ref v i) ...)))
        ((< i 0) state))))

(define vector-map!
  (case-lambda
    ((f u) (vector-copy! u 0 (vector-map f u)))
    ((f u v) (vector-copy! u 0 (vector-map f u v)))
    ((f u . more) (vector-copy! u 0 (%apply vector-map f u more)))))

(define vector-count
  (%over-vectors %row-alone (f) (v ...)
    (do ((size (%shortest v ...))
         (i 0 (+ i 1))
         (total 0 (if (f (vector-ref v i) ...) (+ total 1) total)))
        ((>= i size) total))))

(define (vector-cumulate f seed v)
  (%expect-procedure f)
  (list->vector
   (let loop ((state seed) (xs (vector->list v)))
     (if (pair? xs) (let ((state (f state (car xs)))) (cons state (loop state (cdr xs)))) '()))))

;;; Searches

(define-syntax %index-where
  (syntax-rules ()
    ((_ (i from to step) test)
     (let ((end to))
       (let loop ((i from))
         (cond ((= i end) #f) (test i) (else (loop (+ i step)))))))))

(define vector-index
  (%over-vectors %row-alone (f) (v ...)
    (%index-where (i 0 (%shortest v ...) 1) (f (vector-ref v i) ...))))

(define vector-skip
  (%over-vectors %row-alone (f) (v ...)
    (%index-where (i 0 (%shortest v ...) 1) (not (f (vector-ref v i) ...)))))

(define vector-index-right
  (%over-vectors %row-alone (f) (v ...)
    (%index-where (i (- (%shortest v ...) 1) -1 -1) (f (vector-ref v i) ...))))

(define vector-skip-right
  (%over-vectors %row-alone (f) (v ...)
    (%index-where (i (- (%shortest v ...) 1) -1 -1) (not (f (vector-ref v i) ...)))))

(define (vector-binary-search v wanted compare)
  (%expect-procedure compare)
  (let loop ((low 0) (high (vector-length v)))
    (and (< low high)
         (let* ((middle (quotient (+ low high) 2)) (order (compare (vector-ref v middle) wanted)))
           (cond ((< order 0) (loop (+ middle 1) high))
                 ((> order 0) (loop low middle))
                 (else middle))))))

(define vector-any
  (%over-vectors %row-alone (f) (v ...)
    (let loop ((i 0) (last (- (%shortest v ...) 1)))
      (cond ((< i last) (or (f (vector-ref v i) ...) (loop (+ i 1) last)))
            (else (and (= i last) (f (vector-ref v i) ...)))))))

(define vector-every
  (%over-vectors %row-alone (f) (v ...)
    (let loop ((i 0) (last (- (%shortest v ...) 1)))
      (cond ((< i last) (and (f (vector-ref v i) ...) (loop (+ i 1) last)))
            (else (or (> i last) (f (vector-ref v i) ...)))))))

(define (vector-partition keep? v)
  (let-values (((kept dropped) (partition keep? (vector->list v))))
    (%make-values (list (list->vector (append kept dropped)) (length kept)))))

;;; Mutators

(define (vector-swap! v i j)
  (let ((x (vector-ref v i)) (y (vector-ref v j)))
    (vector-set! v i y)
    (vector-set! v j x)))

(define vector-reverse!
  (%ranged (v) (start end (vector-length v))
    (vector-copy! v start (vector-reverse-copy v start end))))

(define vector-reverse-copy!
  (%ranged (target at v) (start end (vector-length v))
    (vector-copy! target at (vector-reverse-copy v start end))))
