/** Brackets within brackets, in JSON and EDN. */
export const MAX_NESTING = 100;

/** A line or an entry is held whole while it is read. In units of 2^20 characters. */
export const MAX_ENTRY_MEGABYTES = 256;

export const isTooDeep = (data: unknown, depth = MAX_NESTING): boolean =>
  typeof data === 'object' &&
  data !== null &&
  (depth === 0 || Object.values(data).some((each) => isTooDeep(each, depth - 1)));
