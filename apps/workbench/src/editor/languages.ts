import { autocompletion, type CompletionContext } from '@codemirror/autocomplete';
import { javascript, javascriptLanguage } from '@codemirror/lang-javascript';
import type { Extension } from '@codemirror/state';
import { hoverTooltip } from '@codemirror/view';
import type { Code } from '../code/code.js';
import { ask } from '../compiler/client.js';
import { h } from '../ui/dom.js';

/** JSON with comments, as a board file is, reads as one expression of JavaScript. */
export const JSON_LANGUAGE: Extension = javascriptLanguage.configure({ top: 'SingleExpression' });

/** TypeScript, with the compiler's completions, and its description of what the pointer is on. */
export function typescript(file: string, code: () => Code): Extension {
  const complete = async (context: CompletionContext) => {
    const word = context.matchBefore(/[\w$]*/);
    if (!word || !(word.text || context.explicit || context.matchBefore(/\./))) return null;
    const options = await ask('complete', code(), file, context.pos);
    return { from: word.from, options, validFor: /^[\w$]*$/ };
  };
  return [
    javascript({ typescript: true }),
    autocompletion({ override: [complete], icons: false, maxRenderedOptions: 10 }),
    hoverTooltip(async (_view, pos) => {
      const text = await ask('describe', code(), file, pos);
      return text ? { pos, create: () => ({ dom: h('div', { class: 'described' }, text) }) } : null;
    }),
  ];
}
