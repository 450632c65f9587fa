// Says in words which values a key of a board file takes.
import { toJsonSchema } from '@valibot/to-json-schema';

const code = (value) => `\`${JSON.stringify(value)}\``;
const oneOf = (words) => new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(words);

function rangeOf({ minimum, maximum }) {
  const [hasLeast, hasMost] = [minimum, maximum].map(
    (it) => Math.abs(it) < Number.MAX_SAFE_INTEGER,
  );
  if (hasLeast && hasMost) return ` from ${minimum} to ${maximum}`;
  if (hasLeast) return `, at least ${minimum}`;
  return hasMost ? `, at most ${maximum}` : '';
}

function describe(schema) {
  if (schema.enum) return oneOf(schema.enum.map(code));
  if ('const' in schema) return code(schema.const);
  if (schema.anyOf) {
    const patterns = schema.anyOf.flatMap(({ pattern }) => (pattern ? [new RegExp(pattern)] : []));
    if (patterns.some((it) => it.test('GPIO4'))) return 'a pin';
    // Every whole number may also be written in hex, which the page about boards says once.
    const others = schema.anyOf.filter(({ pattern }) => !pattern || !RegExp(pattern).test('0x1f'));
    return oneOf(others.map(describe));
  }
  const keys = Object.keys(schema.properties ?? {}).map((key) => `\`${key}\``);
  return {
    boolean: () => '`true` or `false`',
    integer: () => `a whole number${rangeOf(schema)}`,
    number: () => `a number${rangeOf(schema)}`,
    string: () => 'text',
    null: () => '`null`',
    array: () => `a list; each item is ${describe(schema.items)}`,
    object: () => (keys.length > 0 ? `an object with ${keys.join(', ')}` : 'an object'),
  }[schema.type]();
}

export const valuesOf = (field) =>
  describe(toJsonSchema(field, { typeMode: 'output', errorMode: 'ignore' }));
