// Stands for a library that a model imports.
export const lowBits = (number) => (number << 28) >>> 28;
