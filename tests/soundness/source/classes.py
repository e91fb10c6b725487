"""The generators of a JSON report, applied to printed solutions."""


def _steps(cycles):
    return (pair for cycle in cycles for pair in zip(cycle, [*cycle[1:], cycle[0]]))


def permutations(report, instance):
    """Each generator as a function from a solution to its image."""
    declared = {item: x for x, items in zip(instance.source.decisions, instance.items) for item in items}
    second_names = {
        instance.item(first): [instance.item(name) for name in others]
        for first, others in report.get("aliases", {}).items()
    }

    def names(name):
        item = instance.item(name)
        assert item in declared, f"the report names {name}, which is not printed"
        return [item, *second_names.get(item, ())]

    def literals(name, value):
        for item in names(name):
            x = declared[item]
            yield item, None if x.optional and value not in x.values(instance.data) else value

    def as_printed(item, value, is_optional):
        """An optional variable and `x default 0` can be two names for one variable."""
        x = declared[item]
        if x.optional == is_optional:
            return value
        return value or 0 if is_optional else value if value in x.values(instance.data) else None

    def permutation(generator):
        assert "maps" not in generator, "no domain here is wide enough for that"
        whole = {a: names(b) for first, b in _steps(generator.get("variables", ())) for a in names(first)}
        single = {
            a: list(literals(*b))
            for first, b in _steps(generator.get("literals", ()))
            for a in literals(*first)
        }

        def images(literal):
            item, value = literal
            if item not in whole:
                return single.get(literal, [literal])
            return [(other, as_printed(other, value, declared[item].optional)) for other in whole[item]]

        return lambda solution: frozenset(image for literal in solution for image in images(literal))

    return [permutation(generator) for generator in report["generators"]]


def as_table(permutation, costs):
    """The image of each solution; None unless each is a solution of the same cost."""
    table = {solution: permutation(solution) for solution in costs}
    keeps_costs = all(costs.get(image) == costs[solution] for solution, image in table.items())
    return table if keeps_costs and len(set(table.values())) == len(table) else None


def orbits(solutions, tables):
    found, unseen = [], set(solutions)
    while unseen:
        orbit = [unseen.pop()]
        for solution in orbit:
            images = {table[solution] for table in tables} & unseen
            unseen -= images
            orbit += images
        found.append(set(orbit))
    return found
