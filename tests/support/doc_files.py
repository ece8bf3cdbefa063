"""Stand-ins for the user's own files that the docs' examples name. All lie on the sample's terrain."""

import csv
import io

from support.link_samples import kml, workbook, zipped
from support.made_patterns import NSMA
from support.shared_data import ROOT

_LINKS = (ROOT / "static" / "sample" / "links.csv").read_text("utf-8")
_SITES = {"Valley": (36.58333, -84.17), "Knob": (36.69667, -84.17583)}
_HOPS = "link,site_a,site_b,Pole,frequency_mhz\nH1,Valley,Knob,100,6175\n"
_GRID = "ncols 2\nnrows 2\nxllcorner 500000\nyllcorner 4000000\ncellsize 30\n300 310\n320 330\n"
_POINTS = (f"<name>{name}</name><Point><coordinates>{x},{y}</coordinates></Point>" for name, (y, x) in _SITES.items())

FILES = {
    "dish.adf": NSMA,
    "points.csv": "lat,lon\n36.6,-84.25\n",
    "grid.asc": _GRID,
    "county.zip": zipped({"county.asc": _GRID, "county.prj": "Projection UTM\nZone 16\nDatum WGS84\nUnits METERS\n"}),
    "plan.csv": "lat_a,lon_a,lat_b,lon_b,Pole,frequency_mhz\n36.58333,-84.17,36.69667,-84.17583,100,6175\n",
    "plan.xlsx": workbook(Links=list(csv.reader(io.StringIO(_LINKS)))),
    "hops.csv": _HOPS,
    "hops.xlsx": workbook(Hops=[["link", "site_a", "site_b"], ["H1", *_SITES]]),
    "sites.csv": "name,lat,lon\n" + "".join(f"{name},{lat},{lon}\n" for name, (lat, lon) in _SITES.items()),
    "sites.kml": kml(*_POINTS),
    "a.qth": "Valley\n36.58333\n84.17\n100\n",
    "b.qth": "Knob\n36.69667\n84.17583\n100\n",
}
TERRAIN_FOLDERS = ("terrain", "tiles")
