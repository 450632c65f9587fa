import type { Quantity, Vector } from 'embvm-ts/hal';
import { field } from '../ui/controls.js';
import { h, setText } from '../ui/dom.js';
import { refreshAll, type View, watch } from '../ui/view.js';

/** A number, its axes or its channels. */
type Value = number | Vector | readonly number[];

function slider(
  { label, unit, min, max }: Quantity,
  get: () => number,
  set: (value: number) => void,
): View {
  // A power of ten that gives from 200 to 2,000 steps.
  const digits = -Math.floor(Math.log10((max - min) / 200));
  const step = Number(`1e${-digits}`);
  // The steps count from the least value, and should fall on round numbers.
  const first = Number((Math.ceil(min / step - 1e-9) * step).toFixed(Math.max(0, digits)));
  const input = h('input', { type: 'range', min: first, max, step });
  input.addEventListener('input', () => set(input.valueAsNumber));
  const reading = h('span', { class: 'reading' });
  const element = field(label, input, 'slider');
  element.append(reading);
  const refresh = watch(
    () => [get()],
    (value) => {
      input.value = String(value);
      // A board or a program may set a value between two steps.
      const atStep = value.toFixed(Math.max(0, digits));
      const exact = Number(value.toPrecision(6));
      input.ariaValueText = `${Number(atStep) === exact ? atStep : exact} ${unit}`;
      setText(reading, input.ariaValueText);
    },
  );
  return { element, refresh };
}

function slidersFor(model: Record<string, Value | undefined>, quantity: Quantity): View[] {
  const { key, label } = quantity;
  if (typeof model[key] === 'number')
    return [
      slider(
        quantity,
        () => model[key] as number,
        (value) => (model[key] = value),
      ),
    ];
  const parts = (): Record<string, number> => model[key] as unknown as Record<string, number>;
  return Object.keys(model[key] ?? {}).map((part) =>
    slider(
      { ...quantity, label: `${label} ${part}` },
      () => parts()[part] as number,
      (value) => {
        const copy = structuredClone(model[key]) as Vector;
        model[key] = Object.assign(copy, { [part]: value });
      },
    ),
  );
}

/** A slider for each number that an entry lets a test set on its model. */
export function sliders(model: object, quantities: readonly Quantity[]): View | undefined {
  const views = quantities.flatMap((quantity) =>
    slidersFor(model as Record<string, Value>, quantity),
  );
  if (views.length === 0) return undefined;
  const element = h('div', { class: 'sliders' }, ...views.map((view) => view.element));
  return { element, refresh: refreshAll(views) };
}
