"""What differs on Windows and macOS, simulated, and the scripts that start Hopscope on every system."""

import errno
import importlib.util
import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from hopscope.cli.commands import site
from hopscope.cli.common import console, shells
from hopscope.cli.site import runtime, server
from support.shared_data import ROOT


def pretend(monkeypatch, module, platform):
    monkeypatch.setattr(module, "sys", SimpleNamespace(**vars(sys) | {"platform": platform}))


@pytest.fixture
def job(sample, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(sample, "job [2]")
    Path("points.csv").write_text("lat,lon\n36.6,-84.2\n", "utf-8")
    return tmp_path


@pytest.mark.parametrize("pattern", ["job [2]/*.tif", "j*/jacksbor?.tif", "**/*.tif", "~/job [2]/*.tif"])
def test_wildcards_are_expanded_where_the_shell_does_not(run, job, monkeypatch, pattern):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(job))
    expected = run("elevation", "points.csv", "--dem", "job [2]", "--json").json
    assert expected[0]["elevation_m"] > 200
    assert run("elevation", "poi*.csv", "--dem", pattern, "--json").json == expected


def test_a_wildcard_that_matches_nothing_or_too_much_is_named(run, job):
    ran = run("elevation", "points.csv", "--dem", "*.hgt")
    assert (ran.status, "*.hgt" in ran.err) == (2, True)
    shutil.copy("points.csv", "points2.csv")
    assert "poi*.csv matches 2 files" in run("elevation", "poi*.csv", "--dem", "job [2]").err


def test_a_wildcard_never_chooses_a_file_to_overwrite_and_a_stray_quote_is_dropped(job, monkeypatch):
    pretend(monkeypatch, shells, "win32")
    args = SimpleNamespace(out=Path("*.csv"), dem=[Path('job [2]"')], only=["L*"])
    shells.expand_paths(args)
    assert vars(args) == {"out": Path("*.csv"), "dem": [Path("job [2]")], "only": ["L*"]}


def test_redirected_output_is_utf8_and_no_file_depends_on_the_code_page(job):
    table = job / "job [2]" / "links.csv"
    table.write_text("\n".join(table.read_text("utf-8").replace("L1", "北京").splitlines()[:2]), "utf-8")
    strict = [sys.executable, "-X", "warn_default_encoding", "-m", "hopscope"]
    command = [*strict, "report", table, "--dem", table.parent, "--out", "r.json"]
    done = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True, check=True)
    assert "北京" in done.stdout.decode("utf-8")
    assert b"EncodingWarning" not in done.stderr


def test_columns_line_up_under_wide_and_combining_characters(capsys):
    console.print_table(["Link", "km"], [["北京", 1], ["ที่", 22]])
    assert capsys.readouterr().out.splitlines() == ["Link  km", "北京   1", "ที่     22"]


def test_a_file_that_another_program_holds_is_refused_before_the_work(run, job, monkeypatch):
    Path("r.xlsx").write_bytes(b"kept")
    opened = Path.open

    def locked(path, *arguments, **options):
        if path.name == "r.xlsx":
            raise PermissionError(errno.EACCES, "Permission denied")
        return opened(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", locked)
    ran = run("report", "job [2]/links.csv", "--dem", "job [2]", "--out", "r.xlsx")
    assert (ran.status, ran.out) == (2, "")
    assert "r.xlsx: it is open in another program" in ran.err


def test_only_a_closed_output_counts_as_a_closed_pipe(monkeypatch):
    def closed(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    pretend(monkeypatch, shells, "win32")
    error = OSError(errno.EINVAL, "Invalid argument")
    assert not shells.is_closed_pipe(error)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", SimpleNamespace(write=closed))
        assert shells.is_closed_pipe(error)


@pytest.mark.parametrize("platform", ["win32", "darwin", "linux"])
def test_a_taken_port_is_noticed_before_the_site_is_built(run, monkeypatch, capsys, platform):
    pretend(monkeypatch, server, platform)
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        ran = run("serve", "--port", port, "--no-open")
        assert (ran.status, f"cannot use port {port}" in ran.err) == (2, True)
        monkeypatch.setattr(site, "_DEFAULT_PORT", port)
        with site._listen(server.Handler, None) as ours:
            assert ours.server_port != port
            assert bool(ours.socket.getsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR)) == (platform != "win32")
    assert f"port {port} is taken" in capsys.readouterr().err


def test_a_cached_file_that_another_build_holds_is_left_to_it(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(PermissionError):
        runtime._write(tmp_path / "file", b"same")
    (tmp_path / "file").write_bytes(b"same")
    runtime._write(tmp_path / "file", b"same")
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


@pytest.mark.parametrize(("is_windows", "python"), [(True, "Scripts/python.exe"), (False, "bin/python")])
def test_the_scripts_install_once_and_again_when_the_dependencies_change(tmp_path, monkeypatch, is_windows, python):
    (tmp_path / "scripts").mkdir()
    spec = importlib.util.spec_from_file_location(
        "environment", shutil.copy(ROOT / "scripts" / "environment.py", tmp_path / "scripts")
    )
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    script.IS_WINDOWS = is_windows
    python = tmp_path.resolve() / ".venv" / python
    called = []

    def call(command):
        called.append((command[0], command[2]))
        python.parent.mkdir(parents=True, exist_ok=True)
        python.touch()
        python.with_stem("pip").touch()

    script.subprocess = SimpleNamespace(call=call)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", "")
    for dependencies in ("one", "one", "two"):
        (tmp_path / "pyproject.toml").write_text(dependencies, "utf-8")
        script.set_up()
    assert called == [(sys.executable, "venv"), (str(python), "pip"), (str(python), "pip")]
    assert os.environ["PATH"].startswith(str(python.parent))
