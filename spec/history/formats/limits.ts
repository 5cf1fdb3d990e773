/** Brackets within brackets, in JSON and EDN. */
export const MAX_NESTING = 100;
