// The radial layout. Each node is held to a band of an ellipse by its role: central keywords to
// the middle, marginal ones to the rim, connectors between. Within the bands, hop counts give
// the shape, and seeded annealing removes overlaps and crossings and makes room for edge labels.

/** The ellipses' width and height, for a radius of 1. On a phone they stand upright. */
const STRETCH = matchMedia("(max-width: 600px)").matches
  ? { x: 0.5, y: 0.95 }
  : { x: 1, y: 1 / 1.42 };
/** The weights in a layout's cost. `near` spreads all nodes, and `bunched` those on the rim. */
const COST = {
  overlap: 60,
  throughNode: 28,
  crossing: 10,
  narrowAngle: 8,
  backwards: 3,
  cramped: 0.5,
  length: 0.00004,
  near: 20000,
  bunched: 14,
};
const NARROW_COSINE = Math.cos(0.42);
const LABEL_MARGINS = 60;
/** With room for a label between two central keywords. */
const SMALLEST_CORE = 156;
const NODE_GAP = 10;
const HOP_LENGTH = 130;
const STARTS = 6;
const TURNS_A_NODE = 70;
const MOVES_A_TURN = 8;
const STRESS_ROUNDS = 24;

/** Give each node {w, h, role, isCentre} an x and a y. Returns the ellipses' radii. */
function layOut(nodes, links, isRadial) {
  const radii = chooseRadii(nodes, links);
  for (const node of nodes) {
    node.band = isRadial ? bandOf(node, radii) : [0, radii.rim];
    node.links = links.filter((link) => link.a === node || link.b === node);
  }
  const random = seededRandom();
  const pairs = pairsWithHops(nodes);
  const keepBest = (attempts, attempt) => {
    let best = { cost: Infinity };
    for (let count = 0; count < attempts; count++) {
      attempt();
      const cost = nodes.reduce((sum, node) => sum + costOf(node, nodes, links), 0);
      if (cost < best.cost) best = { cost, places: nodes.map(({ x, y }) => ({ x, y })) };
    }
    nodes.forEach((node, at) => Object.assign(node, best.places[at]));
  };
  // Small drawings are cheap enough to anneal several times.
  keepBest(clamp(Math.floor(48 / nodes.length), 1, 4), () => {
    keepBest(STARTS, () => spreadByHops(nodes, pairs, radii.rim, random));
    anneal(nodes, links, radii.rim, random);
  });
  return radii;
}

const isInCore = (node) => node.role === "central" || (node.isCentre && node.role === "connector");

function chooseRadii(nodes, links) {
  const inCore = nodes.filter(isInCore).length;
  const core = inCore === 1 ? 78 : Math.max(SMALLEST_CORE, 86 * Math.sqrt(inCore));
  const hasMiddle = nodes.some((node) => !isInCore(node) && node.role === "connector");
  const hasRim = nodes.some((node) => node.role === "marginal");
  const roomy = 80 * Math.sqrt(nodes.length + links.length / 6);
  const rim = Math.max(roomy, core + (hasRim ? 125 : 0) + (hasMiddle ? 45 : 0));
  return { core, rim, inCore, hasRim, crowded: nodes.length > 24 };
}

function bandOf(node, { core, rim, inCore, hasRim, crowded }) {
  if (isInCore(node)) return [0, inCore === 1 ? 0 : core - 38];
  if (node.role === "marginal") return [crowded ? 0.92 * rim : rim, rim];
  return [core + 26, hasRim ? Math.max(core + 26, 0.83 * rim) : rim];
}

