"""What a song gives up in order to fit, the least audible things first."""

import math
from dataclasses import dataclass, replace
from enum import IntEnum

EXACT_TEMPO = "the exact tempo"


class Fills(IntEnum):
    """Which lines that have no channel of their own play in the others' rests."""

    NONE = 0
    TOP_LINES = 1
    ALL = 2  # inner voices and hidden drums too


@dataclass(frozen=True)
class Thrift:
    """The arranger applies all of it but the last two fields, which are for a writer."""

    given_up: tuple[str, ...] = ()  # in words, for the report
    snaps: bool = False  # notes go to the nearest twelfth of a beat
    gap_seconds: float = 0.0  # a rest that is no longer is closed
    level_db: float = 1.0  # the step between a part's levels
    bend_cents: float = 5.0  # the step between the pitches of a bend. It divides a semitone
    pan_steps: int = 8  # on each side of the centre. 0 leaves each part in its usual place
    fills: Fills = Fills.ALL
    even_bars: bool = False  # every bar is a whole number of ticks, so that repeats are equal
    plainness: int = 0  # of the instruments: 0 is as true as they can be, and 3 the smallest


def _ladder() -> tuple[Thrift, ...]:
    steps = [Thrift()]

    def give_up(words: str, step: Thrift) -> None:
        steps.append(replace(step, given_up=(*step.given_up, words)))

    give_up(EXACT_TEMPO, replace(steps[-1], even_bars=True))
    give_up(
        "fine timing and short rests",
        replace(steps[-1], snaps=True, gap_seconds=0.09),
    )
    give_up(
        "fine steps of level, pan and bend",
        replace(steps[-1], level_db=4.0, bend_cents=25.0, pan_steps=2, plainness=1),
    )
    give_up("inner voices that fill rests", replace(steps[-1], fills=Fills.TOP_LINES))
    give_up("velocity and moves of level", replace(steps[-1], level_db=math.inf, pan_steps=0))
    give_up("details of the instruments", replace(steps[-1], plainness=2))
    give_up("other parts that fill rests", replace(steps[-1], fills=Fills.NONE))
    give_up("bends and legato", replace(steps[-1], bend_cents=math.inf))
    give_up("rests of up to a third of a second", replace(steps[-1], gap_seconds=0.34))
    give_up("all but the outline of the instruments", replace(steps[-1], plainness=3))
    return tuple(steps)


LADDER = _ladder()
