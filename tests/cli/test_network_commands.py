import csv
import json
import os
import signal
import threading
import time
import zipfile
from dataclasses import replace

import openpyxl
import pytest

import hopscope
from hopscope.formats.projects.project_file import MANIFEST
from support.networks import network_on, write_links

CLEAR = ("--mechanisms", "clear air")
PLAN = ("--name", "L6", "--first-mhz", "5945.2", "--spacing-mhz", "29.65", "--duplex-mhz", "252.04", "--count", "8")


@pytest.fixture(scope="module")
def files(tmp_path_factory, sample, sample_terrain):
    one_channel = {"frequency_mhz": 6004.5, "frequency_b_mhz": 6256.54, "bandwidth_mhz": 28, "channel": None}
    links = [hopscope.Link(**vars(link) | one_channel) for link in network_on(sample_terrain, 5)]
    terrain = [path for path in sample.iterdir() if path.suffix != ".csv"]
    return [write_links(tmp_path_factory.mktemp("network") / "links.csv", links), "--dem", *terrain]


def test_the_contract_and_the_feedback_into_the_report(run, files, tmp_path):
    ran = run("interference", *files, "--json", "--write-links", tmp_path / "fed.csv")
    assert ran.status == 0
    for case in ran.json["cases"]:
        levels = filter(None, (case["clear_air_dbm"], case["terrain_scatter_dbm"]))
        assert 10 ** (case["total_dbm"] / 10) == pytest.approx(sum(10 ** (dbm / 10) for dbm in levels), rel=1e-6, abs=0)
    fed = run("report", tmp_path / "fed.csv", *files[1:], "--json", "--no-interference")
    report = {link["link"]: link for link in fed.json["links"]}
    for one in ran.json["receivers"]:
        mw = sum(10 ** (case["total_dbm"] / 10) for case in ran.json["cases"] if case["rx"] == one["rx"])
        assert 10 ** ((one["interference_dbm"] or -9999) / 10) == pytest.approx(mw, rel=1e-6, abs=0)
        way = report[one["rx"][:-2]]["a_to_b" if one["rx"][-1] == "b" else "b_to_a"]
        assert way["availability_annual_pct"] == pytest.approx(one["availability_annual_pct"], abs=1e-10)
    assert run("interference", *files, "--json", "--workers", 2).json == ran.json


def interference_checks(ran):
    return {link["link"]: link["checks"][3] for link in ran.json["links"]}


def test_the_report_and_the_study_give_the_same_checks_in_every_format(run, files, tmp_path):
    links = hopscope.read_links(files[0]).links
    twin = replace(links[0], link="Twin", height_a_m=45, height_b_m=45)  # on the same channel, it drowns the first
    files = [write_links(tmp_path / "links.csv", [*links, twin]), *files[1:]]
    study = run("interference", *files, *CLEAR, "--json").json
    ran = run("report", *files, "--json", "--out", tmp_path / "out.csv")
    checks = interference_checks(ran)
    assert checks == {link["link"]: link["check"] for link in study["links"]}
    failing = {name for name, check in checks.items() if check["state"] == "fail"}
    assert failing == {one["rx"][:-2] for one in study["receivers"] if one["state"] == "fail"} != set()
    table = list(csv.DictReader((tmp_path / "out.csv").open(encoding="utf-8-sig")))
    text = run("report", *files, "--out", tmp_path / "out.html").out
    for row, link, line in zip(table, ran.json["links"], text.splitlines()[1:], strict=False):
        assert row["verdict"] == link["verdict"] == line.split()[1].lower()
        assert row["interference_message"] == checks[link["link"]]["message"]
    for name in failing:
        assert f"{name}: interference FAIL. {checks[name]['message']}" in text
        assert "The availability falls from" in (tmp_path / "out.html").read_text("utf-8")


def test_the_report_can_leave_interference_out(run, files):
    ran = run("report", *files, "--json", "--no-interference")
    assert {(one["state"], "--no-interference" in one["message"]) for one in interference_checks(ran).values()} == {
        ("unchecked", True)
    }
    assert {link["availability_with_interference_pct"] for link in ran.json["links"]} == {None}


