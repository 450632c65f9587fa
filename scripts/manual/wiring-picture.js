// Draws how a board's devices are wired to its platform, as SVG.
import { escapeHtml } from './html.js';
import { wiringOf } from './wiring.js';

const ROW = 22;
const TITLE = 34;
const GAP = 14;
const MARGIN = 10;
const BOX = 128;
const LANE = 12;
/** Room between the boxes for a resistor or a label, besides the lanes. */
const SPAN = 84;
const INK = '#1a212b';
const COLOURS = {
  supply: '#c62828',
  ground: INK,
  clock: '#a66a00',
  data: '#1565c0',
  reply: '#2e7d32',
  select: '#7b3fb8',
};
const OTHER_COLOURS = ['#00838f', '#6d4c41', '#5c6bc0'];

const text = (x, y, words, more = '') =>
  `<text x="${x}" y="${y + 4}" ${more}>${escapeHtml(words)}</text>`;
const wire = (path, colour) =>
  `<path d="${path}" fill="none" stroke="${colour}" stroke-width="2"/>`;
const dot = (x, y, colour) => `<circle cx="${x}" cy="${y}" r="3.5" fill="${colour}"/>`;

function box(x, y, height, fill, [title, subtitle]) {
  const centred = 'text-anchor="middle"';
  return [
    `<rect x="${x}" y="${y}" width="${BOX}" height="${height}" rx="6" fill="${fill}" stroke="#8793a1"/>`,
    text(x + BOX / 2, y + 13, title, `${centred} font-weight="bold"`),
    subtitle ? text(x + BOX / 2, y + 27, subtitle, `${centred} font-size="11"`) : '',
  ].join('');
}

/** Gives each device and pin its height. A net leaves the host level with its first pin. */
function layOut(devices) {
  const nets = new Map();
  let y = MARGIN;
  const boxes = devices.map(({ names, pins }) => {
    const top = y;
    y += TITLE + ROW / 2;
    const rows = pins.map((pin) => {
      const row = { ...pin, y };
      y += ROW;
      if (pin.label) return row;
      const key = JSON.stringify(pin.from ?? pin.source);
      if (nets.has(key)) nets.get(key).rows.push(row);
      else {
        nets.set(key, { ...pin, rows: [row] });
        y += ROW * ((pin.from?.length ?? 1) - 1);
      }
      return row;
    });
    const height = y - top - ROW / 4;
    y = top + height + GAP;
    return { names, rows, top, height };
  });
  return { boxes, nets: [...nets.values()], height: y - GAP + MARGIN };
}

function drawNet({ from = [], role, rows }, index, laneX, right) {
  const left = MARGIN + BOX;
  const colour = COLOURS[role] ?? OTHER_COLOURS[index % OTHER_COLOURS.length];
  const ys = rows.map(({ y }) => y);
  const [first, ...others] = ys;
  // A net between two devices does not reach the host.
  const isHosts = from.length > 0;
  return [
    wire(`M${isHosts ? left : laneX} ${first}H${right}`, colour),
    ...from.map((name, row) => text(left - 8, first + row * ROW, name, 'text-anchor="end"')),
    ...from
      .slice(1)
      .map((_, row) => wire(`M${left} ${first + (row + 1) * ROW}h14V${first}`, colour)),
    from.length > 1 ? dot(left + 14, first, colour) : '',
    ...others.map((y) => wire(`M${laneX} ${first}V${y}H${right}`, colour)),
    ...ys.slice(isHosts ? 0 : 1, -1).map((y) => dot(laneX, y, colour)),
    ...rows
      .filter(({ resistor }) => resistor)
      .map(
        ({ y, resistor }) =>
          `<rect x="${right - 56}" y="${y - 8}" width="46" height="16" fill="#fff" stroke="${colour}" stroke-width="2"/>` +
          text(right - 33, y, resistor, 'text-anchor="middle" font-size="11"'),
      ),
  ].join('');
}

/** The picture of a checked board, or undefined if nothing on it has wires. */
export function wiringPicture(board, options) {
  const { host, devices } = wiringOf(board, options);
  if (devices.length === 0) return undefined;
  const { boxes, nets, height } = layOut(devices);
  const shared = nets.filter(({ rows }) => rows.length > 1);
  const laneX = (net) => MARGIN + BOX + 28 + LANE * shared.indexOf(net);
  const right = MARGIN + BOX + SPAN + (shared.length > 0 ? 20 + LANE * shared.length : 0);
  const width = right + BOX + MARGIN;
  const description = devices
    .map(({ names, pins }) => {
      const wires = pins
        .filter(({ isSource }) => !isSource)
        .map(({ name, from, source, label, resistor }) => {
          const end = from?.join(' and ') ?? label ?? `${source.name} of ${source.device}`;
          return `${name} to ${end}${resistor ? ` through ${resistor}` : ''}`;
        });
      return `${names[0]}: ${wires.join(', ')}.`;
    })
    .join(' ');
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" class="wiring" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" aria-label="${escapeHtml(description)}" font-family="system-ui, sans-serif" font-size="13" fill="${INK}">`,
    `<rect width="${width}" height="${height}" rx="8" fill="#f6f8fa"/>`,
    box(MARGIN, MARGIN, height - 2 * MARGIN, '#e0f2f6', [host]),
    ...nets.map((net, index) => drawNet(net, index, laneX(net), right)),
    ...boxes.flatMap(({ names, rows, top, height }) => [
      box(right, top, height, '#fff', names),
      ...rows.map(
        ({ name, label, role, y }) =>
          text(right + 8, y, name) +
          (label
            ? wire(`M${right} ${y}h-8`, COLOURS[role] ?? INK) +
              text(right - 11, y, label, 'text-anchor="end" font-size="11"')
            : ''),
      ),
    ]),
    '</svg>',
  ].join('\n');
}
