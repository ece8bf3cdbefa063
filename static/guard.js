// Says why Hopscope cannot start, and starts again where that helps. It is a classic script, because modules do not
// run from file://.
(() => {
  const OLDEST_BROWSERS = "Chrome or Edge 112, Firefox 114, or Safari 16.4";
  const asked = new URLSearchParams(location.search);
  const root = document.documentElement;
  const embedded = asked.has("embed") || asked.has("origin");
  root.classList.add("scripted");
  root.classList.toggle("embedded", embedded);
  root.classList.toggle("read-only", embedded && asked.get("embed") !== "edit");

  const parsed = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
  parsed.then(() => document.getElementById("no-scripts").remove());
  const [visit] = performance.getEntriesByType("navigation");
  const isLoading = () => (document.body?.dataset.state ?? "loading") === "loading";
  const blocked = new Set();
  let firstReason, failed;

  // Both came a little before the oldest browsers that run Hopscope.
  const isOld = () => !HTMLScriptElement.supports?.("importmap") || !CSS.supports("color", "color-mix(in srgb, red, red)");

  const hopscope = (window.hopscope = {
    build: document.querySelector("meta[name=hopscope-build]").content,
    embedded,
    readOnly: root.classList.contains("read-only"),
    reloaded: visit?.type === "reload",
    async fail(reason) {
      firstReason ??= isOld() ? `this browser is too old. It needs at least ${OLDEST_BROWSERS}` : reason;
      failed = true;
      await parsed;
      const words = blocked.size
        ? `Hopscope cannot run: the content security policy blocks ${[...blocked].join("; ")}`
        : `Hopscope could not start: ${firstReason}`;
      showFailure(words);
      document.getElementById("status").textContent = words;
      document.body.dataset.state = "error";
    },
    blocked({ effectiveDirective, blockedURI }) {
      const directive = effectiveDirective.replace(/-(elem|attr)$/, "");
      if (blockedURI === "data" || blockedURI === "blob") {
        warn(`Charts cannot be shown: the content security policy blocks them (${directive} needs data: blob:). The numbers are not affected.`);
      } else if (blockedURI === "wasm-eval") {
        blocked.add(`WebAssembly (${directive} needs 'wasm-unsafe-eval')`);
        hopscope.fail();
      } else if (blockedURI.startsWith(location.origin)) { // any other is an extension's, or a base map
        blocked.add(`the site's own files (${directive} needs 'self')`);
        hopscope.fail();
      }
    },
    slow(name) {
      if (["loading", "busy"].includes(document.body.dataset.state)) {
        document.getElementById("status").textContent = `Still downloading ${name.split("/").pop()}…`;
      }
    },
  });

  function showFailure(words) {
    document.getElementById("failure").textContent = words;
    document.body.classList.add("with-failure");
  }

  async function warn(words) {
    await parsed;
    if (!failed) showFailure(words);
  }

  // Only once, and never if the user would have to give files or places again.
  function startAgain() {
    const given = hopscope.dropped?.length || [...document.querySelectorAll("#plan input")].some(({ value }) => value);
    const may = visit && !hopscope.reloaded && isLoading() && !failed && !given;
    if (may) location.reload();
    return may;
  }

  // A browser remembers that a module failed, so only a new page can fetch it again.
  async function scriptFailed(reason) {
    await parsed;
    const fault = await window.siteFiles?.faultOf();
    if (fault || !startAgain()) hopscope.fail(fault ?? reason);
  }

  // A style sheet, or a script that a view has added, gets a second try once its file can be had.
  async function partFailed(element) {
    await parsed;
    const attribute = element.src ? "src" : "href";
    const address = element[attribute];
    const name = window.siteFiles?.nameOf(address);
    const fault = await window.siteFiles?.faultOf(element.src || !name ? undefined : [name]);
    if (fault || "again" in element.dataset) {
      warn(`A part of the page is missing, because ${fault ?? `the download of ${name} failed`}. Reload the page to try again.`);
      return;
    }
    const again = document.createElement(element.localName);
    for (const { name, value } of element.attributes) again.setAttribute(name, value);
    again[attribute] = `${address}&again`;
    again.dataset.again = "";
    element.replaceWith(again);
  }

  // A page from the browser's cache may be older than the files that the server now has.
  async function leaveOldBuild() {
    const page = await fetch(location.href, { cache: "reload" }).then((response) => response.text(), () => "");
    if (page.includes("hopscope-build") && !page.includes(hopscope.build)) startAgain();
  }

  if (location.protocol === "file:") {
    root.classList.add("from-disk");
    parsed.then(() => (document.getElementById("from-disk").hidden = false));
    hopscope.fail("it needs a web server");
    return;
  }
  if (!window.WebAssembly) hopscope.fail("WebAssembly is switched off in this browser, as in Safari's Lockdown Mode");
  if (!visit?.transferSize) leaveOldBuild();
  addEventListener("securitypolicyviolation", hopscope.blocked);
  addEventListener("unhandledrejection", ({ reason }) => {
    if (!isLoading()) return;
    if (reason instanceof TypeError) scriptFailed(reason.message); // as from an import that failed
    else hopscope.fail(reason?.message ?? reason);
  });
  addEventListener("error", ({ target, message }) => {
    if (message?.startsWith("ResizeObserver")) return; // a notice that a frame was skipped
    if (target === window) {
      if (isLoading()) scriptFailed(message);
    } else if (target.localName === "script" && isLoading()) {
      scriptFailed(`the download of ${new URL(target.src).pathname} failed`);
    } else if (target.localName === "script" || target.rel === "stylesheet") {
      partFailed(target);
    }
  }, true);
})();
