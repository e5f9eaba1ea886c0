;;; The names of (srfi 111) and (scheme box).

(export box box? unbox set-box!)
