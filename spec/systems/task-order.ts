// Tasks that declare what they read and write mean what they would if each ran when it was created.

export interface Parameter {
  readonly address: string;
  readonly reads: boolean;
  readonly writes: boolean;
}

export type Task = readonly Parameter[];

/** A value is the number of the task that wrote it, from 1, or 0 at first. */
export interface Effects {
  /** For each task, what it found at each address that it reads. */
  readonly inputs: readonly Readonly<Record<string, number>>[];
  readonly memory: Readonly<Record<string, number>>;
}

/** The first difference from running the tasks one by one, if there is one. */
export function creationOrder(tasks: readonly Task[], { inputs, memory }: Effects): string | undefined {
  const latest = new Map<string, number>();
  for (const [t, task] of tasks.entries())
    for (const { address, reads, writes } of task) {
      const due = latest.get(address) ?? 0;
      if (reads && inputs[t][address] !== due)
        return `Task ${t + 1} read ${inputs[t][address]} from ${address}. In creation order it reads ${due}.`;
      if (writes) latest.set(address, t + 1);
    }
  const wrong = [...latest].find(([address, due]) => memory[address] !== due);
  return wrong && `${wrong[0]} ends as ${memory[wrong[0]]}. In creation order it ends as ${wrong[1]}.`;
}
