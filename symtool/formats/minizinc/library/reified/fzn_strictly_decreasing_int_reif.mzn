predicate fzn_strictly_decreasing_int_reif(array[int] of var int: xs, var bool: holds);
