from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chipsynthd.formats.yaml import compose, dump_yaml
from chipsynthd.formats.yaml.rewriting import rewritten, tree_of
from chipsynthd.formats.yaml.writer import Word, one_line
from chipsynthd.model.errors import ChipsynthError


def rewrite(text, wanted):
    new = tree_of(compose(wanted))
    return rewritten(text, Path("bank.yaml"), tree_of(compose(text)), new)[0]


@pytest.mark.parametrize(
    ("text", "wanted", "result"),
    [
        ("a:   $10  # why\nb: 'x'\n", "{a: 2, b: x}", "a:   2  # why\nb: 'x'\n"),
        ("a: { b: 1 ,c: 2 } # why", "a: {b: 1, c: 3, d: 4}", "a: { b: 1 ,c: 3, d: 4 } # why"),
        ("a: [1, 2, 3]\n", "a: [2, 3]", "a: [2, 3]\n"),
        (
            "a: [1,  # one\n  2,  # two\n  3]",
            "a: [1, 2, 9, 3]",
            "a: [1,  # one\n  2, 9,  # two\n  3]",
        ),
        ("a:\n- 1 # one\n# 2\n- 2\n- 3\n", "a: [1, 3]", "a:\n- 1 # one\n# 2\n- 3\n"),
        ("a:\n- 1\n# two\n- 2 # too\n", "a: [2]", "a:\n# two\n- 2 # too\n"),
        ("a:\n  - b: 1\n    c: 2\n", "a: [{c: 2, d: 3}]", "a:\n  - c: 2\n    d: 3\n"),
        ("a:\n\tb: 1\n", "a: {b: 1, c: 2}", "a:\n\tb: 1\n\n\tc: 2\n"),
        ("a: 1 # why\nb: 2\n", "{c: 1, b: 2}", "c: 1 # why\nb: 2\n"),
        ("a: {}  # why\nb: 2\n", "{a: {c: 1}, b: 2}", "a:  # why\n  c: 1\nb: 2\n"),
        ("a:\nb: 2\n", "{a: 1, b: 2}", "a: 1\nb: 2\n"),
        ("a:\n  b: 1\nc: 2\n", "{a: {}, c: 2}", "a: {}\nc: 2\n"),
        ("a: |\n  two\n  lines\nb: 2\n", "{a: one, b: 2}", "a: one\nb: 2\n"),
        ("a:\n  - 1 # why\n", "a: {b: [1], c: 2}", "a:\n  b:\n    - 1 # why\n  c: 2\n"),
        ("a:\n- 1 # one\n- 2 # two\n", "a: [0, 1, 3]", "a:\n- 0\n- 1 # one\n- 3 # two\n"),
        ("a:\n  - {b: 1}\n", "a: [{c: [{b: 1}]}]", "a:\n  - c:\n      - b: 1\n"),
        ("a: [{b: 1}]\n", "a: [{c: [{b: 1}]}]", "a:\n  - c:\n      - b: 1\n"),
        ("# nothing yet\n", "a: 1", "# nothing yet\na: 1\n"),
        ("a: &n 1\nb: *n\n", "{a: 2, b: 1}", "a: &n 2\nb: *n\n"),
        ("a: &n {c: 1}\nb: *n\n", "{a: {c: 1}, b: {c: 2}}", "a: &n {c: 1}\nb:\n  c: 2\n"),
        ("a: &n {c: 1}\nb: {<<: *n}", "{a: {c: 1}, b: {c: 2}}", "a: &n {c: 1}\nb: {<<: *n, c: 2}"),
        ("a: é😀\nb: [%101, 1]", "{a: é😀, b: [%101, 2]}", "a: é😀\nb: [%101, 2]"),
    ],
)
def test_only_what_differs_changes(text, wanted, result):
    assert rewrite(text, wanted) == result


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("a: &n 1\nb: *n\n", "b: 1"),
        ("a: &n {c: 1, d: 2}\nb: {<<: *n}\n", "{a: {c: 1, d: 2}, b: {d: 2}}"),
    ],
)
def test_what_an_alias_needs_is_not_taken_away(text, wanted):
    with pytest.raises(ChipsynthError, match="without changing something else"):
        rewrite(text, wanted)


scalars = st.sampled_from([Word("1"), Word("-2.5"), Word("$7F"), "a b", "x: #y", "- [", ""])
trees = st.recursive(
    scalars,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from("abc"), inner),
    max_leaves=12,
)
documents = st.dictionaries(st.sampled_from("abc"), trees, min_size=1)


@given(documents, documents, st.booleans())
def test_any_data_can_become_any_other(old, new, is_flow):
    body = one_line(old) + "\n" if is_flow else dump_yaml(old).replace("\n", "  # why\n")
    text, node = rewritten(f"# first\n{body}# last\n", Path("bank.yaml"), old, new)
    assert tree_of(node) == new
    assert text.startswith("# first\n") and text.endswith("# last\n")
