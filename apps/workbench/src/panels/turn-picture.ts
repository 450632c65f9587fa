import type { Picture } from 'embvm-ts/internal/sim';

/** The picture of a panel that is turned anticlockwise by a multiple of 90 degrees. */
export function turned(picture: Picture, degrees: number): Picture {
  if (degrees <= 0) return picture;
  const { width, height, data } = picture;
  const pixels = new Uint32Array(data.slice().buffer);
  const result = pixels.map(
    (_, i) => pixels[(i % height) * width + width - 1 - Math.floor(i / height)] ?? 0,
  );
  const quarter = { width: height, height: width, data: new Uint8ClampedArray(result.buffer) };
  return turned(quarter, degrees - 90);
}
