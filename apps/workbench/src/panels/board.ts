import type { Board } from 'embvm-ts';
import { hex } from 'embvm-ts/core';
import { Led, Servo } from 'embvm-ts/hal';
import type { DeviceSpec } from 'embvm-ts/runtime';
import type { Bench } from '../bench/bench.js';
import { card, empty, noBoard } from '../ui/card.js';
import { field, form, textInput } from '../ui/controls.js';
import { h, setText } from '../ui/dom.js';
import { rebuilt, refreshAll, still, type View } from '../ui/view.js';
import { led, partsOf, rotationOf, servoAngle } from './parts.js';

function wiringOf(device: DeviceSpec): string {
  const { chip, bus, address, cs, csPin, pins } = device;
  const select = typeof cs === 'number' ? `cs${cs}` : csPin;
  const place = bus
    ? [bus.name, address === undefined ? select : hex(address)]
    : [
        pins.length > 0 && (pins.length > 1 ? 'pins' : 'pin'),
        pins.map(({ pin }) => pin).join(', '),
      ];
  const turn = rotationOf(device) > 0 && `turned ${rotationOf(device)}°`;
  return [chip.name, place.filter(Boolean).join(' '), turn].filter(Boolean).join(' · ');
}

function tile({ sim, registry }: Board, device: DeviceSpec): View {
  const { name, pins } = device;
  const model = sim?.models.get(name);
  const driver = registry.find(Led, name);
  const servo = registry.find(Servo, name);
  const parts = model ? partsOf(device, model) : driver ? [led(name, driver)] : [];
  if (servo) parts.push(servoAngle(servo));
  const wiring = h('span', { class: 'wiring' }, wiringOf(device));
  const isPlainPin =
    !device.bus && !driver && pins.length === 1 && (pins[0]?.kind ?? 'gpio') === 'gpio';
  const pin = isPlainPin && pins[0] && sim?.pin(pins[0].pin);
  const refresh = (): void => {
    for (const part of parts) part.refresh();
    if (pin) setText(wiring, `${wiringOf(device)} is ${pin.level ? 'high' : 'low'}`);
  };
  const element = h(
    'li',
    { class: 'part' },
    h('h3', {}, name),
    wiring,
    ...parts.map((part) => part.element),
  );
  return { element, refresh };
}

/** The Uno that runs firmware, with a line to send to its serial port. What it prints is in the log. */
function unoTile(board: Board): View {
  const input = textInput({ placeholder: 'Enter sends the line' });
  const send = (): void => {
    const line = `${input.value}\n`;
    void import('embvm-ts/arduino').then(({ Uno }) => board.get(Uno).write(line));
    input.value = '';
  };
  const wiring = h('span', { class: 'wiring' }, 'Arduino Uno');
  return still(
    h(
      'li',
      { class: 'part' },
      h('h3', {}, 'uno'),
      wiring,
      form('serial', send, field('Serial', input, 'grows')),
    ),
  );
}

function tiles(board: Board | undefined): View {
  if (!board) return noBoard('Its displays, LEDs and sensors');
  const views = board.spec.devices.map((device) => tile(board, device));
  if (board.hardware.name === 'uno') views.unshift(unoTile(board));
  if (views.length === 0)
    return empty('This board has no devices', 'Its buses and pins are used directly.');
  const note = 'These chips are real, so look at the board itself. An LED here shows its driver.';
  const element = h(
    'div',
    {},
    h('ul', {}, ...views.map((view) => view.element)),
    !board.sim && h('p', { class: 'aside' }, note),
  );
  return { element, refresh: refreshAll(views) };
}

/** The board's devices, drawn from their models. */
export function boardPanel(bench: Bench): View {
  const body = rebuilt(h('div'), () => [bench.board], tiles);
  return { element: card('Board', [], body.element), refresh: () => body.refresh() };
}
