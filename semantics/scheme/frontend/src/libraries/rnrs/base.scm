;;; R6RS: what its base library has beyond R7RS.

(define (div a b) (if (< b 0) (- (floor (/ a (- b)))) (floor (/ a b))))
(define (mod a b) (- a (* b (div a b))))
(define (div0 a b) (div (+ a (/ (abs b) 2)) b))
(define (mod0 a b) (- a (* b (div0 a b))))
(define (div-and-mod a b) (values (div a b) (mod a b)))
(define (div0-and-mod0 a b) (values (div0 a b) (mod0 a b)))

(define (real-valued? x) (and (number? x) (zero? (imag-part x))))
(define (rational-valued? x) (and (real-valued? x) (rational? (real-part x))))
(define (integer-valued? x) (and (real-valued? x) (integer? (real-part x))))

(define-syntax rnrs:assert
  (syntax-rules () ((_ test) (or test (assertion-violation 'assert "an assertion fails:" 'test)))))

(define (rnrs:error who message . irritants) (%raise-with-who 'error who message irritants))

(define (assertion-violation who message . irritants)
  (%raise-with-who 'assertion who message irritants))

;; What is raised is an error object, whose kind is a pair. `conditions.scm` sees it as a condition.
(define (%raise-with-who type who message irritants)
  (%if-uses with-exception-handler
            (raise (%make-error (cons type who) message irritants #f))
            (%uncaught #f (%with-who who message) irritants)))

(define (%with-who who message)
  (let ((who (if (symbol? who) (symbol->string who) who)))
    (if (and (string? who) (string? message)) (string-append who ": " message) message)))
