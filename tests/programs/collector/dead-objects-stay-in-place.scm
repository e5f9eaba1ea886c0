;; Beside a heap that is nearly all alive, old objects, large objects, ports and continuations die just
;; after they are given young pointers. Their room is used again, and the live ones must not notice.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(define ballast (make-vector 40 #f))
(do ((i 0 (+ i 1))) ((= i 40))
  (vector-set! ballast i (make-bytevector 100000 i)))

(define (name i) (string->symbol (string-append "round-" (number->string i))))

;; Returns a continuation that adds the data in its frame to a number, and passes the sum on.
(define (suspend i)
  (call/cc
    (lambda (return)
      (let* ((data (list i (make-vector 3 i)))
             (request (call/cc return)))
        ((cdr request) (+ (car request) (car data) (vector-ref (cadr data) 2)))))))

(define (resume k n) (call/cc (lambda (return) (k (cons n return)))))

(define (make-entry i)
  (let ((port (open-output-string)))
    (write i port)
    (vector i (make-vector 40000 #f) port (suspend i) #f)))

(define (touch! entry i)
  (let ((young (list (name i) (vector-ref entry 1))))
    (vector-set! entry 4 young)
    (vector-set! (vector-ref entry 1) 39999 young)))

(define (intact? entry touched)
  (let ((i (vector-ref entry 0))
        (young (vector-ref entry 4)))
    (and (eq? (car young) (name touched))
         (eq? (cadr young) (vector-ref entry 1))
         (eq? young (vector-ref (vector-ref entry 1) 39999))
         (string=? (get-output-string (vector-ref entry 2)) (number->string i))
         (= (resume (vector-ref entry 3) 1) (+ 1 i i)))))

(define entries (vector-map make-entry #(0 1 2 3)))

(define (round-intact? i)
  (vector-for-each (lambda (entry) (touch! entry i)) entries)
  (vector-set! entries (modulo i 4) (make-entry i))
  (touch! (vector-ref entries (modulo i 4)) i)
  ;; If a slot of a freed vector were still remembered, these bytes would be taken for a young pointer.
  (let ((bytes (make-bytevector 320000 0)))
    (bytevector-copy! bytes 319992 #u8(1 0 0 #x1F))
    (make-list 40000 i)
    (let check ((index 0))
      (if (= index 4)
          (equal? (bytevector-copy bytes 319992) #u8(1 0 0 #x1F 0 0 0 0))
          (and (intact? (vector-ref entries index) i) (check (+ index 1)))))))

(show (do ((i 0 (+ i 1))
           (count 0 (if (round-intact? i) (+ count 1) count)))
          ((= i 100) count)))
(show (bytevector-u8-ref (vector-ref ballast 39) 99999))
