// A demo's link carries its token in the fragment, which is taken out of the address at once.

import "./page.js";
import { send } from "./sending.js";

const carryOn = document.getElementById("carry-on");
window.caches?.match(carryOn.href).then((kept) => (carryOn.hidden = !kept));

const form = document.getElementById("sign-in");
const token = decodeURIComponent(location.hash.slice(1));
if (token) history.replaceState(null, "", location.pathname);
if (token && "byLink" in form.dataset) {
  form.elements.token.value = token;
  send(form);
}
