import re

import pytest

HEAD = """presets:
  lynx/lead:
    script:
      # attack
      - {fade: 100, ticks: 4}   # snap
"""
LYNX = f"""{HEAD}      - {{fade: $3C, ticks: 20}}   # body
      # and up again
      - {{fade: 80, ticks: 20}}   # swell
    release: [{{fade: 0, ticks: 10}}]  # tail
"""
LOOPED = f"""{HEAD}      - loop: forever
        steps:
          - volume: 100
          - {{fade: $3C, ticks: 20}}   # body
          # and up again
          - {{fade: 80, ticks: 20}}   # swell
    release: [{{fade: 0, ticks: 10}}]  # tail
"""
OTHERS = {
    "flow": """  lynx/a:
    script: [  # all
      {fade: 100, ticks: 4},  # one
      {fade: 60, ticks: 20},  # two
      {fade: 80, ticks: 20}]  # three
""",
    "blocks": """  lynx/a:
    description: "no # comment"
    script:  # all
    # first
    - fade: 100  # one
      ticks: 4  # quick
    - fade: 60  # two
      # inside
      ticks: 20  # slow
""",
    "short": """  bm1/a:
    level:  # all
      - 100  # one
      # then
      - {to: 60, ticks: 20}  # two
      - {to: 80, ticks: 20}  # three
""",
    "parts": """  bm1/a:
    level:
      start:  # all
        - {to: 50, ticks: 4}  # one
        - 40  # two
        - 30  # two
      release: 0  # off
""",
    "atmlib": """  atmlib/a:
    script:
      - {volume_slide: -1, wait: 10}  # one
      - {volume_slide: -2, wait: 10}  # two
""",
}


def comments(text):
    return sorted(re.findall(r"# .*", text))


def test_a_loop_is_a_block_whose_steps_keep_their_comments_and_spelling(desk):
    page = desk(LYNX).change("draw", key="volume", action="loop", index=2)
    assert page.text == LOOPED
    assert page.change("draw", key="volume", action="loop").text == LYNX


@pytest.mark.parametrize("place", ["forever", "volume: 100"])
def test_a_comment_on_a_loop_outlasts_it(desk, place):
    page = desk(LOOPED.replace(place, f"{place}  # wobble"))
    assert comments(page.change("draw", key="volume", action="loop").text) == comments(
        LYNX + "# wobble"
    )


@pytest.mark.parametrize("index", [0, 1])
@pytest.mark.parametrize("form", OTHERS)
def test_no_comment_is_lost_to_a_loop_in_any_layout(desk, form, index):
    page = desk("presets:\n" + OTHERS[form])
    points = page.preset["graphs"][0]["points"]
    index = [at for at, point in enumerate(points) if point["has_handle"]][index]
    key, before = page.preset["graphs"][0]["key"], comments(page.text)
    for stroke in ({"index": index}, {}):
        page.change("draw", key=key, action="loop", **stroke)
        assert comments(page.text) == before
        assert max(map(len, page.text.splitlines())) < 60


def test_comments_follow_steps_that_change_places(desk):
    page = desk(LYNX)
    first, second, third = page.preset["data"]["script"]
    text = page.put("script", value=[first, third, second]).text
    assert re.search(r"again\n.*ticks: 20}   # swell\n.*ticks: 20}   # body", text)
