;; The collector follows chains a million deep through cars, cdrs, vectors, records and closures.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(define-record-type link (make-link next mark) link? (next link-next) (mark link-mark))

(define depth 1000000)

(define (nest wrap)
  (do ((i 0 (+ i 1)) (inner #f (wrap inner i))) ((= i depth) inner)))

(define (measure chain unwrap)
  (do ((count 0 (+ count 1)) (chain chain (unwrap chain))) ((not chain) count)))

(define cars (nest (lambda (inner i) (list inner i))))
(define cdrs (nest (lambda (inner i) (cons (list i) inner))))
(define vectors (nest (lambda (inner i) (vector inner i))))
(define records (nest make-link))
(define closures (nest (lambda (inner i) (lambda () inner))))

(show (measure cars car))
(show (measure cdrs cdr))
(show (measure vectors (lambda (vector) (vector-ref vector 0))))
(show (measure records link-next))
(show (measure closures (lambda (thunk) (thunk))))
