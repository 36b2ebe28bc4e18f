"""Counts the steps that scripts unfold to in one load, since a single line can make thousands."""

from dataclasses import dataclass

from chipsynthd.formats import reuse


@dataclass
class Effort:
    steps: int = 0


def current_effort() -> Effort:
    return reuse.shared(Effort, Effort)
