;;; The optional ranges and the criteria that string procedures take.

;; Defines a procedure whose last arguments are the optional ones given, and then a range of `text`.
(define-syntax %define-on-substring
  (syntax-rules ()
    ((_ head (optional ... (text start end)) body ...)
     (%define-with-defaults head (optional ... (start 0) (end (string-length text)))
       (%check-range start end (string-length text))
       (let () body ...)))))

(define-syntax %define-on-two-substrings
  (syntax-rules ()
    ((_ head ((a a-start a-end) (b b-start b-end)) body ...)
     (%define-on-substring head ((a-start 0) (a-end (string-length a)) (b b-start b-end))
       (%check-range a-start a-end (string-length a))
       (let () body ...)))))

(define-syntax %check-criterion
  (syntax-rules ()
    ((_ criterion)
     (unless (or (procedure? criterion) (char? criterion) (char-set? criterion))
       (%fail-type "expected a character, a char-set or a predicate, got" criterion)))))

;; The criterion has been checked. A predicate's own result is passed on.
(define-syntax %meets?
  (syntax-rules ()
    ((_ criterion expression)
     (let ((character expression))
       (cond ((procedure? criterion) (criterion character))
             ((char? criterion) (eq? criterion character))
             (else (char-set-contains? criterion character)))))))

(define-syntax %check-grammar
  (syntax-rules ()
    ((_ grammar)
     (case grammar
       ((infix strict-infix prefix suffix) #t)
       (else (%fail-type "expected infix, strict-infix, prefix or suffix, got" grammar))))))

;; The rest of this file is for programs that define string procedures of their own.

(define (substring-spec-ok? text start end)
  (and (string? text) (%fixnum? start) (%fixnum? end) (<= 0 start end (string-length text))))

(define (check-substring-spec client text start end)
  (or (substring-spec-ok? text start end)
      (error "expected a string and a range within it:" client text start end)))

(define (string-parse-start+end client text arguments)
  (let* ((start (if (pair? arguments) (car arguments) 0))
         (rest (if (pair? arguments) (cdr arguments) '()))
         (end (if (pair? rest) (car rest) (string-length text))))
    (check-substring-spec client text start end)
    (values (if (pair? rest) (cdr rest) '()) start end)))

(define (string-parse-final-start+end client text arguments)
  (let-values (((rest start end) (string-parse-start+end client text arguments)))
    (unless (null? rest) (error "too many arguments:" client rest))
    (values start end)))

(define-syntax let-string-start+end
  (syntax-rules ()
    ((_ (start end) client text arguments body ...)
     (let-values (((start end) (string-parse-final-start+end client text arguments))) body ...))
    ((_ (start end rest) client text arguments body ...)
     (let-values (((rest start end) (string-parse-start+end client text arguments))) body ...))))
