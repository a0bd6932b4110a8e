;;; An interpreter for a small Lisp. It analyses each expression once, into a closure that takes
;;; an environment, and then runs the closures.

;;; Environments: a list of frames, each an association list.

(define (extend names values env)
  (cons (map cons names values) env))

(define (binding-of name env)
  (cond ((null? env) (error "unbound variable" name))
        ((assq name (car env)))
        (else (binding-of name (cdr env)))))

(define (define-in! env name value)
  (set-car! env (cons (cons name value) (car env))))

;;; Procedures of the interpreted language.

(define-record-type closure
  (make-closure parameters body env)
  closure?
  (parameters closure-parameters)
  (body closure-body)
  (env closure-env))

(define (invoke operator operands)
  (cond ((closure? operator)
         ((closure-body operator)
          (extend (closure-parameters operator) operands (closure-env operator))))
        ((procedure? operator) (apply operator operands))
        (else (error "not a procedure" operator))))

;;; Analysis: from an expression to a procedure of one environment.

(define (analyze expr)
  (cond ((symbol? expr) (analyze-variable expr))
        ((not (pair? expr)) (analyze-constant expr))
        (else
         (case (car expr)
           ((quote) (analyze-constant (cadr expr)))
           ((if) (analyze-if (cadr expr) (caddr expr) (cadddr expr)))
           ((lambda) (analyze-lambda (cadr expr) (cddr expr)))
           ((define) (analyze-define (cadr expr) (cddr expr)))
           ((set!) (analyze-assignment (cadr expr) (caddr expr)))
           ((begin) (analyze-sequence (cdr expr)))
           ((let) (analyze (let->call (cadr expr) (cddr expr))))
           (else (analyze-call (car expr) (cdr expr)))))))

(define (analyze-constant value)
  (lambda (env) value))

(define (analyze-variable name)
  (lambda (env) (cdr (binding-of name env))))

(define (analyze-if test consequent alternative)
  (let ((test (analyze test))
        (consequent (analyze consequent))
        (alternative (analyze alternative)))
    (lambda (env)
      (if (test env) (consequent env) (alternative env)))))

(define (analyze-lambda parameters body)
  (let ((body (analyze-sequence body)))
    (lambda (env) (make-closure parameters body env))))

(define (analyze-define target body)
  (let ((name (if (pair? target) (car target) target))
        (value (if (pair? target)
                   (analyze-lambda (cdr target) body)
                   (analyze (car body)))))
    (lambda (env)
      (define-in! env name (value env))
      name)))

(define (analyze-assignment name expr)
  (let ((value (analyze expr)))
    (lambda (env)
      (set-cdr! (binding-of name env) (value env))
      name)))

(define (analyze-sequence exprs)
  (let ((first (analyze (car exprs))))
    (if (null? (cdr exprs))
        first
        (let ((rest (analyze-sequence (cdr exprs))))
          (lambda (env)
            (first env)
            (rest env))))))

(define (analyze-call operator operands)
  (let ((operator (analyze operator))
        (operands (map analyze operands)))
    (lambda (env)
      (invoke (operator env)
              (map (lambda (operand) (operand env)) operands)))))

(define (let->call bindings body)
  `((lambda ,(map car bindings) ,@body) ,@(map cadr bindings)))

;;; The top level.

(define (initial-environment)
  (extend '(+ - * = < cons car cdr null?)
          (list + - * = < cons car cdr null?)
          '()))

(define (run program)
  ((analyze-sequence program) (initial-environment)))

(define factorial
  '((define (factorial n)
      (if (< n 2) 1 (* n (factorial (- n 1)))))
    (factorial 20)))

(define counter
  '((define (make-counter)
      (let ((count 0))
        (lambda () (set! count (+ count 1)) count)))
    (define next (make-counter))
    (next)
    (next)
    (next)))

(define squares
  '((define (map f xs)
      (if (null? xs) '() (cons (f (car xs)) (map f (cdr xs)))))
    (map (lambda (x) (* x x)) '(1 2 3 4 5))))

(for-each (lambda (program)
            (write (run program))
            (newline))
          (list factorial counter squares))
