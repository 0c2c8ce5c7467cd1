/** A diagram of one `equations` block, named `it`, that records the given ports. */
export const equations = (params, ports = Object.keys(params.states ?? {}), more = {}) => ({
  blocks: { it: { type: 'equations', params } },
  record: Object.fromEntries(ports.map((port) => [port, `it.${port}`])),
  ...more,
});
