;;; Searching, filtering and deleting.

(define (find-tail test elements)
  (let loop ((tail elements))
    (and (%list-continues? tail)
         (if (test (car tail)) tail (loop (cdr tail))))))

(define (find test elements)
  (let ((tail (find-tail test elements)))
    (and tail (car tail))))

;; In the next two, the call on the last elements is a tail call.

(%define-over-lists (any test) (start more? advance call)
  (and (more? start)
       (let loop ((cursor start))
         (let ((next (advance cursor)))
           (if (more? next) (or (call test cursor) (loop next)) (call test cursor))))))

(%define-over-lists (every test) (start more? advance call)
  (or (not (more? start))
      (let loop ((cursor start))
        (let ((next (advance cursor)))
          (if (more? next) (and (call test cursor) (loop next)) (call test cursor))))))

(%define-over-lists (list-index test) (start more? advance call)
  (let loop ((cursor start) (index 0))
    (and (more? cursor)
         (if (call test cursor) index (loop (advance cursor) (+ index 1))))))

(define (span test elements)
  (let loop ((tail elements) (reversed '()))
    (if (and (%list-continues? tail) (test (car tail)))
        (loop (cdr tail) (cons (car tail) reversed))
        (values (reverse reversed) tail))))

(define (break test elements) (span (lambda (x) (not (test x))) elements))
(define (take-while test elements) (let-values (((front back) (span test elements))) front))
(define (drop-while test elements) (or (find-tail (lambda (x) (not (test x))) elements) '()))

(define (filter test elements)
  (let loop ((tail elements) (kept '()))
    (if (%list-continues? tail)
        (loop (cdr tail) (if (test (car tail)) (cons (car tail) kept) kept))
        (reverse kept))))

(define (remove test elements) (filter (lambda (x) (not (test x))) elements))

(define (partition test elements)
  (let loop ((tail elements) (in '()) (out '()))
    (cond ((not (%list-continues? tail)) (values (reverse in) (reverse out)))
          ((test (car tail)) (loop (cdr tail) (cons (car tail) in) out))
          (else (loop (cdr tail) in (cons (car tail) out))))))

(define delete
  (case-lambda
    ((key elements) (delete key elements equal?))
    ((key elements same?) (remove (lambda (x) (same? key x)) elements))))

(define delete-duplicates
  (case-lambda
    ((elements) (delete-duplicates elements equal?))
    ((elements same?) (reverse (fold (lambda (x kept) (%adjoin same? kept x)) '() elements)))))

(define (%adjoin same? elements x)
  (if (find-tail (lambda (element) (same? element x)) elements) elements (cons x elements)))

(define (alist-cons key value entries) (cons (cons key value) entries))

(define (alist-copy entries)
  (map (lambda (entry) (if (pair? entry) (cons (car entry) (cdr entry)) entry)) entries))

(define alist-delete
  (case-lambda
    ((key entries) (alist-delete key entries equal?))
    ((key entries same?) (remove (lambda (entry) (same? key (car entry))) entries))))

;; The rest reuse the pairs of their argument, and write only where a pair's successor changes.

(define (%link-pair! pair next) (unless (eq? (cdr pair) next) (set-cdr! pair next)))

(define (partition! test elements)
  (let ((in (list #f)) (out (list #f)))
    (let loop ((tail elements) (last-in in) (last-out out))
      (cond ((not (%list-continues? tail))
             (%link-pair! last-in '())
             (%link-pair! last-out '())
             (values (cdr in) (cdr out)))
            ((test (car tail)) (%link-pair! last-in tail) (loop (cdr tail) tail last-out))
            (else (%link-pair! last-out tail) (loop (cdr tail) last-in tail))))))

(define (filter! test elements)
  (let ((head (cons #f elements)))
    (let loop ((last head) (tail elements))
      (cond ((not (%list-continues? tail)) (%link-pair! last '()) (cdr head))
            ((test (car tail)) (%link-pair! last tail) (loop tail (cdr tail)))
            (else (loop last (cdr tail)))))))

(define (remove! test elements) (filter! (lambda (x) (not (test x))) elements))

(%define-with-defaults (delete! key elements) ((same? equal?))
  (remove! (lambda (x) (same? key x)) elements))

(%define-with-defaults (alist-delete! key entries) ((same? equal?))
  (remove! (lambda (entry) (same? key (car entry))) entries))

(%define-with-defaults (delete-duplicates! elements) ((same? equal?))
  (do ((tail elements (cdr tail))) ((not (%list-continues? tail)) elements)
    (%link-pair! tail (delete! (car tail) (cdr tail) same?))))

(define (span! test elements)
  (let loop ((tail elements) (size 0))
    (if (and (%list-continues? tail) (test (car tail)))
        (loop (cdr tail) (+ size 1))
        (split-at! elements size))))

(define (break! test elements) (span! (lambda (x) (not (test x))) elements))
(define (take-while! test elements) (let-values (((front back) (span! test elements))) front))
