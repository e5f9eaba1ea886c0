(* CRC-32, a byte at a time, with its table in an array.  See crc32.scm. *)

let table_entry byte =
  let c = ref byte in
  for _ = 1 to 8 do c := if !c land 1 = 1 then 0xedb88320 lxor (!c lsr 1) else !c lsr 1 done;
  !c

let table = Array.init 256 table_entry

let crc32 bytes previous =
  let crc = ref (previous lxor 0xffffffff) in
  for i = 0 to Bytes.length bytes - 1 do
    crc := table.((!crc lxor Bytes.get_uint8 bytes i) land 0xff) lxor (!crc lsr 8)
  done;
  !crc lxor 0xffffffff

let () =
  Scanf.scanf " %d %d" (fun size passes ->
      let bytes = Bytes.init size (fun i -> Char.chr (i * i mod 251)) in
      let crc = ref 0 in
      for _ = 1 to passes do crc := crc32 bytes !crc done;
      Printf.printf "%d\n" !crc)
