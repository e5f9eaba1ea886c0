(tailwater-ir 1 final)

(define (reads p) #:entry unused (check pair p) (let head (car p)) (return head))

(define (stores p) #:entry unused (set-global! saved p) (return 0))

;; adds: (cons x 1) #:frame
(define (lends x)
  (let pair:pair (cons x 1))
  (after (reads pair))
  (cont (after head) (let both (cons head x)) (return both)))

;; unchanged
(define (gives-away x)
  (let pair:pair (cons x 1))
  (after (stores pair))
  (cont (after result) (let both (cons result x)) (return both)))

;; A failed check may collect. The pair is a root throughout the call, and would keep `x` alive too long.
;; unchanged
(define (lends-its-last-reference x)
  (let pair:pair (cons x 1))
  (after (reads pair))
  (cont (after head) (return head)))

;; The frame is gone before the callee runs.
;; unchanged
(define (lends-in-a-tail-call x)
  (let pair:pair (cons x 1))
  (tail (reads pair)))

(define (top-level)
  (let all (vector lends gives-away lends-its-last-reference lends-in-a-tail-call))
  (return all))
