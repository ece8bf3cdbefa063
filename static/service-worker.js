// Serves one whole build of the site from the browser's cache. The builder puts this file at the site's root, after
// `const BUILD` and `const FILES`, which gives each file's SHA-256 and addresses by its name.
const { scope } = self.registration;
const CACHE = `hopscope ${scope} ${BUILD}`;
const key = (name) => `${scope}${name}?${encodeURIComponent(FILES[name].sha256)}`;
const PAUSE_MS = 1000;
let retired = false;
let stopped = false;

// Refuses a file of another build, such as one from a half-finished upload.
async function fetchChecked(name, address, cache) {
  // Some hosts add to HTML, so the page is known by its stamp.
  const isPage = name === "index.html";
  const response = await fetch(scope + address, { cache, integrity: isPage ? "" : `sha256-${FILES[name].sha256}` });
  const body = await response.blob();
  if (!response.ok || (isPage && !(await body.text()).includes(BUILD))) throw new Error(`${name} is of another build`);
  const headers = name.endsWith(".svg") ? { "Content-Type": "image/svg+xml" } : response.headers; // a spare copy is sent as text
  return new Response(body, { headers }); // a redirected response could not answer a navigation
}

// What the page has just loaded need not be sent again, unless that copy is the wrong one.
async function fetchOurs(name) {
  for (const cache of ["default", "reload"]) {
    for (const address of FILES[name].addresses) {
      const response = await fetchChecked(name, address, cache).catch(() => null);
      if (response) return response;
    }
  }
  throw new Error(`${name} could not be downloaded`);
}

async function install() {
  const cache = await caches.open(CACHE);
  const again = (name) => new Promise((resolve) => setTimeout(resolve, PAUSE_MS)).then(() => fetchOurs(name));
  const names = Object.keys(FILES);
  const faults = [];
  async function lane() {
    while (names.length && !faults.length && !stopped) {
      const name = names.shift();
      const stored = await caches.match(key(name));
      if (stored) await cache.put(key(name), stored);
      else if (!FILES[name].onNeed) await cache.put(key(name), await fetchOurs(name).catch(() => again(name)));
    }
  }
  await Promise.all([lane(), lane(), lane(), lane()].map((work) => work.catch((error) => faults.push(error))));
  // A part of the site is of no use, and must not take the room that projects need. After other faults it is kept,
  // so that the next visit fetches only the rest.
  if (stopped || faults.some(({ name }) => name === "QuotaExceededError")) {
    await Promise.all((await cache.keys()).map((request) => cache.delete(request)));
  }
  if (stopped || faults.length) throw faults[0] ?? new Error("the room is needed for a project");
}

async function activate() {
  const old = (await caches.keys()).filter((name) => name.startsWith(`hopscope ${scope} `) && name !== CACHE);
  await Promise.all(old.map((name) => caches.delete(name)));
  await clients.claim();
}

// A local port is used by one program after another, and Hopscope must not hide the next one.
async function otherProgram(request) {
  if (!["localhost", "127.0.0.1", "[::1]"].includes(location.hostname)) return null;
  const response = await fetch(request.url, { cache: "no-store", signal: AbortSignal.timeout(1000) }).catch(() => null);
  if (!response?.ok || (await response.text()).includes("hopscope-build")) return null;
  retired = true;
  await self.registration.unregister();
  return fetch(request);
}

async function keepIfOurs(name, response) {
  const data = await response.arrayBuffer();
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", data));
  if (btoa(String.fromCharCode(...digest)) !== FILES[name].sha256 || !(await caches.has(CACHE))) return;
  await (await caches.open(CACHE)).put(key(name), new Response(data));
}

async function answer(event, name) {
  const { request } = event;
  const other = request.mode === "navigate" && name === "index.html" && (await otherProgram(request));
  if (other) return other;
  const stored = await caches.match(key(name), { cacheName: CACHE });
  if (stored) return stored;
  // The page checks what it downloads, and can name a fault only if it sees the server's own answer.
  const response = await fetch(request);
  if (FILES[name].onNeed) event.waitUntil(keepIfOurs(name, response.clone()).catch(() => {}));
  return response;
}

async function takeOver() {
  const tabs = await clients.matchAll({ type: "window", includeUncontrolled: true });
  const alone = tabs.filter(({ url }) => nameOf(url) === "index.html").length <= 1;
  if (alone) self.skipWaiting();
  return alone;
}

const nameOf = (url) => (url.startsWith(scope) ? url.slice(scope.length).split(/[?#]/)[0] || "index.html" : "");

addEventListener("install", (event) => event.waitUntil(install()));
addEventListener("activate", (event) => event.waitUntil(activate()));
addEventListener("message", async ({ data, ports: [port] }) => {
  if (data === "stop") stopped = true;
  else port.postMessage(data === "build" ? BUILD : await takeOver());
});
addEventListener("fetch", (event) => {
  const { url, method } = event.request;
  const name = nameOf(url);
  if (retired || method !== "GET" || !Object.hasOwn(FILES, name)) return;
  // After a reload with Shift, a page of another build may ask for its own version.
  const version = name === "index.html" ? null : new URL(url).searchParams.get("v");
  if (!version || FILES[name].addresses[0].endsWith(version)) event.respondWith(answer(event, name));
});
