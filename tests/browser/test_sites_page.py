import pytest

import hopscope
from hopscope.formats.links.site_list import read_sites
from support import link_view

pytestmark = pytest.mark.shared_tab

SITES = (
    "Name,Latitude,Longitude,Tower height (ft)\nKnob,36.60,-84.30,100\nCove,36.55,-84.20,\n<b>Mill</b>,36.66,-84.22,\n"
)
LINKS = "link,site_a,site_b,frequency_mhz,height_a_m\nK1,Knob,Cove,11000,20\nK2,Knob,<b>Mill</b>,11000,25\n"


def cell(index, name):
    return f'#sites-table [data-site="{index}"][name={name}]'


def saved(site, folder):
    return hopscope.open_project(site.download("#menu [data-pack=bare]", folder))


def on_screen(site, lat, lon):
    return site.page.evaluate(
        """place => {
            const { map } = hopscope.map, box = map.getContainer().getBoundingClientRect();
            const { x, y } = map.latLngToContainerPoint(place);
            return [box.left + x, box.top + y];
        }""",
        [lat, lon],
    )


def test_a_change_to_a_site_reaches_its_links_and_is_one_step_of_undo(site, tmp_path):
    (tmp_path / "sites.csv").write_text(SITES)
    (tmp_path / "links.csv").write_text(LINKS)
    site.upload(tmp_path / "sites.csv")
    assert site.page.input_value(cell(2, "site")) == "<b>Mill</b>"
    site.type(cell(1, "lat"), "36.56")
    site.upload(tmp_path / "links.csv")
    site.tab("sites")
    site.type(cell(0, "site"), "Top")
    site.type(cell(0, "tower_m"), "22")
    site.type(cell(0, "lat"), "north")
    assert "Top is not changed" in site.text("#sites-notes")

    mouse = site.page.mouse
    x, y = on_screen(site, 36.60, -84.30)
    mouse.move(x, y)
    mouse.down()
    mouse.move(x + 5, y - 30, steps=3)
    mouse.up()
    site.settle()
    project = saved(site, tmp_path)
    top = project.sites[0]
    assert top.lat > 36.601
    assert [(link.site_a, link.lat_a, link.tower_a_m) for link in project.table.links] == [("Top", top.lat, 22)] * 2
    assert project.table["K1"].lat_b == 36.56

    site.click("#undo")
    assert site.page.input_value(cell(0, "lat")) == "36.60"
    assert [link.lat_a for link in saved(site, tmp_path).table.links] == [36.6, 36.6]

    site.tab("link")
    site.click("#list [data-link=K1]")
    site.type("#link-form [name=position_a]", "36.61, -84.31")
    link_view.set_column(site, "site_a", "Peak")
    assert [(link.site_a, link.lat_a) for link in saved(site, tmp_path).table.links] == [("Peak", 36.61)] * 2


def test_sites_with_no_link_are_placed_pasted_deleted_and_saved(site, tmp_path):
    site.new_project()
    site.tab("sites")
    site.click("#sites details summary")
    site.page.fill("#sites-paste textarea", "name\tlat\tlon\nA\t36.5\t-84.3\nB\t36.6\t-84.2\nC\t99\t-84.2")
    site.click("#sites-paste button")
    assert "C: " in site.text("#sites-notes")
    site.click('#sites-table [data-site="2"][value=delete]')
    site.click("#sites-place")
    site.page.mouse.click(*on_screen(site, 36.55, -84.22))
    site.click("#sites-add")
    site.type(cell(3, "lat"), "36.52, -84.25")
    path = site.download("#menu [data-pack=bare]", tmp_path)
    site.new_project()
    site.upload(path)
    site.tab("sites")
    found = read_sites(site.download("#sites-csv", tmp_path)).sites
    assert [one.name for one in found] == ["A", "B", "Site 1", "Site 2"]
    assert (found[2].lat, found[2].lon) == pytest.approx((36.55, -84.22), abs=1e-3)
    assert (found[3].lat, found[3].lon) == (36.52, -84.25)

    site.page.mouse.click(*on_screen(site, 36.6, -84.2))
    site.click("[data-site-action=new-link]")
    site.page.fill("#plan-to", "a")
    site.click("#plan .primary")
    link = saved(site, tmp_path).table.links[0]
    assert (link.site_a, link.site_b, link.lat_b) == ("B", "A", 36.5)
