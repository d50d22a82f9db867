"""Call signs, as numbers in base 40. Whatever number is heard, the result is plain text."""

import re
from typing import Any

from jscd.errors import InputError

MOST_LETTERS = 12
_ALPHABET = " 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ/-?"


def parse(text: Any) -> str:
    """The call sign in capitals, or "" for none.

    >>> parse("n0call-11")
    'N0CALL-11'
    """
    if text and not re.fullmatch(rf"[A-Za-z0-9][A-Za-z0-9/-]{{2,{MOST_LETTERS - 1}}}", str(text)):
        raise InputError(f"a callsign is 3 to {MOST_LETTERS} letters, digits, / or -, not {text}")
    return str(text or "").upper()


def to_number(letters: str) -> int:
    """The first letter is the lowest digit."""
    return sum(_ALPHABET.index(letter) * 40**place for place, letter in enumerate(letters))


def from_number(number: int, most_letters: int = MOST_LETTERS) -> str:
    """Undoes to_number().

    >>> from_number(to_number("PA3/N0CALL"))
    'PA3/N0CALL'
    """
    return "".join(_ALPHABET[number // 40**place % 40] for place in range(most_letters)).strip()
