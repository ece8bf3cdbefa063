// What must happen before the page's Python is up: start a worker beside it, and accept files.
import { HopMap } from "./map.js";

const spawn = () => {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  // Python attaches later, so early messages wait here.
  const handle = { worker, inbox: [], listener: null };
  const deliver = (message) => (handle.listener ? handle.listener(message) : handle.inbox.push(message));
  worker.onmessage = (event) => deliver(event.data);
  worker.onerror = (event) => deliver({ kind: "dead", text: event.message || "it could not be loaded" });
  return handle;
};

const hopscope = (window.hopscope = {
  spawn,
  firstWorker: spawn(),
  map: new HopMap(document.getElementById("map")),
  dropped: [],
  wantsSample: new URLSearchParams(location.search).has("sample"),
  wake: () => {
    document.getElementById("status").textContent = "Starting Python… your choice is queued";
  },
  download(name, parts, type) {
    const link = Object.assign(document.createElement("a"), { download: name });
    link.href = URL.createObjectURL(new Blob(parts, { type }));
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  },
  fail(reason) {
    document.body.dataset.state = "error";
    document.getElementById("status").textContent = `Hopscope could not start: ${reason}`;
  },
});

const accept = (files) => {
  hopscope.dropped.push(...files);
  hopscope.wake();
};
const picker = document.getElementById("files");
picker.addEventListener("change", () => {
  accept([...picker.files]);
  picker.value = "";
});
document.getElementById("sample").addEventListener("click", () => {
  hopscope.wantsSample = true;
  hopscope.wake();
});
addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  accept([...event.dataTransfer.files]);
});

const failWhileLoading = (reason) => document.body.dataset.state === "loading" && hopscope.fail(reason);
addEventListener("unhandledrejection", (event) => failWhileLoading(event.reason?.message ?? event.reason));
addEventListener("error", (event) => failWhileLoading(event.message ?? "a file of the site is missing"), true);
