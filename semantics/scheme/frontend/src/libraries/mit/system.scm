;;; MIT Scheme's clocks, output, errors and environments.

;; In seconds since the program began.
(define (runtime) (inexact (/ (current-jiffy) (jiffies-per-second))))

(define (real-time) (* 1000 (runtime)))

(define (current-time) (exact (floor (current-second))))

(define write-line
  (%defaulting (object) (port (current-output-port)) (write object port) (newline port)))

(define pp write-line)

(define fresh-line
  (%defaulting () (port (current-output-port)) (unless (%at-line-start? port) (newline port))))

(define flush-output flush-output-port)

(define call-with-output-string call-with-string-output-port)

(define (call-with-input-string text f) (f (open-input-string text)))

(define (with-output-to-string thunk)
  (%expect-procedure thunk)
  (call-with-output-string (lambda (port) (parameterize ((current-output-port port)) (thunk)))))

(define (with-input-from-string text thunk)
  (%expect-procedure thunk)
  (parameterize ((current-input-port (open-input-string text))) (thunk)))

(define (write-to-string object) (call-with-output-string (lambda (port) (write object port))))

(define call-with-escape-continuation call-with-current-continuation)
(define with-values call-with-values)

(define error? error-object?)
(define error-message error-object-message)
(define error-irritants error-object-irritants)

(define (%report message irritants port)
  (display message port)
  (for-each (lambda (irritant) (write-char #\space port) (write irritant port)) irritants))

(define (condition/report-string object)
  (call-with-output-string
   (lambda (port) (%report (error-object-message object) (error-object-irritants object) port))))

(define (warn message . irritants)
  (let ((port (current-error-port)))
    (write-string ";Warning: " port)
    (%report message irritants port)
    (newline port)))

;; These are only ever given to `eval`.
(define system-global-environment 'system-global-environment)
(define user-initial-environment 'user-initial-environment)

;; What an option would load is either there already, or not taken.
(define (load-option name) (%expect-symbol name))

(%lacking within-continuation)
