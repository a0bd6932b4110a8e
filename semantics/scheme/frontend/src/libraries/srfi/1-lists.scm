;;; SRFI 1: making lists, and taking them apart.
;;;
;;; A procedure whose name ends in `!` may reuse its argument's pairs, and most of these do not.

;;; Constructors

(define (xcons d a) (cons a d))

(define (list-tabulate count f)
  (%expect-procedure f)
  (%expect-count count)
  (let loop ((index 0))
    (if (< index count) (let ((x (f index))) (cons x (loop (+ index 1)))) '())))

(define cons*
  (case-lambda
    ((a) a)
    ((a b) (cons a b))
    ((a b c) (cons a (cons b c)))
    ((a b c d) (cons a (cons b (cons c d))))
    ((a b c d . more)
     (cons* a b c (let loop ((x d) (more more))
                    (if (pair? more) (cons x (loop (car more) (cdr more))) x))))))

(define (circular-list first . others)
  (let ((xs (cons first others)))
    (set-cdr! (last-pair xs) xs)
    xs))

(define iota
  (case-lambda
    ((count) (%iota count 0 1))
    ((count start) (%iota count start 1))
    ((count start step) (%iota count start step))))

(define (%iota count start step)
  (%expect-count count)
  (do ((index (- count 1) (- index 1)) (xs '() (cons (+ start (* index step)) xs)))
      ((< index 0) xs)))

;;; Predicates

(define proper-list? list?)

(define (circular-list? object)
  (let race ((slow object) (fast object))
    (and (pair? slow)
         (pair? fast)
         (let ((next (cdr fast)))
           (and (pair? next)
                (or (eq? (cdr slow) (cdr next)) (race (cdr slow) (cdr next))))))))

(define (dotted-list? object) (not (or (list? object) (circular-list? object))))

(define (not-pair? object) (not (pair? object)))

(define (null-list? xs) (%ending (null? xs) xs))

(define (list= same? . lists)
  (%neighbours? (lambda (xs ys) (and (= (length xs) (length ys)) (every same? xs ys))) lists))

;; Whether each item stands in the relation to the next.
(define (%neighbours? related? items)
  (or (not (pair? items))
      (let loop ((this (car items)) (others (cdr items)))
        (or (not (pair? others))
            (and (related? this (car others)) (loop (car others) (cdr others)))))))

;;; Selectors

(define first car)
(define second cadr)
(define third caddr)
(define fourth cadddr)
(define (fifth xs) (list-ref xs 4))
(define (sixth xs) (list-ref xs 5))
(define (seventh xs) (list-ref xs 6))
(define (eighth xs) (list-ref xs 7))
(define (ninth xs) (list-ref xs 8))
(define (tenth xs) (list-ref xs 9))

(define (car+cdr pair) (values (car pair) (cdr pair)))

(define (take xs count)
  (%expect-count count)
  (let loop ((rest xs) (left count))
    (cond ((= left 0) '())
          ((pair? rest) (cons (car rest) (loop (cdr rest) (- left 1))))
          (else (%too-short xs count)))))

(define (drop xs count)
  (%expect-count count)
  (let loop ((rest xs) (left count))
    (cond ((= left 0) rest)
          ((pair? rest) (loop (cdr rest) (- left 1)))
          (else (%too-short xs count)))))

(define (%too-short xs count)
  (%expect-list xs)
  (%refuse (string-append "a list of at least " (number->string count) " elements") xs))

(define (take-right xs count)
  (let loop ((lag xs) (lead (drop xs count)))
    (if (and (pair? lead) (pair? lag)) (loop (cdr lag) (cdr lead)) lag)))

(define (drop-right xs count)
  (let loop ((lag xs) (lead (drop xs count)))
    (if (and (pair? lead) (pair? lag)) (cons (car lag) (loop (cdr lag) (cdr lead))) '())))

(define (split-at xs count) (values (take xs count) (drop xs count)))

(define take! take)
(define drop-right! drop-right)
(define split-at! split-at)

(define (last-pair xs)
  (let ((rest (cdr xs)))
    (if (pair? rest) (last-pair rest) xs)))

(define (last xs) (car (last-pair xs)))

;;; Length, appending and zipping

(define (length+ xs) (and (not (circular-list? xs)) (length xs)))

(define (concatenate lists) (reduce-right append '() lists))

;; Programs count on this one to change its arguments.
(define append!
  (case-lambda
    ((xs ys) (if (null? xs) ys (begin (set-cdr! (last-pair xs) ys) xs)))
    (lists (concatenate! lists))))

(define (concatenate! lists)
  (reduce-right (lambda (xs ys) (if (null? xs) ys (begin (set-cdr! (last-pair xs) ys) xs)))
                '()
                lists))

(define reverse! reverse)

(define (append-reverse xs tail) (fold cons tail xs))

(define append-reverse! append-reverse)

(define zip
  (case-lambda
    ((xs ys) (map (lambda (x y) (list x y)) xs ys))
    ((xs . more) (%apply map list xs more))))

(define (unzip1 rows) (map car rows))

(define (unzip2 rows) (values (map car rows) (map cadr rows)))

(define (unzip3 rows) (values (map car rows) (map cadr rows) (map caddr rows)))

(define (unzip4 rows) (values (map car rows) (map cadr rows) (map caddr rows) (map cadddr rows)))

(define (unzip5 rows)
  (values (map car rows) (map cadr rows) (map caddr rows) (map cadddr rows) (map fifth rows)))

;;; Association lists

(define (alist-cons key value entries) (cons (cons key value) entries))

(define (alist-copy entries)
  (map (lambda (entry) (if (pair? entry) (cons (car entry) (cdr entry)) entry)) entries))

(define alist-delete
  (%defaulting (key entries) (same? equal?)
    (remove (lambda (entry) (same? key (car entry))) entries)))

(define alist-delete! alist-delete)

;;; Lists as sets. `same?` gets its arguments in the order of the lists that they come from.

(define (%flipped f) (lambda (a b) (f b a)))

(define (%subset? same? xs ys) (every (lambda (x) (and (member x ys same?) #t)) xs))

(define (lset<= same? . sets) (%neighbours? (lambda (xs ys) (%subset? same? xs ys)) sets))

(define (lset= same? . sets)
  (%neighbours? (lambda (xs ys) (and (%subset? same? xs ys) (%subset? (%flipped same?) ys xs)))
                sets))

(define (%adjoin same? set items)
  (fold (lambda (x set) (if (member x set (%flipped same?)) set (cons x set))) set items))

(define (lset-adjoin same? set . items) (%adjoin same? set items))

(define (lset-union same? . sets)
  (reduce (lambda (ys xs) (if (null? xs) ys (%adjoin same? xs ys))) '() sets))

(define (lset-intersection same? set . others)
  (filter (lambda (x) (every (lambda (other) (member x other same?)) others)) set))

(define (%in-any? same? x sets) (any (lambda (set) (member x set same?)) sets))

(define (lset-difference same? set . others) (remove (lambda (x) (%in-any? same? x others)) set))

(define (lset-xor same? . sets)
  (reduce (lambda (ys xs)
            (append-reverse (remove (lambda (y) (member y xs (%flipped same?))) ys)
                            (remove (lambda (x) (member x ys same?)) xs)))
          '()
          sets))

(define (lset-diff+intersection same? set . others)
  (partition (lambda (x) (not (%in-any? same? x others))) set))

(define lset-union! lset-union)
(define lset-intersection! lset-intersection)
(define lset-difference! lset-difference)
(define lset-xor! lset-xor)
(define lset-diff+intersection! lset-diff+intersection)
