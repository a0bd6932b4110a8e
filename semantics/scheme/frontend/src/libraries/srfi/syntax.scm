;;; SRFIs 2, 8, 26 and 31.

(define-syntax and-let*
  (syntax-rules ()
    ((_ ()) #t)
    ((_ () body ...) (let () body ...))
    ((_ ((name value))) (let ((name value)) name))
    ((_ ((test))) test)
    ((_ (name)) name)
    ((_ ((name value) . more) body ...) (let ((name value)) (and name (and-let* more body ...))))
    ((_ ((test) . more) body ...) (and test (and-let* more body ...)))
    ((_ (name . more) body ...) (and name (and-let* more body ...)))))

(define-syntax receive
  (syntax-rules ()
    ((_ parameters producer first more ...) (let-values ((parameters producer)) first more ...))))

(define-syntax cut
  (syntax-rules () ((_ operator operand ...) (%cut #f () () () operator operand ...))))

(define-syntax cute
  (syntax-rules () ((_ operator operand ...) (%cut #t () () () operator operand ...))))

;; Gathers the expressions that are evaluated at once, the parameters, and the parts of the call.
(define-syntax %cut
  (syntax-rules (<> <...>)
    ((_ early? bindings parameters call) (let bindings (lambda parameters call)))
    ((_ early? bindings (parameter ...) (part ...) <...>)
     (let bindings (lambda (parameter ... . rest) (%apply part ... rest))))
    ((_ early? bindings (parameter ...) (part ...) <> . more)
     (%cut early? bindings (parameter ... slot) (part ... slot) . more))
    ((_ #f bindings parameters (part ...) expression . more)
     (%cut #f bindings parameters (part ... expression) . more))
    ((_ #t (binding ...) parameters (part ...) expression . more)
     (%cut #t (binding ... (value expression)) parameters (part ... value) . more))))

(define-syntax rec
  (syntax-rules ()
    ((_ (name . parameters) body ...) (letrec ((name (lambda parameters body ...))) name))
    ((_ name value) (letrec ((name value)) name))))
