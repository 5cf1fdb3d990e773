// The examples in a page of the manual.

/** `...` stands for anything, and on a line of its own for any number of lines. */
const pattern = (expected) =>
  new RegExp(
    `^${expected
      .replace(/[\\^$*+?()[\]{}|.]/g, '\\$&')
      .replace(/^(\\\.){3}\n/gm, '(?:.*\\n)*')
      .replace(/(\\\.){3}/g, '.*')}$`,
  );

export const blocks = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map(([, block]) => block);

/** Each command of its `console` blocks, with a pattern for what it prints. */
export const transcripts = (text) =>
  blocks(text, 'console')
    .flatMap((block) => block.split(/^\$ /m).slice(1))
    .map((entry) => /^(.*)\n([\s\S]*)$/.exec(entry))
    .map(([, command, expected]) => [command, pattern(expected)]);
