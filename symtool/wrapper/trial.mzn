% Tried before a solver is registered. It needs the library's global constraints, and
% symtool answers its interchangeable rows and values with lex and precedence constraints.
include "globals.mzn";
array[1..3, 1..4] of var 1..4: x;
constraint forall(i in 1..3)(all_different(x[i, 1..3]));
constraint forall(j in 1..4)(x[1, j] != x[2, j] \/ x[2, j] != x[3, j] \/ x[3, j] != x[1, j]);
solve satisfy;
output ["solved\n"];
