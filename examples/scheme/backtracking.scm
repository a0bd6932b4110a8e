;;; Backtracking search with call/cc, and three puzzles solved with it.

;;; Each entry of the trail is a thunk that resumes the search at an earlier choice.

(define trail '())

(define (fail)
  (let ((entries trail))
    (when (null? entries)
      (error "no choice is left"))
    (set! trail (cdr entries))
    ((car entries))))

(define (require condition)
  (unless condition (fail)))

(define (choose options)
  (call/cc
   (lambda (return)
     (for-each (lambda (option)
                 (call/cc
                  (lambda (resume)
                    (set! trail (cons (lambda () (resume #f)) trail))
                    (return option))))
               options)
     (fail))))

;;; Calls `found` with each value that `search` can return.

(define (for-each-solution found search)
  (call/cc
   (lambda (done)
     (set! trail (cons (lambda () (done #t)) trail))
     (found (search))
     (fail))))

(define (first-solution search)
  (let ((saved trail))
    (call/cc
     (lambda (return)
       (for-each-solution (lambda (solution)
                            (set! trail saved)
                            (return solution))
                          search)
       #f))))

(define (count-solutions search)
  (let ((count 0))
    (for-each-solution (lambda (solution) (set! count (+ count 1))) search)
    count))

(define (range low high)
  (if (> low high) '() (cons low (range (+ low 1) high))))

;;; Right triangles with whole sides.

(define (triangle limit)
  (let* ((a (choose (range 1 limit)))
         (b (choose (range a limit)))
         (c (choose (range b limit))))
    (require (= (+ (* a a) (* b b)) (* c c)))
    (list a b c)))

;;; Queens on a board, one to a row, none attacking another.

(define (safe? column placed)
  (let check ((placed placed) (distance 1))
    (or (null? placed)
        (and (not (= (car placed) column))
             (not (= (abs (- (car placed) column)) distance))
             (check (cdr placed) (+ distance 1))))))

(define (queens size)
  (let place ((row 0) (placed '()))
    (if (= row size)
        (reverse placed)
        (let ((column (choose (range 1 size))))
          (require (safe? column placed))
          (place (+ row 1) (cons column placed))))))

;;; Colours for a map, so that neighbours differ.

(define borders
  '((france belgium luxembourg germany)
    (belgium france luxembourg germany netherlands)
    (luxembourg france belgium germany)
    (germany france belgium luxembourg netherlands)
    (netherlands belgium germany)))

(define (colouring colours)
  (let paint ((countries borders) (painted '()))
    (if (null? countries)
        (reverse painted)
        (let ((colour (choose colours)))
          (for-each (lambda (neighbour)
                      (let ((entry (assq neighbour painted)))
                        (require (not (and entry (eq? (cdr entry) colour))))))
                    (cdar countries))
          (paint (cdr countries) (cons (cons (caar countries) colour) painted))))))

(define (show label value)
  (display label)
  (display ": ")
  (write value)
  (newline))

(for-each-solution (lambda (sides) (show "triangle" sides)) (lambda () (triangle 15)))
(show "eight queens" (first-solution (lambda () (queens 8))))
(show "ways to place six" (count-solutions (lambda () (queens 6))))
(show "three colours" (first-solution (lambda () (colouring '(red green blue)))))
(show "four colours" (first-solution (lambda () (colouring '(red green blue yellow)))))
