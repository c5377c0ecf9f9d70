"""The mouse's ring of eight circles, in pixels, with y downwards."""

import math

Point = tuple[float, float]
Area = tuple[float, float, float, float]  # left, top, right, bottom

DIRECTIONS = ("E", "SE", "S", "SW", "W", "NW", "N", "NE")
RADIUS = 150.0
CIRCLE = 42.0
REACH = RADIUS + CIRCLE + 2
GOAL_SIZE = 60.0  # across a practice goal, unless another size is asked for
GOAL_RADIUS = GOAL_SIZE / 2
CLEARANCE = 75.0  # kept free between the pointer and any circle


def circle_centre(place: int) -> Point:
    angle = place * math.tau / len(DIRECTIONS)
    return RADIUS * math.cos(angle), RADIUS * math.sin(angle)


def place_towards(start: Point, goal: Point, skew: float = 0.0) -> int:
    """`skew` turns the direction by so many radians."""
    angle = math.atan2(goal[1] - start[1], goal[0] - start[0]) + skew
    return round(angle / math.tau * len(DIRECTIONS)) % len(DIRECTIONS)


def clamp(point: Point, area: Area, margin: float = 0.0) -> Point:
    left, top, right, bottom = area
    x = min(max(point[0], left + margin), right - margin)
    y = min(max(point[1], top + margin), bottom - margin)
    return x, y


def nearest_area(point: Point, areas: list[Area]) -> Area:
    return min(areas, key=lambda area: math.dist(point, clamp(point, area)))


def ring_centre(pointer: Point, screens: list[Area], previous: Point | None = None) -> Point:
    """Around the pointer, and whole on its screen. Near an edge, where a circle would cover the pointer,
    the ring stands beside it instead."""
    screen = nearest_area(pointer, screens)
    centre = clamp(pointer, screen, REACH)
    shift = math.dist(centre, pointer)
    # Once aside it stays so a little longer, or it would jump to and fro at the border.
    aside = previous is not None and math.dist(previous, pointer) > RADIUS
    if shift <= (RADIUS - CIRCLE - CLEARANCE) * (0.5 if aside else 1):
        return centre
    stretch = max((RADIUS + CIRCLE + CLEARANCE) / shift, 1)
    beside = pointer[0] + (centre[0] - pointer[0]) * stretch, pointer[1] + (centre[1] - pointer[1]) * stretch
    # A small screen has no room for that, and a circle that is out of sight is worse than one near the pointer.
    return clamp(beside, screen, REACH)
