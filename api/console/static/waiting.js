// The list of the entries that were made offline: those that wait, and what became of the others.

import { isWaiting, lacksItsPn } from "./guide.js";
import { element, OUTCOMES } from "./reports.js";
import { dayAndTime, say } from "./words.js";

const GOOD = ["recorded", "confirms", "arrived"];
const WORDS = {
  ...OUTCOMES,
  arrived: say("It had reached the server before the link fell."),
  refused: say("It had reached the server before the link fell, and was refused."),
};

export const isListed = (entry) => entry.plan && !entry.isAnswered && !entry.isCleared && !(entry.flyingUntil > Date.now());
export const isAmiss = ({ results }) => results?.some(({ outcome }) => !GOOD.includes(outcome));
export const nameOf = (script, person) => script.people[person]?.name ?? person;

function fate(entry, script, isOwn) {
  if (entry.withdrawn && (entry.results ?? []).every(({ outcome }) => outcome === "recorded")) return [say("Taken back.")];
  if (lacksItsPn(entry, script)) return [say("No answer came, so no Private Number was shown. Record the step again with one from the book.")];
  if (isWaiting(entry)) return [say("Waiting.")];
  const told = entry.results.filter(({ outcome }) => !isAmiss(entry) || !GOOD.includes(outcome));
  const why = told.flatMap(({ violations = [], errors = {} }) => [...violations.map(({ message }) => message), ...Object.values(errors)]);
  return [...new Set([...told.map(({ outcome }) => WORDS[outcome]), ...(isOwn ? why : [])])];
}

// A Private Number, and any refusal that might name one, is shown only to the entry's author.
function columns(entry, script, reader) {
  const isOwn = entry.by === reader;
  const details = entry.details.map(({ name, label, text }) => `${label}: ${name === "pn" && !isOwn ? "••" : text}`);
  const head = [dayAndTime(entry.at, script.offset), entry.section, nameOf(script, entry.by)];
  return [head.filter(Boolean).join(" · "), entry.what, details.join("; "), fate(entry, script, isOwn).join(" ")];
}

export function save(entries, script, reader) {
  const lines = entries.filter(isListed).map((entry) => columns(entry, script, reader).filter(Boolean).join(" | "));
  const href = URL.createObjectURL(new Blob([`\ufeff${lines.join("\r\n")}\r\n`], { type: "text/plain" }));
  element("a", { href, download: `${script.station}-offline-entries.txt` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function command(name, words) {
  const button = element("button", { type: "button" }, words);
  button.dataset.command = name;
  return button;
}

// The latest entry can be taken back by its author, unless the journal may already have it.
export function toTakeBack(entries, reader) {
  const last = entries.findLast((each) => !each.withdrawn && !each.isInScript);
  return last?.by === reader && !last.results && !last.wasSent ? last : null;
}

export function listOf(entries, script, reader) {
  const listed = entries.filter(isListed);
  const [waiting, amiss] = [listed.filter(isWaiting), listed.filter(isAmiss)];
  const sent = listed.length - waiting.length;
  const summary = say("Offline entries. Waiting: {waiting}. Sent: {sent}. Needing attention: {amiss}.", { waiting: waiting.length, sent, amiss: amiss.length });
  const isHeldUp = waiting.some(({ by }) => by === reader) && waiting[0].by !== reader;
  const commands = [
    toTakeBack(entries, reader) && command("takeBack", say("Take back the last entry")),
    command("print", say("Print")),
    command("save", say("Save as a file")),
    isHeldUp && command("sendOwn", say("Send mine without waiting for the earlier ones")),
    sent && command("clear", say("Clear those that were sent")),
  ];
  const rows = listed.map((entry) => {
    const [head, what, details, outcome] = columns(entry, script, reader);
    const tone = isAmiss(entry) ? "bad" : entry.results ? "good" : "warn";
    const parts = [element("small", {}, head), element(entry.withdrawn ? "s" : "b", {}, what), element("span", {}, details), element("i", {}, outcome)];
    return element("li", { className: `flag ${tone}` }, ...parts);
  });
  return [
    element("summary", { id: "entries-head", className: amiss.length ? "alarm" : "" }, summary),
    element("div", { id: "entries-commands", className: "row asides" }, ...commands.filter(Boolean)),
    element("ol", { id: "entries-list", className: "stack" }, ...rows.reverse()),
  ];
}
