// Choosing several findings for one review.

import "./overview.js";
import { say } from "./words.js";

// On a phone the search would push the findings off the first screen.
if (matchMedia("(max-width: 600px)").matches) document.querySelector(".search[data-unused]")?.removeAttribute("open");

const ticks = [...document.querySelectorAll("[name=finding]")];
const all = document.getElementById("all");

function count() {
  const statuses = ticks.filter((tick) => tick.checked).map((tick) => tick.dataset.status);
  const chosen = statuses.length;
  for (const button of document.querySelectorAll("[data-not]")) button.hidden = statuses.includes(button.dataset.not);
  Object.assign(all, { checked: chosen === ticks.length, indeterminate: chosen > 0 && chosen < ticks.length });
  document.getElementById("reviewing").hidden = !chosen;
  document.getElementById("chosen").textContent = say("Chosen: {count}", { count: chosen });
}

if (all) {
  all.addEventListener("input", () => ticks.forEach((tick) => (tick.checked = all.checked)));
  document.addEventListener("change", count);
  addEventListener("pageshow", count);
  count();
}
