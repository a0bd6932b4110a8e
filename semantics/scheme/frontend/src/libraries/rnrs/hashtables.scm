;;; R6RS: hash tables.

(define make-eq-hashtable (%defaulting () (capacity 0) (%new-table eq? %eqv-hash #f)))
(define make-eqv-hashtable (%defaulting () (capacity 0) (%new-table eqv? %eqv-hash #f)))

(define make-hashtable
  (%defaulting (hash same?) (capacity 0) (%expect-procedure hash) (%new-table same? hash hash)))

(define hashtable? hash-table?)
(define hashtable-size hash-table-size)
(define hashtable-ref hash-table-ref/default)
(define hashtable-set! hash-table-set!)
(define hashtable-delete! hash-table-delete!)
(define hashtable-contains? hash-table-exists?)
(define hashtable-update! hash-table-update!/default)
(define hashtable-equivalence-function hash-table-equivalence-function)
(define hashtable-hash-function hash-table-hash-function)
(define hashtable-mutable? hash-table-mutable?)

(define hashtable-copy (%defaulting (table) (mutable? #f) (%table-copy table mutable?)))
(define hashtable-clear! (%defaulting (table) (capacity 0) (%table-clear! table)))

(define (hashtable-keys table) (list->vector (hash-table-keys table)))

(define (hashtable-entries table)
  (values (hashtable-keys table) (list->vector (hash-table-values table))))

(define (equal-hash object) (%equal-hash object))
