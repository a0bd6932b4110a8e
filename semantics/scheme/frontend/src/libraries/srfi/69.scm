;;; SRFI 69, with the optional arguments that SRFI 125 and MIT Scheme add to its procedures.

;; A hash function of this SRFI takes a bound. Further arguments are hints.
(define make-hash-table
  (case-lambda
    (() (%new-table equal? hash hash))
    ((same?) (%table-for same?))
    ((same? hash . hints)
     (if (procedure? hash)
         (%new-table same? (lambda (key) (hash key 1073741789)) hash)
         (%table-for same?)))))

(define alist->hash-table
  (case-lambda
    ((entries) (%table-fill! (%new-table equal? hash hash) entries))
    ((entries same?) (%table-fill! (%table-for same?) entries))
    ((entries same? hash . hints) (%table-fill! (make-hash-table same? hash) entries))))

(define hash-table-ref
  (case-lambda
    ((table key)
     (let ((entry (%find-entry table key)))
       (if entry (%entry-value entry) (%refuse "a key that is in the table" key))))
    ((table key fail)
     (let ((entry (%find-entry table key))) (if entry (%entry-value entry) (fail))))
    ((table key fail succeed)
     (let ((entry (%find-entry table key))) (if entry (succeed (%entry-value entry)) (fail))))))

(define (hash-table-ref/default table key default)
  (let ((entry (%find-entry table key))) (if entry (%entry-value entry) default)))

(define (hash-table-set! table key value) (%table-set! table key value))

(define (hash-table-delete! table key) (%table-delete! table key) (if #f #f))

(define (hash-table-exists? table key) (and (%find-entry table key) #t))

(define hash-table-update!
  (case-lambda
    ((table key f)
     (let ((entry (%find-entry table key)))
       (if entry
           (%table-set! table key (f (%entry-value entry)))
           (%refuse "a key that is in the table" key))))
    ((table key f fail)
     (let ((entry (%find-entry table key)))
       (%table-set! table key (f (if entry (%entry-value entry) (fail))))))
    ((table key f fail succeed)
     (let ((entry (%find-entry table key)))
       (%table-set! table key (f (if entry (succeed (%entry-value entry)) (fail))))))))

(define (hash-table-update!/default table key f default)
  (%table-set! table key (f (hash-table-ref/default table key default))))

(define (hash-table-keys table) (%fold-table table (lambda (key value keys) (cons key keys)) '()))

(define (hash-table-values table) (%fold-table table (lambda (key value all) (cons value all)) '()))

(define (hash-table->alist table) (%fold-table table alist-cons '()))

(define (hash-table-walk table f)
  (%expect-procedure f)
  (%fold-table table (lambda (key value state) (f key value) state) (if #f #f)))

(define (hash-table-fold table f seed)
  (%expect-procedure f)
  (%fold-table table f seed))

(define hash-table-copy (%defaulting (table) (mutable? #t) (%table-copy table #t)))

;; The SRFI leaves open which value a key of both tables gets. SRFI 125 says the first's.
(define (hash-table-merge! table other)
  (hash-table-walk other
                   (lambda (key value)
                     (unless (%find-entry table key) (%table-set! table key value))))
  table)
