/** What is wrong with a quorum system, if two of its quorums have no element in common. */
export function disjoint(quorums: readonly (readonly number[])[]): string | undefined {
  for (const one of quorums) {
    const other = quorums.find((quorum) => !quorum.some((element) => one.includes(element)));
    if (other)
      return `Required: any two quorums intersect. The quorums ${one.join(' ')} and ${other.join(' ')} do not.`;
  }
  return undefined;
}
