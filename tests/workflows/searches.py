"""Small models whose search is known to be long, or short, without symmetry breaking."""

from itertools import combinations


def distinct(n, values, sense=None):
    """`n` different values: a pigeonhole. `top` is above them all if minimised, and below if maximised."""
    names = [f"x{i}" for i in range(n)]
    lines = [f"var 1..{values}: {name};" for name in names]
    lines += [f"var 1..{values}: top :: output_var;"] * bool(sense)
    lines.append(f"array [1..{n}] of var int: x :: output_array([1..{n}]) = [{','.join(names)}];")
    lines += [f"constraint int_ne({a},{b});" for a, b in combinations(names, 2)]
    if sense:
        lines += [f"constraint int_le({f'{x},top' if sense == 'minimize' else f'top,{x}'});" for x in names]
    choice = "indomain_max" if sense == "maximize" else "indomain_min"
    search = f"int_search([{','.join(names + ['top'] * bool(sense))}],input_order,{choice},complete)"
    return "\n".join([*lines, f"solve :: {search} {f'{sense} top' if sense else 'satisfy'};\n"])


# The search starts in the middle of each domain, which no order of ours leads with.
LATE_START = distinct(9, 9).replace("indomain_min", "indomain_median")


def pigeonhole_cnf(pigeons, holes):
    rows = [[p * holes + h + 1 for h in range(holes)] for p in range(pigeons)]
    clauses = rows + [[-a, -b] for column in zip(*rows) for a, b in combinations(column, 2)]
    lines = (" ".join(map(str, [*clause, 0])) for clause in clauses)
    return "\n".join([f"p cnf {pigeons * holes} {len(clauses)}", *lines]) + "\n"
