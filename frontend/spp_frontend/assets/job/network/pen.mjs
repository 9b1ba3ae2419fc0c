// Draws a scene's dots and lines, as the lens stands when the pen is made.

const LARGEST_NODE = 13;
const SMALLEST_DOT = 0.8;
const NEGATIVE = "#e0342b";
const SQUARE = 0.85;
const TURN = 2 * Math.PI;

export class Pen {
  constructor(scene, lens, tokens) {
    this.top = lens.origin[0];
    this.left = lens.origin[1];
    this.height = lens.canvas[0];
    this.width = lens.canvas[1];
    this.scale = lens.scale;
    this.scene = scene;
    this.tokens = tokens;
    // Dots grow more slowly than the zoom, which opens room between them for lines and names.
    const whole = lens.side * (scene.of_communities ? 1 : 0.95);
    const grown = whole * (this.scale / whole) ** 0.7;
    this.dotScale = scene.of_communities ? grown : Math.min(grown, LARGEST_NODE / scene.radius[0]);
  }

  x(dot) {
    return this.left + this.scene.x[dot] * this.scale;
  }

  y(dot) {
    return this.top + this.scene.y[dot] * this.scale;
  }

  radius(dot) {
    return Math.max(SMALLEST_DOT, this.scene.radius[dot] * this.dotScale);
  }

  sees(dot) {
    const [x, y, radius] = [this.x(dot), this.y(dot), this.radius(dot)];
    return x > -radius && y > -radius && x < this.width + radius && y < this.height + radius;
  }

  colour(community) {
    return this.scene.communities[community]?.color ?? this.tokens.muted;
  }

  dotAt([y, x], slack) {
    let [nearest, least] = [null, slack];
    for (let dot = 0; dot < this.scene.x.length; dot++) {
      const gap = Math.hypot(this.x(dot) - x, this.y(dot) - y) - this.radius(dot);
      if (gap < least) [nearest, least] = [dot, gap];
    }
    return nearest;
  }

  /** A shared member is a pie of its communities, outlined; a node without any is hollow. */
  dots(context, dots) {
    const { main, others } = this.scene;
    for (const dot of dots) {
      if (!this.sees(dot)) continue;
      const [x, y, radius] = [this.x(dot), this.y(dot), this.radius(dot)];
      const hollow = main[dot] < 0 && radius > 1.5 && this.scene.communities.length > 0;
      context.fillStyle = hollow ? this.tokens.surface : this.colour(main[dot]);
      if (radius < 1.2) {
        context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
        continue;
      }
      context.fill(this.#shape(dot, radius));
      if (others[dot]) this.#slices(context, dot, radius);
      if (!hollow && !others[dot]) continue;
      context.strokeStyle = hollow ? this.tokens.muted : this.tokens.ink;
      context.lineWidth = Math.min(1.25, radius / 3);
      context.stroke(this.#shape(dot, radius));
    }
  }

  /** A line within a community has its colour, and a negative one is red. A heavy one is thick. */
  lines(context, lines, width, colour = null) {
    const { sources, targets, main, strengths } = this.scene;
    for (const line of lines) {
      const [from, to] = [sources[line], targets[line]];
      const [x0, y0, x1, y1] = [this.x(from), this.y(from), this.x(to), this.y(to)];
      if (Math.max(x0, x1) < 0 || Math.min(x0, x1) > this.width) continue;
      if (Math.max(y0, y1) < 0 || Math.min(y0, y1) > this.height) continue;
      const strength = strengths[line] ?? 0.5;
      const own = strength < 0 ? NEGATIVE : this.colour(main[from] === main[to] ? main[from] : -1);
      context.strokeStyle = colour ?? own;
      context.lineWidth = width * (0.4 + 2.4 * strength ** 2);
      context.beginPath();
      context.moveTo(x0, y0);
      context.lineTo(x1, y1);
      context.stroke();
    }
  }

  arrowhead(context, from, to) {
    context.save();
    context.translate(this.x(to), this.y(to));
    context.rotate(Math.atan2(this.y(from) - this.y(to), this.x(from) - this.x(to)));
    context.translate(this.radius(to) + 0.5, 0);
    context.fill(new Path2D("M0 0L5 2L5 -2Z"));
    context.restore();
  }

  /** Bowed and dashed, so that it is not taken for a link. */
  missingLink(context, from, to, width) {
    const [x0, y0, x1, y1] = [this.x(from), this.y(from), this.x(to), this.y(to)];
    context.beginPath();
    context.moveTo(x0, y0);
    context.quadraticCurveTo((x0 + x1) / 2 + (y1 - y0) / 5, (y0 + y1) / 2 - (x1 - x0) / 5, x1, y1);
    Object.assign(context, { strokeStyle: this.tokens.surface, lineWidth: width + 1.5 });
    context.stroke();
    Object.assign(context, { strokeStyle: this.tokens.ink, lineWidth: width });
    context.setLineDash([4, 3]);
    context.stroke();
    context.setLineDash([]);
  }

  ring(context, dot) {
    Object.assign(context, { strokeStyle: this.tokens.ink, lineWidth: 1.75 });
    context.stroke(this.#shape(dot, this.radius(dot) + 3));
  }

  #shape(dot, radius) {
    const [path, x, y, half] = [new Path2D(), this.x(dot), this.y(dot), SQUARE * radius];
    if (this.scene.squares.has(dot)) path.rect(x - half, y - half, 2 * half, 2 * half);
    else path.arc(x, y, radius, 0, TURN);
    return path;
  }

  #slices(context, dot, radius) {
    const others = this.scene.others[dot];
    const [x, y, angle] = [this.x(dot), this.y(dot), TURN / (others.length + 1)];
    const reach = this.scene.squares.has(dot) ? SQUARE * radius : radius;
    others.forEach((community, place) => {
      context.fillStyle = this.colour(community);
      context.beginPath();
      context.moveTo(x, y);
      context.arc(x, y, reach, place * angle - TURN / 4, (place + 1) * angle - TURN / 4);
      context.fill();
    });
  }
}
