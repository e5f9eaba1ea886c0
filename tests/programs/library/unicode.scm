;; Character classes and case.
(import (scheme base) (scheme char) (scheme write))
(include "check.inc")

(define (those keep? text)
  (let loop ((rest (string->list text)) (kept '()))
    (cond ((null? rest) (list->string (reverse kept)))
          (else (loop (cdr rest) (if (keep? (car rest)) (cons (car rest) kept) kept))))))
(define sample "@AZ[`az{/09:\t\r \x1C;éΛ中٣½\xA0;\x2003;")

(check (those char-alphabetic? sample) "AZazéΛ中")
(check (those char-numeric? sample) "09٣")
(check (those char-whitespace? sample) "\t\r \xA0;\x2003;")
(check (those char-upper-case? sample) "AZΛ")
(check (those char-lower-case? sample) "azé")
(check (map digit-value '(#\0 #\9 #\a #\٣ #\x1D7D7 #\x1D7D8 #\x1D7FF #\½ #\²)) (0 9 #f 3 9 0 9 #f #f))

(check (string-map char-upcase "`az{éßςᾀǆ") "`AZ{ÉßΣᾈǄ")
(check (string-map char-downcase "@AZ[ÉΣİẞ") "@az[éσiß")
(check (string-map char-foldcase "AςΣſıİẞꭰᎠ") "aσσsıİßᎠᎠ")
(check (map string-upcase '("" "a1z" "straße" "ﬁn")) ("" "A1Z" "STRASSE" "FIN"))
(check (map string-downcase '("A1Z" "ΟΔΟΣ ΣΑΣ" "İ")) ("a1z" "οδος σας" "i\x307;"))
(check (map string-foldcase '("A1Z" "Maß ẞ" "ΟΔΟΣ οδος" "ı")) ("a1z" "mass ss" "οδοσ οδοσ" "ı"))

(check (map (lambda (compare) (list (compare #\a #\A) (compare #\Σ #\ς #\σ) (compare #\a #\B) (compare #\_ #\A)))
            (list char-ci=? char-ci<? char-ci>? char-ci<=? char-ci>=?))
       ((#t #t #f #f) (#f #f #t #t) (#f #f #f #f) (#t #t #t #t) (#t #t #f #f)))
(check (map (lambda (compare)
              (list (compare "Maß" "MASS" "mass") (compare "ab" "ABC") (compare "b" "A") (compare "\x212A;" "k")))
            (list string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=?))
       ((#t #f #f #t) (#f #t #f #f) (#f #f #t #f) (#t #t #f #t) (#t #f #t #t)))
(fails (char-upcase "a") (char-alphabetic? 97) (string-upcase #\a) (string-ci=? "a" 'a))

(report)
