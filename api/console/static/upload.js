// Importing a file. The page holds its bytes and the corrections, and sends both each time.

import { ask, isDown } from "./link.js";
import { parse } from "./patch.js";
import * as reports from "./reports.js";
import { say } from "./words.js";

const csrf = document.querySelector("meta[name=csrf]").content;
const [progress, place] = ["progress", "answer"].map((id) => document.getElementById(id));
const choosers = [...document.querySelectorAll("input[type=file]")];
const PATIENCE_SECONDS = 900;
let chosen = null;
let isBusy = false;

function tell(notice) {
  progress.replaceChildren(notice);
  notice.scrollIntoView({ block: "nearest" });
}

function setBusy(busy) {
  isBusy = place.inert = busy;
  for (const chooser of choosers) chooser.disabled = busy;
}

async function send(step, fields = {}) {
  if (isBusy) return;
  setBusy(true);
  tell(reports.working());
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.append(name, value);
  body.append("corrections", JSON.stringify(Object.fromEntries(chosen.corrections)));
  body.append("file", chosen.file);
  const answer = await ask(chosen.urls[step], { method: "POST", body, seconds: PATIENCE_SECONDS, headers: { "X-CSRF-Token": csrf } });
  setBusy(false);
  if (answer.status !== 200) return tell(failure(step, answer));
  progress.replaceChildren();
  place.replaceChildren(parse(answer.text));
  place.firstElementChild.focus({ preventScroll: true });
  place.scrollIntoView({ block: "start" });
}

function failure(step, answer) {
  if (answer.status === 413) return reports.notice("bad", say("The file is larger than this server’s proxy allows. Ask whoever runs the server."));
  if (!isDown(answer)) return reports.refusal(null, answer);
  const outcome =
    step === "confirm"
      ? say("It may or may not have been imported. Confirm again: it will not be imported twice.")
      : say("The file could not be read just now. Choose it again.");
  const advice = say("If this happens again with a large file, import it in smaller parts, with the stations first.");
  return reports.notice("warn", outcome, ...[answer.json?.detail ?? "", advice].map((words) => reports.element("p", {}, words)));
}

// A copy is taken, so that saving the file again changes nothing between the preview and the confirmation.
async function choose(chooser) {
  const [file] = chooser.files;
  if (!file) return;
  place.replaceChildren();
  for (const other of choosers) if (other !== chooser) other.value = "";
  const isTooLarge = file.size > Number(place.dataset.mostBytes);
  const bytes = isTooLarge ? null : await file.arrayBuffer().catch(() => null);
  if (!bytes) return tell(reports.notice("bad", isTooLarge ? place.dataset.tooLarge : say("The file cannot be opened. Close it, and choose it again.")));
  chosen = { file: new File([bytes], file.name), urls: chooser.dataset, corrections: new Map() };
  send("preview");
}

// Only what the person has set is sent, so the rest is still worked out, and still asked about if it is in doubt.
function correct(control) {
  const sheet = control.closest("[data-sheet]");
  const [kind, headerRow] = ["kind", "header_row"].map((name) => sheet.querySelector(`[name=${name}]`));
  if (control === kind) {
    chosen.corrections.set(sheet.dataset.sheet, { kind: kind.value, header_row: chosen.corrections.get(sheet.dataset.sheet)?.header_row });
    sheet.querySelector(".mapping").hidden = true;
  } else {
    const correction = { ...chosen.corrections.get(sheet.dataset.sheet), header_row: Number(headerRow.value) };
    if (control !== headerRow) {
      const choice = [control.value, control.selectedOptions[0].dataset.unit ?? null];
      Object.assign(correction, { kind: kind.value, columns: { ...correction.columns, [control.dataset.position]: choice } });
    }
    chosen.corrections.set(sheet.dataset.sheet, correction);
  }
  control.form.classList.add("corrected");
  control.form.elements.confirm?.remove();
  control.form.elements.again.hidden = false;
}

for (const chooser of choosers) {
  chooser.addEventListener("click", () => (chooser.value = "")); // or choosing the same file, once corrected, would go unnoticed
  chooser.addEventListener("change", () => choose(chooser));
}
place.addEventListener("input", ({ target }) => correct(target));
place.addEventListener("submit", (event) => {
  event.preventDefault();
  send("preview");
});
// The second tap of a double one may have been meant for the button that stood there before.
place.addEventListener("click", ({ target, detail }) => {
  const { key, seen } = target.form?.elements ?? {};
  if (target.name === "confirm" && detail < 2) send("confirm", { key: key.value, seen: seen.value });
});
addEventListener("beforeunload", (event) => isBusy && event.preventDefault());
