"""Design properties of concrete and steel under one code."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from ._inputs import SectionError, one_of, single, within


class _Code(NamedTuple):
    fck: tuple[float, float]
    fyk: tuple[float, float]
    gamma_c: float
    gamma_s: float
    Es: float


_NBR = _Code((20, 90), (250, 600), 1.4, 1.15, 210_000.0)
_CODES = {
    "ec2-2004": _Code((12, 90), (400, 600), 1.5, 1.15, 200_000.0),
    "nbr6118-2014": _NBR,
    "nbr6118-2023": _NBR,
    "aci318": _Code((17, 90), (280, 550), 1.0, 1.0, 200_000.0),
}


@dataclass(frozen=True)
class Materials:
    """Concrete and steel under one code: `Materials("ec2-2004", fck=30, fyk=500)`. Stresses in MPa.

    code: "ec2-2004", "nbr6118-2014", "nbr6118-2023", or "aci318" (ACI 318M-08, for sections and
        redistribution only; `fck` and `fyk` stand for f'c and fy).
    annex: Eurocode 2's national annex, "recommended", "pt" (the same values in bending) or "uk".
    steel_class: Eurocode 2's ductility class, "A", "B" or "C". Class A allows less redistribution.
    gamma_c, gamma_s: partial factors, where those of the persistent design situation do not apply.
    aggregate_factor: on the modulus: 1.2 basalt, 1.0 granite or quartzite, 0.9 limestone, 0.7 sandstone.
    """

    code: str
    fck: float
    fyk: float
    _: KW_ONLY
    annex: str = "recommended"
    steel_class: str = "B"
    gamma_c: float | None = None
    gamma_s: float | None = None
    aggregate_factor: float = 1.0

    def __post_init__(self) -> None:
        one_of("code", self.code, _CODES)
        one_of("annex", self.annex, ("recommended", "pt", "uk"))
        one_of("steel_class", self.steel_class, ("A", "B", "C"))
        if self.annex != "recommended" and self.family != "ec2":
            raise SectionError(f"annex {self.annex!r} belongs to 'ec2-2004', not {self.code!r}: leave it out")
        code = _CODES[self.code]
        within("fck", single("fck", self.fck), *code.fck, f"MPa under {self.code}")
        within("fyk", single("fyk", self.fyk), *code.fyk, f"MPa under {self.code}")
        within("aggregate_factor", single("aggregate_factor", self.aggregate_factor), 0.7, 1.2)
        for name, factor in (("gamma_c", self.gamma_c), ("gamma_s", self.gamma_s)):
            if factor is None:
                continue
            if self.family == "aci":
                raise SectionError(f"'aci318' factors the moment, not the materials: leave {name} out")
            within(name, single(name, factor), 1, 2)

    @property
    def family(self) -> str:
        """The code without its edition: "ec2", "nbr" or "aci"."""
        return self.code[:3]

    @property
    def fcd(self) -> float:
        """Design strength in bending: EN 1992-1-1, 3.1.6(1), with alpha_cc; NBR 6118, 12.3.3."""
        alpha_cc = 0.85 if self.annex == "uk" else 1.0
        return alpha_cc * self.fck / (self.gamma_c or _CODES[self.code].gamma_c)

    @property
    def fyd(self) -> float:
        """Design yield strength: EN 1992-1-1, 3.2.7; NBR 6118, 12.3.1."""
        return self.fyk / (self.gamma_s or _CODES[self.code].gamma_s)

    @property
    def Es(self) -> float:
        """Modulus of the steel: EN 1992-1-1, 3.2.7(4); NBR 6118, 8.3.5; ACI 318, 8.5.2."""
        return _CODES[self.code].Es

    @property
    def eta_c(self) -> float:
        """Brittleness factor of NBR 6118:2023, 8.2.10.1; 1 under the other codes."""
        return min((40 / self.fck) ** (1 / 3), 1.0) if self.code == "nbr6118-2023" else 1.0

    @property
    def block_stress(self) -> float:
        """Stress of the rectangular block: EN 1992-1-1, 3.1.7(3); NBR 6118, 17.2.2; ACI 318, 10.2.7.1."""
        if self.family == "aci":
            return 0.85 * self.fck
        stress = (1 - max(self.fck - 50, 0) / 200) * self.fcd
        return 0.85 * self.eta_c * stress if self.family == "nbr" else stress

    @property
    def block_depth(self) -> float:
        """Depth of the block over that of the neutral axis: lambda, or beta_1 of ACI 318, 10.2.7.3."""
        if self.family == "aci":
            return min(max(0.85 - 0.05 * (self.fck - 28) / 7, 0.65), 0.85)
        return 0.8 - max(self.fck - 50, 0) / 400

    @property
    def eps_cu(self) -> float:
        """Crushing strain: EN 1992-1-1, Table 3.1; NBR 6118, 8.2.10.1; ACI 318, 10.2.3."""
        if self.family == "aci":
            return 0.003
        return 0.0035 if self.fck <= 50 else 0.0026 + 0.035 * ((90 - self.fck) / 100) ** 4

    @property
    def eps_yd(self) -> float:
        """Design yield strain."""
        return self.fyd / self.Es

    @property
    def eps_su(self) -> float:
        """Largest steel strain: NBR 6118, 17.2.2. The other codes set none on a horizontal top branch."""
        return 0.010 if self.family == "nbr" else math.inf

    @property
    def fctm(self) -> float:
        """Mean tensile strength: EN 1992-1-1, Table 3.1; NBR 6118, 8.2.5."""
        refuse_aci(self, "the mean tensile strength")
        if self.fck <= 50:
            return 0.3 * self.fck ** (2 / 3)
        if self.code == "nbr6118-2014":
            return 2.12 * math.log(1 + 0.11 * self.fck)
        return 2.12 * math.log(1 + (self.fck + 8) / 10)

    @property
    def Ec(self) -> float:
        """Secant modulus: Ecm of EN 1992-1-1, Table 3.1; Ecs of NBR 6118, 8.2.8; Ec of ACI 318, 8.5.1."""
        if self.family == "ec2":
            modulus = 22_000 * ((self.fck + 8) / 10) ** 0.3
        elif self.family == "aci":
            modulus = 4700 * math.sqrt(self.fck)
        else:
            Eci = 5600 * math.sqrt(self.fck) if self.fck <= 50 else 21_500 * (self.fck / 10 + 1.25) ** (1 / 3)
            modulus = min(0.8 + 0.2 * self.fck / 80, 1.0) * Eci
        return self.aggregate_factor * modulus


def refuse_aci(materials: Materials, subject: str) -> None:
    if materials.family == "aci":
        raise SectionError(f"{subject} is not covered under 'aci318': use 'ec2-2004' or an NBR 6118 edition")
