"""Made-up networks, for the tests and the benchmark."""

import numpy as np

from hopscope.geo import geodesic
from hopscope.project.channels import channel_plan
from hopscope.project.link.link import Link

# Like the usual European bands: longest hop in km, gains in dBi, power in dBm, and the plan in MHz.
_BANDS = (
    (3.5, (40.0, 44.5), 16, (37072, 28, 1260, 40)),
    (7, (35.5, 40.5), 19, (22022, 28, 1008, 20)),
    (12, (38.5, 42.0), 21, (17727.5, 27.5, 1010, 35)),
    (18, (36.0, 42.0), 23, (12765, 28, 266, 8)),
    (26, (38.5, 40.5), 25, (10735, 40, 530, 11)),
    (34, (37.0, 41.0), 27, (7442, 28, 154, 5)),
    (45, (39.0, 41.5), 30, (5945.2, 29.65, 252.04, 8)),
)


def network_on(terrain, count, seed=0):
    """Line-of-sight hops from high ground, a third of them from an earlier site, on random channels of their band."""
    random, box = np.random.default_rng(seed), terrain.bounds.padded(-500)
    plans = [
        channel_plan("", first_mhz=first, spacing_mhz=spacing, duplex_mhz=duplex, count=channels)
        for *_, (first, spacing, duplex, channels) in _BANDS
    ]
    links, sites, along = [], [], np.linspace(0, 1, 48)
    while len(links) < count:
        band = random.integers(len(_BANDS))
        longest_km, gains_dbi, power_dbm, _ = _BANDS[band]
        if sites and random.random() < 1 / 3:
            lat, lon, high = sites[random.integers(len(sites))]
        else:
            spots = random.uniform([box.south, box.west], [box.north, box.east]) + random.normal(0, 0.01, (12, 2))
            (lat, lon), high = spots[np.nan_to_num(terrain.elevation_m(*spots.T)).argmax()], random.random() < 0.5
        length_m = 1000 * longest_km * random.uniform(0.5, 1, (24, 1))
        lats, lons = geodesic.forward(lat, lon, random.uniform(0, 360, (24, 1)), length_m * along)
        ground_m = terrain.elevation_m(lats, lons)
        ray_m = 40 + ground_m[:, :1] * (1 - along) + ground_m[:, -1:] * along - length_m**2 * along * (1 - along) / 17e6
        clear = np.flatnonzero((ray_m - ground_m > 25).all(axis=1) & (ground_m[:, -1] > 0) & (ground_m[:, 0] > 0))
        if not clear.size:
            continue
        far = float(lats[clear[0], -1]), float(lons[clear[0], -1])
        sites += [(lat, lon, high), (*far, not high)]
        channel = plans[band][random.integers(len(plans[band]))]
        links.append(
            Link(
                link=f"N{len(links) + 1:05}",
                **dict(zip(("lat_a", "lon_a", "lat_b", "lon_b"), np.round([lat, lon, *far], 6).tolist(), strict=True)),
                **{f"height_{end}_m": 40.0 for end in "ab"},
                **{f"gain_{end}_dbi": float(random.choice(gains_dbi)) for end in "ab"},
                **channel.columns("a" if high else "b"),
                bandwidth_mhz=channel.bandwidth_mhz,
                polarization=str(random.choice(["H", "V"])),
                tx_power_dbm=power_dbm,
                rx_threshold_dbm=-70,
            )
        )
    return links


def write_links(path, links):
    names = [name for name in vars(links[0]) if any(getattr(link, name) is not None for link in links)]
    rows = [names, *([getattr(link, name) for name in names] for link in links)]
    path.write_text("".join(",".join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows))
    return path
