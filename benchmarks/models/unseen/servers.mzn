% Place services on as few equal servers as possible. Each needs cores and memory; some must not share.
include "value_precede_chain.mzn";
int: services; int: servers; int: seed;
array[1..services] of int: cores = [2 + 2 * ((seed * s * s + s) mod 5) | s in 1..services];
array[1..services] of int: memory = [4 * (1 + (seed * s + s div 3) mod 4) | s in 1..services];
array[1..services] of var 1..servers: host;
constraint forall(h in 1..servers)(sum(s in 1..services)(cores[s] * (host[s] = h)) <= 16);
constraint forall(h in 1..servers)(sum(s in 1..services)(memory[s] * (host[s] = h)) <= 28);
constraint forall(s in 1..3)(host[2 * s - 1] != host[2 * s]);
constraint symmetry_breaking_constraint(value_precede_chain([h | h in 1..servers], host));
solve :: int_search(host, first_fail, indomain_min) minimize sum(h in 1..servers)(exists(s in 1..services)(host[s] = h));
