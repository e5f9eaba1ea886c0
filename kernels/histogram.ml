(* Adds a pattern to pixels, blurs them, counts the levels and equalizes them.  See histogram.scm. *)

let add_pattern pixels phase =
  for i = 0 to Bytes.length pixels - 1 do
    Bytes.set_uint8 pixels i ((Bytes.get_uint8 pixels i + (i lxor phase)) land 0xff)
  done

let blur out pixels =
  let[@inline] at i = Bytes.get_uint8 pixels i in
  for i = 1 to Bytes.length pixels - 2 do
    Bytes.set_uint8 out i ((at (i - 1) + 2 * at i + at (i + 1)) / 4)
  done

let histogram pixels =
  let counts = Array.make 256 0 in
  for i = 0 to Bytes.length pixels - 1 do
    let level = Bytes.get_uint8 pixels i in
    counts.(level) <- counts.(level) + 1
  done;
  counts

(* Maps each level to the share of the pixels that are no brighter. *)
let equalize out pixels =
  let size = Bytes.length pixels and counts = histogram pixels in
  let table = Bytes.create 256 and seen = ref 0 in
  for level = 0 to 255 do
    seen := !seen + counts.(level);
    Bytes.set_uint8 table level (255 * !seen / size)
  done;
  for i = 0 to size - 1 do Bytes.set out i (Bytes.get table (Bytes.get_uint8 pixels i)) done

let sum pixels =
  let total = ref 0 in
  for i = 0 to Bytes.length pixels - 1 do total := !total + Bytes.get_uint8 pixels i done;
  !total

let () =
  Scanf.scanf " %d %d" (fun size rounds ->
      let pixels = Bytes.init size (fun i -> Char.chr (i * i mod 251)) in
      let blurred = Bytes.make size '\000' in
      for r = 0 to rounds - 1 do
        add_pattern pixels r;
        blur blurred pixels;
        equalize pixels blurred
      done;
      Printf.printf "%d\n%d\n" (sum pixels) (Array.fold_left max 0 (histogram pixels)))
