(tailwater-ir 1 closed)

;; removes: make-box
;; removes: set-box-value!
(define (assigns-locally x)
  (let cell (make-box 0))
  (if x change join-unchanged)
  (cont (change) (set-box-value! cell x) (join))
  (cont (join-unchanged) (join))
  (cont (join) (let value (box-value cell)) (return value)))

;; unchanged
(define (shares-its-box f)
  (let cell (make-box 0))
  (check procedure f)
  (after (call f cell))
  (cont (after ignored) (let value (box-value cell)) (return value)))

(define (top-level) (let all (vector assigns-locally shares-its-box)) (return all))
