; Definitions and imports that nothing uses.
(import (scheme base)
        (scheme char) ; warning: `(scheme char)` is imported but never used
        (only (scheme cxr) caddr
              cadddr) ; warning: `cadddr` is imported but never used
        (prefix (scheme write) io:))
(define (spin n) (spin n)) ; warning: `spin` is defined but never used
(define _kept 1)
(define-record-type point (make-point x) point? (x point-x))
(define (main)
  (define helper 1) ; warning: `helper` is defined but never used
  (io:display (caddr '(1 2 3))))
(main)
;;; What a library exports is used, and so is an import that it passes on.
(define-library (shapes)
  (import (scheme base) (scheme inexact))
  (export area perimeter sqrt)
  (begin (define (area r) (* r r))
         (define (perimeter r) (* 4 r))
         (define (volume r) r))) ; warning: `volume` is defined but never used
(import (scheme base) (shapes))
(area (+ 1 2))
