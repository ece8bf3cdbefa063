// Sites on the map that can be dragged, and clicks that place new ones.
const NEAR_PX = 9;
const END_NAMES = { a: "A", b: "B" };

export class SiteTools {
  constructor(hopMap) {
    Object.assign(this, { hopMap, map: hopMap.map, placing: "", others: [] });
    this.onPlace = () => {};
    const control = L.control({ position: "topright" });
    control.onAdd = () => (this.panel = Object.assign(document.createElement("div"), { id: "site-tools", hidden: true }));
    control.addTo(this.map);
    L.DomEvent.disableClickPropagation(this.panel);
    this.map.on("click", ({ latlng }) => this.placing && this.drop(this.placing, latlng));
    this.map.on("keydown", ({ originalEvent: { key, target } }) => {
      if (key === "Enter" && target === this.map.getContainer()) this.map.fire("click", { latlng: this.map.getCenter() });
    });
  }

  // `ends` are the open link's, as [lat, lon] by letter. A drop close to one of `others` joins that site.
  show(ends, others, placing) {
    [this.others, this.placing] = [others, placing];
    this.map.getContainer().classList.toggle("placing", Boolean(placing));
    this.hopMap.replace("sites", L.layerGroup(this.pins(ends, (letter, place) => this.drop(letter, place))));
    this.hopMap.links.drawNames();
  }

  guide(places) {
    return L.polyline(places, { color: "#1c2733", weight: 2, dashArray: "3 5", interactive: false });
  }

  pins(ends, dropped) {
    const line = this.guide([]);
    const pins = Object.entries(ends).map(([letter, end]) => {
      const html = Object.assign(document.createElement("span"), { textContent: END_NAMES[letter] });
      const icon = L.divIcon({ html, className: `link-end chosen site-${letter} movable`, iconSize: null });
      const pin = L.marker(this.near(end), { icon, draggable: true, keyboard: false, zIndexOffset: 500, title: `Drag to move site ${html.textContent}` });
      pin.on("click", () => this.hopMap.siteLayer.clicked({ latlng: pin.getLatLng() }));
      pin.on("drag", () => line.setLatLngs(pins.map((each) => each.getLatLng())).addTo(this.map));
      return pin.on("dragend", () => (line.remove(), dropped(letter, pin.getLatLng())));
    });
    return pins;
  }

  // On the copy of the world that is in view.
  near = ([lat, lon]) => L.latLng(lat, lon + 360 * Math.round((this.map.getCenter().lng - lon) / 360));

  // The index among `others` of the site under a place, or -1.
  nearest(place) {
    const away = (other) => this.map.latLngToLayerPoint(this.near(other)).distanceTo(this.map.latLngToLayerPoint(place));
    const gaps = this.others.map(away);
    return gaps.indexOf(gaps.reduce((a, b) => Math.min(a, b), NEAR_PX));
  }

  drop(letter, place) {
    this.onPlace(letter, place.lat, place.wrap().lng, this.nearest(place));
  }
}
