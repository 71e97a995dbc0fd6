// Sending a form. What records is tried again, under one Idempotency-Key, until the server answers.

import { ask, isPassing, pause } from "./link.js";
import { parse, settle, steadily } from "./patch.js";
import * as reports from "./reports.js";
import { say } from "./words.js";

const csrf = document.querySelector("meta[name=csrf]").content;
const unanswered = new WeakMap(); // by form: the body last sent without an answer, and its key
let inFlight = 0;

// crypto.randomUUID is missing on a plain HTTP network.
const newKey = () => [...crypto.getRandomValues(new Uint32Array(4))].map((n) => n.toString(16)).join("-");

export async function send(form, submitter) {
  if (form.dataset.sending || form.dataset.done || submitter?.hasAttribute("aria-disabled")) return;
  const home = reports.homeOf(form);
  const body = new URLSearchParams(new FormData(form, submitter));
  const step = body.has("first_only") ? form.dataset.first : form.dataset.records;
  const what = body.has("heard") ? say("Heard from the other station: {step}", { step }) : step;
  form.dataset.sending = "yes";
  if ("slow" in form.dataset) reports.report(home, reports.working());
  const answer = await (what ? record(form, body, what, home) : post(form, body));
  delete form.dataset.sending;

  if (!answer) reports.report(home, reports.abandoned(what));
  else if (answer.status === 201) recorded(form, what, answer.json, home);
  else if (answer.json?.go) location.replace(answer.json.go);
  else if (answer.status === 200) reports.report(home, parse(answer.text));
  else if (form.matches(".sheet") && form.isConnected) reports.object(form, reports.refusal(form, answer));
  else if (home) reports.report(home, reports.refusal(form, answer));
  else location.reload();
  if (what) document.dispatchEvent(new Event("answered"));
}

function post(form, body, headers = {}) {
  const seconds = "slow" in form.dataset ? 600 : 8;
  return ask(form.getAttribute("action"), { method: "POST", body, seconds, headers: { "X-CSRF-Token": csrf, ...headers } });
}

// Resolves to the server's answer, or to null if the person gives up first.
async function record(form, body, what, home) {
  const earlier = unanswered.get(form);
  const key = earlier?.body === `${body}` ? earlier.key : newKey();
  unanswered.set(form, { body: `${body}`, key });
  let notice = null;
  let givenUp = false;
  inFlight += 1;
  try {
    while (!givenUp) {
      const answer = await post(form, body, { "Idempotency-Key": key });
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

function recorded(form, what, answer, home) {
  if (form.matches(".step, .sheet, .written, [data-reloads]")) form.dataset.done = "yes"; // until the page is redrawn without it
  if ("reloads" in form.dataset) return location.reload();
  for (const button of form.querySelectorAll("button")) settle(button, 1500);
  if (form.matches(".sheet")) steadily(() => form.remove());
  reports.report(home, reports.receipt(what, answer, home?.dataset.forms), form.matches(".step"));
}

document.addEventListener("submit", (event) => {
  if (event.target.getAttribute("method") !== "post") return;
  event.preventDefault();
  send(event.target, event.submitter);
});

addEventListener("beforeunload", (event) => inFlight && event.preventDefault());
