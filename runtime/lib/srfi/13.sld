;;; SRFI 13: strings.
;;;
;;; A definition named `srfi-13:NAME` extends the report's `NAME`, and takes its place in a program that
;;; imports both.

(define-library (srfi 13)
  (import (scheme base) (scheme char) (srfi 14) (tailwater primitives) (tailwater checks)
          (tailwater hashing))
  (export
   string? make-string string string-length string-ref string-set! string-append list->string
   string->list string-copy string-copy! string-fill! string-null? string-every string-any
   string-tabulate reverse-list->string string-join substring/shared string-take string-drop
   string-take-right string-drop-right string-pad string-pad-right string-trim string-trim-right
   string-trim-both string-compare string-compare-ci string= string<> string< string> string<= string>=
   string-ci= string-ci<> string-ci< string-ci> string-ci<= string-ci>= string-hash string-hash-ci
   string-prefix-length string-suffix-length string-prefix-length-ci string-suffix-length-ci
   string-prefix? string-suffix? string-prefix-ci? string-suffix-ci? string-index string-index-right
   string-skip string-skip-right string-count string-contains string-contains-ci string-titlecase
   string-titlecase! string-upcase! string-downcase! string-reverse string-reverse! string-concatenate
   string-concatenate/shared string-append/shared string-concatenate-reverse
   string-concatenate-reverse/shared string-map! string-fold string-fold-right string-unfold
   string-unfold-right string-for-each-index xsubstring string-xcopy! string-replace string-tokenize
   string-filter string-delete string-parse-start+end string-parse-final-start+end let-string-start+end
   check-substring-spec substring-spec-ok? make-kmp-restart-vector kmp-step string-kmp-partial-search
   (rename srfi-13:string-upcase string-upcase) (rename srfi-13:string-downcase string-downcase)
   (rename srfi-13:string-map string-map) (rename srfi-13:string-for-each string-for-each))
  (include "13/arguments.scm"
           "13/construction.scm"
           "13/comparison.scm"
           "13/searches.scm"
           "13/mapping.scm"
           "13/incremental.scm"))
