const STEPS = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;

const OLDEST_MS = 30 * 86_400_000;

/** Such as "5 minutes ago", for a time in milliseconds since 1970. */
export function timeAgo(time: number): string {
  const age = Date.now() - time;
  if (age > OLDEST_MS) return new Date(time).toLocaleDateString('en-GB', { dateStyle: 'medium' });
  const [unit, length] = STEPS.find(([, each]) => age >= each) ?? [];
  if (!unit || !length) return 'just now';
  return new Intl.RelativeTimeFormat('en-GB', { numeric: 'auto' }).format(-Math.floor(age / length), unit);
}
