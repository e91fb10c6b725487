"""From a proof to constraints in the model's own names. `blocks` has the argument for their soundness."""

from symtool.general.writing.blocks import Block, blocks_for
from symtool.general.writing.items import includes, paragraphs
from symtool.general.writing.order import total_order
from symtool.general.writing.spelling import Names
from symtool.general.writing.words import reason, subject
