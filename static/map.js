// The Leaflet map. Python says what to show; pixels and pointer moves stay here, where they are cheap.
import { addBasemap } from "./basemap.js";
import { addGrid } from "./map-grid.js";
import { LinkLayer } from "./map-links.js";
import { SiteLayer } from "./map-site-layer.js";
import { SiteTools } from "./map-sites.js";

const CanvasOverlay = L.ImageOverlay.extend({
  _initImage() {
    this._image = this._url;
    this._image.className = `leaflet-image-layer leaflet-zoom-animated ${this.options.className}`;
  },
});

const element = (name, text = "", className = "") =>
  Object.assign(document.createElement(name), { textContent: text, className });
const corners = ([south, west, north, east]) => L.latLngBounds([south, west], [north, east]);
const channels = (colour) => [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));
const minus = (text) => String(text).replace("-", "−");

const label = (text, place, className, title) => {
  const icon = L.divIcon({ html: element("span", text), className, iconSize: null });
  return L.marker(place, { icon, title, interactive: Boolean(title), keyboard: false });
};

function canvasOf(pixels, cols, rows) {
  const canvas = Object.assign(document.createElement("canvas"), { width: cols, height: rows });
  canvas.getContext("2d").putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), cols, rows), 0, 0);
  return canvas;
}

// Rows come evenly spaced in latitude. Twice as many are drawn, so that stretching them drops none.
function onMercator(pixels, cols, rows, [south, , north]) {
  const [top, bottom] = [north, south].map((lat) => Math.asinh(Math.tan((lat * Math.PI) / 180)));
  const stretched = new Uint32Array(2 * pixels.length);
  for (let row = 0; row < 2 * rows; row++) {
    const lat = (Math.atan(Math.sinh(top + ((row + 0.5) / (2 * rows)) * (bottom - top))) * 180) / Math.PI;
    const from = Math.floor(((north - lat) / (north - south)) * rows);
    stretched.set(pixels.subarray(from * cols, (from + 1) * cols), row * cols);
  }
  return stretched;
}

function colourTable(colours, alpha) {
  const stops = colours.map(channels);
  const table = new Uint8Array(1024);
  for (let i = 0; i < 256; i++) {
    const place = (i / 255) * (stops.length - 1);
    const first = Math.min(Math.floor(place), stops.length - 2);
    table.set([...stops[first].map((low, c) => low + (place - first) * (stops[first + 1][c] - low)), alpha], 4 * i);
  }
  return new Uint32Array(table.buffer);
}

// Tooltips listen for the focus, which would make each shape a stop without a name for the Tab key.
const skippedByTab = (shape) => shape.on("add", () => shape.getElement().setAttribute("tabindex", -1));

const WORLD = [-45, -130, 65, 150];
const [MARGIN_PX, LEAST_LINK_SHARE] = [20, 0.3];

export class HopMap {
  constructor(container) {
    this.map = L.map(container, { attributionControl: false, zoomSnap: 0.25, maxZoom: 17 }).setView([30, 0], 2);
    for (const system of ["metric", "us"]) {
      const scale = L.control.scale({ metric: system === "metric", imperial: system === "us" }).addTo(this.map);
      scale.getContainer().classList.add(`scale-${system}`);
    }
    this.addOverviewButton();
    ["terrain", "detail", "values"].forEach((name, i) => (this.map.createPane(name).style.zIndex = 300 + i));
    addGrid(this.map);
    addBasemap(this.map);
    this.shown = {};
    this.sites = new SiteTools(this);
    this.siteLayer = new SiteLayer(this);
    this.links = new LinkLayer(this);
    this.layer = null;
    this.onSelect = this.onView = this.onShape = this.onOverview = () => {};
    this.map.on("moveend", () => this.onView());
    this.map.on("mousemove click", (event) => this.readOut(event.latlng));
    this.map.on("moveend", () => container.matches(":focus-visible") && this.readOut(this.map.getCenter()));
    this.map.on("mouseout blur", () => (document.getElementById("readout").hidden = true));
    // What was fitted stays fitted when the map changes its size, until the map is moved.
    this.map.on("dragstart zoomstart keydown", () => (this.fitted = null));
    new ResizeObserver(() => container.clientWidth && (this.fitted ? this.fit(this.fitted) : this.map.invalidateSize())).observe(container);
    this.fitWorld();
  }

