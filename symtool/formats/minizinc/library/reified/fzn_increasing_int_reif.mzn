predicate fzn_increasing_int_reif(array[int] of var int: xs, var bool: holds);
