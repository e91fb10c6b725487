include "all_different.mzn";
include "increasing.mzn";

predicate fzn_sort(array[int] of var int: xs, array[int] of var int: ys);