def test_the_commands_follow_a_project_s_settings(run, files, tmp_path):
    def project(settings):
        assert run("pack", *files, "--out", tmp_path / "packed.hopscope").status == 0
        with zipfile.ZipFile(tmp_path / "packed.hopscope") as old, zipfile.ZipFile(tmp_path / "p.hopscope", "w") as new:
            for name in old.namelist():
                data = old.read(name)
                new.writestr(name, json.dumps(json.loads(data) | {"settings": settings}) if name == MANIFEST else data)
        return tmp_path / "p.hopscope"

    def checks(settings):
        return interference_checks(run("report", project(settings), "--json"))

    assert all("turned off" in one["message"] for one in checks({"interference": {"check": "off"}}).values())
    typed = {"network": {"degradation_limit_db": "3", "cosite_isolation_db": "150"}, "interference": 7}
    flagged = run("interference", *files, *CLEAR, "--degradation-limit-db", 3, "--cosite-isolation-db", 150, "--json")
    assert checks(typed) == {link["link"]: link["check"] for link in flagged.json["links"]} != checks({})
    settings = run("interference", project(typed), *CLEAR, "--degradation-limit-db", 2, "--json").json["settings"]
    assert (settings["degradation_limit_db"], settings["cosite_isolation_db"]) == (2, 150)
    for one in checks({"network": {"cosite_m": "near"}}).values():
        assert (one["state"], "settings cannot be used" in one["message"]) == ("unchecked", True)


def test_the_workbook_holds_unrounded_values_with_number_formats(run, files, tmp_path):
    ran = run("interference", *files, *CLEAR, "--json", "--out", tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    for table, name, number_format in (
        ("cases", "total_dbm", "0.00"),
        ("cases", "distance_km", "0.000"),
        ("receivers", "availability_annual_pct", "0.0000000"),
    ):
        cells = next(column[1:] for column in book[table.title()].columns if column[0].value == name)
        assert [cell.value for cell in cells] == pytest.approx([row[name] for row in ran.json[table]], rel=1e-14)
        assert {cell.number_format for cell in cells} == {number_format}


def test_bad_rows_and_hostile_names_in_every_export(run, files, tmp_path):
    header, *rows = files[0].read_text().splitlines()
    rows[0] = rows[0].replace("N00001", "=1+<i>x")
    cells = rows[1].split(",")
    cells[header.split(",").index("lat_a")] = "95"
    rows[1] = ",".join(cells)
    (tmp_path / "links.csv").write_text("\n".join([header, *rows, rows[2]]))
    for suffix in ("csv", "xlsx", "html"):
        ran = run("interference", tmp_path / "links.csv", *files[1:], *CLEAR, "--out", tmp_path / f"out.{suffix}")
        assert ran.status == 1
        assert "row 3" in ran.err
        assert "2 links have this name" in ran.err
    table = list(csv.DictReader((tmp_path / "out.csv").open(encoding="utf-8")))
    assert "'=1+<i>x:a" in {row["tx"] for row in table}
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["Cases"]
    assert [round(cell.value, 2) for cell in sheet["C"][1:]] == [float(row["clear_air_dbm"]) for row in table]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert "<i>" not in (tmp_path / "out.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--short-term-pct", "30"], "above long_term_pct"),
        (["--workers", "0"], "1 or more"),
        (["--zones", "moon"], "inland"),
    ],
)
def test_refusals(run, files, flags, words):
    ran = run("interference", *files, *flags)
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err


def test_a_mask_file(run, files, tmp_path):
    masks = tmp_path / "masks.csv"
    masks.write_text("radio,curve,offset_mhz,level_db\n*,T/I,0,20\n*,t/i,30,-10\n")
    found = run("interference", *files, *CLEAR, "--with", masks, "--json").json
    assert found["cases"][0]["rejection_db"] == pytest.approx(
        -70 - 20 - (found["receivers"][0]["noise_dbm"] - 5.868), abs=0.01
    )
    masks.write_text("radio,curve,offset_mhz,level_db\n*,emission,14,0\n*,emission,30,45\n")
    assert "negative levels" in run("interference", *files, "--with", masks).err


