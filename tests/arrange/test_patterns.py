import random

import pytest

from chipsynthd.arrange.patterns import Call, Costs, Repeat, find_patterns, unpack

COSTS = {
    "size": lambda _: 4,
    "call_bytes": 3,
    "pattern_bytes": 1,
    "repeat_bytes": 3,
    "most_times": 127,
}


def depth(packing, items):
    inner = [
        packing.patterns[item.pattern] if isinstance(item, Call) else item.items
        for item in items
        if isinstance(item, Call | Repeat)
    ]
    return max((1 + depth(packing, each) for each in inner), default=0)


def size(packing):
    def of(items):
        return sum(
            3 + of(item.items) if isinstance(item, Repeat) else 3 if isinstance(item, Call) else 4
            for item in items
        )

    return sum(map(of, packing.tracks)) + sum(1 + of(each) for each in packing.patterns)


def repeats(items):
    for item in items:
        if isinstance(item, Repeat):
            yield item
            yield from repeats(item.items)


def song(rng):
    pieces = [[rng.randrange(6)] for _ in range(8)]
    for _ in range(rng.randrange(14)):
        piece = [
            t for _ in range(rng.randint(1, 4)) for t in rng.choice(pieces) * rng.randint(1, 3)
        ]
        pieces.append(piece[:300])
    return [[t for _ in range(rng.randrange(6)) for t in rng.choice(pieces)] for _ in range(4)]


@pytest.mark.parametrize("levels", [0, 1, 2, 3, 7])
def test_packing_changes_nothing_and_keeps_within_the_drivers_limits(levels):
    rng = random.Random(levels)
    for _ in range(40):
        tracks, most_times, most = song(rng), rng.choice([2, 5, 127]), rng.choice([3, 1000])
        costs = Costs(**COSTS | {"depth": levels, "most_times": most_times, "most_patterns": most})
        packing = find_patterns(tracks, costs)
        assert unpack(packing) == tracks
        assert max(depth(packing, track) for track in packing.tracks) <= levels
        loops = {r for items in (*packing.tracks, *packing.patterns) for r in repeats(items)}
        assert all(2 <= loop.times <= most_times for loop in loops)
        assert len(packing.patterns) + len(loops) <= most
        assert size(packing) <= 4 * sum(map(len, tracks))


def test_a_run_is_one_loop_and_a_verse_is_one_pattern():
    costs = Costs(**COSTS, depth=3)
    assert find_patterns([list("abc" * 50)], costs).tracks == ((Repeat(tuple("abc"), 50),),)
    packing = find_patterns([list("verse1verse2"), list("3verse")], costs)
    assert packing.patterns == (tuple("verse"),)
    assert packing.tracks == ((Call(0), "1", Call(0), "2"), ("3", Call(0)))


def test_repeats_nest():
    bar, fill = list("abcd"), list("efgh")
    packing = find_patterns([((bar * 3 + fill) * 4 + list("xyz")) * 5], Costs(**COSTS, depth=3))
    assert size(packing) == 11 * 4 + 3 * 3


def test_a_very_long_run_is_no_trouble():
    tracks = [[0] * 30_000, [1, 2] * 10_000]
    packing = find_patterns(tracks, Costs(**COSTS, depth=3))
    assert unpack(packing) == tracks
    assert size(packing) < 80
