// What passes between a caller and the process that runs a store's files.
import type { Counterexample } from '../../evidence/counterexample.js';
import type { Replay } from '../../evidence/replay.js';
import type { Result } from '../../evidence/result.js';
import type { Progress } from '../../search/control.js';
import type { Effort, StoreOptions } from '../options.js';

export type Job = { readonly file: string; readonly options?: Omit<StoreOptions, 'signal' | 'onProgress'> } & (
  | { readonly type: 'load' }
  | { readonly type: 'search'; readonly effort: Effort }
  | { readonly type: 'replay'; readonly counterexample: Counterexample }
);

export interface Answers {
  /** Whether the default export is an adapter. */
  readonly load: boolean;
  readonly search: Result;
  readonly replay: Replay;
}

export type Order = { readonly type: 'start'; readonly job: Job } | { readonly type: 'stop'; readonly limit: string };

export type Report =
  | { readonly type: 'answer'; readonly answer: Answers[keyof Answers] }
  | { readonly type: 'alive'; readonly progress?: Progress; readonly bytes: number }
  | { readonly type: 'refused'; readonly message: string }
  | { readonly type: 'broken'; readonly stack: string };
