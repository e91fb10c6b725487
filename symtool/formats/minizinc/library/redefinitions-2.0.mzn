predicate bool_clause_reif(array[int] of var bool: as, array[int] of var bool: bs, var bool: b);
predicate array_int_maximum(var int: m, array[int] of var int: xs);
predicate array_int_minimum(var int: m, array[int] of var int: xs);

predicate array_float_maximum(var float: m, array[int] of var float: xs) =
  forall(x in xs)(x <= m) /\ exists(x in xs)(x >= m);
predicate array_float_minimum(var float: m, array[int] of var float: xs) =
  forall(x in xs)(x >= m) /\ exists(x in xs)(x <= m);
