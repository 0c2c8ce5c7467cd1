import './start.css';
import { useEffect, useState } from 'react';
import { openFile } from '../files/document.ts';
import { useFile } from '../files/state.ts';
import { reporting } from '../host/report.ts';
import { useAnalysis } from '../state/analysis.ts';
import { type Example, loadExamples, shelve, typesIn } from './gallery.ts';
import { Sidebar } from './Sidebar.tsx';
import { Thumbnail } from './Thumbnail.tsx';

let loading: Promise<Example[] | undefined> | undefined;

function Card({ path, title, diagram }: Example) {
  return (
    <button
      type="button"
      className="example"
      data-example={path}
      title={diagram.description}
      onClick={() => reporting(openFile)(path)}
    >
      <Thumbnail diagram={diagram} />
      <strong>{title}</strong>
      <span className="muted">{diagram.description}</span>
    </button>
  );
}

function Gallery() {
  const library = useAnalysis((analysis) => analysis.library);
  const [examples, setExamples] = useState<readonly Example[]>();
  const [query, setQuery] = useState('');
  const [topic, setTopic] = useState<string>();
  useEffect(() => {
    loading ??= reporting(loadExamples)();
    loading.then(setExamples);
  }, []);

  const words = query.toLowerCase().split(/\s+/);
  const matches = ({ title, diagram }: Example): boolean => {
    const text = [title, diagram.description, ...typesIn(diagram)].join(' ');
    return words.every((word) => text.toLowerCase().includes(word));
  };
  const isReady = examples !== undefined && library.size > 0;
  const shelves = isReady ? shelve(examples.filter(matches), (type) => library.get(type)?.family) : [];
  const chosen = shelves.find(({ title }) => title === topic);
  return (
    <div className="start-gallery">
      <header>
        <h2>Start from an example</h2>
        <input
          className="input"
          type="search"
          aria-label="Search the examples"
          placeholder="Search by name or block"
          value={query}
          onChange={({ target }) => setQuery(target.value)}
        />
      </header>
      <nav aria-label="Topics">
        {shelves.map((shelf) => (
          <button
            key={shelf.title}
            type="button"
            className="button"
            aria-pressed={shelf === chosen}
            onClick={() => setTopic(shelf === chosen ? undefined : shelf.title)}
          >
            {shelf.title} <span className="muted">{shelf.examples.length}</span>
          </button>
        ))}
      </nav>
      {(chosen ? [chosen] : shelves).map(({ title, examples: shelved }) => (
        <section key={title} aria-label={title}>
          <h3>{title}</h3>
          {shelved.map((example) => (
            <Card key={example.path} {...example} />
          ))}
        </section>
      ))}
      {isReady && shelves.length === 0 && <p className="muted">No example matches.</p>}
    </div>
  );
}

export function StartPage() {
  // A file that the address names opens with no flash of this page.
  if (!useFile((file) => file.started)) return null;
  return (
    <div className="start">
      <Sidebar />
      <Gallery />
    </div>
  );
}
