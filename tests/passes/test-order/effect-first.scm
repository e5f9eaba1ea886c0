;;; The check does not move past output, which must appear before the error.
;; stdin: (a b . c)
;; stdout: ...
;; exit: 70
;; dynamic: type_checks >= 3
(define (walk items)
  (unless (null? items)
    (write-char #\.)
    (walk (cdr items))))
(walk (read))
