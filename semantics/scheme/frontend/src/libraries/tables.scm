;;; The hash table behind SRFIs 69 and 125, R6RS and MIT Scheme.

;; `hash` gives a key's number. `given-hash` is what the program knows as the hash function.
(define-record-type <hash-table>
  (%make-table same? hash given-hash mutable? buckets size)
  hash-table?
  (same? hash-table-equivalence-function)
  (hash %table-hash)
  (given-hash hash-table-hash-function)
  (mutable? %table-mutable? %set-table-mutable!)
  (buckets %table-buckets %set-table-buckets!)
  (size hash-table-size %set-table-size!))

(define-record-type <entry>
  (%make-entry code key value)
  %entry?
  (code %entry-code)
  (key %entry-key)
  (value %entry-value %set-entry-value!))

(define (%new-table same? hash given-hash)
  (%expect-procedure same?)
  (%make-table same? hash given-hash #t (make-vector 8 '()) 0))

(define (%table-like table)
  (%new-table (hash-table-equivalence-function table)
              (%table-hash table)
              (hash-table-hash-function table)))

;; A table for an equivalence that comes with no hash function.
(define (%table-for same?)
  (let ((hash (cond ((or (eq? same? eq?) (eq? same? eqv?)) hash-by-identity)
                    ((eq? same? string-ci=?) string-ci-hash)
                    ((eq? same? char-ci=?) (lambda (c) (%equal-hash (char-foldcase c))))
                    ((eq? same? =) %number-hash)
                    (else hash))))
    (%new-table same? hash hash)))

;; Numbers that are `=` are the same once they are inexact, and their zeros have one sign.
(define (%number-hash n) (%equal-hash (+ (inexact (real-part n)) 0.0)))

(define-syntax %hash-function
  (syntax-rules ()
    ((_ (object) code) (case-lambda ((object) code) ((object bound) (modulo code bound))))))

(define hash (%hash-function (object) (%equal-hash object)))

(define hash-by-identity (%hash-function (object) (%eqv-hash object)))

(define string-hash (%hash-function (s) (begin (%expect-string s) (%equal-hash s))))

(define string-ci-hash (%hash-function (s) (%equal-hash (string-foldcase s))))

(define (%bucket-index buckets code) (modulo code (vector-length buckets)))

(define (%find-entry table key)
  (let ((buckets (%table-buckets table)) (code ((%table-hash table) key)))
    (let loop ((entries (vector-ref buckets (%bucket-index buckets code))))
      (and (pair? entries)
           (let ((entry (car entries)))
             (if (and (= code (%entry-code entry))
                      ((hash-table-equivalence-function table) key (%entry-key entry)))
                 entry
                 (loop (cdr entries))))))))

;; Folds over the entries that the table has now, whatever `f` does to it.
(define (%fold-entries table f seed)
  (let ((buckets (vector-copy (%table-buckets table))))
    (let next-bucket ((index 0) (state seed))
      (if (< index (vector-length buckets))
          (let loop ((entries (vector-ref buckets index)) (state state))
            (if (pair? entries)
                (loop (cdr entries) (f (car entries) state))
                (next-bucket (+ index 1) state)))
          state))))

(define (%fold-table table f seed)
  (%fold-entries table
                 (lambda (entry state) (f (%entry-key entry) (%entry-value entry) state))
                 seed))

(define (%expect-mutable table)
  (unless (%table-mutable? table) (%refuse "a mutable hash table" table)))

(define (%link-entry! buckets entry)
  (let ((index (%bucket-index buckets (%entry-code entry))))
    (vector-set! buckets index (cons entry (vector-ref buckets index)))
    buckets))

(define (%table-set! table key value)
  (%expect-mutable table)
  (let ((entry (%find-entry table key)) (size (+ (hash-table-size table) 1)))
    (cond (entry (%set-entry-value! entry value))
          (else
           (when (> size (vector-length (%table-buckets table)))
             (%set-table-buckets! table
                                  (%fold-entries table
                                                 (lambda (entry new) (%link-entry! new entry))
                                                 (make-vector (* 2 size) '()))))
           (%link-entry! (%table-buckets table) (%make-entry ((%table-hash table) key) key value))
           (%set-table-size! table size)))))

;; Says whether the key was there.
(define (%table-delete! table key)
  (%expect-mutable table)
  (let ((entry (%find-entry table key)) (buckets (%table-buckets table)))
    (and entry
         (let ((index (%bucket-index buckets (%entry-code entry))))
           (vector-set! buckets index (delete entry (vector-ref buckets index) eq?))
           (%set-table-size! table (- (hash-table-size table) 1))
           #t))))

(define (%table-clear! table)
  (%expect-mutable table)
  (%set-table-buckets! table (make-vector 8 '()))
  (%set-table-size! table 0))

(define (%table-copy table mutable?)
  (let ((copy (%table-like table)))
    (%fold-table table (lambda (key value state) (%table-set! copy key value)) #f)
    (%set-table-mutable! copy (and mutable? #t))
    copy))

;; Of two entries with one key, the first counts.
(define (%table-fill! table entries)
  (for-each (lambda (entry) (%table-set! table (car entry) (cdr entry))) (reverse entries))
  table)
