import io
import json
import re
import shlex
import shutil
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hopscope
from hopscope import InputError
from hopscope.formats.projects.project_file import Manifest, SavedFile, SavedLink, parse_manifest
from hopscope.formats.projects.project_reader import open_project
from hopscope.formats.projects.project_writer import save_project
from hopscope.formats.tables.records import Row
from support.shared_data import ROOT

V1 = ROOT / "tests" / "saved" / "v1"
MANIFEST = json.loads((V1 / "project.json").read_text("utf-8"))


def zipped(manifest=MANIFEST, **more):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted((V1 / "files").iterdir()):
            archive.writestr(zipfile.ZipInfo(f"files/{path.name}"), path.read_bytes())
        for name, data in {"project.json": json.dumps(manifest), **more}.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


@pytest.fixture
def v1(tmp_path):
    (tmp_path / "old.zip").write_bytes(zipped())
    return tmp_path / "old.zip"


def test_version_1_opens(v1, run):
    project = open_project(v1)
    link = project.table["Øst"]
    assert (project.title, link.frequency_mhz, link.height_a_m) == ("Saved in version 1", 6175, 30.48)
    assert [str(problem)[:38] for problem in project.table.problems] == ["hops.csv, row 3, link Bad: lat_a is 95"]
    assert list(project.library.named("pattern")) == ["dish.csv"]
    assert project.settings == MANIFEST["settings"]
    assert "saved without cover.tif" in project.warnings[0]

    ran = run("report", v1, "--json")
    # The survey is 100 m high and has a hole at end b, where the 120 m fallback serves.
    assert (ran.status, ran.json["links"][0]["ground_a_m"], ran.json["links"][0]["ground_b_m"]) == (1, 100, 120)
    assert "saved without cover.tif" in ran.err


def test_packing_a_project_again_keeps_all_of_it(v1, tmp_path):
    save_project(tmp_path / "again.hopscope", v1)
    with zipfile.ZipFile(tmp_path / "again.hopscope") as archive:
        assert json.loads(archive.read("project.json")) == MANIFEST | {"written_by": hopscope.__version__}
        assert all(archive.read(f"files/{path.name}") == path.read_bytes() for path in (V1 / "files").iterdir())


def test_a_project_gives_the_numbers_of_its_files(run, sample, tmp_path):
    expected = run("report", sample / "links.csv", "--dem", sample, "--json").json
    whole, bare = tmp_path / "whole.hopscope", tmp_path / "bare.hopscope"
    assert run("pack", sample / "links.csv", "--dem", sample, "--out", whole).status == 0
    assert run("pack", whole, "--no-terrain", "--out", bare).status == 0
    assert run("report", whole, "--json").json == expected
    assert run("report", bare, "--dem", sample, "--json").json == expected
    assert open_project(bare, dem=sample).terrain.bounds == open_project(whole).terrain.bounds

    ran = run("report", bare)
    assert ran.status != 0
    assert "saved without jacksboro.tif" in ran.err
    shutil.copy(sample / "jacksboro.tif", tmp_path)
    assert run("report", bare, "--json").json == expected


def test_packing_takes_answers_headers_and_named_files_along(run, tmp_path):
    folder, out = shutil.copytree(V1 / "files", tmp_path / "job"), tmp_path / "job.hopscope"
    command = ["pack", folder / "hops.csv", "--dem", folder / "survey.asc", "--fallback-dem", folder / "coarse.asc"]
    ran = run(*command, "--out", out)
    assert (ran.status, "--answer crs=" in ran.err, out.exists()) == (2, True, False)
    (folder / "survey.prj").write_text("EPSG:32631")
    assert run(*command, "--answer", "coarse.asc:crs=EPSG:32631", "--out", out).status == 0
    shutil.rmtree(folder)
    link = run("report", out, "--json").json["links"][0]
    assert (link["ground_a_m"], link["ground_b_m"]) == (100, 120)


def with_file(**values):
    return MANIFEST | {"files": [{"name": "a", "size": 1, "data": "files/dish.csv"} | values]}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (zipped(MANIFEST | {"version": 2, "links": 0}), "newer Hopscope, in format version 2.*update Hopscope"),
        (zipped(MANIFEST | {"version": "1"}), "'version' is missing or of the wrong type"),
        (zipped({"name": "another program's"}), "not that of a Hopscope project"),
        (zipped(MANIFEST | {"links": [{"cells": {"lat_a": 5}}]}), "in link 1, 'cells'"),
        (zipped(with_file(name="../a")), "not a plain file name"),
        (zipped(with_file(data="gone")), "gone is missing"),
        (zipped()[:-30], "damaged or cut short"),
        (zipped().replace(b"100 100", b"900 100", 1), "damaged.*Bad CRC"),
        (b"", "damaged"),
    ],
    ids=range(9),
)
def test_what_cannot_be_opened_is_refused_with_its_cause(data, words, run, tmp_path):
    (tmp_path / "p.hopscope").write_bytes(data)
    ran = run("report", tmp_path / "p.hopscope")
    assert ran.status == 2
    assert re.search(f"error: p.hopscope: .*{words}", ran.err)


def test_an_archive_that_would_swell_is_refused_before_it_is_unpacked(tmp_path):
    files = [{"name": f"{n}.hgt", "size": 1, "data": "zeros"} for n in range(100)]
    (tmp_path / "p.hopscope").write_bytes(zipped(MANIFEST | {"files": files}, zeros=bytes(4 << 20)))
    with pytest.raises(InputError, match="more than 100 times its size"):
        open_project(tmp_path / "p.hopscope")


TEXTS = st.dictionaries(st.text(), st.text(), max_size=3)
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(), lambda x: st.lists(x) | st.dictionaries(st.text(), x)
)


@given(st.text(), TEXTS, TEXTS, st.none() | st.text(min_size=1), st.dictionaries(st.text(), JSON, max_size=2))
def test_any_text_comes_back_unchanged(title, cells, extra, fault, settings):
    link = SavedLink(id=3, row=Row("a.csv", 2, cells | {"link": title}, extra, extra, fault), source="a.csv")
    manifest = Manifest(
        title=title, files=[SavedFile(name="a.csv", size=0, answers=cells)], links=[link], settings=settings
    )
    assert parse_manifest(manifest.text().encode()) == manifest


@given(st.data())
def test_damage_gives_a_project_or_our_error(tmp_path_factory, data):
    manifest = json.loads(json.dumps(MANIFEST))
    part = data.draw(st.sampled_from([manifest, *manifest["files"], *manifest["links"]]))
    part[data.draw(st.sampled_from(sorted(part)))] = data.draw(JSON)
    broken = bytearray(zipped())
    broken[data.draw(st.integers(0, len(broken) - 1))] = data.draw(st.integers(0, 255))
    for content in (zipped(manifest), broken):
        path = tmp_path_factory.getbasetemp() / "damaged.hopscope"
        path.write_bytes(content)
        try:
            table = open_project(path).table
        except InputError as error:
            assert str(error)  # noqa: PT017
        else:
            assert len(table.links + table.problems) <= 4 or part is manifest


def test_the_examples_in_the_docs_run(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    doc = (ROOT / "docs" / "projects.md").read_text("utf-8")
    for line in "".join(re.findall(r"```sh\n(.*?)```", doc, re.DOTALL)).splitlines():
        assert run(*shlex.split(line)[1:]).status == 0, line
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", doc, re.DOTALL)), names)
    assert names["result"].distance_km == pytest.approx(12.59, abs=0.01)
    assert parse_manifest(re.search(r"```json\n(.*?)```", doc, re.DOTALL)[1]).links[0].row.cells["link"] == "L1"
