// Starts the longest test files first, so that no core waits for one of them at the end. Jest does
// that by itself only once it has timed them, which on a new machine it has not.
import TestSequencer from '@jest/test-sequencer';

const LONGEST = /(chip-suite\.slow|openocd\.interop|(site|playground)\.browser)\.test\.ts$/;

export default class LongestFirst extends TestSequencer {
  async sort(tests) {
    const isLong = ({ path }) => Number(LONGEST.test(path));
    return (await super.sort(tests)).sort((a, b) => isLong(b) - isLong(a));
  }
}
