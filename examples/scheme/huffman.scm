;;; Huffman coding: count the characters of a text, build the tree, encode, and decode again.

(define-record-type leaf (make-leaf char weight) leaf? (char leaf-char) (weight leaf-weight))

(define-record-type branch
  (make-branch left right weight)
  branch?
  (left branch-left)
  (right branch-right)
  (weight branch-weight))

(define (weight tree)
  (if (leaf? tree) (leaf-weight tree) (branch-weight tree)))

;;; A skew heap of trees, lightest first. The empty heap is #f.

(define-record-type heap
  (make-heap top left right)
  heap?
  (top heap-top)
  (left heap-left)
  (right heap-right))

(define (merge a b)
  (cond ((not a) b)
        ((not b) a)
        ((<= (weight (heap-top a)) (weight (heap-top b)))
         (make-heap (heap-top a) (merge (heap-right a) b) (heap-left a)))
        (else (merge b a))))

(define (insert tree heap)
  (merge (make-heap tree #f #f) heap))

(define (without-top heap)
  (merge (heap-left heap) (heap-right heap)))

;;; The tree of a text.

(define (count-characters text)
  (let ((counts '()))
    (string-for-each
     (lambda (char)
       (let ((entry (assv char counts)))
         (if entry
             (set-cdr! entry (+ (cdr entry) 1))
             (set! counts (cons (cons char 1) counts)))))
     text)
    counts))

(define (leaves counts)
  (do ((counts counts (cdr counts))
       (heap #f (insert (make-leaf (caar counts) (cdar counts)) heap)))
      ((null? counts) heap)))

(define (build-tree heap)
  (unless heap
    (error "the text is empty"))
  (let ((lightest (heap-top heap))
        (others (without-top heap)))
    (if others
        (let* ((next (heap-top others))
               (both (make-branch lightest next (+ (weight lightest) (weight next)))))
          (build-tree (insert both (without-top others))))
        lightest)))

;;; Codes are lists of bits.

(define (code-table tree)
  (let walk ((tree tree) (path '()) (table '()))
    (if (leaf? tree)
        (cons (cons (leaf-char tree) (reverse path)) table)
        (walk (branch-left tree)
              (cons 0 path)
              (walk (branch-right tree) (cons 1 path) table)))))

(define (encode text tree)
  (let ((table (code-table tree)))
    (define (code-of char)
      (cond ((assv char table) => cdr)
            (else (error "no code for" char))))
    (apply append (map code-of (string->list text)))))

(define (decode bits root)
  (let follow ((bits bits) (tree root) (chars '()))
    (cond ((leaf? tree) (follow bits root (cons (leaf-char tree) chars)))
          ((null? bits) (list->string (reverse chars)))
          ((zero? (car bits)) (follow (cdr bits) (branch-left tree) chars))
          (else (follow (cdr bits) (branch-right tree) chars)))))

(define (depth tree)
  (if (leaf? tree)
      0
      (+ 1 (max (depth (branch-left tree)) (depth (branch-right tree))))))

(define (report text)
  (let* ((tree (build-tree (leaves (count-characters text))))
         (bits (encode text tree)))
    (unless (string=? (decode bits tree) text)
      (error "the text came back changed" text))
    (for-each display
              (list (* 8 (string-length text)) " bits become " (length bits)
                    "; the longest code has " (depth tree)))
    (newline)))

(report "abracadabra")
(report "one semantics, and a stack of monads for each analysis")
