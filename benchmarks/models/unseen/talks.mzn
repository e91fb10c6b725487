% Put talks into parallel sessions, so that as few listeners as possible miss one that they chose.
include "all_different.mzn";
int: slots; int: rooms; int: seed;
int: talks = slots * rooms;
array[1..talks, 1..talks] of int: both =
  array2d(1..talks, 1..talks, [(seed * (a + b) * (a + b) + a * b) mod 7 | a, b in 1..talks]);
array[1..slots, 1..rooms] of var 1..talks: talk;
constraint all_different(talk);
constraint symmetry_breaking_constraint(forall(s in 1..slots, r in 2..rooms)(talk[s, r - 1] < talk[s, r]));
constraint symmetry_breaking_constraint(forall(s in 2..slots)(talk[s - 1, 1] < talk[s, 1]));
solve :: int_search(array1d(talk), input_order, indomain_min)
  minimize sum(s in 1..slots, r, q in 1..rooms where r < q)(both[talk[s, r], talk[s, q]]);
