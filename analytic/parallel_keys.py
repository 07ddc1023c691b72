"""Standard parallel keys and their keyways, after ISO/R 773 and DIN 6885-1. Sizes are in mm."""

from bisect import bisect_left

from jointlab.analytic.errors import InputError

# For shafts up to each diameter, from 6 mm: width, height, and the keyway's depth in the shaft and in the hub.
KEYS = {
    **{8: (2, 2, 1.2, 1), 10: (3, 3, 1.8, 1.4), 12: (4, 4, 2.5, 1.8), 17: (5, 5, 3, 2.3), 22: (6, 6, 3.5, 2.8)},
    **{30: (8, 7, 4, 3.3), 38: (10, 8, 5, 3.3), 44: (12, 8, 5, 3.3), 50: (14, 9, 5.5, 3.8), 58: (16, 10, 6, 4.3)},
    **{65: (18, 11, 7, 4.4), 75: (20, 12, 7.5, 4.9), 85: (22, 14, 9, 5.4), 95: (25, 14, 9, 5.4)},
    **{110: (28, 16, 10, 6.4), 130: (32, 18, 11, 7.4), 150: (36, 20, 12, 8.4), 170: (40, 22, 13, 9.4)},
    **{200: (45, 25, 15, 10.4), 230: (50, 28, 17, 11.4), 260: (56, 32, 20, 12.4), 290: (63, 32, 20, 12.4)},
    **{330: (70, 36, 22, 14.4), 380: (80, 40, 25, 15.4), 440: (90, 45, 28, 17.4), 500: (100, 50, 31, 19.5)},
}
# For keys up to each width: the least radius allowed at the keyway's floor.
RADII = {4: 0.08, 8: 0.16, 18: 0.25, 32: 0.4, 50: 0.7, 70: 1.2, 100: 2.0}


def standard_section(shaft_diameter: float) -> tuple[int, int]:
    """Width and height.

    >>> standard_section(49)
    (14, 9)
    """
    if not 6 <= shaft_diameter <= 500:
        raise InputError(f"shaft_diameter = {shaft_diameter:g}: standard keys serve 6–500 mm; give width and height")
    return list(KEYS.values())[bisect_left(list(KEYS), shaft_diameter)][:2]


def keyway_depths(width: float, height: float) -> tuple[float, float]:
    """In the shaft and in the hub. A section that the standard lacks gets its usual proportions.

    >>> keyway_depths(14, 9)
    (5.5, 3.8)
    """
    return next((row[2:] for row in KEYS.values() if row[:2] == (width, height)), (0.6 * height, 0.43 * height))


def keyway_radius(width: float) -> float:
    return next((radius for widest, radius in RADII.items() if 2 <= width <= widest), width / 50)


def peterson_factor(radius_ratio: float) -> float:
    """The shear in a keyway's fillet over 16T/(πd³), in plain torsion, for a width of d/4 and a depth of d/8.

    This is the fit to Peterson's chart in Pilkey's Stress Concentration Factors, for r/d of 0.005–0.07. A sharper
    fillet is given the cube-root growth of a right-angled corner.

    >>> round(peterson_factor(0.02), 2)
    2.62
    """
    sharpness = 0.1 / max(radius_ratio, 0.005)
    return (1.953 + 0.1434 * sharpness - 0.0021 * sharpness**2) * max(0.005 / radius_ratio, 1) ** (1 / 3)
