"""The package keeps its shape: folders of a readable size, no import circles, and documented public names."""

import ast
import graphlib
import inspect
from collections import Counter

import grimp
import pytest

import hopscope
from support.shared_data import ROOT

PACKAGE = ROOT / "app" / "hopscope"


def test_no_folder_has_more_than_twenty_modules():
    sizes = Counter(path.parent for path in PACKAGE.rglob("*.py") if path.name != "__init__.py")
    assert {str(folder): size for folder, size in sizes.items() if size > 20} == {}


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("hopscope", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) - {"hopscope"} for module in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) > 400


def test_the_public_names_are_the_same_for_type_checkers():
    tree = ast.parse((PACKAGE / "__init__.py").read_text("utf-8"))
    checked = next(node for node in tree.body if isinstance(node, ast.If)).body
    homes = {alias.name: line.module.removeprefix("hopscope.") for line in checked for alias in line.names}
    assert homes == hopscope._HOMES


@pytest.mark.parametrize("name", hopscope.__all__)
def test_a_public_name_says_what_it_is(name):
    public = getattr(hopscope, name)
    source = ast.parse(inspect.getsource(public)).body[0]  # a dataclass makes up a docstring if it has none
    first = (ast.get_docstring(source) or "").partition("\n")[0]
    assert len(first.split()) >= 4
    assert not first.startswith(("Raises", "With "))


def test_links_and_results_print_briefly(sample_links, sample_terrain):
    link = sample_links["L1"]
    assert eval(repr(link), {"Link": hopscope.Link}) == link
    assert "None" not in repr(link)
    for study in (hopscope.analyse_link, hopscope.antenna_heights, hopscope.reflections, hopscope.terrain_data):
        text = repr(study(link, sample_terrain))
        assert "L1" in text
        assert len(text) < 200
