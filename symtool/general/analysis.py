"""From a model's files to the blocks that could be written for it. MiniZinc compiles nothing here."""

from __future__ import annotations

from dataclasses import dataclass, field

from symtool.formats.minizinc.compiler import Instance
from symtool.formats.minizinc.outline import BREAKING, IGNORE_BREAKING
from symtool.general.data_files import screen_data
from symtool.general.language import File, Place, Program, UnreadableError, parse, place_of, tree
from symtool.general.proving import Obstacle, RefusalError, Slot, prove, prove_for_optimum
from symtool.general.writing import Block, Names, blocks_for, total_order
from symtool.limits import collector_paused


@dataclass
class Analysis:
    instance: Instance
    files: list[File]  # the model's, then the data's
    program: Program = field(default_factory=Program)
    candidates: list[list[Block]] = field(default_factory=list)  # for each interchange, the strongest first
    obstacles: dict[Slot, Obstacle] = field(default_factory=dict)
    refusal: Obstacle | None = None  # what stands in the way of every proof

    @property
    def ignores_breaking(self) -> bool:
        """Whether the model turns `symmetry_breaking_constraint` off."""
        return self.program.options.get(IGNORE_BREAKING) == tree.Literal("bool", "true")

    def place(self, obstacle: Obstacle) -> Place:
        return place_of(self.files, obstacle.at)

    def give_up(self, slots: tuple[Slot, ...], cause: str) -> None:
        for slot in slots:
            self.obstacles[slot] = Obstacle(cause, self.program.variables[slot.variable].at)


def analyse(instance: Instance, direction: str = "auto", dominance: bool = True) -> Analysis:
    """`direction` is auto, lex or antilex. With `dominance` it may be enough to keep an optimum."""
    with collector_paused():
        return _analysed(instance, direction, dominance)


def _analysed(instance: Instance, direction: str, dominance: bool) -> Analysis:
    outline = instance.outline
    files = [File(path, file.text) for path, file in outline.files.items()]
    data = [File(*one) for one in (*instance.data, *(("-D", text) for text in instance.options.definitions))]
    found = Analysis(instance, [files[0]._replace(name=instance.name), *files[1:], *data])
    try:
        found.program = parse(files, [BREAKING] * instance.options.replace_breaking)
        if found.ignores_breaking:
            found.program = parse(files, [BREAKING])
        screen_data(found.program, files, data)
        proof = prove(found.program, outline.libraries)
        if dominance and direction != "antilex":
            proof = prove_for_optimum(found.program, outline.libraries) or proof
    except UnreadableError as error:
        found.refusal = Obstacle(str(error), error.at)
        return found
    except RefusalError as error:
        found.refusal = error.obstacle
        return found
    found.obstacles = proof.obstacles
    order, names = total_order(proof, direction), Names({*found.program.declarations, *found.program.members})
    for interchange in proof.interchanges:
        if blocks := list(blocks_for(interchange, order, proof.constants, names)):
            found.candidates.append(blocks)
        else:
            found.give_up(
                interchange.slots, "they are interchangeable, but this declaration gives no way to order them"
            )
    return found
