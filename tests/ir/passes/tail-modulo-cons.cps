(tailwater-ir 1 closed)

;; removes: (copy rest)
;; adds: set-cdr!
(define (copy items)
  (if (pair? items) step done)
  (cont (step) (let head (car items)) (let rest (cdr items)) (after (copy rest)))
  (cont (after copied) (let pair (cons head copied)) (return pair))
  (cont (done) (return '())))

;; The store must follow those of the recursive call.
;; unchanged
(define (copy-and-note items)
  (if (pair? items) step done)
  (cont (step) (let rest (cdr items)) (after (copy-and-note rest)))
  (cont (after copied) (set-global! last items) (let pair (cons 0 copied)) (return pair))
  (cont (done) (return '())))

;; That `x` is a pair is known only once the call has returned, so its load cannot come first.
;; keeps: (loads-late rest x)
(define (loads-late items x)
  (if (pair? items) step done)
  (cont (step) (let rest (cdr items)) (after (loads-late rest x)))
  (cont (after copied) (known pair x) (let head (car x)) (let pair (cons head copied)) (return pair))
  (cont (done) (check pair x) (return '())))

(define (top-level) (let all (vector copy copy-and-note loads-late)) (return all))
