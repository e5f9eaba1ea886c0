;; SRFI 64 with its own runner and with the default one, which here tests SRFI 48.
(import (scheme base) (scheme complex) (scheme write) (srfi 28) (srfi 48) (srfi 64))

;; Each test's path, name and outcome, and then the runner's counts.
(define (outcomes thunk)
  (let ((runner (test-runner-null)) (seen '()))
    (test-runner-on-test-end!
     runner
     (lambda (runner)
       (set! seen (cons `(,@(test-runner-group-path runner) ,(test-runner-test-name runner) ,(test-result-kind)) seen))))
    (test-runner-on-bad-count! runner (lambda (runner actual expected) (set! seen (cons (list actual expected) seen))))
    (test-with-runner runner (thunk))
    (for-each (lambda (entry) (format #t "~s~%" entry)) (reverse seen))
    (format #t "~a~%" (map (lambda (count-of) (count-of runner))
                           (list test-runner-pass-count test-runner-fail-count test-runner-xfail-count
                                 test-runner-xpass-count test-runner-skip-count)))))

(outcomes
 (lambda ()
   (test-begin "outer" 99)
   (test-eqv "inexact" 1 1.0)
   (test-assert "raises" (raise 'oops))
   (test-approximate 1 1.05 0.1)
   (test-error "wrong type" symbol? (raise 1))
   (test-group "inner"
     (test-skip (test-match-any "by name" (test-match-nth 3)))
     (test-assert "by name" (error "never run"))
     (test-expect-fail 2)
     (test-eq "known bug" 'a 'b)
     (test-assert "third" #f)
     (test-assert "fixed" #t))
   (test-skip "group")
   (test-group "group" (error "never run"))
   (test-apply "chosen" (lambda () (test-assert "by name" #t) (test-assert "chosen" #t)))
   (guard (raised (#t (format #t "~a~%" raised)))
     (test-group-with-cleanup "cleanup" (raise 'left) (format #t "cleaned~%")))
   (test-end "outer")))

(test-begin "format")
(test-equal "a \"b\" c ~\t \n" (format "~a ~S ~c ~~~t~_~%" "a" "b" #\c))
(test-equal "255 ff 377 101" (format #f "~d ~x ~o ~b" 255 255 255 5))
(test-equal "\n1\n2 3" (format "~&1~&~&~? ~a" "~a" '(2) 3))
(test-equal "(#0=(1) #0#)" (let ((shared (list 1))) (format "~w" (list shared shared))))
(test-equal "  0.33| 1/3|   ab|-2.|5.02|1.0e12|1.2e-5|0.0-1.5i|+inf.0"
            (format "~6,2f|~4f|~5f|~1,0f|~,2f|~,1f|~,1f|~,1f|~,1f" 1/3 1/3 "ab" -2.5 5.015 9.99e11 1.23e-5 -1.5i +inf.0))
(test-equal (let ((line (make-string 50 #\x))) (string-append "(a\n (b)\n \"" line "\"\n \"" line "\")\n"))
            (format "~y" (list 'a '(b) (make-string 50 #\x) (make-string 50 #\x))))
(test-equal "1" (let ((port (open-output-string))) (format port "~a" 1) (get-output-string port)))
(for-each (lambda (arguments) (test-error error-object? (apply format arguments)))
          '(("~a") ("" 1) ("~") ("~q" 1) ("~d" a) ("~-1f" 1) (1 "") (#t)))

;; The default runner shows a failure's file, which depends on where the test is built.
(test-runner-on-test-end! (test-runner-current)
                          (lambda (runner)
                            (format #t "line ~a~%" (test-result-ref runner 'source-line))
                            (test-result-remove runner 'source-file)
                            (test-on-test-end-simple runner)))
(test-equal "on purpose" 3 (+ 1 1))
(test-end "format")
(write (test-runner-current))
(newline)
