"""Making a title or a name safe for a machine's screen, or for a comment in source code."""

import unicodedata

from chipsynthd.model.errors import File, Problem

# What Unicode does not take apart into a plain letter and its accents.
_SPELLINGS = {
    "ß": "ss", "Æ": "AE", "æ": "ae", "Œ": "OE", "œ": "oe", "Ø": "O", "ø": "o", "Ł": "L", "ł": "l",
    "Đ": "D", "đ": "d", "Ð": "D", "ð": "d", "Þ": "Th", "þ": "th", "©": "(c)", "♯": "#", "♭": "b",
    "\N{LATIN SMALL LETTER DOTLESS I}": "i", "\N{FRACTION SLASH}": "/",
    **dict.fromkeys("\N{LEFT SINGLE QUOTATION MARK}\N{RIGHT SINGLE QUOTATION MARK}", "'"),
    **dict.fromkeys("“”„«»", '"'),
}  # fmt: skip
_BY_CATEGORY = {"Mn": "", "Pd": "-"}  # accents and dashes
_UNKNOWN = "?"


def one_line(text: str) -> str:
    """With a single space for each run of spaces, line breaks and control codes.

    A C comment needs more care: `*/` ends one kind, and a last backslash continues the other.
    """
    visible = (c for c in text if unicodedata.category(c) != "Cf")
    return " ".join("".join(c if c.isprintable() else " " for c in visible).split())


def ascii_text(text: str, what: str, longest: int, source: File, warnings: list[Problem]) -> str:
    """One line of printable ASCII. `what` is the word for it in a warning, such as "title"."""
    line = one_line(text)
    folded = one_line("".join(map(_folded, unicodedata.normalize("NFKD", line))))
    kept = folded[:longest].rstrip()
    if not line.isascii():
        message = f"the {what} can hold only ASCII, so it is written as '{kept}'"
        warnings.append(Problem(message, source, remedy="spell it in plain letters"))
    if kept != folded:
        message = f"the {what} is longer than {longest} characters, so it is cut to '{kept}'"
        warnings.append(Problem(message, source, remedy="give a shorter one"))
    return kept


def _folded(character: str) -> str:
    if character.isascii():
        return character
    return _SPELLINGS.get(character, _BY_CATEGORY.get(unicodedata.category(character), _UNKNOWN))
