// Inside an embed: when to start, how tall to be, and whose messages to take. See docs/embedding.md.
const asked = new URLSearchParams(location.search);
const host = originOf(asked.get("origin") ?? location.origin);
const post = (message) => parent !== window && parent.postMessage({ hopscope: 1, ...message }, host);

function originOf(address) {
  try {
    return new URL(address).origin;
  } catch {
    return null;
  }
}

// Resolves when Python should start.
export function framed(hopscope) {
  if (!host || host === "null") {
    hopscope.fail("origin= must name the embedding site, such as https://example.org");
    return new Promise(() => {});
  }
  const root = document.documentElement;
  const button = document.getElementById("start");
  let start;
  const started = new Promise((resolve) => (start = resolve));
  root.classList.add("waiting");
  root.classList.toggle("map-only", asked.get("view") === "map");
  // A frame that cannot size itself scrolls instead.
  new ResizeObserver(() => {
    const height = Math.ceil(document.body.getBoundingClientRect().height);
    if (window.frameElement) frameElement.style.height = `${height + frameElement.offsetHeight - frameElement.clientHeight}px`;
    post({ type: "height", height });
  }).observe(document.body);
  new MutationObserver(() => {
    if (document.body.dataset.state === "error") post({ type: "error", error: document.getElementById("failure").textContent });
  }).observe(document.body, { attributeFilter: ["data-state"] });

  // Python attaches later, so early requests wait here.
  const requests = (hopscope.requests = { inbox: [], wake: () => {}, post });
  addEventListener("message", ({ source, origin, data }) => {
    if (source !== parent || origin !== host || data?.hopscope !== 1) return;
    requests.inbox.push(data);
    requests.wake();
    start();
  });

  button.addEventListener("click", start);
  if (asked.get("start") !== "click") {
    new IntersectionObserver((seen) => seen.some((entry) => entry.isIntersecting) && start()).observe(document.body);
  }
  if (hopscope.readOnly) lockForms();
  leaveScrollingToTheHost(hopscope.map.map);
  post({ type: "hello" });
  return started.then(() => {
    root.classList.remove("waiting");
    post({ type: "started" });
  });
}

// How a map layer looks is the reader's choice. All else is the author's.
function lockForms() {
  const main = document.querySelector("main");
  const lock = () => {
    for (const control of main.querySelectorAll(":is(input, select, textarea):enabled")) {
      control.disabled = !control.closest("#map, [id$='-layer']");
    }
  };
  new MutationObserver(lock).observe(main, { childList: true, subtree: true });
  lock();
}

// Until the reader clicks in the frame, the map does not take the wheel, and nothing pulls the host page along.
function leaveScrollingToTheHost({ scrollWheelZoom }) {
  scrollWheelZoom.disable();
  addEventListener("focus", () => scrollWheelZoom.enable());
  addEventListener("blur", () => scrollWheelZoom.disable());
  const { scrollIntoView } = Element.prototype;
  Element.prototype.scrollIntoView = function (options) {
    if (document.hasFocus()) scrollIntoView.call(this, options);
    else this.closest("#list")?.scrollTo(0, this.offsetTop - 100);
  };
}
