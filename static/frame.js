// The page's frame, which works before Python has started: the places, the menu, and the width of the map.
const { hopscope } = window;
const { body } = document;
const main = document.querySelector("main");

const TAB_ITEM = "hopscope tab";
const TOAST_MS = 5000;
const mapButton = document.getElementById("toggle-map");
let toastTimer;

Object.assign(hopscope, {
  wantedTab: null,
  tabBeforeReload: hopscope.reloaded && !hopscope.embedded && hopscope.stored(() => sessionStorage.getItem(TAB_ITEM)),
  // Python puts its own function here, and then opens `wantedTab`.
  openTab(key) {
    hopscope.wantedTab = key;
    mark("#places button", (button) => button.dataset.tab === key);
  },
  show: (key) => hopscope.openTab(key),
  markTab(place, view) {
    if (body.dataset.open !== view) document.getElementById("panes").scrollTop = 0;
    if (!hopscope.embedded) hopscope.stored(() => sessionStorage.setItem(TAB_ITEM, view));
    Object.assign(body.dataset, { place, open: view });
    mark("#places button", (button) => button.dataset.place === place);
    mark(".place > nav.switch button", (button) => button.dataset.tab === view);
  },
  say(words) {
    const toast = document.getElementById("toast");
    toast.textContent = words;
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => (toast.textContent = ""), TOAST_MS);
  },
  // A phone has room for one of these: "list", "detail" or "map". Elsewhere this changes nothing.
  turnTo(screen) {
    if (screen !== "map") body.classList.toggle("on-detail", screen === "detail");
    body.classList.toggle("on-map", screen === "map");
    mapButton.ariaPressed = screen === "map";
  },
});

function mark(selector, isCurrent) {
  for (const button of document.querySelectorAll(selector)) button.ariaCurrent = isCurrent(button) ? "page" : null;
}

addEventListener("click", ({ target }) => {
  if (target.closest?.("#menu button")) document.getElementById("menu").hidePopover();
  const key = target.closest?.("[data-tab]")?.dataset.tab;
  if (key) {
    hopscope.turnTo(target.closest("#places, #menu") ? "list" : "detail");
    hopscope.show(key);
  }
});
document.getElementById("list").addEventListener("click", ({ target }) => target.closest("tbody tr") && hopscope.turnTo("detail"), true);
document.getElementById("back").addEventListener("click", () => {
  hopscope.turnTo("list");
  document.querySelector("#list [aria-selected=true]")?.focus();
});
mapButton.addEventListener("click", () => {
  const under = body.classList.contains("on-detail") ? "detail" : "list";
  hopscope.turnTo(body.classList.contains("on-map") ? under : "map");
});
document.getElementById("skip").addEventListener("click", (event) => {
  event.preventDefault(); // the address's fragment may hold a project
  document.getElementById(body.classList.contains("planning") ? "plan-from" : "panes").focus();
});

const divider = document.getElementById("divider");
const WIDTH_ITEM = "hopscope-map-width";

function setWidth(percent) {
  const kept = Math.min(Math.max(percent, divider.ariaValueMin), divider.ariaValueMax);
  main.style.setProperty("--map-width", `${kept}%`);
  divider.ariaValueNow = Math.round(kept);
  hopscope.stored(() => localStorage.setItem(WIDTH_ITEM, kept));
}

divider.addEventListener("pointerdown", (event) => {
  event.preventDefault(); // or dragging would select text
  divider.setPointerCapture(event.pointerId);
});
divider.addEventListener("pointermove", ({ pointerId, clientX }) => {
  if (divider.hasPointerCapture(pointerId)) setWidth((100 * clientX) / main.clientWidth);
});
divider.addEventListener("keydown", ({ key }) => {
  const step = { ArrowLeft: -2, ArrowRight: 2 }[key];
  if (step) setWidth(Number(divider.ariaValueNow) + step);
});
const lastWidth = Number(hopscope.stored(() => localStorage.getItem(WIDTH_ITEM)));
if (lastWidth) setWidth(lastWidth);
