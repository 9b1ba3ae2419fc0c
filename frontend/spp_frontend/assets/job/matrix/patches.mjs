// Blocks and patches on the canvas: their shapes, colours and numbers.

import { COMMUNITY_STRIP, STRIP_GAP } from "./axes.mjs";

const SMALLEST_SIDE = 3;
const dye = document.createElement("canvas").getContext("2d");

export const boxOf = (patch) => [
  [patch.row_start, patch.row_end],
  [patch.column_start, patch.column_end],
];
const area = (patch) => (patch.row_end - patch.row_start) * (patch.column_end - patch.column_start);
const largestFirst = (patches) => patches.toSorted((one, other) => area(other) - area(one));
const boxesOf = (patch, mirrored) =>
  patch.ties?.map(boxOf) ??
  (mirrored && !patch.to ? [boxOf(patch), boxOf(patch).reverse()] : [boxOf(patch)]);
/** A block between roles has one for its rows, and another, `to`, for its columns. */
const groupOn = (block, axis) => (axis === 1 && block.to) || block;
export const involves = (shape, rank) => shape.rank === rank || shape.to?.rank === rank;

/** A role is shown by the blocks of its ties. Its own box is the one round them all. */
export function ofTies(role, ties) {
  const edges = ["row_start", "row_end", "column_start", "column_end"].map((edge, at) => [
    edge,
    (at % 2 ? Math.max : Math.min)(...ties.map((tie) => tie[edge])),
  ]);
  return { ...role, ...Object.fromEntries(edges), ties };
}

/** The smallest of the patches that cover a cell. */
export function patchAt(patches, cell, mirrored) {
  const covers = (box) =>
    box.every(([start, end], axis) => start <= cell[axis] && cell[axis] < end);
  return largestFirst(patches).findLast((patch) => boxesOf(patch, mirrored).some(covers));
}

/** A patch that meets its own mirror image shares one outline with it. */
export function outline(camera, patch, mirrored) {
  const path = new Path2D();
  const [[top, bottom], [left, right]] = boxOf(patch);
  if (mirrored && !patch.to && !patch.ties && left < bottom) {
    const upper = [
      [left, left],
      [top, left],
      [top, right],
      [bottom, right],
    ];
    const lower = [
      [bottom, bottom],
      [right, bottom],
      [right, top],
      [left, top],
    ];
    for (const [row, column] of [...upper, ...lower])
      path.lineTo(camera.toPixel(1, column), camera.toPixel(0, row));
    path.closePath();
    return path;
  }
  for (const box of boxesOf(patch, mirrored)) {
    const [x, y, width, height] = camera.rectangle(box);
    path.rect(x, y, Math.max(width, SMALLEST_SIDE), Math.max(height, SMALLEST_SIDE));
  }
  return path;
}

/** Give each link the colour of the smallest patch over it, leaving the background as it is. */
export function dyeLinks(context, camera, patches, mirrored, dark) {
  if (!patches.length) return;
  [dye.canvas.height, dye.canvas.width] = camera.canvas;
  for (const patch of largestFirst(patches)) {
    dye.fillStyle = patch.color;
    dye.fill(outline(camera, patch, mirrored));
  }
  context.save();
  context.globalCompositeOperation = dark ? "darken" : "lighten";
  context.globalAlpha = 0.88;
  context.drawImage(dye.canvas, 0, 0);
  context.restore();
}

export function drawOutline(context, path, colour, width, tint = 0) {
  context.save();
  Object.assign(context, {
    strokeStyle: colour,
    fillStyle: colour,
    lineWidth: width,
    lineJoin: "round",
  });
  context.stroke(path);
  context.globalAlpha = tint;
  if (tint) context.fill(path);
  context.restore();
}

/** The numbers stand in the strips, where they hide nothing; each only if its block has room. */
export function drawNumbers(context, camera, blocks, font) {
  Object.assign(context, { font: `680 10px ${font}`, textAlign: "center", textBaseline: "middle" });
  for (const axis of [0, 1]) {
    const taken = [];
    const edge = camera.origin[1 - axis] - STRIP_GAP - COMMUNITY_STRIP;
    for (const block of blocks) {
      const [start, end] = onStrip(camera, block, axis);
      const { rank, color } = groupOn(block, axis);
      const length = context.measureText(rank).width + 3;
      const [along, across] = axis === 0 ? [11, length - 3] : [length, 11];
      const at = (start + end - along) / 2;
      if (end - start < along || across > COMMUNITY_STRIP) continue;
      if (taken.some(([from, to]) => at < to && at + along > from)) continue;
      taken.push([at, at + along]);
      const [x, y, width, height] =
        axis === 0 ? [edge, at, COMMUNITY_STRIP, along] : [at, edge, along, COMMUNITY_STRIP];
      context.fillStyle = color;
      context.fillRect(x, y, width, height);
      context.fillStyle = inkOn(color);
      context.fillText(rank, x + width / 2, y + height / 2 + 0.5);
    }
  }
}

export function blockOnStrip(blocks, camera, point) {
  const axis = [0, 1].find((axis) => {
    const gap = camera.origin[1 - axis] - point[1 - axis];
    return gap > 0 && gap <= STRIP_GAP + COMMUNITY_STRIP;
  });
  if (axis === undefined) return undefined;
  const found = blocks.findLast((block) => {
    const [start, end] = onStrip(camera, block, axis);
    return start <= point[axis] && point[axis] < end;
  });
  return found && groupOn(found, axis);
}

/** The pixels of a block along an axis, as far as it is in view. */
function onStrip(camera, block, axis) {
  const [start, end] = boxOf(block)[axis].map((at) => camera.toPixel(axis, at));
  return [Math.max(start, camera.origin[axis]), Math.min(end, camera.origin[axis] + camera.side)];
}

/** Black or white, as `.chip` has it in the stylesheet. */
const inkOn = (colour) => `oklch(from ${colour} clamp(0, (0.63 - l) * 999, 1) 0 0)`;
