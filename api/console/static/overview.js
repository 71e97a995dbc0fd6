// The sections at a glance are looked at again every few seconds.

import { ask, heard, pause } from "./link.js";
import "./page.js";
import { parse, patch } from "./patch.js";

const overview = document.getElementById("overview");

async function watch() {
  if (!("unread" in overview.dataset)) await pause(1000 * overview.dataset.every);
  for (;;) {
    const answer = !document.hidden && (await ask(overview.dataset.source, { seconds: 30 }));
    if (answer && heard(answer)) patch(overview, parse(answer.text));
    await pause(1000 * overview.dataset.every);
  }
}

watch();
