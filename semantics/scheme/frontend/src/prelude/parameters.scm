;;; Parameters.

;; Given one value, a parameter takes it for good, as in most Schemes. Given one of these, which no
;; program can make, and #f, it returns a thunk that swaps its value with the new one.
(define-record-type <parameterization>
  (%make-parameterization value)
  %parameterization?
  (value %parameterization-value))

(define (%parameter value convert)
  (case-lambda
    (() value)
    ((new) (set! value (convert new)))
    ((request unused)
     (let ((other (convert (%parameterization-value request))))
       (lambda ()
         (let ((old value))
           (set! value other)
           (set! other old)))))))

(define make-parameter
  (case-lambda
    ((value) (%parameter value (lambda (value) value)))
    ((value convert) (%expect-procedure convert) (%parameter (convert value) convert))))

;; The first few parameters each have a call of their own, or an analysis would give every one of
;; them every value.
(define (%parameterize parameters news thunk)
  (let* ((swaps
          (%apply (case-lambda
                    ((p) (list (p (%make-parameterization (car news)) #f)))
                    ((p q) (list (p (%make-parameterization (car news)) #f)
                                 (q (%make-parameterization (cadr news)) #f)))
                    ((p q r . others)
                     (cons (p (%make-parameterization (car news)) #f)
                           (cons (q (%make-parameterization (cadr news)) #f)
                                 (cons (r (%make-parameterization (caddr news)) #f)
                                       (map (lambda (p new) (p (%make-parameterization new) #f))
                                            others
                                            (cdddr news))))))
                    (() '()))
                  parameters))
         (enter (lambda ()
                  (let loop ((swaps swaps))
                    (when (pair? swaps) ((car swaps)) (loop (cdr swaps))))))
         (leave (lambda ()
                  (let loop ((swaps swaps))
                    (when (pair? swaps) (loop (cdr swaps)) ((car swaps)))))))
    (dynamic-wind enter thunk leave)))
