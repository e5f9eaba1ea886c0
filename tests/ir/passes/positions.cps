(tailwater-ir 1 represented)

(define (first x) #:standard (check pair x) (let head (car x)) (return head))

(define (funcall f) #:standard (check procedure f) (tail (call f)))

;; removes: (tail (first x))
(define (calls-first x) (tail (first x)))

;; A loop through `funcall` must run in constant space.
;; unchanged
(define (calls-funcall f) (tail (funcall f)))

;; unchanged
(define (calls-the-users x) (tail (calls-first x)))

(define (top-level) (let all (vector first funcall calls-first calls-funcall calls-the-users)) (return all))
