(tailwater-ir 1 open)

;; removes: (tail (walk visit next))
;; adds: (lambda (items
(define (walk visit items)
  (if (pair? items) step done)
  (cont (step) (check procedure visit) (after (call visit items)))
  (cont (after ignored) (let next (cdr items)) (tail (walk visit next)))
  (cont (done) (return 0)))

;; The procedures change places on each turn.
;; unchanged
(define (alternate visit other items)
  (if (pair? items) step done)
  (cont (step) (check procedure visit) (after (call visit items)))
  (cont (after ignored) (let next (cdr items)) (tail (alternate other visit next)))
  (cont (done) (return 0)))

(define (top-level)
  (let f (global f))
  (next (walk f '(1 2)))
  (cont (next ignored) (tail (alternate f f '(3 4)))))
