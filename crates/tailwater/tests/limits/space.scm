;; Each procedure takes n steps in bounded space and returns n, but for `leak`.

(define (integers n) (delay (cons n (integers (+ n 1)))))
(define (head stream) (car (force stream)))
(define (tail stream) (cdr (force stream)))

(define (stream-filter keep? stream)
  (delay-force
   (if (keep? (head stream))
       (delay (cons (head stream) (stream-filter keep? (tail stream))))
       (stream-filter keep? (tail stream)))))

(define (stream-drop stream count)
  (delay-force (if (= count 0) stream (stream-drop (tail stream) (- count 1)))))

(define (walk stream count) (if (= count 0) (head stream) (walk (tail stream) (- count 1))))

;; The compiler cannot see what this returns.
(define opaque (vector-ref (vector values list) (- (length (command-line)) 3)))

(define (filter n) (head (tail (stream-filter (lambda (x) (= 0 (modulo x n))) (integers 0)))))

;; The promise is held while it is forced.
(define (traversal n)
  (let ((promise (stream-drop (integers 0) n)))
    (force promise)
    (head promise)))

(define (forcing n) (force (let loop ((i 0)) (if (= i n) (make-promise i) (delay-force (loop (+ i 1)))))))

;; Each closure is made where the one before is in scope, and used.
(define (flat-closures n)
  (let loop ((previous (lambda () 0)))
    (let ((count (previous)))
      (if (= count n) count (loop (opaque (lambda () (+ count 1))))))))

;; Of two procedures that are defined together, only the one that is dropped holds the past.
(define (shared-closures n)
  (let loop ((previous (lambda (i) 0)))
    (define count (previous 1))
    (define (past i) (if (= i 0) (previous 0) (+ 0 (present (- i 1)))))
    (define (present i) (if (= i 0) (+ count 1) (+ 0 (present (- i 1)))))
    (if (= count n) count (begin (opaque past) (past 1) (loop (opaque present))))))

(define (assigned-variables n)
  (let ((stream (integers 0)) (count 0))
    (let ((step! (opaque (lambda () (set! stream (tail stream)) (set! count (+ count 1))))))
      (do () ((= count n) (head stream)) (step!)))))

;; The frame waits for the walk, and has no more use for the stream or for the closure that holds it.
(define (dead-variables n)
  (let* ((stream (integers 0))
         (first (head stream))
         (walker (opaque (lambda () (let ((last (walk stream n))) (+ first last))))))
    (+ first (walker))))

(define (many-arguments n)
  (define (walk-last a b c d e f g stream) (let ((last (walk stream n))) (+ a b c d e f g last)))
  (+ 0 ((opaque walk-last) 0 0 0 0 0 0 0 (integers 0))))

(define (passing-style n)
  (define (add a b k) (k (+ a b)))
  (let loop ((i 0) (k (opaque values)))
    (if (= i n) (k i) ((opaque add) i 1 (lambda (next) (loop next k))))))

(define (coroutines n)
  (define other #f)
  (define (switch value) (call/cc (lambda (k) (let ((target other)) (set! other k) (target value)))))
  (call/cc (lambda (start) (set! other start) (let produce ((i 0)) (switch i) (produce (+ i 1)))))
  (let consume () (let ((i (switch #f))) (if (= i n) i (consume)))))

(define (tail-captures n)
  (let loop ((i 0) (previous #f))
    (if (= i n) i (call/cc (lambda (k) (loop (+ i 1) (opaque k)))))))

(define (winding n)
  (define setting (make-parameter 0))
  (define again #f)
  (define count 0)
  (dynamic-wind (lambda () (set! count (guard (e (#t e)) (raise (+ count 1)))))
                (lambda () (parameterize ((setting count)) (call/cc (lambda (k) (set! again k))) (setting)))
                (lambda () #f))
  (if (= count n) count (again #f)))

(define (tail-positions n)
  (let loop ((i 0))
    (cond ((= i n) i)
          ((even? i) (apply (opaque loop) (list (+ i 1))))
          ((+ i 1) => (lambda (next) (call-with-values (lambda () next) (opaque loop)))))))

(define (leak n) (let* ((stream (integers 0)) (last (walk stream n))) (+ last (head stream))))

(define-syntax by-name
  (syntax-rules ()
    ((_ name n procedure ...) (case name ((procedure) (procedure n)) ...))))

(write (by-name (string->symbol (list-ref (command-line) 1)) (string->number (list-ref (command-line) 2))
                filter traversal forcing flat-closures shared-closures assigned-variables dead-variables
                many-arguments passing-style coroutines tail-captures winding tail-positions leak))
