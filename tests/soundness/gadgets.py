"""Random constraints with the variables that they introduce, to be copied round an orbit."""

from collections import defaultdict
from itertools import pairwise

from symtool.constraints.catalogue import CATALOGUE, FUNCTIONS, understand
from symtool.constraints.signatures import misfit
from symtool.model import BOOLEAN, Constraint, Domain, Variable
from tests.soundness.oracle import extended

NAMES = defaultdict(lambda: defaultdict(list))  # by kind, then by mode
for _key, _entry in CATALOGUE.items():
    NAMES[_entry.kind][_entry.mode].append(_key)
_SET_FUNCTIONS = [kind for kind in FUNCTIONS if kind.startswith("set_")]
_INTEGER_FUNCTIONS = [kind for kind in FUNCTIONS if kind not in _SET_FUNCTIONS]
_COMMON = ["eq", "ne", "le", "linear_le", "linear_eq", "clause", "all_different", "max", "count"]
_COMMON += ["element", "table", "times", "min", "abs", "xor"]


class Gadget:
    """Constraints on some `slots`, which stand for the model's variables."""

    def __init__(self, rng, slots, values):
        self.rng, self.slots, self.values = rng, slots, values
        self.introduced, self.constraints = [], []
        self.hints = rng.random() < 0.8
        self._unused = list(slots)

    def copy(self, variables, number):
        """The new variables and the constraints, with these variables in the slots."""
        fresh = {x: Variable(f"{x.name}_{number}", x.kind, x.domain, x.introduced) for x in self.introduced}
        names = dict(zip(self.slots, variables)) | fresh
        return list(fresh.values()), [substituted(constraint, names) for constraint in self.constraints]

    def new(self, kind, domain=BOOLEAN):
        self.introduced.append(Variable(f"t{len(self.introduced)}", kind, domain, self.rng.random() < 0.9))
        return self.introduced[-1]

    def post(self, name, *args, defines=None):
        self.constraints.append(Constraint(name, args, defines if self.hints else None))
        return defines

    def some_values(self):
        return Domain.of(v for v in range(self.values[0] - 1, self.values[-1] + 2) if self.rng.random() < 0.6)

    def _constant(self, letter):
        if letter in "sd":
            return self.some_values()
        if letter == "b":
            return self.rng.random() < 0.5
        return self.rng.choice(self.values) if self.rng.random() < 0.5 else self.rng.randint(-1, 3)

    def operand(self, letter, depth):
        """A slot, a constant, or a variable that is computed from such."""
        rng = self.rng
        kinds = {"i": ("int", "bool"), "b": ("bool",), "s": ("set",)}.get(letter)
        if kinds is None or rng.random() < 0.1:
            return self._constant(letter)
        fitting = [x for x in (*self.slots, *self.introduced) if x.kind in kinds]
        if depth > 0 and len(self.introduced) < 4 and (not fitting or rng.random() < 0.3):
            return self._computed(letter, depth - 1)
        waiting = [x for x in self._unused if x.kind in kinds]
        if waiting:
            self._unused.remove(waiting[0])
            return waiting[0]
        return rng.choice(fitting) if fitting and rng.random() < 0.6 else self._constant(letter)

    def _computed(self, letter, depth):
        rng = self.rng
        if letter == "b" and rng.random() < 0.15:
            truth, other = self.operand("b", depth), self.new("bool")
            return self.post(rng.choice(("bool_not", "bool_eq")), truth, other, defines=other)
        if letter == "b":
            return self.truth(depth)
        if letter == "i" and rng.random() < 0.15:
            truth, number = self.truth(depth), self.new("int")
            return self.post("bool2int", truth, number, defines=number)
        result = Variable("result", "int" if letter == "i" else "set", Domain.range(-4, 10))
        if letter == "i" and rng.random() < 0.4:
            xs = tuple(self.operand("i", depth) for _ in range(rng.choice((1, 1, 2, 3))))
            weights = (*(rng.choice((1, 1, 1, -1, 2)) for _ in xs), rng.choice((1, -1)))
            if rng.random() < 0.3:  # an index into an array of several dimensions
                weights = (*(rng.choice((2, len(self.values))) ** n for n in range(len(xs))), -1)
            call = Constraint("int_lin_eq", (weights, (*xs, result), rng.randint(-1, 2)))
        else:
            kind = rng.choice(
                [*_INTEGER_FUNCTIONS, "max", "min", "times"] if letter == "i" else _SET_FUNCTIONS
            )
            call = self._call(rng.choice(NAMES[kind]["holds"]), depth)
            place = {"among": 0, "nvalue": 0}.get(kind, 0 if "imum" in call.name else len(call.args) - 1)
            if CATALOGUE[call.name, len(call.args)].signature[place] != letter or "exactly" in call.name:
                return self.operand(letter, 0)
            call = call._replace(args=(*call.args[:place], result, *call.args[place + 1 :]))
        variable = self.new(result.kind, self._range_of(call, result))
        self.post(call.name, *substituted(call, {result: variable}).args, defines=variable)
        return variable

    def _range_of(self, call, result):
        """As a compiler would bound it: exactly, by an interval, or too tightly, so that it constrains."""
        if result.kind == "set":
            return Domain.of(self.values) if self.rng.random() < 0.7 else self.some_values()
        operands = [x for x in dict.fromkeys(call.variables()) if x is not result]
        found = sorted({row[-1] for row in extended([()], [*operands, result], [call])}) or [0]
        if len(found) > 2 and self.rng.random() < 0.2:
            found.remove(self.rng.choice(found))
        return Domain.of(found) if self.rng.random() < 0.4 else Domain.range(found[0], found[-1])

    def _kind(self):
        has_sets = any(x.kind == "set" for x in self.slots)
        if has_sets and self.rng.random() < 0.7:
            return self.rng.choice([k for k in NAMES if k.startswith("set_") or k in ("card", "member")])
        return self.rng.choice(_COMMON if self.rng.random() < 0.3 else list(NAMES))

    def truth(self, depth):
        mode = "reif" if self.rng.random() < 0.85 else "imp"
        call = self._call(self.rng.choice(NAMES[self._kind()][mode]), depth)
        control = self.new("bool")
        return self.post(call.name, *call.args[:-1], control, defines=control)

    def require(self):
        if self.rng.random() < 0.08:
            letter = "s" if self.slots[0].kind == "set" else "i"
            args = [self.operand(letter, 1) for _ in self.slots]
            self.post(self.rng.choice(("own", "other", "objective")), args[0], tuple(args[1:]))
        else:
            mode = self.rng.choice(("holds", "holds", "holds", "reif", "imp"))
            call = self._call(self.rng.choice(NAMES[self._kind()][mode]), 2)
            self.constraints.append(call)
        return self

    def _call(self, key, depth):
        rng, entry = self.rng, CATALOGUE[key]
        length = rng.choice((len(self.slots), len(self.slots), 2, 2, 3, rng.randint(0, 4)))
        args = [
            tuple(self._entry(letter.lower(), place, entry.kind, depth) for _ in range(length))
            if letter.isupper()
            else self.operand(letter, depth)
            for place, letter in enumerate(entry.signature)
        ]
        if entry.kind == "table":
            cells = range(length * rng.randint(0, 9))
            args[1] = tuple(
                self._constant("b") if entry.signature[1] == "B" else rng.choice(self.values) for _ in cells
            )
        elif entry.kind == "regular":
            states, symbols = rng.randint(1, 3), max(1, self.values[-1])
            moves = tuple(rng.randint(rng.random() < 0.7, states) for _ in range(states * symbols))
            args[1:6] = (
                states,
                symbols,
                moves,
                rng.randint(1, states),
                Domain.range(1, rng.randint(1, states)),
            )
        call = Constraint(key[0], tuple(args))
        assert misfit(call) is None and understand(call), call
        return call

    def _entry(self, letter, place, kind, depth):
        """Lengths and weights are mostly small constants, or these constraints would seldom hold."""
        is_size = kind in ("cumulative", "disjunctive", "diffn") and place > 0
        if (is_size or (letter == "n" and kind.startswith("linear"))) and self.rng.random() < 0.7:
            return self.rng.choice((1, 1, 1, 2) if is_size else (1, 1, -1))
        return self.operand(letter, depth)


