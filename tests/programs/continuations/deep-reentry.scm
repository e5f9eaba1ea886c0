;; A deep continuation is entered three times, with integers, doubles and objects in its frames.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(define saved #f)

(define (descend depth scale)
  (if (zero? depth)
      (call/cc (lambda (k) (set! saved k) 0))
      (let* ((boxed (list depth))
             (tripled (* depth 3))
             (scaled (* scale depth))
             (below (descend (- depth 1) scale)))
        (+ below (car boxed) tripled scaled))))

(define entries 0)
(let ((total (descend 100000 0.5)))
  (show total)
  (set! entries (+ entries 1))
  (when (< entries 4) (saved (length (make-list (* entries 100000) 0)))))
