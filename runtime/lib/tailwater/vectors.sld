;;; Making, copying and converting vectors.

(define-library (tailwater vectors)
  (import (tailwater core) (tailwater primitives) (tailwater checks) (tailwater numbers)
          (tailwater lists) (tailwater strings))
  (export vector make-vector list->vector vector->list vector->string string->vector vector-copy
          vector-copy! vector-append vector-fill!)
  (begin
    (define (vector . elements) (list->vector elements))

    (define make-vector
      (case-lambda
        ((count) (%check-count count) (%make-vector count 0))
        ((count fill) (%check-count count) (%make-vector count fill))))

    ;; Here and below an element fills the new vector, so the analysis sees no foreign value in it.
    (define (list->vector elements)
      (let ((count (%checked-length elements)))
        (if (pair? elements)
            (let ((result (%make-vector count (car elements))))
              (let loop ((index 1) (tail (cdr elements)))
                (if (pair? tail)
                    (begin (vector-set! result index (car tail)) (loop (%fx+ index 1) (cdr tail)))
                    result)))
            (vector))))

    (%define-with-range (vector->list source) (start end (vector-length source))
      (let loop ((index (- end 1)) (result '()))
        (if (< index start) result (loop (- index 1) (cons (vector-ref source index) result)))))

    (%define-with-range (vector->string source) (start end (vector-length source))
      (let ((result (make-string (- end start))))
        (do ((index start (+ index 1))) ((>= index end) result)
          (string-set! result (- index start) (vector-ref source index)))))

    (%define-with-range (string->vector source) (start end (string-length source))
      (let ((result (%make-vector (- end start) #\space)))
        (do ((index start (+ index 1))) ((>= index end) result)
          (vector-set! result (- index start) (string-ref source index)))))

    (%define-with-range (vector-copy source) (start end (vector-length source))
      (%subvector source start end))

    (%define-with-range (vector-copy! target at source) (start end (vector-length source))
      (%check-destination at (- end start) (vector-length target))
      (%vector-move! target at source start end))

    (%define-with-range (vector-fill! target fill) (start end (vector-length target))
      (%vector-fill! target fill start end))

    (define vector-append
      (case-lambda
        ((front back)
         (let* ((middle (vector-length front)) (count (vector-length back)))
           (if (eq? middle 0)
               (%subvector back 0 count)
               (let ((result (%make-vector (+ middle count) (vector-ref front 0))))
                 (%vector-move! result 0 front 0 middle)
                 (%vector-move! result middle back 0 count)
                 result))))
        (sources
         (let ((total (do ((rest sources (cdr rest)) (sum 0 (+ sum (vector-length (car rest)))))
                          ((null? rest) sum))))
           (let skip ((rest sources))
             (cond ((null? rest) (vector))
                   ((eq? (vector-length (car rest)) 0) (skip (cdr rest)))
                   (else
                    (let ((result (%make-vector total (vector-ref (car rest) 0))))
                      (do ((rest rest (cdr rest)) (at 0 (+ at (vector-length (car rest)))))
                          ((null? rest) result)
                        (%vector-move! result at (car rest) 0 (vector-length (car rest))))))))))))))
