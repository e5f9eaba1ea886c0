;;; Sorting, merging and selection. Every sort is one stable merge sort on a vector.

;; Merges the range of `a` from `i` with that of `b` from `j` into `target` from `at`. Of two equal
;; elements, that of `a` goes first.
(define (%merge-ranges! less? target at a i a-end b j b-end)
  (let loop ((at at) (i i) (j j))
    (cond ((>= i a-end) (%vector-move! target at b j b-end))
          ((>= j b-end) (%vector-move! target at a i a-end))
          (else (let ((x (vector-ref a i)) (y (vector-ref b j)))
                  (if (less? y x)
                      (begin (vector-set! target at y) (loop (%fx+ at 1) i (%fx+ j 1)))
                      (begin (vector-set! target at x) (loop (%fx+ at 1) (%fx+ i 1) j))))))))

(define (%insertion-sort! less? items start end)
  (do ((next (+ start 1) (+ next 1))) ((>= next end))
    (let ((x (vector-ref items next)))
      (let sink ((hole next))
        (if (and (> hole start) (less? x (vector-ref items (- hole 1))))
            (begin (vector-set! items hole (vector-ref items (- hole 1))) (sink (%fx+ hole -1)))
            (vector-set! items hole x))))))

;; Sorts a whole vector and returns it. The vector and a copy swap roles at each level, so that a
;; merge never has to copy its result back.
(define (%merge-sort! less? items)
  (let sort ((target items) (spare (vector-copy items)) (start 0) (end (vector-length items)))
    (if (<= (- end start) 8)
        (%insertion-sort! less? target start end)
        (let ((middle (%fx-shift-right (+ start end) 1)))
          (sort spare target start middle)
          (sort spare target middle end)
          (if (less? (vector-ref spare middle) (vector-ref spare (- middle 1)))
              (%merge-ranges! less? target start spare start middle spare middle end)
              (%vector-move! target start spare start end)))))
  items)

(%define-with-range (vector-sort less? items) (start end (vector-length items))
  (%merge-sort! less? (%subvector items start end)))

;; Sorting a copy means that an escape from `less?` loses no element.
(%define-with-range (vector-sort! less? items) (start end (vector-length items))
  (%vector-move! items start (%merge-sort! less? (%subvector items start end)) 0 (- end start)))

(define (list-sort less? elements) (vector->list (%merge-sort! less? (list->vector elements))))

(define vector-stable-sort vector-sort)
(define vector-stable-sort! vector-sort!)
(define list-stable-sort list-sort)
(define list-sort! list-sort)
(define list-stable-sort! list-sort)

(define (list-sorted? less? elements)
  (or (not (%list-continues? elements))
      (let loop ((previous (car elements)) (tail (cdr elements)))
        (or (not (%list-continues? tail))
            (and (not (less? (car tail) previous)) (loop (car tail) (cdr tail)))))))

(%define-with-range (vector-sorted? less? items) (start end (vector-length items))
  (let loop ((index (+ start 1)))
    (or (>= index end)
        (and (not (less? (vector-ref items index) (vector-ref items (- index 1))))
             (loop (+ index 1))))))

