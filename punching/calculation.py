"""The course of one check, and its record for the calculation sheet."""

from collections.abc import Sequence

import numpy as np

from .codes.base import Code
from .connection import Action, Connection
from .geometry.perimeter import Array
from .geometry.plan import Plan
from .geometry.site import COVER
from .messages import Message, NotCoveredError
from .scope import geometry_notes, make_zones, require_column, require_room
from .steel.design import Designer
from .steel.layout import Layout, Reinforcement
from .steel.survey import Survey
from .zone import Demand, Loads, Zone

_LEG_COVER = 0.025  # m above and below a leg, for its height and weight alone


class Calculation:
    """Runs on construction and is not changed afterwards."""

    def __init__(
        self,
        connection: Connection,
        actions: Sequence[Action],
        code: Code,
        steel: Reinforcement | Layout,
        design: bool,
    ) -> None:
        self.connection, self.actions, self.code = connection, actions, code
        self.plan = Plan(connection)
        self.status, self.position = "ok", connection.position or "interior"
        self.reasons: list[Message] = []
        self.remarks: list[Message] = []
        self.demands: dict[str, Demand] = {}
        self.zones: dict[str, Zone] = {}  # where each demand acts
        self.survey: Survey | None = None
        self.layout: Layout | None = None
        self.concrete: float | None = None
        self.collapse = code.collapse_steel(max(0.0, *(action.V for action in actions)))
        try:
            self._check_concrete()
            self._check_steel(steel, design)
            self._check_collapse()
        except NotCoveredError as gap:
            self.status, self.reasons = "not covered", [gap.reason]
            self.demands, self.survey, self.layout = {}, None, None

    def deciding(self) -> dict[str, Array]:
        """The utilisations by combination of the checks that decide the verdict."""
        replaced = "control" if "reinforced" in self.demands else None
        return {key: demand.ratios for key, demand in self.demands.items() if key != replaced}

    def notes(self) -> list[Message]:
        if not self.demands:
            return []
        zones = [zone for key, zone in self.zones.items() if key in ("control", "inside_head", "outside_head")]
        notes = geometry_notes(self.column, zones)
        for zone in zones:
            notes += self.code.notes(zone, self.layout is not None)
        if self.layout is not None:
            notes.append(Message("assumption.legs"))
        if self.collapse is not None and self.connection.As_bottom is None:
            notes.append(Message("assumption.collapse", area=self.collapse))
        return list(dict.fromkeys(notes + self.remarks))

    def _fail(self, *reasons: Message) -> None:
        self.status = "fails"
        self.reasons += reasons

    def _check_concrete(self) -> None:
        code, own_reason = self.code, self.connection.not_covered
        try:
            column, zones = make_zones(self.plan, code, Loads.of(self.actions, self.plan.centroid))
            self.position = column.site.control.position
            require_column(self.plan, code, column.site)
        except NotCoveredError:
            if not own_reason:
                raise
        if own_reason:
            texts = {"en": own_reason} if isinstance(own_reason, str) else dict(own_reason)
            english = texts.get("en") or next(iter(texts.values()))
            raise NotCoveredError("reason.given", en=english, pt=texts.get("pt", english))
        for zone in zones:
            require_room(zone.site, 2 * zone.site.d, "control_perimeter")
        lowest = min(self.actions, key=lambda action: action.V)
        if lowest.V < -1e-6:
            raise NotCoveredError("reason.uplift", V=lowest.V, name=lowest.combination or "-")
        self.column = column
        # A deep, narrow head is a larger column, and the slab can crush at its rim.
        narrow = [zone.role for zone in zones] == ["outside_head"]
        faces = [(zone, code.face(zone)) for zone in [column, *zones[:narrow]]]
        self.zones["face"], self.demands["face"] = max(faces, key=lambda pair: round(pair[1].worst, 9))
        if self.zones["face"] is not column:
            self.remarks.append(Message("assumption.head_face"))
        controls = sorted(((zone, code.control(zone)) for zone in zones), key=lambda pair: -pair[1].worst)
        if code.demands_steel() and controls[0][1].worst <= 1:
            controls.sort(key=lambda pair: pair[0].role == "inside_head")  # the steel then goes in the slab
        for index, (zone, demand) in enumerate(controls):
            key = zone.role if index else "control"
            self.zones[key], self.demands[key] = zone, demand
        self.position = self.zones["control"].site.control.position
        self.concrete = max(demand.worst for demand in self.demands.values())
        if self.demands["face"].worst > 1:
            self._fail(Message("reason.face", ratio=self.demands["face"].worst))

    def _check_steel(self, steel: Reinforcement | Layout, design: bool) -> None:
        code, zone, control = self.code, self.zones["control"], self.demands["control"]
        if self.status == "fails":
            return
        if control.worst <= 1 and not code.demands_steel():
            if isinstance(steel, Layout) or steel.legs or steel.perimeters:
                self.remarks.append(Message("warning.steel_unused"))
            return
        if (ceiling := code.ceiling(control)) < control.stress.max():
            self.zones["reinforced"] = zone
            self.demands["reinforced"] = Demand(control.line, control.perimeter, control.stress, ceiling)
            self._fail(Message("reason.ceiling", ratio=control.worst, limit=ceiling / control.resistance))
        if (reason := code.forbids_steel(zone)) is not None:
            self.demands.pop("reinforced", None)
            self._fail(reason)
        if self.status == "fails":
            return
        if any(demand.worst > 1 for key, demand in self.demands.items() if key.endswith("_head")):
            raise NotCoveredError("reason.head_both")
        self.status = "reinforce"
        self.reasons.append(Message("reason.steel" if control.worst > 1 else "reason.stability"))
        if isinstance(steel, Layout):
            rows = [np.array(row) - self.plan.at - zone.site.origin for row in steel.rows]
            self._verify(Survey(zone.site, code.detailing(zone, steel.kind, steel.fyk), rows), steel.diameter, steel)
        elif design:
            self._verify(*Designer(code, zone, control, steel).design(), steel)
        else:
            self.remarks.append(Message("warning.not_designed"))

    def _verify(self, survey: Survey, diameter: float, steel: Reinforcement | Layout) -> None:
        code, zone, control = self.code, self.zones["control"], self.demands["control"]
        area = survey.area(diameter)
        reinforced = code.reinforced(zone, control, area, survey.sr, steel.kind, steel.fyk)
        outer = code.outer(zone, control, survey.outer)
        self.demands |= {"reinforced": reinforced, "outer": outer}
        self.zones |= {"reinforced": zone, "outer": zone}
        faults = survey.breaches(diameter, steel.kind)
        needed = code.steel_needed(zone, control, survey.sr, steel.kind, steel.fyk)
        if reinforced.worst > 1 or area < needed:
            faults.append(Message("reason.area", value=area, limit=needed))
        if outer.worst > 1:
            faults.append(Message("reason.outer", ratio=outer.worst))
            if steel.pattern == "cross":
                faults.append(Message("reason.cross"))
        if faults:
            self.reasons.clear()
            self._fail(*faults)
        else:
            self._require_outer_room(zone, survey)
        self.survey = survey
        self.layout = Layout(
            [zone.site.in_plan(row).tolist() for row in survey.rows],
            diameter,
            kind=steel.kind,
            fyk=steel.fyk,
            pattern=steel.pattern,
            s0=round(float(survey.farthest[0]), 4),
            sr=round(survey.sr, 4),
            st=round(survey.st, 4),
            Asw=area,
            height=max(zone.h - 2 * _LEG_COVER, zone.d),
        )

    def _require_outer_room(self, zone: Zone, survey: Survey) -> None:
        site = zone.site
        require_room(site, float(survey.farthest.max()) + survey.rules.outer_distance, "outer_perimeter")
        if zone.role == "inside_head" and (head := self.connection.head) is not None:
            beyond = self.plan.projections[0] - float(survey.farthest.max())
            depth = self.code.depth_in_head(head, self.connection.d, beyond)
            if head.tapered or beyond < COVER or depth < site.d - 1e-9:
                raise NotCoveredError("reason.head_steel")

    def _check_collapse(self) -> None:
        provided = self.connection.As_bottom
        if self.collapse is not None and provided is not None and provided < self.collapse:
            self._fail(Message("reason.collapse", value=provided, limit=self.collapse))
