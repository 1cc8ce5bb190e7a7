// The service worker, which keeps the playground's files so that it opens without a network.

/** The build supplies both. */
declare const FILES: string[];
declare const VERSION: string;

interface WorkerEvent extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

// Several copies of the site may share a host.
const OWN = `cgc ${location.pathname} `;

function on(name: string, listener: (event: WorkerEvent) => void): void {
  addEventListener(name, listener as EventListener);
}

async function dropOlder(): Promise<void> {
  const older = (await caches.keys()).filter((name) => name.startsWith(OWN) && name !== OWN + VERSION);
  await Promise.all(older.map((name) => caches.delete(name)));
}

on("install", (event) => {
  const requests = FILES.map((file) => new Request(file, { cache: "no-cache" }));
  event.waitUntil(caches.open(OWN + VERSION).then((cache) => cache.addAll(requests)));
});
on("activate", (event) => {
  event.waitUntil(dropOlder());
});
on("fetch", (event) => {
  const kept = caches.match(event.request, { cacheName: OWN + VERSION, ignoreSearch: true });
  event.respondWith(kept.then((response) => response ?? fetch(event.request)));
});

export {};