  addOverviewButton() {
    const button = Object.assign(element("a"), { id: "map-overview", href: "#", role: "button", title: "Show all links" });
    button.ariaLabel = button.title;
    L.DomEvent.on(button, "click dblclick", L.DomEvent.stop).on(button, "click", () => this.onOverview());
    this.map.zoomControl.getContainer().append(button);
  }

  replace(name, layer) {
    this.shown[name]?.remove();
    this.shown[name] = layer?.addTo(this.map);
  }

  view() {
    const box = this.map.getBounds();
    const { x, y } = this.map.getSize();
    return JSON.stringify({ box: [box.getSouth(), box.getWest(), box.getNorth(), box.getEast()], cols: x, rows: y });
  }

  // A hidden map is fitted when it is next shown.
  fit(box) {
    const { clientWidth, clientHeight } = this.map.getContainer();
    if (clientWidth) {
      this.map.invalidateSize({ animate: false });
      // There is room for the names at the sides, for the site tools above, and for the key below.
      const [x, y] = box === WORLD ? [0, 0] : [Math.min(0.17 * clientWidth, 90), Math.min(0.11 * clientHeight, 60)];
      const padding = { paddingTopLeft: [x, 1.5 * y], paddingBottomRight: [x, 1.5 * y] };
      this.map.fitBounds(corners(box), { ...padding, animate: false, maxZoom: 15 });
    }
    this.fitted = box;
  }

  fitWorld() {
    this.fit(WORLD);
  }

  // Moves to a link, unless all of it is in view and large enough to work on.
  follow(box) {
    const size = this.map.getSize();
    const [low, high] = [[box[0], box[1]], [box[2], box[3]]].map((place) => this.map.latLngToContainerPoint(place));
    const inView = Math.min(low.x, high.y, size.x - high.x, size.y - low.y) >= MARGIN_PX;
    if (!inView || low.distanceTo(high) < LEAST_LINK_SHARE * Math.min(size.x, size.y) || !this.map.getContainer().clientWidth) this.fit(box);
  }

  setRelief(pane, spec, pixels) {
    const overlay = spec && new CanvasOverlay(canvasOf(pixels, spec.cols, spec.rows), corners(spec.box), { pane });
    this.replace(pane, overlay);
  }

  setMarks(marks, lines) {
    const pins = marks.map(({ lat, lon, text, kind, title }) => label(text, [lat, lon], `mark ${kind}`, title));
    const rays = lines.map(({ path, ...style }) =>
      (style.radius ? L.circle(path[0], style) : L.polyline(path, { interactive: false, ...style })));
    this.replace("marks", L.layerGroup([...rays, ...pins]));
    this.links.drawNames();
  }

  setShapes(key, shapes, clickable) {
    const drawn = shapes.flatMap(({ kind, points, colour, dashed, label: text, text: face, id, alarm, weight = 2.5 }) => {
      if (kind === "mark") {
        const mark = label(face, points[0], "mark candidate", text || face);
        mark.options.icon.options.html.style.setProperty("--colour", colour);
        return [mark.setZIndexOffset(600).on("click", () => this.onShape(key, id))];
      }
      const style = { color: colour, weight, dashArray: dashed ? "7 6" : null, fillOpacity: 0.12, interactive: false };
      const outline = kind === "polygon" ? [...points, points[0]] : points;
      const [shape, target] = kind === "point"
        ? [L.circleMarker(points[0], { ...style, radius: alarm ? 9 : 4, fillOpacity: alarm ? 0.3 : 0.8 }), L.circleMarker(points[0], { radius: 9 })]
        : [(kind === "polygon" ? L.polygon : L.polyline)(points, style), L.polyline(outline, { weight: 12 })];
      skippedByTab(target).setStyle({ opacity: 0, fillOpacity: 0, className: "shape" });
      if (text) target.bindTooltip(() => element("span", text), { sticky: true });
      if (clickable) target.on("click", () => this.sites.placing || this.onShape(key, id));
      return text || clickable ? [shape, target] : [shape];
    });
    this.replace(`shapes ${key}`, L.layerGroup(drawn));
  }

