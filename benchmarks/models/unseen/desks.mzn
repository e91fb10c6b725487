% Give everyone a desk each day, never the same desk twice in the week. Any plan will do.
include "all_different.mzn";
int: people; int: desks; int: days;
array[1..people, 1..days] of var 1..desks: desk;
constraint forall(d in 1..days)(all_different(desk[.., d]));
constraint forall(p in 1..people)(all_different(desk[p, ..]));
solve :: int_search(array1d(desk), first_fail, indomain_max) satisfy;
