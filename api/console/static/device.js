// What the device keeps: each station's script, its entries in the order in which they were made, and the clock.

let opened;
const open = () =>
  (opened ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("desk", 1);
    request.onupgradeneeded = () => {
      request.result.createObjectStore("scripts", { keyPath: "station" });
      request.result.createObjectStore("entries", { keyPath: "id", autoIncrement: true });
    };
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  }));

// Resolves once it is on the disk, to the result of the request that `work` returns.
async function within(mode, work) {
  const transaction = (await open()).transaction(["scripts", "entries"], mode, { durability: "strict" });
  const request = work(transaction.objectStore("entries"), transaction.objectStore("scripts"));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request?.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

export async function read(station) {
  let script;
  const all = await within("readonly", (entries, scripts) => ((script = scripts.get(station)), entries.getAll()));
  return { script: script.result, entries: all.filter((entry) => entry.station === station) };
}

export const add = (entry) => within("readwrite", (entries) => entries.add(entry));

// `change` is given each of the station's entries as it now stands, whatever another tab has done.
// It returns the fields to change, null to delete the entry, or nothing. A `script` is kept in the same transaction.
export const amend = (station, change, script) =>
  within("readwrite", (entries, scripts) => {
    if (script) scripts.put(script);
    entries.getAll().onsuccess = ({ target }) => {
      for (const entry of target.result.filter((each) => each.station === station)) {
        const changes = change(entry);
        if (changes === null) entries.delete(entry.id);
        else if (changes) entries.put({ ...entry, ...changes });
      }
    };
  });

// Whether the person whose path that address is under has opened a desk here, and not signed out since.
const mark = (url) => `signed in ${url?.split("/")[3]}`;
export const isSignedIn = (url) => localStorage.getItem(mark(url)) !== null;
export const setSignedIn = (url, is) => (is ? localStorage.setItem(mark(url), "") : localStorage.removeItem(mark(url)));

export const setClock = (serverTime) => localStorage.setItem("clock", JSON.stringify([serverTime, serverTime - Date.now()]));

// The server's clock as last known. It never goes back behind that, even if the device's own is reset.
export function now() {
  const [known, ahead] = JSON.parse(localStorage.getItem("clock")) ?? [0, 0];
  if (Date.now() + ahead < known) setClock(known);
  return Math.max(Date.now() + ahead, known);
}
