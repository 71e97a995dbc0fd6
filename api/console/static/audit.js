// The sections at a glance are looked at again every few seconds.

import { ask, heard, pause } from "./link.js";
import "./page.js";
import { parse, patch } from "./patch.js";

const overview = document.getElementById("overview");
for (;;) {
  await pause(5000);
  if (document.hidden) continue;
  const answer = await ask(overview.dataset.source, { seconds: 30 });
  if (heard(answer)) patch(overview, parse(answer.text));
}
