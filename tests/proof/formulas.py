"""Random small formulas with a planted group, as untidy as files can be."""

import random
from itertools import combinations, pairwise, permutations, product


def dimacs(clauses, count=0):
    count = max(count, *(abs(literal) for clause in clauses for literal in clause))
    return f"p cnf {count} {len(clauses)}\n" + "".join(" ".join(map(str, [*c, 0])) + "\n" for c in clauses)


def parities(edges, odd):
    """Tseitin's formula: an edge is a variable, and just the `odd` vertices have an odd number true."""
    clauses = []
    for vertex in sorted({vertex for edge in edges for vertex in edge}):
        own = [number for number, edge in enumerate(edges, 1) if vertex in edge]
        for signs in product((1, -1), repeat=len(own)):
            if signs.count(-1) % 2 != (vertex in odd):
                clauses.append([sign * number for sign, number in zip(signs, own)])
    return clauses


def torus(height, width):
    places = list(product(range(height), range(width)))
    return [((r, c), end) for r, c in places for end in (((r + 1) % height, c), (r, (c + 1) % width))]


def _swaps(size):
    return [lambda k, a=a, b=b: {a: b, b: a}.get(k, k) for a, b in pairwise(range(size))]


def _generators(things, moves):
    numbers = {thing: number for number, thing in enumerate(things, 1)}
    return len(numbers), [{numbers[thing]: numbers[move(thing)] for thing in numbers} for move in moves]


def _matrix(rng):
    height, width = rng.choice([(2, 5), (3, 3), (3, 4), (4, 3), (5, 2), (6, 2), (7, 1)])
    moves = [lambda x, swap=swap: (swap(x[0]), x[1]) for swap in _swaps(height)]
    if rng.random() < 0.5:
        moves += [lambda x, swap=swap: (x[0], swap(x[1])) for swap in _swaps(width)]
    elif rng.random() < 0.4:
        moves.append(lambda x: (x[0], (x[1] + 1) % width))
    if height == width and rng.random() < 0.5:
        moves.append(lambda x: x[::-1])
    return _generators(product(range(height), range(width)), moves)


def _graph(rng):
    if rng.random() < 0.5:
        return _generators(permutations(range(4), 2), [lambda x, s=s: tuple(map(s, x)) for s in _swaps(4)])
    edges = map(frozenset, combinations(range(5), 2))
    return _generators(edges, [lambda x, swap=swap: frozenset(map(swap, x)) for swap in _swaps(5)])


def _blocks(rng):
    count, size = rng.choice([(2, 4), (3, 3), (4, 2), (3, 4)])
    moves = [lambda x, swap=swap: (swap(x[0]), x[1]) for swap in _swaps(count)]
    inner = _swaps(size) if rng.random() < 0.5 else [lambda k: (k + 1) % size]
    moves += [lambda x, move=move: (0, move(x[1])) if x[0] == 0 else x for move in inner]
    return _generators(product(range(count), range(size)), moves)


def _ring(rng):
    size = rng.choice([3, 4, 5, 7, 11])
    moves = [lambda x: (x[0], (x[1] + 1) % size), lambda x: (x[0], x[1] * factor % size)]
    factor = rng.choice([1, -1] if size < 5 else [1, -1, 2, 3])
    return _generators(product(range(12 // size), range(size)), moves)


def _signed(rng):
    count, generators = rng.randint(4, 10), []
    for _ in range(rng.randint(1, 2)):
        moved = rng.sample(range(1, count + 1), rng.randint(2, count))
        generators.append(
            {x: y * rng.choice((1, 1, -1)) for x, y in zip(moved, rng.sample(moved, len(moved)))}
        )
    return count, generators


def _flips(rng):
    """Parities on a graph. Flipping a triangle's edges keeps them."""
    edges = rng.sample(list(combinations(range(6), 2)), rng.randint(12, 13))
    triangles = (
        [k for k, edge in enumerate(edges, 1) if {*edge} < {*three}] for three in combinations(range(6), 3)
    )
    generators = [{x: -x for x in triangle} for triangle in triangles if len(triangle) == 3]
    clauses = parities(edges, rng.sample(range(6), rng.choice([0, 1, 2, 2])))
    if rng.random() < 0.5:  # one parity is waived while another variable is true
        last = len(edges) + 1
        clauses = [[*c, last] if all(0 in edges[abs(x) - 1] for x in c) else c for c in clauses]
    return len(edges) + 1, clauses, generators


def image(generator, literals):
    return frozenset(generator.get(abs(x), abs(x)) * (1 if x > 0 else -1) for x in literals)


def orbit(generators, literals):
    found = [frozenset(literals)]
    seen = set(found)
    for member in found:
        fresh = {image(generator, member) for generator in generators} - seen
        seen |= fresh
        found += sorted(fresh, key=sorted)
    return found


def _closed(rng, count, generators):
    """A few random clauses, with all their images."""
    if rng.random() < 0.2:
        generators.append({x: -x for x in range(1, count + 1)})
    clauses, wanted = [], rng.randint(1, 4)
    for _ in range(20):
        variables = rng.sample(range(1, count + 1), rng.choice([2, 3, 3, 4, 4]))
        sign = rng.choice((1, -1, 0))
        members = orbit(generators, (x * (sign or rng.choice((1, -1))) for x in variables))
        if wanted and len(members) <= 130:
            clauses += map(sorted, members)
            wanted -= 1
    return count, clauses, generators


def planted(seed):
    """The number of variables, the clauses, and generators of a group that keeps the solutions."""
    rng = random.Random(seed)
    group = (_matrix, _graph, _blocks, _matrix, _ring, _signed, None)[seed % 7]
    count, clauses, generators = _closed(rng, *group(rng)) if group else _flips(rng)
    if rng.random() < 0.5:  # what only simplifying makes symmetric
        first, second = count + 1, count + 2
        clauses = [[*clause, -second] if rng.random() < 0.2 else clause for clause in clauses]
        clauses += [clause + clause[:1] for clause in clauses[:2]]
        clauses += [[first], [-first, second], [second, 1, -2], [1, -1, 3]]
        count += 2
    signs = (1, -1) if rng.random() < 0.5 else (1,)
    names = {x: y * rng.choice(signs) for x, y in enumerate(rng.sample(range(1, count + 1), count), 1)}
    names |= {-x: -y for x, y in names.items()}
    generators = [
        {abs(names[x]): names[y] if names[x] > 0 else -names[y] for x, y in generator.items()}
        for generator in generators
    ]
    return count, [[names[x] for x in clause] for clause in clauses] or [[1, -1]], generators
