;;; A procedure with very many live variables keeps them all in its frame, through joins, calls and collections.
(import (scheme base) (scheme read) (scheme write))

(define (crowd n)
  (let* ((x0 (cons 0 n)) (x1 (cons 1 n)) (x2 (cons 2 n)) (x3 (cons 3 n)) (x4 (cons 4 n))
         (x5 (cons 5 n)) (x6 (cons 6 n)) (x7 (cons 7 n)) (x8 (cons 8 n)) (x9 (cons 9 n))
         (x10 (cons 10 n)) (x11 (cons 11 n)) (x12 (cons 12 n)) (x13 (cons 13 n)) (x14 (cons 14 n))
         (x15 (cons 15 n)) (x16 (cons 16 n)) (x17 (cons 17 n)) (x18 (cons 18 n)) (x19 (cons 19 n))
         (x20 (cons 20 n)) (x21 (cons 21 n)) (x22 (cons 22 n)) (x23 (cons 23 n)) (x24 (cons 24 n))
         (x25 (cons 25 n)) (x26 (cons 26 n)) (x27 (cons 27 n)) (x28 (cons 28 n)) (x29 (cons 29 n))
         (x30 (cons 30 n)) (x31 (cons 31 n)) (x32 (cons 32 n)) (x33 (cons 33 n)) (x34 (cons 34 n))
         (x35 (cons 35 n)) (x36 (cons 36 n)) (x37 (cons 37 n)) (x38 (cons 38 n)) (x39 (cons 39 n))
         (x40 (cons 40 n)) (x41 (cons 41 n)) (x42 (cons 42 n)) (x43 (cons 43 n)) (x44 (cons 44 n))
         (x45 (cons 45 n)) (x46 (cons 46 n)) (x47 (cons 47 n)) (x48 (cons 48 n)) (x49 (cons 49 n))
         (x50 (cons 50 n)) (x51 (cons 51 n)) (x52 (cons 52 n)) (x53 (cons 53 n)) (x54 (cons 54 n))
         (x55 (cons 55 n)) (x56 (cons 56 n)) (x57 (cons 57 n)) (x58 (cons 58 n)) (x59 (cons 59 n))
         (x60 (cons 60 n)) (x61 (cons 61 n)) (x62 (cons 62 n)) (x63 (cons 63 n)) (x64 (cons 64 n))
         (x65 (cons 65 n)) (x66 (cons 66 n)) (x67 (cons 67 n)) (x68 (cons 68 n)) (x69 (cons 69 n))
         (x70 (cons 70 n)) (x71 (cons 71 n)) (x72 (cons 72 n)) (x73 (cons 73 n)) (x74 (cons 74 n))
         (x75 (cons 75 n)) (x76 (cons 76 n)) (x77 (cons 77 n)) (x78 (cons 78 n)) (x79 (cons 79 n)))
    (do ((i 0 (+ i 1)))
        ((= i n))
      (set-cdr! x0 (if (odd? i) (make-vector 10 i) (* i 1e30))))
    (apply +
           (map car (list
           x0 x1 x2 x3 x4 x5 x6 x7 x8 x9 x10 x11 x12 x13 x14 x15 x16 x17 x18 x19
           x20 x21 x22 x23 x24 x25 x26 x27 x28 x29 x30 x31 x32 x33 x34 x35 x36 x37 x38 x39
           x40 x41 x42 x43 x44 x45 x46 x47 x48 x49 x50 x51 x52 x53 x54 x55 x56 x57 x58 x59
           x60 x61 x62 x63 x64 x65 x66 x67 x68 x69 x70 x71 x72 x73 x74 x75 x76 x77 x78 x79)))))

(write (list (crowd (read)) (crowd (read))))
(newline)
