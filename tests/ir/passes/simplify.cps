(tailwater-ir 1 closed)

;; removes: (+ 2 3)
;; adds: (return 20)
(define (folds)
  (let sum (+ 2 3))
  (let product (* sum 4))
  (return product))

;; removes: (check pair|null x)
;; keeps: (check pair x)
(define (checks-twice x)
  (check pair x)
  (check pair|null x)
  (return x))

;; removes: (check pair x)
(define (checks-after-test x)
  (if (pair? x) yes no)
  (cont (yes) (check pair x) (let head (car x)) (return head))
  (cont (no) (return #f)))

;; The test proves nothing once its two sides have joined.
;; keeps: (check pair x)
(define (checks-after-join x)
  (if (pair? x) yes no)
  (cont (yes) (set-global! seen #t) (join))
  (cont (no) (set-global! seen #f) (join))
  (cont (join) (check pair x) (let head (car x)) (return head)))

;; removes: (car p)
;; adds: (return x)
(define (loads-what-it-stored p x)
  (check pair p)
  (set-car! p x)
  (let head (car p))
  (return head))

;; The two pairs may be the same.
;; keeps: (car p)
(define (loads-after-another-store p q x)
  (check pair p)
  (check pair q)
  (set-car! p x)
  (set-car! q 0)
  (let head (car p))
  (return head))

;; keeps: (quotient 1 0)
(define (divides-by-zero)
  (let result (quotient 1 0))
  (return result))

(define (top-level)
  (let all (vector folds checks-twice checks-after-test checks-after-join loads-what-it-stored
                   loads-after-another-store divides-by-zero))
  (return all))
