// The desk without the server. It runs beside the live desk, or alone on the page that the service worker opens.

import * as device from "./device.js";
import { isWaiting, lacksItsPn, standing, stepsOf } from "./guide.js";
import { checkNumbers } from "./guiding.js";
import { install } from "./install.js";
import { ask, isDown, isPassing, pause } from "./link.js";
import { drawDesk, drawList, worker } from "./offline_view.js";
import { knock, sendSome } from "./outbox.js";
import "./page.js";
import { steadily } from "./patch.js";
import { element, labelOf, notice, report } from "./reports.js";
import { keepWith } from "./sending.js";
import { isAmiss, isListed, nameOf, save, toTakeBack } from "./waiting.js";
import { say, timeOfDay } from "./words.js";

const FLIGHT_MILLISECONDS = 10000; // longer than a live tap waits for its answer
const page = document.querySelector("main");
const { station, person } = page.dataset;
const live = page.id === "offline" ? null : page;
let offline = live ? null : page;
let [script, entries] = [null, []];
let lastAnswer = null; // to the latest try at sending
let [wanted, compiled, isFetching] = [null, null, false]; // the versions that the live desk shows, and the script's

const isShown = () => Boolean(offline?.isConnected);
const reader = () => (isShown() ? worker(script, entries) : person);

async function redraw() {
  ({ script, entries } = await device.read(station));
  draw();
}

function draw() {
  if (!script) return;
  if (isShown()) drawDesk(offline, script, entries, lastAnswer);
  drawList(isShown() ? offline : live, script, entries, reader());
}

function show(main) {
  if (main.isConnected) return;
  offline.querySelector("#report").replaceChildren();
  document.body.classList.toggle("offline", main === offline);
  steadily(() => document.querySelector("main").replaceWith(main));
  draw();
}

// The script is replaced only while none of this person's entries is in doubt, so that each counts once.
async function fetchKit() {
  if (!offline) {
    const { status, text, headers } = await ask(live.dataset.page, { seconds: 30 });
    if (status !== 200) return;
    offline = document.adoptNode(new DOMParser().parseFromString(text, "text/html").querySelector("main"));
    install(text, offline.dataset, headers.get("Content-Security-Policy")).then(() => (live.dataset.installed = ""), console.warn);
  }
  while (compiled !== wanted && !isShown()) {
    const [seen, before] = [wanted, (await device.read(station)).entries];
    if (before.some((each) => isWaiting(each) && each.by === person)) return;
    const { status, json } = await ask(live.dataset.script, { seconds: 30 });
    if (status !== 200 || isShown()) return;
    if ((await device.read(station)).entries.at(-1)?.id !== before.at(-1)?.id) continue;
    const taken = (each) => (each.mark || each.isAnswered || each.isCleared ? null : { isInScript: true });
    await device.amend(station, (each) => before.some(({ id }) => id === each.id) && taken(each), json);
    await redraw();
    live.dataset.compiled = compiled = seen;
    await pause(500);
  }
}

// The live desk tells of each answer that it gets, with its clock and versions.
export async function follow(answer, { now, seen }) {
  if (!live.dataset.page) return;
  const isHeld = entries.some((each) => isListed(each) && isWaiting(each) && (each.by === person || each.relieves === person));
  if (offline && script && (isDown(answer) || isHeld)) show(offline);
  else if (offline && answer.status === 200) show(live);
  if (answer.status !== 200) return;
  device.setClock(Number(now));
  wanted = seen;
  if (isFetching) return;
  isFetching = true;
  await redraw().then(fetchKit).catch(console.warn);
  isFetching = false;
}

function detailsOf(form, typed) {
  const told = typed.filter(([name, value]) => value && labelOf(form, name) && name !== "heard");
  const chosen = (name) => form.elements[name].selectedOptions?.[0].textContent;
  return told.map(([name, value]) => ({ name, label: labelOf(form, name), text: chosen(name) ?? value }));
}

function receipt(entry) {
  const undo = element("button", { type: "button" }, say("Undo"));
  undo.dataset.command = "takeBack";
  const time = timeOfDay(entry.at, script.offset);
  const heading = say("Kept on this device at {time}", { time });
  report(offline, notice("warn receipt", heading, element("p", { className: "what" }, entry.what), element("span", { className: "undo" }, undo)));
}

function isMadeAgain(earlier, entry) {
  const giving = (each) => stepsOf(each).find(({ type }) => script.giving.includes(type))?.type;
  const isOpen = lacksItsPn(earlier, script) && !earlier.wasSent && !earlier.withdrawn;
  return isOpen && earlier.section === entry.section && giving(earlier) === giving(entry);
}

