import { param, type Signal, type SystemBuilder } from '../../core/index.ts';

/** Anything colder is far more likely a temperature in degrees Celsius that lacks its unit. */
const LOWEST_TEMPERATURE = 100;

export const temperatureParam = (fallback: string, doc: string) =>
  param.number({ unit: 'K', min: LOWEST_TEMPERATURE, default: fallback, doc });

/** Its scale is that of a temperature's changes, which observers take their first uncertainty from. */
export const temperatureState = (system: SystemBuilder, initial: Signal): Signal =>
  system.state('temperature', { unit: 'K', initial, scale: 10, min: LOWEST_TEMPERATURE });
