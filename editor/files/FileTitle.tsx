import { TriangleAlert } from 'lucide-react';
import { reporting } from '../host/report.ts';
import { settleConflict } from './document.ts';
import { isExample, isOurs } from './paths.ts';
import { titleOf, useFile } from './state.ts';

export function FileTitle() {
  const { path, dirty, changedOutside } = useFile();
  return (
    <div className="file-title">
      <span className="file-name" title={path}>
        {titleOf(path)}
      </span>
      {dirty && <span className="file-unsaved" role="img" aria-label="Unsaved changes" title="Unsaved changes" />}
      {path && isOurs(path) && <span className="file-tag">{isExample(path) ? 'Example' : 'My library'}</span>}
      {path && changedOutside && (
        <button type="button" className="file-tag file-conflict" onClick={() => reporting(settleConflict)(path)}>
          <TriangleAlert />
          Changed outside
        </button>
      )}
    </div>
  );
}
