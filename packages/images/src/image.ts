/** Some bytes, and where in a chip they belong. */
export interface Segment {
  readonly offset: number;
  readonly data: Uint8Array;
}

/** Segments that are in order, and neither empty nor overlapping. */
export type Image = readonly Segment[];

/** Cuts an image at every multiple of `unit`. The pieces are views. */
export function cut(image: Image, unit: number): Image {
  const pieces = [];
  for (const { offset, data } of image) {
    for (let start = 0, end; start < data.length; start = end) {
      end = start + unit - ((offset + start) % unit);
      pieces.push({ offset: offset + start, data: data.subarray(start, end) });
    }
  }
  return pieces;
}

export function endOf(image: Image): number {
  const last = image.at(-1);
  return last ? last.offset + last.data.length : 0;
}
