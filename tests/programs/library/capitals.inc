(DEFINE (Twice X) (* 2 x))
(Define GREETING "Kept As Written")
