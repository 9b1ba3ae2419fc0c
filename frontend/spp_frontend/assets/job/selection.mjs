// The selected community, patch, node or pair: its marks on the matrix, and bringing it into view.

import { both } from "./geometry.mjs";
import { boxOf, involves, ofTies } from "./matrix/patches.mjs";
import { json } from "./requests.mjs";

export const NOTHING = { patch: null, node: null, side: null, pair: null };
const NEIGHBOURHOOD = 40;
const SMALL_SHARE = 0.07;
const MOST_BLOCKS = 10_000;

export class Selection {
  #unseen = false;
  #row = null;
  #record = null;
  #recordKey = null;
  /** For each picture, the ranges that a selection last took it to. */
  #framed = new Map();

  constructor(session) {
    this.session = session;
  }

  /** With `reveal`, the cameras go there if they must. */
  set(chosen, reveal) {
    const { session } = this;
    if (!session.scene) return;
    const { snapshot } = session.view;
    // Members are known for the last state only, where the same number is another patch.
    const isBlock = (block) => involves(block, chosen.patch);
    if (chosen.patch && snapshot != null && !session.viewer.windows.detail?.blocks.some(isBlock)) {
      return session.trouble("Members are listed for the last state: move the replay to its end.");
    }
    session.root.querySelector("#job-detail").scrollTop = 0;
    this.#unseen = reveal;
    if (reveal) session.network.reveal();
    session.replay.stop();
    session.choose({ ...NOTHING, ...chosen, snapshot: null });
  }

  /** Going back undoes the cameras' own moves, and never the user's. */
  clear() {
    this.session.choose(NOTHING);
    for (const [stage, framed] of this.#framed) {
      const near = (range, axis) =>
        range.every((at, end) => Math.abs(at - framed[axis][end]) < 0.001);
      if (stage.camera.ranges.every(near)) stage.flyTo(stage.camera.whole);
    }
    this.#framed.clear();
  }

  /** The panel may cover the list, so it takes the list's focus, and gives it back. */
  showPanel(shown) {
    const { root } = this.session;
    if (shown === root.hasAttribute("data-selected")) return;
    const [focused, panel] = [document.activeElement, root.querySelector("#job-detail")];
    root.toggleAttribute("data-selected", shown);
    const next = shown
      ? focused.closest(".job-lists") && panel
      : panel.contains(focused) && this.#row;
    this.#row = focused;
    if (next) next.focus({ preventScroll: true });
  }

  /** To the next or previous row of the list. */
  step(by) {
    const { root, view } = this.session;
    const list = view.tab === "patches" ? "#job-patches" : "#job-list";
    const rows = [...root.querySelectorAll(`${list} .job-patch`)];
    const ranks = rows.map((row) => Number(row.dataset.patch));
    const place = ranks.indexOf(view.patch);
    if (ranks.length)
      this.set(
        { patch: ranks.at(place < 0 ? Math.min(by, 0) : (place + by) % ranks.length) },
        true,
      );
  }

  /** Fetch the record of the selected number, which says whether it is a community or a patch. */
  async identify() {
    const { view, path, scene } = this.session;
    const { numbering, version } = scene.look;
    const key = JSON.stringify([view.patch, scene.edition, numbering]);
    if (key === this.#recordKey) return;
    const query = { members: 0, version, ...numbering };
    this.#record =
      view.patch && (await json(`${path}/patches/${view.patch}`, query).catch(() => null));
    this.#recordKey = this.#record && key;
    // A rectangle exists only in the fitted order, and the file's order has no blocks either.
    const hidden = view.order === "file" || (this.isPatch && view.order === "communities");
    if (this.#record && this.#unseen && hidden) this.session.choose({ order: null });
  }

  get isPatch() {
    return this.#record?.levels.length === 0;
  }

  /** Nodes move while the fit runs, so their places are asked for with every scene. */
  async locate() {
    const { view, viewer } = this.session;
    const [cross, selected] = await Promise.all([this.#cross(), this.#shape()]).catch(() => []);
    if (view !== this.session.view) return;
    viewer.mark({ cross, selected, ring: Boolean(view.pair && cross) });
    if (this.#unseen && viewer.ready) this.#reveal();
    this.#unseen = false;
  }

  zoomTo() {
    const { viewer, network } = this.session;
    const { selected } = viewer.marks;
    if (selected && viewer.ready) this.fly(viewer, viewer.camera.around(boxOf(selected), 1.15));
    network.zoomToSelection();
  }

  fly(stage, ranges) {
    this.#framed.set(stage, ranges);
    stage.flyTo(ranges);
  }

  async #cross() {
    const { view, path, order, scene } = this.session;
    const { version, numbering } = scene.look;
    const place = async (name, side) => {
      const found = await json(`${path}/places`, { name, side, order, version, ...numbering });
      return [found.row, found.column];
    };
    if (!view.pair) return view.node == null ? null : place(view.node, view.side);
    const ends = await Promise.all(both((axis) => place(view.pair[axis], ["row", "column"][axis])));
    return both((axis) => ends[axis][axis]);
  }

  /** A community is its block, a role its ties, and a patch its rectangle in the fitted order. */
  async #shape() {
    const { path, order, scene } = this.session;
    const patch = this.#record;
    const isRole = patch?.type === "role";
    if (patch && !isRole && order === "fitted") return { ...patch, ...patch.block, order };
    if (!patch || this.isPatch || order === "file") return null;
    const { numbering } = scene.look;
    const level = patch.levels.includes(scene.look.level) ? scene.look.level : patch.levels[0];
    const query = { ...numbering, level: numbering.groups ? null : level, order };
    const { items } = await json(`${path}/blocks`, { ...query, limit: MOST_BLOCKS });
    const own = items.filter((block) => involves(block, patch.rank));
    return own.length ? { ...(isRole ? ofTies(patch, own) : own[0]), order } : null;
  }

  #reveal() {
    const { viewer, view } = this.session;
    const { camera } = viewer;
    const { selected, cross } = viewer.marks;
    const fly = (ranges) => this.fly(viewer, ranges);
    if (selected) {
      const box = boxOf(selected);
      const inView = box.every(
        ([start, end], axis) => start >= camera.ranges[axis][0] && end <= camera.ranges[axis][1],
      );
      const small = Math.max(...camera.rectangle(box).slice(2)) < SMALL_SHARE * camera.side;
      if (small || !inView) fly(camera.around(box, 2.5));
    } else if (cross?.every((at) => at != null)) {
      const cell = cross.map((at) => [at, at + 1]);
      if (view.pair) fly(camera.around(cell, NEIGHBOURHOOD));
      else if (camera.zoomed) fly(camera.around(cell, camera.side / camera.cellSize(0)));
    } else if (cross) fly(camera.whole);
  }
}
