;;; MIT Scheme's procedures on symbols, characters and strings.

(define (symbol<? a b) (string<? (symbol->string a) (symbol->string b)))

(define (symbol-append . symbols)
  (string->symbol (%apply string-append (map symbol->string symbols))))

(define (intern name) (string->symbol (string-foldcase name)))

;; Every symbol is interned, so a new one has a name that no program would write.
(define %symbols-made 0)

(define (string->uninterned-symbol name)
  (set! %symbols-made (+ %symbols-made 1))
  (string->symbol (string-append "#[" name " " (number->string %symbols-made) "]")))

(define generate-uninterned-symbol (%defaulting () (prefix #f) (string->uninterned-symbol "g")))

(define (char-ascii? c) (< (char->integer c) 128))

(define char->digit
  (%defaulting (c) (radix 10)
    (and (or (char-numeric? c) (char-alphabetic? c)) (string->number (string c) radix))))

(define digit->char
  (%defaulting (digit) (radix 10)
    (and (< -1 digit radix) (string-ref (number->string digit radix) 0))))

(define (char->string c) (string c))

(define (string-null? s) (= (string-length s) 0))
(define (string-head s end) (string-copy s 0 end))
(define (string-tail s start) (string-copy s start))
(define (string-reverse s) (list->string (reverse (string->list s))))

(define string-pad-left
  (%defaulting (s size) (padding #\space)
    (let ((extra (- size (string-length s))))
      (if (< extra 0) (string-tail s (- extra)) (string-append (make-string extra padding) s)))))

(define string-pad-right
  (%defaulting (s size) (padding #\space)
    (let ((extra (- size (string-length s))))
      (if (< extra 0) (string-head s size) (string-append s (make-string extra padding))))))

(define (%occurs-at? pattern s start)
  (let ((end (+ start (string-length pattern))))
    (and (>= start 0) (<= end (string-length s)) (string=? pattern (substring s start end)))))

(define (string-prefix? prefix s) (%occurs-at? prefix s 0))

(define (string-suffix? suffix s)
  (%occurs-at? suffix s (- (string-length s) (string-length suffix))))

(define string-search-forward
  (%defaulting (pattern s) (start 0)
    (let loop ((start start))
      (and (<= start (string-length s))
           (if (%occurs-at? pattern s start) start (loop (+ start 1)))))))

;; Gives the end of the last occurrence.
(define (string-search-backward pattern s end)
  (and (>= end (string-length pattern))
       (if (%occurs-at? pattern s (- end (string-length pattern)))
           end
           (string-search-backward pattern s (- end 1)))))

(define (string-search-all pattern s)
  (filter (lambda (start) (%occurs-at? pattern s start)) (iota (+ (string-length s) 1))))

(define (substring? pattern s) (and (string-search-forward pattern s) #t))

(define (%char-matcher wanted) (if (char? wanted) (lambda (c) (char=? c wanted)) wanted))

(define string-index
  (%ranged (s wanted) (start end (string-length s))
    (let ((index (list-index (%char-matcher wanted) (string->list s start end))))
      (and index (+ start index)))))

(define string-rindex
  (%ranged (s wanted) (start end (string-length s))
    (let ((index (list-index (%char-matcher wanted) (reverse (string->list s start end)))))
      (and index (- end index 1)))))

(define string-find-next-char string-index)

(define (%visible? c) (not (char-whitespace? c)))

(define string-trim-left
  (%defaulting (s) (keep %visible?) (string-tail s (or (string-index s keep) (string-length s)))))

(define string-trim-right
  (%defaulting (s) (keep %visible?) (string-head s (+ (or (string-rindex s keep) -1) 1))))

(define string-trim
  (%defaulting (s) (keep %visible?) (string-trim-left (string-trim-right s keep) keep)))
