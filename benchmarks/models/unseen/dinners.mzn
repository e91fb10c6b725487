% Seat guests anew for each course, so that no two share a table more than once. Any plan will do.
include "global_cardinality.mzn";
int: tables; int: seats; int: courses;
set of int: Guest = 1..tables * seats;
array[1..courses, Guest] of var 1..tables: at;
constraint forall(c in 1..courses)(global_cardinality(at[c, ..], [t | t in 1..tables], [seats | t in 1..tables]));
constraint forall(g, h in Guest where g < h)(sum(c in 1..courses)(at[c, g] = at[c, h]) <= 1);
solve :: int_search(array1d(at), first_fail, indomain_min) satisfy;
