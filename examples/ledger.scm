;;; Exceptions, dynamic-wind and parameters: bank transfers that fail and roll back.
;;; Input: the number of transactions.

(import (scheme base) (scheme read) (scheme write))

(define seed 42)
(define (random n)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed n))

(define-record-type account (make-account number balance) account?
  (number account-number)
  (balance balance set-balance!))

(define-record-type overdraft (make-overdraft account shortfall) overdraft?
  (account overdraft-account)
  (shortfall overdraft-shortfall))

(define accounts
  (do ((n 0 (+ n 1))
       (all '() (cons (make-account n 500) all)))
      ((= n 20) all)))

(define (find-account number)
  (call/cc (lambda (return)
             (for-each (lambda (a) (when (= (account-number a) number) (return a))) accounts)
             (error "no such account" number))))

(define transfer-limit (make-parameter 300))
(define journal (make-parameter #f))
(define open-transactions 0)

(define (adjust! account amount)
  (let ((log (journal))
        (after (+ (balance account) amount)))
    (when (negative? after)
      (raise (make-overdraft account (- after))))
    (set-car! log (cons (cons account (balance account)) (car log)))
    (set-balance! account after)))

(define (call-with-transaction thunk)
  (let ((log (list '())) (committed #f))
    (dynamic-wind
      (lambda () (set! open-transactions (+ open-transactions 1)))
      (lambda ()
        (parameterize ((journal log))
          (thunk)
          (set! committed #t)))
      (lambda ()
        (set! open-transactions (- open-transactions 1))
        (unless committed
          (for-each (lambda (entry) (set-balance! (car entry) (cdr entry))) (car log)))))))

;; An amount over the limit asks the handler what to send instead.
(define (transfer! from to amount)
  (let ((amount (if (> amount (transfer-limit)) (raise-continuable amount) amount)))
    (when (= from to)
      (raise 'same-account))
    (adjust! (find-account to) amount)
    (adjust! (find-account from) (- amount))))

(define (random-transfer!)
  (let* ((from (random 21)) (to (random 21)) (amount (random 400)))
    (with-exception-handler
     (lambda (condition) (if (number? condition) (transfer-limit) (raise condition)))
     (lambda () (transfer! from to amount)))))

(define (attempt)
  (guard (e ((overdraft? e) (if (> (overdraft-shortfall e) 100) 'large-overdraft 'small-overdraft))
            ((symbol? e) e)
            ((error-object? e) 'unknown-account))
    (call-with-transaction
     (lambda ()
       (random-transfer!)
       (parameterize ((transfer-limit 100))
         (random-transfer!))))
    'committed))

(let ((tally (map (lambda (outcome) (cons outcome 0))
                  '(committed small-overdraft large-overdraft same-account unknown-account))))
  (do ((left (read) (- left 1))) ((= left 0))
    (let ((entry (assq (attempt) tally)))
      (set-cdr! entry (+ (cdr entry) 1))))
  (write tally)
  (newline)
  (write (list 'open open-transactions 'total (apply + (map balance accounts))))
  (newline))
