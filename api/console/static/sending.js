// Sending a form. What records is left with the offline desk, or else tried again until the server answers.

import { setSignedIn } from "./device.js";
import { ask, isDown, isPassing, pause } from "./link.js";
import { parse, settle, steadily } from "./patch.js";
import * as reports from "./reports.js";
import { say } from "./words.js";

const csrf = document.querySelector("meta[name=csrf]").content;
const unanswered = new WeakMap(); // by form: the tap last sent without an answer, and its key
let inFlight = 0;
let keeper = null;

// The offline desk writes each tap to the device first, and takes over any that gets no answer.
export const keepWith = (offlineDesk) => (keeper = offlineDesk);

// crypto.randomUUID is missing on a plain HTTP network.
const newKey = () => [...crypto.getRandomValues(new Uint32Array(4))].map((n) => n.toString(16)).join("-");

// A tap is plain data: the `url` of its section or station, the JSON of its actions, and what was `typed` for their nulls.
function tapOf(form, submitter) {
  const typed = [...new FormData(form, submitter)].filter(([name]) => name !== "plan");
  return { url: form.getAttribute("action"), plan: form.elements.plan?.value, typed };
}

// Every tap reaches the server through here. One that records has a `key`, which makes it safe to send again.
function deliver({ url, plan, typed, key }, seconds = 8) {
  const body = new URLSearchParams(plan ? [["plan", plan], ...typed] : typed);
  return ask(url, { method: "POST", body, seconds, headers: { "X-CSRF-Token": csrf, ...(key && { "Idempotency-Key": key }) } });
}

function inWords(form, submitter) {
  const step = submitter?.name === "first_only" ? form.dataset.first : form.dataset.records;
  if (submitter?.closest(".pick")) return `${step}: ${submitter.firstElementChild.textContent}`;
  return form.elements.heard?.checked ? say("Heard from the other station: {step}", { step }) : step;
}

export async function send(form, submitter) {
  if (form.dataset.sending || form.dataset.done || submitter?.hasAttribute("aria-disabled")) return;
  const [home, tap, what] = [reports.homeOf(form), tapOf(form, submitter), inWords(form, submitter)];
  form.dataset.sending = "yes";
  if ("slow" in form.dataset) reports.report(home, reports.working());
  if (what) submitter?.blur(); // or a stray space would press it again
  const answer = await (what ? record(form, tap, what, home) : deliver(tap, "slow" in form.dataset ? 600 : 8));
  delete form.dataset.sending;

  if (answer?.json?.go && tap.url.endsWith("/sign-out")) setSignedIn(tap.url, false);
  if (answer?.isKept) kept(form);
  else if (!answer) reports.report(home, reports.abandoned(what));
  else if (answer.status === 201) recorded(form, what, answer.json, home, submitter?.name === "late");
  else if (answer.json?.go) location.replace(answer.json.go);
  else if (answer.json?.reload) location.reload();
  else if (answer.status === 200) reports.report(home, parse(answer.text));
  else if (form.matches(".sheet") && form.isConnected) reports.object(form, reports.refusal(form, answer));
  else if (home || what || isDown(answer)) reports.report(home, reports.refusal(form, answer));
  else location.reload();
  if (what) document.dispatchEvent(new Event("answered"));
}

// Resolves to the server's answer, or to null if the person gives up first.
async function record(form, tap, what, home) {
  const [earlier, sent] = [unanswered.get(form), JSON.stringify(tap)];
  const key = earlier?.sent === sent ? earlier.key : newKey();
  const entry = await keeper?.keep(form, { ...tap, key }, what);
  if (entry?.isKept || entry?.failure) return entry.failure ?? entry;
  unanswered.set(form, { sent, key });
  let notice = null;
  let givenUp = false;
  inFlight += 1;
  try {
    while (!givenUp) {
      const answer = await deliver({ ...tap, key });
      if (entry && (await keeper.settle(entry, answer))) {
        unanswered.delete(form);
        return { isKept: true };
      }
      if (notice && answer.status === 401) return null; // which says nothing of the earlier tries
      if (!isPassing(answer)) {
        unanswered.delete(form);
        return answer;
      }
      notice ??= reports.report(home, reports.pending(what, answer, () => (givenUp = true)));
      await pause(1000);
    }
    // A later emergency must never be taken for a repeat of this one.
    if ("urgent" in form.dataset) unanswered.delete(form);
    return null;
  } finally {
    inFlight -= 1;
    steadily(() => notice?.remove());
  }
}

function kept(form) {
  if (form.matches(".step")) form.dataset.done = "yes";
  if (form.matches(".sheet")) steadily(() => form.remove());
  for (const button of form.querySelectorAll("button")) settle(button, 1500);
}

function recorded(form, what, answer, home, isLate) {
  if (form.matches(".step, .sheet, .written, [data-reloads]")) form.dataset.done = "yes"; // until the page is redrawn without it
  if ("reloads" in form.dataset) return location.reload();
  for (const button of form.querySelectorAll("button")) settle(button, 1500);
  if (form.matches(".sheet")) steadily(() => form.remove());
  reports.report(home, isLate ? reports.writtenUp(what, answer) : reports.receipt(what, answer, !form.matches(".undo")));
}

document.addEventListener("submit", (event) => {
  if (event.target.getAttribute("method") !== "post") return;
  event.preventDefault();
  send(event.target, event.submitter);
});

addEventListener("beforeunload", (event) => inFlight && event.preventDefault());
