"""Shear from transferred moment, where the codes agree, as a shear per length (kN/m)."""

import numpy as np

from ..geometry.perimeter import Array, Perimeter, left, norm
from ..geometry.site import Contour
from ..messages import NotCoveredError
from ..steps import SILENT, Sheet
from ..zone import Zone


def moment_share(ratio: float) -> float:
    """k of EN 1992-1-1 Table 6.1 and K of NBR 6118 Table 19.2 for c1/c2, held at the table's ends."""
    return float(np.interp(ratio, (0.5, 1.0, 2.0, 3.0), (0.45, 0.60, 0.70, 0.80)))


def about_column(zone: Zone, line: Perimeter, sheet: Sheet, clause: str, w: str) -> tuple[list[Array], str]:
    """k M / W along each axis of the column, or once for a round one, and the formula of their sum."""
    area, moment = zone.site.area, zone.loads.moment
    if area.radius is not None:
        sheet("M", "M", norm(moment), "kN·m")
        sheet("k_moment", "k₁", 0.6, "", clause)
        sheet("W", w, line.least_modulus, "m²", clause)
        return [0.6 * norm(moment) / line.least_modulus], f"[k₁]·[M]/[{w}]"
    terms = []
    for name, axis in zip("xy", (zone.site.axis, left(zone.site.axis)), strict=True):
        along, across = area.sides(axis)
        k, modulus, size = moment_share(along / across), line.modulus(axis), np.abs(moment @ axis)
        if modulus < 1e-6:
            raise NotCoveredError("reason.no_perimeter")
        sheet(f"M_{name}", f"M,e{name}", size, "kN·m")
        sheet(f"k_{name}", f"k{name}", k, "", clause)
        sheet(f"W_{name}", f"{w}{name}", modulus, "m²", clause)
        terms.append(k * size / modulus)
    return terms, f"[kx]·[M,ex]/[{w}x] + [ky]·[M,ey]/[{w}y]"


def about_centroid(zone: Zone, contour: Contour, sheet: Sheet = SILENT, clause: str = "") -> Array:
    """V/u + the sum of k M / W, with the moments moved to the perimeter's centroid and W taken about it.

    An opening may move the centroid towards the load. It must not help, so the uncut perimeter is tried too.
    """
    area = zone.site.area

    def frames(line: Perimeter) -> list[Array]:
        if contour.kind in ("edge", "corner"):
            return list(contour.normals)
        if area.radius is not None and norm(line.centroid) > 1e-3:
            return [line.centroid / norm(line.centroid)]
        return [zone.site.axis]

    def in_frame(line: Perimeter, first: Array, sheet: Sheet) -> Array:
        centroid = line.centroid
        loads = zone.loads.about(centroid)
        flow = loads.V / contour.line.length
        for index, axis in enumerate((first, left(first)), start=1):
            along, across = area.sides(axis)
            k, modulus = moment_share(along / across), line.modulus(axis, centroid)
            if modulus < 1e-3 * line.length**2:
                raise NotCoveredError("reason.one_way")
            size = np.abs(loads.moment @ axis)
            sheet(f"centroid_{index}", f"eg{index}", abs(centroid @ axis), "m")
            sheet(f"M_centroid_{index}", f"Mg{index}", size, "kN·m", clause)
            sheet(f"k_centroid_{index}", f"kg{index}", k, "", clause)
            sheet(f"W_centroid_{index}", f"Wg{index}", modulus, "m²", clause)
            flow = flow + k * size / modulus
        return flow

    lines = [contour.line, contour.whole] if contour.shadows and contour.kind != "interior" else [contour.line]
    trials = [(line, frame) for line in lines for frame in frames(line)]
    flows = np.array([in_frame(*trial, SILENT) for trial in trials])
    if sheet:
        in_frame(*trials[flows[:, 0].argmax()], sheet)
    return flows.max(axis=0)


CENTROID_TERMS = "[kg1]·[Mg1]/[Wg1] + [kg2]·[Mg2]/[Wg2]"


def acting(stress: Array, bare: Array | None, sheet: Sheet, symbol: str, clause: str, formula: str) -> Array:
    """Record the acting stress (MPa), held to the `bare` one of the same column with no head."""
    if bare is not None and (bare < stress).any():
        sheet("stress_bare", f"{symbol},col", bare, "MPa")
        stress, formula = np.minimum(stress, bare), f"min({formula}; [{symbol},col])"
    sheet("stress", symbol, stress, "MPa", clause, formula)
    return stress


def along_edge(zone: Zone, contour: Contour, sheet: Sheet, symbols: tuple[str, str], clause: str) -> Array:
    """M / W along a free edge. Where openings take much of the perimeter, about its centroid if that is worse."""
    line, axis = contour.line, left(contour.normals[0])
    points = [np.zeros(2), line.centroid] if contour.much_lost else [np.zeros(2)]
    sizes = np.array([np.abs(zone.loads.about(point).moment @ axis) for point in points])
    moduli = np.array([line.modulus(axis, point) for point in points]).clip(1e-6)
    flows = sizes / moduli[:, None]
    sheet("M_2", symbols[0], sizes[worse := flows[:, 0].argmax()], "kN·m")
    sheet("W_2", symbols[1], moduli[worse], "m²", clause)
    return flows.max(axis=0)


def greatest(options: dict[str, Array]) -> tuple[Array, str]:
    """The greatest of several values, by their symbols, and the formula that says so."""
    symbols = "; ".join(f"[{symbol}]" for symbol in options)
    return np.max(list(options.values()), axis=0), f"max({symbols})" if len(options) > 1 else symbols
