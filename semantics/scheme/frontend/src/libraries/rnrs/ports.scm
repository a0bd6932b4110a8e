;;; R6RS: ports in memory, and reading and writing with the port first.

(define open-string-input-port open-input-string)
(define (open-bytevector-input-port bytes) (open-input-bytevector bytes))

;; Each call of the second value gives what has been written since the last.
(define (open-string-output-port)
  (let ((port (open-output-string)) (taken 0))
    (values port
            (lambda ()
              (let ((text (string-copy (get-output-string port) taken)))
                (set! taken (+ taken (string-length text)))
                text)))))

(define (open-bytevector-output-port)
  (let ((port (open-output-bytevector)) (taken 0))
    (values port
            (lambda ()
              (let ((bytes (bytevector-copy (get-output-bytevector port) taken)))
                (set! taken (+ taken (bytevector-length bytes)))
                bytes)))))

(define (call-with-string-output-port f)
  (%expect-procedure f)
  (let ((port (open-output-string))) (f port) (get-output-string port)))

(define (call-with-bytevector-output-port f)
  (%expect-procedure f)
  (let ((port (open-output-bytevector))) (f port) (get-output-bytevector port)))

(define (standard-input-port) (current-input-port))
(define (standard-output-port) (current-output-port))
(define (standard-error-port) (current-error-port))

(define (port-eof? port) (eof-object? (if (binary-port? port) (peek-u8 port) (peek-char port))))

(define (get-char port) (read-char port))
(define (lookahead-char port) (peek-char port))
(define (get-line port) (read-line port))
(define (get-datum port) (read port))
(define (get-string-n port count) (read-string count port))
(define (get-string-all port) (read-string (greatest-fixnum) port))
(define (get-u8 port) (read-u8 port))
(define (lookahead-u8 port) (peek-u8 port))
(define (get-bytevector-n port count) (read-bytevector count port))
(define (get-bytevector-n! port bytes start count)
  (read-bytevector! bytes port start (+ start count)))
(define (get-bytevector-some port) (read-bytevector 4096 port))

(define (get-bytevector-all port)
  (let loop ((chunks '()))
    (let ((chunk (get-bytevector-some port)))
      (cond ((bytevector? chunk) (loop (cons chunk chunks)))
            ((pair? chunks) (%apply bytevector-append (reverse chunks)))
            (else chunk)))))

(define (put-char port c) (write-char c port))
(define (put-datum port datum) (write datum port))
(define (put-u8 port octet) (write-u8 octet port))

(define put-string
  (case-lambda
    ((port s) (write-string s port))
    ((port s start) (write-string s port start))
    ((port s start count) (write-string s port start (+ start count)))))

(define put-bytevector
  (case-lambda
    ((port bytes) (write-bytevector bytes port))
    ((port bytes start) (write-bytevector bytes port start))
    ((port bytes start count) (write-bytevector bytes port start (+ start count)))))

(%lacking open-file-input-port open-file-output-port open-file-input/output-port transcoded-port
          make-transcoder native-transcoder latin-1-codec utf-8-codec utf-16-codec port-transcoder
          bytevector->string string->bytevector get-string-n! port-position set-port-position!
          port-has-port-position? port-has-set-port-position!? make-custom-binary-input-port
          make-custom-binary-output-port make-custom-textual-input-port
          make-custom-textual-output-port make-custom-binary-input/output-port
          make-custom-textual-input/output-port)

(define-syntax file-options (syntax-rules () ((_ option ...) '(option ...))))
(define-syntax buffer-mode (syntax-rules () ((_ mode) 'mode)))
(define-syntax eol-style (syntax-rules () ((_ style) 'style)))
(define-syntax error-handling-mode (syntax-rules () ((_ mode) 'mode)))
