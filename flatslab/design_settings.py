"""How a floor is designed: the `[design]` table."""

from typing import Annotated, ClassVar, Literal

from fem.validation import Record, between


class DesignSettings(Record):
    """Each field is also a keyword of `design`."""

    _label: ClassVar[str] = "design"

    code: Literal["ec2-2004", "nbr6118-2014", "nbr6118-2023"] | None = None
    annex: str | None = None
    cover: Annotated[float, between(0.005, 0.15, "m")] = 0.03
    fyk: Annotated[float, between(200, 700, "MPa")] = 500.0
