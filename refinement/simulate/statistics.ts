export interface Estimate {
  readonly mean: number;
  /** Half the width of the 95% confidence interval. */
  readonly margin: number;
}

const T_975 = [12.706, 4.303, 3.182, 2.776, 2.571];

/** The 97.5% point of Student's t. Past the table, its expansion about the normal is within 0.001. */
function student(freedom: number): number {
  return (
    T_975[freedom - 1] ?? 1.96 + 2.3723 / freedom + 2.8225 / freedom ** 2 + 2.556 / freedom ** 3 + 1.59 / freedom ** 4
  );
}

/** From two or more independent samples. */
export function estimate(samples: readonly number[]): Estimate {
  const { length } = samples;
  const mean = samples.reduce((sum, sample) => sum + sample, 0) / length;
  const variance = samples.reduce((sum, sample) => sum + (sample - mean) ** 2, 0) / (length - 1);
  return { mean, margin: student(length - 1) * Math.sqrt(variance / length) };
}
