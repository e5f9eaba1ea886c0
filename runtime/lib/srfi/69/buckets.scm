;;; How a hash table is stored.
;;;
;;; Entries are numbered in the order of their insertion, so the order of a walk never depends on an
;;; address. Entry `i` has its key and value in `keys` and `contents`, and in `links` its hash code (or
;;; #f once it is deleted) and the next entry of its chain. A chain runs from newer entries to older.
;;;
;;; An object that is compared by identity is hashed by its address, which the collector changes. So a
;;; search for one that fails after a collection first files again the entries that may have moved: all
;;; of them after a full collection, and otherwise those from `settled` on.

(define-record-type <hash-table>
  (%make-hash-table same? hash method heads links keys contents used size settled
                    collections full-collections)
  hash-table?
  (same? hash-table-equivalence-function)
  (hash hash-table-hash-function)
  ;; One of the symbols `identity`, `structure` and `custom`.
  (method %table-method)
  (heads %table-heads %set-table-heads!)
  (links %table-links %set-table-links!)
  (keys %table-keys %set-table-keys!)
  (contents %table-contents %set-table-contents!)
  (used %table-used %set-table-used!)
  (size hash-table-size %set-table-size!)
  (settled %table-settled %set-table-settled!)
  (collections %table-collections %set-table-collections!)
  (full-collections %table-full-collections %set-table-full-collections!))

;; A code has 32 bits of hash. Above them, the runtime says that it used an address, or a young one.
(define %code-limit #x100000000)
(define (%address-code? code) (>= code %code-limit))
(define (%young-code? code) (>= code (* 2 %code-limit)))

(define (%collection-count) (%runtime (tw_collection_count () (fixnum))))
(define (%full-collection-count) (%runtime (tw_full_collection_count () (fixnum))))

(define (%empty-table same? hash method)
  (%make-hash-table same? hash method
                    (make-vector 8 -1) (make-vector 16 #f) (make-vector 8 #f) (make-vector 8 #f)
                    0 0 0 (%collection-count) (%full-collection-count)))

(define (%scramble n)
  (%fx-and (%fx-shift-right (%fx-wrap* (%fx-xor n (%fx-shift-right n 30)) 712544676207699905) 29)
           (- %code-limit 1)))

(define (%key-code table key)
  (let ((method (%table-method table)))
    (cond ((eq? method 'custom)
           (%scramble (modulo ((hash-table-hash-function table) key %code-limit) %code-limit)))
          ((%fixnum? key) (%scramble key))
          (else (%runtime (tw_key_code (any any) (fixnum)) key (eq? method 'structure))))))

(define (%chain-of heads code) (%fx-and code (%fx-wrap+ (vector-length heads) -1)))
(define (%code-slot entry) (%fx-wrap+ entry entry))
(define (%next-slot entry) (%fx-wrap+ (%code-slot entry) 1))
(define (%entry-code links entry) (vector-ref links (%code-slot entry)))

(define (%link-entry! heads links entry code)
  (let ((chain (%chain-of heads code)))
    (vector-set! links (%code-slot entry) code)
    (vector-set! links (%next-slot entry) (vector-ref heads chain))
    (vector-set! heads chain entry)))

(define (%search-chain table key code)
  (let ((heads (%table-heads table)) (links (%table-links table)) (keys (%table-keys table)))
    (let loop ((entry (vector-ref heads (%chain-of heads code))))
      (cond ((eq? entry -1) #f)
            ((and (eq? (%entry-code links entry) code)
                  (let ((candidate (vector-ref keys entry)))
                    (or (eq? key candidate) ((hash-table-equivalence-function table) key candidate))))
             entry)
            (else (loop (vector-ref links (%next-slot entry))))))))

;; The number of the entry for `key`, or #f.
(define (%table-search table key code)
  (or (%search-chain table key code)
      (and (%address-code? code) (%search-moved table key))))

(define-syntax %check-table
  (syntax-rules ()
    ((_ table) (unless (hash-table? table) (%fail "expected a hash table, got" table)))))

(define-syntax %table-entry
  (syntax-rules ()
    ((_ table key) (begin (%check-table table) (%table-search table key (%key-code table key))))))

(define (%table-current? table) (eq? (%table-collections table) (%collection-count)))

;; If yet another collection interrupts, a scan ends the search, where a retry might never end.
(define (%search-moved table key)
  (and (not (%table-current? table))
       (begin
         (%refile-moved! table)
         (or (%search-chain table key (%key-code table key))
             (and (not (%table-current? table))
                  (let scan ((entry (- (%table-used table) 1)))
                    (cond ((< entry 0) #f)
                          ((eq? (vector-ref (%table-keys table) entry) key) entry)
                          (else (scan (- entry 1))))))))))

(define (%refile-moved! table)
  (let* ((collections (%collection-count))
         (full-collections (%full-collection-count))
         (start (if (eq? full-collections (%table-full-collections table)) (%table-settled table) 0))
         (end (%table-used table))
         (keys (%table-keys table))
         (heads (%table-heads table))
         (links (%table-links table)))
    (%set-table-collections! table collections)
    (%set-table-full-collections! table full-collections)
    ;; Taken from the newest down, each entry is at the head of its chain.
    (do ((entry (- end 1) (- entry 1))) ((< entry start))
      (let ((code (%entry-code links entry)))
        (when code (vector-set! heads (%chain-of heads code) (vector-ref links (%next-slot entry))))))
    (%set-table-settled! table end)
    (do ((entry start (+ entry 1))) ((>= entry end))
      (let ((old (%entry-code links entry)))
        (when old
          (let ((code (if (%address-code? old) (%key-code table (vector-ref keys entry)) old)))
            (when (%young-code? code) (%set-table-settled! table (min entry (%table-settled table))))
            (%link-entry! heads links entry code)))))))

(define (%append-entry! table key value code)
  (let ((entry (%table-used table)))
    (vector-set! (%table-keys table) entry key)
    (vector-set! (%table-contents table) entry value)
    (%link-entry! (%table-heads table) (%table-links table) entry code)
    (when (and (eq? (%table-settled table) entry) (not (%young-code? code)))
      (%set-table-settled! table (+ entry 1)))
    (%set-table-used! table (+ entry 1))))

;; Calls `(visit key value code)` on each entry. A rebuild leaves the old vectors alone, so `visit`
;; may change the table.
(define (%for-each-entry table visit)
  (let ((end (%table-used table))
        (links (%table-links table))
        (keys (%table-keys table))
        (contents (%table-contents table)))
    (do ((entry 0 (+ entry 1))) ((>= entry end))
      (let ((code (%entry-code links entry)))
        (when code (visit (vector-ref keys entry) (vector-ref contents entry) code))))))

;; Gives the table fresh vectors, without its deleted entries and at most half full.
(define (%rebuild-table! table)
  (let ((old (%table-sharing-entries table))
        (capacity (do ((capacity 8 (* capacity 2)))
                      ((>= capacity (* 2 (hash-table-size table))) capacity))))
    (%set-table-heads! table (make-vector capacity -1))
    (%set-table-links! table (make-vector (* 2 capacity) #f))
    (%set-table-keys! table (make-vector capacity #f))
    (%set-table-contents! table (make-vector capacity #f))
    (%set-table-used! table 0)
    (%set-table-settled! table 0)
    (%for-each-entry old (lambda (key value code) (%append-entry! table key value code)))))

(define (%table-sharing-entries table)
  (%make-hash-table (hash-table-equivalence-function table) (hash-table-hash-function table)
                    (%table-method table) (%table-heads table) (%table-links table) (%table-keys table)
                    (%table-contents table) (%table-used table) (hash-table-size table)
                    (%table-settled table) (%table-collections table) (%table-full-collections table)))

;; `key` is not in the table. If its code is an address, the search may have outdated that.
(define (%table-add! table key value code)
  (when (eq? (%table-used table) (vector-length (%table-keys table))) (%rebuild-table! table))
  (%append-entry! table key value (if (%address-code? code) (%key-code table key) code))
  (%set-table-size! table (+ (hash-table-size table) 1)))

(define (%table-remove! table entry)
  (let* ((heads (%table-heads table))
         (links (%table-links table))
         (chain (%chain-of heads (%entry-code links entry))))
    (let unlink ((holder heads) (slot chain))
      (if (eq? (vector-ref holder slot) entry)
          (vector-set! holder slot (vector-ref links (%next-slot entry)))
          (unlink links (%next-slot (vector-ref holder slot)))))
    (vector-set! links (%code-slot entry) #f)
    (vector-set! (%table-keys table) entry #f)
    (vector-set! (%table-contents table) entry #f)
    (%set-table-size! table (- (hash-table-size table) 1))))
