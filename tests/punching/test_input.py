"""Bad input is refused by name."""

import math
import pickle

import pytest

from punching import NBR6118, Action, Eurocode2, Head, InputError, Layout, Opening, Reinforcement, check, find_code
from tests.punching.cases import EC2, NBR, box, column


@pytest.mark.parametrize(
    ("field", "changes"),
    [
        ("d", {"d": 200}),
        ("d", {"d": 0.25}),
        ("h", {"h": 25}),
        ("cx", {"cx": 40}),
        ("cy", {"cy": None}),
        ("diameter", {"diameter": 0.4, "cx": 0.4}),
        ("fck", {"fck": 30000}),
        ("fck", {"fck": math.nan}),
        ("fck", {"fck": "30"}),
        ("fck", {"fck": 100}),
        ("rho", {"rho": 1.0}),
        ("rho", {"Asx": 10, "Asy": 10}),
        ("Asx", {"rho": None, "Asx": 1000, "Asy": 10}),
        ("Asy", {"rho": None, "Asx": 10, "Asy": 0.001}),
        ("edge_left", {"edge_left": -0.1}),
        ("edge_top", {"edge_top": 0, "outline": box(-5, -5, 5, 5)}),
        ("outline", {"outline": [(0, 0), (5, 5), (5, 0), (0, 5)]}),
        ("at", {"outline": box(1, 1, 5, 5)}),
        ("openings", {"openings": [Opening(box(-1, -1, 1, 1))]}),
        ("openings", {"openings": [box(1, 1, 2, 2)]}),
        ("position", {"position": "edge"}),
        ("position", {"position": "middle"}),
        ("head.outline", {"head": Head(depth=0.1, outline=box(1, 1, 2, 2))}),
    ],
)
def test_connection(field, changes):
    with pytest.raises(InputError) as caught:
        check(column(**changes), Action(100), EC2)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.field == field
    assert field.rstrip("s") in error.text("en") and error.text("pt") != error.text("en")


@pytest.mark.parametrize(
    ("field", "attempt"),
    [
        ("V", lambda: Action(500e3)),
        ("Mx", lambda: Action(500, math.inf)),
        ("beta", lambda: Action(500, beta=0.9)),
        ("actions", lambda: check(column(), [], EC2)),
        ("actions", lambda: check(column(), 500, EC2)),
        ("code", lambda: check(column(), Action(1), "aci318")),
        ("language", lambda: check(column(), Action(1), EC2, language="fr")),
        ("fck", lambda: check(column(fck=16), Action(1), NBR)),
        ("annex", lambda: Eurocode2(annex="german")),
        ("annex", lambda: find_code(NBR, annex="uk")),
        ("kmax", lambda: Eurocode2(kmax=0.5)),
        ("edition", lambda: NBR6118(edition=2007)),
        ("diameter", lambda: Reinforcement(diameter=0.01)),
        ("sr", lambda: Reinforcement(sr=150)),
        ("legs", lambda: Reinforcement(pattern="cross", legs=10)),
        ("rows", lambda: Layout([], 10)),
        ("rows", lambda: Layout([(0.3, 0), (0, 0.3)], 10)),
    ],
)
def test_the_rest(field, attempt):
    with pytest.raises(InputError, match=field) as caught:
        attempt()
    assert caught.value.field == field
