include "fzn_value_precede_chain_int.mzn";

predicate fzn_seq_precede_chain_int(array[int] of var int: xs) =
  if length(xs) = 0 then true else fzn_value_precede_chain_int([v | v in 1..ub_array(xs)], xs) endif;
