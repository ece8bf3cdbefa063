"""A fully specified link over a plain on the equator, and equipment for it."""

import numpy as np

from hopscope import Link, read_library
from support.made_terrain import terrain_of

LENGTH_KM = 0.2 * 111.319491  # along the equator
LINK = Link(
    lat_a=0, lon_a=0.02, lat_b=0, lon_b=0.22, frequency_mhz=6000, height_a_m=60, height_b_m=60, gain_a_dbi=40,
    gain_b_dbi=35, loss_a_db=1, loss_b_db=2, tx_power_dbm=25, rx_threshold_dbm=-70, polarization="V", dn1=-400,
    area_roughness_m=20, rain_rate_mm_h=50,
)  # fmt: skip

SPACE = {"diversity_height_a_m": 50.0, "diversity_height_b_m": 50.0}
SIGNATURE = {"signature_width_mhz": 28.0, "signature_depth_db": 23.4}
RADIOS = """radio,modulation,tx_power_dbm,rx_threshold_dbm,throughput_mbps
71F9,256QAM,11,-56,182
71F9,128QAM,12,-59.5,165
71F9,64QAM,13,-62,143
71F9,16QAM,14,-69,97
71F9,4QAM,16,-81,48
"""


def plain(ridge_m=0.0):
    heights = np.full((41, 301), 100.0)
    heights[:, 144] += ridge_m
    return terrain_of(heights, -20 / 1200)


def library_of(folder, **tables):
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    return read_library(folder / f"{name}.csv" for name in tables)


TERRAIN = plain()
