"""The command line: one module for each command, imported only when that command runs."""

from symtool.cli.entry import main
