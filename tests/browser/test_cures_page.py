"""Cures in the page: found without a click, applied with one, undone with one, and never stale."""

import pytest

from support.shared_data import shared

pytestmark = pytest.mark.shared_tab
CURES = "#link-cures [data-cure]"


def verdict(site, name):
    return site.page.get_attribute(f"#list [data-link={name}]", "data-verdict")


def test_the_worst_link_of_a_table_is_cured_in_two_clicks_and_undone_in_one(site):
    site.upload(shared("cases/links-hills.csv"), shared("inputs/dem/N41E001.hgt"))
    site.click("#list [data-link]")
    assert verdict(site, "L10") == "fail"
    assert site.text("#link-cures .badge") == "Pass"
    site.click(CURES)
    assert verdict(site, "L10") == "pass"
    assert site.text("#link-cures") == ""
    assert site.page.evaluate("document.activeElement.id") == "panes"
    site.click("#undo")
    assert verdict(site, "L10") == "fail"
    assert site.page.locator(CURES).count()


def test_a_cure_cannot_be_applied_once_its_link_has_changed(site):
    site.new_project()
    site.click("#sample")
    site.click("#list [data-link=L4]")
    before = site.text("#link-cures li")
    field = "#link-form [name=height_b_m]"
    site.page.fill(field, "30")
    site.page.locator(field).blur()
    assert site.page.eval_on_selector("#link-cures", "box => box.inert") or site.text("#link-cures li") != before
    site.settle()
    assert site.text("#link-cures li") != before
    site.click(CURES)
    assert verdict(site, "L4") == "pass"


def test_a_blocked_hop_is_planned_and_cured_with_two_buttons(site, sample):
    site.new_project()
    site.upload(sample / "jacksboro.tif")
    site.page.get_by_label("From", exact=True).fill("36.63833, -84.36667")
    site.page.get_by_label("To", exact=True).fill("36.485, -84.23083")
    site.click("button:text-is('Check path')")
    assert verdict(site, "L1") == "fail"
    assert site.text("#link-cures li").startswith("Raise the antenna")
    site.click(CURES)
    assert verdict(site, "L1") == "pass"


def test_masts_over_the_assumed_limit_can_be_used_anyway(site):
    site.new_project()
    site.upload(shared("inputs/dem/N42E001.hgt"))
    site.page.get_by_label("From", exact=True).fill("42.50, 1.52")
    site.page.get_by_label("To", exact=True).fill("42.55, 1.60")
    site.click("button:text-is('Check path')")
    assert site.text("#link-cures > p").startswith("No masts up to 60 m")
    site.click("#link-cures button:text-is('Use anyway')")
    assert verdict(site, "L1") == "caution"
