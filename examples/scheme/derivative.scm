;;; Symbolic differentiation, with simplification, and Newton's method on the result.
;;;
;;; An expression is a number, a symbol, or one of the records below.

(define-record-type sum (raw-sum left right) sum? (left sum-left) (right sum-right))

(define-record-type product
  (raw-product left right)
  product?
  (left product-left)
  (right product-right))

(define-record-type power
  (raw-power base exponent)
  power?
  (base power-base)
  (exponent power-exponent))

(define-record-type application
  (make-application function argument)
  application?
  (function application-function)
  (argument application-argument))

;;; A named function knows its value at a number, and its derivative at an expression.

(define-record-type function
  (make-function name value slope)
  function?
  (name function-name)
  (value function-value)
  (slope function-slope))

(define sine
  (make-function 'sin sin (lambda (u) (make-application cosine u))))

(define cosine
  (make-function 'cos cos (lambda (u) (times -1 (make-application sine u)))))

(define exponential
  (make-function 'exp exp (lambda (u) (make-application exponential u))))

;;; Constructors that simplify.

(define (plus a b)
  (cond ((and (number? a) (number? b)) (+ a b))
        ((eqv? a 0) b)
        ((eqv? b 0) a)
        (else (raw-sum a b))))

(define (times a b)
  (cond ((and (number? a) (number? b)) (* a b))
        ((or (eqv? a 0) (eqv? b 0)) 0)
        ((eqv? a 1) b)
        ((eqv? b 1) a)
        ((number? b) (raw-product b a))
        (else (raw-product a b))))

(define (raised base exponent)
  (cond ((= exponent 0) 1)
        ((= exponent 1) base)
        ((number? base) (expt base exponent))
        (else (raw-power base exponent))))

;;; The rules.

(define (derive e x)
  (cond ((number? e) 0)
        ((symbol? e) (if (eq? e x) 1 0))
        ((sum? e) (plus (derive (sum-left e) x) (derive (sum-right e) x)))
        ((product? e)
         (let ((u (product-left e)) (v (product-right e)))
           (plus (times (derive u x) v) (times u (derive v x)))))
        ((power? e)
         (let ((u (power-base e)) (n (power-exponent e)))
           (times (times n (raised u (- n 1))) (derive u x))))
        (else
         (let ((u (application-argument e)))
           (times ((function-slope (application-function e)) u) (derive u x))))))

;;; One traversal serves for evaluating and for printing.

(define (fold-expression e leaf on-sum on-product on-power on-application)
  (let walk ((e e))
    (cond ((sum? e) (on-sum (walk (sum-left e)) (walk (sum-right e))))
          ((product? e) (on-product (walk (product-left e)) (walk (product-right e))))
          ((power? e) (on-power (walk (power-base e)) (power-exponent e)))
          ((application? e)
           (on-application (application-function e) (walk (application-argument e))))
          (else (leaf e)))))

(define (evaluate e x)
  (fold-expression e
                   (lambda (leaf) (if (number? leaf) leaf x))
                   + * expt
                   (lambda (function value) ((function-value function) value))))

(define (expression->datum e)
  (define (operation name)
    (lambda (a b) (list name a b)))
  (fold-expression e
                   (lambda (leaf) leaf)
                   (operation '+) (operation '*) (operation 'expt)
                   (lambda (function datum) (list (function-name function) datum))))

(define (newton e x guess)
  (let ((slope (derive e x)))
    (let improve ((guess guess) (turns 0))
      (let ((value (evaluate e guess)))
        (if (or (< (abs value) 1e-12) (= turns 50))
            guess
            (improve (- guess (/ value (evaluate slope guess))) (+ turns 1)))))))

(define (show e)
  (write (expression->datum e))
  (display " has the derivative ")
  (write (expression->datum (derive e 'x)))
  (display " and a root near ")
  (write (/ (round (* 1000 (newton e 'x 1.))) 1000))
  (newline))

(show (plus (raised 'x 2) -2))
(show (plus (make-application cosine 'x) (times -1 'x)))
(show (plus (times 'x (make-application exponential 'x)) -1))
