;;; The current ports, procedures that open a port around a call, and the environment.

;; A thunk that swaps a current port with another. The machine keeps the three, by their numbers.
(define (%port-swapper number other)
  (lambda ()
    (let ((old (%current-port number)))
      (%set-current-port! number other)
      (set! other old))))

(define current-input-port
  (case-lambda
    (() (%current-port 0))
    ((port) (%set-current-port! 0 port))
    ((request unused) (%port-swapper 0 (%parameterization-value request)))))

(define current-output-port
  (case-lambda
    (() (%current-port 1))
    ((port) (%set-current-port! 1 port))
    ((request unused) (%port-swapper 1 (%parameterization-value request)))))

(define current-error-port
  (case-lambda
    (() (%current-port 2))
    ((port) (%set-current-port! 2 port))
    ((request unused) (%port-swapper 2 (%parameterization-value request)))))

(define (call-with-port port receiver)
  (%expect-procedure receiver)
  (let ((result (receiver port)))
    (close-port port)
    result))

(define (call-with-input-file name receiver)
  (%expect-procedure receiver)
  (call-with-port (open-input-file name) receiver))

(define (call-with-output-file name receiver)
  (%expect-procedure receiver)
  (call-with-port (open-output-file name) receiver))

(define (%with-port number port thunk)
  (let* ((swap (%port-swapper number port)) (result (dynamic-wind swap thunk swap)))
    (close-port port)
    result))

(define (with-input-from-file name thunk)
  (%expect-procedure thunk)
  (%with-port 0 (open-input-file name) thunk))

(define (with-output-to-file name thunk)
  (%expect-procedure thunk)
  (%with-port 1 (open-output-file name) thunk))

(define (get-environment-variables)
  (define (split entry at)
    (cond ((>= at (string-length entry)) (cons entry ""))
          ((char=? (string-ref entry at) #\=)
           (cons (substring entry 0 at) (substring entry (+ at 1) (string-length entry))))
          (else (split entry (+ at 1)))))
  (let loop ((index 0))
    (let ((entry (%environment-variable index)))
      (if entry (cons (split entry 0) (loop (+ index 1))) '()))))

;; An environment is only ever given to `eval`, so it need hold nothing.
(define-record-type <environment> (%make-environment) %environment?)

(define (environment . import-sets) (%make-environment))
(define (interaction-environment) (%make-environment))
(define (null-environment version) (%make-environment))
(define (scheme-report-environment version) (%make-environment))
