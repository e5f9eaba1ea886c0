(* Heat spreads over a square plate with one hot edge, by Jacobi's iteration.  See stencil.scm. *)

let make_plate n =
  let plate = Array.make (n * n) 20.0 in
  for j = 0 to n - 1 do plate.(j) <- 100.0 done;
  plate

let relax next (old : float array) n =
  let[@inline] at i j = old.(i * n + j) in
  for i = 1 to n - 2 do
    for j = 1 to n - 2 do
      next.(i * n + j) <- 0.25 *. (at (i - 1) j +. at (i + 1) j +. at i (j - 1) +. at i (j + 1))
    done
  done

let mean plate = Array.fold_left ( +. ) 0.0 plate /. float (Array.length plate)

let () =
  Scanf.scanf " %d %d" (fun n steps ->
      let rec loop step old next =
        if step < steps then begin
          relax next old n;
          loop (step + 1) next old
        end
        else Printf.printf "%d\n" (truncate (1e6 *. mean old))
      in
      loop 0 (make_plate n) (make_plate n))
