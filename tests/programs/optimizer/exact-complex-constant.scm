;; An exact complex constant reaches the test for an inexact one.
(import (scheme base) (scheme complex) (scheme write))
(write (list (magnitude +i) (imag-part +i) (real-part (* +i 2.0))))
