import type { Event, Key, TxId } from '../../../spec/history/history.js';
import type { Evidence, Meter } from '../question.js';

/** The begins and accesses of the transactions under way, newest first. */
interface Open {
  readonly tx: TxId;
  readonly type: Event['type'];
  readonly key?: Key;
  readonly older?: Open;
}

function without(open: Open | undefined, tx: TxId): Open | undefined {
  if (!open) return undefined;
  const older = without(open.older, tx);
  return open.tx === tx ? older : { tx: open.tx, type: open.type, key: open.key, older };
}

/** Is the newest access of `tx` a read of something that it has not written itself? */
function readsShared(open: Open | undefined, tx: TxId): boolean {
  let read = open;
  while (read && read.tx !== tx) read = read.older;
  for (let own = read; own; own = own.older)
    if (own.tx === tx && own.type === 'write' && own.key === read?.key) return false;
  return true;
}

/** A TM that refuses everything is opaque, so a search must have seen it do some work before it may pass. */
export class TmMeter implements Meter<Event, Open | undefined> {
  readonly start = undefined;
  readonly coverage = { commits: 0, aborts: 0, overlaps: 0, conflicts: 0 };
  private accessed = false;
  /** A read of the transaction's own write does not count. */
  private readonly invoked = { read: false, write: false };
  private readonly completed = { read: false, write: false };

  record(open: Open | undefined, event: Event): Open | undefined {
    const { coverage } = this;
    const { tx, type } = event;
    switch (type) {
      case 'begin':
        if (open) coverage.overlaps++;
        return { tx, type, key: undefined, older: open };
      case 'read':
      case 'write': {
        const { key } = event;
        let other = open;
        while (other && !(other.tx !== tx && other.key === key && (type === 'write' || other.type === 'write')))
          other = other.older;
        if (other) coverage.conflicts++;
        const access = { tx, type, key, older: open };
        this.invoked[type] ||= type === 'write' || readsShared(access, tx);
        this.accessed = true;
        return access;
      }
      case 'value':
        this.completed.read ||= readsShared(open, tx);
        return open;
      case 'committed':
        coverage.commits++;
        for (let own = open; own; own = own.older)
          if (own.tx === tx && own.type === 'write') this.completed.write = true;
        return without(open, tx);
      case 'aborted':
        coverage.aborts++;
        return without(open, tx);
      default:
        return open;
    }
  }

  evidence(): Evidence {
    const { coverage, invoked, completed } = this;
    return {
      'transaction committed': coverage.commits > 0,
      'transaction read or wrote': this.accessed,
      ...(invoked.write && { 'transaction that wrote committed': completed.write }),
      ...(invoked.read && { 'read returned': completed.read }),
      'two transactions overlapped': coverage.overlaps > 0,
    };
  }
}
