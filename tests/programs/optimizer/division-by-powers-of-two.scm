;; A quotient by a power of two is the same as the product that takes its place, down to the subnormals.
(import (scheme base) (scheme read) (scheme write))
(do ((x (read) (read))) ((eof-object? x))
  (let ((x (inexact x)))
    (write (list (/ x 4.0) (/ x -0.5) (/ x 8.98846567431158e307) (/ x 5e-324) (/ x 3.0)))
    (newline)))
