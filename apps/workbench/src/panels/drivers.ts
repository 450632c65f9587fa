import type { Board } from 'embvm-ts';
import { CommBus, type DriverBase } from 'embvm-ts/core';
import { Uart } from 'embvm-ts/hal';
import type { Bench } from '../bench/bench.js';
import { card, noBoard } from '../ui/card.js';
import { h, setText } from '../ui/dom.js';
import { formatRate } from '../ui/format.js';
import { rebuilt, refreshAll, type View, watch } from '../ui/view.js';

function rateOf(driver: DriverBase): string {
  if (driver instanceof Uart) return `${driver.baudrate} baud`;
  return driver instanceof CommBus ? formatRate(driver.baudrate) : '';
}

function row(name: string, driver: DriverBase): View {
  const kind = h('td');
  const state = h('span', { class: 'status' });
  const refresh = watch(
    () => [driver.state, rateOf(driver)],
    (phase, rate) => {
      state.dataset.phase = phase;
      setText(state, phase);
      setText(
        kind,
        [driver.constructor.name, rate.replace(' ', '\u00a0')].filter(Boolean).join(' · '),
      );
    },
  );
  return {
    element: h('tr', {}, h('th', { scope: 'row' }, name), kind, h('td', {}, state)),
    refresh,
  };
}

function table(board: Board | undefined): View {
  if (!board) return noBoard('Its drivers and their states');
  // What the board file describes comes before what every board has.
  const own = new Set([...board.spec.buses, ...board.spec.devices].map(({ name }) => name));
  const rows = [...board.registry]
    .sort(([a], [b]) => Number(own.has(b)) - Number(own.has(a)))
    .map(([name, driver]) => row(name, driver));
  const body = h('tbody', {}, ...rows.map(({ element }) => element));
  return { element: h('table', {}, body), refresh: refreshAll(rows) };
}

/** Every driver in the registry, with its state. */
export function driversPanel(bench: Bench): View {
  const body = rebuilt(
    h('div'),
    () => [bench.board, bench.board?.registry.count],
    (board, _count) => table(board),
  );
  return { element: card('Drivers', [], body.element), refresh: () => body.refresh() };
}
