// The server's drawings: of the part in view, and of the whole, which fills in while one moves.

import { both, clamp } from "../geometry.mjs";
import { bitmap, json } from "../requests.mjs";

const MOST_BLOCKS = 400;
const AXES = ["row", "column"];

export class Windows {
  detail = null;
  overview = null;

  constructor(path) {
    this.path = path;
  }

  /** Bring the drawings up to date with the camera and the scene; `arrived` follows each. */
  async load(camera, scene, arrived) {
    const { look } = scene;
    const [ranges, side, zoomed] = [camera.cells, camera.side, camera.zoomed];
    const named = camera.naming.some((share) => share > 0);
    const size = both((axis) => {
      const cells = ranges[axis][1] - ranges[axis][0];
      return clamp(Math.floor(cells * camera.cellSize(axis) + 1e-6), 1, cells);
    });
    const key = JSON.stringify([look, ranges, size, named]);
    if (key !== this.detail?.key) {
      this.detail = { key, scene, ...(await this.#draw(look, ranges, size, named)) };
      if (!zoomed) this.overview = this.detail;
      arrived();
    }
    if (!this.overviewMatches) {
      const small = camera.shape.map((cells) => Math.min(cells, side));
      this.overview = { scene, ...(await this.#draw(look, camera.whole, small, false)) };
      arrived();
    }
  }

  get overviewMatches() {
    return JSON.stringify(this.overview?.scene.look) === JSON.stringify(this.detail.scene.look);
  }

  async #draw(look, ranges, size, named) {
    const { layer, label, level, asked, colours, theme, order, snapshot, version } = look;
    const state = { order, snapshot, version, ...look.numbering };
    const [[row_start, row_end], [column_start, column_end]] = ranges;
    const area = { row_start, row_end, column_start, column_end, ...state };
    const strips = (of) =>
      Promise.all(
        both((axis) => {
          const [start, end] = ranges[axis];
          const query = { axis: AXES[axis], start, end, size: size[axis], theme, ...state };
          return bitmap(`${this.path}/strip.png`, { ...query, ...of });
        }),
      );
    const picture = { ...area, layer, theme, height: size[0], width: size[1], patches: 0 };
    const hasBlocks = level && order !== "file";
    const [image, names, blocks, ...found] = await Promise.all([
      bitmap(`${this.path}/matrix.png`, {
        in_layer: look.in_layer,
        ...picture,
        ...asked,
        tint: Boolean(level) && colours === "communities",
      }),
      named && json(`${this.path}/axes`, area),
      hasBlocks && json(`${this.path}/blocks`, { ...area, ...asked, limit: MOST_BLOCKS }),
      level && strips(asked),
      label && strips({ label }),
    ]);
    return {
      ranges,
      image,
      blocks: hasBlocks ? blocks.items : [],
      strips: found.filter(Boolean),
      names: [names.rows, names.columns],
    };
  }
}
