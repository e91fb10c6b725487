% FlatZinc forgets where an array's indices start, so a global whose values are indices is told.
% Solvers want no negative start: such indices are shifted to start at 0.

function int: symtool_first(array[int] of var int: target) = max(0, min(index_set(target)));

function array[int] of var int: symtool_into(array[int] of var int: indices, array[int] of var int: target) =
  [i + symtool_first(target) - min(index_set(target)) | i in indices];
