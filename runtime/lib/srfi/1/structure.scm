;;; Making, classifying, cutting and joining lists.

(define (xcons tail head) (cons head tail))

(define cons*
  (case-lambda
    ((a b) (cons a b))
    ((a b c) (cons a (cons b c)))
    ((a . others)
     (let join ((a a) (others others))
       (if (pair? others) (cons a (join (car others) (cdr others))) a)))))

(define (list-tabulate size element-at)
  (%check-count size)
  (do ((index (- size 1) (- index 1)) (result '() (cons (element-at index) result)))
      ((< index 0) result)))

(define (circular-list . elements)
  (when (pair? elements) (set-cdr! (last-pair elements) elements))
  elements)

(define iota
  (case-lambda
    ((size) (iota size 0 1))
    ((size start) (iota size start 1))
    ((size start step)
     (%check-count size)
     (list-tabulate size (lambda (index) (if (eq? index 0) start (+ start (* index step))))))))

(define (proper-list? x) (list? x))

(define (circular-list? x)
  (let race ((slow x) (fast x))
    (and (pair? fast)
         (pair? (cdr fast))
         (or (eq? (cdr slow) (cddr fast)) (race (cdr slow) (cddr fast))))))

(define (dotted-list? x) (not (or (list? x) (circular-list? x))))
(define (not-pair? x) (not (pair? x)))
(define (null-list? elements) (not (%list-continues? elements)))

;; Whether `related?` holds of each two neighbours.
(define (%every-neighbour? related? items)
  (or (null? items) (every related? items (cdr items))))

(define (list= same? . lists)
  (%every-neighbour? (lambda (a b) (or (eq? a b) (and (= (length a) (length b)) (every same? a b) #t)))
                     lists))

(define (first elements) (car elements))
(define (second elements) (car (cdr elements)))
(define (third elements) (car (cddr elements)))
(define (fourth elements) (cadr (cddr elements)))
(define (fifth elements) (list-ref elements 4))
(define (sixth elements) (list-ref elements 5))
(define (seventh elements) (list-ref elements 6))
(define (eighth elements) (list-ref elements 7))
(define (ninth elements) (list-ref elements 8))
(define (tenth elements) (list-ref elements 9))
(define (car+cdr pair) (values (car pair) (cdr pair)))

(define (take elements size)
  (%check-count size)
  (let copy ((tail elements) (left size))
    (cond ((eq? left 0) '())
          ((pair? tail) (cons (car tail) (copy (cdr tail) (- left 1))))
          (else (%fail "the list has fewer elements than" size)))))

(define (drop elements size) (list-tail elements size))

(define (take-right elements size)
  (do ((ahead (drop elements size) (cdr ahead)) (tail elements (cdr tail)))
      ((not (pair? ahead)) tail)))

(define (drop-right elements size)
  (let copy ((ahead (drop elements size)) (tail elements))
    (if (pair? ahead) (cons (car tail) (copy (cdr ahead) (cdr tail))) '())))

(define (split-at elements size) (values (take elements size) (drop elements size)))

(define (last-pair elements)
  (let loop ((pair elements))
    (if (pair? (cdr pair)) (loop (cdr pair)) pair)))

(define (last elements) (car (last-pair elements)))

(define (length+ elements) (and (not (circular-list? elements)) (length elements)))

(define (concatenate lists) (reduce-right (lambda (front back) (append front back)) '() lists))

(define (append-reverse reversed tail) (fold cons tail reversed))

(define (zip elements . others) (apply map list elements others))

(define (unzip1 rows) (map first rows))
(define (unzip2 rows) (values (map first rows) (map second rows)))
(define (unzip3 rows) (values (map first rows) (map second rows) (map third rows)))
(define (unzip4 rows) (values (map first rows) (map second rows) (map third rows) (map fourth rows)))

(define (unzip5 rows)
  (values (map first rows) (map second rows) (map third rows) (map fourth rows) (map fifth rows)))

(define (take! elements size)
  (if (eq? size 0)
      '()
      (begin (set-cdr! (drop elements (- size 1)) '()) elements)))

(define (concatenate! lists)
  (reduce-right (lambda (front back)
                  (if (null? front) back (begin (set-cdr! (last-pair front) back) front)))
                '()
                lists))

(define (append! . lists) (concatenate! lists))

(define (split-at! elements size)
  (let ((back (drop elements size)))
    (values (take! elements size) back)))

(define (drop-right! elements size)
  (do ((ahead (drop elements size) (cdr ahead)) (kept 0 (+ kept 1)))
      ((not (pair? ahead)) (take! elements kept))))

;; Reversing in place would write every pair, and allocating is no slower than the write barrier.
(define reverse! reverse)
(define append-reverse! append-reverse)
