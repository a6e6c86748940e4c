from benchmarks.speed.programs import LOAD, MODULUS, POISSON, PROBE, SPAN, STEP, THICKNESS, Answer
from flatslab import Concrete, Slab, analyse, rectangle


def floor(bays: int, support: str = "point") -> Slab:
    concrete = Concrete(fck=30, E=MODULUS / 1000, poisson=POISSON, unit_weight=0)
    slab = Slab(outline=rectangle(bays * SPAN, bays * SPAN), thickness=THICKNESS, concrete=concrete)
    lines = [SPAN * index for index in range(bays + 1)]
    slab.add_column_grid(lines, lines, size=(2 * STEP, 2 * STEP), support=support)
    slab.add_area_load(LOAD, case="q")
    slab.analysis = slab.analysis.replace(mesh_size=STEP, column_mesh_size=STEP)
    return slab


def solve(bays: int) -> Answer:
    case = analyse(floor(bays))["q"]
    around = abs(case.field_mesh.nodes - PROBE).max(axis=1) < STEP
    return Answer(case.max_deflection, case.columns[f"P{bays + 3}"].V, case.field.mx[around].mean())
