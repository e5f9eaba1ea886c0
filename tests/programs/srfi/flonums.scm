;; SRFI 144.
(import (scheme base) (scheme complex) (scheme inexact) (scheme write) (srfi 144))
(include "../numbers/check.inc")

(define (all-near? . numbers)
  (or (null? numbers) (and (near? (car numbers) (cadr numbers)) (apply all-near? (cddr numbers)))))

(check (all-near? fl-e (flexp 1.0) fl-1/e (fl/ fl-e) fl-e-2 (flsquare fl-e) fl-e-pi/4 (flexp fl-pi/4))
       => #t)
(check (all-near? fl-log2-e (fllog2 fl-e) fl-log10-e (fllog10 fl-e) fl-log-2 (fllog 2.0) fl-log-3 (log 3))
       => #t)
(check (all-near? fl-1/log-2
                  (/ fl-log-2)
                  fl-log-pi
                  (log fl-pi)
                  fl-log-10
                  (log 10)
                  fl-1/log-10
                  (/ (log 10)))
       => #t)
(check (all-near? fl-pi (flacos -1.0) fl-1/pi (/ fl-pi) fl-2pi (* 2 fl-pi) fl-pi/2 (flasin 1.0)) => #t)
(check (all-near? fl-pi/4
                  (flatan 1.0)
                  fl-pi-squared
                  (square fl-pi)
                  fl-degree
                  (/ fl-pi 180)
                  fl-2/pi
                  (/ fl-pi/2))
       => #t)
(check (all-near? fl-2/sqrt-pi
                  (/ 2 fl-gamma-1/2)
                  fl-sqrt-2
                  (flsqrt 2.0)
                  fl-sqrt-3
                  (sqrt 3)
                  fl-sqrt-5
                  (sqrt 5))
       => #t)
(check (all-near? fl-sqrt-10
                  (sqrt 10)
                  fl-1/sqrt-2
                  (sqrt 1/2)
                  fl-cbrt-2
                  (flcbrt 2.0)
                  fl-cbrt-3
                  (flcbrt 3.0))
       => #t)
(check (all-near? fl-4thrt-2 (flexp2 0.25) fl-phi (+ 1 (/ fl-phi)) fl-log-phi (flasinh 0.5)) => #t)
(check (all-near? fl-1/log-phi
                  (/ fl-log-phi)
                  fl-e-euler
                  (exp fl-euler)
                  fl-sin-1
                  (flsin 1.0)
                  fl-cos-1
                  (flcos 1.0))
       => #t)
(check (all-near? fl-gamma-1/3 (flgamma (/ 3.0)) fl-gamma-2/3 (flgamma (/ 2.0 3.0))) => #t)
(check (all-near? (fltan 1.0) (/ fl-sin-1 fl-cos-1) (fltanh 1.0) (/ (flsinh 1.0) (flcosh 1.0))) => #t)
(check (all-near? (flacosh (flcosh 2.0)) 2 (flatanh (fltanh 0.5)) 0.5 (flatan 1.0 -1.0) (* 3 fl-pi/4))
       => #t)
(check (all-near? (flexp-1 1e-20) 1e-20 (fllog1+ 1e-20) 1e-20 ((make-fllog-base 3.0) 81.0) 4) => #t)
(check (all-near? (+ (flerf 0.5) (flerfc 0.5)) 1 (flfirst-bessel 0 0.0) 1) => #t)
(check (all-near? (flsecond-bessel 2 1.0) (- (* 2 (flsecond-bessel 1 1.0)) (flsecond-bessel 0 1.0))) => #t)
(check (let-values (((size sign) (flloggamma -0.5))) (near? (* sign (exp size)) (flgamma -0.5))) => #t)

(check (values (fladjacent fl-greatest +inf.0) (fladjacent fl-least 0.0) fl-fast-fl+*) => +inf.0 0.0 #f)
(check (= (+ 1.0 fl-epsilon) (fladjacent 1.0 2.0)) => #t)
(check (values (flonum 1/2) (flonum +i) (flonum? 1) (flcopysign 2.0 -0.0) (make-flonum 0.75 3))
       => 0.5 +nan.0 #f -2.0 6.0)
(check (flinteger-fraction -2.25) => -2.0 -0.25)
(check (flnormalized-fraction-exponent 6.0) => 0.75 3)
(check (values (flexponent 6.0) (flinteger-exponent 0.25) (flsign-bit -0.0) (flsgn 0.0)) => 2.0 -2 1 1.0)
(check (equal? (map flinteger-exponent '(0.0 +nan.0))
               (list fl-integer-exponent-zero fl-integer-exponent-nan))
       => #t)
(check (values (fl=? 0.0 -0.0) (fl<? 1.0 2.0 3.0) (fl>? 1.0 2.0) (fl<=? 1.0 1.0) (fl>=? 1.0 +nan.0))
       => #t #t #f #t #f)
(check (values (flunordered? 1.0 +nan.0) (flmax) (flmax 1.0 +nan.0 2.0) (flmin 3.0 2.0))
       => #t -inf.0 2.0 2.0)
(check (map (lambda (test) (test -3.0)) (list flinteger? flzero? flpositive? flnegative? flodd? fleven?))
       => (#t #f #f #t #t #f))
(check (map (lambda (test) (test fl-least))
            (list flfinite? flinfinite? flnan? flnormalized? fldenormalized?))
       => (#t #f #f #f #t))
(check (values (fl+) (fl+ 1.0 2.0 3.0 4.0) (fl* 2.0 3.0) (fl- 0.0) (fl- 5.0 1.0 1.0) (fl/ 1.0 0.0))
       => 0.0 10.0 6.0 -0.0 3.0 +inf.0)
(check (fl+* 0.1 10.0 -1.0) => 5.551115123125783e-17)
(check (values (flabs -2.0)
               (flabsdiff 1.0 3.0)
               (flposdiff 1.0 3.0)
               (flnumerator 0.75)
               (fldenominator 0.75))
       => 2.0 2.0 0.0 3.0 4.0)
(check (map (lambda (operation) (operation -2.5)) (list flfloor flceiling flround fltruncate))
       => (-3.0 -2.0 -2.0 -2.0))
(check (values (flsqrt -1.0)
               (flhypot 3.0 4.0)
               (flexpt 2.0 10.0)
               (flquotient -7.5 2.0)
               (flremainder -7.5 2.0))
       => +nan.0 5.0 1024.0 -3.0 -1.5)
(check (flremquo 7.5 2.0) => -0.5 4)
(check (fl+ 1 2.0) => fails)
(check (flsin 0) => fails)

(report)
