/** The bits of a number as they cross the wire, lowest first. */
const bitsOf = (value, count) =>
  Array.from({ length: count }, (_, i) => (value >>> i) & 1).join('');

/** The requests that are aimed at, as Arm's Debug Interface v5 encodes them. */
const REQUESTS = { control: 0xa3, address: 0x8b, write: 0xbb, read: 0x9f, buffer: 0xbd };

/**
 * Records the level of SWDIO at each clock from now on. With `glitch`, it holds the line low from
 * the clock `from` up to the clock `to`.
 */
export function tapSwdio(sim, glitch) {
  const wire = sim.swd('swd0');
  const clock = wire.clock.bind(wire);
  const levels = [];
  let release;
  wire.clock = (bit) => {
    const level = clock(bit);
    levels.push(level);
    if (levels.length === glitch?.from) release = sim.faults.inject({ kind: 'stuckBus' });
    if (levels.length === glitch?.to) release();
    return level;
  };
  return levels;
}

/** The clocks of a packet's request, and of its word, in a recording. `{ low }` is half a word. */
export function findPacket(levels, request, word, nth = 0) {
  const answer = REQUESTS[request] & 0b100 ? '.100' : '.100.';
  const data = word.low ? bitsOf(word.low, 16) : bitsOf(word, 32);
  const pattern = new RegExp(bitsOf(REQUESTS[request], 8) + answer + data, 'g');
  const match = [...levels.join('').matchAll(pattern)].at(nth);
  if (!match) throw new Error(`no ${request} of ${data} crossed the wire`);
  return { request: match.index, word: match.index + 8 + answer.length };
}
