import re
import shlex

import hopscope
from hopscope.project.fields import FIELDS
from support import ROOT


def read(name):
    return (ROOT / name).read_text("utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", read(name), re.DOTALL)


def test_the_examples_run(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in "".join(blocks("docs/commands.md", "sh")).splitlines():
        assert run(*shlex.split(line)[1:]).status == 0, line
    (tmp_path / "report.html").unlink()
    exec("".join(blocks("docs/library.md", "python")), {})
    assert "Terrain scatter from L1:a" in (tmp_path / "report.html").read_text("utf-8")


def test_every_column_is_documented_as_it_is_defined():
    lines = read("docs/files.md").splitlines()
    for field in FIELDS.values():
        row = next(line for line in lines if line.startswith("| `") and f"`{field.name}`" in line.split("|")[1])
        assert field.help in row
        assert field.limits is None or "{:g} to {:g}".format(*field.limits) in row
        assert not isinstance(field.default, float) or f"| {field.default:.6g} |" in row


def test_the_public_names_exist_and_are_documented():
    for name in hopscope.__all__:
        assert callable(getattr(hopscope, name))
        assert f"`{name}" in read("docs/library.md")


def test_links_between_pages_resolve():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
