;;; How a hash table is stored.
;;;
;;; Entries are numbered in the order of their insertion, so the order of a walk never depends on an
;;; address. Entry `i` has its key and value in `keys` and `contents`, and in `links` its hash code (or
;;; -1 once it is deleted) and the next entry of its chain. A chain runs from newer entries to older.
;;;
;;; An object that is compared by identity is hashed by its address, which the collector changes. So a
;;; search for one that fails after a collection first files again the entries that may have moved: all
;;; of them after a full collection, and otherwise those from `settled` on.

(define-record-type <hash-table>
  (%make-hash-table keying mutable? heads links keys contents oldest used size settled
                    collections full-collections)
  hash-table?
  (keying %table-keying)
  (mutable? %table-mutable? %set-table-mutable!)
  (heads %table-heads %set-table-heads!)
  (links %table-links %set-table-links!)
  (keys %table-keys %set-table-keys!)
  (contents %table-contents %set-table-contents!)
  ;; Every entry below this one is deleted.
  (oldest %table-oldest %set-table-oldest!)
  (used %table-used %set-table-used!)
  (size hash-table-size %set-table-size!)
  (settled %table-settled %set-table-settled!)
  (collections %table-collections %set-table-collections!)
  (full-collections %table-full-collections %set-table-full-collections!))

(define (%collection-count) (%runtime tw_collection_count))
(define (%full-collection-count) (%runtime tw_full_collection_count))

(define (%empty-table keying)
  (%make-hash-table keying #t (%make-vector 8 -1) (%make-vector 16 -1) (%make-vector 8 0) (%make-vector 8 0)
                    0 0 0 0 (%collection-count) (%full-collection-count)))

(define (%chain-of heads code) (%fx-and code (%fx+ (vector-length heads) -1)))
(define (%code-slot entry) (%fx+ entry entry))
(define (%next-slot entry) (%fx+ (%code-slot entry) 1))
(define (%entry-code links entry) (vector-ref links (%code-slot entry)))
(define (%entry-live? links entry) (not (eq? (%entry-code links entry) -1)))
(define (%entry-value table entry) (vector-ref (%table-contents table) entry))

(define (%link-entry! heads links entry code)
  (let ((chain (%chain-of heads code)))
    (vector-set! links (%code-slot entry) code)
    (vector-set! links (%next-slot entry) (vector-ref heads chain))
    (vector-set! heads chain entry)))

;; The key itself is tried before its code, so that the commonest success does not read `links`.
(define (%search-chain table key code)
  (let ((heads (%table-heads table)))
    (let loop ((entry (vector-ref heads (%chain-of heads code))))
      (and (not (eq? entry -1))
           (let ((candidate (vector-ref (%table-keys table) entry)))
             (if (or (eq? key candidate)
                     (and (eq? (%entry-code (%table-links table) entry) code)
                          ((%keying-same? (%table-keying table)) key candidate)))
                 entry
                 (loop (vector-ref (%table-links table) (%next-slot entry)))))))))

(define (%table-code table key) (%key-code (%table-keying table) key))

;; The number of the entry for `key`, or #f.
(define (%table-search table key code)
  (or (%search-chain table key code)
      (and (%address-code? code) (not (%table-current? table)) (%search-moved table key))))

(define (%table-entry table key) (%table-search table key (%table-code table key)))

(define (%table-current? table) (eq? (%table-collections table) (%collection-count)))

;; If yet another collection interrupts, a scan ends the search, where a retry might never end.
(define (%search-moved table key)
  (%refile-moved! table)
  (or (%search-chain table key (%table-code table key))
      (and (not (%table-current? table))
           (let scan ((entry (- (%table-used table) 1)))
             (cond ((< entry 0) #f)
                   ((eq? (vector-ref (%table-keys table) entry) key) entry)
                   (else (scan (- entry 1))))))))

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
      (when (%entry-live? links entry)
        (vector-set! heads (%chain-of heads (%entry-code links entry)) (vector-ref links (%next-slot entry)))))
    (%set-table-settled! table end)
    (do ((entry start (+ entry 1))) ((>= entry end))
      (when (%entry-live? links entry)
        (let* ((old (%entry-code links entry))
               (code (if (%address-code? old) (%identity-code (vector-ref keys entry)) old)))
          (when (%young-code? code) (%set-table-settled! table (min entry (%table-settled table))))
          (%link-entry! heads links entry code))))))

