// Installs the service worker, and shows whether the site is ready to work offline or has an update.
const badge = document.getElementById("offline");
const button = document.getElementById("update");
const PROJECT_BYTES = 20e6; // the room that is left for projects
const NO_ROOM = "This browser has too little room for both the site and your projects";
let gaveWay = false;

function show(state, words, help) {
  Object.assign(badge, { textContent: words, title: help, hidden: false }).dataset.state = state;
}

const ask = (worker, question) =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => resolve(data);
    worker.postMessage(question, [port2]);
  });

const firstIdle = () =>
  new Promise((resolve) => {
    new MutationObserver(() => document.body.dataset.state === "ready" && resolve()).observe(document.body, {
      attributeFilter: ["data-state"],
    });
  });

// The new version takes over only when no other tab runs the old one.
async function update(worker) {
  worker.addEventListener("statechange", () => worker.state === "activated" && location.reload());
  return ask(worker, "take over");
}

async function freeBytes() {
  const { quota, usage } = (await navigator.storage?.estimate?.()) ?? {};
  return quota ? quota - usage : Infinity;
}

// Deletes the stored site if `bytes` of a project may then fit, and tells whether that has made any room.
export async function makeRoom(bytes) {
  try {
    const prefix = `hopscope ${new URL(".", location.href)} `;
    const names = (await caches.keys()).filter((name) => name.startsWith(prefix));
    const free = await freeBytes();
    if (!names.length || gaveWay || bytes > siteFiles.bytes + free) return false;
    gaveWay = true;
    show("failed", "Online only", NO_ROOM);
    const registration = await navigator.serviceWorker.getRegistration();
    const installing = registration?.installing;
    if (installing) {
      installing.postMessage("stop");
      await new Promise((resolve) => installing.addEventListener("statechange", resolve));
    }
    await registration?.unregister();
    for (const name of names) {
      // File by file, because a cache that is deleted whole keeps its room while anything still refers to it.
      const cache = await caches.open(name);
      await Promise.all((await cache.keys()).map((request) => cache.delete(request)));
      await caches.delete(name);
    }
    return true;
  } catch {
    return false; // the site is not stored here
  }
}

export async function keepOffline(hopscope) {
  const workers = navigator.serviceWorker;
  const idle = firstIdle();
  try {
    if (!workers) throw new Error("it needs HTTPS or localhost");
    const earlier = await workers.getRegistration();
    if (earlier?.waiting && !hopscope.dropped.length && (await update(earlier.waiting))) return;
    await idle; // the first results, and their saving, come before the rest of the site
    if (!earlier?.active && (await freeBytes()) < siteFiles.bytes + PROJECT_BYTES) return show("failed", "Online only", NO_ROOM);
    const registration = await workers.register("service-worker.js", { updateViaCache: "none" });
    if (!registration) throw new Error("the browser refused");

    const refresh = async () => {
      if (gaveWay) return;
      const { installing, waiting, active } = registration;
      installing?.addEventListener("statechange", refresh);
      button.hidden = !(waiting && active);
      if (!active) {
        if (installing || waiting) show("loading", "Storing for offline…", "Keep the connection for a moment");
        else show("failed", "Online only", "The site could not be stored in full. Reload to try again");
      } else if (workers.controller && (await ask(active, "build")) === hopscope.build) {
        show("ready", "Works offline", "The site is stored in this browser");
      } else if (active.state === "activated") {
        show("stale", "Reload for offline use", "This tab does not run the stored site");
      }
    };
    registration.addEventListener("updatefound", refresh);
    workers.addEventListener("controllerchange", refresh);
    button.addEventListener("click", async () => {
      if (!(await hopscope.mayLeave())) return;
      if (!registration.waiting) location.reload();
      else if (!(await update(registration.waiting))) button.textContent = "Close other Hopscope tabs, then update";
    });
    refresh();
    if (navigator.onLine && registration.active) registration.update().catch(() => {});
  } catch (error) {
    show("failed", "Online only", `The site cannot be stored for offline use: ${error.message}`);
  }
}
