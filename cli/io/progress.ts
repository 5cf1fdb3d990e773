import type { Progress } from '../../refinement/search/control.js';
import { printable } from '../../spec/text.js';

export interface ProgressBar {
  show(label: string, progress: Progress): void;
  /** Takes the bar off the screen, before anything else is printed. */
  clear(): void;
}

/** A bar on standard error, if that is a terminal. */
export async function progressBar(): Promise<ProgressBar> {
  if (!process.stderr.isTTY) return { show() {}, clear() {} };
  const { SingleBar } = await import('cli-progress');
  const bar = new SingleBar({
    format: '[{bar}] {value}/{total} {label}',
    barsize: 24,
    clearOnComplete: true,
    linewrap: null,
  });
  return {
    show(label, { done, total }) {
      const payload = { label: printable(label) };
      if (!bar.isActive) bar.start(total, done, payload);
      bar.setTotal(total);
      bar.update(done, payload);
    },
    clear: () => bar.stop(),
  };
}
