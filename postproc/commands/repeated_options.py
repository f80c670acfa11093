"""Refuses an option that is given twice with different values, where Typer would take the last without a word."""

from __future__ import annotations

from copy import copy
from typing import Any

from typer.core import TyperCommand, TyperOption

from dictionaries.errors import UsageError


class StrictCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if not ctx.resilient_parsing:  # Completion takes any line.
            self._refuse_repeats(ctx, args)
        return super().parse_args(ctx, args)

    def _refuse_repeats(self, ctx: Any, args: list[str]) -> None:
        """Parse the line once more, with copies of the options that collect all their values."""
        singles = [copy(each) for each in self.params if isinstance(each, TyperOption) and not each.multiple]
        parser = self.make_parser(ctx)
        for option in singles:
            option.multiple = True
            option.add_to_parser(parser, ctx)
        given, _, _ = parser.parse_args(list(args))
        for option in singles:
            if len(values := list(dict.fromkeys(given.get(option.name or "", ())))) > 1:
                if option.secondary_opts:
                    raise UsageError(f"give {option.opts[0]} or {option.secondary_opts[0]}, not both")
                names = " or ".join(option.opts)
                raise UsageError(f"{names} takes one value, but was given {' and '.join(map(repr, values))}")
