% Bake every tray as early as possible, within the bakery's power supply. Trays of one recipe are alike.
include "cumulative.mzn";
int: power; array[int] of int: minutes; array[int] of int: draw;
set of int: Tray = index_set(minutes);
array[Tray] of var 0..sum(minutes): start;
var 0..sum(minutes): finish = max(t in Tray)(start[t] + minutes[t]);
constraint cumulative(start, minutes, draw, power);
constraint symmetry_breaking_constraint(
  forall(t, u in Tray where t < u /\ minutes[t] = minutes[u] /\ draw[t] = draw[u])(start[t] <= start[u]));
solve :: int_search(start, smallest, indomain_min) minimize finish;
