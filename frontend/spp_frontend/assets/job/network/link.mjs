// Keeps the network's picture in step with the page: its level, its selection, its missing links.

import { setProps } from "../bridge.mjs";
import { span } from "../geometry.mjs";
import { coalesced, json } from "../requests.mjs";
import { indexed } from "./scene.mjs";
import { NetworkView } from "./view.mjs";

/** A selection narrower than this share of the view is flown to. */
const SMALL_SHARE = 0.2;
const CLOSEST_FLIGHT = 0.3;

export class NetworkLink {
  #key = null;
  #dotsKey = null;
  #marked = null;
  #reveal = false;

  constructor(session, error) {
    this.session = session;
    this.card = session.root.querySelector(".job-network");
    this.view = new NetworkView(
      this.card.querySelector(".job-stage"),
      session.job.kind === "directed",
      { dot: (dot) => this.#choose(dot), step: (by) => session.selection.step(by) },
    );
    // On its own, so that the matrix and the lists never wait for a layout.
    this.refresh = coalesced(() => this.#refresh(), error);
  }

  /** Bring the next selection into view. */
  reveal() {
    this.#reveal = true;
  }

  point(rank, pair) {
    const { scene } = this.view;
    if (scene) this.view.point(pair ? this.#ends(pair) : rank && scene.dotsOf(rank), Boolean(pair));
  }

  /** The missing links that are listed on screen are drawn too. */
  markMissing() {
    const { root, view } = this.session;
    const list = view.node != null ? "#job-detail" : view.tab === "missing" && "#job-missing";
    const shown = this.view.scene && list && !view.patch && !view.pair;
    const rows = shown ? [...root.querySelectorAll(`${list} [data-pair]`)] : [];
    const pairs = rows.map((row) => this.#ends(JSON.parse(row.dataset.pair)));
    this.view.mark({ missing: pairs.filter((ends) => ends.length === 2) });
  }

  zoomToSelection() {
    const { view } = this;
    const dots = view.marks.members ?? view.marks.ends;
    if (dots.length) view.flyTo(view.camera.around(view.extent(dots), 1.3));
  }

  #ends(pair) {
    const ends = pair.map((name, end) => this.view.scene.dotNamed(name, ["row", "column"][end]));
    return ends.filter((dot) => dot !== undefined);
  }

  #choose(dot) {
    const { scene } = this.view;
    const { selection, job } = this.session;
    if (dot === null) return selection.clear();
    if (scene.of_communities) {
      const { rank } = scene.communities[scene.main[dot]];
      return selection.set({ patch: rank, opened: rank }, true);
    }
    const side = job.kind === "bipartite" ? (scene.squares.has(dot) ? "column" : "row") : null;
    selection.set({ node: scene.names[dot], side }, false);
  }

  async #refresh() {
    const { job, view, path, scene: shared } = this.session;
    // An older scene may name a level that has gone. The newer one is on its way.
    if (job.active || shared?.look.version !== job.version) return;
    const query = { ...shared.look.asked, opened: view.opened };
    await this.#load(query, shared);
    const { scene } = this.view;
    if (!scene) return;
    if (view.node != null || view.pair) {
      const [name, side] = view.pair ? [view.pair[0], "row"] : [view.node, view.side];
      if (
        this.#reveal &&
        scene.dotNamed(name, side) === undefined &&
        (await this.#open(name, side))
      )
        return;
    }
    const marked = JSON.stringify([this.#key, view.patch, view.node, view.side, view.pair]);
    if (marked === this.#marked) return this.markMissing();
    const whole = view.patch === view.opened;
    const members =
      view.patch && !whole
        ? (scene.dotsOf(view.patch) ??
          (await json(`${path}/drawing/members`, { ...query, rank: view.patch }).catch(() => null)))
        : null;
    const node = view.node == null ? [] : [scene.dotNamed(view.node, view.side)];
    const ends = view.pair ? this.#ends(view.pair) : node.filter((dot) => dot !== undefined);
    this.#marked = marked;
    this.view.mark({ members: members?.length ? members : null, ends });
    this.markMissing();
    if (this.#reveal) this.#bringIntoView(members ?? ends, ends.length === 1);
    this.#reveal = false;
  }

  async #load(query, { edition, groups: { grouping, sides } }) {
    const key = JSON.stringify([query, edition]);
    if (key === this.#key) return this.view.sharpen(); // the theme may have changed
    this.card.ariaBusy = true;
    const drawing = await json(`${this.session.path}/drawing`, query)
      .catch((error) => {
        if (!query.opened || error.status > 500) throw error;
        this.session.choose({ opened: null });
      })
      .finally(() => (this.card.ariaBusy = false));
    if (!drawing) return;
    const dotsKey = JSON.stringify([drawing.x.length, drawing.x.slice(0, 9)]);
    this.view.setScene(indexed(drawing), dotsKey === this.#dotsKey);
    [this.#key, this.#dotsKey] = [key, dotsKey];
    const { of_communities, opened, dots_left_out, lines_left_out, others, columns } = drawing;
    const marks = {
      shared: Object.keys(others).length > 0,
      weighted: drawing.strengths.length > 0,
      negative: drawing.strengths.some((strength) => strength < 0),
      unplaced: drawing.communities.length > 0 && drawing.main.includes(-1),
    };
    const facts = { of_communities, opened, dots_left_out, lines_left_out, ...marks };
    setProps("job-drawing", { data: { ...facts, grouping, sides, squares: columns.length > 0 } });
  }

  /** In a large network a node is drawn only within its community, so open that. */
  async #open(name, side) {
    const { session } = this;
    const query = { name, side, missing: 0, ...session.scene.look.numbering };
    const { path } = await json(`${session.path}/node`, query);
    const opened = path.findLast(Boolean)?.rank;
    if (!opened || opened === session.view.opened) return false;
    session.choose({ opened });
    return true;
  }

  #bringIntoView(dots, keepZoom) {
    if (!dots.length) return;
    const { camera } = this.view;
    const extent = this.view.extent(dots);
    const [size, width] = [Math.max(...extent.map(span)), span(camera.ranges[0])];
    const inView = extent.every(
      ([low, high], axis) => low >= camera.ranges[axis][0] && high <= camera.ranges[axis][1],
    );
    if (inView && (keepZoom || size > SMALL_SHARE * width)) return;
    const wanted = keepZoom ? width : Math.max(2.5 * size, CLOSEST_FLIGHT);
    this.session.selection.fly(this.view, camera.around(extent, wanted / size));
  }
}
