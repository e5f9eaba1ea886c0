;;; Lists as sets. `same?` always gets the element of the earlier list first.

(define (%subset? same? a b)
  (or (eq? a b) (every (lambda (x) (and (member x b same?) #t)) a)))

(define (lset<= same? . sets)
  (%every-neighbour? (lambda (a b) (%subset? same? a b)) sets))

(define (lset= same? . sets)
  (%every-neighbour? (lambda (a b) (and (%subset? same? a b) (%subset? (lambda (y x) (same? x y)) b a)))
                     sets))

(define (lset-adjoin same? set . elements)
  (fold (lambda (x set) (%adjoin same? set x)) set elements))

(define (lset-union same? . sets)
  (reduce (lambda (set union)
            (if (or (null? union) (eq? set union))
                set
                (fold (lambda (x union) (%adjoin same? union x)) union set)))
          '()
          sets))

(define (lset-intersection same? set . others)
  (filter (lambda (x) (every (lambda (other) (member x other same?)) others)) set))

(define (lset-diff+intersection same? set . others)
  (partition (lambda (x) (not (any (lambda (other) (member x other same?)) others))) set))

(define (lset-difference same? set . others)
  (remove (lambda (x) (any (lambda (other) (member x other same?)) others)) set))

(define (lset-xor same? . sets)
  (reduce (lambda (b a)
            (append-reverse (lset-difference (lambda (y x) (same? x y)) b a) (lset-difference same? a b)))
          '()
          sets))

(define lset-union! lset-union)
(define lset-intersection! lset-intersection)
(define lset-difference! lset-difference)
(define lset-diff+intersection! lset-diff+intersection)
(define lset-xor! lset-xor)
