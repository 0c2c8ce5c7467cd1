import { Pause, Play } from 'lucide-react';
import { useEffect, useState } from 'react';
import { formatTime } from './format.ts';
import type { Scene } from './scene.ts';
import { useResults } from './state.ts';

const PLAYBACK_MS = 6000;

/** Chooses the time of the profiles, or plays through it. */
export function TimeSlider({ scene }: { readonly scene: Scene }) {
  const [isPlaying, setPlaying] = useState(false);
  const from = scene.window[0];
  const to = Math.min(scene.window[1], scene.latest?.traces.time.at(-1) ?? 0);

  useEffect(() => {
    if (!isPlaying) return undefined;
    const { profileTime = to } = useResults.getState();
    const [first, began] = [profileTime < to ? profileTime : from, performance.now()];
    let frame = requestAnimationFrame(function advance() {
      const time = first + ((performance.now() - began) / PLAYBACK_MS) * (to - from);
      useResults.setState({ profileTime: Math.min(time, to) });
      if (time < to) frame = requestAnimationFrame(advance);
      else setPlaying(false);
    });
    return () => cancelAnimationFrame(frame);
  }, [isPlaying, from, to]);

  return (
    <div className="time-slider">
      <button
        type="button"
        className="icon-button"
        title={isPlaying ? 'Hold' : 'Play'}
        onClick={() => setPlaying(!isPlaying)}
      >
        {isPlaying ? <Pause /> : <Play />}
      </button>
      <input
        type="range"
        aria-label="Time of the profiles"
        min={0}
        max={500}
        value={Math.round((500 * (scene.profileTime - from)) / (to - from || 1))}
        onChange={({ target }) => {
          setPlaying(false);
          useResults.setState({ profileTime: from + (target.valueAsNumber / 500) * (to - from) });
        }}
      />
      <output>{formatTime(scene.profileTime, 4)}</output>
    </div>
  );
}