// Resolves to the entry once it is on the device, or to nothing if the tap is not one that the offline desk can take.
async function keep(form, { url, plan, typed, key }, what) {
  if (!offline || !script || !plan) return null;
  const isKept = offline.contains(form);
  const { onDuty, handedTo } = standing(script, entries);
  const [{ type }] = JSON.parse(plan);
  const by = isKept ? ({ take_over: handedTo, sign_on: script.person }[type] ?? onDuty) : person;
  const section = decodeURIComponent(url.match(/\/sections\/([^/]+)\/actions$/)?.[1] ?? "") || null;
  const at = Math.max(device.now(), ...entries.filter(isWaiting).map((each) => each.at + 1));
  const entry = { station, key, at, by, section, plan, typed, what, details: detailsOf(form, typed), live: !isKept };
  if (!isKept) entry.flyingUntil = Date.now() + FLIGHT_MILLISECONDS;
  if (isKept && type === "take_over" && onDuty !== by) entry.relieves = onDuty;
  try {
    if (isKept) await device.amend(station, (each) => isMadeAgain(each, entry) && { withdrawn: at });
    entry.id = await device.add(entry);
  } catch {
    return isKept ? { failure: { status: 507, json: { detail: say("This device cannot keep the entry. Write it on paper.") } } } : null;
  }
  if (!isKept) return entry;
  await redraw();
  receipt(entry);
  return { isKept };
}

// True if no answer came, so that the entry now waits like any other.
async function settle(entry, answer) {
  const changes = isPassing(answer) ? {} : answer.status === 201 ? { results: [], isAnswered: true } : null;
  await device.amend(station, (each) => (each.id === entry.id ? changes && { ...changes, flyingUntil: 0 } : undefined)).catch(console.warn);
  if (!isPassing(answer)) return false;
  show(offline);
  await redraw();
  receipt(entry);
  return true;
}

const commands = {
  print: () => print(),
  save: () => save(entries, script, reader()),
  sendOwn: () => sendSome(script, entries, reader()),
  clear: () => device.amend(station, (each) => each.results && (each.by === reader() || !isAmiss(each)) && (each.isInScript ? null : { isCleared: true })),
  async takeBack() {
    const last = toTakeBack(entries, reader());
    let isDone = false;
    await device.amend(station, (each) => {
      if (each.id !== last?.id || each.wasSent) return undefined;
      isDone = true;
      return each.live ? { withdrawn: device.now() } : null;
    });
    report(offline, notice("warn", isDone ? say("Undone: {what}", { what: last.what }) : say("It has been sent, and can no longer be taken back here.")));
  },
};

document.addEventListener("click", async ({ target, detail }) => {
  const button = target.closest("[data-command], [data-mark]");
  if (!button || detail > 1) return; // a double tap takes back one entry
  const { command, mark, section } = button.dataset;
  await (mark ? device.add({ station, section, mark, by: reader(), what: button.textContent }) : commands[command]());
  await redraw();
});

// A handover names the trains in hand, and a take-over says under whose name it goes.
document.addEventListener("opened", ({ target: form }) => {
  if (!isShown()) return;
  const { onDuty, handedTo, sections } = standing(script, entries);
  const [{ type }] = JSON.parse(form.elements.plan.value);
  checkNumbers(form);
  const name = nameOf(script, handedTo);
  if (type === "take_over") form.querySelector(".title").textContent = say("{name} takes over at {station}", { name, station });
  if (type !== "hand_over") return;
  const trains = Object.values(sections).flatMap(({ runs }) => runs.map(({ train }) => train));
  form.elements.occupied_by.value = [...new Set(trains.filter(Boolean))].join(", ");
  [...form.elements.to.options].find(({ value }) => value === onDuty)?.remove();
});

// Once nothing of theirs waits, whoever is working goes to their own live desk.
async function leave() {
  if (location.hash === "#relief" && standing(script, entries).handedTo) return; // who came here to take over
  const by = worker(script, entries) ?? script.person;
  if (entries.some((each) => isWaiting(each) && each.by === by) || (by === person && !document.body.matches(".stale"))) return;
  lastAnswer = await knock(script, by);
  if (lastAnswer.status === 200 && by !== person) location.replace(script.people[by].desk);
}

async function watch() {
  for (;;) {
    await redraw();
    const answer = script && (await sendSome(script, entries));
    if (answer) lastAnswer = answer;
    if (answer) await redraw();
    if (answer?.status === 200) document.dispatchEvent(new Event("answered"));
    else if (script && isShown()) await leave();
    await pause(answer?.status === 200 ? 0 : 1500);
  }
}

if (!live || live.dataset.page) {
  document.body.classList.toggle("offline", !live);
  if (live) device.setSignedIn(location.pathname, true);
  keepWith({ keep, settle });
  setInterval(() => isShown() && script && (document.getElementById("clock").textContent = timeOfDay(device.now(), script.offset)), 250);
  watch().catch(console.warn);
}
