;;; Groups of tests, and the specifiers that choose which tests run.

;; The specifiers are those to restore at the group's end. `installed?` says that the group made its runner.
(define-record-type %test-group
  (%make-test-group name expected-count count to-skip to-fail installed?)
  %test-group?
  (name %group-name)
  (expected-count %group-expected-count)
  (count %group-count %set-group-count!)
  (to-skip %group-to-skip)
  (to-fail %group-to-fail)
  (installed? %group-installed?))

(define (test-runner-group-stack runner) (map %group-name (%runner-groups runner)))
(define (test-runner-group-path runner) (reverse (test-runner-group-stack runner)))

(define (%count-in-group! runner)
  (let ((groups (%runner-groups runner)))
    (when (pair? groups) (%set-group-count! (car groups) (+ (%group-count (car groups)) 1)))))

(%define-with-defaults (test-begin name) ((count #f))
  (when count (%check-count count))
  (let* ((installed? (not (test-runner-current)))
         (runner (if installed? (test-runner-create) (test-runner-current))))
    (test-runner-current runner)
    (%set-test-name! runner name)
    ((test-runner-on-group-begin runner) runner name count)
    (%count-in-group! runner)
    (%set-runner-groups!
     runner
     (cons (%make-test-group name count 0 (%specifiers-to-skip runner) (%specifiers-to-fail runner) installed?)
           (%runner-groups runner)))))

(%define-with-defaults (test-end) ((name #f))
  (let* ((runner (test-runner-get))
         (groups (%runner-groups runner))
         (group (if (pair? groups) (car groups) (%fail "no group has begun"))))
    (when (and name (not (equal? name (%group-name group))))
      ((test-runner-on-bad-end-name runner) runner (%group-name group) name))
    (when (and (%group-expected-count group) (not (= (%group-count group) (%group-expected-count group))))
      ((test-runner-on-bad-count runner) runner (%group-count group) (%group-expected-count group)))
    ((test-runner-on-group-end runner) runner)
    (%set-specifiers-to-skip! runner (%group-to-skip group))
    (%set-specifiers-to-fail! runner (%group-to-fail group))
    (%set-runner-groups! runner (cdr groups))
    (when (null? (cdr groups)) ((test-runner-on-final runner) runner))
    (when (%group-installed? group) (test-runner-current #f))))

(define (%run-test-group name body)
  (let ((runner (test-runner-current)))
    (when runner (%set-test-name! runner name))
    (if (and runner (%some-specifier-matches? (%specifiers-to-skip runner) runner))
        (begin (%count-in-group! runner) (%count-result! runner 'skip))
        (dynamic-wind (lambda () (test-begin name)) body (lambda () (test-end name))))))

(define-syntax test-group
  (syntax-rules ()
    ((_ name form ...) (%run-test-group name (lambda () #f form ...)))))

(define-syntax test-group-with-cleanup
  (syntax-rules ()
    ((_ name form ... cleanup)
     (test-group name (dynamic-wind (lambda () #f) (lambda () #f form ...) (lambda () cleanup))))))

(define-syntax %as-specifier
  (syntax-rules ()
    ((_ object)
     (cond ((procedure? object) object)
           ((string? object) (test-match-name object))
           ((%fixnum? object) (test-match-nth 1 object))
           (else (%fail-type "expected a specifier, a name or a count, got" object))))))

(define (test-match-name name) (lambda (runner) (equal? name (test-runner-test-name runner))))

(%define-with-defaults (test-match-nth first) ((count 1))
  (%check-count first)
  (%check-count count)
  (let ((calls 0))
    (lambda (runner)
      (set! calls (+ calls 1))
      (and (<= first calls) (< calls (+ first count))))))

;; Specifiers may count their calls, so each is always asked.
(define (%ask-specifiers specifiers runner) (map (lambda (matches?) (and (matches? runner) #t)) specifiers))
(define (%some-specifier-matches? specifiers runner) (and (memq #t (%ask-specifiers specifiers runner)) #t))
(define (%every-specifier-matches? specifiers runner) (not (memq #f (%ask-specifiers specifiers runner))))

(define (test-match-any . objects)
  (let ((specifiers (map (lambda (object) (%as-specifier object)) objects)))
    (lambda (runner) (%some-specifier-matches? specifiers runner))))

(define (test-match-all . objects)
  (let ((specifiers (map (lambda (object) (%as-specifier object)) objects)))
    (lambda (runner) (%every-specifier-matches? specifiers runner))))

(define (test-skip object)
  (let ((runner (test-runner-get)))
    (%set-specifiers-to-skip! runner (cons (%as-specifier object) (%specifiers-to-skip runner)))))

(define (test-expect-fail object)
  (let ((runner (test-runner-get)))
    (%set-specifiers-to-fail! runner (cons (%as-specifier object) (%specifiers-to-fail runner)))))

;; A runner that this has to make reports once, when the procedure returns.
(define (test-apply first . rest)
  (cond ((test-runner? first) (test-with-runner first (apply test-apply rest)))
        ((test-runner-current) (%apply-tests (test-runner-current) (reverse (cons first rest))))
        (else (let* ((runner (test-runner-create)) (report (test-runner-on-final runner)))
                (test-runner-on-final! runner (lambda (runner) (%unspecified)))
                (apply test-apply runner first rest)
                (report runner)))))

(define (%apply-tests runner reversed-arguments)
  (let* ((outer (%specifiers-to-run runner))
         (specifiers (reverse (cdr reversed-arguments)))
         (inner (if (null? specifiers) outer (cons (apply test-match-any specifiers) outer))))
    (dynamic-wind (lambda () (%set-specifiers-to-run! runner inner))
                  (car reversed-arguments)
                  (lambda () (%set-specifiers-to-run! runner outer)))))
