// One open job page. It owns the view, keeps that in the address, and tells Dash what to list.

import { colourScheme, keepInAddress } from "../page.mjs";
import { publisher, setProps } from "./bridge.mjs";
import { shownGroups } from "./groups.mjs";
import { Viewer } from "./matrix/viewer.mjs";
import { NetworkLink } from "./network/link.mjs";
import { Replay } from "./replay.mjs";
import { coalesced, json, pause } from "./requests.mjs";
import { Selection } from "./selection.mjs";
import { follow, NO_ANSWER, RETRY } from "./stream.mjs";

const MOST_PATCHES = 400;
const MOST_BRIDGES = 24;
const LIVE_REST = 600;
const HEAD_START = 1000;

export class Session {
  scene = null;
  /** What the menus of labels and orders were last set to: their echo is no choice. */
  label = null;
  order = "fitted";
  #stopFollowing = null;
  #pointedPair = null;
  #edits = 0;
  #retry = 0;

  /** `view` and `defaults` have the fields of `PageState` in job/view.py. */
  constructor(root, { job, view, defaults }) {
    this.root = root;
    this.job = job;
    this.view = view;
    this.defaults = defaults;
    this.path = `/jobs/${job.id}`;
    this.publish = {
      job: publisher("job-record", root, "job-progress", 250),
      picture: publisher("job-picture", root, "job-legend", 0),
      look: publisher("job-look", root, "job-files", 500),
      list: publisher("job-listed", root, "job-list", 150),
      patches: publisher("job-patches-listed", root, "job-patches", 150),
      table: publisher("job-table", root, "job-rows", 0),
      agreement: publisher("job-compared", root, "job-agreement", 0),
      selection: publisher("job-selection", root, "job-panel", 0),
      shown: publisher("job-shown", root, "job-role-links", 0),
      trace: publisher("job-tick", root, "job-score", 1500),
      outcome: publisher("job-outcome", root, "job-curves", 0),
    };
    const error = (fault) => this.#fail(fault);
    this.replay = new Replay(this);
    this.selection = new Selection(this);
    this.viewer = new Viewer(root.querySelector(".job-matrix .job-stage"), this.path, {
      select: (chosen) => (chosen ? this.selection.set(chosen, false) : this.selection.clear()),
      step: (by) => this.selection.step(by),
      point: (rank) => this.point(rank),
      move: coalesced(async () => this.#keepAddress(), error, 200),
      error,
    });
    this.network = new NetworkLink(this, error);
    this.refresh = coalesced(() => this.#refresh(), error);
    this.refreshLive = coalesced(this.refresh, error, LIVE_REST);
    root.dataset.large = view.large ?? "";
    this.hear(job);
  }

  /** News of the job, from the stream or from a button. */
  hear(job) {
    if (job.version < this.job.version || !this.root.isConnected) return;
    this.job = job;
    const { active } = job;
    this.root.dataset.status = job.status;
    this.root.dataset.active = active;
    document.title = `${job.name} · SPP Explorer`;
    if (active) this.#firstPicture().then(() => this.publish.job(this.job));
    else this.publish.job(job);
    if (!active) this.#stopFollowing = this.#stopFollowing?.();
    else
      this.#stopFollowing ??= follow(
        this.path,
        (news) => this.hear(news),
        (text) => this.trouble(text),
      );
    if (job.n_patches == null) return;
    if (active && this.view.snapshot != null) this.choose({ snapshot: null });
    this.refreshLive();
  }

  choose(changes) {
    const changed = Object.entries(changes).filter(([name, value]) => value !== this.view[name]);
    if (!changed.length) return;
    this.view = { ...this.view, ...changes };
    if ("tab" in changes) setProps("job-tab", { value: changes.tab });
    this.root.dataset.large = this.view.large ?? "";
    this.#keepAddress();
    this.refresh();
  }

  renamed() {
    this.#edits++;
    this.refresh();
  }

  /** The pointer is on a community or a missing link, in any view: all of them show it. */
  point(rank, pair = null) {
    if (rank === this.viewer.pointed && pair === this.#pointedPair) return;
    this.#pointedPair = pair;
    this.viewer.point(rank);
    this.network.point(rank, pair && JSON.parse(pair));
    this.markRows();
  }

  trouble(text) {
    const banner = this.root.querySelector(".job-trouble");
    banner.textContent = text;
    banner.hidden = !text;
  }

  markRows() {
    for (const row of this.root.querySelectorAll(".job-patch")) {
      const rank = Number(row.dataset.patch);
      row.ariaPressed = rank === this.view.patch;
      row.classList.toggle("pointed", rank === this.viewer.pointed);
    }
  }

  close() {
    this.#stopFollowing?.();
    this.viewer.close();
    this.network.view.close();
  }

  /** A server that is away, or still starting, is asked again. */
  #fail({ status, message, name }) {
    const away = name === "TypeError" && !status;
    this.trouble(away ? NO_ANSWER : message);
    clearTimeout(this.#retry);
    if (away || status > 500) this.#retry = setTimeout(this.refresh, RETRY);
  }

  async #refresh() {
    if (this.job.n_patches == null || !this.root.isConnected) return;
    const { job, viewer } = this;
    const before = this.scene?.look.numbering;
    const scene = await this.#loadScene();
    if (before && JSON.stringify(before) !== JSON.stringify(scene.look.numbering))
      this.choose({ patch: null, unfolded: [], opened: null });
    await this.selection.identify();
    const { view } = this;
    const labels = Object.keys(scene.picture.labels);
    const label = labels.includes(view.label) ? view.label : (labels[0] ?? null);
    this.label = view.strips ? label : null;
    const ofPatches = view.tab === "patches" || view.snapshot != null || this.selection.isPatch;
    this.order = view.order ?? (ofPatches ? "fitted" : scene.picture.clearest_order);
    setProps("job-order", { value: this.order });
    const colours = this.#colours();
    const look = {
      ...scene.look,
      colours,
      layer: view.layer,
      in_layer: scene.picture.layer_names.includes(view.in_layer) ? view.in_layer : null,
      order: this.order,
      label: this.label,
    };
    this.trouble(null);
    viewer.setScene({ ...scene, look }, view.window);
    await this.#firstPicture();
    this.#tellDash(job, look, label);
    this.network.refresh();
    await this.selection.locate();
  }

  /** The header, the lists, the charts and the network would hold it up. */
  async #firstPicture() {
    if (!this.viewer.ready) await Promise.race([this.viewer.painted, pause(HEAD_START)]);
  }

