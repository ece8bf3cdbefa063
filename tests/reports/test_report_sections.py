"""One report takes the result of every public study."""

import inspect
import re

import pytest

import hopscope

NOT_STUDIES = {
    "analyse_link",
    "find_cures",
    "free_space_budget",
    "coordinates",
    "highest_point",
    "survey_angle",
    "itm_loss",
}


def public_studies():
    """The functions whose results have `to_json`."""
    functions = filter(inspect.isfunction, (getattr(hopscope, name) for name in hopscope.__all__))
    return {one.__name__ for one in functions if hasattr(inspect.signature(one).return_annotation, "to_json")}


@pytest.fixture
def arguments(sample_links, sample_terrain):
    terrain, link = sample_terrain, sample_links["L2"]
    pair = hopscope.Station.from_link(sample_links["L1"], "a"), hopscope.Station.from_link(link, "b"), terrain
    clear_air = hopscope.NetworkOptions(mechanisms="clear air")
    plan = hopscope.channel_plan("L6", first_mhz=5945.2, spacing_mhz=29.65, duplex_mhz=252.04, count=2)
    dish = hopscope.EarthStation(lat=36.6, lon=-84.2, satellite_lon=-101, rx_frequency_mhz=3950)
    sites = [hopscope.Site("Ridge", 36.66583, -84.14333, 30), hopscope.Site("Town", 36.58333, -84.17, 40)]
    of_a_link = "compare_methods solve_link terrain_data antenna_heights diffraction_loss reflections ducts"
    return dict.fromkeys(of_a_link.split(), (link, terrain)) | {
        "chain_availability": ([hopscope.analyse_link(link, terrain)],),
        "terrain_scatter": pair,
        "clear_air": pair,
        "rain_scatter": pair,
        "loss_map": (pair[0], terrain, hopscope.LossMapOptions(size_deg=0.02)),
        "mast_map": (hopscope.Site("Mast", 36.6, -84.2), terrain),
        "find_relays": (sample_links["L7"], terrain),
        "find_links": (sites, terrain, 11000),
        "propose_network": (hopscope.find_links(sites, terrain, 11000),),
        "serve_subscribers": (
            [hopscope.Sector(hub="Top", lat=36.69667, lon=-84.17583, frequency_mhz=5745)],
            [hopscope.Subscriber("Farm", 36.66583, -84.14333)],
            terrain,
        ),
        "pattern_view": (None, 40),
        "network_interference": (sample_links.links[:2], terrain, clear_air),
        "search_channels": (sample_links.links[:2], terrain, plan, clear_air),
        "earth_station": (dish, terrain, hopscope.EarthOptions(terrain_km=0)),
    }


def test_a_report_has_a_section_for_every_study(arguments, sample_terrain):
    assert set(arguments) == public_studies() - NOT_STUDIES
    studies = [getattr(hopscope, name)(*given) for name, given in arguments.items()]
    titles = re.findall(
        r"<section[^>]*>\s*<h2>(.*?)</h2>", hopscope.html_report(studies=studies, terrain=sample_terrain)
    )
    assert len(set(titles)) == len(studies), titles


def test_anything_else_is_refused():
    with pytest.raises(hopscope.InputError, match="no section for a dict"):
        hopscope.html_report(studies=[{}])
