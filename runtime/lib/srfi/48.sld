;;; SRFI 48: format strings with numbers, fields and ports.
;;;
;;; Its `format` extends that of SRFI 28, and takes its place in a program that imports both.

(define-library (srfi 48)
  (import (scheme base) (scheme char) (scheme complex) (scheme inexact) (scheme write))
  (export (rename srfi-48:format format))
  (include "48/directives.scm"
           "48/layout.scm"))
