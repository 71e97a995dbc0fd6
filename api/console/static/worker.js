// The service worker. It only reads what install.js has cached, and never keeps an answer of the server's.

const LAST_DESK = "/console/desk";
const DESK = /^\/console\/as\/[^/]+\/desk\/([^/]+)$/;
const DOORS = /^\/(console\/(as\/[^/]+\/)?)?$/;
const PATIENCE_MILLISECONDS = 8000;
const offlinePages = new Set(); // the clients that were given the cached page, and so need the files cached with it

// The server's answer, unless it is down or silent and something is cached under that key.
async function serverOr(request, key, onCached = () => {}) {
  const stop = new AbortController();
  const [asked, cached] = [fetch(request, { signal: stop.signal }), await caches.match(key)];
  if (!cached) return asked;
  const silence = new Promise((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS));
  const answer = await Promise.race([asked.catch(() => null), silence]);
  if (answer && answer.status < 500) return answer;
  stop.abort(); // a browser has only six connections to a server, and the entries will need one
  onCached();
  return cached;
}

const cachedOr = async (request) => (await caches.match(request.url)) ?? fetch(request);

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("fetch", (event) => {
  const { request } = event;
  const path = new URL(request.url).pathname;
  const isOffline = () => offlinePages.add(event.resultingClientId);
  if (request.method !== "GET") return;
  if (path === LAST_DESK) {
    isOffline();
    event.respondWith(cachedOr(request));
  } else if (request.mode === "navigate" && (DESK.test(path) || DOORS.test(path))) {
    event.respondWith(serverOr(request, DESK.test(path) ? `${LAST_DESK}/${path.match(DESK)[1]}` : LAST_DESK, isOffline));
  } else if (/^\/console\/(static|fonts)\//.test(path)) {
    event.respondWith(offlinePages.has(event.clientId) ? cachedOr(request) : serverOr(request, request.url));
  }
});
