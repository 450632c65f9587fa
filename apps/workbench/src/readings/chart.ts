import { h, svg } from '../ui/dom.js';
import { type View, watch } from '../ui/view.js';
import type { Point, Series } from './readings.js';

const HEIGHT_PX = 72;
const MARGIN_PX = 7;
const FOOT_PX = 14;
/** The width of the scale. */
const GUTTER_PX = 52;

const shown = (value: number, digits = 6): string => String(Number(value.toPrecision(digits)));

/** The least and most of the values, moved apart if they are the same. */
function rangeOf(points: readonly Point[]): [number, number] {
  const values = points.flatMap((point) => point.values);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return least < most ? [least, most] : [least - 1, most + 1];
}

/** A line that breaks where a reading failed, and keeps the peaks of points that share a pixel. */
export function pathOf(points: readonly (readonly [x: number, y: number | undefined])[]): string {
  let path = '';
  let joined = false;
  for (let i = 0; i < points.length;) {
    const [x, y] = points[i++] ?? [0, undefined];
    if (y !== undefined) {
      const ys = [y];
      for (let next = points[i]; next?.[0] === x && next[1] !== undefined; next = points[++i])
        ys.push(next[1]);
      // With round caps, a stroke of no length shows a lone point.
      path += joined ? `L${x} ${y}` : `M${x} ${y}h0`;
      if (ys.length > 1) path += `V${Math.min(...ys)}V${Math.max(...ys)}V${ys.at(-1) ?? y}`;
    }
    joined = y !== undefined;
  }
  return path;
}

function draw(series: Series, from: number, to: number, width: number): SVGElement[] {
  const points = series.items.filter(({ t }) => t >= from);
  if (points.every(({ values }) => values.length === 0)) return [];
  const [least, most] = rangeOf(points);
  const [right, bottom] = [width - MARGIN_PX, HEIGHT_PX - FOOT_PX - MARGIN_PX];
  const xOf = (t: number): number =>
    Math.round(GUTTER_PX + (to > from ? (t - from) / (to - from) : 1) * (right - GUTTER_PX));
  const yOf = (value: number | undefined): number | undefined =>
    value === undefined
      ? undefined
      : Number((bottom - ((value - least) / (most - least)) * (bottom - MARGIN_PX)).toFixed(1));
  const label = (text: string, x: number, y: number, anchor = 'end'): SVGElement =>
    svg('text', { x, y, 'text-anchor': anchor }, text);
  const seconds = (t: number): string => `${Number((t / 1e6).toFixed(2))} s`;
  const digits = [4, 5].find((n) => shown(least, n) !== shown(most, n)) ?? 6;
  const scale = (value: number): string => shown(value, Math.abs(value) < 1e4 ? digits : 6);
  return [
    svg('path', {
      class: 'rule',
      d: [MARGIN_PX, bottom].map((y) => `M${GUTTER_PX} ${y + 0.5}H${right}`).join(''),
    }),
    label(scale(most), GUTTER_PX - 5, MARGIN_PX),
    label(scale(least), GUTTER_PX - 5, bottom),
    label(seconds(from), GUTTER_PX, HEIGHT_PX - MARGIN_PX, 'start'),
    label(seconds(to), right, HEIGHT_PX - MARGIN_PX),
    ...series.axes.map((_, axis) =>
      svg('path', {
        class: `line axis-${axis % 3}`,
        d: pathOf(points.map(({ t, values }) => [xOf(t), yOf(values[axis])])),
      }),
    ),
    // A program that reads once would otherwise show next to nothing.
    ...points
      .slice(-1)
      .flatMap(({ t, values }) =>
        values.map((value, axis) =>
          svg('circle', { class: `axis-${axis % 3}`, cx: xOf(t), cy: yOf(value) ?? 0, r: 3 }),
        ),
      ),
  ];
}

function latestOf({ items, axes, quantity, problem }: Series): (Node | string)[] {
  const { values = [] } = items.at(-1) ?? {};
  if (values.length === 0) return [h('span', { class: 'problem' }, problem ?? 'no value')];
  const parts = values.map((value, axis) =>
    h(
      'span',
      { class: `axis-${axis % 3}` },
      `${axes[axis] ?? ''} ${shown(value, values.length > 1 ? 4 : 6)} `.trimStart(),
    ),
  );
  return [...parts, quantity.unit];
}

/** One quantity over the time that `range` gives, under its latest value. */
export function chart(series: Series, range: () => readonly [from: number, to: number]): View {
  const title = h('span', { class: 'what' }, `${series.sensor} ${series.quantity.label}`);
  const latest = h('span', { class: 'latest' });
  const picture = svg('svg', { 'aria-hidden': 'true', height: HEIGHT_PX });
  const element = h('figure', { class: 'chart' }, h('figcaption', {}, title, latest), picture);
  const refresh = watch(
    () => [...range(), element.clientWidth, series.version],
    (from, to, width, _version) => {
      latest.replaceChildren(...latestOf(series));
      picture.replaceChildren(...draw(series, from, to, width));
    },
  );
  return { element, refresh };
}
