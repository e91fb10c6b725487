include "symtool_offsets.mzn";

predicate inverse_offsets(array[int] of var int: f, int: f_first, array[int] of var int: g, int: g_first);

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
  if length(f) = 0 \/ length(f) != length(invf) then
    length(f) = length(invf)
  else
    inverse_offsets(symtool_into(f, invf), symtool_first(invf), symtool_into(invf, f), symtool_first(f))
  endif;
