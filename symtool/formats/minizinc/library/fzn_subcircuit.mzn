include "all_different.mzn";

% Counts its nodes from 1.
predicate symtool_subcircuit(array[int] of var int: xs);

predicate fzn_subcircuit(array[int] of var int: xs) =
  if length(xs) = 0 then true else symtool_subcircuit([x - min(index_set(xs)) + 1 | x in xs]) endif;
