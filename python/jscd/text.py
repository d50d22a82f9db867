"""Keeping names and metadata as text wherever they are shown."""

import re
import unicodedata

# Controls, lone surrogates, and line and paragraph separators.
_HIDDEN_KINDS = ("Cc", "Cs", "Zl", "Zp")
_TURNS_THE_LINE = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
# Some spreadsheets split cells at semicolons.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@])")


def printable(text: object) -> str:
    r"""One line, with every character that could steer a terminal spelt out.

    >>> print(printable("a\x1b[2Jb"))
    a\x1b[2Jb
    """
    return "".join(
        ascii(letter)[1:-1]
        if unicodedata.category(letter) in _HIDDEN_KINDS or letter in _TURNS_THE_LINE
        else letter
        for letter in str(text)
    )


def as_cell(text: str) -> str:
    """Printable, and with an apostrophe wherever a spreadsheet would see a formula start.

    >>> as_cell("=1+1")
    "'=1+1"
    """
    return _FORMULA.sub(r"\1'", printable(text))
