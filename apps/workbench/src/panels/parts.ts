import type { Servo } from 'embvm-ts/hal';
import type { ChipModel, Picture } from 'embvm-ts/internal/sim';
import { type DeviceSpec, quantitiesIn } from 'embvm-ts/runtime';
import { h, setText } from '../ui/dom.js';
import { type View, watch } from '../ui/view.js';
import { sliders } from './sliders.js';
import { turned } from './turn-picture.js';

/** A model that can be pressed. */
interface Button {
  readonly pressed: boolean;
  press(): void;
  release(): void;
}

const TALLEST_PX = 320;
const LARGEST_PIXEL_PX = 16;

/** A display is shown as its owner would mount it, so that what is drawn on it is upright. */
export const rotationOf = ({ options }: DeviceSpec): number =>
  typeof options.rotation === 'number' ? options.rotation : 0;

function screen(name: string, takePicture: () => Picture, rotation: number): View {
  const { width, height } = turned(takePicture(), rotation);
  const canvas = h('canvas', { width, height, role: 'img', 'aria-label': `What ${name} shows` });
  // A whole number of screen pixels to each of its own keeps them square and even.
  const glass = h('div', { class: 'screen' }, canvas);
  new ResizeObserver(() => {
    const fits = Math.min((glass.clientWidth - 16) / width, TALLEST_PX / height, LARGEST_PIXEL_PX);
    const scale = Math.floor(fits * devicePixelRatio) / devicePixelRatio || fits;
    canvas.style.width = `${scale * width}px`;
  }).observe(glass);
  const image = new ImageData(width, height);
  const last = image.data.slice();
  const refresh = (): void => {
    const picture = takePicture();
    const { data } = picture;
    if (data.length !== last.length || data.every((byte, i) => byte === last[i])) return;
    last.set(data);
    image.data.set(turned(picture, rotation).data);
    canvas.getContext('2d')?.putImageData(image, 0, 0);
  };
  return { element: glass, refresh };
}

/** An LED, from its model or from its driver. */
export function led(name: string, source: { readonly lit: boolean }): View {
  const element = h('span', { class: 'led', role: 'img' });
  const refresh = watch(
    () => [source.lit],
    (lit) => {
      element.classList.toggle('lit', lit);
      element.ariaLabel = `${name} is ${lit ? 'on' : 'off'}`;
    },
  );
  return { element, refresh };
}

/** The angle that a servo was last told. It has no model. */
export function servoAngle(servo: Servo): View {
  const element = h('span', { class: 'reading' });
  const refresh = watch(
    () => [servo.angleDeg],
    (angle) => setText(element, angle === undefined ? 'relaxed' : `set to ${angle.toFixed(0)}°`),
  );
  return { element, refresh };
}

function pushButton(name: string, model: Button): View {
  const element = h('button', { type: 'button', class: 'push', 'aria-label': `Press ${name}` });
  element.addEventListener('pointerdown', ({ pointerId }) => {
    element.setPointerCapture(pointerId);
    model.press();
  });
  element.addEventListener('keydown', ({ key }) => {
    if (key === ' ' || key === 'Enter') model.press();
  });
  for (const type of ['lostpointercapture', 'keyup', 'blur'])
    element.addEventListener(type, () => model.release());
  const refresh = watch(
    () => [model.pressed],
    (pressed) => (element.ariaPressed = String(pressed)),
  );
  return { element, refresh };
}

/** What there is to see of a chip or to do to it, from what its entry and its model declare. */
export function partsOf(device: DeviceSpec, model: ChipModel): View[] {
  const { name, chip } = device;
  const takePicture = model.picture?.bind(model);
  return [
    takePicture && screen(name, takePicture, rotationOf(device)),
    'lit' in model ? led(name, model as { lit: boolean }) : undefined,
    'pressed' in model && 'press' in model && 'release' in model
      ? pushButton(name, model as Button)
      : undefined,
    sliders(model, quantitiesIn(chip.sim)),
  ].filter((view) => view !== undefined);
}
