;;; Load on the collector: a large long-lived cache whose entries keep being replaced by new data.
;;; Input: the number of entries and of requests.

(import (scheme base) (scheme read) (scheme write))

(define seed 42)
(define (random n)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed n))

(define-record-type entry
  (make-entry key label tree newer older)
  entry?
  (key entry-key)
  (label entry-label)
  (tree entry-tree)
  (newer entry-newer set-entry-newer!)
  (older entry-older set-entry-older!))

(define (grow depth n)
  (if (= depth 0)
      n
      (cons (grow (- depth 1) (+ n 1)) (grow (- depth 1) (+ n 2)))))

(define (mirror tree)
  (if (pair? tree) (cons (mirror (cdr tree)) (mirror (car tree))) tree))

(define (weigh tree)
  (if (pair? tree) (+ (weigh (car tree)) (weigh (cdr tree))) tree))

;; The entries form a ring in order of use, closed by this sentinel.
(define ring (make-entry #f "" '() #f #f))
(set-entry-newer! ring ring)
(set-entry-older! ring ring)

(define (unlink! entry)
  (set-entry-older! (entry-newer entry) (entry-older entry))
  (set-entry-newer! (entry-older entry) (entry-newer entry)))

(define (make-newest! entry)
  (set-entry-older! entry (entry-older ring))
  (set-entry-newer! entry ring)
  (set-entry-newer! (entry-older ring) entry)
  (set-entry-older! ring entry))

(define capacity (read))
(define index (make-vector (* 3 capacity) #f))
(define held 0)
(define misses 0)

(define (evict-oldest!)
  (let ((oldest (entry-newer ring)))
    (unlink! oldest)
    (vector-set! index (entry-key oldest) #f)))

(define (fetch key)
  (cond ((vector-ref index key) => unlink!)
        (else (set! misses (+ misses 1))
              (if (= held capacity) (evict-oldest!) (set! held (+ held 1)))
              (vector-set! index key
                           (make-entry key (make-string (modulo key 16) #\x)
                                       (grow (+ 2 (modulo key 5)) key) #f #f))))
  (make-newest! (vector-ref index key))
  (vector-ref index key))

(do ((left (read) (- left 1))
     (sum 0 (let ((entry (fetch (random (vector-length index)))))
              (+ sum (string-length (entry-label entry)) (weigh (mirror (entry-tree entry)))))))
    ((= left 0)
     (write (list 'misses misses 'sum sum))
     (newline)))
