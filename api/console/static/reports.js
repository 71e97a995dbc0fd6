// Telling the person what came of a confirmation. All text goes in as text, never as markup.

import { steadily } from "./patch.js";
import { say, timeOfDay } from "./words.js";

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// The card that a form or button belongs to, which may have a place for reports and one for forms.
export function homeOf(control) {
  return document.getElementById(control.dataset.for) ?? control.closest("[data-reports]");
}

// A report takes the place of those before it, unless they are still waiting for the server. A desk has one place for all.
export function report(home, notice) {
  const place = document.getElementById("report") ?? home?.querySelector(".report");
  steadily(() => place?.replaceChildren(notice, ...place.querySelectorAll(".pending")));
  if (!notice.closest(".dock")) steadily(() => notice.scrollIntoView({ block: "nearest" }));
  else if (!notice.matches(".pending")) {
    const dismiss = element("button", { type: "button", className: "quiet dismiss", ariaLabel: say("Dismiss") }, "✕");
    notice.append(Object.assign(dismiss, { onclick: () => steadily(() => notice.remove()) }));
  }
  return notice;
}

// A form that was opened keeps its refusal beside what was typed.
export function object(form, notice) {
  steadily(() => {
    form.querySelector(".objection").replaceChildren(notice);
    form.lastElementChild.scrollIntoView({ block: "nearest" });
  });
}

export const notice = (tone, heading, ...more) =>
  element("div", { className: `notice ${tone}` }, element("b", {}, heading), ...more);

function undoing(what, { url, plan }) {
  const form = element("form", { method: "post", action: url, className: "undo" });
  form.append(element("input", { type: "hidden", name: "plan", value: JSON.stringify(plan) }), element("button", {}, say("Undo")));
  form.dataset.records = say("Undone: {what}", { what });
  return form;
}

export function receipt(what, answer, canUndo) {
  const offset = document.getElementById("desk")?.dataset.offset;
  const time = offset && timeOfDay(Date.parse(answer.recorded_at), offset);
  const lines = [element("p", { className: "what" }, what)];
  if (answer.pn) lines.push(element("p", {}, say("Your Private Number:"), " ", element("b", {}, answer.pn)));
  for (const { serial, url } of answer.forms ?? []) {
    const print = element("a", { href: url, target: "_blank" }, say("Print the form"));
    lines.push(element("p", {}, say("Serial number {serial}.", { serial }), " ", print));
  }
  if (answer.caution) lines.push(element("p", {}, say("Caution number {caution}.", { caution: answer.caution })));
  if (answer.mistimed) lines.push(element("p", {}, say("Its time was out of range, and is flagged.")));
  for (const block of answer.open_blocks ?? []) lines.push(element("p", {}, say("Still open: {block}", { block })));
  if (canUndo && answer.undo) lines.push(undoing(what, answer.undo));
  return notice("good receipt", time ? say("✓ Recorded at {time}", { time }) : say("✓ Recorded"), ...lines);
}

export const OUTCOMES = {
  recorded: say("Written up at its own time."),
  confirms: say("The register already had it. Your account is kept beside it."),
  differs: say("The register has a different account. Both are kept, and your supervisor is told."),
  unreconciled: say("It does not fit the register. It is kept in red, and your supervisor is told."),
  invalid: say("✕ Not recorded"),
};

// What the journal made of each step that was written up late.
export function writtenUp(what, { results }) {
  const lines = results.map(({ outcome, pn, violations = [], errors = {} }) => {
    const why = [...violations.map(({ message }) => message), ...Object.values(errors)];
    return element("p", {}, [OUTCOMES[outcome], ...why, ...(pn ? [say("Your Private Number:"), pn] : [])].join(" "));
  });
  return notice(results.every(({ outcome }) => outcome === "recorded") ? "good" : "warn", what, ...lines);
}

export function labelOf(form, name) {
  const control = form?.querySelector(`[name="${CSS.escape(name)}"]`);
  return (control?.closest(".field") ?? control?.closest("label"))?.querySelector("legend, span")?.textContent;
}

// The rules name fields and actions as the API does, in backticks.
const inWords = (form, message) =>
  message.replace(/`([a-z_]+)`/g, (_, name) => `“${labelOf(form, name) ?? name.replaceAll("_", " ")}”`);

export function refusal(form, { status, json }) {
  if (json?.violations) {
    const rules = json.violations.map(({ message, rule }) =>
      element("li", {}, `${inWords(form, message)} `, element("cite", {}, rule)),
    );
    const whole = json.index === undefined ? [] : [element("p", {}, say("None of these steps was recorded."))];
    return notice("bad", say("✕ Refused. {title}.", { title: json.title }), element("ul", {}, ...rules), ...whole);
  }
  const label = json?.field && labelOf(form, json.field);
  const silence = status ? say("The server answered {status}.", { status }) : say("Connection lost. Try again.");
  const detail = label ? `${label}: ${inWords(form, json.errors[json.field])}` : (json?.errors?.[json.field] ?? json?.detail ?? silence);
  const late = json?.late ? [element("button", { name: "late" }, say("Write it up late"))] : [];
  return notice("bad", form?.dataset.records ? say("✕ Not recorded") : say("✕ That did not work"), element("p", {}, detail), ...late);
}

export function pending(what, { status }, giveUp) {
  return notice(
    "warn pending",
    status === 0 ? say("Connection lost. Not confirmed yet.") : say("The server cannot record just now. Not confirmed yet."),
    element("p", {}, what),
    element("p", {}, say("Trying again until it answers. It will not be recorded twice. Use the telephone meanwhile.")),
    element("button", { type: "button", onclick: giveUp }, say("Stop trying")),
  );
}

export const abandoned = (what) =>
  notice("warn", say("Stopped trying. It may or may not be recorded."), element("p", {}, say("Look in the register for: {what}", { what })));

export const working = () => notice("", say("Working…"));
