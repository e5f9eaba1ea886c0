;;; Re-entrant continuations: generators, threads that talk over channels, and backtracking.
;;; Input: a size.

(import (scheme base) (scheme read) (scheme write))

;;; Generators

(define (make-generator walk)
  (define return #f)
  (define (resume ignored)
    (walk (lambda (item)
            (call/cc (lambda (k)
                       (set! resume k)
                       (return item)))))
    (return 'done))
  (lambda ()
    (call/cc (lambda (k)
               (set! return k)
               (resume #f)))))

(define (leaves tree)
  (make-generator (lambda (yield)
                    (let walk ((tree tree))
                      (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
                            (else (yield tree)))))))

(define (same-fringe? a b)
  (let ((next-a (leaves a)) (next-b (leaves b)))
    (let loop ()
      (let* ((x (next-a)) (y (next-b)))
        (and (eqv? x y) (or (eq? x 'done) (loop)))))))

(define (make-tree from to parts)
  (if (= from to)
      from
      (let ((cut (+ from (quotient (- to from) parts))))
        (cons (make-tree from cut parts) (make-tree (+ cut 1) to parts)))))

;;; Threads

(define-record-type queue (make-queue front back) queue?
  (front queue-front set-queue-front!)
  (back queue-back set-queue-back!))

(define (new-queue) (make-queue '() '()))
(define (queue-empty? q) (and (null? (queue-front q)) (null? (queue-back q))))
(define (enqueue! q item) (set-queue-back! q (cons item (queue-back q))))

(define (dequeue! q)
  (when (null? (queue-front q))
    (set-queue-front! q (reverse (queue-back q)))
    (set-queue-back! q '()))
  (let ((item (car (queue-front q))))
    (set-queue-front! q (cdr (queue-front q)))
    item))

(define ready (new-queue))
(define (switch) ((dequeue! ready)))
(define (spawn thunk) (enqueue! ready (lambda () (thunk) (switch))))

;; A channel is its queues of waiting senders and of waiting receivers.
(define (make-channel) (cons (new-queue) (new-queue)))

(define (send channel item)
  (if (queue-empty? (cdr channel))
      (call/cc (lambda (k)
                 (enqueue! (car channel) (cons k item))
                 (switch)))
      (let ((receiver (dequeue! (cdr channel))))
        (enqueue! ready (lambda () (receiver item))))))

(define (receive channel)
  (if (queue-empty? (car channel))
      (call/cc (lambda (k)
                 (enqueue! (cdr channel) k)
                 (switch)))
      (let ((sender (dequeue! (car channel))))
        (enqueue! ready (lambda () ((car sender) #f)))
        (cdr sender))))

;; Each prime gets a thread that drops its multiples.
(define (nth-prime n)
  (let ((numbers (make-channel)))
    (spawn (lambda () (do ((i 2 (+ i 1))) (#f) (send numbers i))))
    (let loop ((in numbers) (count 1))
      (let ((prime (receive in)) (out (make-channel)))
        (spawn (lambda ()
                 (let pass ()
                   (let ((i (receive in)))
                     (unless (zero? (remainder i prime))
                       (send out i))
                     (pass)))))
        (if (= count n) prime (loop out (+ count 1)))))))

;;; Backtracking

(define choices '())

(define (fail)
  (let ((k (car choices)))
    (set! choices (cdr choices))
    (k #f)))

(define (maybe)
  (call/cc (lambda (k)
             (set! choices (cons k choices))
             #t)))

(define (between low high)
  (cond ((> low high) (fail))
        ((maybe) low)
        (else (between (+ low 1) high))))

(define (count-right-triangles limit)
  (let ((count 0))
    (when (maybe)
      (let* ((a (between 1 limit)) (b (between a limit)) (c (between b limit)))
        (when (= (+ (* a a) (* b b)) (* c c))
          (set! count (+ count 1)))
        (fail)))
    count))

(define (show value)
  (write value)
  (newline))

(define size (read))
(show (same-fringe? (make-tree 0 (* 8 size size) 2) (make-tree 0 (* 8 size size) 5)))
(show (nth-prime (* 8 size)))
(show (count-right-triangles size))
