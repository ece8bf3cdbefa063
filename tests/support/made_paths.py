"""Links over made-up profiles, for the path-design tests."""

import numpy as np

from hopscope.geo import geodesic
from hopscope.project.library import Library
from hopscope.project.link.link import Link
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile_table import ProfileTable

# A lake from km 4 to km 27, between two hills.
LAKE_KM, LAKE_M = [0, 1, 4, 27, 29, 30], [160, 130, 100, 100, 115, 130]


def studied(study, km, ground_m, options=None, *, water=None, structures=(), **columns):
    """Runs `study` on a link that has this profile."""
    lat_b, lon_b = map(float, geodesic.forward(45.0, 7.0, 90.0, 1000.0 * km[-1]))
    values = {"frequency_mhz": 6000.0, "height_a_m": 40.0, "height_b_m": 40.0, "polarization": "H"} | columns
    link = Link(lat_a=45.0, lon_a=7.0, lat_b=lat_b, lon_b=lon_b, profile="p", area_roughness_m=20.0, **values)
    types = {"ground_type": np.full(len(km), water, object)} if water else {}
    table = ProfileTable.of(km, ground_m, structures=tuple(structures), **types)
    return study(link, Terrain([]), options, Library([("profile", "p", table)]))


def write_lake(folder, points=6):
    """A link table and its profile file."""
    km = np.union1d(LAKE_KM, np.linspace(0, 30, points).round(4))
    rows = (f"{x:g},{z:.4f},fresh water\n" for x, z in zip(km, np.interp(km, LAKE_KM, LAKE_M), strict=True))
    (folder / "lake.csv").write_text("distance_km,ground_m,ground_type\n" + "".join(rows))
    lat_b, lon_b = map(float, geodesic.forward(45.0, 7.0, 90.0, 30e3))
    (folder / "lake-links.csv").write_text(
        "link,lat_a,lon_a,lat_b,lon_b,frequency_mhz,height_a_m,height_b_m,profile,area_roughness_m\n"
        f"Lake <b>,45,7,{lat_b:.7f},{lon_b:.7f},6000,30,35,lake.csv,20\n"
    )
    return folder / "lake-links.csv", folder / "lake.csv"
