% Cover each night with guards who never work three nights running. Keep the number of lone nights low.
include "lex_lesseq.mzn";
int: guards; array[int] of int: wanted; int: most;
int: nights = length(wanted);
array[1..guards, 1..nights] of var 0..1: on;
constraint forall(n in 1..nights)(sum(on[.., n]) = wanted[n]);
constraint forall(g in 1..guards)(sum(on[g, ..]) <= most);
constraint forall(g in 1..guards, n in 3..nights)(on[g, n - 2] + on[g, n - 1] + on[g, n] <= 2);
constraint symmetry_breaking_constraint(forall(g in 2..guards)(lex_lesseq(on[g, ..], on[g - 1, ..])));
solve :: int_search([on[g, n] | n in 1..nights, g in 1..guards], input_order, indomain_max)
  minimize sum(g in 1..guards, n in 2..nights - 1)(on[g, n] > on[g, n - 1] + on[g, n + 1]);