  /** What the matrix gives colour to. A user who has chosen a level wants its groups. */
  #colours() {
    const { view, scene } = this;
    if (this.order !== "fitted") return "communities";
    if (view.tab === "patches") return "all patches";
    const asked = scene.look.level && (view.level || view.groups);
    return scene.picture.patches_lead && !asked ? "strongest patches" : "communities";
  }

  /** Each store gets only what its listener shows, since Dash redraws on any change. */
  #tellDash(job, { layer, in_layer, order, label, level, asked, colours }, compared) {
    const { publish, root, view } = this;
    const { picture, groups, bridges, edition } = this.scene;
    const { grouping, offered, reason, levels, shown, exact, note, sides } = groups;
    const { patch, node, side, pair, unfolded, sort, descending, only } = view;
    const selected = Boolean(patch || pair || node != null);
    const result = { grouping, level, exact, asked, sides, edition };
    publish.selection(selected ? { patch, node, side, pair, ended: !job.active, ...result } : null);
    const inBlocks = Boolean(level) && colours === "communities";
    const alone = layer === "links" && in_layer !== null;
    const tinted = inBlocks && layer === "links" && (alone || picture.values === "binary");
    const swatches = [{ label: "link", color: "var(--ink)" }];
    const legend = alone ? { title: "Links", ramp: false, swatches } : picture.layers[layer];
    const { labels, layer_names } = picture;
    const marks = { grouping, order, tinted, bridges: inBlocks && bridges.length > 0 };
    publish.picture({ legend, labels, label, layer_names, in_layer, ...marks });
    publish.list({ offered, reason, levels, shown, note, unfolded, active: job.active, ...result });
    if (view.tab === "patches") publish.patches(result);
    publish.trace(job.version);
    publish.outcome(job.active ? null : job.seconds);
    const ended = (data) => (job.active ? null : { label: compared, ...data, ...result });
    publish.shown(job.active ? null : { theme: colourScheme(), ...result });
    publish.table(ended({ sort, descending, only }));
    publish.agreement(ended({ labels: Object.keys(picture.labels), levels }));
    if (view.downloads) publish.look({ figure: { layer, in_layer, order, label }, asked });
    this.replay.offer(picture.snapshots);
    this.selection.showPanel(selected);
    root.dataset.order = order;
    this.markRows();
  }

  async #loadScene() {
    const { path, view, job } = this;
    const { snapshot } = view;
    const { version } = job;
    const [theme, edition] = [colourScheme(), `${version}.${this.#edits}`];
    const get = (route, query) => json(`${path}/${route}`, { ...query, version });
    const key = JSON.stringify([theme, snapshot, edition, view.grouping, view.level, view.groups]);
    if (key === this.scene?.key) return this.scene;
    const groups = await shownGroups(get, view, job);
    const { level, asked, numbering } = groups;
    const state = { snapshot, ...numbering };
    const [picture, patches, bridges] = await Promise.all([
      get("picture", { theme, ...numbering }),
      get("patches", { ...state, limit: MOST_PATCHES }),
      get("patches", { ...state, type: "bridge", featured: true, limit: MOST_BRIDGES }),
    ]);
    return (this.scene = {
      key,
      edition,
      picture,
      groups,
      look: { theme, snapshot, level, asked, numbering, version },
      patches: patches.items.filter(({ rate }) => rate > 0 || !picture.has_patches),
      bridges: groups.grouping === "roles" ? [] : bridges.items,
    });
  }

  #keepAddress() {
    if (!this.root.isConnected) return;
    const { camera, ready } = this.viewer;
    const { pair, unfolded, ...view } = this.view;
    if (ready)
      view.window = camera.zoomed ? camera.ranges.flat().map((at) => Number(at.toFixed(1))) : null;
    const given = Object.entries(view).map(([name, value]) => [
      name,
      value === this.defaults[name] ? null : value,
    ]);
    keepInAddress({ ...Object.fromEntries(given), source: pair?.[0], target: pair?.[1] });
  }
}
