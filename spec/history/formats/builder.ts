import * as E from 'fp-ts/lib/Either.js';
import { type Checked, refuse } from '../../errors.js';
import { type Event, type History, type Key, type Value, wellFormed } from '../history.js';
import { showKey } from './value.js';

/** Collects what a reader finds, line by line, into a well-formed history. */
export class HistoryBuilder {
  private readonly init = new Map<Key, Value>();
  private readonly events: Event[] = [];
  private readonly lines: number[] = [];

  initialize(line: number, key: Key, value: Value): Checked<void> {
    if (this.events.length > 0) return refuse('initial values must come before the first event', line);
    if (this.init.has(key)) return refuse(`${showKey(key)} already has an initial value`, line);
    this.init.set(key, value);
    return E.right(undefined);
  }

  add(line: number, event: Event, response?: Event): void {
    this.lines[this.events.push(event) - 1] = line;
    if (response) this.lines[this.events.push(response) - 1] = line;
  }

  build(): Checked<History> {
    // An empty history meets every criterion, and is far more likely a log that was never written.
    if (this.events.length === 0) return refuse('the history is empty: it has no events', 1);
    return wellFormed({ init: this.init, events: this.events, lines: this.lines });
  }
}
