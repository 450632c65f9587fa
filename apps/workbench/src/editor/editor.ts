import { closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, indentOnInput } from '@codemirror/language';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { EditorState, type Extension, Prec } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import type { Problem } from '../compiler/messages.js';
import { h } from '../ui/dom.js';
import { HANGING_INDENT } from './hanging-indent.js';
import { LOOK } from './look.js';

export interface EditedFile {
  readonly name: string;
  readonly text: string;
  readonly readOnly: boolean;
  readonly language: Extension;
}

interface Listeners {
  onEdit(text: string): void;
  onRun(): void;
}

/** CodeMirror, showing one file at a time. Each file keeps its own cursor and its own undo. */
export class Editor {
  readonly element = h('div', { class: 'editor' });
  // Only in a shadow root does CodeMirror style itself in a way that the page's policy allows.
  readonly #view = new EditorView({ parent: this.element.attachShadow({ mode: 'open' }) });
  readonly #states = new Map<string, EditorState>();
  #name: string | undefined;

  constructor(private readonly listeners: Listeners) {}

  get text(): string {
    return this.#view.state.doc.toString();
  }

  show(file: EditedFile): void {
    if (this.#name !== undefined) this.#states.set(this.#name, this.#view.state);
    this.#name = file.name;
    const kept = this.#states.get(file.name);
    const isCurrent = kept?.doc.toString() === file.text && kept.readOnly === file.readOnly;
    const state = isCurrent ? kept : this.#stateOf(file);
    if (state !== this.#view.state) this.#view.setState(state);
  }

  /** The stretch of a line, without its indent. */
  spanOf(number: number): { from: number; to: number } {
    const { doc } = this.#view.state;
    const { from, to, text } = doc.line(Math.max(1, Math.min(number, doc.lines)));
    return { from: to - text.trimStart().length || from, to };
  }

  lineAt(offset: number): number {
    return this.#view.state.doc.lineAt(offset).number;
  }

  mark(problems: readonly Problem[]): void {
    const marks = problems.map((it) => ({ ...it, severity: 'error' as const }));
    this.#view.dispatch(setDiagnostics(this.#view.state, marks));
  }

  /** Puts the cursor there, and scrolls the editor but not the page. */
  reveal(offset: number): void {
    const view = this.#view;
    view.dispatch({ selection: { anchor: offset } });
    view.scrollDOM.scrollTop = view.lineBlockAt(offset).top - view.scrollDOM.clientHeight / 2;
  }

  focus(): void {
    this.#view.focus();
  }

  #stateOf({ name, text, readOnly, language }: EditedFile): EditorState {
    const run = (): boolean => (this.listeners.onRun(), true);
    return EditorState.create({
      doc: text,
      extensions: [
        [lintGutter(), lineNumbers(), EditorView.lineWrapping, HANGING_INDENT, LOOK],
        [language, history(), indentOnInput(), bracketMatching(), closeBrackets()],
        Prec.high(keymap.of([{ key: 'Mod-Enter', run }])),
        keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
        EditorState.readOnly.of(readOnly),
        EditorView.contentAttributes.of({ 'aria-label': name, tabindex: '0' }),
        EditorView.updateListener.of(({ docChanged }) => {
          if (docChanged) this.listeners.onEdit(this.text);
        }),
      ],
    });
  }
}
