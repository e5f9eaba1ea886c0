;;; Flonums in short-lived records: mirrored spheres over a chequered floor, drawn in characters.
;;; Input: the number of rays along each side of a character.

(import (scheme base) (scheme inexact) (scheme read) (scheme write))

(define-record-type vec3 (vec x y z) vec? (x vec-x) (y vec-y) (z vec-z))

(define (v+ a b) (vec (+ (vec-x a) (vec-x b)) (+ (vec-y a) (vec-y b)) (+ (vec-z a) (vec-z b))))
(define (v- a b) (vec (- (vec-x a) (vec-x b)) (- (vec-y a) (vec-y b)) (- (vec-z a) (vec-z b))))
(define (scale k a) (vec (* k (vec-x a)) (* k (vec-y a)) (* k (vec-z a))))
(define (dot a b) (+ (* (vec-x a) (vec-x b)) (* (vec-y a) (vec-y b)) (* (vec-z a) (vec-z b))))
(define (unit a) (scale (/ 1.0 (sqrt (dot a a))) a))

(define-record-type sphere
  (make-sphere centre radius shine)
  sphere?
  (centre sphere-centre)
  (radius sphere-radius)
  (shine sphere-shine))

(define-record-type plane (make-plane height) plane? (height plane-height))

(define scene
  (list (make-plane -1.0)
        (make-sphere (vec 0.0 0.0 4.0) 1.0 0.6)
        (make-sphere (vec -1.9 -0.3 3.6) 0.7 0.2)
        (make-sphere (vec 1.7 -0.5 3.0) 0.5 0.4)
        (make-sphere (vec 2.2 0.8 6.5) 1.6 0.8)
        (make-sphere (vec -0.6 -0.75 2.4) 0.25 0.0)))

(define light (unit (vec -1.0 2.0 -1.5)))
(define epsilon 1e-6)

;; How far along the ray the shape lies, or #f.
(define (intersect shape origin direction)
  (let ((distance
         (if (sphere? shape)
             (let* ((offset (v- (sphere-centre shape) origin))
                    (along (dot offset direction))
                    (inside (- (+ (square along) (square (sphere-radius shape))) (dot offset offset))))
               (and (positive? inside) (- along (sqrt inside))))
             (and (< (vec-y direction) 0.0)
                  (/ (- (plane-height shape) (vec-y origin)) (vec-y direction))))))
    (and distance (> distance epsilon) distance)))

(define (nearest origin direction)
  (let loop ((shapes scene) (best #f) (best-distance 50.0))
    (if (null? shapes)
        (values best best-distance)
        (let ((distance (intersect (car shapes) origin direction)))
          (if (and distance (< distance best-distance))
              (loop (cdr shapes) (car shapes) distance)
              (loop (cdr shapes) best best-distance))))))

(define (normal-at shape point)
  (if (sphere? shape) (unit (v- point (sphere-centre shape))) (vec 0.0 1.0 0.0)))

(define (colour-at shape point)
  (cond ((sphere? shape) 0.9)
        ((even? (exact (+ (floor (vec-x point)) (floor (vec-z point))))) 1.0)
        (else 0.3)))

(define (trace origin direction depth)
  (let-values (((shape distance) (nearest origin direction)))
    (if (not shape)
        0.05
        (let* ((point (v+ origin (scale distance direction)))
               (normal (normal-at shape point))
               (lit (let-values (((blocker ignored) (nearest point light)))
                      (if blocker 0.0 (max 0.0 (dot normal light)))))
               (matte (* (colour-at shape point) (+ 0.15 (* 0.85 lit))))
               (shine (if (sphere? shape) (sphere-shine shape) 0.0)))
          (if (or (= depth 0) (zero? shine))
              matte
              (let ((bounce (v- direction (scale (* 2.0 (dot direction normal)) normal))))
                (+ (* (- 1.0 shine) matte) (* shine (trace point bounce (- depth 1))))))))))

(define columns 64)
(define rows 24)
(define shades " .:-=+*#%@")

(define (brightness column row samples)
  (define (coordinate cell sample cells)
    (- (/ (+ cell (/ (+ sample 0.5) samples)) cells) 0.5))
  (do ((i 0 (+ i 1))
       (sum 0.0 (+ sum (trace (vec 0.0 0.0 0.0)
                              (unit (vec (* 1.6 (coordinate column (quotient i samples) columns))
                                         (* -1.2 (coordinate row (remainder i samples) rows))
                                         1.0))
                              4))))
      ((= i (square samples)) (/ sum (square samples)))))

(let ((samples (read)))
  (do ((row 0 (+ row 1))) ((= row rows))
    (do ((column 0 (+ column 1))) ((= column columns))
      (write-char (string-ref shades (exact (floor (* 9.99 (brightness column row samples)))))))
    (display "|")
    (newline)))
