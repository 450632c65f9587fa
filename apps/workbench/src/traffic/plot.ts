import { svg } from '../ui/dom.js';
import { formatDuration, formatTime } from '../ui/format.js';
import type { Source } from './recording.js';
import type { Mark, Span, Wire } from './signals.js';

/** The stretch of time in sight, in microseconds. */
export interface TimeWindow {
  readonly from: number;
  readonly span: number;
}

type Stretch = Pick<Span, 't' | 'end'>;

/** A line of the plot: a wire, labelled stretches of time, or marks. A source's first lane names it. */
export type Lane = { readonly name: string; readonly source?: Source } & (
  | { readonly spans: readonly Span[] }
  | { readonly marks: readonly Mark[] }
  | {
      readonly wire: Wire;
      /** Stands in for edges that are too many to draw. */
      readonly busy: readonly Span[];
      /** When its level is known. Default: always. */
      readonly known?: readonly Stretch[];
    }
);

/** The width of the lanes' names. */
export const GUTTER_PX = 76;
const LONGEST_NAME = 10;
const AXIS_PX = 22;
const LANE_PX = 20;
const THICKNESS_PX = 15;
const FOOT_PX = 4;
const TICK_GAP_PX = 90;
const CHARACTER_PX = 7;
/** How far a mark's label may be moved, to clear the one before. */
const NUDGE_PX = 22;
const SHORT_MARKS = { START: 'S', RESTART: 'Sr', STOP: 'P', ACK: 'A', NACK: 'N' };

/** How far down the plot a lane is. */
export function topOf(lane: number): number {
  return AXIS_PX + lane * LANE_PX;
}

export function heightOf(lanes: readonly Lane[]): number {
  return topOf(lanes.length) + FOOT_PX;
}

/** Draws lanes against a time axis, as SVG. What it makes grows with its width, not with the data. */
export class Plot {
  constructor(
    private readonly window: TimeWindow,
    private readonly width: number,
    private readonly height: number,
  ) {}

  draw(lanes: readonly Lane[], cursors: readonly number[] = []): SVGElement[] {
    const drawn = lanes.flatMap((lane, i) => {
      const top = topOf(i) + 2.5;
      const bottom = top + THICKNESS_PX;
      const { name, source } = lane;
      const heading = svg(
        'text',
        { class: source ? 'name source' : 'name', x: GUTTER_PX - 6, y: (top + bottom) / 2 },
        svg('title', {}, name),
        name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name,
      );
      const rule = source && i > 0 && `M0 ${top - 2}H${this.width}`;
      return [
        heading,
        ...(rule ? [svg('path', { class: 'rule', d: rule })] : []),
        ...this.#lane(lane, top, bottom),
      ];
    });
    return [
      ...this.#axis(),
      ...drawn,
      ...cursors.flatMap((t, i) => this.#cursor(t, i ? 'B' : 'A')),
    ];
  }

  #lane(lane: Lane, top: number, bottom: number): SVGElement[] {
    if ('marks' in lane) return this.#marks(lane.marks, top, bottom);
    if ('spans' in lane) {
      // Trouble is drawn over the rest and at its own place, so that it never tints its neighbours.
      const layers = [[undefined, 'address', 'vacant'], ['unanswered'], ['failed']];
      return layers.flatMap((tones) => {
        const spans = lane.spans.filter(({ tone }) => tones.includes(tone));
        return this.#spans(spans, top, bottom, 'span');
      });
    }
    const { wire, busy, known = [{ t: -Infinity, end: Infinity }] } = lane;
    const d = this.#joined(known).map((stretch) => this.#wire(wire, stretch, top, bottom));
    return [
      ...this.#spans(busy, top, bottom, 'busy'),
      svg('path', { class: 'wire', d: d.join('') }),
    ];
  }

  /** The parts of stretches that are in sight, with those that touch made one. */
  #joined(stretches: readonly Stretch[]): Stretch[] {
    const { from, span } = this.window;
    const joined: { t: number; end: number }[] = [];
    for (const stretch of stretches) {
      const [t, end] = [Math.max(stretch.t, from), Math.min(stretch.end, from + span)];
      const last = joined.at(-1);
      if (last && this.#x(t) - this.#x(last.end) < 1) last.end = end;
      else if (t <= end) joined.push({ t, end });
    }
    return joined;
  }

