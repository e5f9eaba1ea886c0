; Programs that run without error, and must get no warning.
(define (describe x) (cond ((number? x) (+ x 1)) ((string? x) (string-length x)) (else (car x))))
(display (list (describe 1) (describe "a") (describe '(1))))
;;; The flag goes with the type.
(define (size x is-list) (if is-list (length x) (string-length x)))
(display (+ (size '(1) #t) (size "a" #f)))
;;; The list may be empty, so the call need not fail.
(display (map car (if (read) '() '(1))))
;;; A variable is given its value later.
(define table #f)
(define (get) (vector-ref table 0))
(set! table (vector 1))
(display (get))
;;; An error that the program raises on purpose is no fault.
(define (require-positive n) (if (> n 0) n (error "not positive" n)))
(display (guard (e (#t 0)) (require-positive -1)))
;;; A loop may never end.
(define (serve) (display (read)) (serve))
(serve)
;;; The use may come after the initialization.
(define (get) (if (read) later 0))
(define early (get))
(define later 1)
(display (list early (get)))
;;; A literal is changed.
(define cell '(0))
(set-car! cell "text")
(display (string-length (car cell)))
;;; Control leaves before the fault.
(define (first-or-leave x leave) (unless (pair? x) (leave 0)) (car x))
(display (call/cc (lambda (leave) (first-or-leave 5 leave))))
