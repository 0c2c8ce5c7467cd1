import { InputError } from '../../core/problems.ts';

/** The input error that `work` throws. Any other error, or none, fails the test. */
export function refusal(work) {
  try {
    work();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('Expected an InputError, but nothing was thrown.');
}

/** What `work` gives, or undefined if it refuses its input in words that a user could act on. */
export function resultOrRefusal(work) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError) || error.message === '' || error.message.includes('[object Object]'))
      throw error;
    return undefined;
  }
}