  setLayer(spec, bytes) {
    this.layer = spec && { ...spec, values: new Float32Array(bytes.buffer) };
    document.getElementById("legend").hidden = !spec;
    if (spec) this.paint();
    else this.replace("values", null);
  }

  blank(count) {
    return new Uint8Array(new Float32Array(count).fill(NaN).buffer);
  }

  // Writes a worker's share of a map into the whole.
  place(bytes, indexBytes, valueBytes) {
    const [whole, values] = [bytes, valueBytes].map((array) => new Float32Array(array.buffer));
    new Int32Array(indexBytes.buffer).forEach((index, i) => (whole[index] = values[i]));
  }

  // Only the colours depend on the range: the values, and so the read-out, never change.
  paint() {
    const { values, rows, cols, box, limits: [low, high], opaque, contours, colours, categories, title, unit } = this.layer;
    const table = colourTable(colours, opaque ? 175 : 225);
    const pixels = new Uint32Array(values.length);
    const [scale, least] = [255 / (high - low), opaque ? -Infinity : low];
    for (let i = 0; i < values.length; i++) {
      if (values[i] >= least) pixels[i] = table[Math.max(Math.min(Math.round((values[i] - low) * scale), 255), 0)];
    }
    for (const level of contours) {
      const crosses = (a, b) => (a >= level && b < level) || (a < level && b >= level);
      for (let i = 0; i < values.length; i++) {
        if (crosses(values[i], values[i - cols]) || (i % cols && crosses(values[i], values[i - 1]))) pixels[i] = 0xffffffff;
      }
    }
    const options = { pane: "values", className: "values" };
    this.replace("values", new CanvasOverlay(canvasOf(onMercator(pixels, cols, rows, box), cols, 2 * rows), corners(box), options));

    const parts = [element("b", unit ? `${title} (${unit})` : title)];
    categories.forEach((name, i) => {
      parts.push(element("div", name, "category"));
      parts.at(-1).style.setProperty("--colour", colours[i]);
    });
    if (!categories.length) {
      const [bar, ticks] = [element("div", "", "bar"), element("div", "", "ticks")];
      bar.style.background = `linear-gradient(to right, ${colours})`;
      ticks.append(...[low, (low + high) / 2, high].map((value) => element("span", minus(+value.toFixed(1)))));
      parts.push(bar, ticks);
      if (contours.length) parts.push(element("div", `White lines at ${contours.map(minus).join(", ")} ${unit}`));
    }
    document.getElementById("legend").replaceChildren(...parts);
  }

  valueAt(lat, lon) {
    if (!this.layer) return NaN;
    const { values, rows, cols, box: [south, west, north, east] } = this.layer;
    const row = Math.floor(((north - lat) / (north - south)) * rows);
    const col = Math.floor(((lon - west) / (east - west)) * cols);
    return row >= 0 && row < rows && col >= 0 && col < cols ? values[row * cols + col] : NaN;
  }

  readOut(place) {
    const { lat, lng } = place.wrap();
    const value = this.valueAt(place.lat, place.lng);
    const where = `${Math.abs(lat).toFixed(5)}° ${lat < 0 ? "S" : "N"}, ${Math.abs(lng).toFixed(5)}° ${lng < 0 ? "W" : "E"}`;
    const what = Number.isNaN(value) ? "" : this.layer.categories[value - 1] ?? `${minus(value.toFixed(1))} ${this.layer.unit}`;
    const box = document.getElementById("readout");
    box.replaceChildren(element("b", what), where);
    box.hidden = false;
  }
}
