"""Reads the manual's pages."""

import re

from tests.support.reference import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def read(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def rows(text, heading):
    """The cells of a table, from the row that starts with `heading` on."""
    lines = text[text.index(heading) :].split("\n\n")[0].splitlines()
    return [line.strip("| ").split(" | ") for line in lines if "---" not in line]


def anchors(text):
    prose = re.sub(r"(?s)```.*?```", "", text)
    headings = re.findall(r"(?m)^#+ (.*)", prose)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
