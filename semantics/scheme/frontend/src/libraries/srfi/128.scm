;;; SRFI 128: comparators.

(define-record-type <comparator>
  (%make-comparator fits? same? less? hash ordered? hashable?)
  comparator?
  (fits? comparator-type-test-predicate)
  (same? comparator-equality-predicate)
  (less? comparator-ordering-predicate)
  (hash comparator-hash-function)
  (ordered? comparator-ordered?)
  (hashable? comparator-hashable?))

(define (make-comparator fits? same? less? hash)
  (let ((before? (or less? (lambda (a b) (%refuse "a comparator with an order" a)))))
    (%make-comparator (if (eq? fits? #t) (lambda (object) #t) fits?)
                      (if (eq? same? #t)
                          (lambda (a b) (not (or (before? a b) (before? b a))))
                          same?)
                      before?
                      (or hash
                          (lambda (object) (%refuse "a comparator with a hash function" object)))
                      (and less? #t)
                      (and hash #t))))

(define (comparator-test-type comparator object)
  ((comparator-type-test-predicate comparator) object))

(define (comparator-check-type comparator object)
  (if (comparator-test-type comparator object)
      #t
      (%refuse "a value of the comparator's type" object)))

(define (comparator-hash comparator object) ((comparator-hash-function comparator) object))

;;; Comparisons

(define (%same? comparator a b) ((comparator-equality-predicate comparator) a b))

(define (%less? comparator a b) ((comparator-ordering-predicate comparator) a b))

(define-syntax %comparison
  (syntax-rules ()
    ((_ (comparator a b) test)
     (case-lambda
       ((comparator a b) test)
       ((comparator a b . more) (%neighbours? (lambda (a b) test) (cons a (cons b more))))))))

(define =? (%comparison (c a b) (%same? c a b)))
(define <? (%comparison (c a b) (%less? c a b)))
(define >? (%comparison (c a b) (%less? c b a)))
(define <=? (%comparison (c a b) (or (%same? c a b) (%less? c a b))))
(define >=? (%comparison (c a b) (or (%same? c a b) (%less? c b a))))

(define-syntax comparator-if<=>
  (syntax-rules ()
    ((_ a b less same greater) (comparator-if<=> (make-default-comparator) a b less same greater))
    ((_ comparator a b less same greater)
     (let ((c comparator) (x a) (y b))
       (cond ((=? c x y) same) ((<? c x y) less) (else greater))))))

;;; Comparators of pairs and sequences

(define (%mix-hashes a b) (modulo (+ (* 31 a) b) (hash-bound)))

(define (make-pair-comparator first second)
  (make-comparator
   (lambda (x)
     (and (pair? x) (comparator-test-type first (car x)) (comparator-test-type second (cdr x))))
   (lambda (x y) (and (%same? first (car x) (car y)) (%same? second (cdr x) (cdr y))))
   (lambda (x y)
     (if (%same? first (car x) (car y))
         (%less? second (cdr x) (cdr y))
         (%less? first (car x) (car y))))
   (lambda (x) (%mix-hashes (comparator-hash first (car x)) (comparator-hash second (cdr x))))))

(define (make-list-comparator element fits? empty? head tail)
  (%sequence-comparator element fits? (lambda (x) (unfold empty? head tail x)) #f))

(define (make-vector-comparator element fits? size ref)
  (%sequence-comparator element
                        fits?
                        (lambda (x) (list-tabulate (size x) (lambda (i) (ref x i))))
                        #t))

(define (%sequence-comparator element fits? items shorter-first?)
  (make-comparator
   (lambda (x) (and (fits? x) (every (comparator-type-test-predicate element) (items x)) #t))
   (lambda (x y) (list= (comparator-equality-predicate element) (items x) (items y)))
   (lambda (x y)
     (let ((xs (items x)) (ys (items y)))
       (if (and shorter-first? (not (= (length xs) (length ys))))
           (< (length xs) (length ys))
           (let loop ((xs xs) (ys ys))
             (cond ((not (and (pair? xs) (pair? ys))) (pair? ys))
                   ((%same? element (car xs) (car ys)) (loop (cdr xs) (cdr ys)))
                   (else (%less? element (car xs) (car ys))))))))
   (lambda (x)
     (fold (lambda (item code) (%mix-hashes code (comparator-hash element item))) 0 (items x)))))

;;; The default comparator

(define %registered-comparators '())

(define (comparator-register-default! comparator)
  (set! %registered-comparators (append %registered-comparators (list comparator))))

(define (%registered-for object)
  (%if-uses comparator-register-default!
            (find (lambda (it) (comparator-test-type it object)) %registered-comparators)
            #f))

(define (%type-rank x)
  (cond ((null? x) 0) ((pair? x) 1) ((boolean? x) 2) ((char? x) 3) ((string? x) 4) ((symbol? x) 5)
        ((number? x) 6) ((vector? x) 7) ((bytevector? x) 8)
        ((%registered-for x)
         =>
         (lambda (it) (+ 10 (length (or (memq it %registered-comparators) '())))))
        (else 9)))

;; -1, 0 or 1. Objects that have no order of their own go by their identity.
(define (%default-order x y)
  (define-syntax by
    (syntax-rules () ((_ less? a b) (cond ((less? a b) -1) ((less? b a) 1) (else 0)))))
  (define-syntax then
    (syntax-rules () ((_ first second) (let ((order first)) (if (= order 0) second order)))))
  (cond ((and (pair? x) (pair? y))
         (then (%default-order (car x) (car y)) (%default-order (cdr x) (cdr y))))
        ((and (number? x) (number? y))
         (then (by < (real-part x) (real-part y)) (by < (imag-part x) (imag-part y))))
        ((and (string? x) (string? y)) (by string<? x y))
        ((and (symbol? x) (symbol? y)) (by string<? (symbol->string x) (symbol->string y)))
        ((and (char? x) (char? y)) (by char<? x y))
        ((and (boolean? x) (boolean? y)) (by < (if x 1 0) (if y 1 0)))
        ((and (vector? x) (vector? y))
         (then (by < (vector-length x) (vector-length y))
               (%default-order (vector->list x) (vector->list y))))
        ((and (bytevector? x) (bytevector? y))
         (then (by < (bytevector-length x) (bytevector-length y))
               (%default-order (bytevector->u8-list x) (bytevector->u8-list y))))
        (else
         (then (by < (%type-rank x) (%type-rank y))
               (let ((own (%registered-for x)))
                 (cond (own (cond ((%same? own x y) 0) ((%less? own x y) -1) (else 1)))
                       ((eqv? x y) 0)
                       (else (if (< (%eqv-hash x) (%eqv-hash y)) -1 1))))))))

(define (default-hash x)
  (cond ((number? x) (number-hash x))
        ((pair? x) (%mix-hashes (default-hash (car x)) (default-hash (cdr x))))
        ((vector? x) (default-hash (vector->list x)))
        ((%registered-for x) => (lambda (own) (comparator-hash own x)))
        (else (%equal-hash x))))

(define (%default<? x y) (< (%default-order x y) 0))

(define (make-default-comparator)
  (make-comparator #t (lambda (x y) (= (%default-order x y) 0)) %default<? default-hash))

(define (make-eq-comparator) (make-comparator #t eq? %default<? %eqv-hash))
(define (make-eqv-comparator) (make-comparator #t eqv? %default<? %eqv-hash))
(define (make-equal-comparator) (make-comparator #t equal? %default<? %equal-hash))

;;; Hash functions

(define (boolean-hash x) (if x 1 0))
(define (char-hash c) (%equal-hash (char->integer c)))
(define (char-ci-hash c) (char-hash (char-foldcase c)))
(define (symbol-hash s) (%expect-symbol s) (%equal-hash s))
(define (number-hash n) (%number-hash n))

(define-syntax hash-bound (syntax-rules () ((_) 4294967296)))
(define-syntax hash-salt (syntax-rules () ((_) 0)))
