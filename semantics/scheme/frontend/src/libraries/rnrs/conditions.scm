;;; R6RS: conditions. An error object counts as a compound condition, so R6RS's handlers can look
;;; into the failure of a built-in.

;; `types` names the standard type and its ancestors, and `value` is its field if it has one. A
;; type of the program's keeps its own fields in `child`, as `records.scm` describes.
(define-record-type <simple-condition>
  (%make-condition types value child)
  %simple-condition?
  (types %condition-types)
  (value %condition-value)
  (child %condition-child))

(define-record-type <condition> (%make-compound parts) %compound? (parts %compound-parts))

(define-syntax %simple
  (syntax-rules () ((_ (type ...) value child) (%make-condition (list 'type ...) value child))))

(define (condition . conditions) (%make-compound (append-map simple-conditions conditions)))

(define (condition? object)
  (or (%simple-condition? object) (%compound? object) (error-object? object)))

(define (simple-conditions object)
  (if (condition? object) (%parts object) (%refuse "a condition" object)))

(define (%parts object)
  (cond ((%simple-condition? object) (list object))
        ((%compound? object) (%compound-parts object))
        ((error-object? object)
         (let* ((kind (%error-kind object))
                (type (if (pair? kind) (car kind) kind))
                (text (list (make-message-condition (error-object-message object))
                            (make-irritants-condition (error-object-irritants object)))))
           (cons (cond ((and (eq? type 'error) (not (%error-place object))) (make-error))
                       ((eq? type 'file) (make-i/o-error))
                       ((eq? type 'read) (make-lexical-violation))
                       (else (make-assertion-violation)))
                 (if (and (pair? kind) (cdr kind))
                     (cons (make-who-condition (cdr kind)) text)
                     text))))
        (else '())))

(define (%with-contents object)
  (cons object (filter-map %condition-value (%parts object))))

(define (%part-where wanted? object what)
  (or (find wanted? (%parts object)) (%refuse what object)))

(define (%of-type type) (lambda (part) (and (memq type (%condition-types part)) #t)))

(define (%has-type? type object) (any (%of-type type) (%parts object)))

(define (%value-of type object)
  (%condition-value (%part-where (%of-type type) object "a condition of its type")))

(define-syntax %condition-type
  (syntax-rules ()
    ((_ (k . operands) types)
     (k (lambda (child) (lambda () (%simple types #f child))) %child-of-condition () . operands))
    ((_ (k . operands) types field)
     (k (lambda (child) (lambda (field) (%simple types field child)))
        %child-of-condition (field) . operands))))

(define (%child-of-condition object) (and (%simple-condition? object) (%condition-child object)))

(define-syntax define-condition-type
  (syntax-rules ()
    ((_ type parent make is? field ...)
     (%define-condition-type (field ...) () type parent make is?))))

(define-syntax %define-condition-type
  (syntax-rules ()
    ((_ ((field accessor) . more) (done ...) . rest)
     (%define-condition-type more (done ... (slot get accessor)) . rest))
    ((_ () ((slot get accessor) ...) type parent make is?)
     (begin
       (%define-record type make simple? (parent) () (slot get) ...)
       (define (is? object) (any simple? (%parts object)))
       (define (accessor object) (get (%part-where simple? object "a condition of its type")))
       ...))))

(%lacking condition-predicate condition-accessor make-syntax-violation syntax-violation-form
          syntax-violation-subform)

;;; The standard types

(define-syntax &condition (syntax-rules () ((_ use) (%condition-type use ()))))

(define-syntax &message (syntax-rules () ((_ use) (%condition-type use (message) value))))
(define (make-message-condition value) (%simple (message) value #f))
(define (message-condition? object) (%has-type? 'message object))
(define (condition-message object) (%value-of 'message object))

(define-syntax &irritants (syntax-rules () ((_ use) (%condition-type use (irritants) value))))
(define (make-irritants-condition value) (%simple (irritants) value #f))
(define (irritants-condition? object) (%has-type? 'irritants object))
(define (condition-irritants object) (%value-of 'irritants object))

(define-syntax &who (syntax-rules () ((_ use) (%condition-type use (who) value))))
(define (make-who-condition value) (%simple (who) value #f))
(define (who-condition? object) (%has-type? 'who object))
(define (condition-who object) (%value-of 'who object))

(define-syntax &warning (syntax-rules () ((_ use) (%condition-type use (warning)))))
(define (make-warning) (%simple (warning) #f #f))
(define (warning? object) (%has-type? 'warning object))

(define-syntax &serious (syntax-rules () ((_ use) (%condition-type use (serious)))))
(define (make-serious-condition) (%simple (serious) #f #f))
(define (serious-condition? object) (%has-type? 'serious object))

(define-syntax &error (syntax-rules () ((_ use) (%condition-type use (error serious)))))
(define (make-error) (%simple (error serious) #f #f))
(define (rnrs:error? object) (%has-type? 'error object))

(define-syntax &violation (syntax-rules () ((_ use) (%condition-type use (violation serious)))))
(define (make-violation) (%simple (violation serious) #f #f))
(define (violation? object) (%has-type? 'violation object))

(define-syntax &assertion
  (syntax-rules () ((_ use) (%condition-type use (assertion violation serious)))))
(define (make-assertion-violation) (%simple (assertion violation serious) #f #f))
(define (assertion-violation? object) (%has-type? 'assertion object))

(define-syntax &non-continuable
  (syntax-rules () ((_ use) (%condition-type use (non-continuable violation serious)))))
(define (make-non-continuable-violation) (%simple (non-continuable violation serious) #f #f))
(define (non-continuable-violation? object) (%has-type? 'non-continuable object))

(define-syntax &implementation-restriction
  (syntax-rules () ((_ use) (%condition-type use (restriction violation serious)))))
(define (make-implementation-restriction-violation) (%simple (restriction violation serious) #f #f))
(define (implementation-restriction-violation? object) (%has-type? 'restriction object))

(define-syntax &lexical
  (syntax-rules () ((_ use) (%condition-type use (lexical violation serious)))))
(define (make-lexical-violation) (%simple (lexical violation serious) #f #f))
(define (lexical-violation? object) (%has-type? 'lexical object))

(define-syntax &undefined
  (syntax-rules () ((_ use) (%condition-type use (undefined violation serious)))))
(define (make-undefined-violation) (%simple (undefined violation serious) #f #f))
(define (undefined-violation? object) (%has-type? 'undefined object))

(define-syntax &i/o (syntax-rules () ((_ use) (%condition-type use (i/o error serious)))))
(define (make-i/o-error) (%simple (i/o error serious) #f #f))
(define (i/o-error? object) (%has-type? 'i/o object))

(define (syntax-violation? object) (%has-type? 'syntax object))
