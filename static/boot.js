// What must happen before the page's Python is up: start a worker beside it, and accept files.
import { framed } from "./framed.js";
import { HopMap } from "./map.js";
import { keepOffline, makeRoom } from "./offline.js";
import { Planner } from "./planner.js";
import * as store from "./store.js";

const { hopscope, siteFiles } = window; // from guard.js and site-files.js

function spawn() {
  const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module", name: hopscope.build });
  // Python attaches later, so early messages wait here.
  const handle = { worker, inbox: [], listener: null };
  const deliver = (message) => (handle.listener ? handle.listener(message) : handle.inbox.push(message));
  let ready = false;
  // A browser does not say which of a worker's scripts failed to load, or why.
  async function died({ text, explained }) {
    const fault = ready || explained ? null : await siteFiles.faultOf();
    deliver({ kind: "dead", text: fault ?? text });
  }
  worker.onmessage = ({ data }) => {
    ready ||= data.kind === "ready";
    if (data.kind === "blocked") hopscope.blocked(data);
    else if (data.kind === "slow") hopscope.slow(data.name);
    else if (data.kind === "dead") died(data);
    else deliver(data);
  };
  worker.onerror = (event) => {
    event.preventDefault(); // or the page would take it for a fault of its own
    died({ text: event.message || "its script could not be loaded" });
  };
  return handle;
}

if (!hopscope.embedded) hopscope.firstWorker = spawn(); // it loads while the map is drawn
const map = new HopMap(document.getElementById("map"));

Object.assign(hopscope, {
  spawn,
  store,
  makeRoom,
  map,
  planner: new Planner(map),
  dropped: [],
  gestures: 0,
  wantsSample: new URLSearchParams(location.search).has("sample"),
  wake: () => {
    document.getElementById("status").textContent = "Starting Python… your choice is queued";
  },
  slice: (blob, start, end) => blob.slice(start, end).arrayBuffer().catch(() => null),
  copy: async (text) => navigator.clipboard?.writeText(text).then(() => true, () => false),
  download(name, parts, type) {
    const link = Object.assign(document.createElement("a"), { download: name });
    link.href = URL.createObjectURL(new Blob(parts, { type }));
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  },
});

function accept(files) {
  if (hopscope.readOnly) return;
  hopscope.dropped.push(...files);
  hopscope.wake();
}

// Each file of a dropped folder is named by its path, since tiles in different folders often share a name.
async function filesUnder(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
    return [Object.assign(file, { path: entry.fullPath.slice(1) })];
  }
  const reader = entry.createReader();
  const files = [];
  for (let batch; (batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length; ) {
    for (const child of batch) files.push(...(await filesUnder(child)));
  }
  return files;
}

const picker = document.getElementById("files");
function takePicked() {
  accept([...picker.files]);
  picker.value = "";
}
picker.addEventListener("change", takePicked);
if (picker.files.length) takePicked(); // they were chosen before this script had arrived
addEventListener("click", ({ target }) => {
  if (target.closest?.("[data-pick]")) picker.click();
  if (!target.closest?.("[data-sample]")) return;
  hopscope.planner.clear();
  hopscope.wantsSample = true;
  hopscope.wake();
});
addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.toggle("dragging", !hopscope.readOnly);
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", async (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  const entries = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  if (!entries.some((entry) => entry.isDirectory)) return accept([...event.dataTransfer.files]);
  accept((await Promise.all(entries.map(filesUnder))).flat());
});
// Undo takes back all that one gesture did. Typing in one field is one gesture.
for (const kind of ["pointerdown", "click", "focusin", "change", "paste", "drop", "submit"]) {
  addEventListener(kind, () => hopscope.gestures++, true);
}

function startPython() {
  siteFiles.onSlow = hopscope.slow;
  // Pyodide and PyScript would only log this, and wait for ever.
  siteFiles.onFailure = (name, error) => {
    const isPython = name === "app.zip" || (name.startsWith("runtime/pyodide/") && !name.endsWith(".js"));
    if (isPython) hopscope.fail(error.message);
  };
  hopscope.firstWorker ??= spawn();
  siteFiles.fetchAhead("app.zip");
  import("../runtime/pyscript/core.js");
}

if (hopscope.embedded) {
  framed(hopscope).then(startPython);
} else {
  keepOffline(hopscope);
  startPython();
}
