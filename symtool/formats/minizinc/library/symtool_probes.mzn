% Calls of these carry the model's arrays and enums into the FlatZinc, where the reader takes them out.

predicate symtool_array(int: number, array[int] of set of int: axes, array[int] of var bool: items);
predicate symtool_array(int: number, array[int] of set of int: axes, array[int] of var int: items);
predicate symtool_array(int: number, array[int] of set of int: axes, array[int] of var float: items);
predicate symtool_array(int: number, array[int] of set of int: axes, array[int] of var set of int: items);
predicate symtool_enum(int: number, array[int] of string: members);
predicate symtool_ignoring(int: number, var bool: symmetry_breaking);
