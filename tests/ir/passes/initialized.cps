(tailwater-ir 1 closed) ;; passes: flow,soft-typing,initialized

;; removes: value:pair|#f
;; adds: (let value:pair (global late))
(define (reads-late)
  (let value (global late))
  (return value))

;; keeps: value:pair|#f
(define (reads-early)
  (let value (global early))
  (return value))

;; removes: (set-global! late #f)
;; keeps: (set-global! early #f)
(define (top-level)
  (set-global! late #f)
  (set-global! early #f)
  (first (reads-early))
  (cont (first a)
    (let pair (cons 1 2))
    (set-global! late pair)
    (set-global! early pair)
    (second (reads-late)))
  (cont (second b) (tail (reads-early))))
