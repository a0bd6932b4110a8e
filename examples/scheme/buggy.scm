;;; A shopping basket with two mistakes, for `aam check` to find.

(define prices '((apple . 3) (bread . 5) (cheese . 12)))

(define (price-of item)
  (let ((entry (assq item prices)))
    (if entry (cdr entry) #f)))

(define (total basket)
  (if (null? basket)
      0
      (+ (price-of (car basket)) (total (cdr basket)))))

(define (receipt amount)
  (string-append "Total: " amount))

(define (discount amount)
  (* amount 9/10))

(display (receipt (total (list 'apple 'cheese (read)))))
