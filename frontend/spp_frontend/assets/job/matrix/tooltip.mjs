// What is known of the pair under the pointer.

import { coalesced, json } from "../requests.mjs";
import { element, showTip, tagLine } from "../tip.mjs";

const MOST_PATCHES = 4;
const ROLES = { diagonal: "A node with itself: left out", unknown: "Unknown: left out of the fit" };

export class Tooltip {
  #wanted = null;

  constructor(box, path) {
    this.box = box;
    this.refresh = coalesced(
      () => this.#fill(path),
      () => this.hide(),
      40,
    );
  }

  show(point, [row, column], { look, picture }) {
    const { order, snapshot, version, in_layer, numbering } = look;
    const query = { row, column, order, snapshot, version, in_layer, ...numbering };
    const same = JSON.stringify(query) === JSON.stringify(this.#wanted?.query);
    this.#wanted = { point, query, kind: picture.kind };
    if (!same) this.refresh();
    else if (!this.box.hidden) showTip(this.box, point);
  }

  /** Over a strip there is no pair, only a community. */
  name(point, community) {
    this.#wanted = null;
    showTip(this.box, point, [tagLine(community)]);
  }

  hide() {
    this.#wanted = null;
    this.box.hidden = true;
  }

  async #fill(path) {
    if (!this.#wanted) return;
    const cell = await json(`${path}/cell`, this.#wanted.query);
    if (!this.#wanted) return;
    showTip(this.box, this.#wanted.point, describe(cell, this.#wanted.kind));
  }
}

function describe(cell, kind) {
  const fact = (label, value) => element("job-fact", element("hint", label), value);
  const absent =
    cell.expected_weight != null && cell.value != null ? "Does not stand out" : "Not linked";
  const link = `${cell.linked ? "Linked" : absent}${cell.value == null ? "" : `: ${cell.value}`}`;
  const parts = [
    element("job-tip-names", `${cell.source} ${kind === "directed" ? "→" : "–"} ${cell.target}`),
    element(
      "",
      ROLES[cell.role] ?? (cell.role === "held-out" ? `${link}, hidden from the fit` : link),
    ),
  ];
  if (cell.probability != null)
    parts.push(fact("Predicted probability", cell.percentages.probability));
  if (cell.expected_count != null)
    parts.push(fact("Expected count", Number(cell.expected_count.toPrecision(3))));
  if (cell.expected_weight != null)
    parts.push(fact("Expected weight", Number(cell.expected_weight.toPrecision(3))));
  if (cell.type != null)
    parts.push(fact("Likeliest type", `${cell.type} (${cell.percentages.type_probability})`));
  if (cell.layer != null && !cell.linked) parts.push(fact("Likeliest layer", cell.layer));
  parts.push(...cell.patches.slice(0, MOST_PATCHES).map(tagLine));
  const more = cell.patches.length - MOST_PATCHES;
  if (more > 0) parts.push(element("hint", `and ${more} more`));
  return parts;
}