def substituted(constraint, names):
    def renamed(arg):
        if type(arg) is tuple:
            return tuple(map(renamed, arg))
        return names.get(arg, arg) if type(arg) is Variable else arg

    return constraint._replace(args=renamed(constraint.args), defines=renamed(constraint.defines))


def on_a_line(gadget, *, blind):
    """What modellers say of a row, whatever its order. If `blind`, it treats all values alike."""
    rng, xs, values = gadget.rng, tuple(gadget.slots), tuple(gadget.values)
    size, ones = len(xs), (1,) * len(xs)
    if xs[0].kind == "set":
        for x in xs:
            gadget.post("set_card", x, 1 if blind else len(values) - 1)
        return gadget
    share = -(-size // len(values))
    match rng.choice(
        ("different", "at most", "nvalue", "not equal", *["sum", "count", "except"] * 2 * (not blind))
    ):
        case "different" if size <= len(values):
            gadget.post("fzn_all_different_int", xs)
        case "different" | "at most":
            bounds = [
                (n,) * len(values) for n in (rng.choice((0, size // len(values))), share + rng.randint(0, 1))
            ]
            gadget.post("fzn_global_cardinality_low_up", xs, values, *bounds)
        case "nvalue":
            used = gadget.new("int", Domain.range(rng.randint(1, 2), rng.randint(2, len(values))))
            gadget.post("fzn_nvalue", used, xs, defines=used)
        case "not equal":
            gadget.post("fzn_all_equal_int_reif", xs, False)
        case "sum":
            total = sum(rng.choice(values) for _ in xs)
            gadget.post(rng.choice(("int_lin_eq", "int_lin_eq", "int_lin_le", "int_lin_ne")), ones, xs, total)
        case "count":
            gadget.post("fzn_count_eq", xs, rng.choice((values[-1], *values)), rng.choice((1, 1, share)))
        case "except":
            spare = rng.choice(values)
            most = tuple(rng.randint(2, 3) if value == spare else 1 for value in values)
            gadget.post("fzn_global_cardinality_low_up", xs, values, (0,) * len(values), most)
    return gadget


def on_two_lines(gadget, *, blind):
    """How many places two rows differ in; or, unless `blind`, their scalar product."""
    rng, size = gadget.rng, len(gadget.slots) // 2
    is_product, terms = not blind and rng.random() < 0.6, []
    for a, b in zip(gadget.slots[:size], gadget.slots[size:]):
        terms.append(gadget.new("int", Domain.range(0, 9)) if is_product else gadget.new("bool"))
        gadget.post("int_times" if is_product else "int_ne_reif", a, b, terms[-1], defines=terms[-1])
    name, sign = rng.choice((("int_lin_eq", 1), ("int_lin_le", 1), ("int_lin_le", -1), ("int_lin_le", -1)))
    gadget.post(name, (sign,) * size, tuple(terms), sign * rng.randint(sign < 0, 2))
    return gadget


def on_equalities(gadget):
    """Only whether two slots are equal matters, so any renaming of the values keeps it."""
    rng, xs = gadget.rng, gadget.slots
    prefix = "set" if xs[0].kind == "set" else "int"
    if len(xs) < 3:
        gadget.post(f"{prefix}_{rng.choice(('ne', 'ne', 'ne', 'eq'))}", xs[0], xs[-1])
        return gadget
    truths = []
    for a, b in pairwise(xs):
        truths.append(gadget.new("bool"))
        gadget.post(f"{prefix}_{rng.choice(('eq', 'ne'))}_reif", a, b, truths[-1], defines=truths[-1])
    gadget.post("bool_clause", tuple(truths), ())
    return gadget
