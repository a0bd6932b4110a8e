;;; SRFI 151: bitwise operations, on integers in two's complement.

(%primitives bitwise-ior bitwise-xor arithmetic-shift bit-count integer-length)

(define (bitwise-eqv . integers) (fold (lambda (a b) (bitwise-not (bitwise-xor a b))) -1 integers))
(define (bitwise-nand a b) (bitwise-not (bitwise-and a b)))
(define (bitwise-nor a b) (bitwise-not (bitwise-ior a b)))
(define (bitwise-andc1 a b) (bitwise-and (bitwise-not a) b))
(define (bitwise-andc2 a b) (bitwise-and a (bitwise-not b)))
(define (bitwise-orc1 a b) (bitwise-ior (bitwise-not a) b))
(define (bitwise-orc2 a b) (bitwise-ior a (bitwise-not b)))

(define (bitwise-if mask ones zeros)
  (bitwise-ior (bitwise-and mask ones) (bitwise-andc1 mask zeros)))

;;; Single bits

(define (bit-set? index n)
  (%expect-count index)
  (odd? (arithmetic-shift n (- index))))

(define (copy-bit index n set?) (bitwise-if (%field-mask index (+ index 1)) (if set? -1 0) n))

(define (bit-swap i j n) (copy-bit j (copy-bit i n (bit-set? j n)) (bit-set? i n)))

(define (any-bit-set? mask n) (not (zero? (bitwise-and mask n))))

(define (every-bit-set? mask n) (= mask (bitwise-and mask n)))

(define (first-set-bit n) (if (zero? n) -1 (integer-length (bitwise-andc2 (- n 1) n))))

;;; Fields, from the bit `start` to just before the bit `end`

(define (%field-mask start end)
  (%expect-count start)
  (%expect-count (- end start))
  (arithmetic-shift (bitwise-not (arithmetic-shift -1 (- end start))) start))

(define (bit-field n start end)
  (arithmetic-shift (bitwise-and n (%field-mask start end)) (- start)))

(define (bit-field-any? n start end) (any-bit-set? (%field-mask start end) n))

(define (bit-field-every? n start end) (every-bit-set? (%field-mask start end) n))

(define (bit-field-clear n start end) (bitwise-andc2 n (%field-mask start end)))

(define (bit-field-set n start end) (bitwise-ior n (%field-mask start end)))

(define (bit-field-replace n field start end)
  (bitwise-if (%field-mask start end) (arithmetic-shift field start) n))

(define (bit-field-replace-same n source start end) (bitwise-if (%field-mask start end) source n))

(define (bit-field-rotate n count start end)
  (let* ((width (- end start))
         (field (bit-field n start end))
         (by (if (= width 0) 0 (modulo count width))))
    (bit-field-replace n
                       (bitwise-ior (arithmetic-shift field by)
                                    (arithmetic-shift field (- by width)))
                       start
                       end)))

(define (bit-field-reverse n start end)
  (let ((field (bits->list (bit-field n start end) (- end start))))
    (bit-field-replace n (list->bits (reverse field)) start end)))

;;; Bits as booleans, the lowest first

(define bits->list
  (%defaulting (n) (size (integer-length n))
    (list-tabulate size (lambda (index) (bit-set? index n)))))

(define bits->vector (%defaulting (n) (size (integer-length n)) (list->vector (bits->list n size))))

(define (list->bits flags) (fold-right (lambda (flag n) (+ n n (if flag 1 0))) 0 flags))

(define (vector->bits flags) (list->bits (vector->list flags)))

(define (bits . flags) (list->bits flags))

(define (bitwise-fold f seed n) (fold f seed (bits->list n)))

(define (bitwise-for-each f n) (for-each f (bits->list n)))

(define (bitwise-unfold stop? flag next seed) (list->bits (unfold stop? flag next seed)))

(define (make-bitwise-generator n)
  (%expect-number n)
  (lambda ()
    (let ((set? (odd? n)))
      (set! n (arithmetic-shift n -1))
      set?)))
