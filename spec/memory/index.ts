export { type MemoryModelName as ModelName, memoryModelNames as models } from './axioms.js';
export type { Outcome } from './execution.js';
export { type Allowance, allows, explain, type Outcomes, outcomes } from './oracle.js';
export type { Instruction, Program } from './program.js';
