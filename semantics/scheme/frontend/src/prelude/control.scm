;;; Multiple values, continuations, exceptions and promises.
;;;
;;; Nothing here assigns to a pair: a program that does not either keeps its tests on `car` and `cdr`.

;;; Multiple values

(define-record-type <values> (%make-values items) %values? (items %values-items))

;; A list that is written out has a length that an analysis knows.
(define values
  (case-lambda
    ((a) a)
    (() (%make-values '()))
    ((a b) (%make-values (list a b)))
    ((a b c) (%make-values (list a b c)))
    ((a b c d) (%make-values (list a b c d)))
    ((a b c d e) (%make-values (list a b c d e)))
    ((a b c d e f . more) (%make-values (cons a (cons b (cons c (cons d (cons e (cons f more))))))))))

(define (call-with-values producer consumer)
  (%expect-procedure producer)
  (%expect-procedure consumer)
  (let ((result (producer)))
    (if (%values? result) (%apply consumer (%values-items result)) (consumer result))))

(define (floor/ n d)
  (%make-values (list (floor-quotient n d) (floor-remainder n d))))

(define (truncate/ n d)
  (%make-values (list (truncate-quotient n d) (truncate-remainder n d))))

(define (exact-integer-sqrt n)
  (let ((root (%isqrt n)))
    (%make-values (list root (- n (* root root))))))

;;; The dynamic environment

;; Defines a procedure that is not copied for each use. Any raise may reach any handler, and any
;; jump any wind; through one copy that takes an edge for each, and not one for each pair. Such code
;; stands at no place of its own, so it must not fail: it calls only what a copy has wrapped.
(define-syntax %shared-lambda
  (syntax-rules () ((_ parameters body ...) (lambda parameters body ...))))

;; The exception handlers, innermost first.
(define %handlers '())

;; The innermost `dynamic-wind` whose body is running, or #f.
(define %winds #f)

;; A program pays for neither the winds nor the handlers unless it can have some.
(define-syntax %current-winds
  (syntax-rules () ((_) (%if-uses dynamic-wind %winds #f))))

(define-syntax %current-handlers
  (syntax-rules () ((_) (%if-uses with-exception-handler %handlers '()))))

(define-syntax %restore-winds
  (syntax-rules () ((_ winds) (%if-uses dynamic-wind (%rewind winds) #f))))

(define-syntax %restore-handlers
  (syntax-rules () ((_ handlers) (%if-uses with-exception-handler (set! %handlers handlers) #f))))

(define-record-type <wind>
  (%make-wind before after handlers outer depth)
  %wind?
  (before %wind-before)
  (after %wind-after)
  (handlers %wind-handlers)
  (outer %wind-outer)
  (depth %wind-depth))

(define (dynamic-wind before thunk after)
  (%expect-procedure before)
  (%expect-procedure thunk)
  (%expect-procedure after)
  (before)
  (let ((outer %winds))
    (%push-wind! (lambda () (before)) (lambda () (after)))
    (let ((result (thunk)))
      (set! %winds outer)
      (after)
      result)))

(define %push-wind!
  (%shared-lambda (before after)
    (let* ((outer %winds) (depth (if outer (+ (%wind-depth outer) 1) 1)))
      (set! %winds (%make-wind before after (%current-handlers) outer depth)))))

;; Leaves and enters winds, one at a time, until `target` is the innermost.
(define %rewind
  (%shared-lambda (target)
    (let ((here %winds))
      (cond ((eq? here target) #f)
            ((and here (or (not target) (>= (%wind-depth here) (%wind-depth target))))
             (set! %winds (%wind-outer here))
             (%restore-handlers (%wind-handlers here))
             ((%wind-after here))
             (%rewind target))
            (target
             (%rewind (%wind-outer target))
             (%restore-handlers (%wind-handlers target))
             ((%wind-before target))
             (set! %winds target))))))

;;; Continuations

(define (call-with-current-continuation receiver)
  (%expect-procedure receiver)
  (let ((winds (%current-winds)) (handlers (%current-handlers)))
    (%capture k
      (define-syntax resume
        (syntax-rules ()
          ((_ result)
           (begin (%restore-winds winds) (%restore-handlers handlers) (%throw k result)))))
      (receiver (case-lambda
                  ((a) (resume a))
                  ((a b) (resume (%make-values (list a b))))
                  (items (resume (%make-values items))))))))

(define call/cc call-with-current-continuation)

(define exit
  (case-lambda
    (() (%restore-winds #f) (emergency-exit))
    ((status) (%restore-winds #f) (emergency-exit status))))

;;; Exceptions

;; The place is the site at which a primitive failed, or #f.
(define-record-type <error-object>
  (%make-error kind message irritants place)
  error-object?
  (kind %error-kind)
  (message error-object-message)
  (irritants error-object-irritants)
  (place %error-place))

(define (file-error? object)
  (and (error-object? object) (eq? (%error-kind object) 'file)))

(define (read-error? object)
  (and (error-object? object) (eq? (%error-kind object) 'read)))

(define (with-exception-handler handler thunk)
  (%expect-procedure handler)
  (%expect-procedure thunk)
  (let ((outer %handlers))
    (%push-handler! (lambda (object) (handler object)))
    (let ((result (thunk)))
      (set! %handlers outer)
      result)))

(define %push-handler!
  (%shared-lambda (handler) (set! %handlers (cons handler %handlers))))

;; What to print for an object that no handler takes. R6RS's conditions are opaque records.
(define-syntax %shown
  (syntax-rules ()
    ((_ object) (%if-uses make-message-condition (%with-contents object) (list object)))))

(define (%unhandled object)
  (if (error-object? object)
      (%uncaught (%error-place object) (error-object-message object) (error-object-irritants object))
      (%uncaught #f "uncaught exception:" (%shown object))))

(define %new-error
  (%shared-lambda (message irritants) (%make-error 'error message irritants #f)))

;; Calls each handler in turn, since none may return. Gives what is raised when none is left.
(define %signal
  (%shared-lambda (object)
    (let ((handlers %handlers))
      (if (pair? handlers)
          (begin
            (set! %handlers (cdr handlers))
            ((car handlers) object)
            (set! %handlers (cdr handlers))
            (%signal (%new-error "a handler returned from raising" (list object))))
          object))))

(define %signal-continuable
  (%shared-lambda (object handlers)
    (set! %handlers (cdr handlers))
    (let ((result ((car handlers) object)))
      (set! %handlers handlers)
      result)))

(define (raise object)
  (%if-uses with-exception-handler
            (%unhandled (%signal object))
            (%uncaught #f "uncaught exception:" (%shown object))))

(define (raise-continuable object)
  (let ((handlers %handlers))
    (if (pair? handlers) (%signal-continuable object handlers) (%unhandled object))))

;; Older programs give a symbol for the message, or nothing at all.
(define error
  (case-lambda
    ((message . irritants)
     (%if-uses with-exception-handler
               (raise (%new-error message irritants))
               (%uncaught #f message irritants)))
    (()
     (%if-uses with-exception-handler
               (raise (%new-error "error" '()))
               (%uncaught #f "error" '())))))

(define (%on-failure kind message place)
  (raise (%make-error kind message '() place)))

;; Either outcome leaves as a thunk, so that the clauses run in the tail position of the `guard`.
(define (%guard body clauses)
  (let ((winds (%current-winds)) (handlers %handlers))
    ((%capture leave
       (let ((result
              (with-exception-handler
               (lambda (object)
                 (let ((inner-winds (%current-winds)) (inner-handlers %handlers))
                   (%capture back
                     (begin
                       (%restore-winds winds)
                       (set! %handlers handlers)
                       (%throw leave (lambda () (clauses object (lambda () (%throw back #f)))))))
                   (%restore-winds inner-winds)
                   (set! %handlers inner-handlers)
                   (raise-continuable object)))
               body)))
         (lambda () result))))))

;;; Promises

;; Promises that `delay-force` has chained share a cell. Its state is a list of the value, or a
;; thunk that gives such a list or the next promise of the chain.
(define-record-type <promise> (%make-promise cell) promise? (cell %promise-cell %set-promise-cell!))

(define-record-type <promise-cell> (%make-cell state) %cell? (state %cell-state %set-cell-state!))

(define (make-promise value)
  (if (promise? value) value (%make-promise (%make-cell (list value)))))

(define (%delay thunk)
  (%make-promise (%make-cell (lambda () (list (thunk))))))

(define (%delay-force thunk)
  (%make-promise (%make-cell (lambda () (make-promise (thunk))))))

(define (force promise)
  (if (promise? promise)
      (let ((state (%cell-state (%promise-cell promise))))
        (if (pair? state)
            (car state)
            (let* ((next (state)) (cell (%promise-cell promise)))
              ;; The thunk may have forced this very promise, and the first value stands.
              (cond ((pair? (%cell-state cell)) #f)
                    ((pair? next) (%set-cell-state! cell next))
                    (else (%set-cell-state! cell (%cell-state (%promise-cell next)))
                          (%set-promise-cell! next cell)))
              (force promise))))
      promise))
