// The project's sites on the map: their dots, the menu of one that is clicked, and the handle that drags one.
const [NEAR_PX, MOST_BOLD, MOST_NAMED] = [8, 300, 400];

const element = (name, textContent) => Object.assign(document.createElement(name), { textContent });

// A site has `id`, `name`, `place`, and `lone` if no link ends there.
export class SiteLayer {
  sites = [];
  actions = {}; // the menu's words by key; with none, a click on a site does nothing
  movable = false;
  adding = false;
  onAction = () => {};
  onMove = () => {};
  onAdd = () => {};

  constructor(hopMap) {
    this.hopMap = hopMap;
    this.map = hopMap.map;
    this.menu = L.popup({ className: "site-menu", offset: [0, 2] });
    this.map.on("click", (event) => this.clicked(event));
    this.map.on("mousemove", (event) => this.hover(event));
    const icon = L.divIcon({ className: "site-handle", iconSize: [16, 16] });
    this.handle = L.marker([0, 0], { icon, draggable: true, keyboard: false, zIndexOffset: 700, title: "Drag to move the site" });
    this.handle.on("dragstart", () => ((this.dragging = true), this.menu.remove()));
    this.handle.on("dragend", () => {
      this.dragging = false;
      const { lat, lng } = this.handle.getLatLng().wrap();
      this.onMove(this.held.id, lat, lng);
    });
    this.handle.on("click", () => this.open(this.held));
  }

  set(sites) {
    this.sites = sites;
    this.menu.remove();
    this.handle.remove();
    const dots = sites.filter(({ lone }) => lone).map(({ place }) => [place, place]);
    const size = dots.length > MOST_BOLD ? "thin" : "";
    this.hopMap.replace("lone sites", L.layerGroup(["rim", "dot"].map((part) => this.hopMap.links.shape(dots, `site-${part} lone ${size}`))));
    this.hopMap.links.drawNames();
  }

  offer(actions, movable, adding) {
    Object.assign(this, { actions, movable, adding });
    this.menu.remove();
    if (!movable) this.handle.remove();
    this.map.getContainer().classList.toggle("adding-sites", adding);
  }

  labels() {
    const view = this.map.getBounds();
    const seen = this.sites.filter(({ lone, place }) => lone && view.contains(place));
    return (seen.length > MOST_NAMED ? [] : seen).map(({ name, place }) => {
      const at = this.map.latLngToContainerPoint(place);
      return { text: name, at, awayFrom: at, gap: 6, className: "site-name" };
    });
  }

  siteAt({ latlng }) {
    const { sites: tools, map } = this.hopMap;
    if (!Object.keys(this.actions).length || tools.placing || window.hopscope.planner.open) return null;
    const point = map.latLngToLayerPoint(latlng);
    const box = L.latLngBounds(...[-NEAR_PX, NEAR_PX].map((px) => map.layerPointToLatLng(point.add([px, px]))));
    let [nearest, leastPx] = [null, NEAR_PX];
    for (const site of this.sites) {
      if (site.place[0] < box.getSouth() || site.place[0] > box.getNorth()) continue;
      const awayPx = map.latLngToLayerPoint(tools.near(site.place)).distanceTo(point);
      if (awayPx < leastPx) [nearest, leastPx] = [site, awayPx];
    }
    return nearest;
  }

  hover(event) {
    if (this.dragging) return;
    const site = this.siteAt(event);
    this.map.getContainer().classList.toggle("over-site", Boolean(site));
    if (site) this.hold(site);
  }

  hold(site) {
    this.held = site;
    if (this.movable) this.handle.setLatLng(this.hopMap.sites.near(site.place)).addTo(this.map);
  }

  // Marks a site that was chosen in a list, and brings it into view.
  point(id) {
    const site = this.sites.find((each) => each.id === id);
    if (!site) return;
    this.hold(site);
    if (this.map.getContainer().clientWidth) this.map.panInside(this.hopMap.sites.near(site.place), { padding: [30, 30], animate: false });
  }

  clicked(event) {
    const site = this.siteAt(event);
    if (site) this.open(site);
    else if (this.adding) this.onAdd(event.latlng.lat, event.latlng.wrap().lng);
  }

  open(site) {
    this.hold(site);
    const buttons = Object.entries(this.actions).map(([key, words]) => {
      const button = Object.assign(element("button", words), { type: "button" });
      button.dataset.siteAction = key;
      button.addEventListener("click", () => (this.menu.remove(), this.onAction(key, site.id)));
      return button;
    });
    const content = element("div", "");
    content.append(element("b", site.name), ...buttons);
    this.menu.setLatLng(this.hopMap.sites.near(site.place)).setContent(content).openOn(this.map);
  }
}
