import type { BuildOptions, Metafile } from 'esbuild';

/** The modules and all that they import, by path. `options` say which imports not to follow. */
export async function importsOf(
  modules: readonly string[],
  options: Pick<BuildOptions, 'external' | 'packages' | 'platform'>,
): Promise<Metafile['inputs']> {
  const { build } = await import('esbuild');
  const { metafile } = await build({
    ...options,
    entryPoints: modules.map((path, i) => ({ in: path, out: String(i) })),
    outdir: '.',
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
    logLevel: 'silent',
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
  });
  return metafile.inputs;
}
