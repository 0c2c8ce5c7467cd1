import type { ComponentType } from 'react';
import { StudyView } from '../studies/StudyView.tsx';
import type { Plot } from './plot.ts';
import { RunSummary } from './RunSummary.tsx';
import type { Scene } from './scene.ts';
import { TimeSlider } from './TimeSlider.tsx';
import { timePlots } from './time-plots.ts';
import { profilePlots } from './vector-plots.ts';
import { xyPairs, xyPlots } from './xy-plots.ts';

/** A tab of the results. Its plots get the cursor, the legend and export for nothing. */
export interface ResultView {
  readonly id: string;
  readonly title: string;
  isOffered(scene: Scene): boolean;
  plots?(scene: Scene): Plot[];
  /** Stands under the plots, or in their place. */
  readonly Content?: ComponentType<{ readonly scene: Scene }>;
}

/** Another kind of result is one more entry here. */
export const RESULT_VIEWS: readonly ResultView[] = [
  { id: 'time', title: 'Time', isOffered: () => true, plots: timePlots },
  {
    id: 'profiles',
    title: 'Profiles',
    isOffered: ({ channels }) => channels.some(({ width }) => width > 1),
    plots: profilePlots,
    Content: TimeSlider,
  },
  { id: 'xy', title: 'X-Y', isOffered: ({ channels }) => xyPairs(channels).length > 0, plots: xyPlots },
  { id: 'summary', title: 'Summary', isOffered: ({ latest }) => latest !== undefined, Content: RunSummary },
  { id: 'studies', title: 'Studies', isOffered: () => true, Content: StudyView },
];
