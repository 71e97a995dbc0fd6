// Sentences in the page's language, and times in the register's zone.

const sentences = JSON.parse(document.getElementById("sentences").textContent);

// A name that runs from right to left must not reorder its sentence.
const isolated = (value) => (/[\u0590-\u08ff\u200f\u202a-\u202e\ufb1d-\ufefc]/.test(value) ? `\u2068${value}\u2069` : value);

// The key must be written out in the call, outside any backticks, where `make translation` and the server find it.
export const say = (key, parameters) => (sentences[key] ?? key).replace(/\{(\w+)\}/g, (_, name) => isolated(parameters[name]));

export function dayAndTime(milliseconds, offset) {
  const [, sign, hours, minutes] = offset.match(/([+-])(\d\d)(\d\d)/);
  return new Date(milliseconds + Number(`${sign}1`) * (hours * 60 + Number(minutes)) * 60000).toISOString().slice(0, 19).replace("T", " ");
}

export const timeOfDay = (milliseconds, offset) => dayAndTime(milliseconds, offset).slice(11);
