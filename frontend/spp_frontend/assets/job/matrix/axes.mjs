// What stands beside the matrix: captions, node names, and strips of communities and labels.

import { shortened } from "../stage.mjs";

/** The communities' strip is nearest to the matrix, and wide enough for their numbers. */
export const COMMUNITY_STRIP = 14;
export const STRIP_GAP = 2;
const LABEL_STRIP = 7;
const LONGEST_NAME = 140;
const CAPTIONS = {
  directed: ["Link from", "Link to"],
  undirected: ["Rows", "Columns"],
};

const thicknesses = ({ level, label }) =>
  [level && COMMUNITY_STRIP, label && LABEL_STRIP].filter(Boolean);
export const stripsWidth = (look) =>
  thicknesses(look).reduce((sum, thickness) => sum + thickness + STRIP_GAP, 0);

/** `marked` has, for each axis, the positions whose names stand out. */
export function drawAxes(context, camera, drawings, marked, tokens) {
  const detail = drawings.at(-1);
  for (const axis of [0, 1]) {
    context.save();
    context.beginPath();
    if (axis === 0) context.rect(0, camera.origin[0], camera.origin[1], camera.side);
    else context.rect(camera.origin[1], 0, camera.side, camera.origin[0]);
    context.clip();
    for (const drawing of drawings) drawStrips(context, camera, axis, drawing, detail.scene.look);
    const naming = detail.names[axis] ? camera.naming[axis] : 0;
    context.globalAlpha = Math.min(1, 3 * naming);
    if (naming > 0) drawNames(context, camera, axis, detail, marked[axis], tokens);
    else drawCaption(context, camera, axis, detail.scene, tokens);
    context.restore();
  }
}

/** The gutter that these names need, within reason. */
export function roomForNames(context, camera, names) {
  context.font = `680 12px ${getComputedStyle(context.canvas).fontFamily}`;
  const widest = Math.max(0, ...names.flat().map((name) => context.measureText(name ?? "").width));
  return Math.min(widest + 8, LONGEST_NAME, 0.18 * Math.min(...camera.canvas));
}

function drawStrips(context, camera, axis, { strips, ranges }, look) {
  const [x, y, width, height] = camera.rectangle(ranges);
  let edge = camera.origin[1 - axis];
  thicknesses(look).forEach((thickness, place) => {
    edge -= thickness + STRIP_GAP;
    const strip = strips[place][axis];
    if (axis === 0) context.drawImage(strip, edge, y, thickness, height);
    else context.drawImage(strip, x, edge, width, thickness);
  });
}

function drawNames(context, camera, axis, { names, ranges }, marked, tokens) {
  const size = Math.min(12, camera.cellSize(axis) + 0.5);
  const edge = camera.origin[1 - axis] - camera.strip - 5;
  const room = edge - 2;
  Object.assign(context, { textAlign: axis === 0 ? "right" : "left", textBaseline: "middle" });
  if (axis === 1) context.rotate(-Math.PI / 2);
  names[axis].forEach((name, offset) => {
    const position = ranges[axis][0] + offset;
    const stands = marked.includes(position);
    context.font = `${stands ? 680 : 440} ${size}px ${tokens.font}`;
    context.fillStyle = stands ? tokens.accent : tokens.muted;
    context.fillText(
      shortened(context, name, room),
      axis === 0 ? edge : -edge,
      camera.toPixel(axis, position + 0.5),
    );
  });
}

function drawCaption(context, camera, axis, { picture, groups }, tokens) {
  const [start, end] = camera.cells[axis];
  const number = (value) => value.toLocaleString("en");
  const part = end - start < camera.shape[axis] ? `${number(start + 1)}–${number(end)} of ` : "";
  const captions = CAPTIONS[picture.kind] ?? groups.sides;
  const text = `${captions[axis]}: ${part}${number(camera.shape[axis])} nodes`;
  const middle = camera.origin[axis] + camera.side / 2;
  const edge = camera.origin[1 - axis] - camera.strip - 10;
  Object.assign(context, { font: `11px ${tokens.font}`, fillStyle: tokens.muted, globalAlpha: 1 });
  Object.assign(context, { textAlign: "center", textBaseline: "middle" });
  if (axis === 0) context.rotate(-Math.PI / 2);
  context.fillText(text, axis === 0 ? -middle : middle, edge);
}
