/** C/mol. Exact in the 2019 SI. */
export const FARADAY = 96485.33212331001;

/** J/(mol K). Exact in the 2019 SI. */
export const GAS_CONSTANT = 8.31446261815324;
