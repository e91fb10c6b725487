predicate fzn_decreasing_bool_reif(array[int] of var bool: xs, var bool: holds);
