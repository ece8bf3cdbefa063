// What lies under the links: the site's own outline and towns, or tiles from another server once the user asks.
import { LandLayer } from "./basemap-land.js";
import { findTowns, loadTowns, offerTowns } from "./basemap-towns.js";

const STREETS = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
const OWN_CREDITS = [["Natural Earth", "https://www.naturalearthdata.com/"], ["GeoNames", "https://www.geonames.org/"]];
const STREET_CREDITS = [["© OpenStreetMap contributors", "https://www.openstreetmap.org/copyright"]];
const [TOWNS_FROM_ZOOM, TOWN_ZOOM, MOST_TOWNS, TOWN_SPACE_PX] = [4, 11, 14, [120, 44]];

const PANEL = `
  <form id="basemap-search"><label><span>Find a town</span><input id="basemap-town" autocomplete="off"></label><button>Go</button></form>
  <fieldset>
    <legend>Background</legend>
    <label><input type="radio" name="basemap" value="outline" checked> Coasts and towns (works offline)</label>
    <label><input type="radio" name="basemap" value="streets"> Street map from OpenStreetMap</label>
    <label><input type="radio" name="basemap" value="own"> My own tiles</label>
  </fieldset>
  <form id="basemap-own" hidden>
    <label><span>Address of the tiles</span><input name="address" placeholder="https://…/{z}/{x}/{y}.png" autocomplete="off"></label>
    <label><span>Credit</span><input name="credit" autocomplete="off"></label>
    <button>Show</button>
  </form>
  <p class="muted">A server of tiles learns which area you look at. Its tiles are only shown: they are not kept for offline use, and no report holds them.</p>
  <p id="basemap-message" role="status"></p>`;

const element = (name, properties, ...children) => {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
};

function addControl(map, position, content) {
  L.DomEvent.disableClickPropagation(content);
  Object.assign(L.control({ position }), { onAdd: () => content }).addTo(map);
}

// Gives the address's host, or null if it is not an address of tiles.
function hostOf(template) {
  const names = [...template.matchAll(/{([^}]*)}/g)].map((match) => match[1].replace("-y", "y"));
  if (![..."zxy"].every((name) => names.includes(name)) || !names.every((name) => /^[zxysr]$/.test(name))) return null;
  try {
    const { protocol, host } = new URL(template.replace("{s}", "a"));
    return /^https?:$/.test(protocol) ? host : null;
  } catch {
    return null;
  }
}

class Basemap {
  constructor(map) {
    this.map = map;
    map.createPane("land").style.zIndex = 190;
    this.townPane = map.createPane("towns");
    this.townPane.setAttribute("aria-hidden", "true");
    this.land = new LandLayer({ pane: "land" }).addTo(map);
    new MutationObserver(() => this.land.redraw()).observe(document.documentElement, { attributeFilter: ["data-theme"] });
    map.on("zoomstart", () => this.townPane.replaceChildren());
    map.on("moveend resize", () => this.nameTowns());
    this.credits = element("div", { id: "basemap-credits" });
    addControl(map, "bottomright", this.credits);
    this.addPanel();
    this.showTiles(null);
  }

  addPanel() {
    this.panel = element("div", { id: "basemap-panel", hidden: true, innerHTML: PANEL, role: "group", ariaLabel: "Map background" });
    this.map.getContainer().after(this.panel);
    const part = (name) => this.panel.querySelector(`#basemap-${name}`);
    this.message = part("message");
    const button = element("a", { id: "basemap-open", href: "#", role: "button", title: "Find a town, or change the background", ariaExpanded: "false" });
    const open = (wanted) => {
      this.panel.hidden = !wanted;
      button.ariaExpanded = String(wanted);
      (wanted ? part("town") : button).focus();
    };
    button.onclick = (event) => (event.preventDefault(), open(this.panel.hidden));
    button.onkeydown = (event) => {
      if (event.key === " ") button.onclick(event);
      if (event.key === "Enter") event.stopPropagation(); // on the map itself, Enter places a site
    };
    this.panel.addEventListener("keydown", (event) => {
      if (event.key !== "Escape") return;
      event.stopPropagation();
      open(false);
    });
    this.map.on("click", () => this.panel.hidden || open(false));
    addControl(this.map, "topleft", element("div", { className: "leaflet-bar" }, button));

    offerTowns(part("town"));
    part("search").onsubmit = (event) => (event.preventDefault(), this.goTo(part("town").value));
    part("own").onsubmit = (event) => (event.preventDefault(), this.showOwn(part("own").elements));
    this.panel.querySelector("fieldset").onchange = ({ target: { value } }) => {
      part("own").hidden = value !== "own";
      this.showTiles(value === "streets" ? STREETS : null, STREET_CREDITS);
    };
  }

  async goTo(text) {
    const [town] = await findTowns(text);
    this.message.textContent = town ? town.label : `No town “${text}” is known. The list has those of 15,000 people or more.`;
    if (town) this.map.fire("dragstart").setView([town.lat, town.lon], TOWN_ZOOM, { animate: false });
  }

  showOwn({ address, credit }) {
    const template = address.value.trim();
    const host = hostOf(template);
    if (host) this.showTiles(template, [[credit.value.trim() || host]]);
    else this.message.textContent = "The address must start with https:// or http://, and must hold {z}, {x} and {y}.";
  }

  // With no template, the site's own outline is shown. It stays under any tiles, for where they fail.
  showTiles(template, credits) {
    this.tiles?.remove();
    this.tiles = template && L.tileLayer(template, { referrerPolicy: "origin" }).addTo(this.map);
    this.message.textContent = "";
    this.tiles?.once("tileerror", () => {
      this.message.textContent = `Some tiles did not come from ${hostOf(template)}. The coasts are shown in their place.`;
    });
    this.map.getContainer().classList.toggle("has-tiles", Boolean(template));
    const credit = ([text, href]) => element(href ? "a" : "span", href ? { href, target: "_blank", rel: "noopener" } : {}, text);
    this.credits.replaceChildren(...(template ? credits : OWN_CREDITS).map(credit));
    this.nameTowns();
  }

  // The largest towns in view, as far as their names have room.
  async nameTowns() {
    const towns = this.tiles || this.map.getZoom() < TOWNS_FROM_ZOOM ? [] : await loadTowns();
    const box = this.map.getBounds();
    const [south, west, north, east] = [box.getSouth(), box.getWest(), box.getNorth(), box.getEast()];
    const placed = [];
    for (const town of this.tiles ? [] : towns) {
      const lon = town.lon + 360 * Math.ceil((west - town.lon) / 360);
      if (town.lat < south || town.lat > north || lon > east) continue;
      const { x, y } = this.map.latLngToLayerPoint([town.lat, lon]);
      if (placed.some((other) => Math.abs(other.x - x) < TOWN_SPACE_PX[0] && Math.abs(other.y - y) < TOWN_SPACE_PX[1])) continue;
      if (placed.push({ x, y, name: town.name }) === MOST_TOWNS) break;
    }
    this.townPane.replaceChildren(...placed.map(({ x, y, name }) => {
      const label = element("span", {}, name);
      Object.assign(label.style, { left: `${x}px`, top: `${y}px` });
      return label;
    }));
  }
}

// It waits for the first paint, and for its styles, which hold its colours.
export function addBasemap(map) {
  const styles = element("link", { rel: "stylesheet", href: new URL("./basemap.css", import.meta.url), onload: () => new Basemap(map) });
  requestAnimationFrame(() => setTimeout(() => document.head.append(styles)));
}
