;;; Procedures that walk lists, vectors and strings with a procedure of the caller's.
;;;
;;; A clause checks its arguments before it calls anything, so that a wrong one is a certain error.
;;; A list may be circular, so only its start and its end are checked.
;;; A loop is entered only with pairs: an analysis then sees that a pair maps to a pair.

(define apply
  (case-lambda
    ((f arguments) (%apply f arguments))
    ((f a arguments) (%apply f a arguments))
    ((f a b arguments) (%apply f a b arguments))
    ((f a b c d . more)
     (%apply f a b c
             (let splice ((item d) (more more))
               (if (pair? more) (cons item (splice (car more) (cdr more))) item))))))

;; The result of a walk that has stopped at these tails, unless one shows its list to be improper.
(define-syntax %ending
  (syntax-rules ()
    ((_ result tail ...) (begin (%expect-list tail) ... result))))

;; The first elements of the lists, or #f if one of them has ended.
(define (%cars lists)
  (if (pair? lists)
      (let ((xs (car lists)) (others (%cars (cdr lists))))
        (if (pair? xs)
            (and others (cons (car xs) others))
            (%ending #f xs)))
      '()))

(define (%cdrs lists)
  (if (pair? lists)
      (let ((xs (car lists)))
        (cons (if (pair? xs) (cdr xs) xs) (%cdrs (cdr lists))))
      '()))

;; The result is built on the way back and never assigned, so a second return leaves the first alone.
(define map
  (case-lambda
    ((f xs)
     (%expect-procedure f)
     (%expect-list xs)
     (if (pair? xs)
         (let loop ((xs xs))
           (let* ((y (f (car xs))) (xs (cdr xs)))
             (cons y (if (pair? xs) (loop xs) (%ending '() xs)))))
         '()))
    ((f xs ys)
     (%expect-procedure f)
     (%expect-list xs)
     (%expect-list ys)
     (if (and (pair? xs) (pair? ys))
         (let loop ((xs xs) (ys ys))
           (let* ((z (f (car xs) (car ys))) (xs (cdr xs)) (ys (cdr ys)))
             (cons z (if (and (pair? xs) (pair? ys)) (loop xs ys) (%ending '() xs ys)))))
         '()))
    ((f xs ys zs . more)
     (%expect-procedure f)
     (%expect-list xs)
     (%expect-list ys)
     (%expect-list zs)
     (let loop ((xs xs) (ys ys) (zs zs) (more more))
       (if (and (pair? xs) (pair? ys) (pair? zs))
           (let ((others (%cars more)))
             (if others
                 (let ((w (%apply f (car xs) (car ys) (car zs) others)))
                   (cons w (loop (cdr xs) (cdr ys) (cdr zs) (%cdrs more))))
                 '()))
           (%ending '() xs ys zs))))))

(define for-each
  (case-lambda
    ((f xs)
     (%expect-procedure f)
     (%expect-list xs)
     (let loop ((xs xs))
       (if (pair? xs)
           (begin (f (car xs)) (loop (cdr xs)))
           (%ending (if #f #f) xs))))
    ((f xs ys)
     (%expect-procedure f)
     (%expect-list xs)
     (%expect-list ys)
     (let loop ((xs xs) (ys ys))
       (if (and (pair? xs) (pair? ys))
           (begin (f (car xs) (car ys)) (loop (cdr xs) (cdr ys)))
           (%ending (if #f #f) xs ys))))
    ((f xs ys zs . more)
     (%expect-procedure f)
     (%expect-list xs)
     (%expect-list ys)
     (%expect-list zs)
     (let loop ((xs xs) (ys ys) (zs zs) (more more))
       (if (and (pair? xs) (pair? ys) (pair? zs))
           (let ((others (%cars more)))
             (when others
               (%apply f (car xs) (car ys) (car zs) others)
               (loop (cdr xs) (cdr ys) (cdr zs) (%cdrs more))))
           (%ending (if #f #f) xs ys zs))))))

(define (%vectors->lists vectors)
  (if (pair? vectors) (cons (vector->list (car vectors)) (%vectors->lists (cdr vectors))) '()))

(define (%strings->lists strings)
  (if (pair? strings) (cons (string->list (car strings)) (%strings->lists (cdr strings))) '()))

(define vector-map
  (case-lambda
    ((f u) (%expect-procedure f) (list->vector (map f (vector->list u))))
    ((f u v) (%expect-procedure f) (list->vector (map f (vector->list u) (vector->list v))))
    ((f u v w . more)
     (list->vector
      (%apply map f (vector->list u) (vector->list v) (vector->list w) (%vectors->lists more))))))

;; Each element is read when its turn comes, since `f` may assign to those that follow.
(define vector-for-each
  (case-lambda
    ((f u)
     (%expect-procedure f)
     (%expect-vector u)
     (do ((i 0 (+ i 1))) ((>= i (vector-length u)))
       (f (vector-ref u i))))
    ((f u v)
     (%expect-procedure f)
     (%expect-vector u)
     (%expect-vector v)
     (do ((i 0 (+ i 1))) ((>= i (min (vector-length u) (vector-length v))))
       (f (vector-ref u i) (vector-ref v i))))
    ((f u v w . more)
     (%apply for-each f (vector->list u) (vector->list v) (vector->list w) (%vectors->lists more)))))

(define string-map
  (case-lambda
    ((f r) (%expect-procedure f) (list->string (map f (string->list r))))
    ((f r s) (%expect-procedure f) (list->string (map f (string->list r) (string->list s))))
    ((f r s t . more)
     (list->string
      (%apply map f (string->list r) (string->list s) (string->list t) (%strings->lists more))))))

(define string-for-each
  (case-lambda
    ((f r)
     (%expect-procedure f)
     (%expect-string r)
     (do ((i 0 (+ i 1))) ((>= i (string-length r)))
       (f (string-ref r i))))
    ((f r s) (%expect-procedure f) (for-each f (string->list r) (string->list s)))
    ((f r s t . more)
     (%apply for-each f (string->list r) (string->list s) (string->list t) (%strings->lists more)))))

(define member
  (case-lambda
    ((x xs) (%member x xs))
    ((x xs same?)
     (%expect-list xs)
     (%expect-procedure same?)
     (let loop ((xs xs))
       (cond ((not (pair? xs)) (%ending #f xs))
             ((same? x (car xs)) xs)
             (else (loop (cdr xs))))))))

(define assoc
  (case-lambda
    ((key entries) (%assoc key entries))
    ((key entries same?)
     (%expect-list entries)
     (%expect-procedure same?)
     (let loop ((entries entries))
       (if (pair? entries)
           (let ((entry (car entries)))
             (if (same? key (car entry)) entry (loop (cdr entries))))
           (%ending #f entries))))))
