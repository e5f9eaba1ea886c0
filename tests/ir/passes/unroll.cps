(tailwater-ir 1 closed)

;; adds: tree.2
(define (depth tree)
  (if (pair? tree) step done)
  (cont (step) (let left (car tree)) (after (depth left)))
  (cont (after below) (let sum (+ below 1)) (return sum))
  (cont (done) (return 0)))

;; unchanged
(define (recurs-when-cold tree)
  (if (pair? tree) step done)
  (cont (step) #:cold (let left (car tree)) (after (recurs-when-cold left)))
  (cont (after below) #:cold (let sum (+ below 1)) (return sum))
  (cont (done) (return 0)))

;; adds: rest.2
(define (loops-too tree)
  (walk tree)
  (cont (walk rest) (if (pair? rest) more last))
  (cont (more) (let next (cdr rest)) (walk next))
  (cont (last) (if (pair? tree) step done))
  (cont (step) (let left (car tree)) (after (loops-too left)))
  (cont (after below) (let sum (+ below 1)) (return sum))
  (cont (done) (return 0)))

(define (top-level) (let all (vector depth recurs-when-cold loops-too)) (return all))