;; Folds `(combine key value seed)` over the entries. A rebuild leaves the old vectors alone, so
;; `combine` may change the table.
(define (%fold-entries combine seed table)
  (let ((end (%table-used table))
        (links (%table-links table))
        (keys (%table-keys table))
        (contents (%table-contents table)))
    (do ((entry (%table-oldest table) (+ entry 1))
         (seed seed (if (%entry-live? links entry)
                        (combine (vector-ref keys entry) (vector-ref contents entry) seed)
                        seed)))
        ((>= entry end) seed))))

;; Gives `table` the entries of `source`, which may be itself, in fresh vectors that are at most half full.
(define (%refill-table! table source)
  (let* ((capacity (do ((capacity 8 (* capacity 2))) ((>= capacity (* 2 (hash-table-size source))) capacity)))
         (heads (%make-vector capacity -1))
         (links (%make-vector (* 2 capacity) -1))
         (keys (%make-vector capacity 0))
         (contents (%make-vector capacity 0))
         (old-links (%table-links source))
         (end (%table-used source)))
    (let loop ((old (%table-oldest source)) (new 0) (settled 0))
      (cond ((>= old end)
             (%set-table-used! table new)
             (%set-table-size! table new)
             (%set-table-settled! table settled))
            ((%entry-live? old-links old)
             (let ((code (%entry-code old-links old)))
               (vector-set! keys new (vector-ref (%table-keys source) old))
               (vector-set! contents new (%entry-value source old))
               (%link-entry! heads links new code)
               (loop (+ old 1) (+ new 1) (%settled-after new code settled))))
            (else (loop (+ old 1) new settled))))
    (%set-table-heads! table heads)
    (%set-table-links! table links)
    (%set-table-keys! table keys)
    (%set-table-contents! table contents)
    (%set-table-oldest! table 0)
    (%set-table-collections! table (%table-collections source))
    (%set-table-full-collections! table (%table-full-collections source))))

(define (%settled-after entry code settled)
  (if (and (eq? settled entry) (not (%young-code? code))) (%fx+ entry 1) settled))

;; `key` is not in the table. If its code is an address, the search may have outdated that.
(define (%table-add! table key value code)
  (%admit-key (%table-keying table) key)
  (when (eq? (%table-used table) (vector-length (%table-keys table))) (%refill-table! table table))
  (let ((entry (%table-used table)) (code (if (%address-code? code) (%identity-code key) code)))
    (vector-set! (%table-keys table) entry key)
    (vector-set! (%table-contents table) entry value)
    (%link-entry! (%table-heads table) (%table-links table) entry code)
    (%set-table-settled! table (%settled-after entry code (%table-settled table)))
    (%set-table-used! table (%fx+ entry 1))
    (%set-table-size! table (%fx+ (hash-table-size table) 1))))

(define (%table-put! table key value)
  (let* ((code (%table-code table key))
         (entry (%table-search table key code)))
    (if entry
        (vector-set! (%table-contents table) entry value)
        (%table-add! table key value code))))

(define (%table-remove! table entry)
  (let* ((heads (%table-heads table))
         (links (%table-links table))
         (chain (%chain-of heads (%entry-code links entry))))
    (let unlink ((holder heads) (slot chain))
      (if (eq? (vector-ref holder slot) entry)
          (vector-set! holder slot (vector-ref links (%next-slot entry)))
          (unlink links (%next-slot (vector-ref holder slot)))))
    (vector-set! links (%code-slot entry) -1)
    (vector-set! (%table-keys table) entry 0)
    (vector-set! (%table-contents table) entry 0)
    (%set-table-size! table (%fx+ (hash-table-size table) -1))))
