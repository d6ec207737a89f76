export { limits } from './limits';
export * from './names';
export type * from './node-kinds';
export { parseInParts, parseScript, reparseScript } from './parse-script';
export * from './problems';
export * from './script';
export * from './sendable-text';
export * from './tree';
export * from './types';
