/** Limits on input. Anything past them is refused at once; `docs/diagrams.md` lists them. */
export const LIMITS = {
  expressionLength: 100_000,
  expressionNesting: 100,
  expressionChain: 1000,
  /** After subsystems are expanded. */
  blocks: 100_000,
  subsystemNesting: 32,
  copies: 10_000,
  /** Parameters that are defined by other parameters, one after another. */
  parameterChain: 100,
  signalWidth: 100_000,
  /** States and algebraic unknowns together. */
  unknowns: 200_000,
  graphNodes: 8_000_000,
  jsonNesting: 100,
  /** Numbers in a result that is held in memory. A streamed one has no limit. */
  resultValues: 100_000_000,
} as const;
