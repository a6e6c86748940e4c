"""Connections that the punching tests share."""

import math
import random
from dataclasses import replace

from punching import NBR6118, Action, Connection, Eurocode2, Opening, check

EC2, NBR = "ec2-2004", "nbr6118-2023"
PI = math.pi
U1 = 1.6 + 0.8 * PI  # of the default column


def column(**changes):
    """0.4 m square, with d = 0.2 m."""
    section = {} if {"diameter", "polygon"} & set(changes) else {"cx": 0.4, "cy": 0.4}
    return Connection(**{"name": "P1", "h": 0.25, "d": 0.2, "fck": 30, "rho": 0.01} | section | changes)


def box(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def notched(x, y):
    """A slab without the quadrant beyond (x, y)."""
    return [(x, y), (x, 9), (-9, 9), (-9, -9), (9, -9), (9, y)]


def load(V, ex=0.0, ey=0.0, **options):
    return Action(V, -V * ey, V * ex, **options)


def moved(points, angle, mirror=1, at=(0, 0)):
    """Mirrored in y if `mirror` is -1, then turned, then shifted."""
    c, s = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return [(at[0] + c * x - s * y * mirror, at[1] + s * x + c * y * mirror) for x, y in points]


def random_case(seed):
    """An ordinary connection, a code, and an action that needs some shear reinforcement."""
    dice = random.Random(seed)
    d = round(dice.uniform(0.17, 0.3), 3)
    cx, cy = dice.choice([(1.0, 0.4), (0.4, 1.0), (0.5, 0.5), (0.35, 0.6), (0.6, 0.6)])
    section = {"diameter": cx} if cx == 0.6 else {"cx": cx, "cy": cy}
    x, y = (-side / 2 - dice.choice([0, 0, 0.07, 0.45]) for side in (cx, cy))
    skew = [(x, y), (20, y), (20, 20), (x - 6, 20)]
    outline = [None, box(x, -20, 20, 20), box(x, y, 20, 20), moved(notched(-x, -y), 180), skew][seed % 5]
    turn, reach = dice.uniform(0, PI / 2), dice.uniform(1.0, 1.6)
    hole = moved(box(reach, -0.1, reach + 0.25, 0.1), math.degrees(turn))
    openings = [Opening(hole)] * (seed % 3 == 0)
    connection = column(h=d + 0.04, d=d, rho=dice.uniform(0.004, 0.01), outline=outline, openings=openings, **section)
    code = dice.choice([Eurocode2(), Eurocode2(annex="uk"), NBR6118(), NBR6118(edition=2014)])
    ex, ey = dice.uniform(0, 0.25), dice.uniform(0, 0.25)
    ratio = check(connection, load(1, ex, ey), code).checks["control"].utilisation
    return connection, code, load(dice.uniform(1.03, 1.35) / ratio, ex, ey)


def transformed(connection, action, angle, mirror, at):
    openings = [Opening(moved(opening.outline, angle, mirror, at)) for opening in connection.openings]
    outline = connection.outline and moved(connection.outline, angle, mirror, at)
    ((ex, ey),) = moved([(action.My / action.V, -action.Mx / action.V)], angle, mirror)
    return replace(connection, angle=angle, at=at, outline=outline, openings=openings), load(action.V, ex, ey)
