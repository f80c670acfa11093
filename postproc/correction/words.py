"""Step 1, word extraction: every word of the lexicon that some choice among the candidates spells."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from dictionaries.language.lexicon import UNKNOWN, Entry, Lexicon, Run, run_of
from postproc.correction.lattice import Edge

_AS_THEY_ARE: Mapping[str, str] = {}


class Arc(NamedTuple):
    """One candidate character, from a node to a later one. An edge that drops its slots has an arc without any."""

    char: str
    target: int
    edges: tuple[Edge, ...] = ()
    """The edge that this arc is the first character of, if any."""


class WordCandidate(NamedTuple):
    text: str
    target: int
    edges: tuple[Edge, ...]
    entry: Entry
    run: Run | None = None
    """Set for one character of a number, a Latin word or an unlisted loanword, which the search joins again."""


def arcs_of(text: str, edges: Sequence[Edge], first_slot: int) -> list[list[Arc]]:
    """Return the arcs that leave each node. `text` is the first guess from `first_slot` on.

    A word may end inside an edge, so an edge of several characters has nodes between them.
    """
    leaving: list[list[Edge]] = [[] for _ in text]
    for edge in edges:
        leaving[edge.start - first_slot].append(edge)
    node_of = [0]
    for slot_edges in leaving:
        node_of.append(node_of[-1] + 1 + sum([len(edge.text[1:]) for edge in slot_edges]))
    arcs: list[list[Arc]] = []
    for index, (char, slot_edges) in enumerate(zip(text, leaving, strict=True)):
        arcs.append(from_slot := [Arc(char, node_of[index + 1])])
        for edge in slot_edges:
            targets = [*range(len(arcs), len(arcs) + len(edge.text[1:])), node_of[edge.end - first_slot]]
            from_slot.append(Arc(edge.text[:1], targets[0], (edge,)))
            arcs += [[Arc(inner, target)] for inner, target in zip(edge.text[1:], targets[1:], strict=True)]
    return arcs


def words_from(
    node: int, arcs: list[list[Arc]], lexicon: Lexicon, usual_forms: Mapping[str, str] = _AS_THEY_ARE
) -> Iterator[WordCandidate]:
    """Yield the words that start at the node. Any single character passes for one, so that no path is a dead end."""
    # A word's start as it is printed and as the lexicon spells it, the node after it, and its edges.
    unfinished: list[tuple[str, str, int, tuple[Edge, ...]]] = [("", "", node, ())]
    while unfinished:
        start, usual_start, place, taken = unfinished.pop()
        for char, target, edges in arcs[place] if place < len(arcs) else ():
            if not char:
                unfinished.append((start, usual_start, target, taken + edges))
                continue
            usual = usual_start + usual_forms.get(char, char)
            entry, may_go_on = lexicon.look_up(usual)
            if may_go_on:
                unfinished.append((start + char, usual, target, taken + edges))
            if entry:
                yield WordCandidate(start + char, target, taken + edges, entry)
            if not start and (run := run_of(char)):
                yield WordCandidate(char, target, taken + edges, Entry(run.pos, run.log_p + run.log_p_each, 0.0), run)
            elif not start and not entry:
                yield WordCandidate(char, target, taken + edges, UNKNOWN)
