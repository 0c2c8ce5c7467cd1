type Attributes = Readonly<Record<string, string | number | undefined>>;

/** Text that stays text. Characters that XML cannot hold at all become spaces. */
const escapeXml = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ').replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** To a twentieth of a pixel. */
export const pixels = (value: number): number => Math.round(value * 20) / 20;

/** `children` is markup; users' words go through `text`. */
export function element(tag: string, attributes: Attributes, children = ''): string {
  const listed = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}="${typeof value === 'number' ? pixels(value) : escapeXml(String(value))}"`);
  return `<${tag}${listed.join('')}${children ? `>${children}</${tag}>` : '/>'}\n`;
}

export const text = (words: string, attributes: Attributes, tag = 'text'): string =>
  element(tag, attributes, escapeXml(words));

/** No font is at hand to measure with, so this is a generous mean width of a character, in ems. */
const CHARACTER_WIDTH = 0.56;

export const textWidth = (words: string, fontSize: number): number => words.length * CHARACTER_WIDTH * fontSize;

/** Shortens words to a width from their middle, which keeps a label's unit. */
export function shorten(words: string, width: number, fontSize: number): string {
  const room = Math.floor(width / (CHARACTER_WIDTH * fontSize));
  if (words.length <= room) return words;
  const tail = Math.floor(room / 3);
  return `${words.slice(0, room - tail - 1)}…${words.slice(words.length - tail)}`;
}
