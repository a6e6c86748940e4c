"""Numbers as people write them, with a decimal point or a decimal comma."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

_OTHER = {".": ",", ",": "."}
_NUMERAL = re.compile(r"([-+]?[\d.,]*\d(?:[\d.,' ]*\d)?[.,]?(?:[eE][-+]?\d{1,3})?) *([^\d.,'].*)?", re.ASCII)
_STYLES = {
    mark: re.compile(
        rf"[-+]?(?:\d*|[1-9]\d{{0,2}}(?P<group>[{other}' ])\d{{3}}(?:(?P=group)\d{{3}})*)(?:[{mark}]\d*)?(?:[eE].*)?"
    )
    for mark, other in _OTHER.items()
}
_LOOK_ALIKES = str.maketrans("−–‐’", "---'")


def split(text: str) -> tuple[str, str] | None:
    """The digits that `text` starts with and whatever follows them, which may be a unit."""
    if not text.isascii():
        if re.match(r"[^a-zA-Z]*[²³¹⁰-₟¼-¾]", text):  # normalising would make 10² into 102
            return None
        text = unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES)
    found = _NUMERAL.fullmatch(text)
    return (found[1], found[2] or "") if found else None


def readings(digits: str) -> dict[str, Decimal]:
    """The value under each decimal mark that makes sense of it: "1.250" has two, and "0.25" one."""
    values = {}
    for mark, style in _STYLES.items():
        if found := style.fullmatch(digits):
            values[mark] = Decimal(digits.replace(found["group"] or " ", "").replace(",", "."))
    if len(set(values.values())) > 1 and "e" in digits.lower():  # nobody groups thousands before an exponent
        del values["," if "." in digits else "."]
    return values


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The marks that some number in a file can only be read with."""
    every = (readings(parts[0]) for text in set(texts) if (parts := split(text)))
    return {mark for values in every if len(values) == 1 for mark in values}


def value(digits: str, marks: set[str]) -> Decimal:
    """The number in a file known to use the decimal `marks`. Raises ValueError if it is none, or could be two."""
    values = readings(digits)
    if not values:
        raise ValueError(f"{digits!r} is not a number: check its points, commas and spaces")
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    written = "." if "." in digits else ","
    if marks == {written}:
        return values[written]
    mark = next(iter(marks)) if len(marks) == 1 else written
    small = f"{values[written].normalize():f}".replace(".", mark)
    small += "0" if len(marks) != 1 and len(small.partition(mark)[2]) == 3 else ""
    style = {(",",): "has decimal commas", (".",): "has decimal points", (): "does not show its decimal mark"}
    raise ValueError(
        f"{digits!r} is ambiguous in a file that {style.get(tuple(marks), 'mixes decimal points and commas')}: "
        f"write {values[_OTHER[written]]} or {small}"
    )
