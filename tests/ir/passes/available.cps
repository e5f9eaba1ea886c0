(tailwater-ir 1 closed)

;; removes: (let again (car p))
(define (loads-in-both-arms p flag)
  (check pair p)
  (if flag left right)
  (cont (left) (let a (car p)) (set-global! first a) (join))
  (cont (right) (let b (car p)) (set-global! second b) (join))
  (cont (join) (let again (car p)) (return again)))

;; unchanged
(define (calls-in-between p f)
  (check pair p)
  (check procedure f)
  (let a (car p))
  (after (call f a))
  (cont (after ignored) (let again (car p)) (return again)))

(define (changes-a-pair p) (check pair p) (set-car! p 0) (return 0))

(define (top-level) (let all (vector loads-in-both-arms calls-in-between changes-a-pair)) (return all))
