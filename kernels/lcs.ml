(* The longest common subsequence of pseudo-random strings, in two rows of integers.  See lcs.scm. *)

let seed = ref 1

let random_below limit =
  seed := !seed * 48271 mod 2147483647;
  !seed mod limit

let random_string size = String.init size (fun _ -> "ACGT".[random_below 4])

(* The standard [max] is polymorphic, and compares through the runtime. *)
let max (x : int) y = if x > y then x else y

let lcs_length a b =
  let m = String.length a and n = String.length b in
  let rec loop i above row =
    if i = m then above.(n)
    else begin
      let letter = a.[i] in
      for j = 0 to n - 1 do
        row.(j + 1) <- (if letter = b.[j] then above.(j) + 1 else max above.(j + 1) row.(j))
      done;
      loop (i + 1) row above
    end
  in
  loop 0 (Array.make (n + 1) 0) (Array.make (n + 1) 0)

let () =
  Scanf.scanf " %d %d" (fun size pairs ->
      let total = ref 0 in
      for _ = 1 to pairs do
        let a = random_string size in
        let b = random_string size in
        total := !total + lcs_length a b
      done;
      Printf.printf "%d\n" !total)
