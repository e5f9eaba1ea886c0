;;; Clocks.

(define-library (scheme time)
  (import (tailwater core) (tailwater checks))
  (export current-second current-jiffy jiffies-per-second)
  (begin
    (define (current-second) (%runtime tw_current_second))
    (define (current-jiffy) (%runtime tw_current_jiffy))
    (define (jiffies-per-second) 1000000000)))
