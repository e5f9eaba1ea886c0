;;; What evaluated code refers to: standard procedures, top-level variables and quoted objects.

(define %standard-procedures #f)

(define (%start-evaluation)
  (unless %standard-procedures
    (%runtime tw_start_evaluation (%evaluation-setup))
    (set! %standard-procedures (%evaluation-table))))

;; These stand in the table for primitives that standard macros use, but that cannot be values.
(define (%evaluated:%call-with-continuation receiver)
  (%call-with-continuation (lambda (continuation) (receiver continuation))))

(define (%evaluated:%fail message . irritants) (apply error message irritants))
(define (%evaluated:%fail-type message . irritants) (apply error message irritants))

;; The primitives that the expander's own forms use.
(define (%primitive-named name)
  (case name
    ((cons) cons)
    ((eq?) eq?)
    ((eqv?) eqv?)
    ((%fail-type) %evaluated:%fail-type)
    (else (error "eval: this primitive is only for compiled code:" name))))

(define-record-type %no-value (%make-no-value) %no-value?)

(define-record-type %global (%make-global value) %global? (value %global-value %set-global-value!))

(define %globals '#())

(define (%global-at index)
  (when (>= index (vector-length %globals))
    (let ((larger (make-vector (* 2 (+ index 1)) #f)))
      (vector-copy! larger 0 %globals)
      (set! %globals larger)))
  (or (vector-ref %globals index)
      (let ((global (%make-global (%make-no-value))))
        (vector-set! %globals index global)
        global)))

;; A recipe is one of these, where each OBJECT is the index of a recipe:
;;   (input) (car OBJECT) (cdr OBJECT) (item OBJECT INDEX)   a part of the datum that was evaluated
;;   (kept GLOBAL)                                           a part of an earlier one, held by a macro
;;   (datum ATOM) (pair OBJECT OBJECT) (vector OBJECT ...)   a new object, which may be in a cycle
(define (%make-objects recipes input)
  (let* ((count (vector-length recipes))
         (objects (make-vector count #f))
         (object (lambda (index) (vector-ref objects index))))
    (do ((index 0 (+ index 1))) ((= index count))
      (let ((recipe (vector-ref recipes index)))
        (vector-set! objects index
                     (case (car recipe)
                       ((datum) (cadr recipe))
                       ((input) input)
                       ((car) (car (object (cadr recipe))))
                       ((cdr) (cdr (object (cadr recipe))))
                       ((item) (vector-ref (object (cadr recipe)) (caddr recipe)))
                       ((kept) (%global-value (%global-at (cadr recipe))))
                       ((pair) (cons #f #f))
                       (else (make-vector (length (cdr recipe)) #f))))))
    (do ((index 0 (+ index 1))) ((= index count) objects)
      (let ((recipe (vector-ref recipes index)))
        (case (car recipe)
          ((pair)
           (set-car! (object index) (object (cadr recipe)))
           (set-cdr! (object index) (object (caddr recipe))))
          ((vector)
           (do ((parts (cdr recipe) (cdr parts)) (at 0 (+ at 1))) ((null? parts))
             (vector-set! (object index) at (object (car parts))))))))))

(define (%run-expansion expansion input)
  ((%generate (cdr expansion) (%make-objects (car expansion) input) 'eval) '()))
