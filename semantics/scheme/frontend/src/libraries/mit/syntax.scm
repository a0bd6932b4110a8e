;;; The special forms of MIT Scheme.

(define-syntax cons-stream
  (syntax-rules () ((_ first rest) (cons first (delay rest)))))

(define-syntax named-lambda
  (syntax-rules () ((_ (name . parameters) body ...) (lambda parameters body ...))))

(define-syntax define-integrable
  (syntax-rules () ((_ . definition) (define . definition))))

;; Declarations are advice to a compiler.
(define-syntax declare
  (syntax-rules () ((_ . declarations) (begin))))

(define-syntax fluid-let
  (syntax-rules () ((_ bindings body ...) (%fluid-let bindings () (let () body ...)))))

(define-syntax %fluid-let
  (syntax-rules ()
    ((_ ((name value) . more) (done ...) body) (%fluid-let more (done ... (name other value)) body))
    ((_ () ((name other value) ...) body)
     (let ((other value) ...)
       (define (swap) (let ((old name)) (set! name other) (set! other old)) ... #f)
       (dynamic-wind swap (lambda () body) swap)))))

(define-record-type <default> (%make-default) default-object?)

;; Binds the parameters after `#!optional` to what is given for them.
(define-syntax %optionals
  (syntax-rules ()
    ((_ given () body ...) (%apply (lambda () body ...) given))
    ((_ given (name . more) body ...)
     (let ((name (if (pair? given) (car given) (%make-default)))
           (given (if (pair? given) (cdr given) '())))
       (%optionals given more body ...)))
    ((_ given rest body ...) (let ((rest given)) body ...))))

;; `define-structure`, once its names are spelled out.
(define-syntax %define-structure
  (syntax-rules ()
    ((_ type (predicate ...) (copier ...) constructors (field default get set) ...)
     (begin
       (define-record-type type (make field ...) is? (field get set) ...)
       (define predicate is?) ...
       (define (copy original) (make (get original) ...))
       (define copier copy) ...
       (%define-constructors make ((field default) ...) . constructors)))))

(define-syntax %define-constructors
  (syntax-rules ()
    ((_ make fields) (begin))
    ((_ make ((field default) ...) (name . parameters) . more)
     (begin
       (define (name . parameters) (make (%parameter-or field default parameters) ...))
       (%define-constructors make ((field default) ...) . more)))))

;; A field is the parameter of its name if the constructor has one, and otherwise its default.
(define-syntax %parameter-or
  (syntax-rules ()
    ((_ field default (parameter ... . rest))
     (let-syntax ((choose (syntax-rules (field)
                            ((_ yes no (field . others)) yes)
                            ((_ yes no field) yes)
                            ((_ yes no other) no))))
       (choose field
               (%parameter-after field default (parameter ... . rest))
               (parameter ... . rest))))))

(define-syntax %parameter-after
  (syntax-rules ()
    ((_ field default (first . others)) (%parameter-or field default others))
    ((_ field default end) default)))

(define-syntax assert
  (syntax-rules () ((_ test . explanation) (if (not test) (error "Assertion failed")))))

;;; SICP's `amb`

;; What is left to try: a list of the continuation of the latest choice, or the empty list.
(define %choices '())

(define-syntax amb (syntax-rules () ((_ choice ...) (%amb (list (lambda () choice) ...)))))

(define (%amb thunks)
  (let ((outer %choices))
    (cond ((not (pair? thunks))
           (if (pair? outer) ((car outer) #f) (error "amb has no more choices")))
          ((call/cc (lambda (retry) (set! %choices (list retry)) #t)) ((car thunks)))
          (else (set! %choices outer) (%amb (cdr thunks))))))