  #inSight(time: number): boolean {
    return time >= this.window.from && time <= this.window.from + this.window.span;
  }

  #cursor(time: number, name: string): SVGElement[] {
    if (!this.#inSight(time)) return [];
    const x = this.#x(time);
    return [
      svg(
        'g',
        { class: 'cursor' },
        svg('path', { d: `M${x} 0V${this.height}` }),
        svg('rect', { x: x - 8, y: 2, width: 16, height: 17, rx: 3 }),
        svg('text', { x, y: AXIS_PX / 2 }, name),
      ),
    ];
  }

  /** In words if there is room, or else in letters, or else not at all. */
  #marks(all: readonly Mark[], top: number, bottom: number): SVGElement[] {
    const marks = all.filter(({ t }) => this.#inSight(t));
    const place = (textOf: (mark: Mark) => string) => {
      let free = GUTTER_PX;
      const placed = marks.map((mark) => {
        const [x, text] = [this.#x(mark.t), textOf(mark)];
        const half = (text.length * CHARACTER_PX + 3) / 2;
        const middle = Math.max(x, free + half);
        free = middle + half;
        return { x, middle, half, text, kind: mark.kind };
      });
      // Those that have been pushed past the right edge go back.
      let edge = this.width;
      for (const mark of placed.toReversed()) {
        mark.middle = Math.min(mark.middle, edge - mark.half);
        edge = mark.middle - mark.half;
      }
      return placed.every(({ x, middle }) => Math.abs(middle - x) <= NUDGE_PX) ? placed : undefined;
    };
    const placed = place(({ kind }) => kind) ?? place(({ kind }) => SHORT_MARKS[kind]) ?? [];
    return placed.map(({ x, middle, text, kind }) =>
      svg(
        'g',
        { class: `mark ${kind.toLowerCase()}` },
        svg('path', { d: `M${x} ${top - 4}v3L${middle} ${top + 3}` }),
        svg('text', { x: middle, y: bottom - 5 }, text),
      ),
    );
  }

  /** Clamped to the plot. */
  #x(time: number): number {
    const share = Math.min(1, Math.max(0, (time - this.window.from) / this.window.span));
    return Math.round((GUTTER_PX + share * (this.width - GUTTER_PX)) * 10) / 10;
  }

  /** The first tick has the time itself, and the others what they add to it. */
  #axis(): SVGElement[] {
    const { from, span } = this.window;
    const least = (span * TICK_GAP_PX) / (this.width - GUTTER_PX);
    const decade = 10 ** Math.floor(Math.log10(least));
    const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
    const first = Math.ceil(Math.max(0, from) / step) * step;
    const decimals = Math.min(9, Math.max(0, 6 - Math.floor(Math.log10(step) + 1e-9)));
    const length = Math.ceil((span - Math.max(0, first - from)) / step);
    return Array.from({ length }, (_, i) => {
      const x = Math.round(this.#x(first + i * step)) + 0.5;
      const label = i === 0 ? `${formatTime(first, decimals)} s` : `+${formatDuration(i * step)}`;
      const fits = x + 4 + label.length * CHARACTER_PX < this.width;
      return svg(
        'g',
        { class: 'tick' },
        svg('path', { d: `M${x} 4V${this.height}` }),
        fits && svg('text', { x: x + 4, y: AXIS_PX / 2 }, label),
      );
    });
  }

  #wire({ rest, edges }: Wire, { t: from, end }: Stretch, top: number, bottom: number): string {
    const yAfter = (flips: number): number => ((rest + flips) % 2 === 1 ? top : bottom);
    const before = edges.findLastIndex((time) => time <= from) + 1;
    let path = `M${this.#x(from)} ${yAfter(before)}`;
    for (let i = before; (edges[i] ?? Infinity) <= end;) {
      const x = this.#x(edges[i] ?? 0);
      path += `H${x}V${yAfter(++i)}`;
      // The other edges within this pixel only settle the level that it is left at.
      const drawn = i;
      while ((edges[i] ?? Infinity) <= end && this.#x(edges[i] ?? 0) - x < 1) i++;
      if ((i - drawn) % 2 === 1) path += `V${yAfter(i)}`;
    }
    return `${path}H${this.#x(end)}`;
  }

  #spans(spans: readonly Span[], top: number, bottom: number, kind: string): SVGElement[] {
    const { from, span: length } = this.window;
    const boxes: { left: number; right: number; text: string; tone: Span['tone'] }[] = [];
    for (const { t, end, text, tone } of spans) {
      if (end < from || t > from + length) continue;
      const [left, right] = [this.#x(t), this.#x(end)];
      const last = boxes.at(-1);
      // Slivers that touch become one box, as do transfers that a bridge gave the same time.
      const touches = last && left - last.right < 1;
      const sliver = right - left < 4 && (last?.text === '' || right - (last?.left ?? 0) < 8);
      if (touches && (sliver || left < last.right - 1)) {
        last.right = Math.max(last.right, right);
        last.text = '';
        if (tone !== last.tone) last.tone = undefined;
      } else boxes.push({ left, right, text, tone });
    }
    return boxes.map(({ left, right, text, tone = '' }) => {
      const room = Math.floor((right - left - 3) / CHARACTER_PX);
      const cut = room >= 8 ? `${text.slice(0, room - 2)}…` : '';
      const label = kind === 'span' && (text.length <= room ? text : cut);
      const width = Math.max(1.5, right - left - 1);
      return svg(
        'g',
        { class: `${kind} ${tone}` },
        svg('rect', { x: left, y: top, width, height: bottom - top, rx: width > 8 ? 3 : 0 }),
        !!label && svg('text', { x: left + width / 2, y: (top + bottom) / 2 }, label),
      );
    });
  }
}
