// Leaving the offline desk on the device, for the service worker to open. A plain HTTP network allows neither.

export async function install(html, { station, edition, files }, policy) {
  if (!window.caches || !navigator.serviceWorker) return;
  navigator.storage.persist();
  await navigator.serviceWorker.register("/console/worker.js", { scope: "/" });
  const [name, pages] = [`files-${edition}`, await caches.open("pages")];
  const [cache, wanted] = [await caches.open(name), JSON.parse(files)];
  const held = new Set((await cache.keys()).map((request) => new URL(request.url).pathname));
  await cache.addAll(wanted.filter((file) => !held.has(file)));
  const headers = { "Content-Type": "text/html; charset=utf-8", "Content-Security-Policy": policy };
  for (const key of ["/console/desk", `/console/desk/${station}`]) await pages.put(key, new Response(html, { headers }));
  for (const old of await caches.keys()) if (old.startsWith("files-") && old !== name) await caches.delete(old);
  await navigator.serviceWorker.ready;
}
