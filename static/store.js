// Projects in IndexedDB. docs/projects.md describes the layout, which every later release must read.
//
// A save adds a record under a new key and deletes the one it grew from. So two tabs that start from one record end
// with two, and need no lock.
let opened;

// Python takes an Error from a promise, but waits for ever on a bare DOMException.
const plainError = (error) => Object.assign(new Error(error?.message), { name: error?.name ?? "AbortError" });

const result = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(plainError(request.error));
  });

const finished = (transaction) =>
  new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve();
    transaction.onabort = () => reject(plainError(transaction.error));
  });

async function connect() {
  const request = indexedDB.open("hopscope", 1);
  request.onupgradeneeded = () => {
    request.result.createObjectStore("projects", { keyPath: "key" });
    request.result.createObjectStore("blobs");
  };
  const database = await result(request);
  database.onclose = database.onversionchange = () => {
    database.close();
    opened = null;
  };
  return database;
}

async function begin(stores, mode) {
  opened ??= connect();
  try {
    return (await opened).transaction(stores, mode, { durability: "strict" });
  } catch (error) {
    opened = null;
    throw plainError(error);
  }
}

// Newest first.
export async function list() {
  const records = await result((await begin("projects")).objectStore("projects").getAll());
  return records.sort((one, other) => other.savedAt - one.savedAt);
}

// Whether a parent was still there. If not, another tab has changed or deleted it.
export async function save(record, parents) {
  const transaction = await begin("projects", "readwrite");
  const projects = transaction.objectStore("projects");
  const found = parents.map((key) => projects.count(key));
  const stored = result(projects.put({ ...record, savedAt: Date.now() }));
  parents.forEach((key) => projects.delete(key));
  transaction.commit(); // at once, so that it survives the tab
  await Promise.all([stored, finished(transaction)]);
  return found.some((request) => request.result > 0);
}

export async function remove(key) {
  const transaction = await begin("projects", "readwrite");
  transaction.objectStore("projects").delete(key);
  await finished(transaction);
  await sweep();
}

// Opens the database, so that the first save can begin at once, even as the tab closes.
export const prepare = () => begin("projects").catch(() => {});

// Whether the browser has promised not to delete the projects by itself. With `ask`, Firefox asks the user.
export const promised = async (ask) => Boolean(await navigator.storage?.[ask ? "persist" : "persisted"]?.().catch(() => false));

export async function blob(key) {
  const data = await result((await begin("blobs")).objectStore("blobs").get(key));
  return data instanceof ArrayBuffer ? new Blob([data]) : data;
}

async function put(key, data) {
  const transaction = await begin("blobs", "readwrite");
  const stored = result(transaction.objectStore("blobs").put(data, key));
  transaction.commit();
  await Promise.all([stored, finished(transaction)]); // after commit(), WebKit completes even if it refused the data
}

export async function saveBlob(key, data) {
  try {
    await put(key, data);
  } catch (error) {
    if (error.name === "QuotaExceededError") throw plainError(error);
    // WebKit refuses a Blob in a private window, but takes its bytes.
    await data.arrayBuffer().then((bytes) => put(key, bytes)).catch((second) => Promise.reject(plainError(second)));
  }
}

// Deletes the blobs that no project names, and gives the keys of the rest.
export async function sweep() {
  const transaction = await begin(["projects", "blobs"], "readwrite");
  const blobs = transaction.objectStore("blobs");
  const [records, keys] = await Promise.all([result(transaction.objectStore("projects").getAll()), result(blobs.getAllKeys())]);
  const used = new Set(records.flatMap((record) => record.blobs));
  keys.filter((key) => !used.has(key)).forEach((key) => blobs.delete(key));
  await finished(transaction);
  return keys.filter((key) => used.has(key));
}
