;; Two coroutines walk trees of different shapes, a leaf at a time.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(define (make-walker tree)
  (define return #f)
  (define (walk tree)
    (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
          ((not (null? tree)) (call/cc (lambda (k) (set! resume k) (return tree))))))
  (define resume (lambda (ignored) (walk tree) (return 'end)))
  (lambda () (call/cc (lambda (k) (set! return k) (resume #f)))))

(define (balanced low high)
  (if (= (+ low 1) high)
      low
      (let ((middle (quotient (+ low high) 2)))
        (list (balanced low middle) (balanced middle high)))))

(define (leaning count)
  (do ((i 0 (+ i 1)) (tree '() (cons tree i))) ((= i count) tree)))

(define (compare first second)
  (let ((first (make-walker first)) (second (make-walker second)))
    (let loop ((count 0))
      (let* ((a (first)) (b (second)))
        (if (and (eqv? a b) (number? a)) (loop (+ count 1)) (list count a b))))))

(show (compare (balanced 0 50000) (leaning 50000)))
(show (compare (leaning 700) (balanced 0 900)))
