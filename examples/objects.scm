;;; Objects as closures, with messages, rest arguments and delegation: a queueing simulation.
;;; Input: the number of customers.

(import (scheme base) (scheme read) (scheme write))

(define seed 42)
(define (random n)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed n))

(define (send object message . arguments)
  (let ((method (object message)))
    (if method
        (apply method object arguments)
        (error "message not understood" message))))

(define-syntax object
  (syntax-rules ()
    ((_ parent ((message . parameters) body ...) ...)
     (let ((inherited parent))
       (lambda (selector)
         (case selector
           ((message) (lambda parameters body ...))
           ...
           (else (and inherited (inherited selector)))))))))

(define (make-clock)
  (let ((now 0) (events '()))
    (object #f
      ((now self) now)
      ((after self delay action)
       (let ((time (+ now delay)))
         (set! events (let insert ((events events))
                        (if (or (null? events) (< time (caar events)))
                            (cons (cons time action) events)
                            (cons (car events) (insert (cdr events))))))))
      ((run self)
       (unless (null? events)
         (let ((event (car events)))
           (set! events (cdr events))
           (set! now (car event))
           ((cdr event))
           (send self 'run)))))))

(define clock (make-clock))

(define (make-statistic name)
  (let ((count 0) (sum 0) (worst 0))
    (object #f
      ((record self value)
       (set! count (+ count 1))
       (set! sum (+ sum value))
       (set! worst (max worst value)))
      ((report self)
       (write (list name 'count count 'mean (quotient sum (max count 1)) 'worst worst))
       (newline)))))

(define (make-desk name pace next)
  (let ((line '()))
    (object (make-statistic name)
      ((load self) (length line))
      ((service-time self) (+ 1 (random pace)))
      ((accept self arrival)
       (set! line (append line (list arrival)))
       (when (null? (cdr line))
         (send self 'serve)))
      ((serve self)
       (send clock 'after (send self 'service-time)
             (lambda ()
               (let ((arrival (car line)))
                 (set! line (cdr line))
                 (send self 'record (- (send clock 'now) arrival))
                 (unless (null? line)
                   (send self 'serve))
                 (when next
                   (send next 'accept arrival)))))))))

(define (make-machine name pace next)
  (object (make-desk name pace next)
    ((service-time self) pace)))

(define (make-usher . desks)
  (object #f
    ((accept self arrival)
     (let choose ((best (car desks)) (others (cdr desks)))
       (cond ((null? others) (send best 'accept arrival))
             ((< (send (car others) 'load) (send best 'load)) (choose (car others) (cdr others)))
             (else (choose best (cdr others))))))
    ((report self) (for-each (lambda (desk) (send desk 'report)) desks))))

(define tills (make-usher (make-desk 'till 35 #f) (make-machine 'kiosk 25 #f)))
(define counters
  (make-usher (make-desk 'bakery 50 tills) (make-desk 'grill 80 tills) (make-machine 'coffee 30 tills)))

(let arrive ((left (read)))
  (when (> left 0)
    (send counters 'accept (send clock 'now))
    (send clock 'after (random 30) (lambda () (arrive (- left 1))))))
(send clock 'run)
(send counters 'report)
(send tills 'report)
