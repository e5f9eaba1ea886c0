(* The block function of ChaCha20, in masked native integers.  See chacha.scm. *)

let u32 x = x land 0xffffffff
let[@inline] rotl x n = u32 ((x lsl n) lor (x lsr (32 - n)))

let[@inline] step x sum addend rotated distance =
  x.(sum) <- u32 (x.(sum) + x.(addend));
  x.(rotated) <- rotl (x.(rotated) lxor x.(sum)) distance

let[@inline] quarter_round x a b c d =
  step x a b d 16;
  step x c d b 12;
  step x a b d 8;
  step x c d b 7

let block x state =
  Array.blit state 0 x 0 16;
  for _ = 1 to 10 do
    quarter_round x 0 4 8 12;
    quarter_round x 1 5 9 13;
    quarter_round x 2 6 10 14;
    quarter_round x 3 7 11 15;
    quarter_round x 0 5 10 15;
    quarter_round x 1 6 11 12;
    quarter_round x 2 7 8 13;
    quarter_round x 3 4 9 14
  done;
  for i = 0 to 15 do x.(i) <- u32 (x.(i) + state.(i)) done

let () =
  Scanf.scanf " %d" (fun blocks ->
      let state =
        [| 0x61707865; 0x3320646e; 0x79622d32; 0x6b206574; 0x03020100; 0x07060504; 0x0b0a0908; 0x0f0e0d0c;
           0x13121110; 0x17161514; 0x1b1a1918; 0x1f1e1d1c; 0; 0x09000000; 0x4a000000; 0 |] in
      let x = Array.make 16 0 and digest = Array.make 16 0 in
      for counter = 1 to blocks do
        state.(12) <- u32 counter;
        block x state;
        for i = 0 to 15 do digest.(i) <- digest.(i) lxor x.(i) done
      done;
      Array.iter (Printf.printf "%d\n") digest)
