;;; R6RS: bytevectors. The native order is little-endian.

(define-syntax endianness
  (syntax-rules (big little) ((_ big) 'big) ((_ little) 'little)))

(define (native-endianness) 'little)

(define rnrs:make-bytevector (%defaulting (size) (fill 0) (make-bytevector size (%octet fill))))

(define (%octet n) (if (<= -128 n -1) (+ n 256) n))

(define (bytevector=? a b) (and (= (bytevector-length a) (bytevector-length b)) (equal? a b)))

(define (bytevector-fill! bytes fill)
  (bytevector-copy! bytes 0 (make-bytevector (bytevector-length bytes) (%octet fill))))

(define (rnrs:bytevector-copy! source start target at count)
  (bytevector-copy! target at source start (+ start count)))

(define (bytevector->u8-list bytes)
  (list-tabulate (bytevector-length bytes) (lambda (index) (bytevector-u8-ref bytes index))))

(define (u8-list->bytevector octets) (%apply bytevector octets))

;; Where the byte of this weight stands, in an integer of `size` bytes at `index`.
(define (%byte-index index order size weight)
  (cond ((eq? order 'little) (+ index weight))
        ((eq? order 'big) (- (+ index size) weight 1))
        (else (%refuse "an endianness" order))))

(define (bytevector-uint-ref bytes index order size)
  (do ((weight (- size 1) (- weight 1))
       (n 0 (+ (* n 256) (bytevector-u8-ref bytes (%byte-index index order size weight)))))
      ((< weight 0) n)))

(define (bytevector-sint-ref bytes index order size)
  (mod0 (bytevector-uint-ref bytes index order size) (expt 256 size)))

(define (bytevector-uint-set! bytes index n order size)
  (unless (< -1 n (expt 256 size)) (%refuse "an integer that fits" n))
  (let ((octets (make-bytevector size)))
    (do ((weight 0 (+ weight 1)) (n n (quotient n 256)))
        ((= weight size) (bytevector-copy! bytes index octets))
      (bytevector-u8-set! octets (%byte-index 0 order size weight) (remainder n 256)))))

(define (bytevector-sint-set! bytes index n order size)
  (unless (= n (mod0 n (expt 256 size))) (%refuse "an integer that fits" n))
  (bytevector-uint-set! bytes index (mod n (expt 256 size)) order size))

(define (%integers-in bytes order size ref)
  (list-tabulate (/ (bytevector-length bytes) size) (lambda (i) (ref bytes (* i size) order size))))

(define (%bytes-of integers order size put!)
  (let ((bytes (make-bytevector (* size (length integers)))))
    (fold (lambda (n index) (put! bytes index n order size) (+ index size)) 0 integers)
    bytes))

(define (bytevector->uint-list bytes order size)
  (%integers-in bytes order size bytevector-uint-ref))
(define (bytevector->sint-list bytes order size)
  (%integers-in bytes order size bytevector-sint-ref))
(define (uint-list->bytevector ns order size) (%bytes-of ns order size bytevector-uint-set!))
(define (sint-list->bytevector ns order size) (%bytes-of ns order size bytevector-sint-set!))

(define (bytevector-s8-ref b i) (bytevector-sint-ref b i 'little 1))
(define (bytevector-s8-set! b i n) (bytevector-sint-set! b i n 'little 1))

(define (bytevector-u16-ref b i order) (bytevector-uint-ref b i order 2))
(define (bytevector-u16-set! b i n order) (bytevector-uint-set! b i n order 2))
(define (bytevector-u16-native-ref b i) (bytevector-uint-ref b i 'little 2))
(define (bytevector-u16-native-set! b i n) (bytevector-uint-set! b i n 'little 2))

(define (bytevector-s16-ref b i order) (bytevector-sint-ref b i order 2))
(define (bytevector-s16-set! b i n order) (bytevector-sint-set! b i n order 2))
(define (bytevector-s16-native-ref b i) (bytevector-sint-ref b i 'little 2))
(define (bytevector-s16-native-set! b i n) (bytevector-sint-set! b i n 'little 2))

(define (bytevector-u32-ref b i order) (bytevector-uint-ref b i order 4))
(define (bytevector-u32-set! b i n order) (bytevector-uint-set! b i n order 4))
(define (bytevector-u32-native-ref b i) (bytevector-uint-ref b i 'little 4))
(define (bytevector-u32-native-set! b i n) (bytevector-uint-set! b i n 'little 4))

(define (bytevector-s32-ref b i order) (bytevector-sint-ref b i order 4))
(define (bytevector-s32-set! b i n order) (bytevector-sint-set! b i n order 4))
(define (bytevector-s32-native-ref b i) (bytevector-sint-ref b i 'little 4))
(define (bytevector-s32-native-set! b i n) (bytevector-sint-set! b i n 'little 4))

(define (bytevector-u64-ref b i order) (bytevector-uint-ref b i order 8))
(define (bytevector-u64-set! b i n order) (bytevector-uint-set! b i n order 8))
(define (bytevector-u64-native-ref b i) (bytevector-uint-ref b i 'little 8))
(define (bytevector-u64-native-set! b i n) (bytevector-uint-set! b i n 'little 8))

(define (bytevector-s64-ref b i order) (bytevector-sint-ref b i order 8))
(define (bytevector-s64-set! b i n order) (bytevector-sint-set! b i n order 8))
(define (bytevector-s64-native-ref b i) (bytevector-sint-ref b i 'little 8))
(define (bytevector-s64-native-set! b i n) (bytevector-sint-set! b i n 'little 8))

(%lacking bytevector-ieee-single-ref bytevector-ieee-single-set! bytevector-ieee-single-native-ref
          bytevector-ieee-single-native-set! bytevector-ieee-double-ref bytevector-ieee-double-set!
          bytevector-ieee-double-native-ref bytevector-ieee-double-native-set!
          string->utf16 string->utf32 utf16->string utf32->string)
