;;; Vectors and small integers: makes Sudoku puzzles by emptying cells while the solution stays unique.
;;; Input: the number of puzzles.

(import (scheme base) (scheme read) (scheme write))

(define seed 42)
(define (random n)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed n))

(define (same-unit? a b)
  (let-values (((row-a column-a) (floor/ a 9))
               ((row-b column-b) (floor/ b 9)))
    (or (= row-a row-b)
        (= column-a column-b)
        (and (= (quotient row-a 3) (quotient row-b 3))
             (= (quotient column-a 3) (quotient column-b 3))))))

(define peers
  (let ((table (make-vector 81 '())))
    (do ((a 0 (+ a 1))) ((= a 81) table)
      (do ((b 0 (+ b 1))) ((= b 81))
        (when (and (not (= a b)) (same-unit? a b))
          (vector-set! table a (cons b (vector-ref table a))))))))

(define (candidates grid cell)
  (let ((seen (make-vector 10 #f)))
    (for-each (lambda (peer) (vector-set! seen (vector-ref grid peer) #t))
              (vector-ref peers cell))
    (do ((digit 9 (- digit 1))
         (free '() (if (vector-ref seen digit) free (cons digit free))))
        ((= digit 0) free))))

;; The empty cell with the fewest candidates, or #f if the grid is full.
(define (tightest-cell grid)
  (let loop ((cell 0) (best #f) (fewest 10))
    (cond ((or (= cell 81) (<= fewest 1)) best)
          ((zero? (vector-ref grid cell))
           (let ((count (length (candidates grid cell))))
             (if (< count fewest)
                 (loop (+ cell 1) cell count)
                 (loop (+ cell 1) best fewest))))
          (else (loop (+ cell 1) best fewest)))))

;; At most `wanted` solutions.
(define (solve grid wanted)
  (let ((found '()))
    (let search ()
      (let ((cell (tightest-cell grid)))
        (if cell
            (let try ((digits (candidates grid cell)))
              (when (and (pair? digits) (< (length found) wanted))
                (vector-set! grid cell (car digits))
                (search)
                (vector-set! grid cell 0)
                (try (cdr digits))))
            (set! found (cons (vector-copy grid) found)))))
    found))

(define (shuffled n)
  (let ((order (make-vector n 0)))
    (do ((i 0 (+ i 1))) ((= i n) order)
      (let ((j (random (+ i 1))))
        (vector-set! order i (vector-ref order j))
        (vector-set! order j i)))))

(define (make-puzzle)
  (let ((start (make-vector 81 0)))
    (vector-copy! start 0 (vector-map (lambda (i) (+ i 1)) (shuffled 9)))
    (let ((grid (car (solve start 1))))
      (vector-for-each (lambda (cell)
                         (let ((digit (vector-ref grid cell)))
                           (vector-set! grid cell 0)
                           (when (> (length (solve grid 2)) 1)
                             (vector-set! grid cell digit))))
                       (shuffled 81))
      grid)))

(do ((left (read) (- left 1))) ((= left 0))
  (vector-for-each (lambda (digit) (display (if (zero? digit) "." digit))) (make-puzzle))
  (newline))
