import { chooseFile } from '../files/choose.ts';
import { FileTitle } from '../files/FileTitle.tsx';
import { saveSubsystem } from '../files/library.ts';
import { Overlays } from '../files/Overlays.tsx';
import { startFiles } from '../files/start-files.ts';
import { Results } from '../results/Results.tsx';
import { RunControls } from '../run/RunControls.tsx';
import { plotSignal } from '../run/runs.ts';
import { startRunning } from '../run/start-running.ts';
import { StartPage } from '../start/StartPage.tsx';
import type { Shell } from '../state/shell.ts';
import { startStudies } from '../studies/control.ts';
import { inspectDiagram, startAnalysis } from './analysis.ts';
import { connectDesktop } from './connect-desktop.ts';
import { desktop } from './desktop.ts';
import { inspector } from './engines.ts';
import { reporting } from './report.ts';

export const shell: Shell = {
  async start() {
    if (desktop) document.documentElement.dataset.menus = 'native';
    startAnalysis();
    const opened = startFiles();
    startRunning();
    startStudies();
    await opened;
    if (desktop) connectDesktop(desktop);
  },
  StartPage,
  FileTitle,
  RunControls,
  Results,
  Overlays,
  plotSignal,
  inspect: inspectDiagram,
  readCell: (nameOrPath) => inspector.ask('cell', nameOrPath),
  chooseFile: reporting(chooseFile),
  saveSubsystem: reporting(saveSubsystem),
};
