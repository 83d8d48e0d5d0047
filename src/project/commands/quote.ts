/** Characters that are literal in both a POSIX shell and cmd.exe. */
const LITERAL_WORD = /^[\w@+=:,./-]+$/;

/** Characters that a POSIX shell interprets inside double quotes. */
const ACTIVE_IN_DOUBLE_QUOTES = /[$`"\\!]/;

/** Quotes `value` as one shell word. Double quotes are preferred, because cmd.exe has no single quotes. */
export function quoteShellWord(value: string): string {
  if (LITERAL_WORD.test(value)) return value;
  return ACTIVE_IN_DOUBLE_QUOTES.test(value) ? `'${value.replaceAll("'", "'\\''")}'` : `"${value}"`;
}

/** Quotes a file path as a command's argument, so that it is not read as an option either. */
export function quoteShellPath(file: string): string {
  return quoteShellWord(file.startsWith("-") ? `./${file}` : file);
}
