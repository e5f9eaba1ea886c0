;; Coming back into an initializer of `letrec` sets all its variables again, in the same locations.
(import (scheme base) (scheme write))

(define (show . values) (write values) (newline))
(define (here) (call/cc (lambda (k) k)))

(show (let ((seen '()))
        (letrec ((count 10) (back (here)))
          (set! seen (cons count seen))
          (set! count (+ count 1))
          (if (< (length seen) 3) (back back) seen))))

(show (let ((first-getter #f))
        (letrec ((state (call/cc (lambda (k) k))))
          (unless first-getter (set! first-getter (lambda () state)))
          (if (procedure? state) (state 'second) (first-getter)))))
