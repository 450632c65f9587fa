import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

/** The page's own colours, which follow its theme. */
export const LOOK = [
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.keyword, color: 'var(--address)' },
      { tag: [tags.string, tags.regexp], color: 'var(--good)' },
      { tag: [tags.number, tags.bool, tags.null], color: 'var(--warn)' },
      { tag: [tags.typeName, tags.className], color: 'var(--accent)' },
      { tag: tags.comment, color: 'var(--muted)', fontStyle: 'italic' },
    ]),
  ),
  EditorView.theme({
    '&': { height: '100%' },
    '&.cm-focused': { outline: 'none' },
    '.cm-scroller': {
      font: '12px/1.55 var(--mono)',
      fontVariantLigatures: 'none',
      scrollbarWidth: 'thin',
    },
    '.cm-content': { caretColor: 'var(--text)' },
    '.cm-gutters': { border: 'none', background: 'var(--sunken)', color: 'var(--muted)' },
    '.cm-gutter-lint': { width: '14px' },
    '.cm-gutter-lint .cm-gutterElement': { padding: '4px 0 0 3px' },
    '.cm-lint-marker': { width: '10px', height: '10px' },
    // CodeMirror's own marks are data: images, which the page's policy refuses.
    '.cm-lint-marker-error': { content: 'normal', borderRadius: '50%', background: 'var(--bad)' },
    '.cm-lintRange-error': {
      backgroundImage: 'none',
      textDecoration: 'underline wavy var(--bad)',
      textDecorationSkipInk: 'none',
    },
    '.cm-tooltip': {
      maxWidth: 'min(440px, 90vw)',
      border: '1px solid var(--edge)',
      borderRadius: '6px',
      background: 'var(--raised)',
      whiteSpace: 'pre-wrap',
    },
    // It shows a few options at a time, and need not scroll.
    '.cm-tooltip.cm-tooltip-autocomplete > ul': { maxHeight: 'none' },
    '.cm-tooltip-autocomplete > ul > li[aria-selected]': {
      background: 'var(--accent)',
      color: 'var(--on-accent)',
    },
    '.described': {
      maxHeight: '200px',
      overflow: 'auto',
      padding: '6px 8px',
      font: '12px var(--mono)',
    },
  }),
];
