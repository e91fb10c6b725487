predicate bool_clause_reif(array[int] of var bool: as, array[int] of var bool: bs, var bool: b);
predicate array_int_maximum(var int: m, array[int] of var int: xs);
predicate array_int_minimum(var int: m, array[int] of var int: xs);

% Not every solver has these for floats. Pair by pair, the result is still a computed variable.
function var float: symtool_extreme(bool: largest, array[int] of var float: xs, int: low, int: high) =
  if low = high then xs[low] else
    let {
      int: middle = low + (high - low) div 2;
      var float: left = symtool_extreme(largest, xs, low, middle);
      var float: right = symtool_extreme(largest, xs, middle + 1, high);
    } in if largest then max(left, right) else min(left, right) endif
  endif;
predicate array_float_maximum(var float: m, array[int] of var float: xs) =
  m = symtool_extreme(true, xs, min(index_set(xs)), max(index_set(xs)));
predicate array_float_minimum(var float: m, array[int] of var float: xs) =
  m = symtool_extreme(false, xs, min(index_set(xs)), max(index_set(xs)));
