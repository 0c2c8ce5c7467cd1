// Small dense linear algebra. A matrix is a row-major Float64Array, which may be longer than its sizes need. Results go
// into the caller's arrays, and only the functions of `riccati.ts` allocate.
export * from './factorisations.ts';
export * from './products.ts';
export * from './riccati.ts';
export * from './singular-values.ts';
