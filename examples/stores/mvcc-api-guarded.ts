// The same calls, with only one of them inside the package at a time.
import { Mutex } from 'async-mutex';
import adapter, { connect } from './mvcc-api.js';

const mutex = new Mutex();

export default {
  ...adapter,
  name: 'mvcc-api behind a mutex',
  connect: () =>
    Object.fromEntries(
      Object.entries(connect()).map(([name, call]) => [
        name,
        (...args: unknown[]) => mutex.runExclusive(() => call(...args)),
      ]),
    ),
};
