include "all_different.mzn";
include "symtool_offsets.mzn";

predicate gecode_circuit(int: first, array[int] of var int: xs);

predicate fzn_circuit(array[int] of var int: xs) =
  if length(xs) = 0 then true else gecode_circuit(symtool_first(xs), symtool_into(xs, xs)) endif;
