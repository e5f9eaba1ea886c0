;; Constants that are shared, circular, or awkward to write.
(import (scheme base) (scheme read) (scheme write))

(define (twice) '(shared "text"))
(write (list (twice) (twice) '#0=(1 2 . #0#) '#1=#(a #1# (b . #2=(c)) #2#) '(1 . 2) '#() '(quote x)))
(write (list '|a b| '|| '|1| '|#0#| '(|.| . |.|) '(a . |;|) "\"\\\n\r\x7;\x0;;)" "" #u8() #u8(0 255)))
(write (list #\( #\) #\space #\; #\" #\| #\\ #\x0 #\x2003 #\λ '(#\( #\space #\' #t #f ())))
(write (list 1152921504606846975 1152921504606846976 -1/3 +i 1.5-2.5i -0.0 +inf.0 +nan.0 (/ 0. 0.) 5e-324))
(write (list (eof-object) (if #f #f) (case (read) ((a |b c|) 1) ((#\a 2) 2) ((() #t) 3) ((d e f) 4) (else 5))))
