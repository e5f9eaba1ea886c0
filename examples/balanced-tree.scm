;;; Records: a persistent AVL map, with the ordering passed as a procedure.
;;; Input: the number of operations.

(import (scheme base) (scheme read) (scheme write))

(define seed 42)
(define (random n)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed n))

(define-record-type node
  (make-node key value left right height)
  node?
  (key node-key)
  (value node-value)
  (left node-left)
  (right node-right)
  (height node-height))

(define (height tree)
  (if tree (node-height tree) 0))

;; A node with the entry of `from` and the given children.
(define (join from left right)
  (make-node (node-key from) (node-value from) left right (+ 1 (max (height left) (height right)))))

(define (balance top left right)
  (let ((lean (- (height left) (height right))))
    (cond ((> lean 1)
           (let ((outer (node-left left)) (inner (node-right left)))
             (if (>= (height outer) (height inner))
                 (join left outer (join top inner right))
                 (join inner (join left outer (node-left inner)) (join top (node-right inner) right)))))
          ((< lean -1)
           (let ((outer (node-right right)) (inner (node-left right)))
             (if (>= (height outer) (height inner))
                 (join right (join top left inner) outer)
                 (join inner (join top left (node-left inner)) (join right (node-right inner) outer)))))
          (else (join top left right)))))

(define (lookup tree less? key default)
  (cond ((not tree) default)
        ((less? key (node-key tree)) (lookup (node-left tree) less? key default))
        ((less? (node-key tree) key) (lookup (node-right tree) less? key default))
        (else (node-value tree))))

(define (insert tree less? key value)
  (cond ((not tree) (make-node key value #f #f 1))
        ((less? key (node-key tree))
         (balance tree (insert (node-left tree) less? key value) (node-right tree)))
        ((less? (node-key tree) key)
         (balance tree (node-left tree) (insert (node-right tree) less? key value)))
        (else (make-node key value (node-left tree) (node-right tree) (node-height tree)))))

(define (split-least tree)
  (if (node-left tree)
      (let-values (((least rest) (split-least (node-left tree))))
        (values least (balance tree rest (node-right tree))))
      (values tree (node-right tree))))

(define (delete tree less? key)
  (cond ((not tree) #f)
        ((less? key (node-key tree))
         (balance tree (delete (node-left tree) less? key) (node-right tree)))
        ((less? (node-key tree) key)
         (balance tree (node-left tree) (delete (node-right tree) less? key)))
        ((node-right tree)
         (let-values (((least rest) (split-least (node-right tree))))
           (balance least (node-left tree) rest)))
        (else (node-left tree))))

(define (tree-fold f state tree)
  (if tree
      (tree-fold f
                 (f (node-key tree) (node-value tree) (tree-fold f state (node-left tree)))
                 (node-right tree))
      state))

(define (exercise operations)
  (let loop ((i 0) (tree #f))
    (if (= i operations)
        tree
        (let ((key (random 20000)))
          (loop (+ i 1)
                (if (= (random 4) 0)
                    (delete tree < key)
                    (insert tree < key (+ 1 (lookup tree < key 0)))))))))

(let ((tree (exercise (read))))
  (write (list 'size (tree-fold (lambda (key value n) (+ n 1)) 0 tree)
               'height (height tree)
               'checksum (tree-fold (lambda (key value sum) (modulo (+ (* sum 31) (* key value)) 1000003))
                                    0 tree)))
  (newline))
