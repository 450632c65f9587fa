import { countColumn, type EditorState, type Range } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView } from '@codemirror/view';

/** How much further in than its first row the rest of a line starts. */
const HANG_COLUMNS = 4;
const DEEPEST_COLUMNS = 24;

function indents({ doc, tabSize }: EditorState): DecorationSet {
  const lines: Range<Decoration>[] = [];
  for (let number = 1; number <= doc.lines; number++) {
    const { from, text } = doc.line(number);
    const indent = countColumn(text, tabSize, text.length - text.trimStart().length);
    const columns = Math.min(indent + HANG_COLUMNS, DEEPEST_COLUMNS);
    const style = `margin-left: ${columns}ch; text-indent: -${columns}ch`;
    lines.push(Decoration.line({ attributes: { style } }).range(from));
  }
  return Decoration.set(lines);
}

/** Keeps the rest of a wrapped line to the right of its start, so that the code's shape shows. */
export const HANGING_INDENT = EditorView.decorations.compute(['doc'], indents);
