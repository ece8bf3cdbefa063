// One Python interpreter of the pool. It runs one task at a time: see hopscope/web/worker/entry.py.
import "./site-files.js";
import { loadPyodide } from "../runtime/pyodide/pyodide.js";

const RUNTIME = "runtime/pyodide/";
const mounted = new Set();

function die(error) {
  const text = String(error?.message ?? error).trim().split("\n").pop();
  postMessage({ kind: "dead", text, explained: error?.name === "DownloadError" });
}

async function start() {
  if (siteFiles.build !== self.name) throw new Error("the site has been updated, so reload the page");
  siteFiles.onSlow = (name) => postMessage({ kind: "slow", name });
  siteFiles.onFailure = (_name, error) => die(error); // Pyodide would only log it, and wait for ever
  const app = fetch("../app.zip").then((response) => response.arrayBuffer());
  const pyodide = await loadPyodide({ indexURL: new URL(`../${RUNTIME}`, location.href).href, packages: ["numpy"] });
  pyodide.unpackArchive(await app, "zip");
  siteFiles.onFailure = () => {};
  self.pyodide = pyodide;
  return { pyodide, entry: pyodide.pyimport("hopscope.web.worker.entry") };
}

// Loads those of the packages that the site holds. Pyodide itself would install one whose dependency has failed to
// arrive, and importing that would spoil it for the life of the worker.
self.loadPackages = async (names) => {
  const { lockfile, loadedPackages, loadPackage } = self.pyodide;
  const begun = new Map();
  const load = (key) => begun.get(key) ?? begun.set(key, install(lockfile.packages[key])).get(key);
  async function install({ name, file_name: fileName, depends }) {
    if (name in loadedPackages) return;
    await Promise.all([siteFiles.fetchAhead(RUNTIME + fileName), ...depends.map(load)]);
    let fault;
    await loadPackage(name, { messageCallback() {}, errorCallback: (text) => (fault = text) });
    if (!(name in loadedPackages)) throw new Error(`${fileName} could not be installed (${fault})`);
  }
  const wanted = names.filter((name) => Object.hasOwn(lockfile.packages, name)).map(load);
  await Promise.allSettled([...begun.values()]); // so that none is still installing during the next task
  await Promise.all(wanted);
};

// Mounted files are read from disk piece by piece, so a worker holds only the terrain that it uses.
function mount(FS, files) {
  for (const key of mounted) {
    if (files.some((file) => file.key === key)) continue;
    FS.unmount(`/files/${key}`);
    mounted.delete(key);
  }
  for (const { key, name, blob } of files) {
    if (mounted.has(key)) continue;
    FS.mkdirTree(`/files/${key}`);
    FS.mount(FS.filesystems.WORKERFS, { blobs: [{ name, data: blob }] }, `/files/${key}`);
    mounted.add(key);
  }
}

// A browser remembers that an import failed, so the files are fetched first, and that can be tried again.
self.loadGrids = async () => {
  await Promise.all(["static/grids.js", "runtime/proj4/proj4.js"].map((name) => fetch(`../${name}`)));
  return (await import("./grids.js")).load();
};

addEventListener("securitypolicyviolation", ({ effectiveDirective, blockedURI }) =>
  postMessage({ kind: "blocked", effectiveDirective, blockedURI }));
const started = start();
started.then(() => postMessage({ kind: "ready" }), die);

onmessage = async ({ data: { task, text, files, blob } }) => {
  try {
    const { pyodide, entry } = await started;
    mount(pyodide.FS, files);
    await entry.handle(task, text, JSON.stringify(files.map(({ key, name }) => `/files/${key}/${name}`)), blob);
  } catch (error) {
    die(error);
  }
};
