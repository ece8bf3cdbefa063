// The Leaflet map. Python says what to show; pixels and pointer moves stay here, where they are cheap.
import { addGrid } from "./map-grid.js";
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

const [LINKS_AT_ONCE, MOST_NAMED, MOST_AS_ELEMENTS] = [500, 30, 200];
const DASHES = { caution: "14 6 1 6", fail: "7 6", unchecked: "7 6" };

export class HopMap {
  leaving = [];

  constructor(container) {
    this.map = L.map(container, { attributionControl: false, zoomSnap: 0.25, maxZoom: 17 }).setView([30, 0], 2);
    for (const system of ["metric", "us"]) {
      const scale = L.control.scale({ metric: system === "metric", imperial: system === "us" }).addTo(this.map);
      scale.getContainer().classList.add(`scale-${system}`);
    }
    this.key = Object.assign(element("div"), { id: "map-key", hidden: true });
    this.key.append(element("span", "Pass"), element("span", "Caution", "caution"), element("span", "Fail", "fail"));
    Object.assign(L.control({ position: "bottomleft" }), { onAdd: () => this.key }).addTo(this.map);
    ["terrain", "detail", "values"].forEach((name, i) => (this.map.createPane(name).style.zIndex = 300 + i));
    addGrid(this.map);
    this.shown = {};
    this.links = new Map();
    this.canvas = L.canvas({ tolerance: 5 });
    this.sites = new SiteTools(this);
    this.layer = null;
    this.onSelect = this.onView = this.onShape = () => {};
    this.map.on("moveend", () => this.onView());
    this.map.on("mousemove click", (event) => this.readOut(event.latlng));
    this.map.on("moveend", () => container.matches(":focus-visible") && this.readOut(this.map.getCenter()));
    this.map.on("mouseout blur", () => (document.getElementById("readout").hidden = true));
    new ResizeObserver(() => this.map.invalidateSize()).observe(container);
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

  fit(box) {
    this.map.invalidateSize({ animate: false }); // the list below may just have grown
    this.map.fitBounds(corners(box), { padding: [30, 30], animate: false, maxZoom: 15 });
  }

  setRelief(pane, spec, pixels) {
    const overlay = spec && new CanvasOverlay(canvasOf(pixels, spec.cols, spec.rows), corners(spec.box), { pane });
    this.replace(pane, overlay);
  }

  // Only the links that changed are drawn again.
  setLinks(links) {
    const [old, named, many] = [this.links, links.length <= MOST_NAMED, links.length > MOST_AS_ELEMENTS];
    this.links = new Map();
    this.key.hidden = links.every((link) => link.faint);
    for (const link of links) {
      const key = JSON.stringify([link, named, many]);
      this.links.set(key, old.get(key) ?? { link, named, many });
    }
    old.forEach(({ shape }, key) => shape && !this.links.has(key) && this.leaving.push(shape));
    this.drawLinks();
  }

  // A few at a time, so that a thousand links do not hold up the page.
  drawLinks() {
    clearTimeout(this.drawing);
    this.leaving.splice(0, LINKS_AT_ONCE).forEach((shape) => shape.remove());
    const waiting = [...this.links.values()].filter(({ shape }) => !shape);
    for (const item of waiting.slice(0, LINKS_AT_ONCE)) item.shape = this.linkShape(item).addTo(this.map);
    if (this.leaving.length || waiting.length > LINKS_AT_ONCE) this.drawing = setTimeout(() => this.drawLinks());
  }

  linkShape({ link: { id, name, path, colour, verdict, selected, faint }, named, many }) {
    const weight = selected ? 4 : faint || !named ? 1.5 : 2.5;
    const style = { color: colour, weight, dashArray: DASHES[verdict], opacity: faint ? 0.75 : 1, interactive: false };
    const onCanvas = many && !selected; // there the line itself takes the clicks
    const halo = { color: "#fff", weight: selected ? 9 : 12, opacity: selected ? 0.9 : 0 };
    const target = L.polyline(path, onCanvas ? { ...style, interactive: true, renderer: this.canvas } : halo);
    target.on("click", () => this.sites.placing || this.onSelect(id));
    target.bindTooltip(() => element("span", name), { sticky: true });
    if (onCanvas) return target;
    const parts = [target, L.polyline(path, style)];
    if (!faint && (named || selected)) {
      parts.push(label(name, path[Math.floor(path.length / 3)], "link-name"));
      [path[0], path.at(-1)].forEach((end, i) => parts.push(label(selected ? "AB"[i] : "", end, `link-end ${selected ? "chosen" : ""}`)));
    }
    return L.layerGroup(parts);
  }

  setMarks(marks, lines) {
    const pins = marks.map(({ lat, lon, text, kind, title }) => label(text, [lat, lon], `mark ${kind}`, title));
    const rays = lines.map(({ path, ...style }) =>
      (style.radius ? L.circle(path[0], style) : L.polyline(path, { interactive: false, ...style })));
    this.replace("marks", L.layerGroup([...rays, ...pins]));
  }

  setShapes(key, shapes, clickable) {
    const drawn = shapes.flatMap(({ kind, points, colour, dashed, label: text, id, alarm, weight = 2.5 }) => {
      const style = { color: colour, weight, dashArray: dashed ? "7 6" : null, fillOpacity: 0.12, interactive: false };
      const outline = kind === "polygon" ? [...points, points[0]] : points;
      const [shape, target] = kind === "point"
        ? [L.circleMarker(points[0], { ...style, radius: alarm ? 9 : 4, fillOpacity: alarm ? 0.3 : 0.8 }), L.circleMarker(points[0], { radius: 9 })]
        : [(kind === "polygon" ? L.polygon : L.polyline)(points, style), L.polyline(outline, { weight: 12 })];
      target.setStyle({ opacity: 0, fillOpacity: 0, className: "shape" });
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