(define (list-merge less? a b)
  (let loop ((a a) (b b) (reversed '()))
    (cond ((not (%list-continues? a)) (append-reverse reversed b))
          ((not (%list-continues? b)) (append-reverse reversed a))
          ((less? (car b) (car a)) (loop a (cdr b) (cons (car b) reversed)))
          (else (loop (cdr a) b (cons (car a) reversed))))))

;; The SRFI requires this one to reuse the pairs of its arguments.
(define (list-merge! less? a b)
  (let ((head (cons #f '())))
    (let loop ((end head) (a a) (b b))
      (cond ((not (%list-continues? a)) (set-cdr! end b))
            ((not (%list-continues? b)) (set-cdr! end a))
            ((less? (car b) (car a)) (set-cdr! end b) (loop b a (cdr b)))
            (else (set-cdr! end a) (loop a (cdr a) b))))
    (cdr head)))

(%define-with-defaults (vector-merge less? a b)
    ((i 0) (a-end (vector-length a)) (j 0) (b-end (vector-length b)))
  (%check-range i a-end (vector-length a))
  (%check-range j b-end (vector-length b))
  (let ((target (make-vector (+ (- a-end i) (- b-end j)))))
    (%merge-ranges! less? target 0 a i a-end b j b-end)
    target))

(%define-with-defaults (vector-merge! less? target a b)
    ((at 0) (i 0) (a-end (vector-length a)) (j 0) (b-end (vector-length b)))
  (%check-range i a-end (vector-length a))
  (%check-range j b-end (vector-length b))
  (%check-destination at (+ (- a-end i) (- b-end j)) (vector-length target))
  (%merge-ranges! less? target at a i a-end b j b-end))

(define (list-delete-neighbor-dups same? elements)
  (reverse (fold (lambda (x kept) (if (and (pair? kept) (same? (car kept) x)) kept (cons x kept)))
                 '()
                 elements)))

(define list-delete-neighbor-dups! list-delete-neighbor-dups)

(%define-with-range (vector-delete-neighbor-dups! same? items) (start end (vector-length items))
  (let loop ((index start) (kept-end start))
    (cond ((>= index end) kept-end)
          ((and (> kept-end start) (same? (vector-ref items (- kept-end 1)) (vector-ref items index)))
           (loop (+ index 1) kept-end))
          (else (vector-set! items kept-end (vector-ref items index))
                (loop (+ index 1) (+ kept-end 1))))))

(%define-with-range (vector-delete-neighbor-dups same? items) (start end (vector-length items))
  (let ((copy (%subvector items start end)))
    (%subvector copy 0 (vector-delete-neighbor-dups! same? copy))))

;; Puts at `goal` the element that sorting would, with none greater before it and none less after.
;; Pivots come from a fixed pseudo-random sequence, so that no common order of input is slow.
(define (%select! less? items goal start end)
  (let narrow ((start start) (end end) (random 1))
    (let* ((random (%fx-wrap*+ random 636413622384679301 144269504088896341))
           (chosen (+ start (modulo (%fx-shift-right random 20) (- end start))))
           (pivot (vector-ref items chosen)))
      ;; The pivot is never compared with itself, so the range shrinks whatever `less?` answers.
      (vector-swap! items start chosen)
      (let split ((low start) (next (+ start 1)) (high end))
        (cond ((< next high)
               (let ((x (vector-ref items next)))
                 (cond ((less? x pivot) (vector-swap! items low next) (split (+ low 1) (+ next 1) high))
                       ((less? pivot x) (vector-swap! items next (- high 1)) (split low next (- high 1)))
                       (else (split low (+ next 1) high)))))
              ((< goal low) (narrow start low random))
              ((>= goal high) (narrow high end random))
              (else (vector-ref items goal)))))))

(%define-with-range (vector-select! less? items rank) (start end (vector-length items))
  (%check-count rank)
  (if (< rank (- end start))
      (%select! less? items (+ start rank) start end)
      (%fail "the range has no element of rank" rank)))

(%define-with-range (vector-separate! less? items size) (start end (vector-length items))
  (%check-count size)
  (when (> size (- end start)) (%fail "the range has fewer elements than" size))
  (when (> size 0) (%select! less? items (+ start size -1) start end))
  (%unspecified))

(define (%median size element-of-rank if-empty mean)
  (let ((half (quotient size 2)))
    (cond ((eq? size 0) if-empty)
          ((odd? size) (element-of-rank half))
          (else (mean (element-of-rank (- half 1)) (element-of-rank half))))))

(define (%arithmetic-mean a b) (/ (+ a b) 2))

(%define-with-defaults (vector-find-median less? items if-empty) ((mean %arithmetic-mean))
  (let ((copy (vector-copy items)))
    (%median (vector-length copy) (lambda (rank) (vector-select! less? copy rank)) if-empty mean)))

(%define-with-defaults (vector-find-median! less? items if-empty) ((mean %arithmetic-mean))
  (vector-sort! less? items)
  (%median (vector-length items) (lambda (rank) (vector-ref items rank)) if-empty mean))
