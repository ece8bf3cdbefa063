// proj4js, for national grids on a site that has no pyproj: see hopscope/geo/checked_grids.py.

// `bytes` holds x and y in turn, as float64. They are converted in place. A point that fails becomes NaN.
export function convert(source, target, withDatums, bytes) {
  const values = new Float64Array(bytes.buffer, bytes.byteOffset, bytes.byteLength / 8);
  let converter = null;
  try {
    const ends = [source, target].map((definition) => new proj4.Proj(definition));
    // proj4js has shifts of its own for a few datums, which it knows by name.
    const { datum } = new proj4.Proj("+proj=longlat +a=6378137 +b=6356752");
    if (!withDatums) for (const end of ends) Object.assign(end, { datum, datumCode: "none" });
    converter = proj4(...ends);
  } catch {
    values.fill(NaN);
    return bytes;
  }
  for (let i = 0; i < values.length; i += 2) {
    let point = null;
    try {
      point = converter.forward({ x: values[i], y: values[i + 1] }, !source.includes("[") && !target.includes("["));
    } catch {
      // It lies outside the projection.
    }
    values[i] = point?.x ?? NaN;
    values[i + 1] = point?.y ?? NaN;
  }
  return bytes;
}

export async function load() {
  const table = new URL("../runtime/proj4/grids.json", import.meta.url);
  const [response] = await Promise.all([fetch(table), import("../runtime/proj4/proj4.js")]);
  return { table: await response.text(), convert };
}
