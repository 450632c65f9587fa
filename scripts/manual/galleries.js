// The site shows the lists of chips and of examples as cards.
import { openBoard } from 'embvm-ts';
import { BUILT_IN_CHIPS } from 'embvm-ts/chips';
import { seconds } from 'embvm-ts/core';
import * as hal from 'embvm-ts/hal';
import { runApplication } from 'embvm-ts/runtime';
import { encode } from 'fast-png';
import { EXAMPLES } from '../../apps/examples/dist/index.js';
import { specOf } from './boards.js';
import { boardOf, pageOf } from './chip-pages.js';
import { escapeHtml } from './html.js';
import { wiringPicture } from './wiring-picture.js';

/** A chip is under the first heading that has a class of its driver. */
const KINDS = {
  'Displays and LED strips': [hal.BasicDisplay, hal.CharacterDisplay, hal.LedStrip],
  'Temperature, humidity and pressure': [hal.EnvironmentSensor],
  'Analog inputs and outputs': [hal.Adc, hal.AnalogInput, hal.AnalogOutput],
  'Other sensors': [hal.Sensor],
  'Pins, PWM and multiplexers': [
    ...[hal.GpioExpander, hal.GpioInput, hal.GpioOutput, hal.Led],
    ...[hal.Pwm, hal.Servo, hal.I2cMultiplexer],
  ],
  'Real-time clocks': [hal.RealTimeClock],
  'Memories and microcontrollers': [hal.Storage],
};
const REST = 'Networks and the rest';

const playLink = (key, name) =>
  `<a href="../workbench/index.html?${key}=${encodeURIComponent(name)}" aria-label="Open in the playground: ${escapeHtml(name)}">Open in the playground</a>`;
const cards = (items) =>
  `<ul class="gallery">${items.map((item) => `<li>${item}</li>`).join('\n')}</ul>`;

/** Opens the sample on the chip's page, to see what its driver is. */
async function kindOf(path) {
  const description = boardOf(path);
  if (!description) return REST;
  const board = await openBoard(description);
  const device = board.spec.devices.find(({ chip }) => pageOf(chip) === path);
  const driver = device && board.registry.find(device.name);
  await board.close();
  return Object.keys(KINDS).find((kind) => KINDS[kind].some((it) => driver instanceof it)) ?? REST;
}

/** `linkTo` gives the address of a chip's page. */
export async function chipGallery(linkTo) {
  const groups = new Map([...Object.keys(KINDS), REST].map((kind) => [kind, []]));
  for (const chip of BUILT_IN_CHIPS) {
    const buses = (chip.buses ?? []).map((type) => type.toUpperCase()).join(', ');
    groups
      .get(await kindOf(pageOf(chip)))
      .push(
        `<h3><a href="${linkTo(chip)}">${escapeHtml(chip.name)}</a> <small>${buses}</small></h3>` +
          `<p>${escapeHtml(chip.summary)}</p>${playLink('chip', chip.name)}`,
      );
  }
  const idOf = (kind) => kind.toLowerCase().replace(/\W+/g, '-');
  const jumps = [...groups.keys()].map((kind) => `<a href="#${idOf(kind)}">${kind}</a>`);
  return [
    `<p>${jumps.join(' · ')}</p>`,
    ...[...groups].map(([kind, items]) => `<h2 id="${idOf(kind)}">${kind}</h2>${cards(items)}`),
  ].join('\n');
}

const LINES_SHOWN = 3;

function screenOf(name, { width, height, data }) {
  const png = Buffer.from(encode({ width, height, data: Uint8Array.from(data) }));
  return `<img class="screen" alt="The display of ${escapeHtml(name)}" src="data:image/png;base64,${png.toString('base64')}">`;
}

/** The example's display after a few seconds; or else its wiring; or else what it prints. */
async function pictureOf({ name, board: description, load }) {
  const lines = [];
  const board = await openBoard(description, { print: (line) => lines.push(line) });
  try {
    const model = [...board.sim.models.values()].find((it) => it.picture);
    const wiring = !model && wiringPicture(specOf(description, name));
    if (wiring) return wiring;
    const stop = new AbortController();
    const running = runApplication((await load()).default, board, stop.signal);
    await board.clock.sleep(seconds(3));
    const picture = model
      ? screenOf(name, model.picture())
      : `<samp>${escapeHtml(lines.slice(0, LINES_SHOWN).join('\n'))}</samp>`;
    stop.abort();
    await running;
    return picture;
  } finally {
    await board.close();
  }
}

export async function exampleGallery() {
  const items = [];
  for (const example of EXAMPLES) {
    const { name, summary } = example;
    items.push(
      `<div class="picture">${await pictureOf(example)}</div><h2>${escapeHtml(name)}</h2>` +
        `<p>${escapeHtml(summary[0].toUpperCase() + summary.slice(1))}.</p>${playLink('example', name)}`,
    );
  }
  return cards(items);
}
