% Do these parcels fit into six vans that carry 100 kg each?
array[1..14] of int: kg = [62, 57, 53, 49, 46, 44, 44, 44, 38, 36, 35, 33, 30, 28];
array[1..14] of var 1..6: van;
constraint forall(v in 1..6)(sum(p in 1..14)(kg[p] * (van[p] = v)) <= 100);
solve :: int_search(van, input_order, indomain_min) satisfy;