function seededRandom() {
  let state = 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

function place(node, x, y) {
  const distance = Math.sqrt((x / STRETCH.x) ** 2 + (y / STRETCH.y) ** 2);
  const radius = clamp(distance, node.band[0], node.band[1]);
  node.x = distance ? (x * radius) / distance : radius * STRETCH.x;
  node.y = distance ? (y * radius) / distance : 0;
}

const otherEnd = (link, node) => (link.a === node ? link.b : link.a);

function pairsWithHops(nodes) {
  return nodes.flatMap((a, at) => {
    const hopsTo = new Map([[a, 0]]);
    for (const [node, hops] of hopsTo) {
      for (const link of node.links) {
        if (!hopsTo.has(otherEnd(link, node))) hopsTo.set(otherEnd(link, node), hops + 1);
      }
    }
    return nodes.slice(0, at).map((b) => ({ a, b, hops: hopsTo.get(b) ?? nodes.length }));
  });
}

/** The overall shape: distances follow hop counts (stress, by stochastic gradient descent). */
function spreadByHops(nodes, pairs, reach, random) {
  const longest = pairs.reduce((most, pair) => Math.max(most, pair.hops), 1);
  const unit = Math.max(HOP_LENGTH, (1.6 * reach) / longest);
  for (const node of nodes) place(node, (random() - 0.5) * reach, (random() - 0.5) * reach);
  for (let round = 1; round <= STRESS_ROUNDS; round++) {
    const rate = longest ** 2 * (0.05 / longest ** 2) ** (round / STRESS_ROUNDS);
    for (let count = 0; count < pairs.length; count++) {
      const { a, b, hops } = pairs[Math.floor(random() * pairs.length)];
      const dx = a.x - b.x;
      const dy = a.y - b.y;
      const distance = Math.sqrt(dx * dx + dy * dy) || 1;
      const pull = (Math.min(1, rate / (hops * hops)) * (distance - hops * unit)) / (2 * distance);
      a.x -= pull * dx;
      a.y -= pull * dy;
      b.x += pull * dx;
      b.y += pull * dy;
    }
    for (const node of nodes) place(node, node.x, node.y);
  }
}

function anneal(nodes, links, reach, random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const turns = Math.min(TURNS_A_NODE * nodes.length, 4e7 / (nodes.length + links.length) ** 2);
  const cost = (node, limit) => costOf(node, nodes, links, limit);
  for (let turn = 0; turn < turns; turn++) {
    const heat = 1 - turn / turns;
    const tolerance = () => -12 * heat * heat * Math.log(random());
    const node = pick(nodes);
    let current = cost(node);
    for (let move = 0; move < MOVES_A_TURN; move++) {
      const { x, y } = node;
      const isLeap = node.links.length > 0 && random() < 0.15;
      const from = isLeap ? otherEnd(pick(node.links), node) : node;
      const stride = reach * (isLeap ? 1 : random() * (0.12 + heat));
      place(node, from.x + (random() - 0.5) * stride, from.y + (random() - 0.5) * stride);
      const allowed = current + tolerance();
      const changed = cost(node, allowed);
      if (changed <= allowed) current = changed;
      else [node.x, node.y] = [x, y];
    }
    const partner = pick(nodes);
    if (partner.band[0] !== node.band[0] || partner.band[1] !== node.band[1]) continue;
    const allowed = current + cost(partner) + tolerance();
    swapPlaces(node, partner);
    const own = cost(node, allowed);
    if (own + cost(partner, allowed - own) > allowed) swapPlaces(node, partner);
  }
}

function swapPlaces(a, b) {
  [a.x, a.y, b.x, b.y] = [b.x, b.y, a.x, a.y];
}

/** The part of the layout's cost that depends on this node. Adding stops once it passes `limit`. */
function costOf(node, nodes, links, limit = Infinity) {
  let cost = 0;
  for (const other of nodes) {
    if (other === node) continue;
    const dx = Math.abs(node.x - other.x);
    const dy = Math.abs(node.y - other.y);
    const depth = overlap(node, other) + NODE_GAP;
    if (depth > 0) cost += COST.overlap * (1 + depth / 10);
    cost += COST.near / (dx * dx + 2 * dy * dy + 2000);
    if (node.band[0] > 0 && node.role === "marginal" && other.role === "marginal") {
      const closeness = 1 - Math.sqrt(dx * dx + 2 * dy * dy) / (2 * node.band[1]);
      cost += COST.bunched * closeness * closeness;
    }
  }
  if (cost > limit) return cost;
  for (const link of links) {
    if (link.a !== node && link.b !== node && cutsThrough(link, node)) cost += COST.throughNode;
  }
  for (const link of node.links) {
    if (cost > limit) break;
    cost += linkCost(link, nodes, links);
  }
  return cost;
}

function linkCost(link, nodes, links) {
  const { a, b } = link;
  const length = Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
  const free = length * (1 - exitShare(a, b) - exitShare(b, a));
  const { label } = link;
  const covered = label
    ? length * Math.min(label.w / Math.abs(a.x - b.x), label.h / Math.abs(a.y - b.y), 9)
    : 0;
  let cost =
    COST.length * length * length + COST.cramped * Math.max(0, covered + LABEL_MARGINS - free);
  // A quoted label reads as a sentence, from left to right or downward.
  if (link.kind === "text") cost += COST.backwards * Math.max(0, (a.x - b.x + a.y - b.y) / length);
  for (const node of nodes) {
    if (node !== a && node !== b && cutsThrough(link, node)) cost += COST.throughNode;
  }
  for (const other of a.links) if (other !== link) cost += angleCost(a, b, otherEnd(other, a));
  for (const other of b.links) if (other !== link) cost += angleCost(b, a, otherEnd(other, b));
  for (const other of links) {
    if (side(a, b, other.a) * side(a, b, other.b) >= 0) continue;
    if (side(other.a, other.b, a) * side(other.a, other.b, b) < 0) cost += COST.crossing;
  }
  return cost;
}

/** The cost of two edges that leave a node at so narrow an angle that their labels collide. */
function angleCost(corner, p, q) {
  const px = p.x - corner.x;
  const py = p.y - corner.y;
  const qx = q.x - corner.x;
  const qy = q.y - corner.y;
  const cosine = (px * qx + py * qy) / Math.sqrt((px * px + py * py) * (qx * qx + qy * qy));
  return cosine > NARROW_COSINE
    ? (COST.narrowAngle * (cosine - NARROW_COSINE)) / (1 - NARROW_COSINE)
    : 0;
}

/** The share of the line from the node to `target` that lies inside the node's box. */
function exitShare(node, target, margin = 0) {
  const across = (node.w / 2 + margin) / Math.abs(target.x - node.x);
  return Math.min(across, (node.h / 2 + margin) / Math.abs(target.y - node.y), 1);
}

/** How deep two boxes lie in each other. It is negative if they are apart. */
const overlap = (p, q) =>
  Math.min((p.w + q.w) / 2 - Math.abs(p.x - q.x), (p.h + q.h) / 2 - Math.abs(p.y - q.y));

const side = (a, b, point) => (b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x);

function cutsThrough({ a, b }, node, margin = 7) {
  const w = node.w / 2 + margin;
  const h = node.h / 2 + margin;
  if (Math.min(a.x, b.x) > node.x + w || Math.max(a.x, b.x) < node.x - w) return false;
  if (Math.min(a.y, b.y) > node.y + h || Math.max(a.y, b.y) < node.y - h) return false;
  return Math.abs(side(a, b, node)) < Math.abs(b.x - a.x) * h + Math.abs(b.y - a.y) * w;
}
