;; Names that a dump could confuse with each other, or with its own words.
(import (scheme base) (scheme case-lambda) (scheme read) (scheme write))

(define-record-type string (make-text ref) text? (ref text-ref))
(define-record-type eq (make-eq) is-eq?)
(define-record-type not-a (make-not-a b-c) not-a? (b-c not-a-b-c set-not-a-b-c!))
(define-record-type |a b:c| (odd |x y| x.2) odd-one? (|x y| odd-x) (x.2 odd-y))
(define (another) (define-record-type not-a (make b-c) is? (b-c get)) (make 1))

(define |a global| (read))
(define (call resume) (set! |a global| resume) (if (pair? resume) (call (cdr resume)) (list resume)))
(define (k1 t1 t2) (if (pair? t1) (cons (k1 (cdr t1) t2) (car t1)) (list t2 t1)))
(define (x.2 x x.2 a:b a@b |a b| || |1| |.| |#f| |'| |;| |\n| |\\| |\|| λ)
  (let ((x (cons x x.2)) (+ (vector a:b a@b)))
    (let ((+ (list + |a b| || |1| |.| |#f| |'| |;| |\n| |\\| |\|| λ)))
      (cons x +))))
(define (shadows car)
  (let ((outer k1))
    (let ((k1 (read)))
      (list k1 outer car (lambda (lambda) (cons lambda k1))))))
(define capture (case-lambda (() call) ((tail) (lambda () tail)) ((cont . let) (cons cont let))))

(define everything (list make-text text? text-ref make-eq is-eq? make-not-a not-a? not-a-b-c set-not-a-b-c!
                         odd odd-one? odd-x odd-y another call k1 x.2 shadows capture))
(write ((list-ref everything (read)) (read)))
(write (apply (list-ref everything (read)) |a global|))
