;;; R6RS: the libraries and the names that are not taken.

(define-syntax syntax-case (syntax-rules () ((_ . operands) (%syntax-case))))
(define-syntax syntax (syntax-rules () ((_ . operands) (%syntax))))
(define-syntax with-syntax (syntax-rules () ((_ . operands) (%with-syntax))))
(define-syntax quasisyntax (syntax-rules () ((_ . operands) (%quasisyntax))))
(define-syntax unsyntax (syntax-rules () ((_ . operands) (%unsyntax))))
(define-syntax unsyntax-splicing (syntax-rules () ((_ . operands) (%unsyntax-splicing))))
(define-syntax identifier-syntax (syntax-rules () ((_ . operands) (%identifier-syntax))))
(define-syntax define-enumeration (syntax-rules () ((_ . operands) (%define-enumeration))))
(define-syntax record-type-descriptor (syntax-rules () ((_ . operands) (%record-type-descriptor))))
(define-syntax record-constructor-descriptor
  (syntax-rules () ((_ . operands) (%record-constructor-descriptor))))

(%lacking %syntax-case %syntax %with-syntax %quasisyntax %unsyntax %unsyntax-splicing
          %identifier-syntax %define-enumeration %record-type-descriptor
          %record-constructor-descriptor)

(%lacking make-record-type-descriptor make-record-constructor-descriptor record-type-descriptor?
          record-constructor record-predicate record-accessor record-mutator record? record-rtd
          record-type-name record-type-parent record-type-uid record-type-generative?
          record-type-sealed? record-type-opaque? record-type-field-names record-field-mutable?)

(%lacking make-enumeration enum-set-universe enum-set-indexer enum-set-constructor enum-set->list
          enum-set-member? enum-set-subset? enum-set=? enum-set-union enum-set-intersection
          enum-set-difference enum-set-complement enum-set-projection)

(%lacking identifier? bound-identifier=? free-identifier=? syntax->datum datum->syntax
          generate-temporaries make-variable-transformer syntax-violation)

(%lacking char-titlecase char-title-case? char-general-category string-titlecase
          string-normalize-nfc string-normalize-nfd string-normalize-nfkc string-normalize-nfkd)

(%lacking i/o-read-error? i/o-write-error? i/o-port-error? i/o-filename-error? i/o-error-port
          i/o-error-filename i/o-file-does-not-exist-error? i/o-file-already-exists-error?
          i/o-file-protection-error? i/o-file-is-read-only-error? i/o-invalid-position-error?
          i/o-decoding-error? i/o-encoding-error? make-i/o-read-error make-i/o-write-error
          make-i/o-port-error make-i/o-filename-error native-eol-style buffer-mode?
          output-port-buffer-mode transcoder-codec transcoder-eol-style
          transcoder-error-handling-mode)
