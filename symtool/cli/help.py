"""`--help` with the options in groups, those that most people need first."""

from __future__ import annotations

import click

_FIRST = "Most used"
# An option that is not listed here goes under the first heading: it is what the command is about.
_GROUPS = {
    "Reading the model": ("--from", "--limit"),
    "Finding the symmetry": ("--symmetry", "--engine", "--time-limit"),
    "Going further": ("--general", "--tune", "--tune-time-limit", "--complete", "--complete-time-limit"),
    "Choosing the constraints": (
        *("--strategy", "--order", "--allperm", "--products", "--dominance"),
        *("--multiset-dimensions", "--multiset-order"),
    ),
    "Encoding them in a flat format": (
        *("--target", "--precedence-encoding", "--chain-encoding", "--multiset-encoding"),
    ),
    "Reports and messages": ("--report", "--html", "--proof", "--quiet", "--verbose", "--help"),
}


class Grouped(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        headings = {flag: heading for heading, flags in _GROUPS.items() for flag in flags}
        if self.name == "break":  # elsewhere the solver is the main thing
            headings["--solver"] = "Going further"
        sections: dict[str, list[tuple[str, str]]] = {heading: [] for heading in (_FIRST, *_GROUPS)}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                heading = next((headings[flag] for flag in option.opts if flag in headings), _FIRST)
                sections[heading].append(record)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)
