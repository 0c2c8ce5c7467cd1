// `npm start -- ARGS` is `cellwire ARGS`, after whatever set-up a checkout still needs.
import { build } from './build.js';

const [command] = process.argv.slice(2);
await build({ editor: command === undefined || command === 'edit' });

// npm runs scripts in the package's folder, but the user's paths start from where the user is.
if (process.env.npm_lifecycle_event === 'start') process.chdir(process.env.INIT_CWD ?? '.');
await import('../dist/cellwire.js');
