// The links on the map. All of one style are a single shape, so a thousand cost no more to draw than ten.
import { Names } from "./map-names.js";

const KEY = { pass: "Pass", caution: "Caution", fail: "Fail", unchecked: "No verdict", doubt: "Interference unchecked" };
const [NEAR_PX, MOST_BOLD, LEAST_NAMED_PX] = [7, 60, 70];

const element = (name, textContent, className = "") => Object.assign(document.createElement(name), { textContent, className });

// A link has `id`, `name`, `path`, `sites` (two names), `verdict`, and `doubt` if its interference is unchecked.
export class LinkLayer {
  links = [];
  chosen = null;
  faint = false;

  constructor(hopMap) {
    this.hopMap = hopMap;
    this.map = hopMap.map;
    this.map.createPane("links").style.zIndex = 390;
    this.renderer = L.svg({ pane: "links" });
    this.names = new Names(this.map);
    this.tooltip = L.tooltip({ direction: "top", offset: [0, -6] });
    this.key = Object.assign(element("div", ""), { id: "map-key", hidden: true });
    Object.assign(L.control({ position: "bottomleft" }), { onAdd: () => this.key }).addTo(this.map);
    this.map.on("moveend resize", () => this.drawNames());
    this.map.on("mousemove", (event) => this.hover(event));
    this.map.on("mouseout zoomstart", () => this.tooltip.remove());
    this.map.on("click", (event) => {
      const link = this.linkAt(event);
      if (link && !hopMap.siteLayer.siteAt(event)) hopMap.onSelect(link.id);
    });
  }

  set(links) {
    this.links = links;
    this.draw();
  }

  // In a study the links are faint, and none is chosen.
  choose(id, faint) {
    const redraw = faint !== this.faint;
    Object.assign(this, { chosen: id, faint });
    if (redraw) this.draw();
    else this.drawChosen();
  }

  shape(paths, className) {
    return L.polyline(paths, { className, interactive: false, renderer: this.renderer });
  }

  // White lies under each line, and inside those whose interference is unchecked.
  lines(links, size) {
    const style = ({ verdict, doubt }) => (this.faint ? "faint" : `${verdict}${doubt ? " doubt" : ""}`);
    const groups = [...Map.groupBy(links, style)].sort(([a], [b]) => b.localeCompare(a)); // a pass lies lowest
    return groups.flatMap(([name, group]) => {
      const paths = group.map((link) => link.path);
      const parts = name.endsWith("doubt") ? ["casing", "line", "core"] : ["casing", "line"];
      return parts.map((part) => this.shape(paths, `link-${part} ${name} ${size}`));
    });
  }

  draw() {
    const { links } = this;
    const size = links.length > MOST_BOLD ? "thin" : "";
    const dots = links.flatMap(({ path }) => [path[0], path.at(-1)]).map((end) => [end, end]);
    const sites = ["rim", "dot"].map((part) => this.shape(dots, `site-${part} ${size}`));
    this.hopMap.replace("links", L.layerGroup(size ? [...sites, ...this.lines(links, size)] : [...this.lines(links, size), ...sites]));
    const shown = Object.keys(KEY).filter((kind) => links.some((link) => link.verdict === kind || link[kind]));
    this.key.replaceChildren(...shown.map((kind) => element("span", KEY[kind], kind)));
    this.key.hidden = this.faint || !links.length;
    this.drawChosen();
  }

  drawChosen() {
    this.hopMap.replace("chosen", L.layerGroup(this.lines(this.links.filter(({ id }) => id === this.chosen), "chosen")));
    this.drawNames();
  }

  // The first names win the room: those of the chosen link, and then those of links that need action.
  drawNames() {
    const rank = (link) => (link.id === this.chosen ? 0 : { fail: 1, caution: 2 }[link.verdict] ?? 3);
    const point = (place) => this.map.latLngToContainerPoint(place);
    const sites = new Map();
    const names = [];
    for (const link of this.links.toSorted((a, b) => rank(a) - rank(b))) {
      const ends = [link.path[0], link.path.at(-1)];
      const points = ends.map(point);
      const chosen = link.id === this.chosen;
      link.sites.forEach((text, i) => {
        const key = `${text} ${ends[i]}`;
        const label = { text, at: points[i], awayFrom: points[1 - i], className: `site-name ${chosen ? "chosen" : ""}` };
        if (text && !sites.has(key)) sites.set(key, { ...label, gap: chosen ? 12 : 5, farthest: this.faint ? 17 : undefined, needed: chosen });
      });
      if (!this.faint && points[0].distanceTo(points[1]) > LEAST_NAMED_PX) {
        const along = [0.5, 0.33, 0.67].map((share) => point(link.path[Math.floor(share * link.path.length)]));
        names.push({ text: link.name, at: along[0], along, className: "link-name" });
      }
    }
    const labels = [...sites.values()];
    const lone = this.hopMap.siteLayer.labels();
    const dots = [...(this.links.length > MOST_BOLD ? [] : labels), ...(lone.length > MOST_BOLD ? [] : lone)];
    this.names.show([...labels, ...lone, ...names], dots.map(({ at }) => at));
  }

  linkAt({ layerPoint, originalEvent }) {
    if (!layerPoint || this.hopMap.sites.placing || window.hopscope.planner.open || this.faint || originalEvent.target.closest(".leaflet-interactive")) return null;
    let [nearest, leastPx] = [null, NEAR_PX];
    for (const link of this.links) {
      const points = link.path.map((place) => this.map.latLngToLayerPoint(place));
      for (let i = 1; i < points.length; i++) {
        const awayPx = L.LineUtil.pointToSegmentDistance(layerPoint, points[i - 1], points[i]);
        if (awayPx < leastPx) [nearest, leastPx] = [link, awayPx];
      }
    }
    return nearest;
  }

  hover(event) {
    const link = this.hopMap.siteLayer.siteAt(event) ? null : this.linkAt(event);
    this.map.getContainer().classList.toggle("over-link", Boolean(link));
    if (!link) return void this.tooltip.remove();
    const words = [link.name, link.sites.filter(Boolean).join(" – "), KEY[link.verdict], link.doubt && KEY.doubt];
    this.tooltip.setLatLng(event.latlng).setContent(element("span", words.filter(Boolean).join(" · "))).addTo(this.map);
  }
}
