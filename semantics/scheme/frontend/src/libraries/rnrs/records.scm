;;; R6RS's `define-record-type`, once the expander has spelled out its names.
;;;
;;; A record of a child type is a record of the root type, whose last field holds a record of the
;;; child's own fields, and so on down. The type's name is a macro that tells a child what it needs:
;;; `(name (k . operands))` is `(k build extension (field ...) . operands)`, where
;;;
;;; - `(build part)` is the type's constructor for records that hold `part` as their child's,
;;; - `(extension object)` is the child's part of an object of the type, and otherwise #f,
;;; - the fields are those of the type and its ancestors.

(define-syntax %define-record
  (syntax-rules ()
    ((_ type make is? () () (field . procedures) ...)
     (%define-root type is? new (lambda (child) (lambda (field ...) (new field ... child)))
                   (define (make field ...) (new field ... #f))
                   (field . procedures) ...))
    ((_ type make is? () (protocol) (field . procedures) ...)
     (%define-root type is? new (lambda (child) (custom (lambda (field ...) (new field ... child))))
                   (begin (define custom protocol)
                          (define make (custom (lambda (field ...) (new field ... #f)))))
                   (field . procedures) ...))
    ((_ type make is? (parent) protocol . fields)
     (parent (%define-child type make is? protocol . fields)))))

(define-syntax %define-root
  (syntax-rules ()
    ((_ type is? new build constructor (field . procedures) ...)
     (begin
       (define-record-type type (new field ... %child) is? (field . procedures) ... (%child child))
       constructor
       (%define-type-name type build (lambda (object) (and (is? object) (child object)))
                          field ...)))))

(define-syntax %define-child
  (syntax-rules ()
    ((_ build extension (inherited ...) type make is? () (field . procedures) ...)
     (%define-part extension (inherited ...) type make is? new
                   (lambda (child)
                     (lambda (inherited ... field ...)
                       ((build (new field ... child)) inherited ...)))
                   (begin)
                   (field . procedures) ...))
    ((_ build extension (inherited ...) type make is? (protocol) (field . procedures) ...)
     (%define-part extension (inherited ...) type make is? new
                   (lambda (child)
                     (custom (lambda arguments
                               (lambda (field ...)
                                 (%apply (build (new field ... child)) arguments)))))
                   (define custom protocol)
                   (field . procedures) ...))))

(define-syntax %define-part
  (syntax-rules ()
    ((_ extension inherited type make is? new build protocol (field . procedures) ...)
     (%name-part-fields ((field . procedures) ...) ()
                        extension inherited type make is? new build protocol))))

;; Gives each field an accessor and a modifier of the part, to go with those of the whole record.
(define-syntax %name-part-fields
  (syntax-rules ()
    ((_ ((field . procedures) . more) (done ...) . rest)
     (%name-part-fields more (done ... (field get set procedures)) . rest))
    ((_ () ((field get set procedures) ...)
        extension (inherited ...) type make is? new build protocol)
     (begin
       (define-record-type type (new field ... %child) part? (field get set) ... (%child child))
       (define (is? object) (part? (extension object)))
       (%define-part-procedures extension part? get set . procedures) ...
       protocol
       (define make (build #f))
       (%define-type-name type
                          build
                          (lambda (object)
                            (let ((part (extension object))) (and (part? part) (child part))))
                          inherited ... field ...)))))

;; The predicate is a procedure, from which an analysis learns nothing. So a record of another type
;; raises an error here, which is no finding, where the root's accessors would fail.
(define-syntax %define-part-procedures
  (syntax-rules ()
    ((_ extension part? get set accessor modifier ...)
     (begin
       (define (accessor record)
         (let ((part (extension record)))
           (if (part? part) (get part) (%wrong-record 'accessor record))))
       (define (modifier record value)
         (let ((part (extension record)))
           (if (part? part) (set part value) (%wrong-record 'modifier record))))
       ...))))

(define (%wrong-record who record)
  (error (string-append "`" (symbol->string who) "` expects a record of its type, and got") record))

(define-syntax %define-type-name
  (syntax-rules ()
    ((_ type build extension field ...)
     (define-syntax type
       (syntax-rules () ((_ (k . operands)) (k build extension (field ...) . operands)))))))

;;; The words of the form, which a library may export again

(define-syntax %misplaced
  (syntax-rules () ((_ word) (syntax-error "only `define-record-type` may hold" word))))

(define-syntax fields (syntax-rules () ((_ . operands) (%misplaced fields))))
(define-syntax mutable (syntax-rules () ((_ . operands) (%misplaced mutable))))
(define-syntax immutable (syntax-rules () ((_ . operands) (%misplaced immutable))))
(define-syntax parent (syntax-rules () ((_ . operands) (%misplaced parent))))
(define-syntax protocol (syntax-rules () ((_ . operands) (%misplaced protocol))))
(define-syntax sealed (syntax-rules () ((_ . operands) (%misplaced sealed))))
(define-syntax opaque (syntax-rules () ((_ . operands) (%misplaced opaque))))
(define-syntax nongenerative (syntax-rules () ((_ . operands) (%misplaced nongenerative))))
(define-syntax parent-rtd (syntax-rules () ((_ . operands) (%misplaced parent-rtd))))