def test_create_assign_and_search(run, files, tmp_path):
    plan, assigned, cleared = (tmp_path / f"{name}.csv" for name in ("plan", "assigned", "cleared"))
    assert run("channels", "create", *PLAN, "--out", plan).status == 0
    choice = "--link", "N00002", "--channel", "8", "--high", "a", "--polarization", "H"
    assert run("channels", "assign", files[0], "--with", plan, *choice, "--write-links", assigned).status == 0
    link = hopscope.read_links(assigned)["N00002"]
    # Channel 8 of ITU-R F.383.
    assert (link.channel, link.frequency_mhz, link.frequency_b_mhz, link.polarization) == ("8H", 6404.79, 6152.75, "H")
    found = run("channels", "search", *files, *CLEAR, "--with", plan, "--write-links", cleared, "--json").json
    assert found["failing_before"]
    after = run("interference", cleared, *files[1:], *CLEAR, "--json").json
    assert max(one["threshold_degradation_db"] for one in after["receivers"]) <= 1
    assert "no channel plan" in run("channels", "search", *files).err
    assert "do not fit" in run("channels", "create", *PLAN[:-1], "9", "--out", plan).err


def test_the_pathloss_manual_s_plan_and_its_table(run, tmp_path):
    made = (
        "--name",
        "13",
        "--first-mhz",
        "12751.875",
        "--spacing-mhz",
        "1.75",
        "--duplex-mhz",
        "225.75",
        "--count",
        "128",
    )
    run("channels", "create", *made, "--out", tmp_path / "made.csv")
    header = "Channel ID Hi,TX frequency Hi (MHz),Channel ID Lo,TX frequency Lo (MHz)"
    (tmp_path / "theirs.csv").write_text(f"{header}\n3h,12981.125,3l,12755.375\n")
    ours, theirs = (
        hopscope.read_library([tmp_path / f"{name}.csv"]).rows("channel plan") for name in ("made", "theirs")
    )
    assert (ours[2].low_mhz, ours[2].high_mhz) == (theirs[0].low_mhz, theirs[0].high_mhz) == (12755.375, 12981.125)


def test_dask_gives_equal_results_when_a_worker_is_killed(run, files):
    distributed = pytest.importorskip("distributed")
    expected = run("interference", *files, "--json").json
    settings = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "silence_logs": 60}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster,
        distributed.Client(cluster) as client,
    ):
        pids, killed, over = client.run(os.getpid), [], threading.Event()

        def kill_one_at_work():
            while not (killed or over.is_set()):
                # More than one at a time means that the scatter has begun.
                for address in [address for address, keys in client.processing().items() if len(keys) > 1][:1]:
                    os.kill(pids[address], getattr(signal, "SIGKILL", signal.SIGTERM))
                    killed.append(address)
                time.sleep(0.01)

        killer = threading.Thread(target=kill_one_at_work)
        killer.start()
        try:
            ran = run("interference", *files, "--json", "--scheduler", cluster.scheduler_address)
        finally:
            over.set()
            killer.join()
        assert killed[0] not in client.nthreads()
        assert (ran.status, ran.json) == (0, expected)


def test_an_interrupt_keeps_the_clear_air_result(run, files, monkeypatch):
    def interrupted(*_arguments):
        raise KeyboardInterrupt

    expected = run("interference", *files, *CLEAR, "--json").json
    monkeypatch.setattr("hopscope.studies.network.terrain.pairs.PairBound", interrupted)
    ran = run("interference", *files, "--json")
    assert ran.status == 1
    assert "not computed" in ran.err
    assert ran.json["receivers"][0]["availability_annual_pct"] == expected["receivers"][0]["availability_annual_pct"]
