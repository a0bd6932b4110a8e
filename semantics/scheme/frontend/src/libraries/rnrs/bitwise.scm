;;; R6RS: the bitwise operations that SRFI 151 has under other names, or with another order.

(define bitwise-length integer-length)
(define bitwise-first-bit-set first-set-bit)
(define bitwise-bit-field bit-field)
(define bitwise-arithmetic-shift arithmetic-shift)
(define bitwise-reverse-bit-field bit-field-reverse)

(define (bitwise-bit-count n) (if (< n 0) (bitwise-not (bit-count n)) (bit-count n)))
(define (bitwise-bit-set? n index) (bit-set? index n))
(define (bitwise-copy-bit n index bit) (copy-bit index n (= bit 1)))
(define (bitwise-copy-bit-field n start end field) (bit-field-replace n field start end))
(define (bitwise-rotate-bit-field n start end count) (bit-field-rotate n count start end))
(define (bitwise-arithmetic-shift-left n count) (%expect-count count) (arithmetic-shift n count))
(define (bitwise-arithmetic-shift-right n count)
  (%expect-count count)
  (arithmetic-shift n (- count)))
