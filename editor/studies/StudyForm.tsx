import { Play, Plus, Square, X } from 'lucide-react';
import { type FormEvent, useEffect, useId, useState } from 'react';
import { inspector } from '../host/engines.ts';
import { Suggestions } from '../inspector/parts.tsx';
import { useAnalysis } from '../state/analysis.ts';
import type { Tunable } from '../worker/messages.ts';
import type { StudyKind } from '../worker/studies.ts';
import { STUDIES, startStudy, stopStudy } from './control.ts';
import type { Field, Study } from './report.ts';
import { changeForm, EMPTY_FORM, type Form, useStudies } from './state.ts';

/** Listing them takes a compile, so it waits until the user turns to a row. */
function useTunables(isWanted: boolean): readonly Tunable[] {
  const diagram = useAnalysis(({ inspected, facts }) => (facts.problems.length === 0 ? inspected : undefined));
  const [tunables, setTunables] = useState<readonly Tunable[]>([]);
  useEffect(() => {
    if (!diagram || !isWanted) return undefined;
    // A diagram that does not compile has none to offer, and the study will say why.
    const asking = inspector.stream('tunables', diagram).subscribe({ next: setTunables, error: () => setTunables([]) });
    return () => asking.unsubscribe();
  }, [diagram, isWanted]);
  return tunables;
}

function Rows({ spec, rows }: { readonly spec: NonNullable<Study<StudyKind>['rows']>; readonly rows: Form['rows'] }) {
  const list = useId();
  const [isTouched, setTouched] = useState(false);
  const tunables = useTunables(isTouched);
  const replace = (i: number, row: readonly string[]): void => changeForm({ rows: rows.with(i, row) });
  function rename(i: number, name: string): void {
    const known = tunables.find((each) => each.name === name);
    replace(i, [name, ...((known && spec.suggest?.(known)) ?? rows[i].slice(1))]);
  }
  return (
    <div className="study-rows">
      <Suggestions id={list} names={tunables.map(({ name }) => name)} />
      {[...rows.entries()].map(([i, row]) => (
        <div key={i} className="study-row">
          <input
            className="input"
            list={list}
            aria-label={`${spec.label} ${i + 1}`}
            placeholder={spec.label}
            spellCheck={false}
            value={row[0]}
            onFocus={() => setTouched(true)}
            onChange={({ target }) => rename(i, target.value)}
          />
          <button
            type="button"
            className="icon-button"
            title={`Remove row ${i + 1}`}
            onClick={() => changeForm({ rows: rows.toSpliced(i, 1) })}
          >
            <X />
          </button>
          {spec.columns.map((column, k) => (
            <input
              key={column}
              className="input"
              aria-label={`${column} ${i + 1}`}
              placeholder={column}
              title={`${column}, in ${tunables.find(({ name }) => name === row[0])?.unit ?? 'SI'} or with a unit`}
              value={row[k + 1] ?? ''}
              onChange={({ target }) =>
                replace(i, [row[0], ...spec.columns.map((_, j) => (j === k ? target.value : (row[j + 1] ?? '')))])
              }
            />
          ))}
        </div>
      ))}
      <button type="button" className="results-action" onClick={() => changeForm({ rows: [...rows, ['']] })}>
        <Plus />
        Add a parameter
      </button>
    </div>
  );
}

function FieldView({
  field: { name, label, hint, options },
  fields,
}: {
  readonly field: Field;
  readonly fields: Form['fields'];
}) {
  const id = useId();
  const shared = {
    id,
    className: 'input',
    value: fields[name] ?? '',
    onChange: ({ target }: { target: { value: string } }) =>
      changeForm({ fields: { ...fields, [name]: target.value } }),
  };
  return (
    <div className="study-field">
      <label htmlFor={id}>{label}</label>
      {options ? (
        <select {...shared}>
          {Object.entries(options).map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      ) : (
        <input {...shared} placeholder={hint} spellCheck={false} />
      )}
    </div>
  );
}

export function StudyForm() {
  const kind = useStudies((studies) => studies.kind);
  const form = useStudies(({ forms }) => forms[kind] ?? EMPTY_FORM);
  const running = useStudies((studies) => studies.running);
  const { about, rows, fields } = STUDIES[kind];
  function submit(event: FormEvent): void {
    event.preventDefault();
    if (!running) startStudy();
  }
  return (
    <form className="study-form" aria-label="Study" onSubmit={submit}>
      <header>
        <select
          className="input"
          aria-label="Kind of study"
          value={kind}
          onChange={({ target }) => useStudies.setState({ kind: target.value as StudyKind })}
        >
          {Object.entries(STUDIES).map(([value, { title }]) => (
            <option key={value} value={value}>
              {title}
            </option>
          ))}
        </select>
        {running ? (
          <button key="cancel" type="button" className="button" onClick={stopStudy}>
            <Square />
            Cancel
          </button>
        ) : (
          <button key="start" type="submit" className="button primary">
            <Play />
            Start
          </button>
        )}
      </header>
      {running && (
        <div className="study-progress">
          <progress aria-label="Progress of the study" value={running.fraction} />
          <output>{running.kind === kind ? running.stage : `${STUDIES[running.kind].title}: ${running.stage}`}</output>
        </div>
      )}
      <div className="study-fields">
        <p className="muted">{about}</p>
        {rows && <Rows spec={rows} rows={form.rows} />}
        {fields.map((field) => (
          <FieldView key={field.name} field={field} fields={form.fields} />
        ))}
      </div>
    </form>
  );
}
