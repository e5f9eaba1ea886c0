;;; SRFI 130: strings with cursors. A cursor is an index, so most of the procedures are those of SRFI 13.

(define-library (srfi 130)
  (import (scheme base) (srfi 13) (tailwater primitives) (tailwater checks))
  (export
   string-cursor? string-cursor-start string-cursor-end string-cursor-next string-cursor-prev
   string-cursor-forward string-cursor-back string-cursor=? string-cursor<? string-cursor>?
   string-cursor<=? string-cursor>=? string-cursor-diff string-cursor->index string-index->cursor
   string-null? string-every string-any string-tabulate string-unfold string-unfold-right
   string->list/cursors string->vector/cursors reverse-list->string string-join string-ref/cursor
   substring/cursors string-copy/cursors string-take string-take-right string-drop string-drop-right
   string-pad string-pad-right string-trim string-trim-right string-trim-both string-prefix-length
   string-suffix-length string-prefix? string-suffix? string-contains string-contains-right
   string-reverse string-concatenate string-concatenate-reverse string-fold string-fold-right
   string-for-each-cursor string-replicate string-count string-replace string-split string-filter
   string-remove
   (rename srfi-130:string-index string-index) (rename srfi-130:string-index-right string-index-right)
   (rename srfi-130:string-skip string-skip) (rename srfi-130:string-skip-right string-skip-right))
  (include "130/cursors.scm"))
