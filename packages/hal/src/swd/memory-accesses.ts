import { hex } from 'embvm-ts/core';
import { DP, NOISE, readStep, selectStep, writeStep } from './debug-port.js';
import { checkRange, inLanes, type MemoryStep, valuesOf } from './memory-step.js';
import { CLOCKS_PER_ACCESS, type SwdFailure, type SwdStep } from './swd-plan.js';

// Parity misses two wrong bits, such as a line that sticks for a moment leaves, in a word or in its
// request. So the port's address and mode are read back before the first write of a run, which waits
// for the answer, and before the last access of any run, which shows that all the others counted.

const AP = { control: 0x0, address: 0x4, data: 0xc } as const;
/** Privileged data accesses by the debugger, as a Cortex-M's AHB port takes them. */
const CSW_DEBUGGER = 0xa300_0000;
const CSW_INCREMENT = 0x10;
const CSW_SIZE_AND_INCREMENT = 0x37;
const CSW_ENABLED = 0x40;
/** The address register need not count beyond its low ten bits. */
const WRAP_BYTES = 1024;

const DISABLED: SwdFailure = ['dataNack', 'its memory port is disabled'];

function differs(what: string, found: number, wanted: number): SwdFailure | undefined {
  if (found === wanted) return undefined;
  return ['busFault', `${what} read back as ${hex(found, 8)}, and not ${hex(wanted, 8)}; ${NOISE}`];
}

function readBack(control: number, address: number): SwdStep[] {
  const checkMode = (word: number): SwdFailure | undefined =>
    word & CSW_ENABLED
      ? differs('an access mode', word & CSW_SIZE_AND_INCREMENT, control & CSW_SIZE_AND_INCREMENT)
      : DISABLED;
  return [
    { ...readStep('ap', AP.control), check: checkMode },
    { ...readStep('ap', AP.address), check: (word) => differs('an address', word, address) },
  ];
}

/** Accesses to the data register, with reads of DPIDR to fill the time after each. */
function spaced(step: MemoryStep, data: Uint32Array, hz: number): SwdStep[] {
  const { address, write, expect, spacing = 0 } = step;
  const access: SwdStep = {
    port: 'ap',
    address: AP.data,
    dir: write === undefined ? 'read' : 'write',
    data,
    ...(expect !== undefined && { check: (word) => differs(hex(address, 8), word, expect >>> 0) }),
  };
  const idle = Math.ceil((spacing * hz) / 1e6 / CLOCKS_PER_ACCESS) - 1;
  if (!(idle > 0)) return [access];
  const pause = { ...readStep('dp', DP.id), data: new Uint32Array(idle) };
  return Array.from(data).flatMap((_, i) => [{ ...access, data: data.subarray(i, i + 1) }, pause]);
}

/** The accesses to the registers of a MEM-AP that carry out these steps, at a rate of `hz`. */
export function accessesFor(ap: number, steps: readonly MemoryStep[], hz: number): SwdStep[] {
  const wire: SwdStep[] = [selectStep(ap, 0)];
  let lastControl: number | undefined;
  let pointer: number | undefined;
  for (const step of steps) {
    const { address, size = 4, increment = true, confirm = true } = step;
    const [values, writes] = [valuesOf(step), step.write !== undefined];
    const stride = increment && values.length > 1 ? size : 0;
    checkRange(address, stride * values.length || size, size);
    if (writes && size < 4) inLanes(step, values);
    const control = CSW_DEBUGGER + (stride > 0 ? CSW_INCREMENT : 0) + (size >> 1);
    if (control !== lastControl) wire.push(writeStep('ap', AP.control, (lastControl = control)));
    const add = (data: Uint32Array, checks: SwdStep[] = [], waits = false): void => {
      const [first, ...rest] = spaced(step, data, hz) as [SwdStep, ...SwdStep[]];
      for (const access of [...checks, { ...first, waits }, ...rest]) wire.push(access);
    };
    for (let i = 0; i < values.length;) {
      const at = address + i * stride;
      const room = stride > 0 ? (WRAP_BYTES - (at % WRAP_BYTES)) / stride : values.length;
      if (at !== pointer) wire.push(writeStep('ap', AP.address, at));
      pointer = stride > 0 ? undefined : at;
      const run = values.subarray(i, (i += room));
      const last = run.length - 1;
      if (!confirm) add(run);
      else if (last === 0) add(run, readBack(control, at), writes);
      else {
        add(run.subarray(0, last), writes ? readBack(control, at) : [], writes);
        add(run.subarray(last), readBack(control, at + last * stride));
      }
    }
  }
  return wire;
}
