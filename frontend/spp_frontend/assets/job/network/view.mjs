// The zoomable network. It draws the scene that it is given, and knows nothing of Dash.

import { both } from "../geometry.mjs";
import { Stage, tokensOf } from "../stage.mjs";
import { counted, element, showTip, tagLine } from "../tip.mjs";
import { Lens } from "./lens.mjs";
import { drawNames } from "./names.mjs";
import { Pen } from "./pen.mjs";
import { drawSheet, laySheet } from "./sheet.mjs";

const REST_MS = 70;
const VEIL = 0.8;
const MOST_LIT_LINES = 2500;

export class NetworkView extends Stage {
  scene = null;
  /** Lists of dots: the selection's `members`, its `ends`, and the pairs of `missing` links. */
  marks = { members: null, ends: [], missing: [] };
  #pointed = null;
  #pointedPair = false;
  #hovered = null;
  #sheet = null;
  #wholeSheet = null;
  #timer = 0;

  constructor(stage, directed, tell) {
    super(stage, new Lens(), tell);
    this.directed = directed;
    this.tip = stage.querySelector(".job-tip");
  }

  get ready() {
    return Boolean(this.#sheet);
  }

  /** The old picture stays until the new one is drawn, unless it shows other dots. */
  setScene(scene, sameDots) {
    this.scene = scene;
    this.#hovered = this.#pointed = null;
    this.#pointedPair = false;
    if (!sameDots) {
      this.#sheet = this.#wholeSheet = null;
      this.marks = { members: null, ends: [], missing: [] };
      this.camera.show(this.camera.whole);
    }
    this.sharpen();
  }

  mark(changes) {
    Object.assign(this.marks, changes);
    this.redraw();
  }

  /** Light up these dots for as long as the pointer is on their row or block. */
  point(dots, isPair) {
    this.#pointedPair = isPair && dots.length === 2;
    this.#pointed = dots?.length ? dots : null;
    this.redraw();
  }

  /** The ranges that these dots span. */
  extent(dots) {
    const { x, y, radius } = this.scene;
    return both((axis) =>
      dots.reduce(
        ([low, high], dot) => {
          const at = [y, x][axis][dot];
          return [Math.min(low, at - radius[dot]), Math.max(high, at + radius[dot])];
        },
        [Infinity, -Infinity],
      ),
    );
  }

  hover(point) {
    const dot = point && this.#pen().dotAt(point, 3);
    this.#hovered = dot;
    if (dot === null) this.tip.hidden = true;
    else showTip(this.tip, point, this.#describe(dot));
    this.canvas.style.cursor = dot !== null ? "pointer" : this.camera.zoomed ? "grab" : "";
    this.redraw();
  }

  click(point) {
    this.tell.dot(this.#pen().dotAt(point, 8));
  }

  sharpen() {
    clearTimeout(this.#timer);
    if (!this.scene || this.camera.side === 1) return;
    const timer = (this.#timer = setTimeout(async () => {
      const zoomed = this.camera.zoomed;
      const sheet = await drawSheet(this.#pen(), () => timer === this.#timer);
      if (!sheet) return;
      this.#sheet = sheet;
      if (!zoomed || this.#wholeSheet?.pen.scene !== this.scene) this.#wholeSheet = sheet;
      this.redraw();
    }, REST_MS));
  }

  paint() {
    const [context, pen] = [this.canvas.getContext("2d"), this.#pen()];
    const { scene, marks } = this;
    context.clearRect(0, 0, pen.width, pen.height);
    for (const sheet of new Set([this.#wholeSheet, this.#sheet])) laySheet(context, sheet, pen);

    const hovered = this.#hovered === null ? [] : [this.#hovered];
    const { lit, lines } = this.#lit();
    if (lit) {
      Object.assign(context, { fillStyle: pen.tokens.surface, globalAlpha: VEIL });
      context.fillRect(0, 0, pen.width, pen.height);
      context.globalAlpha = Math.min(0.6, 8 / Math.sqrt(lines.length + 1));
      pen.lines(context, lines, 0.8);
    }
    context.globalAlpha = 0.45;
    for (const dot of hovered) pen.lines(context, scene.linesOf(dot), 0.7, pen.tokens.ink);
    Object.assign(context, { globalAlpha: 1, fillStyle: pen.tokens.muted });
    for (const line of this.directed && marks.ends.length && !this.#pointed ? lines : [])
      pen.arrowhead(context, scene.sources[line], scene.targets[line]);
    for (const [from, to] of this.#pointed ? [] : marks.missing)
      pen.missingLink(context, from, to, 1.25);
    if (marks.ends.length === 2) pen.missingLink(context, marks.ends[0], marks.ends[1], 2.25);
    if (this.#pointedPair) pen.missingLink(context, this.#pointed[0], this.#pointed[1], 2.25);
    pen.dots(context, new Set([...(lit ?? []), ...hovered]));
    for (const dot of [...marks.ends, ...hovered]) pen.ring(context, dot);

    const named = lit ? scene.naming.filter((dot) => lit.has(dot)) : scene.naming;
    const boxes = drawNames(context, pen, named, marks.ends);
    Object.assign(this.canvas.dataset, {
      dots: scene.names.length,
      lit: lit?.size ?? 0,
      missing: marks.missing.length,
      names: JSON.stringify(boxes),
    });
  }

  close() {
    super.close();
    clearTimeout(this.#timer);
    this.scene = this.#sheet = null;
  }

  #pen() {
    return new Pen(this.scene, this.camera, tokensOf(this.canvas));
  }

  /** A community's members with the lines among them, or a node with its neighbours. */
  #lit() {
    const { scene, marks } = this;
    const members = this.#pointed ?? marks.members;
    const ends = (line) => [scene.sources[line], scene.targets[line]];
    if (members) {
      const lit = new Set(members);
      const few = members.reduce((sum, dot) => sum + scene.size[dot], 0) < 4 * MOST_LIT_LINES;
      const lines = few ? [...new Set(members.flatMap((dot) => scene.linesOf(dot)))] : [];
      return { lit, lines: lines.filter((line) => ends(line).every((dot) => lit.has(dot))) };
    }
    const lines = marks.ends.flatMap((dot) => scene.linesOf(dot));
    const lit = new Set([...marks.ends, ...lines.flatMap(ends), ...marks.missing.flat()]);
    return { lit: lit.size ? lit : null, lines: lines.slice(0, MOST_LIT_LINES) };
  }

  #describe(dot) {
    const { names, size, main, others, communities, of_communities: grouped } = this.scene;
    const tags = [main[dot], ...(others[dot] ?? [])].filter((at) => at >= 0);
    const lines = tags.map((at) => tagLine(communities[at]));
    if (grouped)
      return [...lines, element("hint", `${counted(size[dot], "node")}. Click to open.`)];
    const links = counted(size[dot], "link");
    return [
      element("job-tip-names", names[dot]),
      element("hint", tags.length ? links : `${links}, unplaced`),
      ...lines,
    ];
  }
}
