% Seat guests at equal tables on several evenings, so that no two share a table twice.
int: tables;
int: seats;
int: evenings;
set of int: Guest = 1..tables * seats;

array[1..evenings, Guest] of var 1..tables: place;

constraint forall(e in 1..evenings, t in 1..tables)(sum(g in Guest)(place[e, g] = t) = seats);
constraint forall(g, h in Guest where g < h)(sum(e in 1..evenings)(place[e, g] = place[e, h]) <= 1);

solve :: int_search(array1d(place), input_order, indomain_min) satisfy;
