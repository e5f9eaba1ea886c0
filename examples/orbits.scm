;;; Flonums in mutable records: planets under gravity, by the leapfrog method.
;;; Input: the number of planets and of steps.

(import (scheme base) (scheme inexact) (scheme read) (scheme write))

(define-record-type body
  (make-body mass x y z vx vy vz)
  body?
  (mass mass)
  (x x set-x!) (y y set-y!) (z z set-z!)
  (vx vx set-vx!) (vy vy set-vy!) (vz vz set-vz!))

;; Each planet starts on one of the axes, at the speed of a circular orbit.
(define (make-planet index)
  (let* ((radius (* 1.5 index))
         (speed (sqrt (/ 1.0 radius)))
         (weight (/ 1e-4 index)))
    (if (even? index)
        (make-body weight radius 0.0 0.01 0.0 speed 0.0)
        (make-body weight 0.0 radius -0.02 (- speed) 0.0 0.0))))

(define (make-system planets)
  (do ((i planets (- i 1))
       (bodies '() (cons (make-planet i) bodies)))
      ((= i 0) (cons (make-body 1.0 0.0 0.0 0.0 0.0 0.0 0.0) bodies))))

(define (for-each-pair visit bodies)
  (unless (null? bodies)
    (for-each (lambda (other) (visit (car bodies) other)) (cdr bodies))
    (for-each-pair visit (cdr bodies))))

(define (norm dx dy dz)
  (sqrt (+ (* dx dx) (* dy dy) (* dz dz))))

(define (push! b scale dx dy dz)
  (set-vx! b (+ (vx b) (* scale dx)))
  (set-vy! b (+ (vy b) (* scale dy)))
  (set-vz! b (+ (vz b) (* scale dz))))

(define (step! bodies dt)
  (for-each-pair (lambda (a b)
                   (let* ((dx (- (x b) (x a)))
                          (dy (- (y b) (y a)))
                          (dz (- (z b) (z a)))
                          (distance (norm dx dy dz))
                          (pull (/ dt (* distance distance distance))))
                     (push! a (* pull (mass b)) dx dy dz)
                     (push! b (- (* pull (mass a))) dx dy dz)))
                 bodies)
  (for-each (lambda (b)
              (set-x! b (+ (x b) (* dt (vx b))))
              (set-y! b (+ (y b) (* dt (vy b))))
              (set-z! b (+ (z b) (* dt (vz b)))))
            bodies))

(define (energy bodies)
  (let ((sum 0.0))
    (for-each (lambda (b)
                (set! sum (+ sum (* 0.5 (mass b) (square (norm (vx b) (vy b) (vz b)))))))
              bodies)
    (for-each-pair (lambda (a b)
                     (set! sum (- sum (/ (* (mass a) (mass b))
                                         (norm (- (x a) (x b)) (- (y a) (y b)) (- (z a) (z b)))))))
                   bodies)
    sum))

(define (show-energy bodies)
  (display (exact (round (* 1e13 (energy bodies)))))
  (newline))

(let* ((bodies (make-system (read)))
       (steps (read)))
  (show-energy bodies)
  (do ((i 0 (+ i 1))) ((= i steps))
    (step! bodies 0.01))
  (show-energy bodies))
