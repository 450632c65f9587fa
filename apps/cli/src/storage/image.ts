import { cut, endOf, type Image, type Segment } from 'embvm-ts/internal/images';

export { cut, endOf, type Image, type Segment };

export interface Range {
  readonly offset: number;
  readonly length: number;
}

export function rangeOf({ offset, data }: Segment): Range {
  return { offset, length: data.length };
}

export function moved(image: Image, by: number): Image {
  return image.map(({ offset, data }) => ({ offset: offset + by, data }));
}

export function totalLength(ranges: readonly Range[]): number {
  return ranges.reduce((sum, { length }) => sum + length, 0);
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  return Buffer.compare(a, b) === 0;
}

/** Joins the segments that touch. */
export function joined(image: Image): Image {
  const runs: Segment[][] = [];
  for (const segment of image) {
    const run = runs.at(-1);
    if (run && endOf(run) === segment.offset) run.push(segment);
    else runs.push([segment]);
  }
  return runs.map((run) => ({
    offset: run[0]?.offset ?? 0,
    data: Buffer.concat(run.map(({ data }) => data)),
  }));
}

/** The pieces of an image, under the offset of the sector that each lies in. */
export function bySector(image: Image, sectorSize: number): Map<number, Segment[]> {
  const sectors = new Map<number, Segment[]>();
  for (const piece of cut(image, sectorSize)) {
    const sector = piece.offset - (piece.offset % sectorSize);
    const pieces = sectors.get(sector);
    if (pieces) pieces.push(piece);
    else sectors.set(sector, [piece]);
  }
  return sectors;
}

/** The parts of `whole` that `pieces`, which lie within it, do not cover. */
export function around(whole: Segment, pieces: Image): Image {
  const starts = [whole.offset, ...pieces.map(({ offset, data }) => offset + data.length)];
  return starts
    .map((offset, i) => {
      const end = pieces[i]?.offset ?? Infinity;
      return { offset, data: whole.data.subarray(offset - whole.offset, end - whole.offset) };
    })
    .filter(({ data }) => data.length > 0);
}
