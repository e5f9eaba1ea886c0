(* The generator xoshiro256**, with its state in a mutable record, estimates pi.  See xoshiro.scm. *)

type generator = { mutable s0 : int64; mutable s1 : int64; mutable s2 : int64; mutable s3 : int64 }

let[@inline] rotl x n = Int64.(logor (shift_left x n) (shift_right_logical x (64 - n)))

let[@inline] next g =
  let open Int64 in
  let s0 = g.s0 and s1 = g.s1 in
  let s2 = logxor g.s2 s0 and s3 = logxor g.s3 s1 in
  g.s0 <- logxor s0 s3;
  g.s1 <- logxor s1 s2;
  g.s2 <- logxor s2 (shift_left s1 17);
  g.s3 <- rotl s3 45;
  mul (rotl (mul s1 5L) 7) 9L

(* The top 53 bits make a float from 0 up to 1. *)
let[@inline] uniform g = float Int64.(to_int (shift_right_logical (next g) 11)) /. 9007199254740992.0

let count_inside g points =
  let inside = ref 0 in
  for _ = 1 to points do
    let x = uniform g in
    let y = uniform g in
    if x *. x +. y *. y < 1.0 then incr inside
  done;
  !inside

let () =
  Scanf.scanf " %d" (fun points ->
      let g =
        { s0 = 0xe220a8397b1dcdafL; s1 = 0x6e789e6aa1b965f4L;
          s2 = 0x06c45d188009454fL; s3 = 0xf88bb8a8724c81ecL } in
      let inside = count_inside g points in
      Printf.printf "%d\n%d\n" inside (4000000 * inside / points))
