import './files.css';
import { FileDown } from 'lucide-react';
import { useEffect, useState } from 'react';
import { reporting } from '../host/report.ts';
import { Chooser } from './Chooser.tsx';
import { Dialog } from './Dialog.tsx';
import { takeDrop } from './drop.ts';
import { type Asking, type Question, useDialogs } from './questions.ts';

function QuestionDialog({ subject, answer }: Asking<Question, string>) {
  const { title, text, items, choices, refusal = 'Cancel' } = subject;
  return (
    <Dialog title={title} onCancel={() => answer(undefined)}>
      <p className="muted">{text}</p>
      {items && (
        <ul className="mono">
          {items.map((item) => (
            <li key={item}>{item}</li>
          ))}
        </ul>
      )}
      <footer>
        <button type="button" className="button" onClick={() => answer(undefined)}>
          {refusal}
        </button>
        {choices.map((choice) => (
          <button
            type="button"
            key={choice.answer}
            className={choice.primary ? 'button primary' : 'button'}
            data-autofocus={(choice.primary && !subject.isGrave) || undefined}
            onClick={() => answer(choice.answer)}
          >
            {choice.label}
          </button>
        ))}
      </footer>
    </Dialog>
  );
}

/** Takes files that are dropped anywhere on the window, and says whether some are over it now. */
function useFileDrops(): boolean {
  const [depth, setDepth] = useState(0);
  useEffect(() => {
    const listening = new AbortController();
    const on = (type: 'dragenter' | 'dragleave' | 'dragover' | 'drop', handle: (files: File[]) => void): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        event.stopPropagation();
        handle([...event.dataTransfer.files]);
      };
      addEventListener(type, listener, { capture: true, signal: listening.signal });
    };
    on('dragenter', () => setDepth((count) => count + 1));
    on('dragleave', () => setDepth((count) => Math.max(0, count - 1)));
    on('dragover', () => undefined);
    on('drop', async (files) => {
      setDepth(0);
      for (const file of files) await reporting(takeDrop)(file);
    });
    return () => listening.abort();
  }, []);
  return depth > 0;
}

export function Overlays() {
  const { questions, chooser } = useDialogs();
  const isDragging = useFileDrops();
  return (
    <>
      {chooser && <Chooser key={chooser.id} {...chooser} />}
      {questions[0] && <QuestionDialog key={questions[0].id} {...questions[0]} />}
      {isDragging && (
        <div className="drop-target">
          <FileDown />
          <strong>Drop a diagram, a BPX cell or a cycler file</strong>
        </div>
      )}
    </>
  );
}
