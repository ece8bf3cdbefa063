// Shows Hopscope in another site, where this script's tag stands and in each element of class "hopscope".
// It needs no other file, so it may be copied to that site. See docs/embedding.md.
(() => {
  const script = document.currentScript;
  const GRACE_MS = 3000;

  function deferred() {
    const ends = {};
    const promise = new Promise((resolve, reject) => Object.assign(ends, { resolve, reject }));
    return { promise, ...ends };
  }

  function embed(box, options) {
    const site = new URL(options.site ? options.site.replace(/\/?$/, "/") : "..", options.site ? document.baseURI : script.src);
    const address = new URL("index.html", site);
    const query = { embed: "editable" in options ? "edit" : "view", origin: location.origin };
    for (const name of ["sample", "view", "link", "start", "units", "theme"]) if (name in options) query[name] = options[name];
    address.search = new URLSearchParams(query);

    const answers = new Map();
    const greeted = deferred();
    let frame, heard, answered, loaded, count = 0;

    const explain = (words) => {
      const note = Object.assign(document.createElement("p"), { className: "hopscope-error", textContent: words });
      note.setAttribute("role", "alert");
      box.querySelector(".hopscope-error")?.remove();
      box.prepend(note);
    };
    const giveUp = (words) => {
      frame.remove();
      explain(`Hopscope cannot be shown: ${words}`);
      greeted.reject(new Error(words));
    };
    greeted.promise.catch(() => {});

    // Under COEP a browser refuses the frame unless it is credentialless, and nothing says so but the silence.
    function show(credentialless) {
      frame = Object.assign(document.createElement("iframe"), { title: options.title ?? "Hopscope", loading: "lazy" });
      Object.assign(frame, { credentialless, allow: "clipboard-write", src: address });
      Object.assign(frame.style, { border: "1px solid #8884", boxSizing: "border-box", display: "block", height: "240px", width: "100%" });
      frame.addEventListener("load", () => setTimeout(() => {
        if (heard || !frame.isConnected) return;
        if (!credentialless) return show(true);
        giveUp(`${site} did not answer. It is missing, or its frame-ancestors, its script-src or this page's COEP blocks it.`);
      }, GRACE_MS), { once: true });
      box.replaceChildren(frame);
    }

    async function send(type, message) {
      await greeted.promise;
      const answer = { ...deferred(), request: { ...message, hopscope: 1, id: ++count, type } };
      answers.set(count, answer);
      frame.contentWindow.postMessage(answer.request, site.origin);
      return answer.promise;
    }

    // This page fetches the files, so the frame contacts no other origin.
    async function loadChosen() {
      const urls = `${options.project ?? ""} ${options.files ?? ""}`.split(/\s+/).filter(Boolean);
      const files = urls.map(async (url) => {
        const response = await fetch(url).catch(() => ({ status: "blocked by the network, CORS or connect-src" }));
        if (!response.ok) throw new Error(`${url} could not be fetched (${response.status})`);
        return { name: decodeURIComponent(new URL(response.url).pathname.split("/").pop()), data: await response.blob() };
      });
      if (files.length) await send("load", { files: await Promise.all(files) });
    }
    const loadOnce = () => (loaded ??= loadChosen().catch((error) => explain(`Hopscope: ${error.message}`)));

    addEventListener("message", ({ source, origin, data }) => {
      if (source !== frame.contentWindow || origin !== site.origin || data?.hopscope !== 1) return;
      if (data.type === "hello") {
        // A frame that was reloaded, as after an update of the site, has forgotten its project and its requests.
        if (answered) loaded = null;
        answers.forEach(({ request }) => source.postMessage(request, site.origin));
        answered = false;
        heard = true;
        greeted.resolve();
      } else if (data.type === "height") frame.style.height = `${data.height + 2}px`;
      else if (data.type === "started") loadOnce();
      else if (data.type === "error") {
        answers.forEach((answer) => answer.reject(new Error(data.error)));
        answers.clear();
      } else if (data.type === "reply") {
        answered = true;
        const answer = answers.get(data.id);
        answers.delete(data.id);
        if (data.error) answer?.reject(new Error(data.error));
        else answer?.resolve(data.value);
      }
      box.dispatchEvent(new CustomEvent(`hopscope:${data.type}`, { detail: data, bubbles: true }));
    });
    addEventListener("securitypolicyviolation", ({ effectiveDirective, blockedURI, disposition }) => {
      if (disposition === "enforce" && effectiveDirective === "frame-src" && blockedURI.startsWith(site.origin)) {
        giveUp(`this page's content security policy needs frame-src ${site.origin}.`);
      }
    });

    box.hopscope = {
      async ask(type, message = {}) {
        frame.loading = "eager";
        await loadOnce();
        return send(type, message);
      },
    };
    if (location.protocol === "file:") explain("Hopscope cannot be shown in a page opened from disk. Serve this page.");
    else show(window.crossOriginIsolated);
  }

  function scan() {
    const shared = script.dataset.site ? { site: script.dataset.site } : {};
    for (const box of document.querySelectorAll(".hopscope")) if (!box.hopscope) embed(box, { ...shared, ...box.dataset });
  }

  if (Object.keys(script.dataset).some((name) => name !== "site")) {
    const box = Object.assign(document.createElement("div"), { className: "hopscope" });
    Object.assign(box.dataset, script.dataset);
    script.after(box);
  }
  scan();
  addEventListener("DOMContentLoaded", scan);
})();
