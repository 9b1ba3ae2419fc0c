// What the job page's clientside callbacks call, and the clicks on what Dash has drawn.

import { closest } from "../page.mjs";
import { keepFocus, setProps } from "./bridge.mjs";
import { chooseLabels } from "./labels.mjs";
import { json } from "./requests.mjs";
import { Session } from "./session.mjs";

/** @type {Session | null} */
let session = null;

const scrollTo = (selector) =>
  session.root.querySelector(selector).scrollIntoView({ behavior: "smooth" });
const pictureOf = (button) =>
  button.closest(".job-network") ? session.network.view : session.viewer;

/** Each gets the button's `data-value`, and the button. */
const ACTIONS = {
  "zoom-in": (_, button) => pictureOf(button).zoom(2),
  "zoom-out": (_, button) => pictureOf(button).zoom(0.5),
  whole: (_, button) => pictureOf(button).flyTo(pictureOf(button).camera.whole),
  enlarge: (picture) => choose({ large: session.view.large ? null : picture }),
  frame: () => session.selection.zoomTo(),
  close: () => session.selection.clear(),
  play: () => session.replay.toggle(),
  curves: () => scrollTo(".job-quality"),
  grouping: (grouping) => showGroups({ grouping }),
  level: (level) => showGroups({ level: Number(level) || null }),
  open: (rank) => choose({ opened: Number(rank) || null }),
  unfold(rank) {
    const others = session.view.unfolded.filter((open) => open !== Number(rank));
    const wasOpen = others.length < session.view.unfolded.length;
    choose({ unfolded: wasOpen ? others : [...others, Number(rank)] });
  },
  sort: (sort, { dataset }) => choose({ sort, descending: dataset.descending === "true" }),
  only(only) {
    choose({ only: only ?? null });
    if (only) scrollTo(".job-nodes");
  },
  label: (label) => choose({ label }),
  labels: () => chooseLabels(session),
};

/** As soon as a job's page stands. A callback from Dash would come a good while later. */
function open() {
  if (session?.root.isConnected) return;
  const root = document.querySelector(".job:has(canvas)");
  if (!root) return;
  const setup = window.dash_component_api.getLayout("job-setup").props.data;
  session?.close();
  const opened = (session = new Session(root, setup));
  new ResizeObserver(() => root.isConnected || opened.close()).observe(root);
  const watch = (selector, react) => {
    for (const region of root.querySelectorAll(selector))
      new MutationObserver(react).observe(region, { childList: true, subtree: true });
  };
  watch("#job-list, #job-patches", () => opened.markRows());
  watch("#job-missing, #job-detail", () => opened.network.markMissing());
  const redrawn = "#job-lead, #job-levels, #job-list, #job-patches, #job-detail, #job-rows";
  for (const region of root.querySelectorAll(redrawn)) keepFocus(region);
  root.addEventListener("click", click);
  for (const type of ["pointerover", "focusin"]) root.addEventListener(type, point);
}

export const choose = (changes) => session?.choose(changes);
export const hear = (job) => job && session?.hear(job);
export const renamed = () => session?.renamed();
export const slide = (place) => session?.scene && session.replay.slide(place);

export function find(key) {
  if (!key) return;
  session.selection.set(JSON.parse(key), true);
  setProps("job-search", { value: null, searchValue: "" });
  const picture = session.view.large === "network" ? session.network.view : session.viewer;
  picture.canvas.focus({ preventScroll: true });
}

export function label(name) {
  if (session?.scene && name !== session.label)
    session.choose({ label: name, strips: name !== null });
}

export function order(order) {
  if (session?.scene && order !== session.order) session.choose({ order });
}

export function exactly(groups) {
  if (Number.isInteger(groups) && groups > 0) showGroups({ groups });
  else if (session?.view.groups) showGroups({});
}

/** A level or a number is one of the grouping on screen, which then stays when the fit ends. */
function showGroups(wanted) {
  const grouping = session.scene?.groups.grouping;
  choose({ grouping, level: null, groups: null, ...wanted, unfolded: [], opened: null });
  setProps("job-list-page", { value: 1 });
  if (!wanted.groups) setProps("job-exactly", { value: "" });
}

function click({ target }) {
  const button = target.closest("[data-action], [data-patch], [data-node], [data-pair]");
  if (!button || !session.scene) return;
  const { action, value, patch, node, side, pair } = button.dataset;
  if (action) return ACTIONS[action](value, button);
  if (patch && Number(patch) === session.view.patch) return session.selection.clear();
  if (patch) session.selection.set({ patch: Number(patch) }, true);
  else if (pair) session.selection.set({ pair: JSON.parse(pair) }, true);
  else session.selection.set({ node, side: side ?? null }, true);
  // Below the pictures, or on a narrow screen, they would show the selection unseen.
  const picture =
    session.job.active || session.view.large === "matrix" ? ".job-matrix" : ".job-network";
  if (session.root.querySelector(picture).getBoundingClientRect().top < -100) scrollTo(picture);
}

function point(event) {
  const { target, pointerType } = event;
  if (target === session.viewer.canvas || pointerType === "touch") return;
  const { patch, pair } = target.closest("[data-patch], [data-pair]")?.dataset ?? {};
  session.point(Number(patch) || null, pair ?? null);
}

/** Enter takes the best match, unless the arrows have chosen one. The menu may lag behind. */
async function findBest(field) {
  if (!field.value || document.querySelector("[role=option][data-combobox-selected]")) return;
  const query = { q: field.value, limit: 1, version: session.job.version };
  const [best] = (await json(`${session.path}/nodes`, query)).items;
  if (best) find(JSON.stringify({ node: best.node, side: best.side }));
}

document.addEventListener(
  "keydown",
  (event) => {
    const field = event.key === "Enter" && closest(event, "#job-search");
    if (field) findBest(field).catch(({ message }) => session.trouble(message));
  },
  { capture: true },
);

document.addEventListener("keydown", (event) => {
  if (!session?.root.isConnected || closest(event, "input, textarea, [role=dialog]")) return;
  if (event.key === "Escape") session.selection.clear();
  if (event.key !== "/") return;
  event.preventDefault();
  document.getElementById("job-search").focus();
});

new MutationObserver(() => session?.refresh()).observe(document.documentElement, {
  attributeFilter: ["data-mantine-color-scheme"],
});

new MutationObserver(open).observe(document.body, { childList: true, subtree: true });
open();
