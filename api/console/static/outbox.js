// Sending the entries that wait, in the order in which they were made, each under its own author's session.

import * as device from "./device.js";
import { isWaiting } from "./guide.js";
import { ask } from "./link.js";

const MOST_TAPS = 200;

// Status 200 if that person is signed in to this browser, and then with what a POST of theirs must carry.
export const knock = (script, person) => ask(`${script.people[person]?.desk}/journal`, { seconds: 5 });

const post = (url, { csrf }, body) =>
  ask(url, { method: "POST", seconds: 30, body: JSON.stringify(body), headers: { "X-CSRF-Token": csrf } });

const inTime = (milliseconds) => (milliseconds ? new Date(milliseconds).toISOString() : null);

// As when the relief signs in on the desk, whoever was relieved is signed out of it.
async function signOutRelieved(script, { id, relieves }) {
  const door = await knock(script, relieves);
  const answer = door.status === 200 ? await post(door.json.sign_out, door.json) : door;
  if (answer.status >= 200 && answer.status < 500) await device.amend(script.station, (each) => each.id === id && { relieves: null });
}

// Sends the first author's entries, up to the next author's. Resolves to the last answer, if there was anything to ask.
export async function sendSome(script, entries, outOfTurn) {
  const waiting = entries.filter((each) => isWaiting(each) && (!outOfTurn || each.by === outOfTurn));
  const [first] = waiting;
  if (!first || first.flyingUntil > Date.now()) return null;
  if (first.relieves) await signOutRelieved(script, first);
  const door = await knock(script, first.by);
  if (door.status !== 200) return door;

  // From here on an entry cannot be taken back, since the server may have it.
  const end = waiting.findIndex((each) => each.by !== first.by || each.flyingUntil > Date.now());
  const [ids, taps] = [waiting.slice(0, end < 0 ? MOST_TAPS : Math.min(end, MOST_TAPS)).map(({ id }) => id), []];
  await device.amend(script.station, (each) => ids.includes(each.id) && taps.push(each) && { wasSent: true });
  const body = taps.map(({ key, at, plan, typed, section, live, withdrawn }) => (
    { key, plan, typed, section, live, at: inTime(at), withdrawn: inTime(withdrawn) }
  ));
  const answer = await post(`${script.people[first.by].desk}/journal`, door.json, body);
  if (answer.status === 200) await device.amend(script.station, ({ key }) => answer.json?.[key] && { results: answer.json[key] });
  return answer;
}
