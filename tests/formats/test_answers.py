"""Whatever asks a question takes its answer."""

import pytest

from hopscope.formats.library import open_file

LINKS = "link,lat_a,lon_a,lat_b,lon_b,frequency_mhz\nX,45.16,9.01,45.2,9.05,7000\nY,45.2,9.01,45.16,9.05,7000\n"


def grid(path, value):
    """In UTM zone 32, which it does not say."""
    header = "ncols 100\nnrows 100\nxllcorner 498000\nyllcorner 4998000\ncellsize 100\n"
    path.write_text(header + f"{value} " * 10_000)
    return path


@pytest.mark.parametrize(
    ("command", "flags"),
    [("links", []), ("profile", ["--link", "X"]), ("interference", ["--mechanisms", "clear air", "--workers", 1])],
)
def test_a_grids_coordinate_system(run, tmp_path, command, flags):
    (tmp_path / "links.csv").write_text(LINKS)
    args = [command, tmp_path / "links.csv", "--dem", grid(tmp_path / "ground.asc", 200), *flags]
    if command != "links":
        args += ["--land-cover", grid(tmp_path / "cover.asc", 71), "--legend", "nlcd"]
    assert "--answer crs=" in run(*args).err
    ran = run(*args, "--answer", "crs=EPSG:32632")
    assert ran.status == 0, ran.err


def test_rival_columns_of_a_passives_table(tmp_path):
    path = tmp_path / "passives.csv"
    path.write_text("link,type,lat,lon,height_m,width_m,Width (m),face_height_m\nL1,single,36.5,-84.2,5,3,4,3\n")
    question = open_file(path, {}).question
    assert open_file(path, {question.key: "Width (m)"}).content[0].width_m == 4
