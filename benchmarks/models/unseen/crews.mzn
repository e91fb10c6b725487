% Split the staff into crews of equal size and of nearly equal skill. People of one grade are alike.
int: crews; int: size; int: seed;
set of int: Person = 1..crews * size;
array[Person] of int: skill = [3 * ((seed * p * p + p) mod 9) + 4 * (p mod 2) | p in Person];
array[1..crews, Person] of var bool: member;
array[1..crews] of var 0..sum(skill): total = [sum(p in Person)(skill[p] * member[c, p]) | c in 1..crews];
constraint forall(p in Person)(sum(member[.., p]) = 1);
constraint forall(c in 1..crews)(sum(member[c, ..]) = size);
constraint symmetry_breaking_constraint(forall(c in 2..crews)(total[c - 1] >= total[c]));
solve :: bool_search(array1d(member), input_order, indomain_max) minimize max(total) - min(total);
