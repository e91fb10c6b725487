% Calls of these carry the model's arrays, enums and values into the FlatZinc, where symtool takes them out.

predicate symtool_array(string: key, array[int] of set of int: axes, array[int] of var bool: items);
predicate symtool_array(string: key, array[int] of set of int: axes, array[int] of var int: items);
predicate symtool_array(string: key, array[int] of set of int: axes, array[int] of var float: items);
predicate symtool_array(string: key, array[int] of set of int: axes, array[int] of var set of int: items);
predicate symtool_strings(string: key, array[int] of string: items);
