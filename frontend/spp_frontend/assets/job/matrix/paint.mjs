// One frame of the matrix, from back to front.

import { both } from "../geometry.mjs";
import { tokensOf } from "../stage.mjs";
import { drawAxes } from "./axes.mjs";
import { drawNumbers, drawOutline, dyeLinks, involves, outline } from "./patches.mjs";

const GRID_FROM = 6;
const MAP = 84;

export function paint(context, { camera, windows, marks, shapes, pointed, hovered }) {
  const { detail, overview } = windows;
  const { picture, look } = detail.scene;
  const { blocks, coloured, faint } = shapes;
  const tokens = tokensOf(context.canvas);
  const drawings = windows.overviewMatches && overview !== detail ? [overview, detail] : [detail];
  const shape = (patch) => outline(camera, patch, picture.mirrored);
  const plain = look.layer === "links" && (picture.values === "binary" || look.in_layer !== null);
  const selected = marks.selected?.order === look.order ? marks.selected : null;
  const ties = blocks.filter((block) => block.to && involves(block, pointed));
  const lit = ties.length
    ? ties
    : [[...blocks, ...coloured, ...faint, ...detail.blocks].find(({ rank }) => rank === pointed)];

  context.clearRect(0, 0, camera.canvas[1], camera.canvas[0]);
  context.imageSmoothingEnabled = false;
  context.save();
  context.beginPath();
  context.rect(...camera.frame);
  context.clip();
  for (const { image, ranges } of drawings) context.drawImage(image, ...camera.rectangle(ranges));
  if (plain) dyeLinks(context, camera, coloured, picture.mirrored, look.theme === "dark");
  drawGrid(context, camera, picture.background);
  context.globalAlpha = 0.3;
  for (const patch of faint) drawOutline(context, shape(patch), tokens.muted, 0.5);
  context.globalAlpha = 1;
  if (look.colours === "communities") context.setLineDash([4, 2.5]);
  for (const patch of coloured) drawOutline(context, shape(patch), patch.color, 1, 0.04 * +plain);
  context.setLineDash([]);
  for (const block of blocks) drawOutline(context, shape(block), block.color, 1.25, 0.09 * +plain);
  if (selected) veilAround(context, camera, shape(selected), picture.background);
  for (const patch of [selected, ...lit].filter(Boolean)) {
    drawOutline(context, shape(patch), patch.color, 2.25, patch === selected ? 0 : 0.1);
  }
  if (hovered && camera.cellSize(0) >= GRID_FROM)
    drawCross(context, camera, hovered, tokens.accent, 0.08);
  if (marks.cross) drawCross(context, camera, marks.cross, tokens.accent, 0.22);
  if (marks.ring) drawRing(context, camera, marks.cross, tokens.ink, picture.background);
  context.restore();

  Object.assign(context, { strokeStyle: tokens.line, lineWidth: 1 });
  context.strokeRect(
    camera.origin[1] - 0.5,
    camera.origin[0] - 0.5,
    camera.side + 1,
    camera.side + 1,
  );
  drawAxes(
    context,
    camera,
    drawings,
    both((axis) => [hovered?.[axis], marks.cross?.[axis]]),
    tokens,
  );
  drawNumbers(context, camera, detail.blocks, tokens.font);
  if (camera.zoomed && overview) drawMap(context, camera, overview.image, hovered, tokens);
}

function drawGrid(context, camera, colour) {
  if (Math.min(...both((axis) => camera.cellSize(axis))) < GRID_FROM) return;
  const [left, top, side] = camera.frame;
  const [rows, columns] = camera.cells;
  context.fillStyle = colour;
  for (let at = rows[0]; at <= rows[1]; at++)
    context.fillRect(left, Math.round(camera.toPixel(0, at)), side, 1);
  for (let at = columns[0]; at <= columns[1]; at++)
    context.fillRect(Math.round(camera.toPixel(1, at)), top, 1, side);
}

function veilAround(context, camera, path, colour) {
  const outside = new Path2D(path);
  const [left, top, side] = camera.frame;
  outside.rect(left, top, side, side);
  Object.assign(context, { fillStyle: colour, globalAlpha: 0.66 });
  context.fill(outside, "evenodd");
  context.globalAlpha = 1;
}

/** A row and a column, either of which may be missing. Too thin to tint, each becomes a line. */
function drawCross(context, camera, cell, colour, opacity) {
  const [left, top, side] = camera.frame;
  cell.forEach((position, axis) => {
    if (position == null) return;
    const width = Math.max(1.5, camera.cellSize(axis));
    const start = camera.toPixel(axis, position + 0.5) - width / 2;
    Object.assign(context, { fillStyle: colour, globalAlpha: width < 3 ? 0.75 : opacity });
    context.fillRect(...(axis === 0 ? [left, start, side, width] : [start, top, width, side]));
  });
  context.globalAlpha = 1;
}

function drawRing(context, camera, [row, column], colour, background) {
  const ring = new Path2D();
  const radius = Math.max(7, 0.85 * camera.cellSize(0));
  ring.arc(camera.toPixel(1, column + 0.5), camera.toPixel(0, row + 0.5), radius, 0, 2 * Math.PI);
  drawOutline(context, ring, background, 5);
  drawOutline(context, ring, colour, 2);
}

/** The whole matrix in a corner, with the part in view framed. It gives way to the pointer. */
function drawMap(context, camera, image, hovered, tokens) {
  const [x, y] = [camera.origin[1] + 8, camera.origin[0] + camera.side - MAP - 8];
  if (hovered && camera.toPixel(0, hovered[0] + 1) > y && camera.toPixel(1, hovered[1]) < x + MAP)
    return;
  const [rows, columns] = camera.ranges.map((range, axis) =>
    range.map((at) => (at / camera.shape[axis]) * MAP),
  );
  context.save();
  Object.assign(context, { imageSmoothingEnabled: true, imageSmoothingQuality: "high" });
  context.drawImage(image, x, y, MAP, MAP);
  Object.assign(context, { strokeStyle: tokens.muted, lineWidth: 1 });
  context.strokeRect(x - 0.5, y - 0.5, MAP + 1, MAP + 1);
  const view = new Path2D();
  view.rect(
    x + columns[0],
    y + rows[0],
    Math.max(2, columns[1] - columns[0]),
    Math.max(2, rows[1] - rows[0]),
  );
  drawOutline(context, view, tokens.accent, 1.5, 0.2);
  context.restore();
}
