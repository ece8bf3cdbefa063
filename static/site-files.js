// Downloads the site's own files, in the page and in each worker: from this build only, from any host, and again after
// a failure. It takes the place of `fetch` for those files, because Pyodide and PyScript can neither retry nor say why.
(() => {
  // The builder fills this in: see hopscope/cli/site/addresses.py.
  const SITE = { build: "unbuilt", bytes: 0, files: {} };
  const PAUSES_MS = [500, 1000, 2000];
  const SLOW_MS = 8000;
  const SILENCE_MS = 60000;
  const WASM = "runtime/pyodide/pyodide.asm.wasm";
  const WASM_TYPE = "application/wasm";

  const root = new URL("..", self.document?.currentScript.src ?? location.href).href;
  const plainFetch = self.fetch.bind(self);
  const plainInstantiate = self.WebAssembly?.instantiateStreaming;
  const ahead = new Map();

  class DownloadError extends Error {
    name = "DownloadError";
  }

  const siteFiles = (self.siteFiles = {
    build: SITE.build,
    bytes: SITE.bytes,
    onSlow() {},
    onFailure() {},
    // Starts a download, which the next `fetch` of that file takes over.
    fetchAhead(name) {
      if (!ahead.has(name)) {
        ahead.set(name, download(name));
        ahead.get(name).catch(() => ahead.delete(name));
      }
      return ahead.get(name);
    },
    // A browser does not say why a script or style sheet failed, so this fetches them again. It gives null if all is well.
    async faultOf(names = Object.keys(SITE.files).filter((name) => name.endsWith(".js"))) {
      const tries = await Promise.allSettled(names.map((name) => download(name, "reload")));
      return tries.find(({ reason }) => reason)?.reason.message ?? null;
    },
    nameOf(url) {
      const name = url.startsWith(root) ? url.slice(root.length).split("?")[0] : "";
      return Object.hasOwn(SITE.files, name) ? name : null;
    },
  });

  async function watched(name, work) {
    const timer = setTimeout(() => siteFiles.onSlow(name), SLOW_MS);
    try {
      return await work;
    } finally {
      clearTimeout(timer);
    }
  }

  // Gives the status, the type and the bytes of an answer. It gives up on a server that has gone silent.
  async function receive(address, cache) {
    const control = new AbortController();
    let timer;
    const heard = () => {
      clearTimeout(timer);
      timer = setTimeout(() => control.abort(), SILENCE_MS);
    };
    const transform = (chunk, stream) => {
      heard();
      stream.enqueue(chunk);
    };
    try {
      heard();
      const { status, headers, body } = await plainFetch(root + address, { cache, signal: control.signal });
      const data = await new Response(body?.pipeThrough(new TransformStream({ transform }))).arrayBuffer();
      return { status, type: headers.get("Content-Type") ?? "", data };
    } catch {
      return { status: 0 };
    } finally {
      clearTimeout(timer);
    }
  }

  async function isIntact({ bytes, sha256 }, data) {
    if (!sha256) return true; // it is text, whose line ends a host may change
    if (!crypto.subtle) return data.byteLength === bytes; // without HTTPS
    const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", data));
    return btoa(String.fromCharCode(...digest)) === sha256;
  }

  async function causeOfFailure(name, { status, type, data }) {
    if (!status) return "the connection failed or was cut";
    if (status === 404) return "the server does not have it (404)";
    if (status !== 200) return `the server answered ${status}`;
    const isMarkup = /^\s*</.test(new TextDecoder().decode(data.slice(0, 100)));
    if (isMarkup && !name.endsWith(".svg")) return "the server sent a web page in its place";
    const wrongType = (wanted) => `the server sends it as ${type || "no type"}, and it must be ${wanted}`;
    if (name.endsWith(".js") && !/(java|ecma)script/i.test(type)) return wrongType("text/javascript");
    if (name.endsWith(".css") && !/text\/css/i.test(type)) return wrongType("text/css");
    if (await isIntact(SITE.files[name], data)) return null;
    return "the server has another version of it. If the site has been updated, reload the page";
  }

  async function tryAddresses(name, cache) {
    let firstCause;
    for (const address of SITE.files[name].addresses) {
      const answer = await receive(address, cache);
      const cause = await causeOfFailure(name, answer);
      if (!cause) return { data: answer.data };
      firstCause ??= cause;
    }
    return { cause: firstCause };
  }

  async function download(name, cache = "default") {
    let found = await watched(name, tryAddresses(name, cache));
    for (const pause of PAUSES_MS) {
      if (found.data) break;
      await new Promise((resolve) => setTimeout(resolve, pause));
      found = await watched(name, tryAddresses(name, "reload"));
    }
    if (found.data) return found.data;
    const error = new DownloadError(`the download of ${SITE.files[name].addresses[0].split("?")[0]} failed: ${found.cause}`);
    siteFiles.onFailure(name, error);
    throw error;
  }

  // The interpreter is compiled as it arrives, which a browser does only for the right content type.
  async function wasmStream() {
    const response = await plainFetch(root + SITE.files[WASM].addresses[0]).catch(() => Response.error());
    if (!response.ok || response.headers.get("Content-Type") === WASM_TYPE) return response;
    return new Response(response.body, { headers: { "Content-Type": WASM_TYPE } });
  }

  async function instantiate(response, imports) {
    try {
      return await watched(WASM, plainInstantiate(response, imports));
    } catch {
      const data = await download(WASM);
      return WebAssembly.instantiate(data, imports).catch((error) => {
        siteFiles.onFailure(WASM, new Error(`this browser cannot run ${WASM} (${error.message})`));
        throw error;
      });
    }
  }

  if (plainInstantiate) WebAssembly.instantiateStreaming = instantiate;
  self.fetch = async (resource, options) => {
    const name = resource instanceof Request ? null : siteFiles.nameOf(new URL(resource, location.href).href);
    if (!name) return plainFetch(resource, options);
    if (name === WASM) return wasmStream();
    const data = ahead.get(name) ?? download(name);
    ahead.delete(name);
    return new Response(await data);
  };
})();
