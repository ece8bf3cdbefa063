"""The loss of one obstacle. Equation numbers are those of the Pathloss 5 manual's diffraction chapter."""

import math

from hopscope.models.itm.attenuation import edge_loss_db

FREE_NU = -0.8
FREE_F1 = -FREE_NU / math.sqrt(2)
"""The clearance, in first Fresnel radii, beyond which an obstacle costs nothing."""


def knife_edge_db(nu: float) -> float:
    """Find the loss of a knife edge (eq 9)."""
    if nu >= 0:
        return edge_loss_db(nu)
    return max(6.02 + 9.0 * nu + 1.65 * nu**2, 0.0) if nu > FREE_NU else 0.0


def average_db(nu: float) -> float:
    """Find the loss of a typical wooded hill, by AT&T's straight line."""
    return max(90 - 19.7 * (4 - nu / math.sqrt(2)), 0.0)


def curvature_index(radius_km: float, frequency_mhz: float, near_km: float, far_km: float) -> float:
    """Find an obstacle's index of curvature, ρ in eq 10."""
    return 0.676 * math.cbrt(radius_km / math.sqrt(frequency_mhz)) * math.sqrt(1 / near_km + 1 / far_km)


def rounded_db(nu: float, rho: float) -> float:
    """Find the loss of a rounded obstacle (eq 10). The manual prints 3.148 for 3.418."""
    if nu <= FREE_NU:
        return 0.0
    product = nu * rho
    if product <= 3:
        surface_db = product * (11.45 + product * (2.19 - 0.206 * product)) - 6.02
    elif product <= 5:
        surface_db = product * (13.47 + product * (1.058 - 0.048 * product)) - 6.02
    else:
        surface_db = 20 * product - 18.2
    grazing_db = 6.02 + rho * (5.556 + rho * (3.418 + 0.256 * rho))
    return knife_edge_db(nu) + max(grazing_db + surface_db, 0.0)


def in_near_field(distance_m: float, radius_m: float, wavelength_m: float) -> bool:
    """Tell whether an antenna is too close to a rounded obstacle to be well above its cylinder (eq 11)."""
    if radius_m <= 0:
        return False
    above_m = distance_m**2 / (math.hypot(distance_m, radius_m) + radius_m)
    return above_m * 2 * math.pi / wavelength_m * math.cbrt(wavelength_m / (math.pi * radius_m)) < 1
