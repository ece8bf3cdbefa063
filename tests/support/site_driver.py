"""The page as a user works it, for the tests and the benchmarks."""

import os

VIEWS = (
    *("link", "all-links", "network", "earth", "scatter", "clear-air", "rain", "loss-map", "report"),
    *("mast-map", "relay", "find-links", "hubs", "sites"),
    *("files", "equipment", "table", "project-settings"),
)


class Site:
    def __init__(self, browser, address, context=None):
        """Give another tab's `context` to share its storage. A new one does not store the site for offline use."""
        self.address, self.requests, self.faults = address, [], []
        context = context or browser.new_context(viewport={"width": 1440, "height": 900}, service_workers="block")
        self.page = page = context.new_page()
        page.set_default_timeout(1000 * float(os.environ.get("HOPSCOPE_TEST_WAIT_S", 180)))
        page.context.on("request", lambda request: self.requests.append(request.url))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        page.on("dialog", self._dialog)

    def _dialog(self, dialog):
        if dialog.type == "alert":
            self.faults.append(f"a script ran: {dialog.message}")
        dialog.accept()

    def open(self, query="", wait=True):
        self.page.goto(f"{self.address}index.html{query}")
        if wait:
            self.settle()

    def settle(self):
        self.page.wait_for_selector("body[data-state=ready], body[data-state=error]")
        assert self.page.get_attribute("body", "data-state") == "ready", self.text("#status")

    def upload(self, *paths):
        self.page.set_input_files("#files", list(paths))
        self.settle()

    def new_project(self):
        """With every tab back on its first view."""
        self.tab("link")
        self.click("#new-project")
        self.page.eval_on_selector_all(
            "#panes .switch [data-view]:first-child", "all => all.forEach(view => view.click())"
        )
        self.settle()

    def clear(self):
        self.tab("files")
        while self.page.locator("#file-list [data-do=remove]").count():
            self.click("#file-list [data-do=remove]")
        self.tab("link")

    def reach(self, selector):
        """Find a control, and open the Project menu if it is in there."""
        if selector == "#sample" and self.page.is_hidden(selector):
            selector = "#menu-sample"
        control = self.page.locator(selector).first
        if control.evaluate("control => Boolean(control.closest('#menu:not(:popover-open)'))"):
            self.page.click("#project-menu")
        return control

    def click(self, selector):
        self.reach(selector).click()
        self.settle()

    def tab(self, name):
        """Open a place or a view by its key, with its button if one is in sight."""
        button = self.page.locator(f"[data-tab={name}]:visible")
        if button.count():
            button.first.click()
        else:
            self.page.evaluate("key => hopscope.show(key)", name)
        self.settle()

    def type(self, selector, text):
        self.page.fill(selector, text)
        self.page.locator(selector).blur()
        self.settle()

    def choose(self, selector, start):
        """The option whose text starts this way."""
        values = self.page.eval_on_selector_all(f"{selector} option", "all => all.map(o => [o.textContent, o.value])")
        self.page.select_option(selector, next(value for text, value in values if text.startswith(start)))
        self.settle()

    def study_an_earth_station(self):
        """In the middle of the map, with its tab open."""
        self.click("#earth-place")
        self.page.press("#map", "Enter")
        self.settle()
        self.type("#earth-station [name=satellite_lon]", "-140")
        self.type("#earth-station [name=rx_frequency_mhz]", "11325")
        assert self.page.locator("#earth-charts img").count()

    def unfold(self, within):
        self.page.eval_on_selector_all(f"{within} details", "all => all.forEach(fold => fold.open = true)")

    def download(self, selector, folder):
        with self.page.expect_download() as caught:
            self.reach(selector).click()
        caught.value.save_as(folder / caught.value.suggested_filename)
        self.settle()
        return folder / caught.value.suggested_filename

    def report(self, folder, suffix=".html"):
        self.tab("report")
        self.page.check(f'#report-form [name=suffix][value="{suffix}"]')
        return self.download("#report-write", folder)

    def text(self, selector):
        return self.page.locator(selector).first.text_content()

    def figure(self, within, label):
        return number(self.text(f"{within} dt:text-is('{label}') + dd"))

    def rows(self, selector):
        return self.page.eval_on_selector_all(
            f"{selector} tbody tr", "all => all.map(r => [...r.cells].map(c => c.textContent))"
        )

    def coloured_pixels(self):
        return self.page.eval_on_selector(
            "canvas.values",
            "c => new Uint32Array(c.getContext('2d').getImageData(0, 0, c.width, c.height).data.buffer)"
            ".filter(Boolean).length",
        )


def number(text):
    return float(text.split()[0].replace("−", "-").rstrip("*"))
