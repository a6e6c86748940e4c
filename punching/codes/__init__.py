"""The design codes, and their names."""

from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType

from ..errors import choice, refuse
from .base import Code
from .eurocode2 import Eurocode2
from .nbr6118 import NBR6118

CODES: Mapping[str, Code] = MappingProxyType(
    {code.name: code for code in (Eurocode2(), NBR6118(edition=2014), NBR6118(edition=2023))}
)


def find_code(code: str | Code, *, annex: str | None = None) -> Code:
    """The code of that name in `CODES`, with a national `annex` if it is Eurocode 2. A code is returned as is."""
    if not isinstance(code, Code):
        choice("code", code, CODES)
        code = CODES[code]
    if annex is None:
        return code
    if not isinstance(code, Eurocode2):
        raise refuse("annex", "annex", code=code.title)
    return replace(code, annex=annex)
