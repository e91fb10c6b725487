% Share errands among equal couriers, so that the busiest is back soonest.
include "value_precede_chain.mzn";
int: errands; int: couriers; int: seed;
array[1..errands] of int: time = [11 + (seed * e * e + 5 * e) mod 37 | e in 1..errands];
array[1..errands] of var 1..couriers: by;
array[1..couriers] of var 0..sum(time): busy;
constraint forall(c in 1..couriers)(busy[c] = sum(e in 1..errands)(time[e] * (by[e] = c)));
constraint symmetry_breaking_constraint(value_precede_chain([c | c in 1..couriers], by));
solve :: int_search(by, input_order, indomain_min) minimize max(busy);
