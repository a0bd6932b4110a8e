;;; SRFI 125, where it differs from SRFI 69 or goes beyond it.

(define (%table-by how more)
  (cond ((comparator? how)
         (%new-table (comparator-equality-predicate how)
                     (comparator-hash-function how)
                     (comparator-hash-function how)))
        ((and (pair? more) (procedure? (car more))) (%new-table how (car more) (car more)))
        (else (%table-for how))))

(define (125:make-hash-table how . more) (%table-by how more))

(define (125:alist->hash-table entries how . more) (%table-fill! (%table-by how more) entries))

(define (hash-table comparator . items)
  (let ((table (%table-by comparator '())))
    (%table-set-all! table items)
    table))

(define (hash-table-unfold stop? entry next seed how . more)
  (do ((table (%table-by how more)) (seed seed (next seed)))
      ((stop? seed) table)
    (let-values (((key value) (entry seed))) (%table-set! table key value))))

(define (%table-set-all! table items)
  (cond ((not (pair? items)) (if #f #f))
        ((pair? (cdr items))
         (%table-set! table (car items) (cadr items))
         (%table-set-all! table (cddr items)))
        (else (%refuse "a value for each key" (car items)))))

(define 125:hash-table-set!
  (case-lambda
    ((table key value) (%table-set! table key value))
    ((table . items) (%table-set-all! table items))))

(define (125:hash-table-delete! table . keys)
  (count (lambda (key) (%table-delete! table key)) keys))

(define hash-table-contains? hash-table-exists?)

(define (hash-table-empty? table) (= (hash-table-size table) 0))

(define (hash-table-mutable? table) (%table-mutable? table))

(define (hash-table=? comparator table other)
  (and (= (hash-table-size table) (hash-table-size other))
       (%fold-table table
                    (lambda (key value same?)
                      (let ((entry (and same? (%find-entry other key))))
                        (and entry (=? comparator value (%entry-value entry)))))
                    #t)))

(define (hash-table-intern! table key fail)
  (let ((entry (%find-entry table key)))
    (if entry (%entry-value entry) (let ((value (fail))) (%table-set! table key value) value))))

(define (hash-table-pop! table)
  (let ((entry (%fold-entries table (lambda (entry found) entry) #f)))
    (unless entry (%refuse "a table that is not empty" table))
    (%table-delete! table (%entry-key entry))
    (values (%entry-key entry) (%entry-value entry))))

(define (hash-table-clear! table) (%table-clear! table))

(define (hash-table-entries table) (values (hash-table-keys table) (hash-table-values table)))

(define (hash-table-find f table fail)
  (or (%fold-table table (lambda (key value found) (or found (f key value))) #f) (fail)))

(define (hash-table-count f table)
  (%fold-table table (lambda (key value total) (if (f key value) (+ total 1) total)) 0))

(define (hash-table-map f table)
  (let ((new (%table-like table)))
    (hash-table-walk table (lambda (key value) (%table-set! new key (f value))))
    new))

;; These take their arguments in either SRFI's order.
(define (hash-table-for-each a b) (if (hash-table? a) (hash-table-walk a b) (hash-table-walk b a)))

(define 125:hash-table-walk hash-table-for-each)

(define (125:hash-table-fold a b c) (if (hash-table? a) (%fold-table a b c) (%fold-table c a b)))

(define (hash-table-map! f table)
  (hash-table-walk table (lambda (key value) (%table-set! table key (f key value)))))

(define (hash-table-map->list f table)
  (%fold-table table (lambda (key value all) (cons (f key value) all)) '()))

(define (hash-table-prune! drop? table)
  (hash-table-walk table (lambda (key value) (when (drop? key value) (%table-delete! table key)))))

(define (hash-table-empty-copy table) (%table-like table))

(define hash-table-union! hash-table-merge!)

(define (hash-table-intersection! table other)
  (hash-table-prune! (lambda (key value) (not (%find-entry other key))) table)
  table)

(define (hash-table-difference! table other)
  (hash-table-prune! (lambda (key value) (%find-entry other key)) table)
  table)

(define (hash-table-xor! table other)
  (hash-table-walk other
                   (lambda (key value)
                     (unless (%table-delete! table key) (%table-set! table key value))))
  table)
